import { asRows, matrixOf, multiply, type ComplexMatrix } from '../../numerics/matrix.js';
import { PanelAxis } from '../../numerics/panel-axis.js';
import { swapAxes, type Tensor } from '../../numerics/tensor.js';
import { joinCarriages } from '../../tucker/train.js';
import { nodeCount, restoreArray, restoreAxis, restoreMatrix } from '../file/stored.js';
import type { AxisModes } from './contraction.js';
import { DepthTables, type TrainBlock } from './depth-tables.js';
import type { Band, Block, LayerRun, Sizes } from './model.js';
import { byKind } from './scales.js';

/** The rows of a factor that belong to each layer of a run, by the layer's index. */
function modesByLayer({ first, depths }: LayerRun, { rows, columns, data }: ComplexMatrix): AxisModes[] {
  const perNode = rows / depths.reduce((count, axis) => count + nodeCount(axis), 0);
  const modes: AxisModes[] = [];
  let at = 0;
  depths.forEach((axis, i) => {
    const own = perNode * nodeCount(axis);
    modes[first + i] = { axis: restoreAxis(axis), modes: asRows(own, data.subarray(at, (at += 2 * own * columns))) };
  });
  return modes;
}

/** Takes a block's first factor to its row at one state. */
export type Reducer = (factor: ComplexMatrix) => ComplexMatrix;

/** A stored block, widened to float64. */
export class OpenBlock implements TrainBlock {
  readonly offset: AxisModes;
  /** By layer. */
  readonly sources: readonly AxisModes[];
  readonly receivers: readonly AxisModes[];
  private readonly mixing: ComplexMatrix;
  private readonly carriages: readonly Tensor[];
  private latest?: { atState: Reducer; modes: ComplexMatrix };

  constructor({ sources, receivers, factors, core }: Block, offset: PanelAxis) {
    const matrices = factors.map(restoreMatrix);
    this.mixing = matrices[0];
    this.offset = { axis: offset, modes: matrices[1] };
    this.sources = modesByLayer(sources, matrices[2]);
    this.receivers = modesByLayer(receivers, matrices[3]);
    this.carriages = core.map(restoreArray);
  }

  get depthCarriage(): Tensor | undefined {
    return this.carriages[1];
  }

  /** The first carriage at one state, to which `atState` reduces the first factor. */
  private leadingAt(atState: Reducer): Tensor {
    const [{ shape, data }] = this.carriages;
    return { shape: shape.slice(1), data: multiply(atState(this.mixing), asRows(shape[0], data)).data };
  }

  /** The core over (source mode, offset mode, receiver mode) at one state. */
  coreAt(atState: Reducer): Tensor {
    const [left, right] = [this.leadingAt(atState), this.depthCarriage];
    return swapAxes(right ? joinCarriages(left, right) : left, 0);
  }

  /** What multiplies the depth carriage at one state, on the offset nodes. Another state overwrites it. */
  offsetModesAt(atState: Reducer): ComplexMatrix {
    if (this.latest?.atState === atState) return this.latest.modes;
    const [{ modes }, { data }] = [this.offset, this.leadingAt(atState)];
    this.latest = { atState, modes: multiply(modes, asRows(modes.columns, data), this.latest?.modes) };
    return this.latest.modes;
  }
}

/** The same nodes, with straight lines between them: for values that are not smooth. */
const linear = ({ nodes }: PanelAxis): PanelAxis =>
  nodes.length > 1 ? new PanelAxis([...nodes], 1) : PanelAxis.point(nodes[0]);

/** A stored band at one value of μ. Its blocks are opened when first needed. */
export class OpenBand {
  readonly tables = new DepthTables();
  private readonly frequency: PanelAxis;
  private readonly muAxis: PanelAxis;
  private readonly offset: PanelAxis;
  /** On the frequency nodes. */
  private readonly stateModes?: ComplexMatrix;
  /** `[source layer][receiver layer]`. */
  private readonly stored: Block[][] = [];
  private readonly opened = new Map<Block, OpenBlock>();
  private bounds?: { frequency: PanelAxis; levels: ComplexMatrix; offset: PanelAxis; decay: ComplexMatrix };

  constructor(
    private readonly band: Omit<Band, 'error'>,
    private readonly mu: number,
  ) {
    [this.frequency, this.muAxis, this.offset] = [band.frequency, band.mu, band.offset].map(restoreAxis);
    if (band.states) this.stateModes = this.muAxis.interpolate(restoreMatrix(band.states), [mu]);
    for (const block of band.blocks) {
      const { sources, receivers } = block;
      for (const i of sources.depths.keys())
        for (const j of receivers.depths.keys()) (this.stored[sources.first + i] ??= [])[receivers.first + j] = block;
    }
  }

  block(source: number, receiver: number): OpenBlock {
    const stored = this.stored[source][receiver];
    if (!this.opened.has(stored)) this.opened.set(stored, new OpenBlock(stored, this.offset));
    return this.opened.get(stored)!;
  }

  /** The modes that all blocks share, a row for each frequency, if the band has such. */
  modesAt(frequencies: readonly number[]): ComplexMatrix | undefined {
    return this.stateModes && this.frequency.interpolate(this.stateModes, frequencies);
  }

  reducerAt(frequency: number): Reducer {
    const shared = this.modesAt([frequency]);
    return (factor) =>
      shared
        ? multiply(shared, factor)
        : this.frequency.interpolate(this.muAxis.interpolate(factor, [this.mu]), [frequency]);
  }

  private openBounds(): OpenBand['bounds'] {
    const { bound } = this.band;
    if (!bound) return undefined;
    // Both levels of a state travel as one complex number.
    const levels = matrixOf(bound.states.length, 1, (state) => bound.states[state]);
    return (this.bounds ??= {
      frequency: linear(this.frequency),
      levels: linear(this.muAxis).interpolate(levels, [this.mu]),
      offset: linear(this.offset),
      decay: matrixOf(bound.offsets.length, 1, (node) => [bound.offsets[node], 0]),
    });
  }

  /** The typical size of the field at a frequency, against that which the blocks' bounds were set for. */
  levelAt(frequency: number): Sizes {
    const bounds = this.openBounds();
    const level = bounds?.frequency.interpolate(bounds.levels, [frequency]).data;
    return byKind((kind) => level?.[kind] ?? Infinity);
  }

  /** The error bounds between two layers at level 1, as `[distance][kind]`; infinite if the band stores none. */
  boundsAt(source: number, receiver: number, distances: ArrayLike<number>): Float64Array {
    const [bounds, own] = [this.openBounds(), this.stored[source][receiver].bound];
    if (!bounds || !own) return new Float64Array(2 * distances.length).fill(Infinity);
    const { data } = bounds.offset.interpolate(bounds.decay, distances);
    for (let i = 0; i < data.length; i += 2) {
      data[i + 1] = own[1] * data[i];
      data[i] *= own[0];
    }
    return data;
  }
}
