// A study's lists and ranges of numbers.
import { frequenciesIn, thirdOctaveBands } from '../../src/report/bands.js';
import { InputError } from '../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import type { StudyKeys, Values } from './schema.js';

export function valuesOf(name: string, values: Values): number[] {
  if (typeof values === 'number' || !('step' in values)) return [values].flat();
  const { from, to, step } = values;
  if (to < from)
    throw new InputError(`In the study, ${name} runs from ${from} down to ${to}. Give the smaller end first.`);
  const length = Math.floor((to - from) / step + 1e-9) + 1;
  requireWithinLimit(`values of ${name}`, length, limits.listLength, 'Use a larger step.');
  // Rounded against the range's size, so that a value meant to be 0 is 0.
  const digits = Math.max(0, 12 - Math.ceil(Math.log10(Math.max(Math.abs(from), Math.abs(to), 1e-80))));
  return Array.from({ length }, (_, i) => Math.min(to, Number((from + i * step).toFixed(digits)) + 0));
}

export function frequenciesOf({ frequencies: given = [] }: StudyKeys): number[] {
  if (typeof given === 'number' || !('perBand' in given)) return valuesOf('frequencies', given);
  return thirdOctaveBands(given.from, given.to).flatMap((band) => frequenciesIn(band, given.perBand));
}
