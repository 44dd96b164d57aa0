// The twin of src/rom/space/contraction.ts on a device.
import { depthRuns, horizontalDistance, splitGroup, type PointGroup } from '../../src/green/point-group.js';
import type { Query } from '../../src/green/queries.js';
import { waveTypes, type AnyWave } from '../../src/green/waves.js';
import type { BandKernel } from '../../src/rom/space/band-kernel.js';
import type { AxisModes, FrequencyBlock } from '../../src/rom/space/contraction.js';
import { tensorLayouts } from '../../src/rom/space/tensor-layout.js';
import type { Device, Steps } from './device.js';
import { BackendError } from './errors.js';
import type { DeviceArray } from './library.js';
import { chebyshevCoefficients, placesOn } from './series.js';

/** Numbers kept on the device between calls; the factors longest unused go first. */
const RESIDENT_LENGTH = 2 ** 23;
const RESIDENT_ARRAYS = 2048;

const table = (length: number, value: (i: number) => number): Float32Array =>
  new Float32Array(length).map((_, i) => value(i));

/** The distinct depths of a group, and for each point the index of its own. */
function distinctDepths(group: PointGroup): { depths: number[]; indexOf: Int32Array } {
  const runs = depthRuns(group);
  const indexOf = new Int32Array(group.z.length);
  const depths = runs.slice(0, -1).map((first, i) => (indexOf.fill(i, first, runs[i + 1]), group.z[first]));
  return { depths, indexOf };
}

/** Adds `values[source][receiver][radial field]`, with the sign of the offset on `oddPlaces`. */
function scatter(
  wave: AnyWave,
  values: Float32Array,
  sources: PointGroup,
  receivers: PointGroup,
  out: Float64Array,
): void {
  const { radialLength, oddPlaces } = waveTypes[wave];
  const isOdd = table(radialLength, (i) => Number(oddPlaces.includes(i & ~1)));
  let total = 0;
  for (let s = 0, from = 0; s < sources.x.length; s++) {
    for (let r = 0; r < receivers.x.length; r++) {
      const sign = Math.sign(receivers.x[r] - sources.x[s]);
      const at = sources.place[s] + receivers.place[r];
      for (let i = 0; i < radialLength; i++, from++) {
        out[at + i] += isOdd[i] ? sign * values[from] : values[from];
        total += values[from];
      }
    }
  }
  if (!Number.isFinite(total)) throw new BackendError('The contraction overflowed float32. Use the ROM itself.');
}

export class DeviceContraction {
  /** By the block or the modes that each stands for, in the order of last use. */
  private readonly resident = new Map<object, { array: DeviceArray; length: number }>();
  private residentLength = 0;

  constructor(readonly device: Device) {}

  private *keep(key: object, valuesOf: () => Float64Array): Steps<DeviceArray> {
    let kept = this.resident.get(key);
    this.resident.delete(key);
    if (!kept) {
      const values = valuesOf();
      kept = { array: yield* this.device.upload(values), length: values.length };
      this.residentLength += kept.length;
    }
    this.resident.set(key, kept);
    return kept.array;
  }

  async close(): Promise<void> {
    this.release(0, 0);
    await this.device.close();
  }

  /** Frees the factors beyond a length and a count. */
  private release(length: number, count: number): void {
    for (const [key, kept] of this.resident) {
      if (this.residentLength <= length && this.resident.size <= count) return;
      kept.array.delete();
      this.resident.delete(key);
      this.residentLength -= kept.length;
    }
  }

  /** The modes at each of `values`. */
  private *modesAt(factor: AxisModes, values: ArrayLike<number>): Steps<DeviceArray> {
    const { axis, modes } = factor;
    const coefficients = yield* this.keep(modes, () => chebyshevCoefficients(factor));
    const width = modes.data.length / axis.nodes.length;
    return yield* this.device.series(coefficients, placesOn(axis, values), width, axis.order + 1);
  }

  /** Fills the query's answer: the Tucker tensor from the device, and the closed forms in float64. */
  *answer(kernel: BandKernel, query: Query): Steps<Float64Array> {
    const [sourceGroups, receiverGroups] = kernel.groupsOf(query);
    for (const sources of sourceGroups) {
      for (const receivers of receiverGroups) {
        yield* this.add(kernel.wave, kernel.block(sources.layer, receivers.layer), sources, receivers, query.out);
        kernel.finishPairs(query.part, sources, receivers, query.out);
      }
    }
    return query.out;
  }

  /** Adds the block's value for every pair, in as many passes as the device's arrays need. */
  *add(
    wave: AnyWave,
    block: FrequencyBlock,
    sources: PointGroup,
    receivers: PointGroup,
    out: Float64Array,
  ): Steps<void> {
    if (block.core.data.length === 0) return;
    const { loads, components } = tensorLayouts[wave];
    const { radialLength } = waveTypes[wave];
    const [sourceRank, offsetRank, receiverRank] = block.core.shape;
    const [sourceDepths, depths] = [sources, receivers].map((group) => depthRuns(group).length - 1);
    const [sourceCount, count] = [sources.x.length, receivers.x.length];
    const longest = Math.max(
      2 * sourceDepths * loads * sourceRank,
      2 * depths * components * Math.max(receiverRank, sourceRank * offsetRank),
      2 * sourceDepths * depths * loads * components * offsetRank,
      sourceCount * count * Math.max(radialLength, 2 * offsetRank),
    );
    if (longest <= this.device.capacity || sourceCount * count === 1) {
      scatter(wave, yield* this.pass(wave, block, sources, receivers), sources, receivers, out);
      this.release(RESIDENT_LENGTH, RESIDENT_ARRAYS);
    } else if (sourceCount > count) {
      for (const half of splitGroup(sources, Math.ceil(sourceCount / 2)))
        yield* this.add(wave, block, half, receivers, out);
    } else {
      for (const half of splitGroup(receivers, Math.ceil(count / 2))) yield* this.add(wave, block, sources, half, out);
    }
  }

  /** Sums the receiver and source modes once for each pair of depths, then the offset modes for each pair of points. */
  private *pass(wave: AnyWave, block: FrequencyBlock, sources: PointGroup, receivers: PointGroup): Steps<Float32Array> {
    const { device } = this;
    const { loads, components, rows } = tensorLayouts[wave];
    const [sourceRank, offsetRank, receiverRank] = block.core.shape;
    const [from, to] = [distinctDepths(sources), distinctDepths(receivers)];
    const columns = to.depths.length * components;
    const perLoad = offsetRank * columns;
    const offsets = new Float64Array(sources.x.length * receivers.x.length);
    const pairStarts = new Float32Array(offsets.length);
    for (let s = 0, pair = 0; s < sources.x.length; s++) {
      for (let r = 0; r < receivers.x.length; r++, pair++) {
        offsets[pair] = horizontalDistance(sources, s, receivers, r);
        pairStarts[pair] = from.indexOf[s] * loads * perLoad + to.indexOf[r] * components;
      }
    }
    const core = yield* this.keep(block, () => block.core.data);
    const atSources = yield* this.modesAt(block.source, from.depths);
    const atReceivers = yield* this.modesAt(block.receiver, to.depths);
    const atOffsets = yield* this.modesAt(block.offset, offsets);
    // [source mode][offset mode][receiver depth][component]
    const overReceiver = yield* device.product({
      left: core,
      right: atReceivers,
      rowStarts: new Float32Array(sourceRank * offsetRank),
      columnStarts: table(columns, (j) => j * receiverRank),
      terms: receiverRank,
      stride: 1,
    });
    // [source depth][load][offset mode][receiver depth][component]
    const overDepths = yield* device.product({
      left: atSources,
      right: overReceiver,
      rowStarts: new Float32Array(from.depths.length * loads),
      columnStarts: table(perLoad, (j) => j),
      terms: sourceRank,
      stride: perLoad,
    });
    const values = yield* device.readProduct({
      left: atOffsets,
      right: overDepths,
      rowStarts: pairStarts,
      columnStarts: Float32Array.from(rows, ({ load, component }) => load * perLoad + component),
      terms: offsetRank,
      stride: columns,
    });
    for (const array of [atSources, atReceivers, atOffsets, overReceiver, overDepths]) array.delete();
    return values;
  }
}
