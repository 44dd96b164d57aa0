import { checkWaveAndFrequency } from '../../green/queries.js';
import { ALL_WAVES, type AnyWave, type Wave } from '../../green/waves.js';
import { withLame } from '../../soil/lame.js';
import { checkProfile, warnOfOddUnits, type Profile } from '../../soil/profile.js';
import { bedrockDepth, layersOf } from '../../soil/layers.js';
import { siteCoverage } from '../../stiffness/direct-kernel.js';
import {
  requireBetween,
  requireInteger,
  requireKeys,
  requireOneOf,
  requirePositive,
  requireRange,
} from '../../support/checks.js';
import { InputError, OutOfRangeError, printWarning, show, type WarningHandler } from '../../support/errors.js';
import { checkOptionNames, WORK_KEYS } from '../../support/options.js';
import type { WorkOptions } from '../../support/work.js';
import { seal } from '../file/envelope.js';
import { conventionsOf, SPACE_FORMAT } from '../file/header.js';
import { decodeRom } from '../load.js';
import type { LameRanges, Rom } from '../rom.js';
import { bandEdges, expectedBytes } from './bands.js';
import { buildBands } from './build-bands.js';
import { FinishedParts, type PartStore } from './finished-parts.js';
import { profileAt, type Box, type SpaceModel } from './model.js';

/** What a whole build will take, each to within a factor of about 2. */
export interface BuildEstimate {
  readonly seconds: number;
  readonly bytes: number;
}

export interface BuildOptions<W extends AnyWave = Wave> extends WorkOptions {
  /** Default `psv`. */
  readonly wave?: W;
  /** The lowest and highest frequency, Hz. */
  readonly frequency: readonly [number, number];
  /** The largest horizontal distance from a source to a receiver, m. */
  readonly maxOffset: number;
  /** The depth of the deepest source or receiver, m. */
  readonly maxDepth: number;
  /**
   * At any frequency in range, a matrix of points spread over the box is within this in relative Frobenius norm, for
   * displacements and for stresses. From 1e-6 to 0.1; default 1e-3.
   */
  readonly tolerance?: number;
  /** Makes the shear modulus of one layer a further axis; its λ, density and damping stay. */
  readonly lame?: Pick<LameRanges, 'layer' | 'mu'>;
  /** The same seed gives the same file. Default 1. */
  readonly seed?: number;
  /** Keeps each part of the build as it is finished. The same build with the same store goes on from there. */
  readonly parts?: PartStore;
  /** Called once, early in a build that takes more than a moment. */
  readonly onEstimate?: (estimate: BuildEstimate) => void;
  /** Default: print to the console. */
  readonly onWarning?: WarningHandler;
}

function checkLame(profile: Profile, lame: LameRanges | undefined): Box['lame'] {
  if (!lame) return null;
  requireKeys('lame', lame, ['layer', 'mu', 'lambda']);
  if (lame.lambda)
    throw new InputError('A space-domain ROM can vary μ but not λ. Leave lambda out, or build in the slowness domain.');
  const mu = requireRange('lame.mu', lame.mu);
  for (const value of mu) withLame(profile, lame.layer, { mu: requirePositive('lame.mu', value) });
  return { layer: lame.layer, mu };
}

function checkBox(site: Profile, options: BuildOptions<AnyWave>): Box {
  const profile = checkProfile(site);
  const bedrock = bedrockDepth(layersOf(profile));
  const maxOffset = requirePositive('maxOffset', options.maxOffset);
  const maxDepth = requireBetween('maxDepth', options.maxDepth, 0, Infinity);
  if (maxDepth > bedrock) {
    throw new OutOfRangeError(
      `maxDepth is ${show(maxDepth)} m, inside the rigid bedrock. Use at most ${show(bedrock)} m.`,
      'depth',
      maxDepth,
      [0, bedrock],
    );
  }
  const wave = requireOneOf('wave', options.wave ?? 'psv', ALL_WAVES);
  return {
    wave,
    profile,
    conventions: conventionsOf(wave),
    maxOffset,
    maxDepth,
    // The image of a deeper interface is smooth within the box, and cheaper to leave in the tensor.
    imageDepth: 1.25 * maxDepth + 0.05 * maxOffset,
    lame: checkLame(profile, options.lame),
    tolerance: requireBetween('tolerance', options.tolerance ?? 1e-3, 1e-6, 0.1),
  };
}

/** The time to come is estimated once the build has run this long, and done this share of its work. */
const ESTIMATE_AFTER = { ms: 1500, share: 0.03 };

/** Passes on progress that rises, since a band may be built again, and makes the estimate from it. */
function progressOf({ onProgress, onEstimate }: BuildOptions<AnyWave>, bytes: number): (fraction: number) => void {
  const started = performance.now();
  let [done, isEstimated] = [0, false];
  return (fraction) => {
    if (fraction > done) onProgress?.((done = fraction));
    const ms = performance.now() - started;
    if (isEstimated || ms < ESTIMATE_AFTER.ms || done < ESTIMATE_AFTER.share || done === 1) return;
    isEstimated = true;
    onEstimate?.({ seconds: ms / done / 1000, bytes });
  };
}

/** Builds a space-domain ROM by greedy Tucker approximation. Throws a `ToleranceError` if it cannot reach the tolerance. */
export function buildRom(profile: Profile, options: BuildOptions): Promise<Rom>;
export function buildRom(profile: Profile, options: BuildOptions<AnyWave>): Promise<Rom<AnyWave>>;
export async function buildRom(profile: Profile, options: BuildOptions<AnyWave>): Promise<Rom<AnyWave>> {
  checkOptionNames('buildRom', options, [
    'wave',
    'frequency',
    'maxOffset',
    'maxDepth',
    'tolerance',
    'lame',
    'seed',
    'parts',
    'onEstimate',
    'onWarning',
    ...WORK_KEYS,
  ]);
  const box = checkBox(profile, options);
  warnOfOddUnits(profileAt(box, box.lame?.mu[0] ?? 0), options.onWarning ?? printWarning);
  const frequency = requireRange('frequency', options.frequency);
  const seed = requireInteger('seed', options.seed ?? 1, 0, 2 ** 31 - 1);
  checkWaveAndFrequency(
    siteCoverage(layersOf(box.profile), box.tolerance),
    box.profile.base === 'rigid',
    box.wave,
    frequency[0],
  );
  const edges = bandEdges(box, frequency);
  const finished = await FinishedParts.open({ box, edges, seed }, options.parts);
  const bands = await buildBands(box, edges, seed, finished, {
    ...options,
    onProgress: progressOf(options, expectedBytes(box, edges)),
  });
  return decodeRom(await seal({ domain: 'space', ...box, bands } satisfies SpaceModel, SPACE_FORMAT));
}
