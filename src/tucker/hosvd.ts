import { hermitianEigen } from '../numerics/eigen.js';
import { adjoint, multiply, selectColumns, transpose } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { fibres, modeProduct, resized } from '../numerics/tensor.js';
import type { Tucker } from './tucker.js';

/** A Tucker tensor whose modes are sorted by weight, so that dropping the last ones is a near-best truncation. */
export interface SortedTucker extends Tucker {
  /** The squared singular values of each axis, descending. */
  readonly energies: readonly (readonly number[])[];
}

/** The higher-order SVD (De Lathauwer, De Moor and Vandewalle 2000) of a Tucker tensor with orthonormal factors. */
export function sortModes({ core, factors }: Tucker): SortedTucker {
  const energies: number[][] = [];
  const rotated = factors.map((factor, axis) => {
    const rows = fibres(core, axis);
    const { values, vectors } = hermitianEigen(transpose(multiply(adjoint(rows), rows)));
    energies.push(values.map((value) => Math.max(0, value)));
    core = modeProduct(core, axis, adjoint(vectors));
    return multiply(factor, vectors);
  });
  return { core, factors: rotated, energies };
}

/** Ranks that drop the lightest modes of all axes for as long as the Frobenius norm of the loss stays within `loss`. */
export function ranksWithin({ energies }: SortedTucker, loss: number): number[] {
  const ranks = energies.map((values) => values.length);
  let budget = loss * loss;
  for (;;) {
    // A mode of a short axis frees more of the core.
    const cost = (axis: number): number => (ranks[axis] > 1 ? energies[axis][ranks[axis] - 1] * ranks[axis] : Infinity);
    const axis = range(ranks.length).reduce((best, next) => (cost(next) < cost(best) ? next : best));
    if (ranks[axis] === 1 || energies[axis][ranks[axis] - 1] > budget) return ranks;
    budget -= energies[axis][--ranks[axis]];
  }
}

/** The first `ranks` modes of each axis, or all where there are fewer. */
export function truncate({ core, factors }: Tucker, ranks: readonly number[]): Tucker {
  const kept = ranks.map((rank, axis) => Math.min(rank, core.shape[axis]));
  return {
    core: resized(core, kept),
    factors: factors.map((factor, axis) => selectColumns(factor, range(kept[axis]))),
  };
}
