// A block whose core is a train is Σₘ Aₘ(frequency, offset) Bₘ(source depth, receiver depth). A mesh asks for the same
// few depths at every frequency, so B is kept, and a frequency needs neither the core nor any sum over depth modes.
import { depthRuns, type PointGroup } from '../../green/point-group.js';
import type { AnyWave } from '../../green/waves.js';
import { HeapMatrix, ModeSums } from '../../numerics/heap-matrix.js';
import { asRows, multiply, transpose, type ComplexMatrix } from '../../numerics/matrix.js';
import type { Tensor } from '../../numerics/tensor.js';
import { workspace, type Workspace } from '../../numerics/workspace.js';
import type { AxisModes } from './contraction.js';
import { BATCH_PAIRS, PairQueue } from './pair-queue.js';
import { tensorLayouts } from './tensor-layout.js';

/** Doubles in the tables of one band: 48 MB. */
const MOST_KEPT_DOUBLES = 6_000_000;
/** Of those, the share for one pair of layers in one query. */
const LARGEST_SHARE = 0.25;
/** The first query of some depths may cost this many times the work of a whole contraction. */
const FIRST_COST = 3;
/** Allocating, turning and copying an entry of a core takes as long as this many complex products. */
const COPY_COST = 20;

/** What the tables need of a block. */
export interface TrainBlock {
  readonly offset: AxisModes;
  readonly sources: readonly AxisModes[];
  readonly receivers: readonly AxisModes[];
  /** Over (m, source mode, receiver mode), if the core is a train. */
  readonly depthCarriage: Tensor | undefined;
}

/** B for some receiver depths, by source depth, over (receiver depth, component, m, load). */
interface Tables {
  /** (receiver depth, component) × receiver mode. */
  readonly receiverModes: ComplexMatrix;
  readonly bySource: Map<number, Float64Array>;
}

/** Whether tables save work on these points. It depends on them alone, so that no value depends on earlier queries. */
export function tablesPay(block: TrainBlock, sources: PointGroup, receivers: PointGroup): boolean {
  if (!block.depthCarriage) return false;
  const [[middle, sourceRank, receiverRank], { axis, modes }] = [block.depthCarriage.shape, block.offset];
  const [loads, components] = [block.sources[sources.layer], block.receivers[receivers.layer]].map(
    (side) => side.modes.rows / side.axis.nodes.length,
  );
  const [from, to] = [depthRuns(sources).length - 1, depthRuns(receivers).length - 1];
  // Complex products for each offset mode, or for each m.
  const fields = loads * components;
  const overDepths = (outer: number): number => receiverRank * (outer * sourceRank + from * to * fields);
  const overPairs = sources.x.length * receivers.x.length * (fields + axis.order / 2);
  const whole =
    modes.columns *
    ((middle + COPY_COST) * sourceRank * receiverRank +
      overDepths(Math.min(from * loads, to * components)) +
      overPairs);
  const again = middle * (modes.rows * modes.columns + overPairs);
  return (
    again < whole &&
    middle * overDepths(from * loads) < FIRST_COST * whole &&
    2 * from * to * fields * middle < LARGEST_SHARE * MOST_KEPT_DOUBLES
  );
}

/** The tables of one band's blocks. When they fill their room, all are dropped. */
export class DepthTables {
  private readonly kept = new Map<string, Tables>();
  /** Each depth carriage as (receiver mode, m) × source mode. */
  private readonly turned = new Map<Tensor, ComplexMatrix>();
  private doubles = 0;

  private tablesOf(block: TrainBlock, sourceLayer: number, { layer, z }: PointGroup, runs: readonly number[]): Tables {
    if (this.doubles > MOST_KEPT_DOUBLES) {
      this.kept.clear();
      this.doubles = 0;
    }
    const depths = runs.slice(0, -1).map((first) => z[first]);
    const key = `${sourceLayer} ${layer} ${depths.join()}`;
    let tables = this.kept.get(key);
    if (!tables) {
      const { axis, modes } = block.receivers[layer];
      this.kept.set(key, (tables = { receiverModes: axis.interpolate(modes, depths), bySource: new Map() }));
      this.doubles += tables.receiverModes.data.length;
    }
    return tables;
  }

  private tableAt(block: TrainBlock, { receiverModes, bySource }: Tables, layer: number, z: number): Float64Array {
    const known = bySource.get(z);
    if (known) return known;
    const carriage = block.depthCarriage!;
    const [middle, sourceRank, receiverRank] = carriage.shape;
    if (!this.turned.has(carriage))
      this.turned.set(
        carriage,
        asRows(receiverRank * middle, transpose(asRows(middle * sourceRank, carriage.data)).data),
      );
    const { axis, modes } = block.sources[layer];
    const atSource = multiply(this.turned.get(carriage)!, transpose(axis.interpolate(modes, [z])));
    const { data } = multiply(receiverModes, asRows(receiverRank, atSource.data));
    bySource.set(z, data);
    this.doubles += data.length;
    return data;
  }

  /** Writes every pair's radial fields, signed by `oddPlaces`. `offsetModes` are A at one frequency, on the offset nodes. */
  write(
    wave: AnyWave,
    block: TrainBlock,
    offsetModes: ComplexMatrix,
    sources: PointGroup,
    receivers: PointGroup,
    out: Float64Array,
  ): void {
    const [sourceRuns, runs] = [depthRuns(sources), depthRuns(receivers)];
    const tables = this.tablesOf(block, sources.layer, receivers, runs);
    const own = sourceRuns.slice(0, -1).map((first) => this.tableAt(block, tables, sources.layer, sources.z[first]));
    const { axis, modes } = block.sources[sources.layer];
    const loads = modes.rows / axis.nodes.length;
    const starts = tensorLayouts[wave].rows.map(
      ({ load, component }) => component * offsetModes.columns * loads + load,
    );
    const space = workspace();
    space.scoped(() => {
      const sums = new ModeSums(space, block.offset.axis, offsetModes, starts, loads, BATCH_PAIRS);
      const table = HeapMatrix.allocate(space, runs.length - 1, own[0].length / (2 * (runs.length - 1)));
      sumTables(space, new PairQueue(wave, sums, table, sources, 1, out), table, own, sourceRuns, receivers, runs);
    });
  }
}

function sumTables(
  space: Workspace,
  queue: PairQueue,
  { address }: HeapMatrix,
  bySource: readonly Float64Array[],
  sourceRuns: readonly number[],
  receivers: PointGroup,
  runs: readonly number[],
): void {
  for (let j = 0; j < bySource.length; j++) {
    space.heap.set(bySource[j], address);
    for (let i = 0; i + 1 < runs.length; i++)
      queue.add(sourceRuns[j], sourceRuns[j + 1], receivers, runs[i], runs[i + 1], i);
    queue.flush();
  }
}
