import type { Complex } from './complex.js';
import type { Workspace } from './workspace.js';

/** Doubles for one entry at one node. */
const ENTRY = 2;
const ZERO: Complex = [0, 0];
const MINUS_ONE: Complex = [-1, 0];

/** A small complex matrix at every node of a `Batch`. */
export class Matrices {
  /** `stride` counts doubles for each node; a constant has 0. */
  constructor(
    readonly address: number,
    readonly stride: number,
    readonly rows: number,
    readonly columns: number,
  ) {}

  /** A view of the entries from `first` on, counted row by row, as a matrix of another shape. */
  part(first: number, rows = 1, columns = 1): Matrices {
    return new Matrices(this.address + 2 * ENTRY * first, this.stride, rows, columns);
  }

  someRows(first: number, count: number): Matrices {
    return this.part(first * this.columns, count, this.columns);
  }
}

/**
 * Arithmetic on matrices of up to two columns at many nodes at once, which fill the SIMD lanes. Every operation acts on
 * the selected nodes, and its result may replace an operand.
 */
export class Batch {
  private first = 0;
  private pairs: number;

  /** Node counts and indices are even throughout. */
  constructor(
    readonly space: Workspace,
    readonly capacity: number,
  ) {
    this.pairs = capacity / 2;
  }

  select(from: number, to: number): void {
    this.first = from;
    this.pairs = (to - from) / 2;
  }

  allocate(rows = 1, columns = 1): Matrices {
    const stride = ENTRY * rows * columns;
    return new Matrices(this.space.allocate(stride * this.capacity), stride, rows, columns);
  }

  /** The same matrix at every node. It is zero until `setConstant` fills it. */
  constant(rows: number, columns: number): Matrices {
    const length = 2 * ENTRY * rows * columns;
    const address = this.space.allocate(length);
    this.space.heap.fill(0, address, address + length);
    return new Matrices(address, 0, rows, columns);
  }

  identity(size: number): Matrices {
    const identity = this.constant(size, size);
    for (let i = 0; i < size; i++) this.setConstant(identity, i * (size + 1), 1, 0);
    return identity;
  }

  setConstant({ address }: Matrices, entry: number, re: number, im: number): void {
    const { heap } = this.space;
    const at = address + 2 * ENTRY * entry;
    heap[at] = heap[at + 1] = re;
    heap[at + 2] = heap[at + 3] = im;
  }

  /** Gives a scalar a real value at one node. */
  setReal({ address, stride }: Matrices, node: number, value: number): void {
    const at = address + (node & ~1) * stride + (node & 1);
    this.space.heap[at] = value;
    this.space.heap[at + 2] = 0;
  }

  /** The selected nodes of what `allocate` made, as a view that holds until the workspace grows. */
  contents(matrices: Matrices): Float64Array {
    const at = this.start(matrices);
    return this.space.heap.subarray(at, at + 2 * this.pairs * matrices.stride);
  }

  /** Puts back `contents`, from the first selected node on. */
  restore(matrices: Matrices, contents: Float64Array): void {
    this.space.heap.set(contents, this.start(matrices));
  }

  private start({ address, stride }: Matrices): number {
    return address + this.first * stride;
  }

  /** A B, plus the old `out` if `add`. B is a scalar or 2 × 2. */
  product(out: Matrices, a: Matrices, b: Matrices, add = false): Matrices {
    const { routines } = this.space;
    const to = this.start(out);
    const left = this.start(a);
    const right = this.start(b);
    if (b.rows === 1)
      routines.batchScale(
        this.pairs,
        a.rows * a.columns,
        to,
        2 * out.stride,
        left,
        2 * a.stride,
        right,
        2 * b.stride,
        add,
      );
    else routines.batchProduct(this.pairs, a.rows, to, 2 * out.stride, left, 2 * a.stride, right, 2 * b.stride, add);
    return out;
  }

  /** A + factor·B. */
  sum(out: Matrices, a: Matrices, b: Matrices, factor = 1): Matrices {
    this.space.routines.batchSum(
      this.pairs,
      a.rows * a.columns,
      this.start(out),
      2 * out.stride,
      this.start(a),
      2 * a.stride,
      this.start(b),
      2 * b.stride,
      factor,
    );
    return out;
  }

  /** slope·a + shift, for every entry a. */
  affine(out: Matrices, a: Matrices, slope: Complex, shift = ZERO): Matrices {
    this.space.routines.batchAffine(
      this.pairs,
      a.rows * a.columns,
      this.start(out),
      2 * out.stride,
      this.start(a),
      2 * a.stride,
      slope[0],
      slope[1],
      shift[0],
      shift[1],
    );
    return out;
  }

  copy(out: Matrices, a: Matrices): Matrices {
    return this.sum(out, a, a, 0);
  }

  /** J A J with J = diag(1, −1): the off-diagonal entries negated. */
  mirror(out: Matrices, a: Matrices): Matrices {
    this.copy(out, a);
    if (a.rows > 1) this.affine(out.part(1, 2), a.part(1, 2), MINUS_ONE);
    return out;
  }

  inverse(out: Matrices, a: Matrices): Matrices {
    this.space.routines.batchInverse(this.pairs, a.rows, this.start(out), 2 * out.stride, this.start(a), 2 * a.stride);
    return out;
  }

  sqrt(out: Matrices, a: Matrices): Matrices {
    this.space.routines.batchSqrt(this.pairs, this.start(out), 2 * out.stride, this.start(a), 2 * a.stride);
    return out;
  }

  /** Replaces the scalar `out` by `a` wherever Re test > 0. */
  replaceWhere(out: Matrices, test: Matrices, a: Matrices): Matrices {
    this.space.routines.batchChoose(
      this.pairs,
      this.start(out),
      2 * out.stride,
      this.start(test),
      2 * test.stride,
      this.start(a),
      2 * a.stride,
    );
    return out;
  }

  /** exp(−h(νI + N)) of a generator (ν, δ, N), or exp(−hν) of a scalar ν. See `batchExponential`. */
  exponential(out: Matrices, generator: Matrices, h: number, couplingSign = 1): Matrices {
    this.space.routines.batchExponential(
      this.pairs,
      out.rows,
      this.start(out),
      2 * out.stride,
      this.start(generator),
      2 * generator.stride,
      h,
      couplingSign,
    );
    return out;
  }

  /** Σ weight · entry over the selected nodes, for each entry that `sums` lists. `weights` is the address of the first. */
  integrate(a: Matrices, weights: number, sums: EntrySums): void {
    this.space.routines.batchQuadrature(
      this.pairs,
      this.start(a),
      2 * a.stride,
      weights,
      sums.table,
      sums.count,
      sums.address,
    );
  }
}

/** Some entries of a matrix, and room for one complex sum of each. */
export class EntrySums {
  readonly table: number;
  readonly address: number;
  readonly count: number;

  constructor(
    private readonly space: Workspace,
    entries: readonly number[],
  ) {
    this.count = entries.length;
    this.table = space.uploadOffsets(entries.map((entry) => 2 * ENTRY * entry));
    this.address = space.allocate(2 * entries.length);
  }

  /** Adds factors[j] · sum j to the complex number at out[at + places[j]]. */
  addTo(out: Float64Array, at: number, places: Int32Array, factors: Float64Array): void {
    const { heap } = this.space;
    for (let j = 0, from = this.address; j < this.count; j++, from += 2) {
      const weight = factors[j];
      out[at + places[j]] += weight * heap[from];
      out[at + places[j] + 1] += weight * heap[from + 1];
    }
  }

  /** The larger of |Re| and |Im| of sum j. */
  size(j: number): number {
    const { heap } = this.space;
    return Math.max(Math.abs(heap[this.address + 2 * j]), Math.abs(heap[this.address + 2 * j + 1]));
  }
}
