// Projection by point functionals: the coefficients on a basis follow from a few of its rows, by least squares.
import { chooseByLeverage, type LeverageOptions } from '../numerics/leverage.js';
import { selectRows, type ComplexMatrix } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { pseudoInverse } from '../numerics/solve.js';

/** Where to sample an axis, and the matrix that takes those samples to coefficients. */
export interface CrossFit {
  readonly nodes: readonly number[];
  readonly fit: ComplexMatrix;
}

/** The rows of some nodes, each of which owns `groupSize` in a row. */
export const rowsOfNodes = (nodes: readonly number[], groupSize: number): number[] =>
  nodes.flatMap((node) => range(groupSize).map((i) => node * groupSize + i));

/** The nodes of high leverage, ascending, and their fit. */
export function crossFit(basis: ComplexMatrix, options: LeverageOptions = {}): CrossFit {
  const nodes = chooseByLeverage(basis, options).sort((a, b) => a - b);
  return { nodes, fit: pseudoInverse(selectRows(basis, rowsOfNodes(nodes, options.groupSize ?? 1))) };
}
