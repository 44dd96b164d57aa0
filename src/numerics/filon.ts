// Filon–Legendre quadrature: ∫ g(k) cos(kx) dk and ∫ g(k) sin(kx) dk over a panel, exact for any x when g is a
// polynomial of degree below PANEL_NODES. It rests on ∫ Pₘ(t) exp(iθt) dt = 2 iᵐ jₘ(θ).
import { gaussLegendre, legendre } from './quadrature.js';

export const PANEL_NODES = 12;
const HALF = PANEL_NODES / 2;
const { nodes, weights } = gaussLegendre(PANEL_NODES);
export const panelNodes = nodes;

/** Row m takes values at the nodes to the Legendre coefficient m. */
export const legendreAnalysis = Float64Array.from({ length: PANEL_NODES ** 2 }, (_, at) => {
  const [m, j] = [Math.floor(at / PANEL_NODES), at % PANEL_NODES];
  return (m + 0.5) * weights[j] * legendre(PANEL_NODES, nodes[j])[m];
});

/** Below this phase plain Gauss weights are as good, and the upward recurrence for jₘ is not. */
const GAUSS_PHASE = 2;
const TAYLOR_TERMS = 11;
const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const cosineSeries = Float64Array.from({ length: TAYLOR_TERMS }, (_, n) => (-1) ** n / factorial(2 * n));
const sineSeries = Float64Array.from({ length: TAYLOR_TERMS }, (_, n) => (-1) ** n / factorial(2 * n + 1));
const bessel = new Float64Array(PANEL_NODES);

/** 2 jₘ(θ), with the sign of iᵐ. */
function signedBessel(theta: number): void {
  const inverse = 1 / theta;
  let previous = 2 * Math.cos(theta) * inverse;
  let current = 2 * Math.sin(theta) * inverse;
  for (let m = 0; m < PANEL_NODES; m++) {
    bessel[m] = m & 2 ? -current : current;
    const next = (2 * m + 1) * inverse * current - previous;
    previous = current;
    current = next;
  }
}

/** Writes the weights of the panel centre ± halfWidth for x ≥ 0 to out[cosineAt…] and out[sineAt…]. */
export function filonWeights(
  centre: number,
  halfWidth: number,
  x: number,
  out: Float64Array,
  cosineAt: number,
  sineAt: number,
): void {
  const theta = halfWidth * x;
  const shiftRe = halfWidth * Math.cos(centre * x);
  const shiftIm = halfWidth * Math.sin(centre * x);
  if (theta >= GAUSS_PHASE) signedBessel(theta);
  for (let j = HALF; j < PANEL_NODES; j++) {
    // The weights of the nodes ±tⱼ against exp(iθt) are even ± i·odd.
    let even = 0;
    let odd = 0;
    if (theta >= GAUSS_PHASE) {
      for (let m = 0; m < PANEL_NODES; m += 2) {
        even += bessel[m] * legendreAnalysis[m * PANEL_NODES + j];
        odd += bessel[m + 1] * legendreAnalysis[(m + 1) * PANEL_NODES + j];
      }
    } else {
      const phase = theta * nodes[j];
      const square = phase * phase;
      for (let n = theta < 0.25 ? 5 : TAYLOR_TERMS - 1; n >= 0; n--) {
        even = even * square + cosineSeries[n];
        odd = odd * square + sineSeries[n];
      }
      even *= weights[j];
      odd *= weights[j] * phase;
    }
    out[cosineAt + j] = shiftRe * even - shiftIm * odd;
    out[sineAt + j] = shiftIm * even + shiftRe * odd;
    out[cosineAt + PANEL_NODES - 1 - j] = shiftRe * even + shiftIm * odd;
    out[sineAt + PANEL_NODES - 1 - j] = shiftIm * even - shiftRe * odd;
  }
}

let tables: Float64Array | undefined;

/**
 * The weights of the positive nodes against exp(iθt) as series, a row for each term: first in the spherical Bessel
 * functions jₘ(θ), then in powers of θ. Even terms give the real part, and odd terms the imaginary part.
 */
export function filonTables(): Float64Array {
  return (tables ??= Float64Array.from({ length: HALF * (PANEL_NODES + 2 * TAYLOR_TERMS) }, (_, at) => {
    const [row, j] = [Math.floor(at / HALF), HALF + (at % HALF)];
    const power = row - PANEL_NODES;
    const term =
      power < 0 ? 2 * legendreAnalysis[row * PANEL_NODES + j] : (weights[j] * nodes[j] ** power) / factorial(power);
    return row & 2 ? -term : term;
  }));
}

/**
 * The quadrature error on [−1, 1] per unit of the first Legendre coefficient left out, when later ones shrink by
 * `decay` each and the phase is at most `theta`. Coefficient n + l aliases to n − l, whose moment is j_{n−l}(θ).
 */
export function filonErrorGain(decay: number, theta: number): number {
  let gain = 0;
  let besselBound = 1;
  for (let m = 0; m <= PANEL_NODES; m++) {
    gain = Math.max(gain, decay ** (PANEL_NODES - m) * Math.min(besselBound, 1 / (m + 1)));
    besselBound *= theta / (2 * m + 3);
  }
  return 2 * gain;
}
