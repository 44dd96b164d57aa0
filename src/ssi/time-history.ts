import { boundsOf } from '../bem/segment.js';
import { rowNorms, scaled } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { OutOfRangeError, show, type WarningHandler } from '../support/errors.js';
import { warnOfIncidentWave } from './incident-warnings.js';
import type { Interaction } from './interaction.js';
import { convolve, shortestTransform, spectrumOf, type GroundMotion } from './record.js';
import { adaptiveSamples, referenceLevels } from './sampling.js';
import { channelsOf, interpolated, transferOf, type Sample } from './transfer.js';

export interface FoundationHistory {
  readonly name: string;
  /** Of (Ux, Uz, θ) or Uy, total; m/s² and rad/s². */
  readonly acceleration: Float64Array[];
  readonly building?: {
    /** The total acceleration of each floor, from the ground up, m/s². */
    readonly floors: Float64Array[];
    /** The shear deformation of each storey, m. */
    readonly drifts: Float64Array[];
    /** N/m. */
    readonly baseShear: Float64Array;
  };
}

/** Histories start with the record, and run on after it until the motion has fallen to 1% of its peak. */
export interface TimeHistory {
  /** s. */
  readonly timeStep: number;
  readonly foundations: FoundationHistory[];
  /** `[point][direction]`, total accelerations in m/s²; NaN where there is no soil. */
  readonly points: Float64Array[][];
  /** The frequencies at which the soil was solved, Hz. The histories hold nothing above the last. */
  readonly frequencies: number[];
  /** The part of the free field's acceleration that is thus left out, in root mean square. */
  readonly omitted: number;
}

export interface HistoryRequest {
  readonly record: GroundMotion;
  readonly maxFrequency: number | undefined;
  readonly tolerance: number;
  solve(frequencies: number[]): Promise<Sample[]>;
  checkpoint(): Promise<void>;
  readonly warn: WarningHandler;
}

/** Unless a limit is set, the band leaves out no more than this of the free field, in root mean square. */
const OMITTED = 0.003;
/** A larger share is reported. */
const OMITTED_WARNING = 0.02;
/** The taper, which keeps the cut from ringing, starts at this share of the highest frequency. */
const TAPER_START = 0.85;
/** Hz. Under it soil moves with the free field, and records hold only noise. */
const LOWEST_FREQUENCY = 0.02;

const cumulative = (values: number[], sum = 0): number[] => [0, ...values.map((value) => (sum += value))];

/** The highest frequency to solve at, the taper under it, and what they leave out at the surface or the deepest point. */
function bandOf(
  site: Interaction,
  { record, maxFrequency }: HistoryRequest,
  powers: number[],
  binWidth: number,
): { highest: number; taper(frequency: number): number; omitted: number } {
  const { freeField, points, soil } = site;
  const dofs = soil.blocks.dofs;
  const depths = [0, points.reduce((deepest, [, z]) => Math.max(deepest, z), 0)];
  const places = depths.flatMap((z) => [freeField!.incident.origin, z]);
  const sizes = powers.map((_, bin) =>
    rowNorms({ ...freeField!.at(bin * binWidth, places, dofs), rows: 2, columns: dofs }),
  );
  const shares = depths.map((_, d) => {
    const filtered = powers.map((power, bin) => power * sizes[bin][d] ** 2);
    const total = filtered.reduce((a, b) => a + b);
    return filtered.map((power) => power / total || 0);
  });
  const needed = Math.max(1, ...shares.map((share) => cumulative(share).findIndex((sum) => sum >= 1 - OMITTED ** 2)));
  const nyquist = 0.5 / record.timeStep;
  const highest = Math.min(
    maxFrequency ?? (needed * binWidth) / TAPER_START,
    nyquist,
    soil.provider.coverage.frequency[1],
  );
  const taper = (frequency: number): number => {
    const into = highest === nyquist ? 0 : (frequency / highest - TAPER_START) / (1 - TAPER_START);
    return into >= 1 ? 0 : Math.cos((Math.PI / 2) * Math.max(0, into)) ** 2;
  };
  const lost = shares.map((share) => share.reduce((sum, one, bin) => sum + one * (1 - taper(bin * binWidth)) ** 2, 0));
  return { highest, taper, omitted: Math.sqrt(Math.max(...lost)) };
}

/** The longest time between the control motion and a wave's arrival anywhere: along x, up the site and, if scattered, across; s. */
function travelTimeOf({ freeField, places, points, soil }: Interaction): number {
  const { left, right, bottom } = boundsOf(places.map((start) => ({ start, end: start })));
  const { slowness, incident } = freeField!;
  const along = Math.abs(slowness[0]) * Math.max(incident.origin - left, right - incident.origin);
  const across = places.length > points.length ? (right - left) / soil.provider.wavelength(1) : 0;
  return along + freeField!.verticalTime(bottom) + across;
}

/** The response to a record of the incident wave's control motion. */
export async function historyOf(site: Interaction, request: HistoryRequest): Promise<TimeHistory> {
  const { record, tolerance, warn, checkpoint } = request;
  const size = shortestTransform(record);
  const binWidth = 1 / (size * record.timeStep);
  const powers = Array.from(rowNorms({ rows: size / 2 + 1, columns: 1, data: spectrumOf(record, size) }), (v) => v * v);
  const { highest, taper, omitted } = bandOf(site, request, powers, binWidth);
  const covered = site.soil.provider.coverage.frequency;
  const lowest = Math.max(covered[0], Math.min(LOWEST_FREQUENCY, highest / 100));
  if (lowest >= highest) {
    const message = `The time histories reach up to ${show(highest, 4)} Hz, but the model covers ${show(covered[0])} to ${show(covered[1])} Hz. Use a model that covers the record.`;
    throw new OutOfRangeError(message, 'frequency', highest, covered);
  }
  if (omitted > OMITTED_WARNING) {
    const remedy = highest === covered[1] ? 'Use a model that reaches higher' : 'Raise maxFrequency';
    warn({
      name: 'AccuracyWarning',
      message: `The time histories hold nothing above ${show(highest, 4)} Hz, which leaves out ${show(100 * omitted, 2)}% of the free field's acceleration (root mean square). ${remedy} if that matters.`,
    });
  }

  const kept = powers.map((power, bin) => power * taper(bin * binWidth) ** 2);
  const frequencies = range(kept.length)
    .map((bin) => bin * binWidth)
    .filter((frequency) => frequency <= highest);
  warnOfIncidentWave(
    site.freeField,
    { frequencies, powers: kept.slice(0, frequencies.length) },
    site.places.map(([x]) => x),
    warn,
  );

  const sums = cumulative(kept);
  const below = (frequency: number): number => {
    const place = Math.min(frequency / binWidth + 0.5, powers.length - 1e-6);
    return sums[Math.floor(place)] + (place % 1) * (sums[Math.floor(place) + 1] - sums[Math.floor(place)]);
  };
  const energy = (from: number, to: number): number => below(to) - below(from);
  const samples = await adaptiveSamples(site, { ...request, band: [lowest, highest], energy });
  const channels = channelsOf(site);
  const histories = await convolve(
    record,
    channels.length,
    (f) => (f > highest ? undefined : scaled(transferOf(site, interpolated(samples, f)), taper(f))),
    {
      tolerance,
      checkpoint,
      warn,
      travelTime: travelTimeOf(site),
      levelsOf: (squares) => referenceLevels(channels, squares),
    },
  );

  const steps = histories[0].length;
  let taken = 0;
  const take = (count: number): Float64Array[] => histories.slice(taken, (taken += count));
  const motions = site.bodies.map(({ rows }) => take(rows.length));
  const foundations = site.bodies.map(({ name, structure: { modes } }, i) => ({
    name,
    acceleration: motions[i],
    ...(modes.length > 0 && {
      building: { floors: take(modes.length), drifts: take(modes.length), baseShear: take(1)[0] },
    }),
  }));
  const dofs = site.soil.blocks.dofs;
  return {
    timeStep: record.timeStep,
    foundations,
    points: site.inSoil.map((inside) =>
      inside ? take(dofs) : range(dofs).map(() => new Float64Array(steps).fill(NaN)),
    ),
    frequencies: samples.slice(1).map(({ frequency }) => frequency),
    omitted,
  };
}
