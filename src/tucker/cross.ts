// Projection by point functionals: the coefficients on a basis follow from a few of its rows, by least squares. Those
// functionals are the Petrov–Galerkin test functions, so the core of a tensor follows from a small cross grid.
import { chooseByLeverage, type LeverageOptions } from '../numerics/leverage.js';
import { asRows, multiply, selectRows, stackRows, type ComplexMatrix } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { pseudoInverse } from '../numerics/solve.js';

/** Where to sample an axis, and the matrix that takes those samples to coefficients. */
export interface CrossFit {
  readonly nodes: readonly number[];
  readonly fit: ComplexMatrix;
}

/** An index on each of some axes. */
export type Point = readonly number[];
/** What the tensor holds at some points of its first axes, a row each. */
export type Solve = (points: readonly Point[]) => Promise<ComplexMatrix>;

/** The rows of some nodes, each of which owns `groupSize` in a row. */
export const rowsOfNodes = (nodes: readonly number[], groupSize: number): number[] =>
  nodes.flatMap((node) => range(groupSize).map((i) => node * groupSize + i));

/** The nodes of high leverage, ascending, and their fit. */
export function crossFit(basis: ComplexMatrix, options: LeverageOptions = {}): CrossFit {
  const nodes = chooseByLeverage(basis, options).sort((a, b) => a - b);
  return { nodes, fit: pseudoInverse(selectRows(basis, rowsOfNodes(nodes, options.groupSize ?? 1))) };
}

/** The core, from solves on the cross grid of the first axes. One line of that grid is held at a time. */
export async function fitCore(crosses: readonly CrossFit[], solve: Solve, start: Point = []): Promise<Float64Array> {
  const { nodes, fit } = crosses[start.length];
  const next = nodes.map((node) => [...start, node]);
  if (start.length === crosses.length - 1) return multiply(fit, await solve(next)).data;
  const parts: ComplexMatrix[] = [];
  for (const point of next) parts.push(asRows(1, await fitCore(crosses, solve, point)));
  return multiply(fit, stackRows(parts)).data;
}
