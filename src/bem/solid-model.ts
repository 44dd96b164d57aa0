// The operators of a homogeneous solid, from full-space kernels. A stiff or thin body moves almost rigidly, so its
// strain and its inertia are small differences of large terms, and take closer integration than the soil needs.
import { multiply, rowsOf, scaleRows, transpose, type ComplexMatrix } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { solve } from '../numerics/solve.js';
import type { BlockProvider, BlockSource } from './blocks.js';
import { designFrequency, type BoundaryRows, type RegionModel } from './boundary-model.js';
import { closeRule, nodeRule, type BoundaryRule } from './element-rules.js';
import { interiorPoints } from './interior-points.js';
import type { Mesh } from './mesh.js';
import { addIntegrals, addRegularPart, MOST_KEPT_COLUMNS, zeroOperators, type Operators } from './operators.js';
import type { Outline } from './outline.js';
import type { Point } from './segment.js';
import { integrateSingular } from './singular.js';

/** Integrals of a solid's singular part are good to about exp(−2·this). */
export const SOLID_EXPONENT = 11;

/** Bounds working memory. */
const ROWS_AT_ONCE = 64;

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
  const turned = multiply(doubleLayer, modes);
  for (let first = 0; first < turned.rows; first += ROWS_AT_ONCE) {
    const excess = multiply(rowsOf(turned, first, Math.min(turned.rows, first + ROWS_AT_ONCE)), fit).data;
    for (let i = 0, at = 2 * first * columns; i < excess.length; i++) data[at + i] -= excess[i];
  }
}

interface Stage {
  readonly mesh: Mesh;
  readonly sources: Float64Array;
  singular?: Operators;
  readonly nodes: BoundaryRule;
  /** For each source, what closer integration adds to the nodes' sum. */
  readonly close: BoundaryRule[];
}

export class SolidModel implements RegionModel {
  private latest?: { design: number; mesh: Mesh };
  private stage?: Stage;
  private sum?: Operators;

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

  private stageAt(frequency: number): Stage {
    const mesh = this.mesh(frequency);
    // The eigenfrequencies of a hole are fictitious ones of the solid around it.
    const wavelength = this.soil.wavelength(designFrequency(frequency), 0, 0);
    const inHoles = this.outline.curves.flatMap((curve) => interiorPoints(curve, wavelength).flat());
    const sources = Float64Array.from([...mesh.nodes, ...inHoles]);
    if (this.stage?.mesh === mesh && this.stage.sources.length === sources.length) return this.stage;
    const close = range(sources.length / 2).map((s) => closeRule(mesh, [sources[2 * s], sources[2 * s + 1]]));
    return (this.stage = { mesh, sources, nodes: nodeRule(mesh), close });
  }

  private singularPart({ mesh, sources }: Stage, blocks: BlockSource, into?: Operators): Operators {
    const [{ dofs }, nodes] = [this.soil, range(mesh.weights.length)];
    const singular = integrateSingular(mesh, blocks, dofs, sources, nodes, SOLID_EXPONENT, into);
    annulRigidMotions(singular, mesh, dofs, this.modesOf);
    return singular;
  }

  /** The next call overwrites them. */
  operators(frequency: number): BoundaryRows {
    const [stage, blocks, { dofs }] = [this.stageAt(frequency), this.soil.at(frequency), this.soil];
    const { mesh, sources, nodes, close } = stage;
    const columns = dofs * mesh.weights.length;
    const rows = (dofs * sources.length) / 2;
    const fits = this.sum?.singleLayer.rows === rows && this.sum.singleLayer.columns === columns;
    const sum = (this.sum = fits ? this.sum! : zeroOperators(rows, columns));
    for (const { data } of [sum.singleLayer, sum.doubleLayer]) data.fill(0);
    if (columns > MOST_KEPT_COLUMNS) this.singularPart(stage, blocks, sum);
    else stage.singular ??= this.singularPart(stage, blocks);
    for (const name of ['singleLayer', 'doubleLayer'] as const) sum[name].data.set(stage.singular?.[name].data ?? []);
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
    return { ...sum, sources };
  }
}
