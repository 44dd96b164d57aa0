import { checkWaveAndFrequency } from '../../green/queries.js';
import { ALL_WAVES, type AnyWave, type Wave } from '../../green/waves.js';
import { linspace } from '../../numerics/sequences.js';
import { withLame } from '../../soil/lame.js';
import { checkProfile, warnOfOddUnits, type Profile } from '../../soil/profile.js';
import { bedrockDepth, slowestVelocity, layersOf } from '../../soil/layers.js';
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
import { limits, requireWithinLimit } from '../../support/limits.js';
import { checkOptionNames, WORK_KEYS } from '../../support/options.js';
import { type WorkOptions } from '../../support/work.js';
import { seal } from '../file/envelope.js';
import { conventionsOf, SPACE_FORMAT } from '../file/header.js';
import { decodeRom } from '../load.js';
import type { LameRanges, Rom } from '../rom.js';
import { buildBands } from './build-bands.js';
import { FinishedParts, type PartStore } from './finished-parts.js';
import { depthSpans, profileAt, softestLayers, type Box, type SpaceModel } from './model.js';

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

/** The shear wavelengths across the box, and down it, that one band's frequencies may span. */
const BAND_WAVELENGTHS = { across: 5, down: 2.5 };
/** The decay across the box may change by exp(this) within a band, since all its frequencies share one set of weights. */
const BAND_DECAY = 1.5;

/** Bands of equal width. Wide ones make a small file, and narrow ones fast queries. Refuses a box beyond the limits. */
function bandEdges(box: Box, [low, high]: readonly [number, number]): number[] {
  const layers = softestLayers(box);
  const spans = depthSpans(box);
  const across = (high * box.maxOffset) / slowestVelocity(layers, 0, box.maxDepth);
  const down = high * spans.reduce((time, [top, bottom], i) => time + (bottom - top) / layers[i].cs, 0);
  const lower = 'or the highest frequency, or use direct stiffness.';
  requireWithinLimit(
    'shear wavelengths across the box',
    Math.round(across),
    limits.romWavelengthsAcross,
    `Lower maxOffset ${lower}`,
  );
  requireWithinLimit(
    'shear wavelengths down the box',
    Math.round(down),
    limits.romWavelengthsDown,
    `Lower maxDepth ${lower}`,
  );
  const decay = 2 * Math.PI * across * Math.max(...spans.map((_, i) => layers[i].damping));
  const wanted =
    Math.max(across / BAND_WAVELENGTHS.across, down / BAND_WAVELENGTHS.down, decay / BAND_DECAY) * (box.lame ? 2 : 1);
  const bands = Math.max(1, Math.ceil((wanted * (high - low)) / high || 0));
  return linspace(low, high, bands + 1);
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
  const bands = await buildBands(box, edges, seed, finished, options);
  return decodeRom(await seal({ domain: 'space', ...box, bands } satisfies SpaceModel, SPACE_FORMAT));
}
