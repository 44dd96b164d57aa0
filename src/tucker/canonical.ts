import { Basis } from '../numerics/basis.js';
import { adjoint, multiply, selectRows, transpose, zeros, type ComplexMatrix } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import type { Tucker } from './tucker.js';

/** The CP format, T[i, j, …] = Σᵣ factors[0][i, r] factors[1][j, r] … (Hitchcock 1927). */
export interface Canonical {
  readonly factors: readonly ComplexMatrix[];
}

/** Row r is the Kronecker product of the rows r of all the matrices. */
export function rowProducts(matrices: readonly ComplexMatrix[]): ComplexMatrix {
  return matrices.reduce((left, right) => {
    const result = zeros(left.rows, left.columns * right.columns);
    const [a, b, out] = [left.data, right.data, result.data];
    for (let i = 0, to = 0; i < a.length; i += 2) {
      const row = 2 * right.columns * Math.floor(i / (2 * left.columns));
      for (let j = row; j < row + 2 * right.columns; j += 2) {
        out[to++] = a[i] * b[j] - a[i + 1] * b[j + 1];
        out[to++] = a[i] * b[j + 1] + a[i + 1] * b[j];
      }
    }
    return result;
  });
}

/** The same tensor with orthonormal factors and a full core. */
export function canonicalToTucker({ factors }: Canonical): Tucker {
  const bases = factors.map((factor) => {
    const [basis, vectors] = [new Basis(factor.rows), transpose(factor)];
    for (const r of range(vectors.rows)) basis.add(selectRows(vectors, [r]).data, 1e-13);
    return basis.rank > 0 ? basis.matrix() : zeros(factor.rows, 1);
  });
  const terms = factors.map((factor, axis) => transpose(multiply(adjoint(bases[axis]), factor)));
  const half = factors.length >> 1;
  const { data } = multiply(transpose(rowProducts(terms.slice(0, half))), rowProducts(terms.slice(half)));
  return { core: { shape: bases.map(({ columns }) => columns), data }, factors: bases };
}
