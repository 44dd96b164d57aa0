// A boundary that is its own mirror image needs the equations of one half only, and two systems of half the size. With
// two planes of symmetry, it needs those of a quarter, and four systems.
import type { WaveType } from '../green/waves.js';
import { plus, scaleRows, selectRows, type ComplexMatrix } from '../numerics/matrix.js';
import { groupBy, range } from '../numerics/sequences.js';
import type { NodalMesh } from './assembler.js';
import { BlockSystem, type BoundaryValues, type Loading, type Term, type Unknown } from './block-system.js';
import type { Operators } from './operators.js';

/** An upright plane of symmetry, where the coordinate `axis` is `centre`. */
interface Plane {
  readonly axis: number;
  readonly centre: number;
  /** The image of every node. */
  readonly images: readonly number[];
}

export interface Mirror {
  readonly planes: readonly Plane[];
  /** The nodes on the lower side of every plane, or on it. */
  readonly part: readonly number[];
}

/** Against the size of a node's share of the boundary: nearer points coincide. */
const COINCIDENT = 1e-7;

/** The symmetry of a mesh about planes normal to its horizontal axes, if it has any. */
export function mirrorOf({ nodes, weights, normals }: NodalMesh): Mirror | undefined {
  const [all, dimension] = [range(weights.length), nodes.length / weights.length];
  const planeOn = (axis: number): Plane[] => {
    const first = nodes[axis];
    const centre = first + all.reduce((sum, i) => sum + (nodes[dimension * i + axis] - first), 0) / all.length;
    const imageOf = (i: number): number => {
      const near = COINCIDENT * weights[i] ** (1 / (dimension - 1));
      return all.findIndex((j) => {
        for (let c = dimension - 1; c >= 0; c--) {
          const a = dimension * i + c;
          const b = dimension * j + c;
          if (!(Math.abs(c === axis ? nodes[a] + nodes[b] - 2 * centre : nodes[a] - nodes[b]) < near)) return false;
          if (!(Math.abs(c === axis ? normals[a] + normals[b] : normals[a] - normals[b]) < COINCIDENT)) return false;
        }
        return Math.abs(weights[i] - weights[j]) < COINCIDENT * weights[i];
      });
    };
    const images: number[] = [];
    for (const i of all) if (images.push(imageOf(i)) && images[i] < 0) return [];
    return [{ axis, centre, images }];
  };
  const planes = range(dimension - 1).flatMap(planeOn);
  const isLower = (i: number, { axis, images }: Plane): boolean =>
    images[i] === i || nodes[dimension * i + axis] < nodes[dimension * images[i] + axis];
  return planes.length > 0
    ? { planes, part: all.filter((i) => planes.every((plane) => isLower(i, plane))) }
    : undefined;
}

/** Every choice among some items, none and all included. */
const subsetsOf = <Item>(items: readonly Item[]): Item[][] =>
  range(2 ** items.length).map((bits) => items.filter((_, i) => (bits >> i) & 1));

/** Solves for the rows of a mirror's part. `incident` gives the incident displacement at any points. */
export type MirroredSolver = (
  rows: Operators & { readonly sources: Float64Array },
  incident?: (points: Float64Array) => ComplexMatrix | undefined,
) => BoundaryValues;

/**
 * Solves a region from the rows of the mirror's part, then any of interior points. The loading is split into parts
 * that each plane keeps or negates, and each is solved on its own. The unknowns must each lie on one node, and mirror
 * as a set.
 */
export function mirroredSolver(
  { planes, part }: Mirror,
  { loads, coordinates }: WaveType,
  unknowns: readonly Unknown[],
  { u, t }: Loading,
): MirroredSolver {
  const [dofs, inPart, reflections] = [loads.length, new Set(part), subsetsOf(planes)];
  const imageDofs = reflections.map((through) =>
    range(u.rows).map(
      (dof) => through.reduce((node, { images }) => images[node], Math.floor(dof / dofs)) * dofs + (dof % dofs),
    ),
  );
  const own = unknowns.filter(([{ dof }]) => inPart.has(Math.floor(dof / dofs)));
  const reflected = (values: ComplexMatrix): ComplexMatrix[] => imageDofs.map((rows) => selectRows(values, rows));
  const parts = subsetsOf(planes).map((negating) => {
    // Of each direction under each reflection.
    const signs = reflections.map((through) =>
      loads.map((load) =>
        through.reduce(
          (sign, plane) => (negating.includes(plane) === (load === coordinates[plane.axis]) ? sign : -sign),
          1,
        ),
      ),
    );
    const partOf = (images: readonly ComplexMatrix[]): ComplexMatrix =>
      images
        .map((image, r) =>
          scaleRows(
            image,
            range(image.rows).map((row) => signs[r][row % dofs] / images.length),
          ),
        )
        .reduce((sum, image) => plus(sum, image));
    const withImages = (terms: Unknown): Term[] =>
      imageDofs.flatMap((images, r) =>
        terms.map((term) => ({ ...term, dof: images[term.dof], weight: signs[r][term.dof % dofs] * term.weight })),
      );
    // On a plane, an unknown that it negates is zero.
    const survives = (terms: Unknown): boolean =>
      [...groupBy(terms, ({ dof }) => dof).values()].some(
        (same) => Math.abs(same.reduce((sum, { weight }) => sum + weight, 0)) > 0.5,
      );
    const system = new BlockSystem(own.map(withImages).filter(survives));
    return { system, partOf, loading: { u: partOf(reflected(u)), t: t && partOf(reflected(t)) } };
  });
  return (rows, incident) => {
    const images = reflections.flatMap(
      (through) =>
        incident?.(
          rows.sources.map((value, i) => {
            const plane = through.find(({ axis }) => axis === i % coordinates.length);
            return plane ? 2 * plane.centre - value : value;
          }),
        ) ?? [],
    );
    return parts
      .map(
        ({ system, partOf, loading }) =>
          system.solve([{ ...rows, ...loading, incident: images.length > 0 ? partOf(images) : undefined }])[0],
      )
      .reduce((a, b) => ({ u: plus(a.u, b.u), t: plus(a.t, b.t) }));
  };
}
