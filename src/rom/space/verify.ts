import { fieldError } from '../../green/fields.js';
import { ImageSet } from '../../green/layered-kernel.js';
import { isPlane } from '../../green/waves.js';
import { seededRandom, type Random } from '../../numerics/random.js';
import { range } from '../../numerics/sequences.js';
import { layersOf } from '../../soil/layers.js';
import { DirectKernel, siteCoverage } from '../../stiffness/direct-kernel.js';
import type { Checkpoint, Task } from '../../support/work.js';
import type { StoredAxis } from '../file/stored.js';
import { BandKernel } from './band-kernel.js';
import { OpenBand } from './open-band.js';
import { depthSpans, firstOf, lastOf, profileAt, type Band, type Box } from './model.js';

const SOURCES = 8;
const RECEIVERS = 20;
const VERIFY_TRIALS = 12;

export interface Sample {
  readonly frequency: number;
  readonly error: number;
}

/** A value in a panel chosen at random, so that resonances, where panels crowd, are tried most. */
function somewhereOn({ breaks }: StoredAxis, random: Random): number {
  const panel = Math.floor(random() * (breaks.length - 1));
  return breaks[panel] + random() * (breaks[panel + 1] - breaks[panel]);
}

/** A horizontal place, even in `share` over a line from 0, or in 3D over a disc on that line as its diameter. */
function levelPlace(box: Box, share: number, width: number, random: Random): number[] {
  if (isPlane(box.wave)) return [width * share];
  const [radius, azimuth] = [(width / 2) * Math.sqrt(share), 2 * Math.PI * random()];
  return [width / 2 + radius * Math.cos(azimuth), radius * Math.sin(azimuth)];
}

/**
 * The relative Frobenius error, the larger of displacements and stresses, of `trials` source–receiver matrices against
 * direct stiffness. The first two lie at the band's ends. Every fourth point is on the surface, an interface or the
 * bottom of the box.
 */
export async function measureBand(
  box: Box,
  band: Omit<Band, 'error'>,
  trials: number,
  random: Random,
  checkpoint: Checkpoint,
): Promise<Sample[]> {
  const levels = depthSpans(box).flat();
  const points = (count: number, width: number): number[] =>
    range(count).flatMap((i) => [
      ...levelPlace(box, (((7 * i) % count) + random()) / count, width, random),
      i % 4 === 1 ? levels[Math.floor(random() * levels.length)] : (box.maxDepth * (i + random())) / count,
    ]);
  const fixed = box.lame ? undefined : new OpenBand(band, 0);
  const samples: Sample[] = [];
  for (const trial of range(trials)) {
    const frequency = [lastOf(band.frequency), firstOf(band.frequency)][trial] ?? somewhereOn(band.frequency, random);
    const mu = somewhereOn(band.mu, random);
    const images = new ImageSet(box.wave, layersOf(profileAt(box, mu)), box.imageDepth);
    const coverage = siteCoverage(images.layers, box.tolerance / 30);
    // Sources spread as the receivers do, or all at one side, which makes offsets longer and fields fainter.
    const [sources, receivers] = [points(SOURCES, trial % 2 ? box.maxOffset : 0), points(RECEIVERS, box.maxOffset)];
    const exact = new DirectKernel(images, frequency, coverage).matrix(sources, receivers);
    const reduced = new BandKernel(images, frequency, coverage, fixed ?? new OpenBand(band, mu)).matrix(
      sources,
      receivers,
    );
    const { displacement, stress } = fieldError(box.wave, reduced, exact);
    const error = Math.max(displacement, stress);
    samples.push({ frequency, error: Number.isNaN(error) ? Infinity : error });
    await checkpoint((trial + 1) / trials);
  }
  return samples;
}

export const worstOf = (samples: readonly Sample[]): Sample =>
  samples.reduce((worst, sample) => (sample.error > worst.error ? sample : worst));

export const verifyTask: Task<{ box: Box; band: Band; seed: number }, Sample[]> = {
  name: 'verify',
  run: ({ box, band, seed }, checkpoint) => measureBand(box, band, VERIFY_TRIALS, seededRandom(seed), checkpoint),
};
