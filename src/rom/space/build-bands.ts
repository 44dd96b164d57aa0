// Runs the parts of a build, here or on threads, and keeps each as it is finished.
import { seededRandom } from '../../numerics/random.js';
import { range } from '../../numerics/sequences.js';
import { show, ToleranceError } from '../../support/errors.js';
import { runTasks, type Task, type WorkOptions } from '../../support/work.js';
import { restoreAxis } from '../file/stored.js';
import { blocksTask } from './build-blocks.js';
import type { FinishedParts } from './finished-parts.js';
import { depthSpans, type Band, type Block, type Box } from './model.js';
import { partitionLayers } from './partition.js';
import { planTask, type BandPlan, type BandRequest } from './plan.js';
import { decayAt, leastShare } from './scales.js';
import { measureBand, worstOf, type Sample } from './verify.js';

/** The measured error must leave this room for the matrices that were not measured. */
const MEASURED_SHARE = 0.65;
const TRIALS = 8;
/** A band that falls short is built again, with this share of the last attempt's tolerance. */
const TIGHTENING = 1 / 3;
const ATTEMPTS = 3;
/** Blocks in one part. They share their solves, and hold their samples at once. */
const PART_BLOCKS = 48;
/** The share of an attempt's work that is done when its plans are, and its blocks. */
const PROGRESS = [0, 0.35, 0.95, 1];

export const measureTask: Task<{ box: Box; band: Omit<Band, 'error'>; seed: number }, Sample> = {
  name: 'band error',
  run: async ({ box, band, seed }, checkpoint) =>
    worstOf(await measureBand(box, band, box.lame ? 3 * TRIALS : TRIALS, seededRandom(seed), checkpoint)),
};

function bandOf(
  box: Box,
  { frequency, mu, offset, states, levels, scales }: BandPlan,
  blocks: readonly Block[],
): Omit<Band, 'error'> {
  const offsets = Array.from(restoreAxis(offset).nodes, (x) =>
    Math.max(decayAt(box, scales.decay, x), leastShare(box.tolerance, scales.strength)),
  );
  return { frequency, mu, offset, states, bound: { states: levels, offsets }, blocks };
}

/** One attempt at some bands. The file depends neither on the threads nor on what was kept from before. */
async function attemptBands(
  requests: readonly BandRequest[],
  seed: number,
  finished: FinishedParts,
  work: WorkOptions,
): Promise<(Sample & { band: Omit<Band, 'error'> })[]> {
  const { box } = requests[0];
  const inStep = (step: number): WorkOptions => ({
    ...work,
    onProgress: (done) => work.onProgress?.(PROGRESS[step] + done * (PROGRESS[step + 1] - PROGRESS[step])),
  });
  const nameOf = ({ frequency, tolerance }: BandRequest, part: string | number): string =>
    `${frequency} ${tolerance} ${part}`;
  const seedOf = ({ frequency, tolerance }: BandRequest): number =>
    seed + Math.round(1e6 * frequency[1] - Math.log(tolerance));

  const unplanned = requests.filter((request) => !finished.has(nameOf(request, 'plan')));
  await runTasks(planTask, unplanned, inStep(0), (plan, i) => finished.keep({ [nameOf(unplanned[i], 'plan')]: plan }));
  const plans = requests.map((request) => finished.get<BandPlan>(nameOf(request, 'plan')));

  const all = range(partitionLayers(depthSpans(box).length).length);
  const parts = requests.flatMap((request, band) => {
    const left = all.filter((index) => !finished.has(nameOf(request, index)));
    const count = Math.min(
      left.length,
      Math.max(Math.ceil(left.length / PART_BLOCKS), Math.ceil((work.pool?.threads ?? 1) / requests.length)),
    );
    // Dealt out in turn, the parts are equally large.
    return range(count).map((part) => ({
      ...request,
      plan: plans[band],
      blocks: left.filter((_, i) => i % count === part),
      seed: seedOf(request),
    }));
  });
  await runTasks(blocksTask, parts, inStep(1), (blocks, i) =>
    finished.keep(Object.fromEntries(parts[i].blocks.map((index, j) => [nameOf(parts[i], index), blocks[j]]))),
  );

  const bands = requests.map((request, band) =>
    bandOf(
      box,
      plans[band],
      all.map((index) => finished.get<Block>(nameOf(request, index))),
    ),
  );
  const worst = await runTasks(
    measureTask,
    bands.map((band, i) => ({ box, band, seed: seedOf(requests[i]) })),
    inStep(2),
  );
  return bands.map((band, i) => ({ band, ...worst[i] }));
}

/** Builds the bands between `edges`, measures each at fresh points, and builds it again more finely if it falls short. */
export async function buildBands(
  box: Box,
  edges: readonly number[],
  seed: number,
  finished: FinishedParts,
  work: WorkOptions,
): Promise<Band[]> {
  const bands: Band[] = [];
  // The highest band takes longest, and is likeliest to be refused, so it starts first.
  let left = range(edges.length - 1).reverse();
  for (let attempt = 1, tolerance = box.tolerance; left.length > 0; attempt++, tolerance *= TIGHTENING) {
    const requests = left.map((i) => ({ box, frequency: [edges[i], edges[i + 1]] as const, tolerance }));
    const results = await attemptBands(requests, seed, finished, work);
    left = left.filter((index, i) => {
      const { band, error, frequency } = results[i];
      bands[index] = { ...band, error };
      if (error <= MEASURED_SHARE * box.tolerance) return false;
      if (attempt < ATTEMPTS) return true;
      throw new ToleranceError(
        `The ROM errs by ${error.toExponential(1)} at ${show(frequency, 5)} Hz, too much for the tolerance ${box.tolerance}. ` +
          'Use a looser tolerance or a smaller box, or use direct stiffness.',
        error,
        box.tolerance,
      );
    });
  }
  return bands;
}
