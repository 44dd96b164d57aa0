// What the assemblers of lines and of surfaces share: meshes for a ladder of frequencies, and the sum of the operators.
import { stackRows } from '../numerics/matrix.js';
import { chunks, range } from '../numerics/sequences.js';
import type { WarningHandler } from '../support/errors.js';
import type { BlockProvider, BlockSource } from './blocks.js';
import { mirrorOf, type Mirror } from './mirror.js';
import { addRegularPart, MOST_KEPT_COLUMNS, zeroOperators, type Operators, type Quadrature } from './operators.js';
import { SweptOperators } from './swept-operators.js';
import { unfoldedSources, unfoldRows } from './unfolding.js';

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

/** A mesh and the work on it that does not depend on frequency. */
interface Discretisation<Mesh> {
  readonly mesh: Mesh;
  readonly mirror: Mirror | undefined;
  /** The nodes whose rows are integrated: the mirror's part, or else all. */
  readonly part: readonly number[];
  nodeRows?: BoundaryRows;
}

/** One step of the ladder of frequencies. Its rows are those of the mesh's part and those of its own interior points. */
interface Stage<Mesh> {
  readonly design: number;
  readonly discretisation: Discretisation<Mesh>;
  readonly rule: Quadrature;
  rows?: BoundaryRows;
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

function discretisationOf<Mesh extends NodalMesh>(mesh: Mesh): Discretisation<Mesh> {
  const mirror = mirrorOf(mesh);
  return { mesh, mirror, part: mirror?.part ?? range(mesh.weights.length) };
}

const isSame = (a: ArrayLike<number>, b: ArrayLike<number>): boolean =>
  a.length === b.length && Array.from(a).every((value, i) => value === b[i]);

/** The operators of the soil at any frequency. A subclass meshes its boundary and integrates the singular part. */
export abstract class Assembler<Mesh extends NodalMesh> {
  private stages: Stage<Mesh>[] = [];
  private readonly meshes = new Map<number, Mesh>();
  private sum?: Operators;
  /** The regular part on the latest mesh of a sweep. */
  private swept?: SweptOperators;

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

  private meshOfStep(design: number): Mesh {
    if (!this.meshes.has(design)) this.meshes.set(design, this.meshFor(design));
    return this.meshes.get(design)!;
  }

  private stage(frequency: number): Stage<Mesh> {
    const design = designFrequency(frequency);
    const kept = this.stages.find((stage) => stage.design === design);
    if (kept) return kept;
    const mesh = this.meshOfStep(design);
    const same = ({ mesh: { nodes } }: Discretisation<Mesh>): boolean => isSame(nodes, mesh.nodes);
    const discretisation = this.stages.map((stage) => stage.discretisation).find(same) ?? discretisationOf(mesh);
    this.requireSolvable?.(mesh, discretisation.mirror);
    let entries = 0;
    const older = this.stages.slice(0, KEPT_STAGES - 1).filter(({ rows }) => {
      entries += rows?.singleLayer.data.length ?? 0;
      return entries <= KEPT_ENTRIES;
    });
    const rule = this.regularRule(discretisation.mesh, design);
    this.stages = [{ design, discretisation, rule }, ...older];
    return this.stages[0];
  }

  private singularRows({ design, discretisation }: Stage<Mesh>, blocks: BlockSource): BoundaryRows {
    const { mesh, part } = discretisation;
    const own = (discretisation.nodeRows ??= this.nodeRows(mesh, blocks, part));
    const interior = this.interiorPoints(design);
    if (interior.length === 0) return own;
    const inside = this.interiorRows(mesh, blocks, Float64Array.from(interior));
    return {
      sources: Float64Array.from([...own.sources, ...interior]),
      singleLayer: stackRows([own.singleLayer, inside.singleLayer]),
      doubleLayer: stackRows([own.doubleLayer, inside.doubleLayer]),
    };
  }

  /** Puts the singular part into `sum`, with `spare` more rows after it, and gives its sources. */
  private writeSingularPart(stage: Stage<Mesh>, blocks: () => BlockSource, spare: number): Float64Array {
    const [{ mesh, part }, { dofs }] = [stage.discretisation, this.soil];
    const columns = dofs * mesh.weights.length;
    const write = ({ singleLayer, doubleLayer }: Operators, firstRow: number): void => {
      this.sum!.singleLayer.data.set(singleLayer.data, 2 * firstRow * columns);
      this.sum!.doubleLayer.data.set(doubleLayer.data, 2 * firstRow * columns);
    };
    if (dofs * part.length * columns <= MOST_KEPT_COLUMNS ** 2) {
      const kept = (stage.rows ??= this.singularRows(stage, blocks()));
      this.resize(kept.singleLayer.rows + spare, columns);
      write(kept, 0);
      return kept.sources;
    }
    const interior = Float64Array.from(this.interiorPoints(stage.design));
    const inside = this.interiorRows(mesh, blocks(), interior);
    this.resize(dofs * part.length + inside.singleLayer.rows + spare, columns);
    write(inside, dofs * part.length);
    const sources = chunks(part, NODES_AT_ONCE).flatMap((some, i) => {
      const rows = this.nodeRows(mesh, blocks(), some);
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

  /** The steps of a sweep around a stage's that have its mesh and its rule. */
  private stepsLike({ design, discretisation, rule }: Stage<Mesh>, frequencies: readonly number[]): number[] {
    const steps = [...new Set(frequencies.map(designFrequency))];
    const isLike = (step: number | undefined): boolean => {
      if (step === undefined) return false;
      const mesh = this.meshOfStep(step);
      return isSame(mesh.nodes, discretisation.mesh.nodes) && isSame(this.regularRule(mesh, step).points, rule.points);
    };
    let [first, last] = [steps.indexOf(design), steps.indexOf(design)];
    while (isLike(steps[first - 1])) first--;
    while (isLike(steps[last + 1])) last++;
    return steps.slice(first, last + 1);
  }

  /** Adds the regular part as a sum over a frequency basis, if this is one of a sweep's frequencies and that saves work. */
  private addSweptPart(stage: Stage<Mesh>, frequency: number, sources: Float64Array): boolean {
    const { swept, waveType } = this.soil;
    if (!swept?.frequencies.includes(frequency)) return false;
    if (!this.swept?.steps.frequencies.includes(frequency)) {
      const steps = this.stepsLike(stage, swept.frequencies);
      const shared = {
        frequencies: swept.frequencies.filter((other) => steps.includes(designFrequency(other))),
        rule: stage.rule,
        nodes: sources.subarray(0, waveType.coordinates.length * stage.discretisation.part.length),
        interior: steps.flatMap((step) => this.interiorPoints(step)),
        columns: this.sum!.singleLayer.columns,
      };
      this.swept = new SweptOperators(this.soil, swept, shared, this.swept);
    }
    return this.swept.addTo(this.sum!, frequency, sources);
  }

  /** The operators on `mesh(frequency)`. If `halved`, for its mirror's part only. The next call overwrites them. */
  operators(frequency: number, halved = false): BoundaryRows {
    const [stage, { waveType, dofs }] = [this.stage(frequency), this.soil];
    const { mesh, mirror, part } = stage.discretisation;
    this.requireSolvable?.(mesh, halved ? mirror : undefined);
    let made: BlockSource | undefined;
    const blocks = (): BlockSource => (made ??= this.soil.at(frequency));
    const sources = this.writeSingularPart(stage, blocks, halved ? 0 : dofs * (mesh.weights.length - part.length));
    const sum = this.sum!;
    if (!this.addSweptPart(stage, frequency, sources)) addRegularPart(sum, blocks(), waveType, sources, stage.rule);
    if (!mirror || halved) return { ...sum, sources };
    for (const operator of [sum.singleLayer, sum.doubleLayer]) unfoldRows(operator, mirror, waveType);
    return { ...sum, sources: unfoldedSources(sources, mirror, mesh.nodes) };
  }
}
