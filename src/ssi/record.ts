// A record in the frequency domain, and the way back that no late motion wraps around.
import FFT from 'fft.js';
import { norm, type ComplexMatrix } from '../numerics/matrix.js';
import { peakOf } from '../report/curves.js';
import { requireKeys, requirePositive } from '../support/checks.js';
import { describe, InputError, show, ToleranceError, type WarningHandler } from '../support/errors.js';
import { limits, requireWithinLimit } from '../support/limits.js';

export interface GroundMotion {
  /** s. */
  readonly timeStep: number;
  /** m/s². */
  readonly acceleration: ArrayLike<number>;
}

/** A factor on all the forces, loads, pressures, tractions and displacements of a problem. */
export interface ForceHistory {
  /** s. */
  readonly timeStep: number;
  readonly values: ArrayLike<number>;
}

/** What drives a time history: the acceleration of the control motion, or the factor on the loads. */
export type Signal = ForceHistory;

/** The histories end once all have fallen to this share of their peaks. */
const RUNG_DOWN = 0.01;
/** A larger motion before time 0, against a history's peak, is reported. */
const EARLY_WARNING = 0.02;
/** In steps and in s after the record: a response that outlasts either is taken never to ring down. */
const LONGEST_TRANSFORM = 2 ** 20;
const LONGEST_RINGING = 2000;
/** In travel times. A quarter of the padding then holds any early arrival, and the time between two echoes. */
const LEAST_PADDING = 8;

function checkSignal(name: string, key: string, timeStep: number, given: ArrayLike<number>): Signal {
  if (typeof given !== 'object' || !(given?.length >= 2))
    throw new InputError(`The ${name}'s ${key} must be a list of two or more values, not ${describe(given)}.`);
  requireWithinLimit(`samples in the ${name}`, given.length, LONGEST_TRANSFORM / 4, 'Trim or decimate it.');
  const values = Array.from(given);
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0)
    throw new InputError(`Sample ${bad + 1} of the ${name} is ${describe(values[bad])}, not a finite number.`);
  if (norm(values) === 0) throw new InputError(`The ${name} is zero throughout. Check its column.`);
  return { timeStep, values };
}

export function checkRecord(record: GroundMotion): Signal {
  requirePositive("The accelerogram's timeStep", record?.timeStep);
  requireKeys('The accelerogram, in m/s²,', record, ['timeStep', 'acceleration']);
  return checkSignal('accelerogram', 'acceleration', record.timeStep, record.acceleration);
}

export function checkForceHistory(history: ForceHistory): Signal {
  requirePositive("The force history's timeStep", history?.timeStep);
  requireKeys('The force history', history, ['timeStep', 'values']);
  return checkSignal('force history', 'values', history.timeStep, history.values);
}

/** Room for the record twice, or for it and `padding` s of zeros. */
export const shortestTransform = ({ values: { length }, timeStep }: Signal, padding = 0): number =>
  2 ** Math.ceil(Math.log2(Math.max(256, 2 * length, length + padding / timeStep)));

/** The bins 0 … size/2 of the record, padded with zeros to `size` samples; interleaved. */
export function spectrumOf({ values }: Signal, size: number): Float64Array {
  const [padded, spectrum] = [new Float64Array(size), new Float64Array(2 * size)];
  padded.set(values);
  new FFT(size).realTransform(spectrum, padded);
  return spectrum.subarray(0, size + 2);
}

/** One period of each channel's response. `transfer` gives a column over the channels, or nothing for zeros. */
function periodicResponse(
  record: Signal,
  size: number,
  channels: number,
  transfer: (bin: number) => ComplexMatrix | undefined,
): Float64Array[] {
  const input = spectrumOf(record, size);
  const columns: Float64Array[] = [];
  for (let bin = 0, column; bin <= size / 2 && (column = transfer(bin)); bin++) columns.push(column.data);
  const fft = new FFT(size);
  const [spectrum, signal] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  return Array.from({ length: channels }, (_, c) => {
    columns.forEach((column, bin) => {
      const [re, im] = [input[2 * bin], input[2 * bin + 1]];
      spectrum[2 * bin] = re * column[2 * c] - im * column[2 * c + 1];
      spectrum[2 * bin + 1] = re * column[2 * c + 1] + im * column[2 * c];
    });
    fft.completeSpectrum(spectrum);
    fft.inverseTransform(signal, spectrum);
    return Float64Array.from({ length: size }, (_, i) => signal[2 * i]);
  });
}

/** `early` holds what precedes time 0 in each history, as a share of its peak. */
function warnOfEarlyMotion(early: readonly Float64Array[], timeStep: number, warn: WarningHandler): void {
  const share = early.reduce((most, history) => Math.max(most, peakOf(history)), 0);
  if (share <= EARLY_WARNING) return;
  const steps = early.reduce((most, history) => {
    const first = history.findIndex((value) => Math.abs(value) > RUNG_DOWN);
    return first < 0 ? most : Math.max(most, history.length - first);
  }, 0);
  warn({
    name: 'AccuracyWarning',
    message: `The histories start with the record, but the motion starts earlier: up to ${show(100 * share, 3)}% of a history's peak comes before time 0 and is left out. Lead the record with ${show(Math.ceil(10 * steps * timeStep) / 10)} s of zeros, or put an incident wave's origin and control where it arrives first.`,
  });
}

export interface Convolution {
  /** Each starts at rest, before time 0. */
  readonly histories: Float64Array[];
  /** The steps from time 0 until they have rung down. */
  readonly span: readonly [from: number, to: number];
  /** More channels over the same times, which have no say in the padding. */
  others(channels: number, transfer: (frequency: number) => ComplexMatrix | undefined): Float64Array[];
}

/** ∫ values dt from the first step, by the quintic through each six samples. */
export function integral(values: Float64Array, timeStep: number): Float64Array {
  const at = (i: number): number => values[Math.max(0, Math.min(i, values.length - 1))];
  const step = (i: number): number =>
    (802 * (at(i - 1) + at(i)) - 93 * (at(i - 2) + at(i + 1)) + 11 * (at(i - 3) + at(i + 2))) / 1440;
  let sum = 0;
  return values.map((_, i) => (i ? (sum += step(i) * timeStep) : 0));
}

/**
 * The response of each channel to a record. The padding is doubled until its third quarter is quiet to `tolerance`, so
 * that nothing wraps around. The last quarter is left to what precedes time 0: hysteretic damping is not causal, and
 * places that the wave reaches before the control point move before it. `travelTime` bounds the delay either way, s.
 * `levelsOf` turns squared peaks into those that quiet is held against.
 */
export async function convolve(
  record: Signal,
  channels: number,
  transfer: (frequency: number) => ComplexMatrix | undefined,
  options: {
    tolerance: number;
    travelTime: number;
    levelsOf(squares: number[]): number[];
    checkpoint(): Promise<void>;
    warn: WarningHandler;
  },
): Promise<Convolution> {
  const { length } = record.values;
  const known = new Map<number, ComplexMatrix | undefined>();
  for (let size = shortestTransform(record, LEAST_PADDING * options.travelTime); ; size *= 2) {
    await options.checkpoint();
    requireWithinLimit(
      'histories × time steps',
      channels * size,
      limits.fieldValues,
      "Use fewer points or a shorter record, and keep the wave's origin near the points.",
    );
    const histories = periodicResponse(record, size, channels, (bin) => {
      if (!known.has(bin / size)) known.set(bin / size, transfer(bin / size / record.timeStep));
      return known.get(bin / size);
    });
    const levels = options.levelsOf(histories.map((history) => peakOf(history) ** 2)).map(Math.sqrt);
    const [from, to] = [0.5, 0.75].map((share) => length + Math.floor(share * (size - length)));
    const left = histories.reduce(
      (most, history, c) => Math.max(most, peakOf(history.subarray(from, to)) / levels[c]),
      0,
    );
    if (left <= options.tolerance) {
      warnOfEarlyMotion(
        histories.map((history, c) => history.slice(to).map((value) => value / levels[c])),
        record.timeStep,
        options.warn,
      );
      const end = histories.reduce(
        (last, history, c) =>
          Math.max(
            last,
            1 + history.subarray(0, from).findLastIndex((value) => Math.abs(value) > RUNG_DOWN * levels[c]),
          ),
        length,
      );
      // From the quiet before time 0 to the end, and the two steps more that an integral needs.
      const unwrapped = (period: Float64Array): Float64Array =>
        Float64Array.from({ length: size - to + end + 2 }, (_, i) => period[(to + i) % size]);
      return {
        histories: histories.map(unwrapped),
        span: [size - to, size - to + end],
        others: (count, other) =>
          periodicResponse(record, size, count, (bin) => other(bin / size / record.timeStep)).map(unwrapped),
      };
    }
    if (size < LONGEST_TRANSFORM && (from - length) * record.timeStep < LONGEST_RINGING) continue;
    throw new ToleranceError(
      `${show((from - length) * record.timeStep, 3)} s after the record ends, the response is still ${show(100 * left, 2)}% of its peak, and would wrap around. Add damping to the soil or the building.`,
      left,
      options.tolerance,
    );
  }
}
