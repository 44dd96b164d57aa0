// Complex arithmetic and cylinder functions for reference solutions. Nothing here comes from the package.
import { expect } from 'vitest';

const complex = (value) => (typeof value === 'number' ? [value, 0] : value);
const fold = (step) => (...values) => values.map(complex).reduce(step); // prettier-ignore

/** Each takes numbers or `[re, im]`. */
export const sum = fold((a, b) => [a[0] + b[0], a[1] + b[1]]);
export const minus = fold((a, b) => [a[0] - b[0], a[1] - b[1]]);
export const product = fold((a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]]);
export const over = fold((a, b) => product(a, [b[0], -b[1]], 1 / (b[0] ** 2 + b[1] ** 2)));
export const size = (value) => Math.hypot(...complex(value));
export const I = [0, 1];
export const exp = ([re, im]) => [Math.exp(re) * Math.cos(im), Math.exp(re) * Math.sin(im)];
export const cos = (z) => product(0.5, sum(exp(product(I, z)), exp(product(-1, I, z))));
export const sin = (z) => cos(minus(z, Math.PI / 2));
export const root = (z) => exp([Math.log(size(z)) / 2, Math.atan2(complex(z)[1], complex(z)[0]) / 2]);

/** The largest |a − b| over the largest |b|, for lists of numbers or `[re, im]`. */
export function worstError(values, expected) {
  if (values.length !== expected.length) return Infinity;
  return Math.max(...expected.map((b, i) => size(minus(values[i], b)))) / Math.max(...expected.map(size));
}

/** A flat interleaved array as a list of `[re, im]`. */
export const pairs = (flat) => Array.from({ length: flat.length / 2 }, (_, i) => [flat[2 * i], flat[2 * i + 1]]);
export const series = (count, term) => Array.from({ length: count }, (_, i) => term(i));

function simpson(f, to, steps = 2000) {
  let total = f(0) + f(to);
  for (let i = 1; i < steps; i++) total += (i % 2 ? 4 : 2) * f((to * i) / steps);
  return (total * to) / (3 * steps);
}

/** Jₙ(x), by its power series; for x up to about 20. */
export function besselJ(n, x) {
  if (n < 0) return (-1) ** n * besselJ(-n, x);
  let term = series(n, (i) => x / 2 / (i + 1)).reduce((a, b) => a * b, 1);
  let total = term;
  for (let m = 1; m < 60; m++) total += term *= -((x / 2) ** 2) / (m * (m + n));
  return total;
}

const known = new Map();

/** Yₙ(x): Y₀ and Y₁ by Schläfli's integrals, the rest by recurrence. */
function besselY(n, x) {
  if (n < 0) return (-1) ** n * besselY(-n, x);
  if (!known.has(x)) {
    const wavy = (m) => simpson((t) => Math.sin(x * Math.sin(t) - m * t), Math.PI);
    const fading = (m) =>
      simpson(
        (t) => (Math.exp(m * t) + (-1) ** m * Math.exp(-m * t)) * Math.exp(-x * Math.sinh(t)),
        Math.asinh(40 / x),
      );
    known.set(
      x,
      series(2, (m) => (wavy(m) - fading(m)) / Math.PI),
    );
  }
  const orders = known.get(x);
  for (let m = orders.length - 1; m < n; m++) orders.push(((2 * m) / x) * orders[m] - orders[m - 1]);
  return orders[n];
}

/** Hₙ⁽²⁾(x), the outgoing wave under exp(+iωt). */
export const hankel = (n, x) => [besselJ(n, x), -besselY(n, x)];
/** The derivative of a cylinder function. */
export const slope = (cylinder, n, x) => product(0.5, minus(cylinder(n - 1, x), cylinder(n + 1, x)));

/** Asserts that an error is within its bound, and prints it when SHOW_ERRORS is set. */
export function within(label, error, bound) {
  if (process.env.SHOW_ERRORS) console.log(`${label}: ${error.toExponential(1)}`);
  expect(error, label).toBeLessThan(bound);
}
