import { workspace, type Workspace } from './workspace.js';
import { adjoint, multiply, norm, plus, transpose, type ComplexMatrix } from './matrix.js';
import { argmax } from './sequences.js';

/** Each sweep squares the ratio by which a term leans toward the leading singular vector. */
const ALS_SWEEPS = 2;
/** A vector that keeps this share of its length through Gram–Schmidt has lost no digits. */
const UNCANCELLED = 0.7;

function rescale(heap: Float64Array, at: number, count: number, re: number, im: number): void {
  for (let i = at; i < at + 2 * count; i += 2) {
    heap[i] *= re;
    heap[i + 1] *= im;
  }
}

/** A matrix R on the heap, from which rank-one terms c uᵀ are taken in turn. */
class Deflation {
  private readonly m: number;
  private readonly n: number;
  private readonly rest: number;
  private readonly u: number;
  private readonly c: number;
  private readonly squares: number;
  /** The row that the last term started from. */
  longestRow = 0;

  constructor(
    private readonly space: Workspace,
    { rows, columns, data }: ComplexMatrix,
  ) {
    [this.m, this.n] = [rows, columns];
    [this.rest, this.u, this.c] = [space.upload(data), space.allocate(2 * columns), space.allocate(2 * rows)];
    this.squares = space.allocate(rows);
  }

  /** c = R ū, for u scaled to unit length. */
  private fitCoefficients(): void {
    const { m, n, rest, u, c } = this;
    const { heap, routines } = this.space;
    const over = 1 / norm(heap, u, u + 2 * n);
    rescale(heap, u, n, over, over);
    routines.rowProducts(m, n, rest, 2 * n, u, c);
  }

  /** u of the next term, unless the Frobenius norm of R, or of its longest row if `byRow`, is within `threshold`. */
  leadingVector(threshold: number, sweeps: number, byRow = false): Float64Array | undefined {
    const { m, n, rest, u, c } = this;
    const { heap, routines } = this.space;
    routines.rowSquares(m, n, rest, 2 * n, this.squares);
    const squares = heap.subarray(this.squares, this.squares + m);
    let total = 0;
    for (let row = 0; row < m; row++) total += squares[row];
    this.longestRow = argmax(squares);
    if (!(Math.sqrt(byRow ? squares[this.longestRow] : total) > threshold)) return undefined;
    const start = rest + 2 * n * this.longestRow;
    heap.copyWithin(u, start, start + 2 * n);
    this.fitCoefficients();
    for (let sweep = 0; sweep < sweeps; sweep++) {
      rescale(heap, c, m, 1, -1);
      routines.combine(1, m, n, c, 0, rest, 0, u);
      this.fitCoefficients();
    }
    return heap.subarray(u, u + 2 * n);
  }

  removeTerm(): void {
    const { m, n, rest, u, c, space } = this;
    rescale(space.heap, c, m, -1, -1);
    space.routines.rankOneUpdate(m, n, c, 2, u, rest, 2 * n);
  }
}

/** A growing orthonormal basis of ℂⁿ. */
export class Basis {
  private vectors = new Float64Array(0);
  rank = 0;

  constructor(
    readonly size: number,
    private readonly sweeps = ALS_SWEEPS,
  ) {}

  /** The vectors as the rows of a rank × size matrix. */
  private rows(): ComplexMatrix {
    return { rows: this.rank, columns: this.size, data: this.vectors.subarray(0, 2 * this.rank * this.size) };
  }

  /** The vectors as the columns of a size × rank matrix. */
  matrix(): ComplexMatrix {
    return transpose(this.rows());
  }

  /** Appends `vector` by modified Gram–Schmidt, unless no more than `least` of its length is new. */
  add(vector: Float64Array, least = 1e-10): boolean {
    const length = 2 * this.size;
    if (this.rank === this.size) return false;
    const rest = vector.slice();
    const basis = this.vectors;
    // The second pass restores the orthogonality that cancellation costs the first.
    for (let pass = 0; pass < 2 && (pass === 0 || norm(rest) < UNCANCELLED * norm(vector)); pass++) {
      for (let at = 0; at < this.rank * length; at += length) {
        let re = 0;
        let im = 0;
        for (let i = 0; i < length; i += 2) {
          re += basis[at + i] * rest[i] + basis[at + i + 1] * rest[i + 1];
          im += basis[at + i] * rest[i + 1] - basis[at + i + 1] * rest[i];
        }
        for (let i = 0; i < length; i += 2) {
          rest[i] -= re * basis[at + i] - im * basis[at + i + 1];
          rest[i + 1] -= re * basis[at + i + 1] + im * basis[at + i];
        }
      }
    }
    const size = norm(rest);
    if (!(size > least * norm(vector))) return false;
    if ((this.rank + 1) * length > basis.length) {
      this.vectors = new Float64Array((2 * this.rank + 8) * length);
      this.vectors.set(basis);
    }
    for (let i = 0; i < length; i++) this.vectors[this.rank * length + i] = rest[i] / size;
    this.rank++;
    return true;
  }

  /** What is negligible still needs one mode an axis. */
  ensureOneMode(): void {
    if (this.rank === 0) this.add(new Float64Array(2 * this.size).fill(1));
  }

  /** What the basis misses of each row of `fibres`. */
  residual(fibres: ComplexMatrix): ComplexMatrix {
    const rows = this.rows();
    if (this.rank === 0) return fibres;
    return plus(fibres, multiply(multiply(fibres, adjoint(rows)), rows), -1);
  }

  /**
   * Adds rank-one terms c uᵀ of what the basis misses of the rows of `fibres`, each found by alternating least squares,
   * until the Frobenius norm of the rest is within `threshold`. Returns how many it added.
   */
  absorb(fibres: ComplexMatrix, threshold: number, maxTerms = Infinity): number {
    const before = this.rank;
    const missed = this.residual(fibres);
    const space = workspace();
    space.scoped(() => {
      const rest = new Deflation(space, missed);
      while (this.rank - before < maxTerms) {
        const vector = rest.leadingVector(threshold, this.sweeps);
        if (!vector || !this.add(vector)) break;
        rest.removeTerm();
      }
    });
    return this.rank - before;
  }
}

/**
 * One or more rows of A that span every row to within `threshold`, in the order of pivoted Gram–Schmidt, and that
 * orthonormal basis as the rows of `vectors`.
 */
export function spanningRows(a: ComplexMatrix, threshold: number): { rows: number[]; vectors: ComplexMatrix } {
  const [basis, rows] = [new Basis(a.columns), [] as number[]];
  const space = workspace();
  space.scoped(() => {
    const rest = new Deflation(space, a);
    for (
      let vector;
      (vector = rest.leadingVector(rows.length > 0 ? threshold : 0, 0, true)) && basis.add(vector);
      rest.removeTerm()
    )
      rows.push(rest.longestRow);
  });
  return { rows, vectors: transpose(basis.matrix()) };
}
