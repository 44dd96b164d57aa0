import { isPlane, type AnyWave, type Wave } from '../../green/waves.js';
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

export const conventionsOf = (wave: AnyWave): Conventions =>
  isPlane(wave)
    ? CONVENTIONS
    : {
        ...CONVENTIONS,
        units: 'SI, for point loads of 1 N; frequency in Hz',
        axes: 'x, y, z right-handed, z down, free surface at z = 0',
      };

type Conventions = Readonly<Record<keyof typeof CONVENTIONS, string>>;

/** What every kind of model states about itself. */
export interface ModelHeader<W extends AnyWave = Wave> {
  readonly wave: W;
  readonly profile: Profile;
  readonly conventions: Conventions;
}

export function readHeader<W extends AnyWave>(model: StoredValue, waves: readonly W[]): ModelHeader<W> {
  const wave = model.get('wave').oneOf(waves);
  const conventions = conventionsOf(wave);
  for (const [key, text] of Object.entries(conventions)) model.get('conventions').get(key).oneOf([text]);
  try {
    return {
      wave,
      profile: checkProfile(model.get('profile').value),
      conventions,
    };
  } catch (error) {
    throw error instanceof ProfileError ? damaged(`its profile is not valid (${error.message})`) : error;
  }
}
