// Small complex matrices at many nodes. One f64x2 holds the real parts, or the imaginary parts, at two nodes.
import {
  addProduct,
  at,
  differenceOfProducts,
  exp,
  listed,
  minus,
  overFactorial,
  plus,
  sumOfProducts,
  times,
  writeCosSin,
} from './vectors';

/** Bytes of one entry. */
const ENTRY: usize = 32;

function re(entry: usize): v128 {
  return v128.load(entry);
}

function im(entry: usize): v128 {
  return v128.load(entry, 16);
}

function put(entry: usize, real: v128, imaginary: v128): void {
  v128.store(entry, real);
  v128.store(entry, imaginary, 16);
}

function putProduct(entry: usize, aRe: v128, aIm: v128, bRe: v128, bIm: v128): void {
  put(entry, differenceOfProducts(aRe, bRe, aIm, bIm), sumOfProducts(aRe, bIm, aIm, bRe));
}

export function batchProduct(
  count: i32,
  rows: i32,
  c: i32,
  cStride: i32,
  a: i32,
  aStride: i32,
  b: i32,
  bStride: i32,
  add: bool,
): void {
  for (; count > 0; count--, c += cStride, a += aStride, b += bStride) {
    const right = at(b);
    const b0 = v128.load(right),
      b1 = v128.load(right, 16),
      b2 = v128.load(right, 32),
      b3 = v128.load(right, 48),
      b4 = v128.load(right, 64),
      b5 = v128.load(right, 80),
      b6 = v128.load(right, 96),
      b7 = v128.load(right, 112);
    let left = at(a);
    let to = at(c);
    const end = left + 2 * ENTRY * rows;
    do {
      const p = v128.load(left),
        q = v128.load(left, 16),
        r = v128.load(left, 32),
        s = v128.load(left, 48);
      let sum = plus(differenceOfProducts(p, b0, q, b1), differenceOfProducts(r, b4, s, b5));
      v128.store(to, add ? plus(sum, v128.load(to)) : sum);
      sum = plus(sumOfProducts(p, b1, q, b0), sumOfProducts(r, b5, s, b4));
      v128.store(to, add ? plus(sum, v128.load(to, 16)) : sum, 16);
      sum = plus(differenceOfProducts(p, b2, q, b3), differenceOfProducts(r, b6, s, b7));
      v128.store(to, add ? plus(sum, v128.load(to, 32)) : sum, 32);
      sum = plus(sumOfProducts(p, b3, q, b2), sumOfProducts(r, b7, s, b6));
      v128.store(to, add ? plus(sum, v128.load(to, 48)) : sum, 48);
      left += 2 * ENTRY;
      to += 2 * ENTRY;
    } while (left < end);
  }
}

export function batchScale(
  count: i32,
  entries: i32,
  c: i32,
  cStride: i32,
  a: i32,
  aStride: i32,
  b: i32,
  bStride: i32,
  add: bool,
): void {
  for (; count > 0; count--, c += cStride, a += aStride, b += bStride) {
    const bRe = re(at(b));
    const bIm = im(at(b));
    let from = at(a);
    let to = at(c);
    const end = from + ENTRY * entries;
    do {
      const real = differenceOfProducts(re(from), bRe, im(from), bIm);
      const imaginary = sumOfProducts(re(from), bIm, im(from), bRe);
      if (add) put(to, plus(real, re(to)), plus(imaginary, im(to)));
      else put(to, real, imaginary);
      from += ENTRY;
      to += ENTRY;
    } while (from < end);
  }
}

export function batchSum(
  count: i32,
  entries: i32,
  c: i32,
  cStride: i32,
  a: i32,
  aStride: i32,
  b: i32,
  bStride: i32,
  factor: f64,
): void {
  const weight = f64x2.splat(factor);
  for (; count > 0; count--, c += cStride, a += aStride, b += bStride) {
    for (let e: usize = 0, end = ENTRY * entries; e < end; e += ENTRY)
      put(
        at(c) + e,
        addProduct(re(at(a) + e), weight, re(at(b) + e)),
        addProduct(im(at(a) + e), weight, im(at(b) + e)),
      );
  }
}

export function batchAffine(
  count: i32,
  entries: i32,
  c: i32,
  cStride: i32,
  a: i32,
  aStride: i32,
  slopeRe: f64,
  slopeIm: f64,
  shiftRe: f64,
  shiftIm: f64,
): void {
  const p = f64x2.splat(slopeRe),
    q = f64x2.splat(slopeIm),
    r = f64x2.splat(shiftRe),
    s = f64x2.splat(shiftIm);
  for (; count > 0; count--, c += cStride, a += aStride) {
    for (let from = at(a), to = at(c), end = from + ENTRY * entries; from < end; from += ENTRY, to += ENTRY)
      put(
        to,
        plus(differenceOfProducts(re(from), p, im(from), q), r),
        plus(sumOfProducts(re(from), q, im(from), p), s),
      );
  }
}

export function batchInverse(count: i32, size: i32, c: i32, cStride: i32, a: i32, aStride: i32): void {
  const one = overFactorial(0);
  for (; count > 0; count--, c += cStride, a += aStride) {
    const from = at(a);
    const to = at(c);
    const aRe = re(from);
    const aIm = im(from);
    if (size == 1) {
      const over = f64x2.div(one, sumOfProducts(aRe, aRe, aIm, aIm));
      put(to, times(aRe, over), f64x2.neg(times(aIm, over)));
      continue;
    }
    const bRe = re(from + ENTRY),
      bIm = im(from + ENTRY),
      cRe = re(from + 2 * ENTRY),
      cIm = im(from + 2 * ENTRY),
      dRe = re(from + 3 * ENTRY),
      dIm = im(from + 3 * ENTRY);
    const detRe = minus(differenceOfProducts(aRe, dRe, aIm, dIm), differenceOfProducts(bRe, cRe, bIm, cIm));
    const detIm = minus(sumOfProducts(aRe, dIm, aIm, dRe), sumOfProducts(bRe, cIm, bIm, cRe));
    const over = f64x2.div(one, sumOfProducts(detRe, detRe, detIm, detIm));
    const p = times(detRe, over);
    const q = times(detIm, over);
    putProduct(to, dRe, dIm, p, f64x2.neg(q));
    putProduct(to + 3 * ENTRY, aRe, aIm, p, f64x2.neg(q));
    putProduct(to + ENTRY, bRe, bIm, f64x2.neg(p), q);
    putProduct(to + 2 * ENTRY, cRe, cIm, f64x2.neg(p), q);
  }
}

export function batchSqrt(count: i32, c: i32, cStride: i32, a: i32, aStride: i32): void {
  const half = overFactorial(2);
  const zero = f64x2.splat(0);
  for (; count > 0; count--, c += cStride, a += aStride) {
    const x = re(at(a));
    const y = im(at(a));
    const larger = f64x2.sqrt(times(half, plus(f64x2.sqrt(sumOfProducts(x, x, y, y)), f64x2.abs(x))));
    const smaller = v128.and(f64x2.div(times(half, y), larger), f64x2.gt(larger, zero));
    const isRight = f64x2.ge(x, zero);
    const signed = v128.bitselect(larger, f64x2.neg(larger), f64x2.ge(y, zero));
    put(at(c), v128.bitselect(larger, f64x2.abs(smaller), isRight), v128.bitselect(smaller, signed, isRight));
  }
}

export function batchChoose(count: i32, c: i32, cStride: i32, test: i32, testStride: i32, a: i32, aStride: i32): void {
  const zero = f64x2.splat(0);
  for (; count > 0; count--, c += cStride, test += testStride, a += aStride) {
    const chosen = f64x2.gt(re(at(test)), zero);
    put(at(c), v128.bitselect(re(at(a)), re(at(c)), chosen), v128.bitselect(im(at(a)), im(at(c)), chosen));
  }
}

/** exp(−x) is nothing beside 1 from here on. */
const NEGLIGIBLE_EXPONENT: f64 = 46;
/** Below this |x|², eight terms give (exp(x) − 1)/x to rounding. */
const SERIES_SQUARE: f64 = 1e-3;
const SCRATCH: usize = memory.data(32, 16);

/** Writes exp(x) for Re x ≤ 0. */
function putExp(entry: usize, xRe: v128, xIm: v128, least: v128): void {
  const alive = f64x2.gt(xRe, least);
  if (!v128.any_true(alive)) {
    put(entry, alive, alive);
    return;
  }
  const size = v128.and(exp(xRe), alive);
  writeCosSin(v128.and(xIm, alive), entry);
  put(entry, times(size, re(entry)), times(size, im(entry)));
}

/** Writes (exp(x) − 1)/x = Σ xⁿ/(n + 1)!. */
function putExpQuotient(entry: usize, xRe: v128, xIm: v128): void {
  let real = addProduct(overFactorial(7), xRe, overFactorial(8));
  let imaginary = times(xIm, overFactorial(8));
  for (let n = 6; n > 0; n--) {
    const next = plus(overFactorial(n), differenceOfProducts(real, xRe, imaginary, xIm));
    imaginary = sumOfProducts(real, xIm, imaginary, xRe);
    real = next;
  }
  put(entry, real, imaginary);
}

export function batchExponential(
  count: i32,
  size: i32,
  c: i32,
  cStride: i32,
  generator: i32,
  stride: i32,
  h: f64,
  couplingSign: f64,
): void {
  const back = f64x2.splat(-h);
  const least = f64x2.splat(-NEGLIGIBLE_EXPONENT);
  // Each step has a loop of its own: short bodies let the processor overlap several nodes.
  for (let i = 0, from = at(generator), to = at(c); i < count; i++, from += at(stride), to += at(cStride))
    putExp(to, times(back, re(from)), times(back, im(from)), least);
  if (size == 1) return;

  // The divided difference q = (exp(−(ν + δ)h) − exp(−νh))/δ goes to the second entry.
  const bound = f64x2.splat(SERIES_SQUARE);
  for (let i = 0, from = at(generator), to = at(c); i < count; i++, from += at(stride), to += at(cStride)) {
    const xRe = times(back, re(from + ENTRY));
    const xIm = times(back, im(from + ENTRY));
    const square = sumOfProducts(xRe, xRe, xIm, xIm);
    const isSmall = f64x2.lt(square, bound);
    if (!i64x2.all_true(isSmall)) {
      putExp(SCRATCH, addProduct(xRe, back, re(from)), addProduct(xIm, back, im(from)), least);
      const over = f64x2.div(back, square);
      const gapRe = minus(re(SCRATCH), re(to));
      putProduct(to + ENTRY, gapRe, minus(im(SCRATCH), im(to)), times(xRe, over), f64x2.neg(times(xIm, over)));
    }
    if (!v128.any_true(isSmall)) continue;
    putExpQuotient(SCRATCH, xRe, xIm);
    putProduct(SCRATCH, re(SCRATCH), im(SCRATCH), times(back, re(to)), times(back, im(to)));
    put(
      to + ENTRY,
      v128.bitselect(re(SCRATCH), re(to + ENTRY), isSmall),
      v128.bitselect(im(SCRATCH), im(to + ENTRY), isSmall),
    );
  }

  const sign = f64x2.splat(couplingSign);
  for (let i = 0, n = at(generator) + 2 * ENTRY, to = at(c); i < count; i++, n += at(stride), to += at(cStride)) {
    const eRe = re(to),
      eIm = im(to),
      qRe = re(to + ENTRY),
      qIm = im(to + ENTRY);
    putProduct(to + ENTRY, re(n + ENTRY), im(n + ENTRY), times(sign, qRe), times(sign, qIm));
    putProduct(to + 2 * ENTRY, re(n + 2 * ENTRY), im(n + 2 * ENTRY), times(sign, qRe), times(sign, qIm));
    put(to, plus(eRe, differenceOfProducts(re(n), qRe, im(n), qIm)), plus(eIm, sumOfProducts(re(n), qIm, im(n), qRe)));
    const last = n + 3 * ENTRY;
    put(
      to + 3 * ENTRY,
      plus(eRe, differenceOfProducts(re(last), qRe, im(last), qIm)),
      plus(eIm, sumOfProducts(re(last), qIm, im(last), qRe)),
    );
  }
}

/** Adds the two nodes' sums, and writes one complex number. */
function putTotal(out: usize, real: v128, imaginary: v128): void {
  v128.store(out, plus(f64x2.shuffle(real, imaginary, 0, 2), f64x2.shuffle(real, imaginary, 1, 3)));
}

export function batchQuadrature(count: i32, a: i32, aStride: i32, weights: i32, table: i32, n: i32, out: i32): void {
  const end = at(weights + 2 * count);
  const step = at(aStride);
  let j = 0;
  for (; j + 5 <= n; j += 5) {
    const e0 = listed(table, j),
      e1 = listed(table, j + 1),
      e2 = listed(table, j + 2),
      e3 = listed(table, j + 3),
      e4 = listed(table, j + 4);
    let r0 = f64x2.splat(0);
    let r1 = r0,
      r2 = r0,
      r3 = r0,
      r4 = r0,
      i0 = r0,
      i1 = r0,
      i2 = r0,
      i3 = r0,
      i4 = r0;
    // V8 issues all loads of a block first, which would spill the sums. Exits that are never taken split the block.
    for (let w = at(weights), row = at(a); w < end; w += 16, row += step) {
      const weight = v128.load(w);
      r0 = addProduct(r0, weight, re(row + e0));
      i0 = addProduct(i0, weight, im(row + e0));
      if (w == 1) break;
      r1 = addProduct(r1, weight, re(row + e1));
      i1 = addProduct(i1, weight, im(row + e1));
      if (w == 2) break;
      r2 = addProduct(r2, weight, re(row + e2));
      i2 = addProduct(i2, weight, im(row + e2));
      if (w == 3) break;
      r3 = addProduct(r3, weight, re(row + e3));
      i3 = addProduct(i3, weight, im(row + e3));
      if (w == 4) break;
      r4 = addProduct(r4, weight, re(row + e4));
      i4 = addProduct(i4, weight, im(row + e4));
    }
    const to = at(out + 2 * j);
    putTotal(to, r0, i0);
    putTotal(to + 16, r1, i1);
    putTotal(to + 32, r2, i2);
    putTotal(to + 48, r3, i3);
    putTotal(to + 64, r4, i4);
  }
  for (; j < n; j += 2) {
    const e0 = listed(table, j);
    const e1 = listed(table, min(j + 1, n - 1));
    let r0 = f64x2.splat(0);
    let r1 = r0,
      i0 = r0,
      i1 = r0;
    for (let w = at(weights), row = at(a); w < end; w += 16, row += step) {
      const weight = v128.load(w);
      r0 = addProduct(r0, weight, re(row + e0));
      i0 = addProduct(i0, weight, im(row + e0));
      r1 = addProduct(r1, weight, re(row + e1));
      i1 = addProduct(i1, weight, im(row + e1));
    }
    putTotal(at(out + 2 * j), r0, i0);
    if (j + 1 < n) putTotal(at(out + 2 * j + 2), r1, i1);
  }
}
