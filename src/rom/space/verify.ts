import { fieldError } from '../../green/fields.js';
import { ImageSet } from '../../green/layered-kernel.js';
import { waveTypes } from '../../green/waves.js';
import { norm } from '../../numerics/matrix.js';
import { seededRandom, type Random } from '../../numerics/random.js';
import { range } from '../../numerics/sequences.js';
import { bedrockDepth, layersOf } from '../../soil/layers.js';
import { DirectKernel, siteCoverage } from '../../stiffness/direct-kernel.js';
import { RefiningKernel } from '../../stiffness/refining-kernel.js';
import type { Checkpoint, Task } from '../../support/work.js';
import type { StoredAxis } from '../file/stored.js';
import type { PairError } from '../rom.js';
import { BandKernel } from './band-kernel.js';
import { depthSpans, firstOf, lastOf, profileAt, type Band, type Box } from './model.js';
import { OpenBand } from './open-band.js';

const SOURCES = 8;
const RECEIVERS = 20;
/** Direct stiffness is held to this share of the model's tolerance. */
const EXACT_SHARE = 1 / 30;
/** Matrices at least, and for each frequency panel, when a build measures a band and when `verify` does. */
const TRIALS = { build: { least: 8, perPanel: 0.5 }, verify: { least: 12, perPanel: 2 } };
/** A μ axis takes this many times as many. */
const TRIALS_WITH_MU = 3;

export interface Sample {
  readonly frequency: number;
  readonly error: number;
  readonly worstPair?: PairError;
}

export interface MeasureRequest {
  readonly box: Box;
  readonly band: Omit<Band, 'error'>;
  readonly seed: number;
  readonly purpose: keyof typeof TRIALS;
}

/** A value in a panel chosen at random, so that resonances, where panels crowd, are tried most. */
function somewhereOn({ breaks }: StoredAxis, random: Random): number {
  const panel = Math.floor(random() * (breaks.length - 1));
  return breaks[panel] + random() * (breaks[panel + 1] - breaks[panel]);
}

/** Points spread over the box's depth and a `width`. Every fourth is on the surface, an interface or the bottom. */
function spreadPoints(box: Box, count: number, width: number, random: Random): number[][] {
  const levels = depthSpans(box).flat();
  const hasY = waveTypes[box.wave].coordinates.includes('y');
  return range(count).map((i) => {
    const along = (width * (((7 * i) % count) + random())) / count;
    const z = i % 4 === 1 ? levels[Math.floor(random() * levels.length)] : (box.maxDepth * (i + random())) / count;
    // In 3D along a diagonal, so that every pair is turned.
    return hasY ? [0.8 * along, 0.6 * along, z] : [along, z];
  });
}

/** The pair that is furthest off against its own field. Fields that bedrock makes zero are passed over. */
function worstPairOf(
  box: Box,
  frequency: number,
  sources: number[][],
  receivers: number[][],
  values: Float64Array,
  exact: Float64Array,
): PairError {
  const { pairLength, displacementLength } = waveTypes[box.wave];
  const bedrock = bedrockDepth(layersOf(box.profile));
  const missed = values.map((value, i) => value - exact[i]);
  const errors = sources.flatMap((source, s) =>
    receivers.flatMap((receiver, r) => {
      const at = (s * receivers.length + r) * pairLength;
      const errorOf = (of: PairError['of'], from: number, to: number): PairError => ({
        error: norm(missed, at + from, at + to) / norm(exact, at + from, at + to),
        of,
        frequency,
        source,
        receiver,
      });
      if (source.at(-1) === bedrock) return [];
      const ofStresses = errorOf('stresses', displacementLength, pairLength);
      return receiver.at(-1) === bedrock ? [ofStresses] : [errorOf('displacements', 0, displacementLength), ofStresses];
    }),
  );
  return worstOf(errors.filter(({ error }) => Number.isFinite(error)));
}

/**
 * The relative Frobenius error, the larger of displacements and stresses, of some source–receiver matrices against direct
 * stiffness. The first two lie at the band's ends.
 */
async function measureBand({ box, band, seed, purpose }: MeasureRequest, checkpoint: Checkpoint): Promise<Sample[]> {
  const random = seededRandom(seed);
  const { least, perPanel } = TRIALS[purpose];
  const trials =
    Math.max(least, Math.round(perPanel * (band.frequency.breaks.length - 1))) * (box.lame ? TRIALS_WITH_MU : 1);
  const [low, high] = [firstOf(band.frequency), lastOf(band.frequency)];
  const fixed = box.lame ? undefined : new OpenBand(band, 0);
  const samples: Sample[] = [];
  for (const trial of range(trials)) {
    const frequency =
      [high, low][trial] ?? (trial % 3 ? somewhereOn(band.frequency, random) : low + random() * (high - low));
    const mu = somewhereOn(band.mu, random);
    const images = new ImageSet(box.wave, layersOf(profileAt(box, mu)), box.imageDepth);
    const coverage = siteCoverage(images.layers, EXACT_SHARE * box.tolerance);
    // Sources spread as the receivers do, or all at one side, which makes offsets longer and fields weaker.
    const sources = spreadPoints(box, SOURCES, trial > 1 && trial % 2 ? box.maxOffset : 0, random);
    const receivers = spreadPoints(box, RECEIVERS, box.maxOffset, random);
    const kernels = [
      new BandKernel(images, frequency, coverage, fixed ?? new OpenBand(band, mu)),
      // Attenuated pairs count for little in a matrix, and need their own integration only to be judged one by one.
      purpose === 'verify'
        ? new RefiningKernel(images, frequency, coverage, () => {})
        : new DirectKernel(images, frequency, coverage),
    ];
    const [values, exact] = kernels.map((kernel) => kernel.matrix(sources.flat(), receivers.flat()));
    const { displacement, stress } = fieldError(box.wave, values, exact);
    const error = Math.max(displacement, stress);
    samples.push({
      frequency,
      error: Number.isNaN(error) ? Infinity : error,
      ...(purpose === 'verify' &&
        error < Infinity && { worstPair: worstPairOf(box, frequency, sources, receivers, values, exact) }),
    });
    await checkpoint((trial + 1) / trials);
  }
  return samples;
}

export const worstOf = <Measured extends { readonly error: number }>(all: readonly Measured[]): Measured =>
  all.reduce((worst, one) => (one.error > worst.error ? one : worst));

export const measureTask: Task<MeasureRequest, Sample[]> = { name: 'band errors', run: measureBand };
