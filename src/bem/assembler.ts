// What the assemblers of lines and of surfaces share: meshes for a ladder of frequencies, and the sum of the operators.
import { stackRows } from '../numerics/matrix.js';
import { chunks, range } from '../numerics/sequences.js';
import type { WarningHandler } from '../support/errors.js';
import type { BlockProvider, BlockSource } from './blocks.js';
import { mirrorOf, type Mirror } from './mirror.js';
import { addRegularPart, MOST_KEPT_COLUMNS, zeroOperators, type Operators, type Quadrature } from './operators.js';

export interface NodalMesh {
  /** The coordinates of every node. */
  readonly nodes: Float64Array;
  /** Unit normals out of the region. */
  readonly normals: Float64Array;
  /** The length or area that each node stands for: ∫ f ds = Σ weights·f. */
  readonly weights: Float64Array;
}

/** The operators for loads at some points. */
export interface BoundaryRows extends Operators {
  /** Nodes, then points inside the excavations. */
  readonly sources: Float64Array;
}

/** A mesh and the work on it that does not depend on frequency, by whether the rows are those of its mirror's part. */
interface Discretisation<Mesh> {
  readonly mesh: Mesh;
  readonly mirror: Mirror | undefined;
  readonly nodeRows: Map<boolean, BoundaryRows>;
}

/** One step of the ladder of frequencies. Its rows are the mesh's and those of its own interior points. */
interface Stage<Mesh> {
  readonly design: number;
  readonly discretisation: Discretisation<Mesh>;
  readonly rule: Quadrature;
  readonly rows: Map<boolean, BoundaryRows>;
}

/** Meshes are made for a ladder of frequencies, so that a sweep shares them and no result depends on the others. */
const STEPS_PER_OCTAVE = 2;
/** A sweep takes the steps in order; a search for a coupled period goes back and forth among a few. */
const KEPT_STAGES = 4;
/** Complex entries in the operators of the stages that are kept: 250 MB. */
const KEPT_ENTRIES = 16_000_000;

/** Nodes whose rows are integrated at once, where they are not kept. */
const NODES_AT_ONCE = 128;

export const designFrequency = (frequency: number): number =>
  2 ** (Math.ceil(STEPS_PER_OCTAVE * Math.log2(frequency)) / STEPS_PER_OCTAVE);

/** The operators of the soil at any frequency. A subclass meshes its boundary and integrates the singular part. */
export abstract class Assembler<Mesh extends NodalMesh> {
  private stages: Stage<Mesh>[] = [];
  private sum?: Operators;

  constructor(readonly soil: BlockProvider) {}

  /** The mesh, and the rule for the regular part on it, for frequencies up to `frequency`. */
  protected abstract meshFor(frequency: number): Mesh;
  protected abstract regularRule(mesh: Mesh, frequency: number): Quadrature;
  /** The operators of the singular part for loads at some nodes, with their free terms. */
  protected abstract nodeRows(mesh: Mesh, blocks: BlockSource, nodes: readonly number[]): BoundaryRows;
  /** The coordinates of the points that remove the fictitious eigenfrequencies up to `frequency`, and their operators. */
  protected abstract interiorPoints(frequency: number): number[];
  protected abstract interiorRows(mesh: Mesh, blocks: BlockSource, points: Float64Array): Operators;
  /** Warns of ground that the meshes or the blocks may not resolve. */
  abstract warnOfGround(warn: WarningHandler): void;
  /** Refuses a mesh that is too large to solve with this symmetry. */
  protected requireSolvable?(mesh: Mesh, mirror: Mirror | undefined): void;

  /** The mesh for a frequency, in Hz. */
  mesh(frequency: number): Mesh {
    return this.stage(frequency).discretisation.mesh;
  }

  /** The symmetry of that mesh, if it has one. */
  mirror(frequency: number): Mirror | undefined {
    return this.stage(frequency).discretisation.mirror;
  }

  private stage(frequency: number): Stage<Mesh> {
    const design = designFrequency(frequency);
    const kept = this.stages.find((stage) => stage.design === design);
    if (kept) return kept;
    const mesh = this.meshFor(design);
    const same = ({ mesh: { nodes } }: Discretisation<Mesh>): boolean =>
      nodes.length === mesh.nodes.length && nodes.every((value, i) => value === mesh.nodes[i]);
    const discretisation = this.stages.map((stage) => stage.discretisation).find(same) ?? {
      mesh,
      mirror: mirrorOf(mesh),
      nodeRows: new Map(),
    };
    this.requireSolvable?.(mesh, discretisation.mirror);
    let entries = 0;
    const older = this.stages.slice(0, KEPT_STAGES - 1).filter(({ rows }) => {
      for (const { singleLayer } of rows.values()) entries += singleLayer.data.length;
      return entries <= KEPT_ENTRIES;
    });
    const rule = this.regularRule(discretisation.mesh, design);
    this.stages = [{ design, discretisation, rule, rows: new Map() }, ...older];
    return this.stages[0];
  }

  private singularRows(
    { design, discretisation, rows }: Stage<Mesh>,
    blocks: BlockSource,
    halved: boolean,
  ): BoundaryRows {
    if (rows.has(halved)) return rows.get(halved)!;
    const { mesh, mirror, nodeRows } = discretisation;
    if (!nodeRows.has(halved))
      nodeRows.set(halved, this.nodeRows(mesh, blocks, halved ? mirror!.part : range(mesh.weights.length)));
    const own = nodeRows.get(halved)!;
    const interior = this.interiorPoints(design);
    const inside = this.interiorRows(mesh, blocks, Float64Array.from(interior));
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

  /** Puts the singular part into `sum`, and gives its sources. */
  private writeSingularPart(stage: Stage<Mesh>, blocks: BlockSource, halved: boolean): Float64Array {
    const [{ mesh, mirror }, { dofs }] = [stage.discretisation, this.soil];
    this.requireSolvable?.(mesh, halved ? mirror : undefined);
    const nodes = halved ? mirror!.part : range(mesh.weights.length);
    const columns = dofs * mesh.weights.length;
    const write = ({ singleLayer, doubleLayer }: Operators, firstRow: number): void => {
      this.sum!.singleLayer.data.set(singleLayer.data, 2 * firstRow * columns);
      this.sum!.doubleLayer.data.set(doubleLayer.data, 2 * firstRow * columns);
    };
    if (dofs * nodes.length * columns <= MOST_KEPT_COLUMNS ** 2) {
      const kept = this.singularRows(stage, blocks, halved);
      this.resize(kept.singleLayer.rows, columns);
      write(kept, 0);
      return kept.sources;
    }
    const interior = Float64Array.from(this.interiorPoints(stage.design));
    const inside = this.interiorRows(mesh, blocks, interior);
    this.resize(dofs * nodes.length + inside.singleLayer.rows, columns);
    write(inside, dofs * nodes.length);
    const sources = chunks(nodes, NODES_AT_ONCE).flatMap((some, i) => {
      const rows = this.nodeRows(mesh, blocks, some);
      write(rows, dofs * i * NODES_AT_ONCE);
      return [...rows.sources];
    });
    return Float64Array.from([...sources, ...interior]);
  }

  private resize(rows: number, columns: number): void {
    if (this.sum?.singleLayer.rows === rows && this.sum.singleLayer.columns === columns) return;
    // The old operators may go before the new ones come.
    this.sum = undefined;
    this.sum = zeroOperators(rows, columns);
  }

  /** The operators on `mesh(frequency)`. If `halved`, for its mirror's part only. The next call overwrites them. */
  operators(frequency: number, halved = false): BoundaryRows {
    const [stage, blocks] = [this.stage(frequency), this.soil.at(frequency)];
    const sources = this.writeSingularPart(stage, blocks, halved);
    addRegularPart(this.sum!, blocks, this.soil.waveType, sources, stage.rule);
    return { ...this.sum!, sources };
  }
}
