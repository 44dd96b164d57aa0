// Complex 2×2 matrices as 8 interleaved doubles, row-major. Results go to `out`, which may be one of the operands.
import type { Complex } from './complex.js';

export type Matrix2 = Float64Array;

export function matrix2(a: Complex = [0, 0], b: Complex = [0, 0], c: Complex = [0, 0], d: Complex = [0, 0]): Matrix2 {
  return Float64Array.of(...a, ...b, ...c, ...d);
}

export const IDENTITY = matrix2([1, 0], [0, 0], [0, 0], [1, 0]);
/** J = diag(1, −1), the mirror in a horizontal plane. */
export const MIRROR = matrix2([1, 0], [0, 0], [0, 0], [-1, 0]);

export function product(out: Matrix2, a: Matrix2, b: Matrix2): Matrix2 {
  const b0 = b[0],
    b1 = b[1],
    b2 = b[2],
    b3 = b[3],
    b4 = b[4],
    b5 = b[5],
    b6 = b[6],
    b7 = b[7];
  for (let row = 0; row < 8; row += 4) {
    const p = a[row],
      q = a[row + 1],
      r = a[row + 2],
      s = a[row + 3];
    out[row] = p * b0 - q * b1 + r * b4 - s * b5;
    out[row + 1] = p * b1 + q * b0 + r * b5 + s * b4;
    out[row + 2] = p * b2 - q * b3 + r * b6 - s * b7;
    out[row + 3] = p * b3 + q * b2 + r * b7 + s * b6;
  }
  return out;
}

/** A + factor·B. */
export function sum(out: Matrix2, a: Matrix2, b: Matrix2, factor = 1): Matrix2 {
  for (let i = 0; i < 8; i++) out[i] = a[i] + factor * b[i];
  return out;
}

export function copy(out: Matrix2, a: Matrix2): Matrix2 {
  for (let i = 0; i < 8; i++) out[i] = a[i];
  return out;
}

/** J A. */
export function mirrorRows(out: Matrix2, a: Matrix2): Matrix2 {
  for (let i = 0; i < 4; i++) {
    out[i] = a[i];
    out[i + 4] = -a[i + 4];
  }
  return out;
}

/** J A J. */
export function mirrored(out: Matrix2, a: Matrix2): Matrix2 {
  for (let i = 0; i < 8; i++) out[i] = i >= 2 && i < 6 ? -a[i] : a[i];
  return out;
}

export function inverse(out: Matrix2, a: Matrix2): Matrix2 {
  const a0 = a[0],
    a1 = a[1],
    a2 = a[2],
    a3 = a[3],
    a4 = a[4],
    a5 = a[5],
    a6 = a[6],
    a7 = a[7];
  const detRe = a0 * a6 - a1 * a7 - a2 * a4 + a3 * a5;
  const detIm = a0 * a7 + a1 * a6 - a2 * a5 - a3 * a4;
  const over = 1 / (detRe * detRe + detIm * detIm);
  const re = detRe * over;
  const im = -detIm * over;
  out[0] = a6 * re - a7 * im;
  out[1] = a6 * im + a7 * re;
  out[2] = a3 * im - a2 * re;
  out[3] = -a2 * im - a3 * re;
  out[4] = a5 * im - a4 * re;
  out[5] = -a4 * im - a5 * re;
  out[6] = a0 * re - a1 * im;
  out[7] = a0 * im + a1 * re;
  return out;
}

/** α I + β A, with the complex α and β at scalars[at…at + 3]. */
export function pencil(out: Matrix2, scalars: Float64Array, at: number, a: Matrix2): Matrix2 {
  const re = scalars[at + 2];
  const im = scalars[at + 3];
  for (let i = 0; i < 8; i += 2) {
    const aRe = a[i];
    out[i] = re * aRe - im * a[i + 1];
    out[i + 1] = re * a[i + 1] + im * aRe;
  }
  out[0] += scalars[at];
  out[1] += scalars[at + 1];
  out[6] += scalars[at];
  out[7] += scalars[at + 1];
  return out;
}

/** exp(−x) is nothing beside 1 from here on. */
const NEGLIGIBLE_EXPONENT = 46;
/** Below this |x|², eight terms give (exp(x) − 1)/x to rounding. */
const SERIES_SQUARE = 1e-3;
const RECIPROCALS = Float64Array.from({ length: 9 }, (_, n) => 1 / n);

/** Writes exp(−(decay + i·phase)). Evanescent waves have small phases, for which a short series is exact. */
function writeWave(decay: number, phase: number, out: Float64Array, at: number): void {
  if (!(decay < NEGLIGIBLE_EXPONENT)) {
    out[at] = out[at + 1] = 0;
    return;
  }
  const size = Math.exp(-decay);
  const s = phase * phase;
  const small = s < 0.01;
  out[at] = size * (small ? 1 + s * (-1 / 2 + s * (1 / 24 + s * (-1 / 720 + s * (1 / 40320)))) : Math.cos(phase));
  out[at + 1] =
    -size * (small ? phase * (1 + s * (-1 / 6 + s * (1 / 120 + s * (-1 / 5040 + s * (1 / 362880))))) : Math.sin(phase));
}

/**
 * Writes e = exp(−νh) and q = (exp(−(ν + δ)h) − e)/δ to out[at…at + 3], where `rates` starts with ν and δ. Then
 * exp(−h(νI + N)) = eI + qN for any N with the eigenvalues 0 and δ.
 */
export function writeExponentials(rates: Float64Array, h: number, out: Float64Array, at: number): void {
  writeWave(rates[0] * h, rates[1] * h, out, at);
  const eRe = out[at];
  const eIm = out[at + 1];
  out[at + 2] = out[at + 3] = 0;
  if (h === Infinity) return;
  const xRe = -rates[2] * h;
  const xIm = -rates[3] * h;
  const square = xRe * xRe + xIm * xIm;
  if (square === 0) {
    out[at + 2] = -h * eRe;
    out[at + 3] = -h * eIm;
    return;
  }
  if (square < SERIES_SQUARE) {
    // q = −h e (exp(x) − 1)/x.
    let re = 1;
    let im = 0;
    for (let n = 8; n > 1; n--) {
      const next = 1 + (re * xRe - im * xIm) * RECIPROCALS[n];
      im = (re * xIm + im * xRe) * RECIPROCALS[n];
      re = next;
    }
    out[at + 2] = -h * (eRe * re - eIm * im);
    out[at + 3] = -h * (eRe * im + eIm * re);
    return;
  }
  writeWave(rates[0] * h - xRe, rates[1] * h - xIm, out, at + 2);
  const re = (out[at + 2] - eRe) * (-h / square);
  const im = (out[at + 3] - eIm) * (-h / square);
  out[at + 2] = re * xRe + im * xIm;
  out[at + 3] = im * xRe - re * xIm;
}
