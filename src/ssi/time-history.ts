import { waveTypes } from '../green/waves.js';
import { rowNorms, scaled } from '../numerics/matrix.js';
import { chunks, range } from '../numerics/sequences.js';
import { bandsUnder, responseRms } from '../report/bands.js';
import { peakOf } from '../report/curves.js';
import { motionKinds, type Motion } from '../report/motion.js';
import { OutOfRangeError, show, type WarningHandler } from '../support/errors.js';
import { warnOfIncidentWave } from './incident-warnings.js';
import { isSurfaceWave } from './incident-wave.js';
import type { AnyInteraction } from './interaction.js';
import { convolve, integral, shortestTransform, spectrumOf, type Convolution, type Signal } from './record.js';
import { adaptiveSamples, referenceLevels } from './sampling.js';
import { interpolated, outputsOf, type Channel, type Outputs, type Sample } from './transfer.js';

export interface FoundationHistory {
  readonly name: string;
  /** Of (Ux, Uz, θ), Uy, or (Ux, Uy, Uz, rx, ry, rz), total; m/s² and rad/s². */
  readonly acceleration: Float64Array[];
  /** In 3D, along x. */
  readonly building?: {
    /** The total acceleration of each floor, from the ground up, m/s². */
    readonly floors: Float64Array[];
    /** The shear deformation of each storey, m. */
    readonly drifts: Float64Array[];
    /** N/m, or N in 3D. */
    readonly baseShear: Float64Array;
  };
  readonly buildingAlongY?: FoundationHistory['building'];
}

/** The total velocities or displacements of all that has a history of acceleration. */
export interface MotionHistories {
  readonly foundations: {
    readonly motion: Float64Array[];
    readonly floors: Float64Array[];
    readonly floorsAlongY?: Float64Array[];
  }[];
  readonly points: Float64Array[][];
  readonly input?: Float64Array;
  readonly freeField?: Float64Array[];
}

/** Histories start with the record, and run on after it until the motion has fallen to 1% of its peak. */
export interface TimeHistory {
  /** s. */
  readonly timeStep: number;
  readonly foundations: FoundationHistory[];
  /** `[point][direction]`, total accelerations in m/s²; NaN where there is no soil. */
  readonly points: Float64Array[][];
  /** If the problem has cuts: their normal and shear forces, N/m, and bending moments, N·m/m. */
  readonly cuts?: ({ readonly name: string } & Record<'normal' | 'shear' | 'moment', Float64Array>)[];
  /** The frequencies at which the soil was solved, Hz. The histories hold nothing above the last. */
  readonly frequencies: number[];
  /** The part of the free field's acceleration, or of the force, that is thus left out, in root mean square. */
  readonly omitted: number;
  /** Under an accelerogram: the acceleration of the control motion, and in each direction that of the undisturbed surface at the wave's origin. */
  readonly input?: Float64Array;
  readonly freeField?: Float64Array[];
  /** Under a force history: that history. */
  readonly loadFactor?: Float64Array;
  /** The one that the option `motion` asks for. */
  readonly velocity?: MotionHistories;
  readonly displacement?: MotionHistories;
  /** With the option `bands`: that motion's root mean square in third-octave bands, in place of each history. */
  readonly bands?: MotionHistories & { readonly centres: number[]; readonly averagingTime: number };
}

export interface HistoryRequest {
  /** Of the control motion if the site has an incident wave, or else of its loads. */
  readonly record: Signal;
  readonly motion: Motion;
  /** If bands are wanted, s. */
  readonly averagingTime: number | undefined;
  readonly maxFrequency: number | undefined;
  readonly tolerance: number;
  solve(frequencies: number[]): Promise<Sample[]>;
  checkpoint(): Promise<void>;
  readonly warn: WarningHandler;
}

/** Unless a limit is set, the band leaves out no more than this of the free field, in root mean square. */
const OMITTED = 0.003;
/** And this of a force, whose spectrum falls far more slowly than that of a ground motion. */
const OMITTED_FORCE = 0.01;
/** A larger share of a response to loads in the taper shows that it goes on above. */
const TAPERED_WARNING = 0.1;
/** A record that ends with more of its peak velocity than this has not been corrected for its baseline. */
const DRIFT_WARNING = 0.02;
/** A larger share is reported. */
const OMITTED_WARNING = 0.02;
/** The taper, which keeps the cut from ringing, starts at this share of the highest frequency. */
const TAPER_START = 0.85;
/** Hz. Under it soil moves with the free field, and records hold only noise. */
const LOWEST_FREQUENCY = 0.02;

const cumulative = (values: number[], sum = 0): number[] => [0, ...values.map((value) => (sum += value))];

/** The highest frequency to solve at, the taper under it, and what they leave out at the surface or the deepest point. */
function bandOf(
  site: AnyInteraction,
  { record, maxFrequency }: HistoryRequest,
  powers: number[],
  binWidth: number,
): { highest: number; taper(frequency: number): number; omitted: number } {
  const { freeField, points, soil } = site;
  const dofs = freeField ? waveTypes[freeField.wave].loads.length : 0;
  const depths = [0, points.reduce((deepest, point) => Math.max(deepest, point.at(-1)!), 0)];
  // A force is measured as it is, and so is a surface wave, which is largest near its control motion.
  const places =
    freeField && !isSurfaceWave(freeField.incident) && depths.flatMap((z) => [freeField.incident.origin, z]);
  const sizes = powers.map((_, bin) =>
    places ? rowNorms({ ...freeField.at(bin * binWidth, places, dofs), rows: 2, columns: dofs }) : [1, 1],
  );
  const kept = 1 - (freeField ? OMITTED : OMITTED_FORCE) ** 2;
  const shares = depths.map((_, d) => {
    const filtered = powers.map((power, bin) => power * sizes[bin][d] ** 2);
    const total = filtered.reduce((a, b) => a + b);
    return filtered.map((power) => power / total || 0);
  });
  const needed = Math.max(1, ...shares.map((share) => cumulative(share).findIndex((sum) => sum >= kept)));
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
function travelTimeOf({ freeField, places, points, soil, span, depth }: AnyInteraction): number {
  const slowest = 1 / soil.provider.wavelength(1);
  if (!freeField) return Math.hypot(span, depth) * slowest;
  const { incident } = freeField;
  const slowness = isSurfaceWave(incident) ? slowest : Math.abs(freeField.slownessAt(0)[0]);
  const along = slowness * places.reduce((most, [x]) => Math.max(most, Math.abs(x - incident.origin)), 0);
  const across = places.length > points.length ? span * slowest : 0;
  return along + freeField.verticalTime(depth) + across;
}

/** Deals out the channels, which are in the order of `outputsOf`; drifts and shears only if `hasForces`. */
function dealt(
  site: AnyInteraction,
  channels: Float64Array[],
  hasForces: boolean,
): {
  foundations: { motion: Float64Array[]; sways: Record<'floors' | 'forces', Float64Array[]>[] }[];
  points: Float64Array[][];
} {
  let taken = 0;
  const take = (count: number): Float64Array[] => channels.slice(taken, (taken += count));
  const motions = site.bodies.map(({ rows }) => take(rows.length));
  const foundations = site.bodies.map(({ structure: { directions, storeys } }, i) => ({
    motion: motions[i],
    sways: directions.map(() => ({ floors: take(storeys), forces: take(hasForces ? storeys + 1 : 0) })),
  }));
  const { dofs } = site.soil.blocks;
  const points = site.inSoil.map((inside) =>
    inside ? take(dofs) : range(dofs).map(() => new Float64Array(channels[0]?.length).fill(NaN)),
  );
  return { foundations, points };
}

/** The input, then the free field in each direction. */
function referencesOf(
  site: AnyInteraction,
  record: Signal,
  found: Convolution,
  taper: (frequency: number) => number,
): Float64Array[] {
  const { freeField, soil } = site;
  const input = new Float64Array(found.histories[0].length);
  input.set(
    Array.from(record.values, (value) => value * (freeField?.incident.amplitude ?? 1)),
    found.span[0],
  );
  if (!freeField) return [input];
  const { dofs } = soil.blocks;
  return [input, ...found.others(dofs, (f) => (taper(f) > 0 ? scaled(site.groundMotion(f), taper(f)) : undefined))];
}

/** Of channels that are total motions, and under a record of the `references`. */
function motionsOf(
  site: AnyInteraction,
  channels: Float64Array[],
  [input, ...freeField]: Float64Array[],
): MotionHistories {
  const { foundations, points } = dealt(site, channels, false);
  return {
    foundations: foundations.map(({ motion, sways: [first, second] }) => ({
      motion,
      floors: first?.floors ?? [],
      ...(second && { floorsAlongY: second.floors }),
    })),
    points,
    ...(site.freeField && { input, freeField }),
  };
}

function bandsOf(
  site: AnyInteraction,
  request: HistoryRequest,
  outputs: Outputs,
  samples: Sample[],
  highest: number,
): TimeHistory['bands'] {
  const { freeField } = site;
  const { record, motion, averagingTime = 1 } = request;
  const own = range(outputs.channels.length).filter(
    (c) => outputs.channels[c].kind === (freeField ? 'acceleration' : motion),
  );
  const bands = bandsUnder(TAPER_START * highest);
  const found = responseRms(record, bands, averagingTime, (f) => {
    const gains = rowNorms(outputs.at(interpolated(samples, f)));
    if (!freeField) return own.map((c) => gains[c]);
    const all = [...own.map((c) => gains[c]), freeField.incident.amplitude, ...rowNorms(site.groundMotion(f))];
    return all.map((gain) => gain * (2 * Math.PI * f) ** (motionKinds[motion].order - 2));
  });
  const centres = bands.map(({ centre }) => centre);
  return { centres, averagingTime, ...motionsOf(site, found, found.slice(own.length)) };
}

function warnOfDrift(input: Float64Array, timeStep: number, warn: WarningHandler): void {
  const velocity = integral(input, timeStep);
  const share = Math.abs(velocity.at(-1)!) / peakOf(velocity);
  if (share <= DRIFT_WARNING) return;
  warn({
    name: 'AccuracyWarning',
    message: `The record ends with ${show(100 * share, 2)}% of its peak velocity, so velocities and section forces may keep an offset, and displacements drift. Correct its baseline.`,
  });
}

/** The response to a record of the incident wave's control motion, or of a factor on the loads. */
export async function historyOf(site: AnyInteraction, request: HistoryRequest): Promise<TimeHistory> {
  const { record, motion, tolerance, warn, checkpoint } = request;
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
  const remedy = highest === covered[1] ? 'Use a model that reaches higher' : 'Raise maxFrequency';
  if (omitted > OMITTED_WARNING) {
    warn({
      name: 'AccuracyWarning',
      message: `The time histories hold nothing above ${show(highest, 4)} Hz, which leaves out ${show(100 * omitted, 2)}% of the ${site.freeField ? "free field's acceleration" : 'force'} (root mean square). ${remedy} if that matters.`,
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
  const outputs = outputsOf(site, motion);
  const { samples, shareIn } = await adaptiveSamples(site, { ...request, outputs, band: [lowest, highest], energy });
  const tapered = site.freeField ? 0 : shareIn([TAPER_START * highest, highest], motion);
  if (tapered > TAPERED_WARNING) {
    warn({
      name: 'AccuracyWarning',
      message: `${show(100 * tapered, 2)}% of a history of ${motion} (root mean square) lies just under ${show(highest, 4)} Hz, where the histories are cut off, so its peak may be too low. ${highest * record.timeStep === 0.5 ? 'Use a shorter time step' : remedy}, or give a smoother force.`,
    });
  }
  const { channels } = outputs;
  const found = await convolve(
    record,
    channels.length,
    (f) => (f > highest ? undefined : scaled(outputs.at(interpolated(samples, f)), taper(f))),
    {
      tolerance,
      checkpoint,
      warn,
      travelTime: travelTimeOf(site),
      levelsOf: (squares) => referenceLevels(channels, squares),
    },
  );

  const { timeStep } = record;
  const cut = (histories: Float64Array[]): Float64Array[] => histories.map((one) => one.slice(...found.span));
  const references = referencesOf(site, record, found, (f) => (f > highest ? 0 : taper(f)));
  const [input, ...freeField] = cut(references);
  const { foundations, points } = dealt(site, cut(found.histories), true);
  const ofKind = (kind: Channel['kind']): Float64Array[] => found.histories.filter((_, c) => channels[c].kind === kind);
  const sections = cut(ofKind('section').map((one) => (site.freeField ? integral(one, timeStep) : one)));
  const cuts = chunks(sections, 3).map(([normal, shear, moment], i) => ({
    name: site.cuts[i].name,
    normal,
    shear,
    moment,
  }));
  if (site.freeField && (motion !== 'acceleration' || cuts.length > 0)) warnOfDrift(references[0], timeStep, warn);
  const history: TimeHistory = {
    timeStep,
    foundations: foundations.map(({ motion: acceleration, sways }, i) => {
      const [building, buildingAlongY] = sways.map(({ floors, forces }) => ({
        floors,
        drifts: forces.slice(0, -1),
        baseShear: forces.at(-1)!,
      }));
      return {
        name: site.bodies[i].name,
        acceleration,
        ...(building && { building }),
        ...(buildingAlongY && { buildingAlongY }),
      };
    }),
    points,
    ...(cuts.length > 0 && { cuts }),
    frequencies: samples.slice(1).map(({ frequency }) => frequency),
    omitted,
    ...(site.freeField ? { input, freeField } : { loadFactor: input }),
    ...(request.averagingTime && { bands: bandsOf(site, request, outputs, samples, highest) }),
  };
  if (motion === 'acceleration') return history;

  // Loads give the motion by its own transfer functions. A record is integrated, with whatever drift it has.
  const integrated = (histories: Float64Array[]): Float64Array[] =>
    histories.map((one) => integral(motion === 'velocity' ? one : integral(one, timeStep), timeStep));
  const moved = site.freeField ? integrated(ofKind('acceleration')) : ofKind(motion);
  return { ...history, [motion]: motionsOf(site, cut(moved), cut(integrated(references))) };
}
