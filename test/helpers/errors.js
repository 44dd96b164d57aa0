import { matrixOf } from '#src/numerics/matrix.js';
import { fieldError } from '#src/green/fields.js';
import { impedanceError } from '#src/ssi/impedance.js';

/** The relative Frobenius error of displacements or of stresses, whichever is larger. */
export function matrixError(wave, values, reference) {
  const { displacement, stress } = fieldError(wave, values, reference);
  return Math.max(displacement, stress);
}

/** max |ΔKij| / √(|Kii| |Kjj|) for nested `[re, im]`. */
export function stiffnessError(K, reference) {
  const matrix = (rows) => matrixOf(rows.length, rows.length, (i, j) => rows[i][j]);
  return impedanceError(matrix(K), matrix(reference));
}

/** ‖a − b‖ / ‖b‖ for flat arrays. */
export function relativeError(a, b) {
  if (a.length !== b.length) return Infinity;
  let [difference, size] = [0, 0];
  for (let i = 0; i < b.length; i++) {
    difference += (a[i] - b[i]) ** 2;
    size += b[i] ** 2;
  }
  return Math.sqrt(difference / size);
}
