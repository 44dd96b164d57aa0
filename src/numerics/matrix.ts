import type { Complex } from './complex.js';
import { workspace, type Workspace } from './workspace.js';

/** A row-major complex matrix: entry (i, j) is data[2(i·columns + j)] + i·data[2(i·columns + j) + 1]. */
export interface ComplexMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

export function zeros(rows: number, columns: number): ComplexMatrix {
  return { rows, columns, data: new Float64Array(2 * rows * columns) };
}

/** A view of interleaved complex values as a matrix with this many rows. */
export function asRows(rows: number, data: Float64Array): ComplexMatrix {
  return { rows, columns: data.length / (2 * rows), data };
}

/** A view of the rows `from` to `to`. */
export function rowsOf({ columns, data }: ComplexMatrix, from: number, to: number): ComplexMatrix {
  return { rows: to - from, columns, data: data.subarray(2 * from * columns, 2 * to * columns) };
}

export function entry({ columns, data }: ComplexMatrix, i: number, j: number): Complex {
  return [data[2 * (i * columns + j)], data[2 * (i * columns + j) + 1]];
}

export function matrixOf(rows: number, columns: number, value: (i: number, j: number) => Complex): ComplexMatrix {
  const matrix = zeros(rows, columns);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++, at += 2) {
      const z = value(i, j);
      matrix.data[at] = z[0];
      matrix.data[at + 1] = z[1];
    }
  }
  return matrix;
}

export function identity(size: number): ComplexMatrix {
  const matrix = zeros(size, size);
  for (let i = 0; i < size; i++) matrix.data[2 * i * (size + 1)] = 1;
  return matrix;
}

/** The matrix as nested lists, `[row][column] = [re, im]`. */
export function toRows(matrix: ComplexMatrix): Complex[][] {
  return Array.from({ length: matrix.rows }, (_, i) =>
    Array.from({ length: matrix.columns }, (_, j) => entry(matrix, i, j)),
  );
}

/** The product works through A in slabs of this many doubles, so scratch space stays near the size of B. */
const SLAB_DOUBLES = 1 << 17;

function writeProduct(space: Workspace, a: ComplexMatrix, b: ComplexMatrix, out: Float64Array): void {
  const [k, n] = [b.rows, b.columns];
  const slab = Math.min(a.rows, 64 * Math.max(1, Math.floor(SLAB_DOUBLES / (128 * (k + n)))));
  const [right, left, result] = [space.upload(b.data), space.allocate(2 * slab * k), space.allocate(2 * slab * n)];
  for (let first = 0; first < a.rows; first += slab) {
    const m = Math.min(slab, a.rows - first);
    space.heap.set(a.data.subarray(2 * first * k, 2 * (first + m) * k), left);
    // One row does not repay the packing of B.
    if (m === 1) space.routines.combine(1, k, n, left, 0, right, 0, result);
    else space.routines.product(m, n, k, left, 2 * k, right, 2 * n, result, 2 * n, true, false);
    out.set(space.heap.subarray(result, result + 2 * m * n), 2 * first * n);
  }
}

/** A B, written to `c` if that is given. */
export function multiply(a: ComplexMatrix, b: ComplexMatrix, c = zeros(a.rows, b.columns)): ComplexMatrix {
  if (a.columns !== b.rows) throw new RangeError(`Cannot multiply ${a.rows}×${a.columns} by ${b.rows}×${b.columns}.`);
  const space = workspace();
  if (b.rows === 0 || c.data.length === 0) c.data.fill(0);
  else space.scoped(() => writeProduct(space, a, b, c.data));
  return c;
}

function flipped({ rows, columns, data }: ComplexMatrix, imaginarySign: number): ComplexMatrix {
  const result = zeros(columns, rows);
  const out = result.data;
  for (let first = 0; first < rows; first += 16) {
    const last = Math.min(rows, first + 16);
    for (let j = 0; j < columns; j++) {
      for (let i = first; i < last; i++) {
        out[2 * (j * rows + i)] = data[2 * (i * columns + j)];
        out[2 * (j * rows + i) + 1] = imaginarySign * data[2 * (i * columns + j) + 1];
      }
    }
  }
  return result;
}

export const transpose = (matrix: ComplexMatrix): ComplexMatrix => flipped(matrix, 1);
export const adjoint = (matrix: ComplexMatrix): ComplexMatrix => flipped(matrix, -1);

/** A + factor·B. */
export function plus(a: ComplexMatrix, b: ComplexMatrix, factor = 1): ComplexMatrix {
  const data = new Float64Array(a.data);
  for (let i = 0; i < data.length; i++) data[i] += factor * b.data[i];
  return { rows: a.rows, columns: a.columns, data };
}

export function scaled(matrix: ComplexMatrix, factor: number): ComplexMatrix {
  return plus(zeros(matrix.rows, matrix.columns), matrix, factor);
}

/** diag(factors) A. */
export function scaleRows({ rows, columns, data }: ComplexMatrix, factors: ArrayLike<number>): ComplexMatrix {
  const out = new Float64Array(data.length);
  for (let i = 0, at = 0; i < rows; i++) {
    for (const end = at + 2 * columns; at < end; at++) out[at] = factors[i] * data[at];
  }
  return { rows, columns, data: out };
}

export function selectRows({ columns, data }: ComplexMatrix, indices: readonly number[]): ComplexMatrix {
  const result = zeros(indices.length, columns);
  indices.forEach((row, i) =>
    result.data.set(data.subarray(2 * row * columns, 2 * (row + 1) * columns), 2 * i * columns),
  );
  return result;
}

export function selectColumns({ rows, columns, data }: ComplexMatrix, indices: readonly number[]): ComplexMatrix {
  const result = zeros(rows, indices.length);
  for (let i = 0, at = 0; i < rows; i++) {
    for (const column of indices) {
      result.data[at++] = data[2 * (i * columns + column)];
      result.data[at++] = data[2 * (i * columns + column) + 1];
    }
  }
  return result;
}

/** The matrices one above the other. */
export function stackRows(parts: readonly ComplexMatrix[]): ComplexMatrix {
  const result = zeros(
    parts.reduce((sum, part) => sum + part.rows, 0),
    parts[0].columns,
  );
  let at = 0;
  for (const part of parts) {
    result.data.set(part.data, at);
    at += part.data.length;
  }
  return result;
}

/** The matrices side by side. */
export function joinColumns(parts: readonly ComplexMatrix[]): ComplexMatrix {
  const result = zeros(
    parts[0].rows,
    parts.reduce((sum, part) => sum + part.columns, 0),
  );
  for (let i = 0, at = 0; i < result.rows; i++) {
    for (const { columns, data } of parts) {
      result.data.set(data.subarray(2 * i * columns, 2 * (i + 1) * columns), at);
      at += 2 * columns;
    }
  }
  return result;
}

/** The Euclidean norm of values[from..to): the Frobenius norm of any interleaved array. */
export function norm(values: ArrayLike<number>, from = 0, to = values.length): number {
  let sum = 0;
  for (let i = from; i < to; i++) sum += values[i] * values[i];
  return Math.sqrt(sum);
}

export function rowNorms({ rows, columns, data }: ComplexMatrix): Float64Array {
  const norms = new Float64Array(rows);
  for (let i = 0; i < rows; i++) norms[i] = norm(data, 2 * i * columns, 2 * (i + 1) * columns);
  return norms;
}
