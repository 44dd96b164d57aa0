// Which column of a table holds the times, and which the acceleration.
import { describe, FileError } from '../../../src/support/errors.js';
import { bracketedUnit, COUNTER, vocabulary } from '../labels.js';
import { isNumeric } from '../numbers.js';
import { readColumn, requireUnit, type Series } from '../series.js';
import { placeOf } from '../table.js';
import { findUnit, type Unit } from '../units.js';
import { unitInLabel } from './notes.js';
import type { AccelerogramOptions } from './options.js';

export const meaningOf = vocabulary(
  {
    time: {
      dimension: 'time',
      names: 'time(?:stamp)?s?|t|zeit|temps|tiempo|tempo',
      withUnit: 'elapsed',
      extras: 'rel|relative',
    },
    acceleration: {
      dimension: 'acceleration',
      names: 'accelerations?|accel|accn|acc|ag|a|beschleunigung|aceleracion|accelerazione',
      withUnit: 'ns|ew|ud|x|y|z|value|amplitude',
      extras: 'ground|base|input|horizontal|vertical|[12]',
    },
    velocity: { dimension: 'velocity', names: 'velocity|vel', extras: 'ground|ns|ew|ud|x|y|z' },
    displacement: { dimension: 'length', names: 'displacement|displ?', extras: 'ground|ns|ew|ud|x|y|z' },
  },
  'in|of',
);

export const AS_WRITTEN: Unit = { name: 'as written', factor: 1 };
const SPECTRUM = /^(periods?|freq(uency)?|p?sa)(?![a-z])|\bhz\b/i;
/** Units that a label may have, and that cannot be converted or are not worth it. */
const FOREIGN_UNITS = {
  time: /(?:^|[ _([])(min(?:ute)?s?|h(?:ou)?rs?|days?|nanos\w*|ticks)[)\]]?$/i,
  acceleration: /[_([](counts?|volts?|m?V|lsb|\w+\/s)[)\]]?$/i,
};
/** Accelerations rise in about half of their steps, and times in all but the faulty ones. */
const RISING_SHARE = 0.75;

/** The unit in a column's label: in brackets, as its last word, or as the whole label. */
export function labelUnit(label = '', dimension: 'time' | 'acceleration'): Unit | undefined {
  const scaled = dimension === 'acceleration' ? unitInLabel(label) : undefined;
  const written = meaningOf(label)?.unit ?? bracketedUnit(label) ?? FOREIGN_UNITS[dimension].exec(label)?.[1];
  if (scaled || written !== undefined) return scaled ?? requireUnit(dimension, written!, `Column ${describe(label)}`);
  return findUnit(dimension, label) ?? findUnit(dimension, label.split(/[ _]/).at(-1)!);
}

/** Whether a column numbers the rows. One that is named so must have no gaps. */
function isCounter({ table, rows, labels, numeric }: Series, index: number, values: Float64Array): boolean {
  const label = labels[index] ?? '';
  const gap = values.findIndex((value, at) => !Number.isInteger(value) || value !== values[0] + at);
  if (values.length < 2) return false;
  if (gap < 0) return COUNTER.test(label) || (index === numeric[0] && !labelUnit(label, 'time'));
  const step = values[1] - values[0];
  if (!COUNTER.test(label) || !values.every(Number.isInteger) || gap < 2 || step !== 1) return false;
  throw new FileError(
    `${placeOf(table, rows[gap])}: the row number ${values[gap]} does not follow ${values[gap - 1]}. Samples are missing or out of order.`,
  );
}

function mostlyRises(values: Float64Array): boolean {
  const count = (holds: (step: number) => boolean): number =>
    values.subarray(1).filter((value, at) => holds(value - values[at])).length;
  const [up, down] = [count((step) => step > 0), count((step) => step < 0)];
  // Times that are printed too coarsely repeat, but never fall.
  return up >= RISING_SHARE * (values.length - 1) || (down === 0 && up > 0 && 4 * up >= values.length - 1);
}

export interface Columns {
  readonly time?: number;
  readonly counter?: number;
  readonly acceleration: number;
}

export function findColumns(series: Series, options: AccelerogramOptions): Columns {
  const { labels, numeric } = series;
  const { column } = options;
  const spectrum = labels.find((label) => SPECTRUM.test(label) && !meaningOf(label));
  const named = (quantity?: string): number[] =>
    numeric.filter((index) => meaningOf(labels[index] ?? '')?.quantity === quantity);
  if (spectrum && named('time').length === 0 && SPECTRUM.test(labels[numeric[0]]))
    throw new FileError(`Column ${describe(spectrum)} belongs to a spectrum. Use a record of acceleration in time.`);
  let [time] = named('time') as (number | undefined)[];
  let counter: number | undefined;
  for (const index of numeric.length > 1 ? named(undefined) : []) {
    const isSpare = numeric.length > 1 + Number(time !== undefined) + Number(counter !== undefined);
    if (index + 1 === column || !isSpare || unitInLabel(labels[index] ?? '')) continue;
    if (time !== undefined && index > time) break;
    // A faulty cell is reported once its column is known to be needed.
    const sound = { ...series, rows: series.rows.filter(({ cells }) => isNumeric(cells[index])) };
    const values = readColumn(sound, index, undefined, AS_WRITTEN, options);
    if (counter === undefined && isCounter(sound, index, values)) counter = index;
    else if (time === undefined && mostlyRises(values)) time = index;
  }
  const others = numeric.filter((index) => index !== time && index !== counter);
  if (column !== undefined) {
    const quantity = meaningOf(labels[column - 1] ?? '')?.quantity ?? 'acceleration';
    if (others.includes(column - 1) && quantity === 'acceleration') return { time, counter, acceleration: column - 1 };
    throw new FileError(
      `The option "column" is ${column}, but ` +
        (others.includes(column - 1)
          ? `that column holds ${quantity}, not acceleration.`
          : `accelerations can only be in column ${others.map((index) => index + 1).join(' or ')}.`),
    );
  }
  const candidates =
    named('acceleration').length > 0
      ? named('acceleration')
      : named(undefined).filter((index) => others.includes(index));
  if (candidates.length === 1) return { time, counter, acceleration: candidates[0] };
  if (candidates.length === 0)
    throw new FileError(`No column of accelerations was found among ${labels.map(describe).join(', ')}.`);
  const mayBeWrapped = time === undefined && counter === undefined && labels.length === 0;
  throw new FileError(
    `Columns ${candidates.map((index) => index + 1).join(', ')} may each be the acceleration${mayBeWrapped ? ', and none holds rising times' : ''}. ` +
      `Choose one with the option "column"${mayBeWrapped ? ', or give the option "wrapped" if the samples run across each line' : ''}.`,
  );
}
