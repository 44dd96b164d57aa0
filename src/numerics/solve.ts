import { workspace, type Workspace } from './workspace.js';
import { adjoint, identity, multiply, plus, rowsOf, zeros, type ComplexMatrix } from './matrix.js';

/** Blocks are halved down to this many columns. All work on wider ones is matrix products. */
const NARROW = 8;

/** [A | B] on the heap: m rows, n columns of A and r of B. */
interface Augmented {
  readonly space: Workspace;
  readonly m: number;
  readonly n: number;
  readonly r: number;
  readonly stride: number;
  readonly origin: number;
}

const at = ({ origin, stride }: Augmented, row: number, column: number): number => origin + row * stride + 2 * column;

/** Multiplies `count` entries, `step` doubles apart, by −1/pivot. */
function divideNegated(heap: Float64Array, pivot: number, first: number, count: number, step: number): void {
  const size = heap[pivot] ** 2 + heap[pivot + 1] ** 2;
  const re = -heap[pivot] / size;
  const im = heap[pivot + 1] / size;
  for (let i = 0, entry = first; i < count; i++, entry += step) {
    const valueRe = heap[entry];
    heap[entry] = valueRe * re - heap[entry + 1] * im;
    heap[entry + 1] = valueRe * im + heap[entry + 1] * re;
  }
}

function swapInLargestPivot(system: Augmented, k: number): void {
  const { m, stride } = system;
  const { heap } = system.space;
  let best = k;
  let largest = 0;
  for (let i = k, address = at(system, k, k); i < m; i++, address += stride) {
    const size = Math.abs(heap[address]) + Math.abs(heap[address + 1]);
    if (size > largest) {
      largest = size;
      best = i;
    }
  }
  if (best === k) return;
  // Row m is spare.
  heap.copyWithin(at(system, m, 0), at(system, k, 0), at(system, k + 1, 0));
  heap.copyWithin(at(system, k, 0), at(system, best, 0), at(system, best + 1, 0));
  heap.copyWithin(at(system, best, 0), at(system, m, 0), at(system, m + 1, 0));
}

/** From the first index to the one after the last. */
type Span = readonly [from: number, to: number];

const halves = ([from, to]: Span): [Span, Span] => {
  const middle = from + NARROW * Math.ceil((to - from) / (2 * NARROW));
  return [
    [from, middle],
    [middle, to],
  ];
};

/** Adds the block (rows, inner) times the block (inner, columns) to the block (rows, columns). */
function addProduct(system: Augmented, [top, bottom]: Span, [from, to]: Span, [left, right]: Span): void {
  const { space, stride } = system;
  if (top === bottom || left === right || from === to) return;
  const [a, b, c] = [at(system, top, from), at(system, from, left), at(system, top, left)];
  // One step does not repay the packing of a product.
  if (to - from === 1) space.routines.rankOneUpdate(bottom - top, right - left, a, stride, b, c, stride);
  else space.routines.product(bottom - top, right - left, to - from, a, stride, b, stride, c, stride, true, true);
}

/** Applies L⁻¹ of the diagonal block `rows` to some columns. */
function substituteDown(system: Augmented, rows: Span, columns: Span): void {
  const [from, to] = rows;
  if (to - from <= NARROW) {
    for (let k = from; k < to - 1; k++) addProduct(system, [k + 1, to], [k, k + 1], columns);
    return;
  }
  const [upper, lower] = halves(rows);
  substituteDown(system, upper, columns);
  addProduct(system, lower, upper, columns);
  substituteDown(system, lower, columns);
}

/** Applies −U⁻¹ of the diagonal block `rows` to B. */
function substituteUp(system: Augmented, rows: Span): void {
  const [[from, to], { space, n, r }] = [rows, system];
  if (to - from <= NARROW) {
    for (let k = to - 1; k >= from; k--) {
      divideNegated(space.heap, at(system, k, k), at(system, k, n), r, 2);
      addProduct(system, [from, k], [k, k + 1], [n, n + r]);
    }
    return;
  }
  const [upper, lower] = halves(rows);
  substituteUp(system, lower);
  addProduct(system, upper, lower, [n, n + r]);
  substituteUp(system, upper);
}

/** Carries the elimination of the columns `done` over to some later ones. */
function update(system: Augmented, done: Span, columns: Span): void {
  substituteDown(system, done, columns);
  addProduct(system, [done[1], system.m], done, columns);
}

/** Recursive LU with row pivoting (Toledo 1997). Leaves U on and above the diagonal, and −L below it. */
function eliminate(system: Augmented, columns: Span): void {
  const [[from, to], { space, m, stride }] = [columns, system];
  if (to - from <= NARROW) {
    for (let k = from; k < to; k++) {
      swapInLargestPivot(system, k);
      divideNegated(space.heap, at(system, k, k), at(system, k + 1, k), m - k - 1, stride);
      addProduct(system, [k + 1, m], [k, k + 1], [k + 1, to]);
    }
    return;
  }
  const [left, right] = halves(columns);
  eliminate(system, left);
  update(system, left, right);
  eliminate(system, right);
}

function read(system: Augmented, row: number, column: number, rows: number, columns: number): ComplexMatrix {
  const block = zeros(rows, columns);
  for (let i = 0; i < rows; i++) {
    block.data.set(
      system.space.heap.subarray(at(system, row + i, column), at(system, row + i, column + columns)),
      2 * i * columns,
    );
  }
  return block;
}

/**
 * Turns the exact solution of the n pivot rows into the least-squares solution of all rows (Peters and Wilkinson).
 * The other rows are C = L₂L₁⁻¹ times the pivot rows and miss by ρ; the pivot rows give way by Cᴴ(I + CCᴴ)⁻¹ρ.
 */
function shareResidual(system: Augmented): void {
  const { space, m, n, r, stride } = system;
  for (let k = n - 1; k > 0; k--)
    space.routines.rankOneUpdate(m - n, k, at(system, n, k), stride, at(system, k, 0), at(system, n, 0), stride);
  const minusC = read(system, n, 0, m - n, n);
  const [turned, misses] = [adjoint(minusC), read(system, n, n, m - n, r)];
  // Cᴴ(I + CCᴴ)⁻¹ = (I + CᴴC)⁻¹Cᴴ, and the smaller system is solved.
  const { data } =
    m - n <= n
      ? multiply(turned, solve(plus(identity(m - n), multiply(minusC, turned)), misses))
      : solve(plus(identity(n), multiply(turned, minusC)), multiply(turned, misses));
  const shift = space.upload(data);
  for (let k = 0; k < n; k++) {
    const row = shift + 2 * k * r;
    space.routines.rankOneUpdate(n - k - 1, r, at(system, k + 1, k), stride, row, row + 2 * r, 2 * r);
    for (let j = 0; j < 2 * r; j++) space.heap[at(system, k, n) + j] -= space.heap[row + j];
  }
}

function solveOnHeap(space: Workspace, n: number, write: (a: ComplexMatrix) => void, b: ComplexMatrix): ComplexMatrix {
  const [m, r] = [b.rows, b.columns];
  const stride = 2 * (n + r);
  const system = { space, m, n, r, stride, origin: space.allocate((m + 1) * stride) };
  write({ rows: m, columns: n + r, data: space.heap.subarray(system.origin, at(system, m, 0)).fill(0) });
  for (let i = 0; i < m; i++) space.heap.set(b.data.subarray(2 * i * r, 2 * (i + 1) * r), at(system, i, n));
  eliminate(system, [0, n]);
  update(system, [0, n], [n, n + r]);
  if (m > n) shareResidual(system);
  substituteUp(system, [0, n]);
  const x = read(system, 0, n, n, r);
  for (let i = 0; i < x.data.length; i++) x.data[i] = -x.data[i];
  return x;
}

/**
 * `solve` for an A of `columns` columns that is never held twice: `write` puts it into the first columns of a zero
 * matrix on the heap, and must not use the workspace itself.
 */
export function solveInPlace(columns: number, write: (a: ComplexMatrix) => void, b: ComplexMatrix): ComplexMatrix {
  if (b.rows < columns) throw new RangeError(`Cannot solve ${b.rows} equations for ${columns} unknowns.`);
  const space = workspace();
  return space.scoped(() => solveOnHeap(space, columns, write, b));
}

/** X that solves A X = B, in the least-squares sense if A has more rows than columns. A singular A gives NaN. */
export function solve(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  if (a.rows < a.columns || b.rows !== a.rows)
    throw new RangeError(`Cannot solve ${a.rows}×${a.columns} for ${b.rows}×${b.columns}.`);
  const write = ({ columns, data }: ComplexMatrix): void => {
    for (let i = 0; i < a.rows; i++) data.set(rowsOf(a, i, i + 1).data, 2 * i * columns);
  };
  return solveInPlace(a.columns, write, b);
}

/** (AᴴA)⁻¹Aᴴ, for a tall matrix that is well conditioned. */
export function pseudoInverse(a: ComplexMatrix): ComplexMatrix {
  const transposed = adjoint(a);
  return solve(multiply(transposed, a), transposed);
}
