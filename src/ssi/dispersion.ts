import { range } from '../numerics/sequences.js';
import { checkProfile, type Profile } from '../soil/profile.js';
import { requireBetween, requireInteger, requireOneOf } from '../support/checks.js';
import { describe, InputError } from '../support/errors.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import { checkOptionNames } from '../support/options.js';
import { MOST_MODES, SURFACE_WAVES } from './incident-wave.js';
import { SiteModes } from './site-modes.js';

export interface DispersionOptions {
  readonly type: (typeof SURFACE_WAVES)[number];
  /** Hz. */
  readonly frequencies: ArrayLike<number>;
  /** How many, from the slowest. Default 3. */
  readonly modes?: number;
}

/** One mode at each frequency, in m/s; NaN where it does not travel, and at 0 Hz. */
export interface DispersionCurve {
  readonly phaseVelocity: number[];
  readonly groupVelocity: number[];
}

/** The dispersion curves of a site's Rayleigh or Love waves, without its damping: one for each mode. */
export function dispersion(profile: Profile, options: DispersionOptions): DispersionCurve[] {
  checkOptionNames('dispersion', options, ['type', 'frequencies', 'modes']);
  const site = checkProfile(profile);
  const inPlane = requireOneOf('The type of surface wave', options.type, SURFACE_WAVES) === 'Rayleigh';
  const { frequencies, modes = 3 } = options;
  requireInteger('modes', modes, 1, MOST_MODES);
  if (typeof frequencies !== 'object' || !(frequencies?.length > 0))
    throw new InputError(`frequencies must be a list of one or more values in Hz, not ${describe(frequencies)}.`);
  requireWithinLimit('frequencies', frequencies.length, limits.listLength, 'Use a coarser list.');
  const found = Array.from(frequencies, (frequency) => {
    const omega = 2 * Math.PI * requireBetween('A frequency', frequency, 0, Infinity);
    if (omega === 0) return [];
    const at = new SiteModes(site, inPlane, omega);
    return at.losslessRoots(modes).map((root) => [omega / at.wavenumber([root, 0], 0)[0], at.groupVelocity(root)]);
  });
  return range(modes).map((mode) => ({
    phaseVelocity: found.map((all) => all[mode]?.[0] ?? NaN),
    groupVelocity: found.map((all) => all[mode]?.[1] ?? NaN),
  }));
}
