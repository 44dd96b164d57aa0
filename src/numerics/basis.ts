import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { workspace, type Workspace } from './workspace.js';
import { adjoint, multiply, norm, plus, transpose, type ComplexMatrix } from './matrix.js';

const ALS_SWEEPS = 2;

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

  constructor(
    private readonly space: Workspace,
    { rows, columns, data }: ComplexMatrix,
  ) {
    [this.m, this.n] = [rows, columns];
    [this.rest, this.u, this.c] = [space.upload(data), space.allocate(2 * columns), space.allocate(2 * rows)];
  }

  /** c = R ū, for u scaled to unit length. */
  private fitCoefficients(): void {
    const { m, n, rest, u, c } = this;
    const { heap, routines } = this.space;
    const over = 1 / norm(heap, u, u + 2 * n);
    rescale(heap, u, n, over, -over);
    routines.product(m, 1, n, rest, 2 * n, u, 2, c, 2, true, false);
    rescale(heap, u, n, 1, -1);
  }

  /** u of the next term, unless the Frobenius norm of R is within `threshold`. */
  leadingVector(threshold: number): Float64Array | undefined {
    const { m, n, rest, u, c } = this;
    const { heap, routines } = this.space;
    let [total, largest, start] = [0, 0, rest];
    for (let row = rest; row < rest + 2 * m * n; row += 2 * n) {
      const size = norm(heap, row, row + 2 * n);
      total += size * size;
      if (size > largest) [largest, start] = [size, row];
    }
    if (!(Math.sqrt(total) > threshold)) return undefined;
    heap.copyWithin(u, start, start + 2 * n);
    this.fitCoefficients();
    for (let sweep = 0; sweep < ALS_SWEEPS; sweep++) {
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

  constructor(readonly size: number) {}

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
    for (let pass = 0; pass < 2; pass++) {
      for (let at = 0; at < this.rank * length; at += length) {
        let [re, im] = [0, 0];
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

  /** What the basis misses of each row of `fibres`. */
  residual(fibres: ComplexMatrix): ComplexMatrix {
    const rows = this.rows();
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
        const vector = rest.leadingVector(threshold);
        if (!vector || !this.add(vector)) break;
        rest.removeTerm();
      }
    });
    return this.rank - before;
  }
}

/** The eigenvalues of a Hermitian matrix, descending, and its eigenvectors as columns. */
export function hermitianEigen({ rows: n, data }: ComplexMatrix): { values: number[]; vectors: ComplexMatrix } {
  // Each entry a + ib becomes [a, −b; b, a]. That real matrix has every eigenvalue twice, for v and for i·v.
  const real = new Matrix(2 * n, 2 * n);
  const size = norm(data) || 1;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const [re, im] = [data[2 * (i * n + j)] / size, data[2 * (i * n + j) + 1] / size];
      real.set(2 * i, 2 * j, re).set(2 * i + 1, 2 * j + 1, re);
      real.set(2 * i + 1, 2 * j, im).set(2 * i, 2 * j + 1, -im);
    }
  }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(real, { assumeSymmetric: true });
  const basis = new Basis(n);
  const values: number[] = [];
  for (let j = 2 * n - 1; j >= 0; j--) {
    if (basis.add(Float64Array.from(eigenvectorMatrix.getColumn(j)), 0.5 / Math.sqrt(n)))
      values.push(size * realEigenvalues[j]);
  }
  return { values, vectors: basis.matrix() };
}
