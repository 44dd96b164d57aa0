import { adjoint, asRows, multiply, plus } from '../../numerics/matrix.js';
import { seededRandom } from '../../numerics/random.js';
import { range } from '../../numerics/sequences.js';
import { resized } from '../../numerics/tensor.js';
import { show, ToleranceError } from '../../support/errors.js';
import type { Checkpoint, Task } from '../../support/work.js';
import { greedyTucker } from '../../tucker/greedy.js';
import { ranksWithin, sortModes, truncate, type SortedTucker, type Tucker } from '../../tucker/tucker.js';
import { storeAxis, storeTucker, type StoredTucker } from '../file/stored.js';
import { BlockProblem, type BandSamples } from './block-problem.js';
import type { Band, Box } from './model.js';
import { Probes } from './probes.js';
import { Sampler } from './sampler.js';
import { chooseSpaceAxes } from './space-axes.js';
import { chooseStateAxes } from './state-axes.js';
import { measureBand, worstOf } from './verify.js';

export interface BandRequest {
  readonly box: Box;
  readonly frequency: readonly [number, number];
  readonly seed: number;
}

// Shares of the tolerance.
const QUADRATURE_SHARE = 0.02;
const GREEDY_SHARE = 0.25;
const TRUNCATION_SHARE = 0.4;
/** The measured error must leave this room for the matrices that were not measured. */
const MEASURED_SHARE = 0.65;
const TRIALS = 8;
const ATTEMPTS = 3;

/** The largest Frobenius norm that any one state loses when the model is cut to `ranks`. */
function worstLoss({ core, factors }: SortedTucker, ranks: readonly number[]): number {
  const [rows] = core.shape;
  const lost = plus(asRows(rows, core.data), asRows(rows, resized(resized(core, ranks), core.shape).data), -1);
  const states = factors[0];
  const { data } = multiply(states, multiply(lost, adjoint(lost)));
  const squares = new Float64Array(states.rows);
  data.forEach((value, i) => (squares[Math.floor(i / (2 * states.columns))] += value * states.data[i]));
  return Math.sqrt(squares.reduce((a, b) => Math.max(a, b)));
}

function compress(model: Tucker, tolerance: number): Tucker {
  const sorted = sortModes(model);
  for (let loss = 0.8 * tolerance * Math.sqrt(model.factors[0].rows); ; loss *= 0.8) {
    const ranks = ranksWithin(sorted, loss);
    if (!(worstLoss(sorted, ranks) > tolerance)) return truncate(sorted, ranks);
  }
}

async function approximateBlock(
  band: BandSamples,
  source: number,
  receiver: number,
  tolerance: number,
): Promise<StoredTucker> {
  const problem = new BlockProblem(band, source, receiver, GREEDY_SHARE * tolerance);
  const { model } = await greedyTucker(problem, { tolerance: GREEDY_SHARE * tolerance, maxSteps: 4 });
  return storeTucker(problem.unweighted(compress(model, TRUNCATION_SHARE * tolerance)));
}

async function approximateBand(
  { box, frequency, seed }: BandRequest,
  tolerance: number,
  checkpoint: Checkpoint,
): Promise<Omit<Band, 'error'>> {
  const sampler = new Sampler(box, QUADRATURE_SHARE * tolerance);
  const pause: Checkpoint = () => checkpoint();
  const axes = await chooseSpaceAxes(sampler, { frequency: frequency[1], mu: box.lame?.mu[0] ?? 0 }, tolerance, pause);
  const probes = new Probes(sampler, axes);
  const stateAxes = await chooseStateAxes(sampler, probes, frequency, tolerance, (done = 0) => checkpoint(0.4 * done));
  const states = [...stateAxes.mu.nodes].flatMap((mu) =>
    [...stateAxes.frequency.nodes].map((frequency) => ({ frequency, mu })),
  );
  const band = { sampler, probes, axes, states, random: seededRandom(seed), checkpoint: pause };
  const layers = range(axes.depths.length);
  const blocks: StoredTucker[][] = layers.map(() => []);
  for (const source of layers) {
    for (const receiver of layers) {
      await checkpoint(0.4 + (0.55 * (source * layers.length + receiver)) / layers.length ** 2);
      blocks[source].push(await approximateBlock(band, source, receiver, tolerance));
    }
  }
  return {
    frequency: storeAxis(stateAxes.frequency),
    mu: storeAxis(stateAxes.mu),
    offset: storeAxis(axes.offset),
    depths: axes.depths.map(storeAxis),
    blocks,
  };
}

/** Builds one band, measures it at fresh points, and builds it again more finely if it falls short. */
export const bandTask: Task<BandRequest, Band> = {
  name: 'band',
  async run(request, checkpoint) {
    const { box, seed } = request;
    for (let attempt = 1, tolerance = box.tolerance; ; attempt++, tolerance /= 3) {
      const band = await approximateBand(request, tolerance, checkpoint);
      const trials = box.lame ? 3 * TRIALS : TRIALS;
      const { error, frequency } = worstOf(
        await measureBand(box, band, trials, seededRandom(seed + 7919 * attempt), () => checkpoint()),
      );
      if (error <= MEASURED_SHARE * box.tolerance) return { ...band, error };
      if (attempt < ATTEMPTS) continue;
      throw new ToleranceError(
        `The ROM errs by ${error.toExponential(1)} at ${show(frequency, 5)} Hz, too much to promise ${box.tolerance}. ` +
          'Use a looser tolerance or a smaller box, or use direct stiffness.',
        error,
        box.tolerance,
      );
    }
  },
};
