import { depthRuns, sliceGroup, splitGroup, type PointGroup } from '../../green/point-group.js';
import type { AnyWave } from '../../green/waves.js';
import { HeapAxis, HeapMatrix, ModeSums } from '../../numerics/heap-matrix.js';
import { asRows, type ComplexMatrix } from '../../numerics/matrix.js';
import type { PanelAxis } from '../../numerics/panel-axis.js';
import { fibres, swapAxes, type Tensor } from '../../numerics/tensor.js';
import { workspace, type Workspace } from '../../numerics/workspace.js';
import { BATCH_PAIRS, PairQueue } from './pair-queue.js';
import { tensorLayouts } from './tensor-layout.js';

/** An axis and the modes on its nodes. */
export interface AxisModes {
  readonly axis: PanelAxis;
  readonly modes: ComplexMatrix;
}

/** The regular part between two layers at one frequency, as a Tucker tensor. */
export interface FrequencyBlock {
  /** Over (source mode, offset mode, receiver mode). */
  readonly core: Tensor;
  readonly source: AxisModes;
  readonly offset: AxisModes;
  readonly receiver: AxisModes;
}

/** The sources or the receivers. Each depth has `rows` rows of modes: loads or components. */
interface Side extends AxisModes {
  readonly points: PointGroup;
  readonly depths: number;
  readonly rows: number;
}

/** Told of each set of pairs once it is summed, while their values are still in the cache. */
type PairsDone = (sources: PointGroup, receivers: PointGroup) => void;

// Sizes that keep the partial sums in the cache.
const TILE_POINTS = 2048;
const BATCH_DEPTHS = 48;
/** Sources outermost need the core turned round, which pays only over more receiver depths than this. */
const FEW_DEPTHS = 3;

/** Flops to sum the inner modes for one outer depth: at every inner depth, or at the axis's nodes and then interpolated. */
function innerCosts({ depths, modes, axis }: Side): { atDepths: number; atNodes: number } {
  return {
    atDepths: 2 * depths * modes.columns,
    atNodes: 2 * axis.nodes.length * modes.columns + depths * (axis.order + 1),
  };
}

/**
 * Sums a block over its three kinds of mode, for all pairs of two groups. For each depth of the outer side the core
 * shrinks to a matrix; products with the inner side's modes then give a table for each pair of depths; only a short
 * sum over the offset modes is left to each pair of points.
 */
class Contraction {
  /** (inner mode, offset mode) × outer mode. */
  private readonly core: HeapMatrix;
  private readonly outerAxis: HeapAxis;
  private readonly innerAxis: HeapAxis;
  /** node × (row, mode). */
  private readonly outerModes: HeapMatrix;
  private readonly innerModes: HeapMatrix;
  /** At the current outer depth: row × mode, and its transpose. */
  private readonly atOuter: HeapMatrix;
  private readonly transposed: HeapMatrix;
  /** The core times that: inner mode × (offset mode, outer row). */
  private readonly overOuter: HeapMatrix;
  /** Either the tables at the inner nodes, or the inner modes at the inner depths. */
  private readonly inners: HeapMatrix;
  private readonly byNodes: boolean;
  /** inner depth × (inner row, offset mode, outer row). */
  private readonly tables: HeapMatrix;
  private readonly queue: PairQueue;

  constructor(
    space: Workspace,
    wave: AnyWave,
    { core, offset }: FrequencyBlock,
    private readonly outer: Side,
    private readonly inner: Side,
    private readonly sourcesOuter: boolean,
    out: Float64Array,
  ) {
    const [outerRank, innerRank] = [outer.modes.columns, inner.modes.columns];
    const width = offset.modes.columns * outer.rows;
    const costs = innerCosts(inner);
    const byNode = ({ axis, modes }: Side): HeapMatrix => HeapMatrix.from(space, modes).inRows(axis.nodes.length);
    const turned = sourcesOuter ? fibres(swapAxes(core, 1), 0).data : core.data;
    this.core = HeapMatrix.from(space, asRows(innerRank * offset.modes.columns, turned));
    this.outerAxis = new HeapAxis(space, outer.axis);
    this.innerAxis = new HeapAxis(space, inner.axis);
    this.outerModes = byNode(outer);
    this.innerModes = byNode(inner);
    this.atOuter = HeapMatrix.allocate(space, outer.rows, outerRank);
    this.transposed = HeapMatrix.allocate(space, outerRank, outer.rows);
    this.overOuter = HeapMatrix.allocate(space, innerRank, width);
    this.byNodes = costs.atNodes < costs.atDepths;
    this.inners = this.byNodes
      ? HeapMatrix.allocate(space, inner.axis.nodes.length, inner.rows * width)
      : HeapMatrix.allocate(space, Math.min(TILE_POINTS, inner.depths), inner.rows * innerRank);
    this.tables = HeapMatrix.allocate(space, Math.min(BATCH_DEPTHS, inner.depths), inner.rows * width);
    const starts = tensorLayouts[wave].rows.map(({ load, component }) =>
      sourcesOuter ? component * width + load : load * width + component,
    );
    const sums = new ModeSums(space, offset.axis, offset.modes, starts, outer.rows, BATCH_PAIRS);
    this.queue = new PairQueue(wave, sums, this.tables, outer.points, sourcesOuter ? 1 : -1, out);
  }

  /** Writes to `tables` the products of `modes`, a row for each depth, with the core at the outer depth. */
  private sumInnerModes(tables: HeapMatrix, modes: HeapMatrix): void {
    tables.setProduct(modes.inRows(modes.rows * this.inner.rows), this.overOuter);
  }

  run(points: PointGroup, done: PairsDone): void {
    const { outer, innerAxis, inners, tables, byNodes } = this;
    const [outerRuns, runs] = [depthRuns(outer.points), depthRuns(points)];
    const depths = runs.length - 1;
    for (let i = 0; i < depths && !byNodes; i++) innerAxis.interpolate(inners, i, this.innerModes, points.z[runs[i]]);
    for (let j = 0; j + 1 < outerRuns.length; j++) {
      this.outerAxis.interpolate(this.atOuter, 0, this.outerModes, outer.points.z[outerRuns[j]]);
      this.transposed.setTranspose(this.atOuter);
      this.overOuter.setProduct(this.core, this.transposed);
      if (byNodes) this.sumInnerModes(inners, this.innerModes);
      for (let first = 0; first < depths; first += BATCH_DEPTHS) {
        const count = Math.min(BATCH_DEPTHS, depths - first);
        if (!byNodes) this.sumInnerModes(tables, inners.someRows(first, count));
        for (let i = 0; i < count; i++) {
          if (byNodes) innerAxis.interpolate(tables, i, inners, points.z[runs[first + i]]);
          this.queue.add(outerRuns[j], outerRuns[j + 1], points, runs[first + i], runs[first + i + 1], i);
        }
        this.queue.flush();
      }
      const run = sliceGroup(outer.points, outerRuns[j], outerRuns[j + 1]);
      if (this.sourcesOuter) done(run, points);
      else done(points, run);
    }
  }
}

/** Writes every pair's radial fields, signed by `oddPlaces`, with whichever side outermost makes the less work. */
export function writeContraction(
  wave: AnyWave,
  block: FrequencyBlock,
  sources: PointGroup,
  receivers: PointGroup,
  out: Float64Array,
  done: PairsDone,
): void {
  const side = ({ axis, modes }: AxisModes, points: PointGroup): Side => ({
    axis,
    modes,
    points,
    depths: depthRuns(points).length - 1,
    rows: modes.rows / axis.nodes.length,
  });
  const cost = (outer: Side, inner: Side): number =>
    outer.depths *
    outer.rows *
    (2 * outer.modes.columns * inner.modes.columns + inner.rows * Math.min(...Object.values(innerCosts(inner))));
  const [from, to] = [side(block.source, sources), side(block.receiver, receivers)];
  const sourcesOuter = to.depths > FEW_DEPTHS && cost(from, to) < cost(to, from);
  const [outer, inner] = sourcesOuter ? [from, to] : [to, from];
  const space = workspace();
  space.scoped(() => {
    const contraction = new Contraction(space, wave, block, outer, inner, sourcesOuter, out);
    for (const points of splitGroup(inner.points, TILE_POINTS)) contraction.run(points, done);
  });
}
