import { Basis } from '../numerics/basis.js';
import type { ComplexMatrix } from '../numerics/matrix.js';
import type { Tensor } from '../numerics/tensor.js';
import type { Tucker } from './tucker.js';

/** A tensor that is never formed, as the three things that the greedy loop asks of it. */
export interface GreedyProblem {
  readonly shape: readonly number[];
  /** Adds rank-one terms of what `model` (absent at first) misses to the bases, one basis an axis. */
  enrich(bases: readonly Basis[], model: Tucker | undefined): Promise<void>;
  /** The core of the tensor projected on the factors. */
  project(factors: readonly ComplexMatrix[]): Promise<Tensor>;
  /** An estimate of the model's relative error. */
  measure(model: Tucker): Promise<number>;
}

export interface GreedyStep {
  readonly ranks: readonly number[];
  readonly error: number;
}

export interface GreedyLimits {
  readonly tolerance: number;
  /** Stop once any axis has this many modes. */
  readonly maxRank?: number;
  readonly maxSteps?: number;
  /** Of alternating least squares, for each rank-one term. */
  readonly sweeps?: number;
}

/**
 * Greedy Tucker approximation (Georgieva and Hofreither 2019): enrich orthonormal bases, project, measure, repeat.
 * It ends at the tolerance, at a limit, or when enrichment finds nothing new; the history's last error tells which.
 */
export async function greedyTucker(
  problem: GreedyProblem,
  { tolerance, maxRank = Infinity, maxSteps = Infinity, sweeps }: GreedyLimits,
): Promise<{ model: Tucker; history: GreedyStep[] }> {
  const bases = problem.shape.map((size) => new Basis(size, sweeps));
  const history: GreedyStep[] = [];
  let model: Tucker | undefined;
  for (;;) {
    await problem.enrich(bases, model);
    const ranks = bases.map((basis) => basis.rank);
    if (model?.core.shape.every((rank, axis) => rank === ranks[axis])) return { model, history };
    const factors = bases.map((basis) => basis.matrix());
    model = { core: await problem.project(factors), factors };
    const error = await problem.measure(model);
    history.push({ ranks, error });
    if (error <= tolerance || Math.max(...ranks) >= maxRank || history.length >= maxSteps) return { model, history };
  }
}
