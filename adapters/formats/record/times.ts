// From a column of times to an even step.
import { FileError, show } from '../../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../../src/support/limits.js';
import { isBareNumber } from '../numbers.js';
import { readColumn, type Series } from '../series.js';
import { placeOf } from '../table.js';
import { findUnit, type Unit } from '../units.js';
import { settleStep } from './agreement.js';
import { AS_WRITTEN, labelUnit } from './columns.js';
import { LONGEST_STEP, type Notes, placeOfNote } from './notes.js';
import { type Accelerogram, type AccelerogramOptions, assume } from './options.js';

const CLOCK =
  /^( *)"?(?:(\d{4}-\d\d-\d\d)[T ])?(\d\d?):(\d\d):(\d\d(?:\.\d+)?)(?:Z|[+-]\d\d:\d\d)?"?(?=[,;\t ]+[-+."\d])/gm;

/** The text with the clock time that starts most of its lines written as seconds since the first whole minute. */
export function clockToSeconds(text: string): string {
  if (!text.includes(':') || 2 * (text.match(CLOCK)?.length ?? 0) < text.trim().split(/\n+/).length) return text;
  let start: number | undefined;
  return text.replace(CLOCK, (_, indent, date = '1970-01-01', hours, minutes, seconds) => {
    const minute = Date.parse(date) / 1000 + 3600 * hours + 60 * minutes;
    return indent + (minute - (start ??= minute) + Number(seconds)).toFixed(9);
  });
}

/** Enough rows to tell the size of the step. */
const firstRows = (series: Series): Series => ({ ...series, rows: series.rows.slice(0, 1000) });
const stepsOf = (times: Float64Array): Float64Array => times.subarray(1).map((time, index) => time - times[index]);
const median = (values: Float64Array): number => values.toSorted()[values.length >> 1];

/** The unit of times that have none: seconds, unless their step is too long for that. */
function bareTimeUnit(series: Series, index: number, notes: Notes, options: AccelerogramOptions): Unit {
  if (!firstRows(series).rows.every(({ cells }) => isBareNumber(cells[index]))) return AS_WRITTEN;
  const step = median(stepsOf(readColumn(firstRows(series), index, 'time', AS_WRITTEN, options)));
  if (step < LONGEST_STEP) return AS_WRITTEN;
  const stated = notes.steps[0]?.value ?? options.timeStep ?? NaN;
  // Uneven times are interpolated to a step of about their own.
  const unit = ['s', 'ms', 'us']
    .map((name) => findUnit('time', name)!)
    .find(({ factor }) => Math.abs(Math.log10((step * factor) / stated)) < 1);
  if (!unit && stated > 0) {
    throw new FileError(
      `The times in column ${index + 1} have no unit and rise by ${show(step)}, which is not the step of ${show(stated)} s in s, ms or µs. ` +
        'Correct the step, or head the column "index" if it only counts the rows.',
    );
  }
  if (!unit) {
    throw new FileError(
      `The times in column ${index + 1} have no unit and rise by ${show(step)}, which is too long a step for seconds; they may be milliseconds. ` +
        'Name the unit in a header, as in "time (ms)", or give the option "timeStep" in seconds.',
    );
  }
  if (unit.factor !== 1)
    assume(options, `The times have no unit and are read in ${unit.name}, which fits the step of ${show(stated)} s.`);
  return unit;
}

/** The times of a column, in s. */
export function readTimes(series: Series, index: number, notes: Notes, options: AccelerogramOptions): Float64Array {
  const [own, noted] = [labelUnit(series.labels[index], 'time'), notes.timeUnits[0]];
  if (own && noted && notes.timeUnits.every(({ value }) => value !== own))
    throw new FileError(
      `${placeOfNote(noted)} gives times in ${noted.value.name}, but their column is in ${own.name}. Correct one of them.`,
    );
  const times = readColumn(
    series,
    index,
    'time',
    own ?? noted?.value ?? bareTimeUnit(series, index, notes, options),
    options,
  );
  const backward = stepsOf(times).findIndex((step) => step <= 0);
  if (backward < 0) return times;
  throw new FileError(
    `${placeOf(series.table, series.rows[backward + 1])}: the time ${show(times[backward + 1])} s does not follow ${show(times[backward])} s. ` +
      `Column ${index + 1} must hold rising times.`,
  );
}

/** The mean step, if every time lies on its grid as closely as the printed digits allow. */
export function evenStep(times: Float64Array): number | undefined {
  const step = (times.at(-1)! - times[0]) / (times.length - 1);
  const isMultiple = (unit: number): boolean =>
    times.every((time) => Math.abs(time / unit - Math.round(time / unit)) < 1e-4);
  const lastDigit = [1e-2, 1e-3, 1e-4, 1e-5].find(isMultiple) ?? 0;
  // Coarser rounding than a third of a step cannot be told from a missing sample.
  const tolerance = 0.01 * step + (lastDigit < step / 3 ? lastDigit : 0);
  return times.every((time, index) => Math.abs(time - times[0] - index * step) <= tolerance)
    ? Number(step.toPrecision(12))
    : undefined;
}

function interpolate(times: Float64Array, values: Float64Array, step: number): Float64Array {
  const length = Math.floor((times.at(-1)! - times[0]) / step + 1e-9) + 1;
  requireWithinLimit('samples', length, limits.seriesFileValues, 'Give a larger "timeStep".');
  let left = 0;
  return Float64Array.from({ length }, (_, index) => {
    const time = times[0] + index * step;
    while (left < times.length - 2 && times[left + 1] <= time) left++;
    return values[left] + ((values[left + 1] - values[left]) * (time - times[left])) / (times[left + 1] - times[left]);
  });
}

/** The record at an even step. Uneven times are interpolated to the option's step. */
export function atEvenStep(
  { table, rows }: Series,
  times: Float64Array,
  acceleration: Float64Array,
  options: AccelerogramOptions,
): Accelerogram {
  const even = evenStep(times);
  if (even !== undefined) return { timeStep: settleStep(even, options), acceleration };
  const { timeStep } = options;
  const steps = stepsOf(times);
  const sorted = steps.toSorted();
  const [shortest, usual, longest] = [sorted[0], median(steps), sorted.at(-1)!];
  const oddest = steps.indexOf(longest - usual > usual - shortest ? longest : shortest);
  const uneven = `The time step is uneven, from ${show(shortest, 4)} to ${show(longest, 4)} s (see ${placeOf(table, rows[oddest + 1]).toLowerCase()})`;
  if (timeStep === undefined)
    throw new FileError(`${uneven}. Give the option "timeStep" to interpolate to an even one.`);
  assume(options, `${uneven}; the record is interpolated linearly, unfiltered, to ${show(timeStep)} s.`);
  return { timeStep, acceleration: interpolate(times, acceleration, timeStep) };
}
