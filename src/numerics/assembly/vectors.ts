// Short names for f64x2 arithmetic, and the elementary functions of two numbers at once.

export function at(index: i32): usize {
  return (<usize>index) << 3;
}

/** An entry of a table from `Workspace.uploadOffsets`, in bytes. Were it a double, V8 would convert it at every use. */
export function listed(table: i32, index: i32): usize {
  return load<u32>(at(table) + 4 * <usize>index);
}

export function plus(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function minus(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function times(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** ab + cd. */
export function sumOfProducts(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), f64x2.mul(c, d));
}

/** ab − cd. */
export function differenceOfProducts(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.sub(f64x2.mul(a, b), f64x2.mul(c, d));
}

/** Adding 1.5·2⁵² rounds to a whole number, which the low bits then hold. */
const ROUNDER: f64 = 6755399441055744;

// Constants are read from memory: V8 builds a vector literal anew, in four instructions, wherever it is used.
// prettier-ignore
const CONSTANTS: usize = memory.data<f64>([
  // 0: the rounder, 1/ln 2, ln 2 in two parts, 2/π, π/2 in three parts (Cody and Waite).
  ROUNDER, 1.4426950408889634, 0.6931471803691238, 1.9082149292705877e-10,
  0.6366197723675814, 1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21,
  // 8: 1/n! for n = 0 … 17.
  1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800,
  1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800.0, 1.0 / 87178291200.0, 1.0 / 1307674368000.0,
  1.0 / 20922789888000.0, 1.0 / 355687428096000.0,
], 16);

function constant(index: i32): v128 {
  return v128.load64_splat(CONSTANTS + at(index));
}

export function overFactorial(n: i32): v128 {
  return constant(8 + n);
}

/** 1/n! + x/(n + step)!. */
function twoTerms(n: i32, step: i32, x: v128): v128 {
  return addProduct(overFactorial(n), x, overFactorial(n + step));
}

/** Σ xᵐ/(n + m·step)! for m < 4, by Estrin's scheme, whose chains are short. */
function fourTerms(n: i32, step: i32, x: v128, square: v128): v128 {
  return addProduct(twoTerms(n, step, x), square, twoTerms(n + 2 * step, step, x));
}

/** exp(x) for |x| < 700. */
export function exp(x: v128): v128 {
  const shifted = addProduct(constant(0), x, constant(1));
  const n = minus(shifted, constant(0));
  const r = minus(minus(x, times(n, constant(2))), times(n, constant(3)));
  const r2 = times(r, r);
  const r4 = times(r2, r2);
  const high = addProduct(fourTerms(8, 1, r, r2), r4, twoTerms(12, 1, r));
  const series = addProduct(addProduct(fourTerms(0, 1, r, r2), r4, fourTerms(4, 1, r, r2)), times(r4, r4), high);
  return i64x2.add(series, i64x2.shl(shifted, 52));
}

/** Writes cos x, then sin x, of both lanes. */
export function writeCosSin(x: v128, out: usize): void {
  const shifted = addProduct(constant(0), x, constant(4));
  const n = minus(shifted, constant(0));
  const r = minus(minus(minus(x, times(n, constant(5))), times(n, constant(6))), times(n, constant(7)));
  const s = f64x2.neg(times(r, r));
  const s2 = times(s, s);
  const s4 = times(s2, s2);
  const cosine = addProduct(overFactorial(0), s, addProduct(fourTerms(2, 2, s, s2), s4, fourTerms(10, 2, s, s2)));
  const sine = addProduct(r, times(r, s), addProduct(fourTerms(3, 2, s, s2), s4, fourTerms(11, 2, s, s2)));
  // Bit 0 of the quadrant exchanges the two, and bit 1 negates both.
  const oddBit = i64x2.shl(shifted, 63);
  const isOdd = i64x2.shr_s(oddBit, 63);
  const sign = i64x2.shl(i64x2.shr_u(shifted, 1), 63);
  v128.store(out, v128.xor(v128.bitselect(sine, cosine, isOdd), v128.xor(sign, oddBit)));
  v128.store(out, v128.xor(v128.bitselect(cosine, sine, isOdd), sign), 16);
}
