// Runs the parts of a build, here or on threads, and keeps each as it is finished.
import { range } from '../../numerics/sequences.js';
import { show, ToleranceError } from '../../support/errors.js';
import { checkpointOf, runTasks, type WorkOptions } from '../../support/work.js';
import { restoreAxis } from '../file/stored.js';
import { blocksTask } from './build-blocks.js';
import type { FinishedParts } from './finished-parts.js';
import { depthSpans, type Band, type Block, type Box } from './model.js';
import { partitionLayers } from './partition.js';
import { planTask, type BandPlan, type BandRequest } from './plan.js';
import { decayAt, leastShare } from './scales.js';
import { measureTask, worstOf, type Sample } from './verify.js';

/** The measured error must leave this room for the matrices that were not measured. */
const MEASURED_SHARE = 0.65;
/** A band that falls short is built again, with this share of the last attempt's tolerance. */
const TIGHTENING = 1 / 3;
const ATTEMPTS = 3;
/** Blocks in one part. They share their solves, and hold their samples at once. */
const PART_BLOCKS = 48;
/** The share of an attempt's work that is done when its plans are, and its blocks. */
const PROGRESS = [0, 0.35, 0.95, 1];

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

const planName = ({ frequency, tolerance }: BandRequest): string => `plan ${frequency} ${tolerance}`;
/** A block fits only the very plan that it was built on, which its levels tell from any other. */
const blockName = ({ frequency, levels }: BandPlan, index: number): string =>
  `block ${index} ${frequency.breaks} ${levels.reduce((sum, [level]) => sum + level, 0)}`;

/** One attempt at some bands. The file depends neither on the threads nor on what was kept from before. */
async function attemptBands(
  requests: readonly BandRequest[],
  seed: number,
  finished: FinishedParts,
  work: WorkOptions,
): Promise<(Sample & { band: Omit<Band, 'error'> })[]> {
  const { box } = requests[0];
  // A single task runs here, where it can tell its progress.
  const inStep = (step: number, tasks: number): WorkOptions => ({
    ...work,
    pool: tasks > 1 ? work.pool : undefined,
    onProgress: (done) => work.onProgress?.(PROGRESS[step] + done * (PROGRESS[step + 1] - PROGRESS[step])),
  });
  const seedOf = ({ frequency, tolerance }: BandRequest): number =>
    seed + Math.round(1e6 * frequency[1] - Math.log(tolerance));

  const unplanned = requests.filter((request) => !finished.has(planName(request)));
  await runTasks(planTask, unplanned, inStep(0, unplanned.length), (plan, i) =>
    finished.keep({ [planName(unplanned[i])]: plan }),
  );
  const plans = requests.map((request) => finished.get<BandPlan>(planName(request)));

  const all = range(partitionLayers(depthSpans(box).length).length);
  const parts = requests.flatMap((request, band) => {
    const left = all.filter((index) => !finished.has(blockName(plans[band], index)));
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
  await runTasks(blocksTask, parts, inStep(1, parts.length), (blocks, i) =>
    finished.keep(Object.fromEntries(parts[i].blocks.map((index, j) => [blockName(parts[i].plan, index), blocks[j]]))),
  );

  const bands = requests.map((request, band) =>
    bandOf(
      box,
      plans[band],
      all.map((index) => finished.get<Block>(blockName(plans[band], index))),
    ),
  );
  const samples = await runTasks(
    measureTask,
    bands.map((band, i) => ({ box, band, seed: seedOf(requests[i]), purpose: 'build' as const })),
    inStep(2, bands.length),
  );
  return bands.map((band, i) => ({ band, ...worstOf(samples[i]) }));
}

/** Builds the bands between `edges`, measures each at fresh points, and builds it again more finely if it falls short. */
export async function buildBands(
  box: Box,
  edges: readonly number[],
  seed: number,
  finished: FinishedParts,
  work: WorkOptions,
): Promise<Band[]> {
  await checkpointOf(work)();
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
