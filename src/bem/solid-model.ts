// The operators of a homogeneous solid, from full-space kernels. A stiff or thin body moves almost rigidly, so its
// strain and its inertia are small differences of large terms, and take closer integration than the soil needs.
import { multiply, scaled, scaleRows, transpose, type ComplexMatrix } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { solve } from '../numerics/solve.js';
import type { BlockProvider, BlockSource } from './blocks.js';
import { designFrequency, type BoundaryRows, type RegionModel } from './boundary-model.js';
import { closeRule, nodeRule, type BoundaryRule } from './element-rules.js';
import { interiorPoints } from './interior-points.js';
import type { Mesh } from './mesh.js';
import { addIntegrals, addRegularPart, zeroOperators, type Operators } from './operators.js';
import type { Outline } from './outline.js';
import type { Point } from './segment.js';
import { integrateSingular } from './singular.js';

/** Integrals of a solid's singular part are good to about exp(−2·this). */
export const SOLID_EXPONENT = 11;

/** The rigid motions of some points about a reference point, a column each. */
export type RigidModes = (points: ArrayLike<number>, reference: Point) => ComplexMatrix;

/** The matrix that takes nodal displacements to the rigid motion about the first node that fits them best. */
export function rigidFit({ nodes, weights }: Mesh, modesOf: RigidModes): { modes: ComplexMatrix; fit: ComplexMatrix } {
  const modes = modesOf(nodes, [nodes[0], nodes[1]]);
  const perRow = range(modes.rows).map((row) => weights[Math.floor((row * weights.length) / modes.rows)]);
  const weighted = transpose(scaleRows(modes, perRow));
  return { modes, fit: solve(multiply(weighted, modes), weighted) };
}

/**
 * Makes the static double layer vanish on rigid motions to rounding, since the body's stiffness would turn the rest
 * into a force: on translations by each node's own block, and on the rotation by projection.
 */
function annulRigidMotions({ doubleLayer }: Operators, mesh: Mesh, dofs: number, modesOf: RigidModes): void {
  const { modes, fit } = rigidFit(mesh, modesOf);
  const { data, columns } = doubleLayer;
  const sums = multiply(doubleLayer, modes);
  for (let row = 0; row < columns; row++)
    for (let i = 0; i < 2 * dofs; i++)
      data[2 * (row * columns + row - (row % dofs)) + i] -= sums.data[2 * row * modes.columns + i];
  const excess = multiply(scaled(multiply(doubleLayer, modes), -1), fit).data;
  for (let i = 0; i < data.length; i++) data[i] += excess[i];
}

interface Stage {
  readonly mesh: Mesh;
  readonly singular: BoundaryRows;
  readonly nodes: BoundaryRule;
  /** For each source, what closer integration adds to the nodes' sum. */
  readonly close: BoundaryRule[];
}

export class SolidModel implements RegionModel {
  private latest?: { design: number; mesh: Mesh };
  private stage?: Stage;

  constructor(
    readonly soil: BlockProvider,
    readonly outline: Outline,
    private readonly meshFor: (frequency: number) => Mesh,
    readonly modesOf: RigidModes,
  ) {}

  mesh(frequency: number): Mesh {
    const design = designFrequency(frequency);
    if (this.latest?.design === design) return this.latest.mesh;
    const [mesh, last] = [this.meshFor(design), this.latest?.mesh];
    const isSame = last?.nodes.length === mesh.nodes.length && last.nodes.every((value, i) => value === mesh.nodes[i]);
    return (this.latest = { design, mesh: isSame ? last : mesh }).mesh;
  }

  private stageAt(frequency: number, blocks: BlockSource): Stage {
    const mesh = this.mesh(frequency);
    // The eigenfrequencies of a hole are fictitious ones of the solid around it.
    const wavelength = this.soil.wavelength(designFrequency(frequency), 0, 0);
    const inHoles = this.outline.curves.flatMap((curve) => interiorPoints(curve, wavelength).flat());
    const sources = Float64Array.from([...mesh.nodes, ...inHoles]);
    const last = this.stage?.singular.sources;
    if (this.stage?.mesh === mesh && last!.length === sources.length) return this.stage;
    const { dofs } = this.soil;
    const singular = integrateSingular(mesh, blocks, dofs, sources, range(mesh.weights.length), SOLID_EXPONENT);
    annulRigidMotions(singular, mesh, dofs, this.modesOf);
    const close = range(sources.length / 2).map((s) => closeRule(mesh, [sources[2 * s], sources[2 * s + 1]]));
    return (this.stage = { mesh, singular: { ...singular, sources }, nodes: nodeRule(mesh), close });
  }

  operators(frequency: number): BoundaryRows {
    const blocks = this.soil.at(frequency);
    const { singular, nodes, close } = this.stageAt(frequency, blocks);
    const { sources } = singular;
    const sum = zeroOperators(singular.singleLayer.rows, singular.singleLayer.columns);
    addRegularPart(sum, blocks, this.soil.waveType, sources, nodes);
    close.forEach((rule, s) => {
      if (rule.points.length === 0) return;
      const [points, normals] = [new Float64Array(rule.points), new Float64Array(rule.normals)];
      addIntegrals(
        sum,
        s * this.soil.dofs,
        blocks('remainder', sources.subarray(2 * s, 2 * s + 2), points, normals),
        rule,
      );
    });
    for (const name of ['singleLayer', 'doubleLayer'] as const) {
      const [total, own] = [sum[name].data, singular[name].data];
      for (let i = 0; i < total.length; i++) total[i] += own[i];
    }
    return { ...sum, sources };
  }
}
