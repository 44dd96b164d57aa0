import { isWithin } from '../green/queries.js';
import { lameOf, type Lame } from '../soil/lame.js';
import { materialsOf, type Profile } from '../soil/profile.js';
import { requireFinite, requireKeys } from '../support/checks.js';
import { InputError, OutOfRangeError, show } from '../support/errors.js';
import type { LameRanges } from './rom.js';

const NAMES = { mu: 'shear modulus μ', lambda: 'Lamé constant λ' } as const;

/** The profile's own constants in the varied layer. */
export function nominalLame(profile: Profile, { layer }: LameRanges): Lame {
  return lameOf(materialsOf(profile)[layer - 1]);
}

/** Throws unless every given constant lies on an axis of the model. */
export function checkLameValues(ranges: LameRanges | null | undefined, values: Partial<Lame>): void {
  requireKeys('The Lamé constants', values, ['mu', 'lambda']);
  for (const key of ['mu', 'lambda'] as const) {
    if (values[key] === undefined) continue;
    const value = requireFinite(key, values[key]);
    const range = ranges?.[key];
    if (!range)
      throw new InputError(
        `This ROM has no axis for the ${NAMES[key]}. Build one with a range of ${key} (--${key} MIN:MAX).`,
      );
    if (isWithin(value, range)) continue;
    throw new OutOfRangeError(
      `The ${NAMES[key]} of layer ${ranges.layer}, ${show(value)} Pa, is outside the ROM's range, ${show(range[0])} to ` +
        `${show(range[1])} Pa. Choose a value inside it (withLame, or --${key}).`,
      key,
      value,
      range,
    );
  }
}
