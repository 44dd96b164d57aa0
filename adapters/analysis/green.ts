import type { KernelBlocks } from '../../src/bem/blocks.js';
import type { AnyWaveProvider, Part } from '../../src/green/provider.js';
import type { AnyWave } from '../../src/green/waves.js';
import { worstMissOf } from '../../src/rom/reported-values.js';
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
    (frequency, warn) => {
      const kernel = soil.at(wave, frequency);
      const values = kernel.matrix(sources, receivers);
      const miss = worstMissOf(soil, kernel, sources, receivers, values);
      if (miss) warn(miss);
      return values;
    },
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
