// A tensor is approximated with each row of each axis times a weight, so that its Frobenius norm is the error that matters.
import { scaleRows, type ComplexMatrix } from '../numerics/matrix.js';

/** The weight of every row, where each node owns one row for each of `ofGroup`. */
export function rowWeights(ofNodes: Float64Array, ofGroup: readonly number[]): Float64Array {
  const { length } = ofGroup;
  return Float64Array.from(
    { length: ofNodes.length * length },
    (_, row) => ofNodes[Math.floor(row / length)] * ofGroup[row % length],
  );
}

/** A factor in physical units. */
export function unweighted(factor: ComplexMatrix, weights: ArrayLike<number>): ComplexMatrix {
  return scaleRows(
    factor,
    Float64Array.from(weights, (weight) => 1 / weight),
  );
}
