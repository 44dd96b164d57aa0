import type { Analysis } from './sweep.js';

/** The source–receiver matrix at each frequency. */
export const greenAnalysis: Analysis<{ sources: ArrayLike<number>; receivers: ArrayLike<number> }, Float64Array> = {
  name: 'green',
  prepare:
    (soil, wave, { sources, receivers }) =>
    (frequency) =>
      soil.at(wave, frequency).matrix(sources, receivers),
};
