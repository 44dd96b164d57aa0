// The twin of hankelWeights in ../hankel.ts, for panels of 12 nodes.
import { filonWeights } from './filon';
import {
  addProduct,
  at,
  differenceOfProducts,
  minus,
  overFactorial,
  plus,
  sumOfProducts,
  times,
  writeCosSin,
} from './vectors';

const GAUSS_REACH: f64 = 6;
const SERIES_END: f64 = 6;
/** Where the parts of `hankelTables` start, in bytes: the Gauss weights, the series, and the three ranges of envelopes. */
const WEIGHTS: usize = 96;
const SERIES: usize = 192;
const NEAR: usize = SERIES + 21 * 16;
const MIDDLE: usize = NEAR + 14 * 32;
const FAR: usize = MIDDLE + 7 * 32;
const END: usize = FAR + 4 * 32;
/** A panel's weights against cos kr, then against sin kr. */
const WAVES: usize = memory.data(192, 16);
const PHASES: usize = memory.data(32, 16);

/** Writes factor · Jₙ(x). */
function putSeries(x: v128, factor: v128, table: usize, out: usize, stride: usize): void {
  const square = times(x, x);
  const largest = f64x2.extract_lane(x, 1);
  const terms: usize = largest < 0.1 ? 5 : largest < 1 ? 9 : largest < 3 ? 14 : 21;
  let second = f64x2.splat(0);
  let third = second;
  for (let row = table + NEAR - 16 * terms; row < table + NEAR; row += 16) {
    second = addProduct(v128.load64_splat(row), second, square);
    third = addProduct(v128.load64_splat(row, 8), third, square);
  }
  second = times(second, factor);
  third = times(times(third, factor), square);
  const twice = plus(second, second);
  const first = minus(plus(twice, twice), third);
  second = times(second, square);
  v128.store(out, minus(plus(first, first), second));
  v128.store(out + stride, times(x, first));
  v128.store(out + 2 * stride, second);
  v128.store(out + 3 * stride, times(x, third));
}

/** Writes factor · (Aₙ(x) cosine + Bₙ(x) sine). */
function putEnvelopes(x: v128, factor: v128, cosine: v128, sine: v128, table: usize, out: usize, stride: usize): void {
  const over = f64x2.div(overFactorial(0), x);
  const square = times(over, over);
  const least = f64x2.extract_lane(x, 0);
  const end = table + (least < 16 ? MIDDLE : least < 100 ? FAR : END);
  let p0 = f64x2.splat(0);
  let q0 = p0,
    p1 = p0,
    q1 = p0;
  for (let row = table + (least < 16 ? NEAR : least < 100 ? MIDDLE : FAR); row < end; row += 32) {
    p0 = addProduct(v128.load64_splat(row), p0, square);
    q0 = addProduct(v128.load64_splat(row, 8), q0, square);
    p1 = addProduct(v128.load64_splat(row, 16), p1, square);
    q1 = addProduct(v128.load64_splat(row, 24), q1, square);
  }
  const size = times(factor, f64x2.sqrt(over));
  const re = times(size, plus(cosine, sine));
  const im = times(size, minus(sine, cosine));
  const zeroth = differenceOfProducts(p0, re, times(q0, over), im);
  const first = sumOfProducts(p1, im, times(q1, over), re);
  const twice = plus(over, over);
  const second = minus(times(twice, first), zeroth);
  v128.store(out, zeroth);
  v128.store(out + stride, first);
  v128.store(out + 2 * stride, second);
  v128.store(out + 3 * stride, minus(times(plus(twice, twice), second), first));
}

export function hankelWeights(count: i32, panels: i32, filon: i32, tables: i32, r: f64, out: i32, stride: i32): void {
  const table = at(tables);
  for (; count > 0; count--, panels += 2, out += 12) {
    const isGauss = load<f64>(at(panels), 8) * r <= GAUSS_REACH;
    if (!isGauss) filonWeights(1, panels, filon, r, <i32>(WAVES >> 3), <i32>(WAVES >> 3) + 12);
    const halfWidth = v128.load64_splat(at(panels), 8);
    for (let j: usize = 0; j < 96; j += 16) {
      const k = addProduct(v128.load64_splat(at(panels)), halfWidth, v128.load(table + j));
      const x = times(k, f64x2.splat(r));
      const to = at(out) + j;
      if (!isGauss) {
        putEnvelopes(x, k, v128.load(WAVES + j), v128.load(WAVES + j, 96), table, to, at(stride));
        continue;
      }
      const factor = times(times(k, halfWidth), v128.load(table + WEIGHTS + j));
      if (f64x2.extract_lane(x, 0) < SERIES_END) {
        putSeries(x, factor, table, to, at(stride));
      } else {
        writeCosSin(x, PHASES);
        putEnvelopes(x, factor, v128.load(PHASES), v128.load(PHASES, 16), table, to, at(stride));
      }
    }
  }
}
