import type { KernelBlocks } from '../../src/bem/blocks.js';
import type { AnyWaveProvider, Part } from '../../src/green/provider.js';
import type { AnyWave } from '../../src/green/waves.js';
import { boundaryBlocks } from '../bem/blocks.js';
import type { Analysis } from '../../src/sweep/sweep.js';

/** The source–receiver matrix at each frequency. */
export const greenAnalysis: Analysis<
  { sources: ArrayLike<number>; receivers: ArrayLike<number> },
  Float64Array,
  AnyWave
> = {
  name: 'green',
  prepare:
    (soil: AnyWaveProvider, wave, { sources, receivers }) =>
    (frequency) =>
      soil.at(wave, frequency).matrix(sources, receivers),
};

export interface BlocksInput {
  readonly sources: number[];
  readonly receivers: number[];
  readonly normals: number[];
  readonly part: Part;
}

/** The U and T blocks at each frequency. */
export const blocksAnalysis: Analysis<BlocksInput, KernelBlocks, AnyWave> = {
  name: 'blocks',
  prepare:
    (soil: AnyWaveProvider, wave, { sources, receivers, normals, part }) =>
    (frequency) =>
      boundaryBlocks(soil.at(wave, frequency), sources, receivers, normals, { part }),
};
