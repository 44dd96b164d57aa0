import { multiply, transpose, type ComplexMatrix } from './matrix.js';

/** A row-major complex array, interleaved. */
export interface Tensor {
  readonly shape: readonly number[];
  readonly data: Float64Array;
}

export const sizeOf = (shape: readonly number[]): number => shape.reduce((size, length) => size * length, 1);

export function zeroTensor(shape: readonly number[]): Tensor {
  return { shape, data: new Float64Array(2 * sizeOf(shape)) };
}

/** [outer][rows][columns] to [outer][columns][rows]. */
function swapLastTwo(data: Float64Array, rows: number, columns: number): Float64Array {
  if (rows === 1 || columns === 1) return data;
  const out = new Float64Array(data.length);
  for (let base = 0; base < data.length; base += 2 * rows * columns) {
    for (let j = 0, to = base; j < columns; j++) {
      for (let i = 0, from = base + 2 * j; i < rows; i++, from += 2 * columns) {
        out[to++] = data[from];
        out[to++] = data[from + 1];
      }
    }
  }
  return out;
}

/** The fibres along `axis`, one a row. May share its data with the tensor. */
export function fibres({ shape, data }: Tensor, axis: number): ComplexMatrix {
  const after = sizeOf(shape.slice(axis + 1));
  return {
    rows: sizeOf(shape.slice(0, axis)) * after,
    columns: shape[axis],
    data: swapLastTwo(data, shape[axis], after),
  };
}

/** The mode product T ×ₐ M: every fibre v along `axis` becomes M v. */
export function modeProduct(tensor: Tensor, axis: number, matrix: ComplexMatrix): Tensor {
  if (matrix.columns !== tensor.shape[axis]) {
    throw new RangeError(
      `Axis ${axis} has ${tensor.shape[axis]} entries, but the matrix has ${matrix.columns} columns.`,
    );
  }
  const shape = tensor.shape.with(axis, matrix.rows);
  const after = sizeOf(shape.slice(axis + 1));
  if (sizeOf(shape.slice(0, axis)) === 1) {
    return { shape, data: multiply(matrix, { rows: matrix.columns, columns: after, data: tensor.data }).data };
  }
  return { shape, data: swapLastTwo(multiply(fibres(tensor, axis), transpose(matrix)).data, after, matrix.rows) };
}

/** T ×₀ M₀ ×₁ M₁ …, skipping axes without a matrix. Products that shrink the tensor most go first. */
export function modeProducts(tensor: Tensor, matrices: readonly (ComplexMatrix | undefined)[]): Tensor {
  return matrices
    .flatMap((matrix, axis) => (matrix ? [{ matrix, axis }] : []))
    .sort((a, b) => a.matrix.rows / a.matrix.columns - b.matrix.rows / b.matrix.columns)
    .reduce((result, { matrix, axis }) => modeProduct(result, axis, matrix), tensor);
}

function copyCorner(source: Tensor, target: Tensor, axis: number, from: number, to: number): void {
  const count = Math.min(source.shape[axis], target.shape[axis]);
  if (axis === source.shape.length - 1)
    return target.data.set(source.data.subarray(2 * from, 2 * (from + count)), 2 * to);
  for (let i = 0; i < count; i++)
    copyCorner(source, target, axis + 1, (from + i) * source.shape[axis + 1], (to + i) * target.shape[axis + 1]);
}

/** The leading corner of a tensor, or the tensor padded with zeros, in a new shape. */
export function resized(tensor: Tensor, shape: readonly number[]): Tensor {
  const result = zeroTensor(shape);
  copyCorner(tensor, result, 0, 0, 0);
  return result;
}

/** The tensor with `axis` and the next one exchanged. */
export function swapAxes({ shape, data }: Tensor, axis: number): Tensor {
  const [rows, columns] = shape.slice(axis);
  const run = 2 * sizeOf(shape.slice(axis + 2));
  const out = new Float64Array(data.length);
  for (let base = 0, to = 0; base < data.length; base += rows * columns * run) {
    for (let j = 0; j < columns; j++) {
      for (let i = 0; i < rows; i++) {
        for (let from = base + (i * columns + j) * run, left = run; left > 0; left--) out[to++] = data[from++];
      }
    }
  }
  return { shape: shape.with(axis, columns).with(axis + 1, rows), data: out };
}
