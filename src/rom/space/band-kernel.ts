import { LayeredKernel, type ImageSet, type PointGroup } from '../../green/layered-kernel.js';
import type { Coverage } from '../../green/provider.js';
import type { Query } from '../../green/queries.js';
import { multiply, type ComplexMatrix } from '../../numerics/matrix.js';
import type { PanelAxis } from '../../numerics/panel-axis.js';
import { swapAxes } from '../../numerics/tensor.js';
import { restoreAxis, restoreTucker } from '../file/stored.js';
import { writeContraction, type FrequencyBlock } from './contraction.js';
import type { Band } from './model.js';
import { SourceSlice } from './source-slice.js';

interface OpenBlock extends Omit<FrequencyBlock, 'core'> {
  /** A row for each frequency mode, over (source mode, offset mode, receiver mode). */
  readonly core: ComplexMatrix;
  readonly shape: readonly number[];
  /** On the frequency nodes, at the band's μ. */
  readonly frequencyModes: ComplexMatrix;
}

/** A stored band at one value of μ. Its blocks are widened to float64 when first needed. */
export class OpenBand {
  private readonly frequency: PanelAxis;
  private readonly blocks: OpenBlock[][];

  constructor(
    private readonly band: Omit<Band, 'error'>,
    private readonly mu: number,
  ) {
    this.frequency = restoreAxis(band.frequency);
    this.blocks = band.blocks.map(() => []);
  }

  private open(source: number, receiver: number): OpenBlock {
    const { band } = this;
    const { core, factors } = restoreTucker(band.blocks[source][receiver]);
    const { shape, data } = swapAxes(core, 1);
    return {
      core: { rows: shape[0], columns: data.length / (2 * shape[0]), data },
      shape: shape.slice(1),
      frequencyModes: restoreAxis(band.mu).interpolate(factors[0], [this.mu]),
      offset: { axis: restoreAxis(band.offset), modes: factors[1] },
      source: { axis: restoreAxis(band.depths[source]), modes: factors[2] },
      receiver: { axis: restoreAxis(band.depths[receiver]), modes: factors[3] },
    };
  }

  block(source: number, receiver: number, frequency: number): FrequencyBlock {
    const block = (this.blocks[source][receiver] ??= this.open(source, receiver));
    const { data } = multiply(this.frequency.interpolate(block.frequencyModes, [frequency]), block.core);
    return { core: { shape: block.shape, data }, source: block.source, offset: block.offset, receiver: block.receiver };
  }
}

/** A space-domain ROM at one frequency. */
export class BandKernel extends LayeredKernel {
  private readonly blocks: FrequencyBlock[][] = [];
  /** Of the last single source, for each receiver layer. */
  private readonly slices: SourceSlice[] = [];

  constructor(
    images: ImageSet,
    frequency: number,
    coverage: Coverage,
    private readonly band: OpenBand,
  ) {
    super(images, frequency, coverage);
  }

  block(source: number, receiver: number): FrequencyBlock {
    return ((this.blocks[source] ??= [])[receiver] ??= this.band.block(source, receiver, this.frequency));
  }

  protected addBlocks(sourceGroups: readonly PointGroup[], receiverGroups: readonly PointGroup[], query: Query): void {
    for (const sources of sourceGroups)
      for (const receivers of receiverGroups) this.addBlock(sources, receivers, query);
  }

  private addBlock(sources: PointGroup, receivers: PointGroup, query: Query): void {
    const block = this.block(sources.layer, receivers.layer);
    const addClosedForms = (from: PointGroup, to: PointGroup): void =>
      this.addClosedForms(query.part, from, to, query.out);
    if (query.sources.length > 2 || query.receivers.length > 2)
      return writeContraction(this.wave, block, sources, receivers, query.out, addClosedForms);
    let slice = this.slices[receivers.layer];
    if (slice?.sourceZ !== sources.z[0])
      slice = this.slices[receivers.layer] = new SourceSlice(this.wave, block, sources.z[0]);
    slice.add(receivers.x[0] - sources.x[0], receivers.z[0], query.out);
    addClosedForms(sources, receivers);
  }
}
