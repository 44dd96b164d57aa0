import { zeros, type ComplexMatrix } from './matrix.js';

/** The weights of a run of nodes, from `first` on. */
export interface Stencil {
  readonly first: number;
  readonly weights: ArrayLike<number>;
}

/** The rows of `values` at some coordinates of an axis, given the stencil of each. Each node owns equally many rows. */
export function interpolateRows(
  values: ComplexMatrix,
  nodes: number,
  coordinates: ArrayLike<number>,
  stencilOf: (value: number) => Stencil,
): ComplexMatrix {
  const rowsPerNode = values.rows / nodes;
  const width = 2 * rowsPerNode * values.columns;
  const result = zeros(coordinates.length * rowsPerNode, values.columns);
  const [from, to] = [values.data, result.data];
  for (let i = 0; i < coordinates.length; i++) {
    const { first, weights } = stencilOf(coordinates[i]);
    for (let j = 0; j < weights.length; j++) {
      const weight = weights[j];
      for (let c = 0, at = (first + j) * width; c < width && weight !== 0; c++)
        to[i * width + c] += weight * from[at + c];
    }
  }
  return result;
}
