import { HeapMatrix } from './heap-matrix.js';
import { asRows, multiply, transpose, type ComplexMatrix } from './matrix.js';
import { workspace, type Workspace } from './workspace.js';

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

/** A tensor up to this many doubles stays on the heap through all its mode products. */
const HEAP_DOUBLES = 1 << 19;
/** Slices narrower than this are too short a product. */
const NARROWEST_SLICE = 4;

interface ModeProduct {
  readonly matrix: ComplexMatrix;
  readonly axis: number;
}

/** Multiplies slice by slice, so that nothing is transposed or copied in between. */
function productsOnHeap(space: Workspace, tensor: Tensor, products: readonly ModeProduct[]): Tensor {
  let { shape } = tensor;
  let values = HeapMatrix.from(space, asRows(1, tensor.data));
  for (const { matrix, axis } of products) {
    const [before, after] = [sizeOf(shape.slice(0, axis)), sizeOf(shape.slice(axis + 1))];
    const [from, to] = [
      values.inRows(before * matrix.columns),
      HeapMatrix.allocate(space, before * matrix.rows, after),
    ];
    if (after === 1) {
      to.inRows(before).setProduct(from.inRows(before), HeapMatrix.from(space, transpose(matrix)));
    } else {
      const left = HeapMatrix.from(space, matrix);
      for (let i = 0; i < before; i++)
        to.someRows(i * matrix.rows, matrix.rows).setProduct(left, from.someRows(i * matrix.columns, matrix.columns));
    }
    [values, shape] = [to, shape.with(axis, matrix.rows)];
  }
  return { shape, data: values.toArray() };
}

/** T ×₀ M₀ ×₁ M₁ …, skipping axes without a matrix. Products that shrink the tensor most go first. */
export function modeProducts(tensor: Tensor, matrices: readonly (ComplexMatrix | undefined)[]): Tensor {
  const products = matrices
    .flatMap((matrix, axis) => (matrix ? [{ matrix, axis }] : []))
    .sort((a, b) => a.matrix.rows / a.matrix.columns - b.matrix.rows / b.matrix.columns);
  const last = tensor.shape.length - 1;
  const largest = 2 * sizeOf(tensor.shape.map((length, axis) => Math.max(length, matrices[axis]?.rows ?? 0)));
  const fits = ({ matrix, axis }: ModeProduct): boolean =>
    matrix.columns === tensor.shape[axis] && matrix.data.length > 0;
  const isWide = Math.min(tensor.shape[last], matrices[last]?.rows ?? Infinity) >= NARROWEST_SLICE;
  if (largest > HEAP_DOUBLES || !isWide || tensor.data.length === 0 || !products.every(fits))
    return products.reduce((result, { matrix, axis }) => modeProduct(result, axis, matrix), tensor);
  const space = workspace();
  return space.scoped(() => productsOnHeap(space, tensor, products));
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
