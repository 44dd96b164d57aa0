import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { Basis } from './basis.js';
import { norm, type ComplexMatrix } from './matrix.js';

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
