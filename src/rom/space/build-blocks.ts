// The second part of a band's build: greedy Tucker approximation of its blocks, whose cores are then split into trains.
import { chooseByLeverage } from '../../numerics/leverage.js';
import { Basis } from '../../numerics/basis.js';
import {
  adjoint,
  identity,
  multiply,
  scaleRows,
  selectRows,
  transpose,
  type ComplexMatrix,
} from '../../numerics/matrix.js';
import { solve } from '../../numerics/solve.js';
import { seededRandom, type Random } from '../../numerics/random.js';
import { ascending, range } from '../../numerics/sequences.js';
import { inLockstep } from '../../support/lockstep.js';
import type { Task } from '../../support/work.js';
import { crossFit } from '../../tucker/cross.js';
import { greedyTucker } from '../../tucker/greedy.js';
import { GridProblem, type StateBasis } from '../../tucker/grid-problem.js';
import { toTrain, type TuckerTrain } from '../../tucker/train.js';
import type { Tucker } from '../../tucker/tucker.js';
import { unweighted } from '../../tucker/weights.js';
import { restoreAxis, restoreMatrix, storeMatrix, storeRounded } from '../file/stored.js';
import { BlockTensor, type SampleRequest } from './block-tensor.js';
import type { Block } from './model.js';
import { partitionLayers } from './partition.js';
import { statesOf, weightOf, type BandPlan, type BandRequest } from './plan.js';
import { Sampler } from './sampler.js';
import { byKind } from './scales.js';

export interface BlocksRequest extends BandRequest {
  readonly plan: BandPlan;
  /** Indices into the partition of the layers. */
  readonly blocks: readonly number[];
  readonly seed: number;
}

// Shares of the tolerance, for a block's worst state against the least of its typical sizes: what each basis may miss, what
// the greedy loop accepts, and what is left after truncation. A matrix of points over the box errs by about half of that.
const BASIS_SHARE = 0.25;
const GREEDY_SHARE = 0.7;
const BLOCK_SHARE = 0.6;
/** A truncation stands if its error is within this many times what it aimed at. */
const TRUNCATION_SLACK = 1.3;
/** The worst state loses about this many times the mean one's share of a truncation. */
const WORST_STATE = 2.2;
const GREEDY_STEPS = 3;
const TRUNCATIONS = 3;
/** The error bound of a pair, in tolerances of its typical size: twice the largest error found on trial sites. */
const BOUND_FACTOR = 4;
/** How much the fit over states may amplify what their modes miss. */
const STATE_LEVERAGE = 2;
/** Slices go through these shares of the band, most at its top, where waves are short and change fastest. */
const SLICED_SHARES = [1, 0, 0.8, 0.55, 0.91, 0.68, 0.3, 0.96, 0.43, 0.86, 0.15, 0.74, 0.62, 0.05];
/** States off the cross grid at which errors are measured, beside both ends of the band. */
const CHECKED_STATES = 2;

/** The matrix that makes the columns of A orthonormal, by multiplying from the right. */
function normaliser(a: ComplexMatrix): ComplexMatrix {
  const [basis, columns] = [new Basis(a.rows), transpose(a)];
  for (const column of range(a.columns)) basis.add(selectRows(columns, [column]).data, 0);
  return solve(multiply(adjoint(basis.matrix()), a), identity(a.columns));
}

/**
 * The plan's state modes, made orthonormal over the states of the cross grid, and the matrix that does so. Those states
 * are equally telling, whereas nodes crowd at resonances; so a truncation then costs all states about the same.
 */
function stateBasisOf(plan: BandPlan): { basis: StateBasis; mixing: ComplexMatrix } {
  const weighted = scaleRows(restoreMatrix(plan.states), plan.levels.map(weightOf));
  const unit = normaliser(weighted);
  const nodes = crossFit(multiply(weighted, unit), { leverage: STATE_LEVERAGE }).nodes;
  const mixing = multiply(unit, normaliser(multiply(selectRows(weighted, nodes), unit)));
  const modes = multiply(weighted, mixing);
  const cross = { nodes, fit: adjoint(selectRows(modes, nodes)) };
  // The highest frequency at the least μ has the shortest waves.
  const [frequency, mu] = [plan.frequency, plan.mu].map(restoreAxis);
  const sliced = SLICED_SHARES.map(
    (share, i) => mu.nodeNear(i === 0 ? 0 : SLICED_SHARES[i - 1]) * frequency.nodes.length + frequency.nodeNear(share),
  );
  // Beyond the cross grid come the states that it tells least about.
  const between = chooseByLeverage(modes, { kept: nodes, leverage: STATE_LEVERAGE / 4 }).slice(nodes.length);
  const checked = ascending([...sliced.slice(0, 2), ...between.slice(0, CHECKED_STATES)]);
  return { basis: { modes, cross, sliced, checked }, mixing };
}

/** The smallest train that keeps the error at the check points within `allowed`, or near the `reached` one. */
async function compress(
  problem: GridProblem,
  model: Tucker,
  reached: number,
  allowed: number,
  states: number,
  random: Random,
): Promise<TuckerTrain> {
  const room = Math.sqrt(Math.max(allowed ** 2 - reached ** 2, allowed ** 2 / 4));
  for (let attempt = 1, loss = (room * Math.sqrt(states)) / WORST_STATE; ; attempt++, loss /= 2) {
    const train = toTrain(model, loss, random);
    const error = await problem.measure({ core: train.left, factors: train.factors }, train.right);
    if (error <= TRUNCATION_SLACK * Math.hypot(reached, room) || attempt === TRUNCATIONS) return train;
  }
}

export const blocksTask: Task<BlocksRequest, Block[]> = {
  name: 'band blocks',
  run(request, checkpoint) {
    const { box, plan, tolerance } = request;
    const sampler = new Sampler(box, plan.quadrature, false);
    const states = statesOf(restoreAxis(plan.frequency).nodes, restoreAxis(plan.mu).nodes);
    const { basis, mixing } = stateBasisOf(plan);
    const partition = partitionLayers(plan.near.length);
    const build = async (index: number, ask: (request: SampleRequest) => Promise<Float64Array[]>): Promise<Block> => {
      const tensor = new BlockTensor(box, plan, partition[index], ask);
      const random = seededRandom(request.seed + index);
      const problem = new GridProblem(tensor, basis, random, BASIS_SHARE * tolerance);
      const { model, history } = await greedyTucker(problem, {
        tolerance: GREEDY_SHARE * tolerance,
        maxSteps: GREEDY_STEPS,
        sweeps: 1,
      });
      const { left, right, factors, resolution } = await compress(
        problem,
        model,
        history.at(-1)!.error,
        BLOCK_SHARE * tolerance,
        basis.cross.nodes.length,
        random,
      );
      return {
        sources: tensor.sources,
        receivers: tensor.receivers,
        factors: [
          multiply(mixing, factors[0]),
          ...tensor.weights.map((weights, axis) => unweighted(factors[axis + 1], weights)),
        ].map(storeMatrix),
        core: [storeRounded(left, [resolution.left]), storeRounded(right, resolution.right)],
        bound: byKind((kind) => BOUND_FACTOR * tolerance * tensor.sizes[kind]),
      };
    };
    // The blocks ask for one state after another, and share each solve.
    let solves = 0;
    const expected = basis.checked.length + basis.sliced.length + basis.cross.nodes.length;
    return inLockstep<SampleRequest, Float64Array[], Block>(
      request.blocks.map((index) => (ask) => build(index, ask)),
      (requests) => {
        const values = sampler.regular(
          states[requests[0].state],
          requests.flatMap(({ grids }) => grids),
        );
        return requests.map(({ grids }) => values.splice(0, grids.length));
      },
      () => checkpoint(Math.min(0.95, ++solves / expected)),
    );
  },
};
