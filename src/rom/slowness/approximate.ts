// The greedy approximation of a planned model, in each of its four kinds.
import { waveTypes } from '../../green/waves.js';
import { matrixOf, norm, type ComplexMatrix } from '../../numerics/matrix.js';
import { seededRandom } from '../../numerics/random.js';
import { sizeOf } from '../../numerics/tensor.js';
import { thinLayerOperator } from '../../stiffness/thin-layer-operator.js';
import { nodalLoads } from '../../stiffness/thin-layer-spectrum.js';
import { limits, requireWithinLimit } from '../../support/limits.js';
import type { Checkpoint, WorkOptions } from '../../support/work.js';
import { greedyTucker, type GreedyProblem, type GreedyStep } from '../../tucker/greedy.js';
import { enrichedByResidual, properGeneralisedDecomposition, type KroneckerSystem } from '../../tucker/residual.js';
import { SampledProblem } from '../../tucker/sampled-problem.js';
import { ranksWithin, sortModes, truncate } from '../../tucker/hosvd.js';
import { unweighted } from '../../tucker/weights.js';
import { storeArray, storeMatrix } from '../file/stored.js';
import { loadIndices, shapeOf, type Approximation, type SlownessModel } from './model.js';
import type { Plan } from './plan.js';
import { fieldWeights, frequencySizes, sharesOf, solvableTensor, thinLayersOf } from './sampler.js';

/** The shares of the aim that enrichment and truncation may each miss. */
const ENRICHMENT_SHARE = 0.35;
const TRUNCATION_SHARE = 0.5;
/** Once the error is this share of what it was at the wanted rank, truncation to that rank has all it needs. */
const SETTLED_SHARE = 0.05;
/** Enrichment by residual that has not converged by this rank has stalled. */
const RESIDUAL_RANK = 120;

/** 𝒜u = f for the weighted tensor. Weights commute with the axes on which 𝒜 is diagonal, and so go on the load. */
function kroneckerSystem({ scope, thinLayers }: Plan, weights: readonly Float64Array[]): KroneckerSystem {
  const { axes } = scope;
  const model = thinLayersOf(scope, thinLayers!.mesh);
  const operator = thinLayerOperator(model, {
    mu: axes.mu.nodes,
    lambda: axes.lambda.nodes,
    omega: axes.frequency.nodes.map((frequency) => 2 * Math.PI * frequency),
    slowness: axes.slowness.nodes,
  });
  const loads = nodalLoads(model, axes.source.nodes, loadIndices(scope));
  const factors = weights.map((each, axis) =>
    matrixOf(each.length, loads.length, (i, term) => {
      if (axis === 4) return i === loads[term].unknown ? loads[term].phase : [0, 0];
      return [axis < 4 || i === term ? each[i] : 0, 0];
    }),
  );
  const directions = waveTypes[scope.wave].loads;
  const horizontal = (row: number): boolean => directions[row % directions.length] === 'x';
  const rowScales = matrixOf(weights[4].length, 1, (i) => (horizontal(i) ? [0, weights[4][i]] : [weights[4][i], 0]));
  return { operator, load: { factors }, rowScales: rowScales.data };
}

function requireCoreSize(ranks: readonly number[]): void {
  requireWithinLimit(
    `entries in the core (ranks ${ranks.filter((rank) => rank > 1).join(' × ')})`,
    sizeOf(ranks),
    limits.slownessCore,
    'Loosen the tolerance, set a maximum rank, narrow a range, or keep to the given values (gridOnly, --grid-only).',
  );
}

/** A model whose error should be within the plan's aim, if its rank allows. */
export async function approximate(
  plan: Plan,
  work: WorkOptions,
  checkpoint: Checkpoint,
): Promise<Approximation & Pick<SlownessModel, 'history'>> {
  const { scope, enrichment, maxRank, aim } = plan;
  const random = seededRandom(plan.seed);
  const sizes = frequencySizes(scope, random);
  // Where modes are scarce, they are spent on the grid that was asked for.
  const shares = sharesOf(scope, maxRank ? 0.02 : 0.5);
  const weights = [
    ...shares.slice(0, 4).map((each, axis) => each.map((share, i) => Math.sqrt(share) / (axis === 2 ? sizes[i] : 1))),
    ...fieldWeights(scope, shares.slice(4)),
  ];
  const stored = (factors: readonly ComplexMatrix[]): Approximation['tensor']['factors'] =>
    factors.map((factor, axis) => storeMatrix(unweighted(factor, weights[axis])));
  const historyOf = (steps: readonly GreedyStep[]): SlownessModel['history'] =>
    steps.map(({ ranks, error }) => ({ rank: Math.max(...ranks), error }));

  const unlimited = enrichment === 'error' ? limits.slownessRank : RESIDUAL_RANK;
  // Truncating a larger model comes close to the best one of the wanted rank.
  const goal =
    enrichment === 'pgd'
      ? { tolerance: 0.6 * aim, maxRank: maxRank ?? unlimited }
      : { tolerance: ENRICHMENT_SHARE * aim, maxRank: maxRank ? Math.min(2 * maxRank + 8, maxRank + 60) : unlimited };
  const sampled = new SampledProblem(solvableTensor(plan, shares, sizes, work, checkpoint), { ...goal, random });
  let [errorAtRank, settled] = [undefined as number | undefined, false];
  const problem: GreedyProblem = {
    shape: sampled.shape,
    async enrich(bases) {
      if (!settled) await sampled.enrich(bases);
    },
    project(factors) {
      requireCoreSize(factors.map(({ columns }) => columns));
      return sampled.project(factors);
    },
    async measure(model) {
      const error = await sampled.measure(model);
      if (maxRank && Math.max(...model.core.shape) >= maxRank) errorAtRank ??= error;
      settled = error < SETTLED_SHARE * (errorAtRank ?? 0);
      const done = Math.max(Math.log(error) / Math.log(goal.tolerance), Math.max(...model.core.shape) / goal.maxRank);
      await checkpoint(0.8 * Math.min(1, done) ** 2);
      return error;
    },
  };
  if (enrichment === 'pgd') {
    requireCoreSize(shapeOf(scope).map((rows) => Math.min(rows, goal.maxRank)));
    const system = kroneckerSystem(plan, weights);
    const { model, history } = await properGeneralisedDecomposition(system, problem.measure, goal, random, checkpoint);
    return { ...scope, sizes, tensor: { core: null, factors: stored(model.factors) }, history: historyOf(history) };
  }
  const projection = enrichment === 'galerkin' ? 'galerkin' : 'petrov-galerkin';
  const { model, history } = await greedyTucker(
    enrichment === 'error' ? problem : enrichedByResidual(problem, kroneckerSystem(plan, weights), projection, random),
    { ...goal, maxSteps: goal.maxRank },
  );
  const sorted = sortModes(model);
  // The reflected part may be larger than the whole, whose weighted norm is about 1.
  const ranks = ranksWithin(sorted, TRUNCATION_SHARE * aim * Math.min(1, norm(model.core.data)));
  const { core, factors } = truncate(
    sorted,
    ranks.map((rank) => Math.min(rank, maxRank ?? rank)),
  );
  return { ...scope, sizes, tensor: { core: storeArray(core), factors: stored(factors) }, history: historyOf(history) };
}
