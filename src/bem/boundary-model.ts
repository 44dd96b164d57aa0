import { stackRows } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import type { BlockProvider, BlockSource } from './blocks.js';
import { regularRule, type BoundaryRule } from './element-rules.js';
import { interiorPoints } from './interior-points.js';
import { checkMeshOptions, meshOf, type Element, type Mesh, type MeshOptions } from './mesh.js';
import { mirrorOf, type Mirror } from './mirror.js';
import { addRegularPart, zeroOperators, type Operators } from './operators.js';
import type { Outline } from './outline.js';
import { boundsOf } from './segment.js';
import { integrateSingular } from './singular.js';

/** The operators for loads at some points. */
export interface BoundaryRows extends Operators {
  /** Nodes, then points inside the excavations. */
  readonly sources: Float64Array;
}

/** A mesh and the work on it that does not depend on frequency, by whether the rows are those of one half. */
interface Discretisation {
  readonly mesh: Mesh;
  readonly rule: BoundaryRule;
  readonly mirror: Mirror | undefined;
  readonly nodeRows: Map<boolean, BoundaryRows>;
}

/** One step of the ladder of frequencies. Its rows are the mesh's and those of its own interior points. */
interface Stage {
  readonly design: number;
  readonly discretisation: Discretisation;
  readonly rows: Map<boolean, BoundaryRows>;
}

/** Meshes are made for a ladder of frequencies, so that a sweep shares them and no result depends on the others. */
const STEPS_PER_OCTAVE = 2;
/** A sweep takes the steps in order; a search for a coupled period goes back and forth among a few. */
const KEPT_STAGES = 4;

export const designFrequency = (frequency: number): number =>
  2 ** (Math.ceil(STEPS_PER_OCTAVE * Math.log2(frequency)) / STEPS_PER_OCTAVE);

/** The operators of one region, which an outline bounds, at any frequency. */
export interface RegionModel {
  /** The region's material. */
  readonly soil: BlockProvider;
  readonly outline: Outline;
  mesh(frequency: number): Mesh;
  operators(frequency: number): BoundaryRows;
}

/** The 2D assembler for the soil. */
export class BoundaryModel implements RegionModel {
  private readonly meshFor: (frequency: number) => Mesh;
  private stages: Stage[] = [];
  private sum?: Operators;

  constructor(
    readonly soil: BlockProvider,
    readonly outline: Outline,
    /** Or else what makes the mesh for frequencies up to a given one. */
    options?: MeshOptions | ((frequency: number) => Mesh),
    /** The largest distance between the regular part's quadrature points on an element, m. */
    private readonly spacingOf?: (element: Element) => number,
  ) {
    const checked = typeof options === 'function' ? options : checkMeshOptions(options);
    this.meshFor = typeof checked === 'function' ? checked : (frequency) => meshOf(outline, checked, soil, frequency);
    soil.requireCovered(boundsOf(outline.curves.flatMap((curve) => curve.pieces)));
  }

  /** The mesh for a frequency, in Hz. */
  mesh(frequency: number): Mesh {
    return this.stage(frequency).discretisation.mesh;
  }

  /** The symmetry of that mesh, if it has one. */
  mirror(frequency: number): Mirror | undefined {
    return this.stage(frequency).discretisation.mirror;
  }

  private stage(frequency: number): Stage {
    const design = designFrequency(frequency);
    const kept = this.stages.find((stage) => stage.design === design);
    if (kept) return kept;
    const mesh = this.meshFor(design);
    const same = ({ mesh: { nodes } }: Discretisation): boolean =>
      nodes.length === mesh.nodes.length && nodes.every((value, i) => value === mesh.nodes[i]);
    const discretisation = this.stages.map((stage) => stage.discretisation).find(same) ?? {
      mesh,
      rule: regularRule(mesh, this.spacingOf),
      mirror: mirrorOf(mesh),
      nodeRows: new Map(),
    };
    this.stages = [{ design, discretisation, rows: new Map() }, ...this.stages.slice(0, KEPT_STAGES - 1)];
    return this.stages[0];
  }

  private singularRows({ design, discretisation, rows }: Stage, blocks: BlockSource, halved: boolean): BoundaryRows {
    if (rows.has(halved)) return rows.get(halved)!;
    const { mesh, mirror, nodeRows } = discretisation;
    const { dofs } = this.soil;
    if (!nodeRows.has(halved)) {
      const nodes = halved ? mirror!.half : range(mesh.weights.length);
      const sources = Float64Array.from(nodes.flatMap((node) => [mesh.nodes[2 * node], mesh.nodes[2 * node + 1]]));
      nodeRows.set(halved, { sources, ...integrateSingular(mesh, blocks, dofs, sources, nodes) });
    }
    const own = nodeRows.get(halved)!;
    const interior = this.outline.curves.flatMap((curve) => {
      const { top, bottom } = boundsOf(curve.pieces);
      return interiorPoints(curve, this.soil.wavelength(design, top, bottom)).flat();
    });
    const inside = integrateSingular(mesh, blocks, dofs, Float64Array.from(interior));
    const all =
      interior.length === 0
        ? own
        : {
            sources: Float64Array.from([...own.sources, ...interior]),
            singleLayer: stackRows([own.singleLayer, inside.singleLayer]),
            doubleLayer: stackRows([own.doubleLayer, inside.doubleLayer]),
          };
    rows.set(halved, all);
    return all;
  }

  /** The operators on `mesh(frequency)`. If `halved`, for one half of its mirror. The next call overwrites them. */
  operators(frequency: number, halved = false): BoundaryRows {
    const [stage, blocks] = [this.stage(frequency), this.soil.at(frequency)];
    const singular = this.singularRows(stage, blocks, halved);
    const { rows, columns } = singular.singleLayer;
    if (this.sum?.singleLayer.rows !== rows || this.sum.singleLayer.columns !== columns)
      this.sum = zeroOperators(rows, columns);
    for (const name of ['singleLayer', 'doubleLayer'] as const) this.sum[name].data.set(singular[name].data);
    addRegularPart(this.sum, blocks, this.soil.waveType, singular.sources, stage.discretisation.rule);
    return { ...this.sum, sources: singular.sources };
  }
}
