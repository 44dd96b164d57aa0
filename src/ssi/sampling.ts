// Chooses the frequencies at which the soil is solved, by the error that interpolation leaves in the time histories.
import { plus, rowNorms, scaled } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { show, type WarningHandler } from '../support/errors.js';
import type { AnyInteraction } from './interaction.js';
import { interpolated, sampleAtRest, type Channel, type Outputs, type Sample } from './transfer.js';

export interface SamplingRequest {
  readonly outputs: Outputs;
  /** The lowest and highest frequency to solve at, Hz. */
  readonly band: readonly [number, number];
  /** The record's energy between two frequencies. */
  energy(from: number, to: number): number;
  solve(frequencies: number[]): Promise<Sample[]>;
  /** Of each history, in root mean square. */
  readonly tolerance: number;
  readonly warn: WarningHandler;
}

type Interval = readonly [from: number, to: number];
/** Soil data at a frequency. */
type Source = (frequency: number) => Sample;

/** The frequencies in an interval at which its error is summed. They cost no solve of the soil. */
const CHECK_POINTS = 16;
/** Bounds the work on a site whose resonances are too sharp to follow. */
const MOST_SAMPLES = 600;
/** An interval may use this part of the squared tolerance. What is measured is its error before it was halved. */
const SHARE = 1 / 8;
/** A history weaker than this, against the strongest of its kind, is held to that level's error. */
const WEAKEST = 0.01;
/** A larger effect of what lies below a model's range is reported. */
const UNCOVERED_WARNING = 0.01;

/** Steps that shrink toward 0 Hz, where a site's first resonances and the logarithm of a halfspace lie. */
function startingFrequencies([lowest, highest]: Interval): number[] {
  const frequencies = [highest];
  const longest = (highest - lowest) / 6;
  for (let f = highest; ; frequencies.unshift(f)) {
    const step = Math.min(longest, f * (f > highest / 40 ? 0.35 : 0.6));
    if ((f -= step) < lowest + step / 4) return [lowest, ...frequencies];
  }
}

/** Each channel's energy in an interval, or that of the difference between two sources. */
function energies(request: SamplingRequest, [from, to]: Interval, a: Source, b?: Source): number[] {
  const step = (to - from) / CHECK_POINTS;
  return range(CHECK_POINTS).reduce<number[]>((sums, i) => {
    const frequency = from + (i + 0.5) * step;
    const transfer = request.outputs.at(a(frequency));
    const power = request.energy(frequency - step / 2, frequency + step / 2);
    const sizes = rowNorms(b ? plus(transfer, request.outputs.at(b(frequency)), -1) : transfer);
    return Array.from(sizes, (size, c) => (sums[c] ?? 0) + power * size * size);
  }, []);
}

/** The squared sizes against which the channels' errors count. */
export function referenceLevels(channels: readonly Channel[], squares: readonly number[]): number[] {
  const strongest = { displacement: 0, velocity: 0, acceleration: 0, drift: 0, shear: 0, section: 0 };
  channels.forEach(({ kind, weight }, c) => (strongest[kind] = Math.max(strongest[kind], squares[c] * weight ** 2)));
  return channels.map(({ kind, weight }, c) =>
    Math.max(squares[c], strongest[kind] * (WEAKEST / weight) ** 2, Number.MIN_VALUE),
  );
}

/**
 * Samples from 0 Hz up. An interval is halved for as long as that changes a history. `shareIn` gives the largest part
 * of any history of a kind that lies in an interval, in root mean square.
 */
export async function adaptiveSamples(
  site: AnyInteraction,
  request: SamplingRequest,
): Promise<{ samples: Sample[]; shareIn(interval: Interval, kind: Channel['kind']): number }> {
  const { band, tolerance, warn } = request;
  const { channels } = request.outputs;
  const start = await request.solve(startingFrequencies(band));
  let samples = [sampleAtRest(site, start[0]), ...start];
  const sourceOf = (known: Sample[]): Source => (frequency) => interpolated(known, frequency); // prettier-ignore
  const intervalsOf = (known: Sample[]): Interval[] =>
    known.slice(1).map((to, i) => [known[i].frequency, to.frequency]);
  // Each interval's energies, by its start.
  const parts = new Map(intervalsOf(samples).map((one) => [one[0], energies(request, one, sourceOf(samples))]));
  const worst = (): ((errors: number[]) => number) => {
    const totals = channels.map((_, c) => [...parts.values()].reduce((sum, part) => sum + part[c], 0));
    const levels = referenceLevels(channels, totals);
    return (errors) => errors.reduce((most, error, c) => Math.max(most, error / levels[c]), 0);
  };

  for (let open = intervalsOf(start); open.length > 0;) {
    const before = sourceOf(samples);
    const middles = await request.solve(open.map(([from, to]) => (from + to) / 2));
    samples = [...samples, ...middles].sort((a, b) => a.frequency - b.frequency);
    const after = sourceOf(samples);
    const halves = open.map(([from, to], i): Interval[] => [
      [from, middles[i].frequency],
      [middles[i].frequency, to],
    ]);
    for (const half of halves.flat()) parts.set(half[0], energies(request, half, after));
    const changes = open.map((interval) => energies(request, interval, before, after)).map(worst());
    open = halves.filter((_, i) => changes[i] > SHARE * tolerance ** 2).flat();
    if (open.length === 0 || samples.length + open.length <= MOST_SAMPLES) continue;
    const reached = Math.sqrt(changes.reduce((a, b) => a + b));
    warn({
      name: 'AccuracyWarning',
      message: `After ${samples.length} frequencies the time histories still change by ${show(100 * reached, 2)}%, against a tolerance of ${show(100 * tolerance)}%. Add damping to the soil, lower maxFrequency, or keep the source, the foundations and the points nearer together.`,
    });
    break;
  }

  // Below the band, the doubt is how much other soil data would change: no kinematic effect, and twice the stiffness.
  const other: Source = (frequency) => ({ ...samples[0], frequency, impedance: scaled(samples[0].impedance, 2) });
  const doubt = Math.sqrt(worst()(energies(request, [0, band[0]], sourceOf(samples), other)));
  if (doubt > UNCOVERED_WARNING) {
    warn({
      name: 'AccuracyWarning',
      message: `Below ${show(band[0], 4)} Hz, where the soil model ends, its response is bridged to the static limit. That may change the time histories by about ${show(100 * doubt, 2)}%. Use a model that starts lower.`,
    });
  }
  const shareIn = (interval: Interval, kind: Channel['kind']): number =>
    Math.sqrt(
      worst()(energies(request, interval, sourceOf(samples)).map((e, c) => (channels[c].kind === kind ? e : 0))),
    );
  return { samples, shareIn };
}
