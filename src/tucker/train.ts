import { Basis } from '../numerics/basis.js';
import {
  adjoint,
  asRows,
  multiply,
  rowNorms,
  scaleRows,
  transpose,
  zeros,
  type ComplexMatrix,
} from '../numerics/matrix.js';
import type { Random } from '../numerics/random.js';
import { fibres, modeProduct, type Tensor } from '../numerics/tensor.js';
import type { Tucker } from './tucker.js';

/**
 * A Tucker tensor of four axes whose core is a tensor train (Oseledets 2011) of two carriages:
 * core[a, b, c, d] = Σₘ left[a, b, m] right[m, c, d].
 */
export interface TuckerTrain {
  readonly left: Tensor;
  readonly right: Tensor;
  readonly factors: readonly ComplexMatrix[];
  /** The steps to which the left carriage may be rounded, and each m of the right one. */
  readonly resolution: { readonly left: number; readonly right: readonly number[] };
}

/** The shares of the loss that the split takes, each of the four axes, and the rounding of each carriage. Their squares sum to 1. */
const SPLIT_SHARE = Math.sqrt(0.5);
const AXIS_SHARE = Math.sqrt(0.11);
const ROUNDING_SHARE = Math.sqrt(0.03);

/** At least one orthonormal column, and as many as it takes to span the rows of `fibres` within `loss`. */
function leadingVectors(fibres: ComplexMatrix, loss: number): ComplexMatrix {
  const basis = new Basis(fibres.columns, 1);
  basis.absorb(fibres, loss);
  basis.ensureOneMode();
  return basis.matrix();
}

function addScaled(
  sum: Float64Array,
  to: number,
  values: Float64Array,
  from: number,
  length: number,
  factor: number,
): void {
  for (let i = 0; i < length; i++) sum[to + i] += factor * values[from + i];
}

/** Random sums of the rows that are taken at once. */
const SKETCH_ROWS = 32;
const SUMS_PER_ROW = 2;
/** With this many rows, few sums are empty. */
const SKETCHED_FROM = 3 * SKETCH_ROWS;
/** The share of the loss that a sketched basis may miss. */
const SKETCH_SHARE = 0.3;

/**
 * The same for a large matrix. Random sums of its rows give a slightly larger basis first (Halko, Martinsson and Tropp
 * 2011), until half of a batch brings nothing new. Also gives the coefficients of the rows.
 */
function sketchedVectors(
  matrix: ComplexMatrix,
  loss: number,
  random: Random,
): { vectors: ComplexMatrix; coefficients: ComplexMatrix } {
  const basis = new Basis(matrix.columns, 0);
  // Few rows leave sums empty, and two that fall into one sum hide a direction. They are cheap to take as they are.
  const isSmall = matrix.rows < SKETCHED_FROM;
  if (isSmall) basis.absorb(matrix, SKETCH_SHARE * loss);
  for (let added = isSmall ? 0 : SKETCH_ROWS; 2 * added > SKETCH_ROWS;) {
    // Each row goes into a few sums, with random signs (Clarkson and Woodruff 2013). In one alone, two rows could hide each other.
    const sums = zeros(SKETCH_ROWS, matrix.columns);
    const width = 2 * matrix.columns;
    for (let i = 0; i < SUMS_PER_ROW * matrix.rows; i++) {
      const factor = (random() < 0.5 ? -1 : 1) / Math.sqrt(SUMS_PER_ROW);
      addScaled(
        sums.data,
        width * Math.floor(SKETCH_ROWS * random()),
        matrix.data,
        width * Math.floor(i / SUMS_PER_ROW),
        width,
        factor,
      );
    }
    added = basis.absorb(sums, SKETCH_SHARE * loss);
  }
  basis.ensureOneMode();
  const wide = basis.matrix();
  const onWide = multiply(matrix, transpose(adjoint(wide)));
  const kept = leadingVectors(onWide, loss * Math.sqrt(1 - SKETCH_SHARE ** 2));
  return { vectors: multiply(wide, kept), coefficients: multiply(onWide, transpose(adjoint(kept))) };
}

/** Splits the core of a Tucker tensor with orthonormal factors, and cuts all five ranks, for about `loss` in Frobenius norm. */
export function toTrain({ core, factors }: Tucker, loss: number, random: Random): TuckerTrain {
  const [a, b, c, d] = core.shape;
  const { vectors, coefficients } = sketchedVectors(asRows(a * b, core.data), SPLIT_SHARE * loss, random);
  const [rows, columns] = [transpose(vectors), transpose(coefficients)];
  // The columns are nearly orthogonal, so each carriage can be cut on its own while it holds their lengths.
  const lengths = rowNorms(columns).map((length) => length || 1);
  const carriages: Tensor[] = [
    { shape: [a, b, rows.rows], data: coefficients.data },
    { shape: [rows.rows, c, d], data: scaleRows(rows, lengths).data },
  ];
  const cut = factors.map((factor, axis) => {
    const [side, own] = axis < 2 ? [0, axis] : [1, axis - 1];
    const kept = leadingVectors(fibres(carriages[side], own), AXIS_SHARE * loss);
    carriages[side] = modeProduct(carriages[side], own, adjoint(kept));
    return multiply(factor, kept);
  });
  const [left, right] = carriages;
  const unit = scaleRows(
    asRows(rows.rows, right.data),
    lengths.map((length) => 1 / length),
  );
  // Rounding to a step errs by step/√12 in the mean.
  const stepOf = ({ data }: Tensor): number => ROUNDING_SHARE * loss * Math.sqrt(12 / data.length);
  const resolution = { left: stepOf(left), right: Array.from(lengths, (length) => stepOf(right) / length) };
  return { left, right: { shape: right.shape, data: unit.data }, factors: cut, resolution };
}

/** The two carriages multiplied out. */
export function joinCarriages(left: Tensor, right: Tensor): Tensor {
  const middle = right.shape[0];
  const { data } = multiply(asRows(left.data.length / (2 * middle), left.data), asRows(middle, right.data));
  return { shape: [...left.shape.slice(0, -1), ...right.shape.slice(1)], data };
}
