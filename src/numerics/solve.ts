import { workspace, type Workspace } from './workspace.js';
import { adjoint, identity, multiply, plus, zeros, type ComplexMatrix } from './matrix.js';

const BLOCK = 12;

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

/** Blocked LU with row pivoting. Leaves U on and above the diagonal, −L below it, and L⁻¹B in place of B. */
function eliminate(system: Augmented): void {
  const { space, m, n, r, stride } = system;
  for (let first = 0; first < n; first += BLOCK) {
    const last = Math.min(n, first + BLOCK);
    const right = n + r - last;
    for (let k = first; k < last; k++) {
      swapInLargestPivot(system, k);
      divideNegated(space.heap, at(system, k, k), at(system, k + 1, k), m - k - 1, stride);
      space.routines.rankOneUpdate(
        m - k - 1,
        last - k - 1,
        at(system, k + 1, k),
        stride,
        at(system, k, k + 1),
        at(system, k + 1, k + 1),
        stride,
      );
    }
    for (let k = first; k < last - 1; k++) {
      space.routines.rankOneUpdate(
        last - k - 1,
        right,
        at(system, k + 1, k),
        stride,
        at(system, k, last),
        at(system, k + 1, last),
        stride,
      );
    }
    if (m === last) continue;
    space.routines.product(
      m - last,
      right,
      last - first,
      at(system, last, first),
      stride,
      at(system, first, last),
      stride,
      at(system, last, last),
      stride,
      true,
      true,
    );
  }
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
  const gram = plus(identity(m - n), multiply(minusC, adjoint(minusC)));
  const shift = space.upload(multiply(adjoint(minusC), solve(gram, read(system, n, n, m - n, r))).data);
  for (let k = 0; k < n; k++) {
    const row = shift + 2 * k * r;
    space.routines.rankOneUpdate(n - k - 1, r, at(system, k + 1, k), stride, row, row + 2 * r, 2 * r);
    for (let j = 0; j < 2 * r; j++) space.heap[at(system, k, n) + j] -= space.heap[row + j];
  }
}

function solveOnHeap(space: Workspace, a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  const [m, n, r] = [a.rows, a.columns, b.columns];
  const stride = 2 * (n + r);
  const system = { space, m, n, r, stride, origin: space.allocate((m + 1) * stride) };
  for (let i = 0; i < m; i++) {
    space.heap.set(a.data.subarray(2 * i * n, 2 * (i + 1) * n), at(system, i, 0));
    space.heap.set(b.data.subarray(2 * i * r, 2 * (i + 1) * r), at(system, i, n));
  }
  eliminate(system);
  if (m > n) shareResidual(system);
  // Back substitution carries −X.
  for (let k = n - 1; k >= 0; k--) {
    divideNegated(space.heap, at(system, k, k), at(system, k, n), r, 2);
    space.routines.rankOneUpdate(k, r, at(system, 0, k), stride, at(system, k, n), at(system, 0, n), stride);
  }
  const x = read(system, 0, n, n, r);
  for (let i = 0; i < x.data.length; i++) x.data[i] = -x.data[i];
  return x;
}

/** X that solves A X = B, in the least-squares sense if A has more rows than columns. A singular A gives NaN. */
export function solve(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  if (a.rows < a.columns || b.rows !== a.rows)
    throw new RangeError(`Cannot solve ${a.rows}×${a.columns} for ${b.rows}×${b.columns}.`);
  const space = workspace();
  return space.scoped(() => solveOnHeap(space, a, b));
}

/** (AᴴA)⁻¹Aᴴ, for a tall matrix that is well conditioned. */
export function pseudoInverse(a: ComplexMatrix): ComplexMatrix {
  const transposed = adjoint(a);
  return solve(multiply(transposed, a), transposed);
}
