// A bare count above or below the samples, alone or with the time step, as in DEEPSOIL and eqsig files.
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
/** Samples a second at which records are usually taken. */
const USUAL_RATES = [10, 20, 25, 40, 50, 80, 100, 125, 128, 200, 250, 256, 400, 500, 512, 1000, 2000, 5000, 10000];
/** A count that is wrong, as in a file cut short, is taken to lie within this factor of the true one. */
const MISCOUNT = 2;

const isUsualStep = (value: number): boolean => USUAL_RATES.some((rate) => Math.abs(value * rate - 1) < 1e-9);
const isWhole = ({ numbers: [value], text }: NumberLine): boolean => isCount(value) && !/[.,]/.test(text);
/** How a number is written, from its decimal mark on, as ".000e". */
const formOf = ({ text }: NumberLine): string =>
  text
    .trim()
    .replace(/^[-+]?\d*/, '')
    .replace(/e[-+]?\d+/i, 'e')
    .replace(/\d/g, '0');

/** Whether a number stands apart from its neighbours, nearest first: by its form, or by a jump that they do not make. */
function isUnlike(line: NumberLine, neighbours: readonly NumberLine[]): boolean {
  const values = neighbours.map(({ numbers }) => numbers[0]);
  const largestStep = Math.max(...values.slice(1).map((value, at) => Math.abs(value - values[at])));
  return (
    neighbours.every((other) => formOf(other).length > formOf(line).length) ||
    (Math.abs(line.numbers[0] - values[0]) > STANDS_OUT * largestStep && formOf(line) !== formOf(neighbours[0]))
  );
}

/** Whether a number at an end of `count` samples may be a count of them that is wrong. */
function mayCount(line: NumberLine, count: number, neighbours: readonly NumberLine[]): boolean {
  const [value] = line.numbers;
  if (!isWhole(line) || value < STANDS_OUT) return false;
  const largest = Math.max(...neighbours.map(({ numbers }) => Math.abs(numbers[0])));
  const isNear = value < MISCOUNT * count && count < MISCOUNT * value;
  return isNear || value > STANDS_OUT * largest || (value > largest && isUnlike(line, neighbours));
}

function warnOfCount({ line, numbers }: NumberLine, end: string, count: number, options: AccelerogramOptions): void {
  assume(
    options,
    `Line ${line} is read as the ${end} sample, though ${numbers[0]} may be a count, which the other ${count} samples do not meet. ` +
      `If so, check that the file is whole and remove the line; if not, write ${numbers[0]}.0.`,
  );
}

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
  const following = lines.slice(1, 5);
  if (value === options.timeStep && next[0] < value)
    assume(
      options,
      `Line ${first.line} is read as the first sample, though it equals the time step. Remove it if it is the step.`,
    );
  else if (isUsualStep(value) && isUnlike(first, following))
    assume(
      options,
      `Line ${first.line} is read as the first sample, though ${value} looks like a time step. If it is the step, remove it and give it as the option "timeStep".`,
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
  if (!notes.counts.some((count) => count.value === total) && mayCount(first, rest, following))
    warnOfCount(first, 'first', rest, options);
  return 0;
}

/** Adds the last of `lines`, which end a column of `total` numbers, to `notes` if it counts the others. */
export function takeClosingCount(
  lines: readonly NumberLine[],
  total: number,
  notes: Notes,
  options: AccelerogramOptions,
): void {
  const [last, ...before] = lines.toReversed();
  if (before.length < 2 || lines.some(({ numbers }) => numbers.length !== 1) || !isWhole(last)) return;
  // A stated count settles it.
  if (notes.counts.some(({ value }) => value === total)) return;
  const [[value], rest] = [last.numbers, total - 1];
  if (value === rest && (value >= STANDS_OUT || isUnlike(last, before))) {
    assume(options, `Line ${last.line} is read as the count of the ${rest} samples above it.`);
    notes.counts.push({ ...last, value });
  } else if (mayCount(last, rest, before)) warnOfCount(last, 'last', rest, options);
}
