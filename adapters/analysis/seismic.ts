// The analyses that choose their own frequencies, and the free field.
import type { MeshOptions } from '../../src/bem/mesh.js';
import type { Point } from '../../src/bem/segment.js';
import type { Point3d } from '../../src/bem/surface/vectors.js';
import type { GreensProvider } from '../../src/green/provider.js';
import { waveTypes, type AnyWave, type Wave } from '../../src/green/waves.js';
import type { Complex } from '../../src/numerics/complex.js';
import { toRows } from '../../src/numerics/matrix.js';
import { MOTIONS, type Motion } from '../../src/report/motion.js';
import { isMiss } from '../../src/rom/reported-values.js';
import { checkProfile, type Profile } from '../../src/soil/profile.js';
import { coupledMode, type CoupledMode } from '../../src/ssi/coupled-mode.js';
import { checkIncident, FreeField, type IncidentWave } from '../../src/ssi/free-field.js';
import { warnOfIncidentWave } from '../../src/ssi/incident-warnings.js';
import { isSurfaceWave } from '../../src/ssi/incident-wave.js';
import type { AnyInteraction } from '../../src/ssi/interaction.js';
import { pointsIn, pointsOf } from '../../src/ssi/problem.js';
import { isSpatial, type AnyProblem } from '../../src/ssi/problem-3d.js';
import { checkForceHistory, checkRecord, type ForceHistory, type GroundMotion } from '../../src/ssi/record.js';
import { historyOf, type TimeHistory } from '../../src/ssi/time-history.js';
import { sampleAt, type Sample } from '../../src/ssi/transfer.js';
import { TurnedField } from '../../src/ssi/turned-field.js';
import { requireBetween, requireOneOf, requirePositive } from '../../src/support/checks.js';
import { describe, InputError, onceEach, printWarning, type WarningHandler } from '../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import { checkOptionNames } from '../../src/support/options.js';
import { checkpointOf } from '../../src/support/work.js';
import { checkAnalysis, interactionOf, type Meshing } from './setup.js';
import { sweep, type Analysis, type SweepOptions } from '../../src/sweep/sweep.js';

export interface CoupledModeOptions<W extends AnyWave = Wave> extends Omit<SweepOptions<W>, 'frequencies'> {
  readonly mesh?: MeshOptions;
}

export interface TimeHistoryOptions<W extends AnyWave = Wave> extends CoupledModeOptions<W> {
  /** The control motion, as `readAccelerogram` gives it. The incident wave's `amplitude` scales it. */
  readonly accelerogram?: GroundMotion;
  /** In its place: the factor in time on all forces, loads, pressures, tractions and displacements. */
  readonly forceHistory?: ForceHistory;
  /** Gives the velocities or the displacements as well as the accelerations. */
  readonly motion?: Motion;
  /** Gives that motion in third-octave bands, averaged by default over the record's length, and at least 1 s. */
  readonly bands?: boolean | { readonly averagingTime?: number };
  /** Hz. Default: as high as the record needs and the soil model reaches. */
  readonly maxFrequency?: number;
  /** For interpolating the soil's response, and for wrap-around; from 1e-5 to 0.1. Default 1e-3. */
  readonly tolerance?: number;
}

/**
 * The motion of the undisturbed site: `[frequency][point][component] = [re, im]`, over the displacements and stresses of
 * `layouts[wave].components`. With an azimuth or 3D points, it is over ux, uy and uz.
 * At the default point, on the surface, it is the site's transfer function.
 */
export function freeField(
  profile: Profile,
  incident: IncidentWave,
  options: {
    readonly frequencies: ArrayLike<number>;
    readonly points?: readonly Point[] | readonly Point3d[] | ArrayLike<number>;
    readonly onWarning?: WarningHandler;
  },
): Complex[][][] {
  checkOptionNames('freeField', options, ['frequencies', 'points', 'onWarning']);
  const site = checkProfile(profile);
  const field = new FreeField(site, checkIncident(incident, site, true));
  const turned = isSpatial({ incident, points: options.points } as AnyProblem) ? new TurnedField(field) : undefined;
  const { frequencies, points = turned?.origin ?? [field.incident.origin, 0], onWarning = printWarning } = options;
  if (typeof frequencies !== 'object' || !(frequencies?.length > 0))
    throw new InputError(`frequencies must be a list of one or more values in Hz, not ${describe(frequencies)}.`);
  const spatial = turned ? pointsIn<Point3d>(waveTypes['3d'], points) : [];
  const places = turned ? spatial.map((point) => turned.inPlane(point)) : pointsOf(points as Point[]);
  const [rows, flat] = [places.length, places.flat()];
  requireWithinLimit('points × frequencies', rows * frequencies.length, limits.fieldPoints, 'Use several calls.');
  const fields = Array.from(frequencies, (given) => {
    const frequency = requireBetween('A frequency', given, 0, Infinity);
    const { data } = turned?.at(frequency, spatial) ?? field.at(frequency, flat);
    return toRows({ rows, columns: turned ? 3 : waveTypes[field.wave].components.length, data });
  });
  warnOfIncidentWave(
    field,
    { frequencies: Array.from(frequencies).sort((a, b) => b - a) },
    places.map(([x]) => x),
    onWarning,
  );
  return fields;
}

function siteOf(
  soil: GreensProvider,
  wave: AnyWave,
  problem: AnyProblem,
  options: Meshing & Pick<SweepOptions, 'onWarning'>,
): { site: AnyInteraction; warn: WarningHandler } {
  const warn = onceEach(options.onWarning ?? printWarning);
  return { site: interactionOf(soil, wave, problem, { mesh: options.mesh }, 0, warn), warn };
}

/** The period and damping of the fundamental sway mode of each building on its soil; in 3D, along x and along y. */
export async function coupledModes(
  soil: GreensProvider,
  problem: AnyProblem,
  options: CoupledModeOptions<AnyWave> = {},
): Promise<CoupledMode[]> {
  const wave = checkAnalysis('coupledModes', soil, options, [], problem);
  const { site, warn } = siteOf(soil, wave, problem, options);
  const built = site.bodies.flatMap((body) => body.structure.directions.map((_, direction) => ({ body, direction })));
  if (built.length === 0) throw new InputError('No foundation has a building, so there is no coupled mode. Add one.');
  const checkpoint = checkpointOf(options);
  const modes: CoupledMode[] = [];
  for (const { body, direction } of built) {
    modes.push(await coupledMode(site, body, direction, warn, checkpoint));
    await checkpoint(modes.length / built.length);
  }
  return modes;
}

export const sampleAnalysis: Analysis<{ problem: AnyProblem } & Meshing, Sample, AnyWave> = {
  name: 'sample',
  prepare(soil, wave, { problem, mesh }, [highest], warn) {
    const site = interactionOf(soil, wave, problem, { mesh }, highest, warn);
    // What a ROM misses is mended, and so weak that what is left of the error cannot show in a history.
    return (frequency, warn) => sampleAt(site, frequency, (warning) => isMiss(warning) || warn(warning));
  },
};

/** s. A blow is averaged over this long, as in an exposure level. */
const LEAST_AVERAGING_TIME = 1;

function requireShaken(site: AnyInteraction, { incident }: AnyProblem): void {
  if (!incident || (incident.control === undefined && !isSurfaceWave(incident))) {
    throw new InputError(
      'An accelerogram needs an incident wave that says where it was recorded. Give its control: outcrop, surface, within or incident.',
    );
  }
  requirePositive("The incident wave's amplitude, which scales the record,", Math.abs(incident.amplitude ?? 1));
  if (site.isLoaded)
    throw new InputError(
      'A time history follows the accelerogram alone. Remove the forces, loads, pressures, tractions and displacements.',
    );
}

function requireLoaded(
  site: AnyInteraction,
  { incident }: AnyProblem,
  { accelerogram }: TimeHistoryOptions<AnyWave>,
): void {
  if (incident || accelerogram)
    throw new InputError('A force history drives the loads alone. Remove the incident wave and any accelerogram.');
  if (!site.isLoaded)
    throw new InputError(
      'A force history is a factor on the loads, but there is none. Give a force, load or pressure.',
    );
}

/**
 * The response in time of foundations, buildings and points: to an accelerogram of the incident wave's control motion,
 * or to a force history.
 */
export async function timeHistory(
  soil: GreensProvider,
  problem: AnyProblem,
  options: TimeHistoryOptions<AnyWave>,
): Promise<TimeHistory> {
  const wave = checkAnalysis(
    'timeHistory',
    soil,
    options,
    ['accelerogram', 'forceHistory', 'motion', 'bands', 'maxFrequency', 'tolerance'],
    problem,
  );
  const {
    accelerogram,
    forceHistory,
    motion = 'acceleration',
    bands,
    maxFrequency,
    tolerance = 1e-3,
    onProgress,
  } = options;
  const record = forceHistory === undefined ? checkRecord(accelerogram!) : checkForceHistory(forceHistory);
  const { site, warn } = siteOf(soil, wave, problem, options);
  (forceHistory ? requireLoaded : requireShaken)(site, problem, options);
  if (site.bodies.length + site.points.length + site.cuts.length === 0)
    throw new InputError('There is nothing to follow in time. Give a foundation, or points in the soil.');
  const input = { problem, mesh: options.mesh };
  const usualTime = Math.max(LEAST_AVERAGING_TIME, record.timeStep * record.values.length);
  // The number of rounds is not known beforehand: each takes half of the progress that is left.
  let rounds = 0;
  const history = await historyOf(site, {
    record,
    motion: requireOneOf('motion', motion, MOTIONS),
    averagingTime: bands
      ? requirePositive('averagingTime', (bands === true ? undefined : bands.averagingTime) ?? usualTime)
      : undefined,
    maxFrequency: maxFrequency === undefined ? undefined : requirePositive('maxFrequency', maxFrequency),
    tolerance: requireBetween('tolerance', tolerance, 1e-5, 0.1),
    warn,
    checkpoint: checkpointOf({ signal: options.signal }),
    solve(frequencies) {
      const left = 0.5 ** rounds++;
      return sweep(sampleAnalysis, soil, input, {
        ...options,
        wave,
        frequencies,
        onWarning: warn,
        onProgress: (fraction) => onProgress?.(1 - left * (1 - fraction / 2)),
      });
    },
  });
  onProgress?.(1);
  return history;
}
