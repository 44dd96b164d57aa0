// A bare count above the samples, alone or with the time step, as in DEEPSOIL and eqsig files.
import { FileError } from '../../../src/support/errors.js';
import type { Note, Notes } from './notes.js';
import { type AccelerogramOptions, assume } from './options.js';

/** A line of nothing but numbers. */
export interface NumberLine extends Note {
  readonly numbers: readonly number[];
}

const isCount = (value: number): boolean => Number.isInteger(value) && value >= 2;
const isStep = (value: number): boolean => value > 0 && value <= 1;
/** A record starts quietly, so a first value this many times the next few is no sample. */
const STANDS_OUT = 10;

/**
 * How many lines at the top of `lines` hold a count or a step rather than samples; what they state joins `notes`.
 * `total` is the number of samples if every line held some, and `sizeOf` tells how many a line would add.
 */
export function takeCountLines(
  lines: readonly NumberLine[],
  total: number,
  sizeOf: (line: NumberLine) => number,
  notes: Notes,
  options: AccelerogramOptions,
): number {
  const [first, second, third] = lines;
  if (!third) return 0;
  const state = (count: NumberLine, step?: NumberLine): void => {
    notes.counts.push({ ...count, value: count.numbers.find(isCount)! });
    if (step) notes.steps.push({ ...step, value: step.numbers.find(isStep)! });
  };
  const isPair = (numbers: readonly number[]): boolean =>
    numbers.length === 2 && numbers.some(isCount) && numbers.some(isStep);
  const rest = total - sizeOf(first);
  if (isPair(first.numbers)) {
    const count = first.numbers.find(isCount)!;
    const [time, next] = [second.numbers[0], third.numbers[0]];
    // Above two columns, the pair could be their first row, unless the times start again below it.
    const isRow =
      second.numbers.length === 2 &&
      !(count === first.numbers[0] && time < count && (count === rest || (time >= 0 && time < next && next <= 2)));
    if (
      isRow &&
      !(
        count === rest &&
        count === first.numbers[1] &&
        count > STANDS_OUT * Math.abs(second.numbers[1]) &&
        time <= first.numbers[0]
      )
    )
      return 0;
    state(first, first);
    return 1;
  }
  const [value] = first.numbers;
  if (first.numbers.length > 2 && value === rest && isStep(first.numbers[1])) {
    state(first, first);
    return 1;
  }
  if (first.numbers.length !== 1) return 0;
  // A title may be a number too.
  if (isPair(second.numbers) && second.numbers[0] === rest - sizeOf(second)) {
    state(second, second);
    return 2;
  }
  const two = [value, ...second.numbers];
  if (isPair(two) && two.find(isCount) === rest - sizeOf(second)) {
    const [count, step] = isCount(value) ? [first, second] : [second, first];
    state(count, step);
    if (options.timeStep === undefined)
      assume(options, `Line ${step.line} is read as the time step, ${step.numbers[0]} s.`);
    return 2;
  }
  const isAlone = second.numbers.length > 1;
  if (isStep(value) && isAlone) {
    notes.steps.push({ ...first, value });
    return 1;
  }
  const next = lines.slice(1, 4).map(({ numbers }) => Math.abs(numbers[0]));
  const standsOut = value > STANDS_OUT * Math.max(...next);
  if (value === options.timeStep && next[0] < value)
    assume(
      options,
      `Line ${first.line} is read as the first sample, though it equals the time step. Remove it if it is the step.`,
    );
  if (!isCount(value)) return 0;
  if (value === rest || isAlone) {
    if (!standsOut && !isAlone)
      assume(options, `Line ${first.line} is read as the count of the ${rest} samples below it.`);
    state(first);
    return 1;
  }
  if (standsOut && value >= STANDS_OUT && !/[.,]/.test(first.text)) {
    throw new FileError(
      `Line ${first.line} holds ${value}, which looks like a count of samples, but ${rest} follow. ` +
        `The file may be cut short. Correct the count, or write ${value}.0 if it is a sample.`,
    );
  }
  return 0;
}
