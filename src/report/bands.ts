// Third-octave bands, in base ten: band n has its exact centre at 10^(n/10) Hz, and its edges half a band from there.
import FFT from 'fft.js';
import { groupBy, range } from '../numerics/sequences.js';
import { requirePositive, requireSamples } from '../support/checks.js';
import { InputError, show } from '../support/errors.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import { checkOptionNames } from '../support/options.js';

export interface Band {
  /** The nominal centre, by which the band is known; Hz. */
  readonly centre: number;
  /** The edges, Hz. */
  readonly lower: number;
  readonly upper: number;
}

const NOMINAL_CENTRES = [1, 1.25, 1.6, 2, 2.5, 3.15, 4, 5, 6.3, 8];
/** Bins in the narrowest band. Fewer would blur its edges. */
const BINS_PER_BAND = 8;
/** Enough for a resonance with 0.5% damping. */
const GAINS_PER_BAND = 48;
/** Hz. */
const LOWEST_BAND = 1;

const bandNumber = (frequency: number): number => Math.round(10 * Math.log10(frequency));

function band(n: number): Band {
  const decade = Math.floor(n / 10);
  const centre = Number(`${NOMINAL_CENTRES[n - 10 * decade]}e${decade}`);
  return { centre, lower: 10 ** ((n - 0.5) / 10), upper: 10 ** ((n + 0.5) / 10) };
}

/** The third-octave bands from the one that holds `from` to the one that holds `to`, in Hz. */
export function thirdOctaveBands(from: number, to: number): Band[] {
  const first = bandNumber(requirePositive("The lowest band's frequency", from));
  const last = bandNumber(requirePositive("The highest band's frequency", to));
  if (to < from) throw new InputError(`The bands run from ${show(from)} down to ${show(to)} Hz. Give the lower first.`);
  return range(last - first + 1).map((i) => band(first + i));
}

/** The middles of `count` equal parts of a band; for one, its nominal centre. */
export const frequenciesIn = ({ centre, lower, upper }: Band, count: number): number[] =>
  count === 1 ? [centre] : range(count).map((i) => Number(show(lower + ((i + 0.5) * (upper - lower)) / count, 6)));

export interface SampledBand extends Band {
  /** Indices of the frequencies in the band, and the share of its width that is nearest to each. */
  readonly samples: readonly { readonly index: number; readonly weight: number }[];
}

/** The bands that hold any of the frequencies, ascending. */
export function sampledBands(frequencies: readonly number[]): SampledBand[] {
  const ascending = range(frequencies.length)
    .filter((i) => frequencies[i] > 0)
    .sort((a, b) => frequencies[a] - frequencies[b]);
  return [...groupBy(ascending, (i) => bandNumber(frequencies[i]))].map(([n, indices]) => {
    const { centre, lower, upper } = band(n);
    const between = indices.slice(1).map((index, i) => (frequencies[indices[i]] + frequencies[index]) / 2);
    const cuts = [lower, ...between, upper];
    const samples = indices.map((index, i) => ({ index, weight: (cuts[i + 1] - cuts[i]) / (upper - lower) }));
    return { centre, lower, upper, samples };
  });
}

/** sqrt(∫ amplitude² df / width): the response to a load whose power is spread evenly over the band. */
export const bandAverage = ({ samples }: SampledBand, amplitudes: ArrayLike<number>): number =>
  Math.sqrt(samples.reduce((sum, { index, weight }) => sum + weight * amplitudes[index] ** 2, 0));

/** 2 ∫ |X(f)|² df between two frequencies, fine enough for `bands`. */
function energyOf(
  values: ArrayLike<number>,
  timeStep: number,
  bands: readonly Band[],
): (lower: number, upper: number) => number {
  const narrowest = Math.min(...bands.map(({ lower, upper }) => upper - lower));
  const size = 2 ** Math.ceil(Math.log2(Math.max(4 * values.length, BINS_PER_BAND / narrowest / timeStep)));
  requireWithinLimit('steps in the transform', size, limits.fieldValues, 'Use a longer time step.');
  const [padded, spectrum] = [new Float64Array(size), new Float64Array(2 * size)];
  padded.set(values);
  new FFT(size).realTransform(spectrum, padded);
  return (lower, upper) => {
    const [from, to] = [lower, upper].map((edge) => edge * size * timeStep);
    let sum = 0;
    for (let bin = Math.round(from); bin <= Math.round(to); bin++) {
      const inside = Math.min(to, bin + 0.5) - Math.max(from, bin - 0.5);
      sum += inside * (spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2);
    }
    return (2 * sum * timeStep) / size;
  };
}

/**
 * The root mean square of a history in each band, by ideal filters: sqrt(2 ∫ |X(f)|² df / averagingTime).
 * `averagingTime` is in s, and by default the history's length.
 */
export function bandRms(
  values: ArrayLike<number>,
  options: { readonly timeStep: number; readonly bands: readonly Band[]; readonly averagingTime?: number },
): number[] {
  checkOptionNames('bandRms', options, ['timeStep', 'bands', 'averagingTime']);
  const { length } = requireSamples('The history', values);
  const { bands, timeStep, averagingTime = length * timeStep } = options;
  requirePositive('timeStep', timeStep);
  requirePositive('averagingTime', averagingTime);
  if (!Array.isArray(bands) || !bands.every((one) => one?.lower >= 0 && one.upper > one.lower))
    throw new InputError('bands must be a list of { lower, upper } in Hz, as thirdOctaveBands gives.');
  const beyond = bands.find(({ upper }) => upper > 0.5 / timeStep);
  if (beyond)
    throw new InputError(
      `A band reaches ${show(beyond.upper, 4)} Hz, but a time step of ${show(timeStep)} s holds nothing above ${show(0.5 / timeStep, 4)} Hz. Leave it out.`,
    );
  const energy = energyOf(values, timeStep, bands);
  return bands.map(({ lower, upper }) => Math.sqrt(energy(lower, upper) / averagingTime));
}

/**
 * The same for each output of a linear system, from its input and its gains |H(f)|: `[output][band]`. A band far under
 * the strongest stays right, where the cut end of an output's own history would leak into it.
 */
export function responseRms(
  { values, timeStep }: { readonly values: ArrayLike<number>; readonly timeStep: number },
  bands: readonly Band[],
  averagingTime: number,
  gainsAt: (frequency: number) => ArrayLike<number>,
): Float64Array[] {
  const energy = energyOf(values, timeStep, bands);
  const sums: Float64Array[] = [];
  bands.forEach(({ lower, upper }, b) => {
    const step = (upper - lower) / GAINS_PER_BAND;
    for (const part of range(GAINS_PER_BAND)) {
      const [gains, input] = [
        gainsAt(lower + (part + 0.5) * step),
        energy(lower + part * step, lower + (part + 1) * step),
      ];
      for (let c = 0; c < gains.length; c++) (sums[c] ??= new Float64Array(bands.length))[b] += input * gains[c] ** 2;
    }
  });
  return sums.map((own) => own.map((sum) => Math.sqrt(sum / averagingTime)));
}

/** The bands that lie wholly under `highest` Hz; at least the decade below it. */
export const bandsUnder = (highest: number): Band[] =>
  thirdOctaveBands(Math.min(LOWEST_BAND, highest / 10), highest).filter(({ upper }) => upper <= highest);
