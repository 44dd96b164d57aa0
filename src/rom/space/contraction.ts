import { layouts, parities, type Wave } from '../../green/fields.js';
import { depthRuns, sliceGroup, splitGroup, type PointGroup } from '../../green/layered-kernel.js';
import { workspace, type Workspace } from '../../numerics/kernel.js';
import type { ComplexMatrix } from '../../numerics/matrix.js';
import type { PanelAxis } from '../../numerics/panel-axis.js';
import { range } from '../../numerics/sequences.js';
import { fibres, swapAxes, type Tensor } from '../../numerics/tensor.js';

/** An axis and the modes on its nodes. */
export interface AxisModes {
  readonly axis: PanelAxis;
  readonly modes: ComplexMatrix;
}

/** The smooth rest between two strata at one frequency, as a Tucker tensor. */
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
const BATCH_PAIRS = 128;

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
  private readonly offsetRank: number;
  /** Complex entries in one row of a table: offset modes by the outer rows. */
  private readonly width: number;
  private readonly fields: number;
  /** Where the fields that are odd in x stand in a pair. */
  private readonly odd: Int32Array;
  private readonly address: Record<
    | 'core'
    | 'outerModes'
    | 'innerModes'
    | 'offsetModes'
    | 'offsetNodes'
    | 'columns'
    | 'scratch'
    | 'atOuter'
    | 'transposed'
    | 'overOuter'
    | 'nodal'
    | 'atInner'
    | 'tables'
    | 'pairs'
    | 'sums',
    number
  >;
  /** Where each waiting pair goes, and the sign of its offset. */
  private readonly places = new Int32Array(BATCH_PAIRS);
  private readonly signs = new Int8Array(BATCH_PAIRS);
  private waiting = 0;
  private readonly byNodes: boolean;

  constructor(
    private readonly space: Workspace,
    wave: Wave,
    private readonly block: FrequencyBlock,
    private readonly outer: Side,
    private readonly inner: Side,
    private readonly sourcesOuter: boolean,
    private readonly out: Float64Array,
  ) {
    const loads = layouts[wave].loads.length;
    const { offset, core } = block;
    const costs = innerCosts(inner);
    this.byNodes = costs.atNodes < costs.atDepths;
    this.offsetRank = core.shape[1];
    this.width = this.offsetRank * outer.rows;
    this.fields = outer.rows * inner.rows;
    this.odd = new Int32Array(parities[wave].odd.map((field) => 2 * field));
    const columns = range(this.fields).map((field) => {
      const [component, load] = [Math.floor(field / loads), field % loads];
      return 2 * (sourcesOuter ? component * this.width + load : load * this.width + component);
    });
    const table = 2 * inner.rows * this.width;
    const perInnerDepth = this.byNodes ? inner.axis.order + 1 : 2 * inner.rows * inner.modes.columns;
    this.address = {
      // Over (inner mode, offset mode, outer mode).
      core: space.upload(sourcesOuter ? fibres(swapAxes(core, 1), 0).data : core.data),
      outerModes: space.upload(outer.modes.data),
      innerModes: space.upload(inner.modes.data),
      offsetModes: space.upload(offset.modes.data),
      offsetNodes: space.upload(offset.axis.nodes),
      columns: space.upload(columns),
      scratch: space.allocate(
        2 * this.offsetRank + 1 + Math.max(offset.axis.order, outer.axis.order, inner.axis.order),
      ),
      atOuter: space.allocate(2 * outer.rows * outer.modes.columns),
      transposed: space.allocate(2 * outer.rows * outer.modes.columns),
      overOuter: space.allocate(2 * inner.modes.columns * this.width),
      nodal: space.allocate(this.byNodes ? inner.axis.nodes.length * table : 0),
      atInner: space.allocate(Math.min(TILE_POINTS, inner.depths) * perInnerDepth),
      tables: space.allocate(BATCH_DEPTHS * table),
      pairs: space.allocate(2 * BATCH_PAIRS),
      sums: space.allocate(2 * BATCH_PAIRS * this.fields),
    };
  }

  /** Writes a side's modes at depth z, as rows × rank. */
  private interpolate({ axis, modes, rows }: Side, modesAt: number, z: number, target: number): void {
    const length = rows * modes.columns;
    const node = axis.writeWeights(z, this.space.heap, this.address.scratch);
    this.space.kernel.combineReal(
      axis.order + 1,
      length,
      this.address.scratch,
      modesAt + 2 * length * node,
      2 * length,
      target,
    );
  }

  /** Prepares the inner depths, and cuts them into batches; by nodes, each batch lies on one panel. */
  private prepareInner(points: PointGroup, runs: number[]): { first: number; count: number; node: number }[] {
    const { inner, address } = this;
    const batches: { first: number; count: number; node: number }[] = [];
    for (let i = 0; i + 1 < runs.length; i++) {
      const z = points.z[runs[i]];
      let node = 0;
      if (this.byNodes)
        node = inner.axis.writeWeights(z, this.space.heap, address.atInner + i * (inner.axis.order + 1));
      else this.interpolate(inner, address.innerModes, z, address.atInner + 2 * i * inner.rows * inner.modes.columns);
      const last = batches[batches.length - 1];
      if (last?.node === node && last.count < BATCH_DEPTHS) last.count++;
      else batches.push({ first: i, count: 1, node });
    }
    return batches;
  }

  private sumOuterModes(z: number): void {
    const { outer, inner, address } = this;
    const { heap, kernel } = this.space;
    const [outerRank, innerRank] = [outer.modes.columns, inner.modes.columns];
    this.interpolate(outer, address.outerModes, z, address.atOuter);
    for (let row = 0, from = address.atOuter; row < outer.rows; row++) {
      for (let to = address.transposed + 2 * row, m = 0; m < outerRank; m++, to += 2 * outer.rows) {
        heap[to] = heap[from++];
        heap[to + 1] = heap[from++];
      }
    }
    kernel.product(
      innerRank * this.offsetRank,
      outer.rows,
      outerRank,
      address.core,
      2 * outerRank,
      address.transposed,
      2 * outer.rows,
      address.overOuter,
      2 * outer.rows,
      true,
      false,
    );
    if (this.byNodes) this.sumInnerModes(inner.modes.rows, address.innerModes, address.nodal);
  }

  private sumInnerModes(rows: number, modes: number, target: number): void {
    const [rank, stride] = [this.inner.modes.columns, 2 * this.width];
    this.space.kernel.product(
      rows,
      this.width,
      rank,
      modes,
      2 * rank,
      this.address.overOuter,
      stride,
      target,
      stride,
      true,
      false,
    );
  }

  run(points: PointGroup, done: PairsDone): void {
    const { outer, inner, address } = this;
    const [outerRuns, runs] = [depthRuns(outer.points), depthRuns(points)];
    const batches = this.prepareInner(points, runs);
    const table = 2 * inner.rows * this.width;
    const weights = inner.axis.order + 1;
    for (let j = 0; j + 1 < outerRuns.length; j++) {
      this.sumOuterModes(outer.points.z[outerRuns[j]]);
      for (const { first, count, node } of batches) {
        if (this.byNodes) {
          this.space.kernel.product(
            count,
            table / 2,
            weights,
            address.atInner + first * weights,
            weights,
            address.nodal + node * table,
            table,
            address.tables,
            table,
            false,
            false,
          );
        } else {
          this.sumInnerModes(
            count * inner.rows,
            address.atInner + 2 * first * inner.rows * inner.modes.columns,
            address.tables,
          );
        }
        for (let i = 0; i < count; i++)
          this.queue(
            outerRuns[j],
            outerRuns[j + 1],
            points,
            runs[first + i],
            runs[first + i + 1],
            address.tables + i * table,
          );
        this.flush();
      }
      const run = sliceGroup(outer.points, outerRuns[j], outerRuns[j + 1]);
      if (this.sourcesOuter) done(run, points);
      else done(points, run);
    }
  }

  private queue(outerFrom: number, outerTo: number, points: PointGroup, from: number, to: number, table: number): void {
    const { x, place } = this.outer.points;
    const heap = this.space.heap;
    for (let o = outerFrom; o < outerTo; o++) {
      for (let i = from; i < to; i++) {
        const dx = this.sourcesOuter ? points.x[i] - x[o] : x[o] - points.x[i];
        const at = this.address.pairs + 2 * this.waiting;
        heap[at] = Math.abs(dx);
        heap[at + 1] = table;
        this.signs[this.waiting] = Math.sign(dx);
        this.places[this.waiting] = place[o] + points.place[i];
        if (++this.waiting === BATCH_PAIRS) this.flush();
      }
    }
  }

  private flush(): void {
    const { address, fields, odd, out, places, signs, waiting } = this;
    const { heap, kernel } = this.space;
    const { order, breaks } = this.block.offset.axis;
    kernel.sumModes(
      waiting,
      address.pairs,
      address.offsetNodes,
      order,
      breaks.length - 1,
      address.offsetModes,
      this.offsetRank,
      2 * this.outer.rows,
      fields,
      address.columns,
      address.scratch,
      address.sums,
    );
    for (let p = 0, from = address.sums; p < waiting; p++) {
      const place = places[p];
      for (let to = place, end = place + 2 * fields; to < end; to += 2, from += 2) {
        out[to] = heap[from];
        out[to + 1] = heap[from + 1];
      }
      const sign = signs[p];
      for (let i = 0; sign < 1 && i < odd.length; i++) {
        out[place + odd[i]] *= sign;
        out[place + odd[i] + 1] *= sign;
      }
    }
    this.waiting = 0;
  }
}

/** Writes the block's value for every pair, with whichever side outermost makes the less work. */
export function writeContraction(
  wave: Wave,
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
  // Sources outermost need the core turned round, which pays only over several depths.
  const sourcesOuter = to.depths > 3 && cost(from, to) < cost(to, from);
  const [outer, inner] = sourcesOuter ? [from, to] : [to, from];
  const space = workspace();
  space.scoped(() => {
    const contraction = new Contraction(space, wave, block, outer, inner, sourcesOuter, out);
    for (const points of splitGroup(inner.points, TILE_POINTS)) contraction.run(points, done);
  });
}
