import { hermitianEigen } from '../numerics/basis.js';
import { adjoint, multiply, selectColumns, selectRows, transpose, type ComplexMatrix } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { fibres, modeProduct, modeProducts, resized, type Tensor } from '../numerics/tensor.js';

/** T[i, j, …] = Σ core[a, b, …] factors[0][i, a] factors[1][j, b] … (Tucker 1966). The core's shape is the ranks. */
export interface Tucker {
  readonly core: Tensor;
  readonly factors: readonly ComplexMatrix[];
}

/** The entries on a grid of indices. An axis without a list of indices is taken whole. */
export function tuckerGrid(
  { core, factors }: Tucker,
  indices: readonly (readonly number[] | undefined)[] = [],
): Tensor {
  return modeProducts(
    core,
    factors.map((factor, axis) => (indices[axis] ? selectRows(factor, indices[axis]) : factor)),
  );
}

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
