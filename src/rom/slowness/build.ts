import { seededRandom, type Random } from '../../numerics/random.js';
import { warnOfOddUnits, type Profile } from '../../soil/profile.js';
import { LimitError, printWarning, show, ToleranceError } from '../../support/errors.js';
import { checkOptionNames, WORK_KEYS } from '../../support/options.js';
import { checkpointOf, type Checkpoint, type WorkOptions } from '../../support/work.js';
import { seal } from '../file/envelope.js';
import { SLOWNESS_FORMAT } from '../file/header.js';
import { decodeRom } from '../load.js';
import { approximate } from './approximate.js';
import { interpolates, MARGIN } from './coverage.js';
import { measureSpectrum, spreadLame } from './measure.js';
import type { SlownessModel } from './model.js';
import { OffsetModes } from './offset-modes.js';
import { measureNoise, resolvedOffsets } from './offsets.js';
import { checkSettings, planBuild, type Plan, type Settings, type SlownessBuildOptions } from './plan.js';
import { OpenTensor, ReducedSpectrum } from './reduced-spectrum.js';
import type { SlownessRom } from './slowness-rom.js';
import { Wavefield } from './wavefield.js';

type Measured = Omit<SlownessModel, 'noise' | 'maxOffset'>;

/** With a rank and no tolerance: the first aim, and the one to go on to if the rank is not used up on it. */
const RANK_AIMS = [1e-3, 2e-5];
/** With a tolerance: the aims of successive attempts, as shares of it. */
const TOLERANCE_AIMS = [1, 0.4, 0.1];

/** An error that deserves a warning even if no tolerance was asked for. */
const POOR = 0.1;

async function attempt(plan: Plan, work: WorkOptions, random: Random, checkpoint: Checkpoint): Promise<Measured> {
  const approximation = await approximate(plan, work, checkpoint);
  const tensor = new OpenTensor(approximation);
  const measure = async (between: boolean): Promise<number> =>
    (await measureSpectrum(tensor, between, random, () => checkpoint())).error;
  const [error, errorBetween] = [await measure(false), await measure(true)];
  // With no tolerance to keep, the error bound is what the model reached, with room for the spread of a sample.
  const tolerance = plan.tolerance ?? Number(Math.max(2 * error, 1e-6).toPrecision(2));
  return { domain: 'slowness', ...approximation, enrichment: plan.enrichment, tolerance, error, errorBetween };
}

async function bestAttempt(
  settings: Settings,
  work: WorkOptions,
  random: Random,
  checkpoint: Checkpoint,
): Promise<Measured> {
  const { tolerance, maxRank } = settings;
  const worse = ({ error, errorBetween }: Measured): number => (maxRank ? error : Math.max(error, errorBetween));
  let best: Measured | undefined;
  for (const aim of tolerance ? TOLERANCE_AIMS.map((share) => share * tolerance) : RANK_AIMS) {
    let model: Measured;
    try {
      model = await attempt(planBuild(settings, aim, Boolean(best && tolerance)), work, random, checkpoint);
    } catch (error) {
      // A finer attempt may be too large where the first was not.
      if (best && error instanceof LimitError) break;
      throw error;
    }
    if (best && !(worse(model) < worse(best))) break;
    best = model;
    const stalled = model.history.at(-1)!.error > aim;
    const outOfRank = model.error > aim && model.tensor.factors.some(({ shape }) => shape[1] === maxRank);
    if (stalled || outOfRank || worse(model) <= MARGIN * (tolerance ?? 0)) break;
  }
  return best!;
}

/** Throws or warns unless the model keeps its tolerance. */
function reportMiss(
  model: Measured,
  { maxRank, tolerance, enrichment }: Settings,
  { onWarning = printWarning }: SlownessBuildOptions,
): void {
  const { error, errorBetween } = model;
  const limited = maxRank !== undefined && Number.isFinite(error + errorBetween);
  const missed = `The ROM's error is ${show(error, 2)}, above the tolerance of ${tolerance ?? 1}`;
  if (limited && !tolerance && error > POOR) {
    const remedy = enrichment === 'error' ? 'Raise that' : 'Raise that, or use enrichment by error';
    onWarning({
      name: 'AccuracyWarning',
      message: `The ROM's error is ${show(error, 2)} at the maximum rank of ${maxRank}. ${remedy}.`,
    });
  } else if (error <= model.tolerance && Number.isFinite(error + errorBetween)) {
    if (interpolates(model)) return;
    const message = `The ROM errs by ${show(error, 2)} on its grid but by ${show(errorBetween, 2)} between its values. ${limited ? 'Raise the maximum rank' : 'Use a finer grid'} if you need those.`;
    onWarning({ name: 'AccuracyWarning', message });
  } else if (limited) {
    onWarning({
      name: 'AccuracyWarning',
      message: `${missed}, at the maximum rank of ${maxRank}. Raise that, or loosen the tolerance.`,
    });
  } else {
    const remedy =
      enrichment === 'error'
        ? 'Loosen the tolerance, narrow a range, or keep to the given values (gridOnly, --grid-only)'
        : `Enrichment "${enrichment}" stalls; use enrichment by error, or set a maximum rank to keep what it reaches`;
    throw new ToleranceError(`${missed}. ${remedy}.`, error, model.tolerance);
  }
}

async function measureFields(
  model: Measured,
  random: Random,
  checkpoint: Checkpoint,
): Promise<Pick<SlownessModel, 'noise' | 'maxOffset'>> {
  const { nodes, pieces } = model.axes.slowness;
  if (nodes.length < 2 || pieces.length > 1) return { noise: null, maxOffset: 0 };
  const tensor = new OpenTensor(model);
  const offsetModes = new OffsetModes(tensor);
  const noise = await measureNoise(model, tensor, offsetModes, random, checkpoint);
  const reduced = new ReducedSpectrum(tensor, spreadLame(model.lame, 1, () => 0)[0]);
  const highest = new Wavefield(reduced, offsetModes, model.grid.frequency.at(-1)!);
  return { noise, maxOffset: resolvedOffsets(highest, noise, model.error).displacement?.[1] ?? 0 };
}

/**
 * Builds a slowness-domain ROM by greedy Tucker approximation, without forming the tensor. Throws a `ToleranceError` if
 * it cannot keep its tolerance, unless a `maxRank` is given.
 */
export async function buildSlownessRom(profile: Profile, options: SlownessBuildOptions): Promise<SlownessRom> {
  checkOptionNames('buildSlownessRom', options, [
    'wave',
    'frequencies',
    'slownesses',
    'depths',
    'sourceDepths',
    'load',
    'tolerance',
    'maxRank',
    'lame',
    'enrichment',
    'gridOnly',
    'seed',
    'onWarning',
    ...WORK_KEYS,
  ]);
  const checkpoint = checkpointOf(options);
  await checkpoint();
  const settings = checkSettings(profile, options);
  warnOfOddUnits(settings.request.profile, options.onWarning ?? printWarning);
  const random = seededRandom(settings.seed + 104729);
  const model = await bestAttempt(settings, options, random, checkpoint);
  reportMiss(model, settings, options);
  const fields = await measureFields(model, random, (done = 0) => checkpoint(0.85 + 0.1 * done));
  const rom = (await decodeRom(
    await seal({ ...model, ...fields } satisfies SlownessModel, SLOWNESS_FORMAT),
  )) as SlownessRom;
  await checkpoint(1);
  return rom;
}
