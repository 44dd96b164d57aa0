import { selectRows, type ComplexMatrix } from '../numerics/matrix.js';
import { modeProducts, type Tensor } from '../numerics/tensor.js';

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
