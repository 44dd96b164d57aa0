import { WAVES, type Wave } from '../../green/fields.js';
import { checkProfile, type Profile } from '../../soil/profile.js';
import { ProfileError } from '../../support/errors.js';
import { damaged } from './msgpack-shape.js';
import type { StoredValue } from './stored.js';

/** The format version that models of each domain are written in. */
export const SPACE_FORMAT = 2;
export const SLOWNESS_FORMAT = 1;

/** Stored in every file, for readers in other languages. */
export const CONVENTIONS = {
  units: 'SI, per metre of length; frequency in Hz',
  axes: 'x to the right, z down, free surface at z = 0',
  time: 'exp(+i omega t)',
  transform: 'u(x) = 1/(2 pi) integral of u(k) exp(-i k x) dk',
  damping: 'hysteretic, modulus times (1 + 2 i beta)',
  stress: 'tension positive',
} as const;

/** What every kind of model states about itself. */
export interface ModelHeader {
  readonly wave: Wave;
  readonly profile: Profile;
  readonly conventions: typeof CONVENTIONS;
}

export function readHeader(model: StoredValue): ModelHeader {
  for (const [key, text] of Object.entries(CONVENTIONS)) model.get('conventions').get(key).oneOf([text]);
  try {
    return {
      wave: model.get('wave').oneOf(WAVES),
      profile: checkProfile(model.get('profile').value),
      conventions: CONVENTIONS,
    };
  } catch (error) {
    throw error instanceof ProfileError ? damaged(`its profile is not valid (${error.message})`) : error;
  }
}
