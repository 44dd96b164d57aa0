// Products of matrices and vectors. One f64x2 holds one complex number.
import { addProduct, at, listed } from './vectors';

/** B is packed in blocks of this many inner indices and doubles across: 256 kB, which stays in the L2 cache. */
const BLOCK_DEPTH: i32 = 256;
const BLOCK_WIDTH: i32 = 128;
const PACKED: usize = memory.data(BLOCK_WIDTH * BLOCK_DEPTH * 8, 16);
/** Scratch space for the interpolation weights of one panel. */
const WEIGHTS: usize = memory.data(8 * 256, 16);

/** i·z. */
function timesI(z: v128): v128 {
  return v128.xor(f64x2.shuffle(z, z, 1, 0), i64x2(i64.MIN_VALUE, 0));
}

function put(address: usize, value: v128, add: bool): void {
  v128.store(address, add ? f64x2.add(v128.load(address), value) : value);
}

/** Packs one or two complex columns. A row b becomes the real rows b and i·b, which makes a complex product a real one. */
function pack(p: usize, b: usize, rowBytes: usize, depth: i32, wide: bool, complex: bool): void {
  for (const end = p + <usize>depth * 32; p < end; b += rowBytes) {
    const left = v128.load(b);
    const right = wide ? v128.load(b, 16) : f64x2.splat(0);
    v128.store(p, left);
    v128.store(p, right, 16);
    p += 32;
    if (complex) {
      v128.store(p, timesI(left));
      v128.store(p, timesI(right), 16);
      p += 32;
    }
  }
}

/** A tile of four rows by two complex columns, which with its operands just fills the registers. */
function fourRows(a: usize, aBytes: usize, p: usize, depth: i32, c: usize, cBytes: usize, wide: bool, add: bool): void {
  let c0 = f64x2.splat(0);
  let c1 = c0,
    c2 = c0,
    c3 = c0,
    c4 = c0,
    c5 = c0,
    c6 = c0,
    c7 = c0;
  let a1 = a + aBytes,
    a2 = a1 + aBytes,
    a3 = a2 + aBytes;
  const end = p + <usize>depth * 32;
  do {
    const left = v128.load(p);
    const right = v128.load(p, 16);
    let s = v128.load64_splat(a);
    c0 = addProduct(c0, s, left);
    c1 = addProduct(c1, s, right);
    s = v128.load64_splat(a1);
    c2 = addProduct(c2, s, left);
    c3 = addProduct(c3, s, right);
    s = v128.load64_splat(a2);
    c4 = addProduct(c4, s, left);
    c5 = addProduct(c5, s, right);
    s = v128.load64_splat(a3);
    c6 = addProduct(c6, s, left);
    c7 = addProduct(c7, s, right);
    a += 8;
    a1 += 8;
    a2 += 8;
    a3 += 8;
    p += 32;
  } while (p < end);
  put(c, c0, add);
  put(c + cBytes, c2, add);
  put(c + 2 * cBytes, c4, add);
  put(c + 3 * cBytes, c6, add);
  if (!wide) return;
  put(c + 16, c1, add);
  put(c + cBytes + 16, c3, add);
  put(c + 2 * cBytes + 16, c5, add);
  put(c + 3 * cBytes + 16, c7, add);
}

function oneRow(a: usize, p: usize, depth: i32, c: usize, wide: bool, add: bool): void {
  let c0 = f64x2.splat(0);
  let c1 = c0;
  for (const end = p + <usize>depth * 32; p < end; p += 32, a += 8) {
    const s = v128.load64_splat(a);
    c0 = addProduct(c0, s, v128.load(p));
    c1 = addProduct(c1, s, v128.load(p, 16));
  }
  put(c, c0, add);
  if (wide) put(c + 16, c1, add);
}

export function product(
  m: i32,
  n: i32,
  k: i32,
  a: i32,
  aStride: i32,
  b: i32,
  bStride: i32,
  c: i32,
  cStride: i32,
  complexA: bool,
  add: bool,
): void {
  const inner = complexA ? 2 * k : k;
  for (let p = 0; p < inner; p += BLOCK_DEPTH) {
    const depth = min(BLOCK_DEPTH, inner - p);
    const bRow = b + (complexA ? p >> 1 : p) * bStride;
    const adding = add || p > 0;
    for (let first = 0; first < 2 * n; first += BLOCK_WIDTH) {
      const width = min(BLOCK_WIDTH, 2 * n - first);
      for (let j = 0; j < width; j += 4)
        pack(PACKED + at(j * depth), at(bRow + first + j), at(bStride), depth, j + 2 < width, complexA);
      for (let i = 0; i < m;) {
        const four = i + 4 <= m;
        const row = at(a + i * aStride + p);
        for (let j = 0; j < width; j += 4) {
          const target = at(c + i * cStride + first + j);
          if (four)
            fourRows(row, at(aStride), PACKED + at(j * depth), depth, target, at(cStride), j + 2 < width, adding);
          else oneRow(row, PACKED + at(j * depth), depth, target, j + 2 < width, adding);
        }
        i += four ? 4 : 1;
      }
    }
  }
}

/** w·z, given w as [re, re] and [−im, im]. */
function times(re: v128, im: v128, z: v128): v128 {
  return f64x2.add(f64x2.mul(re, z), f64x2.mul(im, f64x2.shuffle(z, z, 1, 0)));
}

function signedImaginary(w: usize): v128 {
  return v128.xor(v128.load64_splat(w, 8), i64x2(i64.MIN_VALUE, 0));
}

/** Five columns of a complex row vector times a complex matrix. */
function combineFive(terms: i32, w: usize, row: usize, rowBytes: usize, out: usize): void {
  let s0 = f64x2.splat(0);
  let s1 = s0,
    s2 = s0,
    s3 = s0,
    s4 = s0;
  const end = w + <usize>terms * 16;
  do {
    const re = v128.load64_splat(w);
    const im = signedImaginary(w);
    s0 = f64x2.add(s0, times(re, im, v128.load(row)));
    s1 = f64x2.add(s1, times(re, im, v128.load(row, 16)));
    s2 = f64x2.add(s2, times(re, im, v128.load(row, 32)));
    s3 = f64x2.add(s3, times(re, im, v128.load(row, 48)));
    s4 = f64x2.add(s4, times(re, im, v128.load(row, 64)));
    w += 16;
    row += rowBytes;
  } while (w < end);
  v128.store(out, s0);
  v128.store(out, s1, 16);
  v128.store(out, s2, 32);
  v128.store(out, s3, 48);
  v128.store(out, s4, 64);
}

function combineOne(terms: i32, w: usize, row: usize, rowBytes: usize, out: usize): void {
  let re = f64x2.splat(0);
  let im = re;
  for (let t = 0; t < terms; t++, w += 16, row += rowBytes) {
    const v = v128.load(row);
    re = addProduct(re, v128.load64_splat(w), v);
    im = addProduct(im, v128.load64_splat(w, 8), v);
  }
  v128.store(out, f64x2.add(re, timesI(im)));
}

export function combine(
  count: i32,
  terms: i32,
  n: i32,
  weights: i32,
  weightStride: i32,
  rows: i32,
  itemStride: i32,
  out: i32,
): void {
  const rowBytes = at(2 * n);
  for (let item = 0; item < count; item++, weights += weightStride, rows += itemStride, out += 2 * n) {
    let j = 0;
    for (; j + 5 <= n; j += 5) combineFive(terms, at(weights), at(rows + 2 * j), rowBytes, at(out + 2 * j));
    for (; j < n; j++) combineOne(terms, at(weights), at(rows + 2 * j), rowBytes, at(out + 2 * j));
  }
}

export function combineReal(terms: i32, n: i32, weights: i32, rows: i32, rowStride: i32, out: i32): void {
  const end = at(weights + terms);
  const rowBytes = at(rowStride);
  let j = 0;
  for (; j + 5 <= n; j += 5) {
    let s0 = f64x2.splat(0);
    let s1 = s0,
      s2 = s0,
      s3 = s0,
      s4 = s0;
    for (let w = at(weights), row = at(rows + 2 * j); w < end; w += 8, row += rowBytes) {
      const weight = v128.load64_splat(w);
      s0 = addProduct(s0, weight, v128.load(row));
      s1 = addProduct(s1, weight, v128.load(row, 16));
      s2 = addProduct(s2, weight, v128.load(row, 32));
      s3 = addProduct(s3, weight, v128.load(row, 48));
      s4 = addProduct(s4, weight, v128.load(row, 64));
    }
    const target = at(out + 2 * j);
    v128.store(target, s0);
    v128.store(target, s1, 16);
    v128.store(target, s2, 32);
    v128.store(target, s3, 48);
    v128.store(target, s4, 64);
  }
  for (; j < n; j++) {
    let sum = f64x2.splat(0);
    for (let w = at(weights), row = at(rows + 2 * j); w < end; w += 8, row += rowBytes) {
      sum = addProduct(sum, v128.load64_splat(w), v128.load(row));
    }
    v128.store(at(out + 2 * j), sum);
  }
}

export function rankOneUpdate(m: i32, n: i32, x: i32, xStride: i32, y: i32, a: i32, aStride: i32): void {
  const end = at(y + 2 * n);
  for (let i = 0; i < m; i++, x += xStride, a += aStride) {
    const re = v128.load64_splat(at(x));
    const im = v128.xor(v128.load64_splat(at(x), 8), i64x2(i64.MIN_VALUE, 0));
    for (let source = at(y), target = at(a); source < end; source += 16, target += 16) {
      const v = v128.load(source);
      v128.store(target, addProduct(addProduct(v128.load(target), re, v), im, f64x2.shuffle(v, v, 1, 0)));
    }
  }
}

export function rowProducts(m: i32, n: i32, a: i32, aStride: i32, y: i32, out: i32): void {
  const end = at(y + 2 * n);
  for (let i = 0; i < m; i++, a += aStride, out += 2) {
    let straight = f64x2.splat(0);
    let crossed = straight;
    for (let right = at(y), left = at(a); right < end; right += 16, left += 16) {
      const v = v128.load(left);
      straight = addProduct(straight, v128.load64_splat(right), v);
      crossed = addProduct(crossed, v128.load64_splat(right, 8), v);
    }
    v128.store(at(out), f64x2.sub(straight, timesI(crossed)));
  }
}

export function rowSquares(m: i32, n: i32, a: i32, aStride: i32, out: i32): void {
  for (let i = 0; i < m; i++, a += aStride) {
    let first = f64x2.splat(0);
    let second = n & 1 ? f64x2.mul(v128.load(at(a)), v128.load(at(a))) : first;
    for (let p = at(a + 2 * (n & 1)), end = at(a + 2 * n); p < end; p += 32) {
      first = addProduct(first, v128.load(p), v128.load(p));
      second = addProduct(second, v128.load(p, 16), v128.load(p, 16));
    }
    first = f64x2.add(first, second);
    store<f64>(at(out + i), f64x2.extract_lane(first, 0) + f64x2.extract_lane(first, 1));
  }
}

/** Writes the barycentric weights of x on its panel, and returns the panel's first node. */
function panelWeights(x: f64, nodes: usize, order: i32, panels: i32, weights: usize): i32 {
  let first = 0;
  for (let p = 1; p < panels; p++) first += select<i32>(order, 0, x >= load<f64>(nodes + at(p * order)));
  let sum: f64 = 0;
  let sign: f64 = 1;
  for (let j = 0; j <= order; j++, sign = -sign) {
    const gap = x - load<f64>(nodes + at(first + j));
    const weight = (j == 0 || j == order ? 0.5 * sign : sign) / (abs(gap) > 1e-200 ? gap : 1e-200);
    store<f64>(weights + at(j), weight);
    sum += weight;
  }
  const over = 1 / sum;
  for (let j = 0; j <= order; j++) store<f64>(weights + at(j), load<f64>(weights + at(j)) * over);
  return first;
}

export function interpolate(
  x: f64,
  nodes: i32,
  order: i32,
  panels: i32,
  n: i32,
  rows: i32,
  stride: i32,
  out: i32,
): void {
  const node = panelWeights(x, at(nodes), order, panels, WEIGHTS);
  combineReal(order + 1, n, <i32>(WEIGHTS >> 3), rows + node * stride, stride, out);
}

export function sumModes(
  count: i32,
  points: i32,
  nodes: i32,
  order: i32,
  panels: i32,
  modes: i32,
  rank: i32,
  modeStride: i32,
  fields: i32,
  columns: i32,
  scratch: i32,
  out: i32,
): void {
  const values = at(scratch);
  const end = values + at(2 * rank);
  const step = at(modeStride);
  for (let i = 0; i < count; i++, points += 2, out += 2 * fields) {
    interpolate(load<f64>(at(points)), nodes, order, panels, rank, modes, 2 * rank, scratch);
    const table = listed(points + 1, 0);
    let f = 0;
    for (; f + 5 <= fields; f += 5) {
      const c0 = listed(columns, f),
        c1 = listed(columns, f + 1),
        c2 = listed(columns, f + 2),
        c3 = listed(columns, f + 3),
        c4 = listed(columns, f + 4);
      // Products with the real and the imaginary parts of the modes are summed apart, which spares a shuffle each.
      // V8 issues all loads of a block first, which would spill the sums. Exits that are never taken split the block.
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
      for (let w = values, row = table; w < end; w += 16, row += step) {
        const re = v128.load64_splat(w);
        const im = v128.load64_splat(w, 8);
        let v = v128.load(row + c0);
        r0 = addProduct(r0, re, v);
        i0 = addProduct(i0, im, v);
        v = v128.load(row + c1);
        r1 = addProduct(r1, re, v);
        i1 = addProduct(i1, im, v);
        if (w == 2) break;
        v = v128.load(row + c2);
        r2 = addProduct(r2, re, v);
        i2 = addProduct(i2, im, v);
        v = v128.load(row + c3);
        r3 = addProduct(r3, re, v);
        i3 = addProduct(i3, im, v);
        if (w == 4) break;
        v = v128.load(row + c4);
        r4 = addProduct(r4, re, v);
        i4 = addProduct(i4, im, v);
      }
      const target = at(out + 2 * f);
      v128.store(target, f64x2.add(r0, timesI(i0)));
      v128.store(target, f64x2.add(r1, timesI(i1)), 16);
      v128.store(target, f64x2.add(r2, timesI(i2)), 32);
      v128.store(target, f64x2.add(r3, timesI(i3)), 48);
      v128.store(target, f64x2.add(r4, timesI(i4)), 64);
    }
    for (; f < fields; f++) combineOne(rank, values, table + listed(columns, f), step, at(out + 2 * f));
  }
}
