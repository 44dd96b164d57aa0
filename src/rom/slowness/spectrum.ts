import { checkProfile, warnOfOddUnits, type Profile } from '../../soil/profile.js';
import { layersOf } from '../../soil/layers.js';
import { ExactSpectrum } from '../../stiffness/exact-spectrum.js';
import { isRecord } from '../../support/checks.js';
import { InputError, printWarning } from '../../support/errors.js';
import { checkOptionNames } from '../../support/options.js';
import type { Task } from '../../support/work.js';
import type { Rom } from '../rom.js';
import { TuckerSlownessRom } from './slowness-rom.js';
import { allocateSpectrum, checkGrid, type SpectrumQuery } from './query.js';

/**
 * The displacements ũ(p, z, ω) of a unit line load at x = 0, in m² per N/m, with u(x) = 1/(2π) ∫ ũ exp(−ikx) dk and
 * k = pω. They are laid out as `[frequency][slowness][depth][component][load][re, im]`. A profile gives them
 * exactly, by direct stiffness; a slowness ROM gives them anywhere in its ranges.
 */
export function spectrum(model: Profile | Rom, query: SpectrumQuery): Float64Array {
  checkOptionNames('spectrum', query, [
    'wave',
    'frequencies',
    'slownesses',
    'depths',
    'sourceDepth',
    'load',
    'onWarning',
  ]);
  if (model instanceof TuckerSlownessRom) return model.spectrum(query);
  if (isRecord(model) && 'info' in model) {
    throw new InputError(
      'A space-domain ROM holds no spectrum. Give its profile, or build a ROM in the slowness domain (--domain slowness).',
    );
  }
  const profile = checkProfile(model);
  warnOfOddUnits(profile, query.onWarning ?? printWarning);
  const layers = layersOf(profile);
  const grid = checkGrid(layers, query, [query.sourceDepth ?? 0]);
  const values = allocateSpectrum(grid);
  new ExactSpectrum(layers, grid).addGrid(layers, grid.frequencies, grid.slownesses, values);
  return values;
}

export const spectrumTask: Task<{ profile: Profile; query: SpectrumQuery }, Float64Array> = {
  name: 'spectrum',
  // Whoever splits the work warns, once.
  run: async ({ profile, query }) => spectrum(profile, { ...query, onWarning: () => undefined }),
};
