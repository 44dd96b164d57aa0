// A boundary that is its own mirror image needs the equations of one half only, and two systems of half the size.
import type { WaveType } from '../green/waves.js';
import { plus, scaled, scaleRows, selectRows, type ComplexMatrix } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { BlockSystem, type BoundaryValues, type Loading, type Term, type Unknown } from './block-system.js';
import type { Mesh } from './mesh.js';
import type { Operators } from './operators.js';

export interface Mirror {
  /** The nodes on the left of the mirror line, and on it. */
  readonly half: readonly number[];
  /** The image of every node. */
  readonly images: readonly number[];
}

/** The mirror symmetry of a mesh about a vertical line, if it has one. */
export function mirrorOf({ nodes, weights, normals }: Mesh): Mirror | undefined {
  const all = range(weights.length);
  const centre = all.reduce((sum, i) => sum + nodes[2 * i], 0) / all.length;
  const isImage = (i: number, j: number): boolean =>
    Math.abs(nodes[2 * i] + nodes[2 * j] - 2 * centre) +
      Math.abs(nodes[2 * i + 1] - nodes[2 * j + 1]) +
      Math.abs(weights[i] - weights[j]) <
      1e-7 * weights[i] &&
    Math.abs(normals[2 * i] + normals[2 * j]) + Math.abs(normals[2 * i + 1] - normals[2 * j + 1]) < 1e-7;
  const images: number[] = [];
  for (const i of all) if (images.push(all.findIndex((j) => isImage(i, j))) && images[i] < 0) return undefined;
  return { half: all.filter((i) => images[i] === i || nodes[2 * i] < nodes[2 * images[i]]), images };
}

/**
 * Solves a region with no incident wave from the rows of one half: those of `half`, then any of interior points. The
 * loading is split into the part that the mirror keeps and the part that it negates, and each is solved on its own. The
 * unknowns must each lie on one node, and mirror as a set.
 */
export function mirroredSolver(
  { half, images }: Mirror,
  { loads }: WaveType,
  unknowns: readonly Unknown[],
  { u, t }: Loading,
): (operators: Operators) => BoundaryValues {
  const [dofs, inHalf] = [loads.length, new Set(half)];
  const imageDofs = range(u.rows).map((dof) => images[Math.floor(dof / dofs)] * dofs + (dof % dofs));
  const own = unknowns.filter(([{ dof }]) => inHalf.has(Math.floor(dof / dofs)));
  const parts = [1, -1].map((parity) => {
    const signs = imageDofs.map((dof) => (loads[dof % dofs] === 'x' ? -parity : parity));
    const partOf = (values: ComplexMatrix): ComplexMatrix =>
      scaled(plus(values, scaleRows(selectRows(values, imageDofs), signs)), 0.5);
    const imageOf = (term: Term): Term => ({
      ...term,
      dof: imageDofs[term.dof],
      weight: signs[term.dof] * term.weight,
    });
    // On the mirror line, an unknown that the mirror negates is zero.
    const survives = (terms: Unknown): boolean =>
      imageDofs[terms[0].dof] !== terms[0].dof ||
      terms.reduce((sum, { dof, weight }) => sum + signs[dof] * weight ** 2, 0) > 0;
    const system = new BlockSystem(own.filter(survives).map((terms) => [...terms, ...terms.map(imageOf)]));
    return { system, loading: { u: partOf(u), t: t && partOf(t) } };
  });
  return (operators) => {
    const [even, odd] = parts.map(({ system, loading }) => system.solve([{ ...operators, ...loading }])[0]);
    return { u: plus(even.u, odd.u), t: plus(even.t, odd.t) };
  };
}
