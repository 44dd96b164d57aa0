// Quadrature of ∫ g(k) Jₙ(kr) k dk over a panel, for n = 0 … 3. While the panel holds few waves, Gauss's rule does.
// Beyond that, Jₙ(x) = Aₙ(x) cos x + Bₙ(x) sin x with smooth envelopes, which Filon weights integrate along with g.
import { add, polar, scale, sqrt, times, divide, type Complex } from './complex.js';
import { filonWeights, PANEL_NODES } from './filon.js';
import { gaussLegendre } from './quadrature.js';
import { range } from './sequences.js';

export const BESSEL_ORDERS = 4;
/** Up to this half-width × r, Gauss's rule errs by less than 1e-12. A panel beyond it must start at kr ≥ 6 or so. */
export const GAUSS_REACH = 6;
const { nodes, weights } = gaussLegendre(PANEL_NODES);

/** The power series serves below this argument, and as far as the next node of a panel. */
const SERIES_END = 6;
const SERIES_TERMS = 21;
/** From each argument on, so many terms give the envelopes to 1e-14. */
const ENVELOPE_RANGES = [
  [SERIES_END, 14],
  [16, 7],
  [100, 4],
];

/**
 * P + iQ in Hₙ⁽¹⁾(x) = √(2/πx) (P + iQ) exp(i(x − nπ/2 − π/4)), for n = 0 or 1. It is the mean of (1 + it²/2x)^(n − ½)
 * under the weight t²ⁿ exp(−t²), on which the trapezoidal rule converges geometrically.
 */
function envelope(order: number, x: number): Complex {
  let [sum, total]: [Complex, number] = [[0, 0], 0];
  for (let t = 7; t >= 0; t -= 0.25) {
    const weight = (t === 0 ? 0.5 : 1) * t ** (2 * order) * Math.exp(-t * t);
    const root = sqrt([1, (t * t) / (2 * x)]);
    sum = add(sum, scale(order === 0 ? divide([1, 0], root) : root, weight));
    total += weight;
  }
  return scale(sum, 1 / total);
}

/** The coefficients of the polynomial through some points, highest first. */
function polynomialThrough(xs: readonly number[], ys: readonly number[]): number[] {
  const differences = [...ys];
  for (let gap = 1; gap < xs.length; gap++)
    for (let i = xs.length - 1; i >= gap; i--)
      differences[i] = (differences[i] - differences[i - 1]) / (xs[i] - xs[i - gap]);
  return differences.reduceRight<number[]>(
    (sum, difference, i) => [...sum, difference].map((value, j) => value - xs[i] * (sum[j - 1] ?? 0)),
    [],
  );
}

let tables: Float64Array | undefined;

/**
 * The Gauss nodes and weights; the series of J₂/x² and J₃/x³ in x², interleaved; and for each range P₀, xQ₀, P₁ and xQ₁
 * over √π as polynomials in 1/x², interleaved. Highest powers come first.
 */
export function hankelTables(): Float64Array {
  if (tables) return tables;
  const series = [[1 / 8, 1 / 48]];
  for (let m = 1; m < SERIES_TERMS; m++) series.unshift(series[0].map((term, i) => -term / (4 * m * (m + 2 + i))));
  const envelopes = ENVELOPE_RANGES.flatMap(([start, terms]) => {
    const xs = range(terms).map((i) => start / Math.sin((Math.PI * (i + 0.5)) / (2 * terms)));
    const columns = [0, 1].flatMap((order) => {
      const values = xs.map((x) => scale(envelope(order, x), 1 / Math.sqrt(Math.PI)));
      return [values.map(([p]) => p), values.map(([, q], i) => q * xs[i])];
    });
    const squares = xs.map((x) => x ** -2);
    const polynomials = columns.map((column) => polynomialThrough(squares, column));
    return range(terms).flatMap((power) => polynomials.map((polynomial) => polynomial[power]));
  });
  return (tables = Float64Array.from([...nodes, ...weights, ...series.flat(), ...envelopes]));
}

/** One of `count` interleaved polynomials of the tables. */
function evaluate(first: number, count: number, terms: number, argument: number): number {
  const table = hankelTables();
  let sum = 0;
  for (let m = 0; m < terms; m++) sum = sum * argument + table[first + m * count];
  return sum;
}

/** J₀ … J₃ of a small argument, by recurrence downward. */
function bySeries(x: number): number[] {
  const [second, third] = [0, 1].map((i) => evaluate(2 * PANEL_NODES + i, 2, SERIES_TERMS, x * x));
  const first = 4 * second - x * x * third;
  return [2 * first - x * x * second, x * first, x * x * second, x ** 3 * third];
}

/** Aₙ(x) cosine + Bₙ(x) sine for n = 0 … 3, by recurrence upward. */
function byEnvelopes(x: number, cosine: number, sine: number): number[] {
  let [first, index] = [2 * (PANEL_NODES + SERIES_TERMS), 0];
  while (x >= ENVELOPE_RANGES[index + 1]?.[0]) first += 4 * ENVELOPE_RANGES[index++][1];
  const [p0, q0, p1, q1] = range(4).map((i) => evaluate(first + i, 4, ENVELOPE_RANGES[index][1], x ** -2));
  const [re, im] = times([cosine, sine], polar(Math.sqrt(2 / x), -Math.PI / 4));
  const values = [p0 * re - (q0 / x) * im, p1 * im + (q1 / x) * re];
  for (let n = 1; n < 3; n++) values.push(((2 * n) / x) * values[n] - values[n - 1]);
  return values;
}

const filon = new Float64Array(2 * PANEL_NODES);

/** Writes the weights of the panel centre ± halfWidth for r ≥ 0 and the order n to out[at + n · stride…]. */
export function hankelWeights(
  centre: number,
  halfWidth: number,
  r: number,
  out: Float64Array,
  at: number,
  stride: number,
): void {
  const isGauss = halfWidth * r <= GAUSS_REACH;
  if (!isGauss) filonWeights(centre, halfWidth, r, filon, 0, PANEL_NODES);
  for (let j = 0; j < PANEL_NODES; j++) {
    const k = centre + halfWidth * nodes[j];
    const x = k * r;
    const values = !isGauss
      ? byEnvelopes(x, filon[j], filon[PANEL_NODES + j])
      : x < SERIES_END
        ? bySeries(x)
        : byEnvelopes(x, Math.cos(x), Math.sin(x));
    values.forEach((value, n) => (out[at + n * stride + j] = value * k * (isGauss ? halfWidth * weights[j] : 1)));
  }
}
