// The twin of filonWeights in ../filon.ts, for panels of 12 nodes.
import { addProduct, at, minus, plus, times, writeCosSin } from './vectors';

const GAUSS_PHASE: f64 = 2;
/** The rows of `filonTables`: Bessel orders, then powers of θ. A row holds the six positive nodes. */
const BESSEL_ROWS: i32 = 12;
const ROW: usize = 48;
const PHASES: usize = memory.data(32, 16);

function reversed(v: v128): v128 {
  return f64x2.shuffle(v, v, 1, 0);
}

/** Writes the weights of the nodes ±t of one vector, which are shift·(even ± i·odd). */
function putPair(index: usize, even: v128, odd: v128, shiftRe: v128, shiftIm: v128, cos: usize, sin: usize): void {
  const up = 48 + 16 * index;
  const down = 32 - 16 * index;
  v128.store(cos + up, minus(times(shiftRe, even), times(shiftIm, odd)));
  v128.store(cos + down, reversed(plus(times(shiftRe, even), times(shiftIm, odd))));
  v128.store(sin + up, plus(times(shiftIm, even), times(shiftRe, odd)));
  v128.store(sin + down, reversed(minus(times(shiftIm, even), times(shiftRe, odd))));
}

export function filonWeights(count: i32, panels: i32, tables: i32, x: f64, cosines: i32, sines: i32): void {
  for (; count > 0; count--, panels += 2, cosines += 12, sines += 12) {
    const panel = v128.load(at(panels));
    const halfWidth = f64x2.extract_lane(panel, 1);
    const theta = halfWidth * x;
    writeCosSin(times(panel, f64x2.splat(x)), PHASES);
    const byBessel = theta >= GAUSS_PHASE;
    const over = byBessel ? 1 / theta : 0;
    let row = at(tables) + (byBessel ? 0 : BESSEL_ROWS * ROW);
    const end = row + ROW * (byBessel || theta < 0.25 ? 12 : theta < 1 ? 18 : 22);
    // The factors of the next even and odd row: spherical Bessel functions, or powers.
    let first = byBessel ? load<f64>(PHASES, 24) * over : 1;
    let second = byBessel ? (first - load<f64>(PHASES, 8)) * over : theta;
    let order: f64 = 3;
    let e0 = f64x2.splat(0);
    let e1 = e0,
      e2 = e0,
      o0 = e0,
      o1 = e0,
      o2 = e0;
    do {
      let factor = f64x2.splat(first);
      e0 = addProduct(e0, factor, v128.load(row));
      e1 = addProduct(e1, factor, v128.load(row, 16));
      e2 = addProduct(e2, factor, v128.load(row, 32));
      factor = f64x2.splat(second);
      o0 = addProduct(o0, factor, v128.load(row, 48));
      o1 = addProduct(o1, factor, v128.load(row, 64));
      o2 = addProduct(o2, factor, v128.load(row, 80));
      if (byBessel) {
        first = order * over * second - first;
        second = (order + 2) * over * first - second;
        order += 4;
      } else {
        first *= theta * theta;
        second *= theta * theta;
      }
      row += 2 * ROW;
    } while (row < end);
    const shiftRe = f64x2.splat(halfWidth * load<f64>(PHASES));
    const shiftIm = f64x2.splat(halfWidth * load<f64>(PHASES, 16));
    putPair(0, e0, o0, shiftRe, shiftIm, at(cosines), at(sines));
    putPair(1, e1, o1, shiftRe, shiftIm, at(cosines), at(sines));
    putPair(2, e2, o2, shiftRe, shiftIm, at(cosines), at(sines));
  }
}
