// Plane waves of wavenumber k in one medium. A P-SV field is ux = U sin kx, uz = W cos kx, which makes every matrix
// over (U, W) symmetric. Upgoing waves are kept mirrored by J = diag(1, −1), so they obey the downgoing formulas.
// SH uses the first row and column of the same 2×2 matrices.
import { inverse, matrix2, mirrored, mirrorRows, product, sum, type Matrix2 } from '../numerics/two-by-two.js';
import type { Medium } from '../soil/medium.js';
import type { Wave } from './fields.js';

const [left, right, traction] = [matrix2(), matrix2(), matrix2()];

/**
 * J (JKJ + Z)⁻¹ (K − Z): the mirrored wave that comes back when a medium of halfspace stiffness K meets a support of
 * stiffness Z.
 */
export function reflection(out: Matrix2, stiffness: Matrix2, support: Matrix2): Matrix2 {
  inverse(left, sum(left, mirrored(left, stiffness), support));
  return mirrorRows(out, product(out, left, sum(right, stiffness, support, -1)));
}

/**
 * Writes the spectra of all fields of a wave whose displacement is `amplitude` (a column for each load), travelling
 * down (`sense` 1) or up (−1). They are in the order of `parities`, even then odd, and signed so that a field is
 * (1/π) ∫ spectrum · cos kx dk, or sin kx for the odd ones.
 */
export function writeFields(
  wave: Wave,
  medium: Medium,
  k: number,
  stiffness: Matrix2,
  amplitude: Matrix2,
  sense: number,
  out: Float64Array,
  at: number,
): void {
  const a = amplitude;
  // K u = −(σzx, σzz) under a downgoing wave.
  const t = product(traction, stiffness, a);
  const muRe = medium.shearModulus[0] * k;
  const muIm = medium.shearModulus[1] * k;
  if (wave === 'sh') {
    out[at] = a[0];
    out[at + 1] = a[1];
    out[at + 2] = -sense * t[0];
    out[at + 3] = -sense * t[1];
    out[at + 4] = muIm * a[1] - muRe * a[0];
    out[at + 5] = -muRe * a[1] - muIm * a[0];
    return;
  }
  // σxx = 4μ(1 − γ) k U + (1 − 2γ) σzz.
  const gammaRe = medium.modulusRatio[0];
  const gammaIm = medium.modulusRatio[1];
  const plateRe = 4 * (muRe * (1 - gammaRe) + muIm * gammaIm);
  const plateIm = 4 * (muIm * (1 - gammaRe) - muRe * gammaIm);
  const lateralRe = 1 - 2 * gammaRe;
  const lateralIm = -2 * gammaIm;
  for (let c = 0; c < 2; c++) {
    out[at + c] = a[c];
    out[at + 2 + c] = sense * a[6 + c];
    out[at + 6 + c] = -t[6 + c];
    out[at + 8 + c] = -sense * t[c];
    out[at + 10 + c] = a[2 + c];
    out[at + 12 + c] = -sense * a[4 + c];
    out[at + 16 + c] = t[4 + c];
    out[at + 18 + c] = -sense * t[2 + c];
  }
  out[at + 4] = plateRe * a[2] - plateIm * a[3] - lateralRe * t[6] + lateralIm * t[7];
  out[at + 5] = plateRe * a[3] + plateIm * a[2] - lateralRe * t[7] - lateralIm * t[6];
  out[at + 14] = plateIm * a[1] - plateRe * a[0] + lateralRe * t[4] - lateralIm * t[5];
  out[at + 15] = lateralRe * t[5] + lateralIm * t[4] - plateRe * a[1] - plateIm * a[0];
}
