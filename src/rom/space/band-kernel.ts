import { LayeredKernel, type ImageSet } from '../../green/layered-kernel.js';
import { horizontalDistance, type PointGroup } from '../../green/point-group.js';
import type { Coverage, Points } from '../../green/provider.js';
import type { Query } from '../../green/queries.js';
import { waveTypes, type AnyWave } from '../../green/waves.js';
import type { Tensor } from '../../numerics/tensor.js';
import { writeContraction, type FrequencyBlock } from './contraction.js';
import { tablesPay } from './depth-tables.js';
import type { OpenBand, OpenBlock, Reducer } from './open-band.js';
import { SourceSlice } from './source-slice.js';

/** A space-domain ROM at one frequency. */
export class BandKernel<W extends AnyWave = AnyWave> extends LayeredKernel<W> {
  private readonly cores = new Map<OpenBlock, Tensor>();
  private readonly blocks: FrequencyBlock[][] = [];
  /** Of the last single source, for each receiver layer. */
  private readonly slices: SourceSlice[] = [];
  private reducer?: Reducer;

  constructor(
    images: ImageSet<W>,
    frequency: number,
    coverage: Coverage,
    private readonly band: OpenBand,
  ) {
    super(images, frequency, coverage);
  }

  /** The regular part between two layers. */
  block(source: number, receiver: number): FrequencyBlock {
    const row = (this.blocks[source] ??= []);
    if (row[receiver]) return row[receiver];
    const block = this.band.block(source, receiver);
    if (!this.cores.has(block))
      this.cores.set(block, block.coreAt((this.reducer ??= this.band.reducerAt(this.frequency))));
    const core = this.cores.get(block)!;
    return (row[receiver] = {
      core,
      offset: block.offset,
      source: block.sources[source],
      receiver: block.receivers[receiver],
    });
  }

  errorBounds(sources: Points, receivers: Points): Float64Array {
    const query = this.check(sources, receivers, { part: 'remainder' });
    const { pairLength } = waveTypes[this.wave];
    const bounds = new Float64Array((2 * query.out.length) / pairLength);
    const level = this.band.levelAt(this.frequency);
    const [sourceGroups, receiverGroups] = this.groupsOf(query);
    for (const from of sourceGroups) {
      for (const to of receiverGroups) {
        const count = to.x.length;
        const distances = new Float64Array(from.x.length * count);
        for (let s = 0, i = 0; s < from.x.length; s++)
          for (let r = 0; r < count; r++) distances[i++] = horizontalDistance(from, s, to, r);
        const atLevelOne = this.band.boundsAt(from.layer, to.layer, distances);
        for (let s = 0, i = 0; s < from.x.length; s++) {
          for (let r = 0; r < count; r++) {
            const at = (2 * (from.place[s] + to.place[r])) / pairLength;
            for (let kind = 0; kind < 2; kind++) bounds[at + kind] = level[kind] * atLevelOne[i++];
          }
        }
      }
    }
    return bounds;
  }

  protected addBlocks(sourceGroups: readonly PointGroup[], receiverGroups: readonly PointGroup[], query: Query): void {
    for (const sources of sourceGroups)
      for (const receivers of receiverGroups) this.addBlock(sources, receivers, query);
  }

  private addBlock(sources: PointGroup, receivers: PointGroup, query: Query): void {
    const finish = (from: PointGroup, to: PointGroup): void => this.finishPairs(query.part, from, to, query.out);
    const [open, isOnePair] = [
      this.band.block(sources.layer, receivers.layer),
      query.out.length === waveTypes[this.wave].pairLength,
    ];
    if (!isOnePair && tablesPay(open, sources, receivers)) {
      const offsetModes = open.offsetModesAt((this.reducer ??= this.band.reducerAt(this.frequency)));
      this.band.tables.write(this.wave, open, offsetModes, sources, receivers, query.out);
      return finish(sources, receivers);
    }
    const block = this.block(sources.layer, receivers.layer);
    if (!isOnePair) return writeContraction(this.wave, block, sources, receivers, query.out, finish);
    let slice = this.slices[receivers.layer];
    if (slice?.sourceZ !== sources.z[0])
      slice = this.slices[receivers.layer] = new SourceSlice(this.wave, block, sources.z[0]);
    slice.write(
      horizontalDistance(sources, 0, receivers, 0),
      Math.sign(receivers.x[0] - sources.x[0]),
      receivers.z[0],
      query.out,
    );
    finish(sources, receivers);
  }
}
