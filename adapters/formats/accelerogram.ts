import { requireInteger, requirePositive } from '../../src/support/checks.js';
import { describe, FileError, printWarning, show } from '../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import { checkOptionNames } from '../../src/support/options.js';
import { bracketedUnit, vocabulary } from './labels.js';
import { readPeer } from './peer.js';
import { findSeries, readColumn, requireUnit, type Series, type SeriesOptions } from './series.js';
import { MAX_COLUMNS, openFile, placeOf } from './table.js';
import type { FileData } from './text.js';
import { findUnit, type Unit } from './units.js';

export interface AccelerogramOptions extends SeriesOptions {
  /** The unit of a file that names none: `g`, `m/s2`, `cm/s2`, `gal`, `mm/s2`, `ft/s2` or `in/s2`. */
  readonly units?: string;
  /** In s: the step of a file without times, or the step to which uneven times are interpolated. */
  readonly timeStep?: number;
  /** Which column holds the acceleration, from 1, where there are several. */
  readonly column?: number;
}

export interface Accelerogram {
  /** s. */
  timeStep: number;
  /** m/s², from the first sample of the file. */
  acceleration: Float64Array;
}

const meaningOf = vocabulary(
  {
    time: { dimension: 'time', names: 'times?|t|zeit|temps|tiempo|tempo', withUnit: 'elapsed' },
    acceleration: {
      dimension: 'acceleration',
      names: 'accelerations?|accel|accn|acc|ag|a|beschleunigung|aceleracion|accelerazione',
      withUnit: 'ns|ew|ud|x|y|z|value|amplitude',
      extras: 'ground|base|input|horizontal|vertical|[12]',
    },
    velocity: { dimension: 'velocity', names: 'velocity|vel' },
    displacement: { dimension: 'length', names: 'displacement|displ?' },
  },
  'in|of',
);
const SI: Unit = { name: 'SI', factor: 1 };

/** The unit that a title names, as in "IN UNITS OF G" or "Acceleration (cm/s2)". */
function unitInTitle(title: string): Unit | undefined {
  const phrases = title
    .slice(0, 10_000)
    .matchAll(/(?:\bunits?(?: of| are| is)?(?: in)?[\s:=]+|\bacc\w*[ ,]*(?:in |[([]))([\w/^*%-]+)/gi);
  const units = new Set(Array.from(phrases, ([, text]) => findUnit('acceleration', text)));
  units.delete(undefined);
  return units.size === 1 ? [...units][0] : undefined;
}

function settleUnit(inFile: Unit | undefined, { units }: AccelerogramOptions): Unit {
  const given = units === undefined ? undefined : requireUnit('acceleration', units, 'The option "units"');
  if (inFile && given && inFile !== given) {
    throw new FileError(
      `The file is in ${inFile.name}, but the option "units" says ${given.name}. Drop the option, or correct the file.`,
    );
  }
  const unit = inFile ?? given;
  if (unit) return unit;
  throw new FileError(
    'The file does not name the unit of its accelerations. Give the option "units": g, m/s2, cm/s2, mm/s2, ft/s2 or in/s2.',
  );
}

function settleStep(inFile: number, { timeStep }: AccelerogramOptions): number {
  if (timeStep === undefined || Math.abs(timeStep - inFile) <= 1e-3 * inFile) return timeStep ?? inFile;
  throw new FileError(
    `The file has a time step of ${show(inFile)} s, but the option "timeStep" says ${show(timeStep)} s. Drop the option.`,
  );
}

/** The columns of time (if any) and of acceleration. */
function findColumns({ labels, numeric }: Series, { column }: AccelerogramOptions): [number | undefined, number] {
  const named = (quantity?: string): number[] =>
    numeric.filter((index) => meaningOf(labels[index] ?? '')?.quantity === quantity);
  const time =
    named('time')[0] ?? (numeric.length > 1 ? named(undefined).find((index) => index + 1 !== column) : undefined);
  const others = numeric.filter((index) => index !== time);
  if (column !== undefined) {
    if (others.includes(column - 1)) return [time, column - 1];
    throw new FileError(
      `The option "column" is ${column}, but accelerations can only be in column ${others.map((index) => index + 1).join(' or ')}.`,
    );
  }
  const candidates =
    named('acceleration').length > 0 ? named('acceleration') : named(undefined).filter((index) => index !== time);
  if (candidates.length === 1) return [time, candidates[0]];
  throw new FileError(
    candidates.length === 0
      ? `No column of accelerations was found among ${labels.map(describe).join(', ')}.`
      : `Columns ${candidates.map((index) => index + 1).join(', ')} may each be the acceleration. Choose one with the option "column".`,
  );
}

/** The mean step, if every time lies on its grid as closely as the printed digits allow. */
function evenStep(times: Float64Array): number | undefined {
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

function fromTable(series: Series, options: AccelerogramOptions): Accelerogram {
  const { table, rows, labels, preamble } = series;
  const { timeStep, onWarning = printWarning } = options;
  const [timeColumn, column] = findColumns(series, options);
  const unitOf = (index: number, dimension: 'time' | 'acceleration'): Unit | undefined => {
    const label = labels[index] ?? '';
    const written = meaningOf(label)?.unit ?? bracketedUnit(label) ?? (findUnit(dimension, label) ? label : undefined);
    return written === undefined ? undefined : requireUnit(dimension, written, `Column ${describe(label)}`);
  };
  const unit = settleUnit(unitOf(column, 'acceleration') ?? unitInTitle(preamble), options);
  const acceleration = readColumn(series, column, 'acceleration', unit, options);
  if (timeColumn === undefined) {
    if (timeStep === undefined)
      throw new FileError('The file has no column of times. Give the option "timeStep", in seconds.');
    return { timeStep, acceleration };
  }
  requireSamples(rows.length);
  const times = readColumn(series, timeColumn, 'time', unitOf(timeColumn, 'time') ?? SI, options);
  const steps = times.subarray(1).map((time, index) => time - times[index]);
  const backward = steps.findIndex((step) => step <= 0);
  if (backward >= 0) {
    throw new FileError(
      `${placeOf(table, rows[backward + 1])}: the time ${show(times[backward + 1])} s does not follow ${show(times[backward])} s. ` +
        `Column ${timeColumn + 1} must hold rising times.`,
    );
  }
  const even = evenStep(times);
  if (even !== undefined) return { timeStep: settleStep(even, options), acceleration };
  const sorted = steps.toSorted();
  const [shortest, usual, longest] = [sorted[0], sorted[sorted.length >> 1], sorted.at(-1)!];
  const oddest = steps.indexOf(longest - usual > usual - shortest ? longest : shortest);
  const uneven = `The time step is uneven, from ${show(shortest, 4)} to ${show(longest, 4)} s (see ${placeOf(table, rows[oddest + 1]).toLowerCase()})`;
  if (timeStep === undefined)
    throw new FileError(`${uneven}. Give the option "timeStep" to interpolate to an even one.`);
  onWarning({
    name: 'AssumptionWarning',
    message: `${uneven}; the record is interpolated linearly, unfiltered, to ${show(timeStep)} s.`,
  });
  return { timeStep, acceleration: interpolate(times, acceleration, timeStep) };
}

function requireSamples(count: number): void {
  if (count < 2) throw new FileError(`An accelerogram needs at least 2 samples, not ${count}.`);
}

/** Reads a record of ground acceleration: a PEER AT2 file, or a table of time and acceleration (text or .xlsx). */
export function readAccelerogram(data: FileData, options: AccelerogramOptions = {}): Accelerogram {
  checkOptionNames('readAccelerogram', options, ['units', 'timeStep', 'column', 'sheet', 'decimal', 'onWarning']);
  if (options.timeStep !== undefined) requirePositive('timeStep', options.timeStep);
  if (options.column !== undefined) requireInteger('column', options.column, 1, MAX_COLUMNS);
  const content = openFile(data, limits.seriesFileValues);
  const peer = typeof content === 'string' ? readPeer(content) : undefined;
  let record: Accelerogram;
  if (peer) {
    const unused = (['column', 'sheet', 'decimal'] as const).find((name) => options[name] !== undefined);
    if (unused) throw new FileError(`The option "${unused}" does not apply to a PEER record. Drop it.`);
    const { factor } = settleUnit(unitInTitle(peer.header), options);
    record = { timeStep: settleStep(peer.timeStep, options), acceleration: peer.values.map((value) => value * factor) };
  } else {
    record = fromTable(findSeries(content, meaningOf, options), options);
  }
  requireSamples(record.acceleration.length);
  return record;
}
