// Solvers that never see the solution, only the residual of 𝒜u = f: the greedy Tucker approximation of Georgieva and
// Hofreither (2019), and proper generalised decomposition.
import { joinColumns, type ComplexMatrix } from '../numerics/matrix.js';
import type { Random } from '../numerics/random.js';
import type { Checkpoint } from '../support/work.js';
import { canonicalToTucker, rowProducts, type Canonical } from './canonical.js';
import type { GreedyLimits, GreedyProblem, GreedyStep } from './greedy.js';
import {
  asColumn,
  entrywise,
  rankOneCorrection,
  reciprocals,
  type KroneckerOperator,
  type Projection,
} from './kronecker.js';
import type { Tucker } from './tucker.js';

export interface KroneckerSystem {
  readonly operator: KroneckerOperator;
  readonly load: Canonical;
  /** The wanted tensor is u with the rows of its banded axis multiplied by these complex numbers. */
  readonly rowScales: Float64Array;
}

/** A rank-one correction to a model of the wanted tensor. */
function correction(
  { operator, load, rowScales }: KroneckerSystem,
  model: Tucker | Canonical | undefined,
  projection: Projection,
  random: Random,
): Float64Array[] {
  const axis = operator.terms[0].diagonals.length;
  const unscaled = (factor: ComplexMatrix): ComplexMatrix => rowProducts([asColumn(reciprocals(rowScales)), factor]);
  const known = model && { ...model, factors: model.factors.with(axis, unscaled(model.factors[axis])) };
  const vectors = rankOneCorrection(operator, load, known, projection, random);
  return vectors.with(axis, entrywise(rowScales, vectors[axis]));
}

/** `problem`, enriched by one rank-one correction of the residual a step. */
export function enrichedByResidual(
  problem: GreedyProblem,
  system: KroneckerSystem,
  projection: Projection,
  random: Random,
): GreedyProblem {
  return {
    shape: problem.shape,
    project: (factors) => problem.project(factors),
    measure: (model) => problem.measure(model),
    async enrich(bases, model) {
      correction(system, model, projection, random).forEach((vector, axis) => bases[axis].add(vector));
    },
  };
}

/**
 * Sums rank-one Petrov–Galerkin corrections, with no core to revise the earlier ones. On an indefinite operator the sum
 * can diverge, so the best one measured is returned.
 */
export async function properGeneralisedDecomposition(
  system: KroneckerSystem,
  measure: (model: Tucker) => Promise<number>,
  { tolerance, maxRank }: Required<Pick<GreedyLimits, 'tolerance' | 'maxRank'>>,
  random: Random,
  checkpoint: Checkpoint,
): Promise<{ model: Canonical; history: GreedyStep[] }> {
  const history: GreedyStep[] = [];
  let model: Canonical | undefined;
  let best: { model: Canonical; error: number } | undefined;
  for (let rank = 1, measureAt = 1; ; rank++) {
    const vectors = correction(system, model, 'petrov-galerkin', random).map(asColumn);
    model = { factors: vectors.map((vector, axis) => (model ? joinColumns([model.factors[axis], vector]) : vector)) };
    await checkpoint();
    if (rank < Math.min(measureAt, maxRank)) continue;
    measureAt = 1.15 * rank;
    const error = await measure(canonicalToTucker(model));
    history.push({ ranks: vectors.map(() => rank), error });
    if (!best || error < best.error) best = { model, error };
    if (error <= tolerance || rank >= maxRank) return { model: best.model, history };
  }
}
