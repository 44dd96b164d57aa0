// Settles a record's unit and step from its header and the options, and holds the result against all else that it states.
import { FileError, show } from '../../../src/support/errors.js';
import { findUnit, GRAVITY, type Unit } from '../units.js';
import { firmest, type Notes, type Peak, placeOfNote, type Statement } from './notes.js';
import { type AccelerogramOptions, assume, givenUnit } from './options.js';
import { peakOf } from './samples.js';

const USUAL_UNITS = ['g', 'm/s2', 'cm/s2', 'mm/s2', 'ft/s2', 'in/s2'];
/** Twice the largest acceleration recorded in an earthquake, so more is likely a wrong unit. */
const LARGEST_PEAK = 10 * GRAVITY;
/** A header may give the peak from before a filter or a resampling. */
const PEAK_TOLERANCE = 0.05;
/** Headers round a step such as 1/256 s to three or four digits. */
const STEP_TOLERANCE = 2e-3;
/** Fewer samples than this may all rise by chance. */
const SHORTEST_RAMP = 10;

const sameUnit = (a: Unit, b: Unit): boolean => Math.abs(a.factor / b.factor - 1) < 1e-9;
const sameStep = (a: number, b: number): boolean => Math.abs(a - b) <= STEP_TOLERANCE * b;
const isPeak = (value: number, peak: Peak): boolean =>
  Math.abs(value - peak.value) <= peak.rounding + PEAK_TOLERANCE * peak.value;

/** Statements of which none agrees with the reading are an error, or a warning if they may be about something else. */
function requireAgreement<T>(
  statements: readonly Statement<T>[],
  agrees: (value: T) => boolean,
  conflict: (value: T) => string,
  options: AccelerogramOptions,
): void {
  const weighed = firmest(statements);
  if (weighed.length === 0 || weighed.some(({ value }) => agrees(value))) return;
  const message = `${placeOfNote(weighed[0])} ${conflict(weighed[0].value)}`;
  if (!weighed[0].isLoose) throw new FileError(message);
  assume(options, message);
}

/** The unit of `values`, among those that the file names. Where nothing names one, a stated peak may tell. */
export function settleUnit(
  named: readonly Unit[],
  values: ArrayLike<number>,
  peak: Peak | undefined,
  options: AccelerogramOptions,
): Unit {
  const given = givenUnit(options);
  const names = [...new Set(named.map(({ name }) => name))].join(' or ');
  if (given) {
    if (named.length === 0 || named.some((unit) => sameUnit(unit, given))) return given;
    throw new FileError(
      `The file is in ${names}, but the option "units" says ${given.name}. Drop the option, or correct the file.`,
    );
  }
  if (named.length > 0 && named.every((unit) => sameUnit(unit, named[0]))) return named[0];
  const largest = peakOf(values);
  const fitting = USUAL_UNITS.map((name) => findUnit('acceleration', name)!).filter(
    ({ factor }) => peak && isPeak(largest * factor, peak),
  );
  if (fitting.length === 1) {
    assume(
      options,
      `The samples are read in ${fitting[0].name}, the only unit that gives the stated peak of ${peak!.written}.`,
    );
    return fitting[0];
  }
  throw new FileError(
    named.length > 0
      ? `The accelerations may be in ${names}: the file names each. Give the option "units".`
      : `The file does not name the unit of its accelerations. Give the option "units": ${USUAL_UNITS.join(', ')}.`,
  );
}

/** The unit of a table's samples, from their own label or else the notes. */
export function unitFromNotes(
  own: Unit | undefined,
  isNamedAcceleration: boolean,
  values: ArrayLike<number>,
  { units, otherKinds, peak }: Notes,
  options: AccelerogramOptions,
): Unit {
  const [other] = otherKinds;
  if (other && !own && units.every(({ isLoose }) => isLoose)) {
    const message = `${placeOfNote(other)} says that the file holds ${other.value}, not acceleration.`;
    if (!isNamedAcceleration || other.value.startsWith('values'))
      throw new FileError(`${message} Use a record of acceleration, or correct the line.`);
    assume(options, message);
  }
  const named = firmest(units).map(({ value }) => value);
  const unit = settleUnit(own ? [own] : named, values, peak, options);
  const conflict = ({ name }: Unit): string => `says ${name}, but the column is in ${unit.name}. Correct one of them.`;
  if (own) requireAgreement(units, (each) => sameUnit(each, unit), conflict, options);
  return unit;
}

export function settleStep(inFile: number, { timeStep }: AccelerogramOptions): number {
  if (timeStep === undefined || sameStep(timeStep, inFile)) return timeStep ?? inFile;
  throw new FileError(
    `The file has a time step of ${show(inFile)} s, but the option "timeStep" says ${show(timeStep)} s. Drop the option.`,
  );
}

/** The step of samples without times, from the notes or the option. */
export function statedStep({ steps }: Notes, options: AccelerogramOptions): number | undefined {
  const firm = steps.filter(({ isLoose }) => !isLoose);
  const other = firm.find(({ value }) => !sameStep(value, firm[0].value));
  if (firm.length > 0 && !other) return settleStep(firm[0].value, options);
  if (!other || options.timeStep !== undefined) return options.timeStep;
  throw new FileError(
    `${placeOfNote(firm[0])} gives a time step of ${show(firm[0].value)} s, and line ${other.line} one of ${show(other.value)} s. ` +
      'Choose with the option "timeStep".',
  );
}

/** Holds the `count` samples of a file, `step` apart if they are even, against its notes. */
export function checkNotes(notes: Notes, count: number, step: number | undefined, options: AccelerogramOptions): void {
  requireAgreement(
    notes.counts,
    (value) => value === count,
    (value) =>
      `announces ${value} samples, but the file has ${count}. ${count < value ? 'It may be cut short: fetch it again, or' : 'Remove the rest, or'} correct the count.`,
    options,
  );
  for (const note of notes.unapplied)
    assume(
      options,
      `${placeOfNote(note)} gives a factor or a unit that is not applied. Check that the samples do not need it.`,
    );
  if (step === undefined) return;
  requireAgreement(
    notes.steps,
    (value) => sameStep(value, step),
    (value) => `gives a time step of ${show(value)} s, but the samples are ${show(step)} s apart. Correct one of them.`,
    options,
  );
  requireAgreement(
    notes.durations.map((duration) => ({ ...duration, isLoose: true })),
    // Durations are often rounded to the second.
    (value) => Math.abs(value - count * step) <= 2 * step + (Number.isInteger(value) ? 1 : 0.01 * value),
    (value) =>
      `gives a duration of ${show(value)} s, but the samples last ${show(count * step)} s. Check the step, and that the file is whole.`,
    options,
  );
}

export function checkPeak(acceleration: Float64Array, stated: Peak | undefined, options: AccelerogramOptions): void {
  const peak = peakOf(acceleration);
  const read = `the samples reach ${show(peak, 4)} m/s² (${show(peak / GRAVITY, 3)} g)`;
  if (stated && !isPeak(peak, stated))
    assume(
      options,
      `The header gives a peak of ${stated.written}, but ${read}. Check the unit and the column, and that the file is whole.`,
    );
  else if (!stated && peak > LARGEST_PEAK) assume(options, `No earthquake is so strong: ${read}. Check the unit.`);
}

/** Reports samples, as they are written, that are unlikely to be accelerations. */
export function checkValues(values: Float64Array, options: AccelerogramOptions): void {
  const peak = peakOf(values);
  if (/^9{3,}(\.9+)?$/.test(`${peak}`))
    assume(
      options,
      `The largest sample is ${peak}, which may mark a gap or the end, but is read as an acceleration. Remove it if so.`,
    );
  if (values.length >= SHORTEST_RAMP && values.every((value, at) => at === 0 || value > values[at - 1]))
    assume(
      options,
      'The samples only ever rise, like times or row numbers. Check which column holds the acceleration.',
    );
}
