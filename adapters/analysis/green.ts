import type { KernelBlocks } from '../../src/bem/blocks.js';
import type { Part } from '../../src/green/provider.js';
import { boundaryBlocks } from '../bem/blocks.js';
import type { Analysis } from '../../src/sweep/sweep.js';

/** The source–receiver matrix at each frequency. */
export const greenAnalysis: Analysis<{ sources: ArrayLike<number>; receivers: ArrayLike<number> }, Float64Array> = {
  name: 'green',
  prepare:
    (soil, wave, { sources, receivers }) =>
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
export const blocksAnalysis: Analysis<BlocksInput, KernelBlocks> = {
  name: 'blocks',
  prepare:
    (soil, wave, { sources, receivers, normals, part }) =>
    (frequency) =>
      boundaryBlocks(soil.at(wave, frequency), sources, receivers, normals, { part }),
};
