// The float64 SIMD kernel, in AssemblyScript. ../kernel.ts documents each function; ../plain-kernel.ts is its twin.
// Arguments address the heap in doubles. One f64x2 holds one complex number.

/** Columns (in doubles) and inner indices of one packed panel of B: 8 kB, which stays in the L1 cache. */
const PANEL_WIDTH: i32 = 4;
const PANEL_DEPTH: i32 = 256;
const ROW_BLOCK: i32 = 64;
const PANEL: usize = memory.data(PANEL_WIDTH * PANEL_DEPTH * 8, 16);

function at(index: i32): usize {
  return (<usize>index) << 3;
}

/** i·z. */
function timesI(z: v128): v128 {
  return v128.xor(f64x2.shuffle(z, z, 1, 0), i64x2(i64.MIN_VALUE, 0));
}

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

function put(address: usize, value: v128, add: bool): void {
  v128.store(address, add ? f64x2.add(v128.load(address), value) : value);
}

/** A complex row b becomes the two real rows b and i·b, which turns a complex product into a real one. */
function pack(b: usize, rowBytes: usize, depth: i32, wide: bool, complex: bool): void {
  const end = PANEL + <usize>depth * 32;
  for (let p = PANEL; p < end; b += rowBytes) {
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

function fourRows(a: usize, aBytes: usize, depth: i32, c: usize, cBytes: usize, wide: bool, add: bool): void {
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
  const end = PANEL + <usize>depth * 32;
  let p = PANEL;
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

function oneRow(a: usize, depth: i32, c: usize, wide: bool, add: bool): void {
  let c0 = f64x2.splat(0);
  let c1 = c0;
  const end = PANEL + <usize>depth * 32;
  for (let p = PANEL; p < end; p += 32, a += 8) {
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
  const aBytes = at(aStride);
  const cBytes = at(cStride);
  for (let p = 0; p < inner; p += PANEL_DEPTH) {
    const depth = min(PANEL_DEPTH, inner - p);
    const bRow = b + (complexA ? p >> 1 : p) * bStride;
    const adding = add || p > 0;
    for (let first = 0; first < m; first += ROW_BLOCK) {
      const last = min(m, first + ROW_BLOCK);
      for (let j = 0; j < 2 * n; j += PANEL_WIDTH) {
        const wide = j + 2 < 2 * n;
        pack(at(bRow + j), at(bStride), depth, wide, complexA);
        let i = first;
        for (; i + 4 <= last; i += 4) {
          fourRows(at(a + i * aStride + p), aBytes, depth, at(c + i * cStride + j), cBytes, wide, adding);
        }
        for (; i < last; i++) oneRow(at(a + i * aStride + p), depth, at(c + i * cStride + j), wide, adding);
      }
    }
  }
}

/** Five columns of a complex row vector times a complex matrix; real and imaginary weights are summed apart. */
function combineFive(terms: i32, w: usize, row: usize, rowBytes: usize, out: usize): void {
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
  for (let t = 0; t < terms; t++, w += 16, row += rowBytes) {
    const re = v128.load64_splat(w);
    const im = v128.load64_splat(w, 8);
    let v = v128.load(row);
    r0 = addProduct(r0, re, v);
    i0 = addProduct(i0, im, v);
    v = v128.load(row, 16);
    r1 = addProduct(r1, re, v);
    i1 = addProduct(i1, im, v);
    v = v128.load(row, 32);
    r2 = addProduct(r2, re, v);
    i2 = addProduct(i2, im, v);
    v = v128.load(row, 48);
    r3 = addProduct(r3, re, v);
    i3 = addProduct(i3, im, v);
    v = v128.load(row, 64);
    r4 = addProduct(r4, re, v);
    i4 = addProduct(i4, im, v);
  }
  v128.store(out, f64x2.add(r0, timesI(i0)));
  v128.store(out, f64x2.add(r1, timesI(i1)), 16);
  v128.store(out, f64x2.add(r2, timesI(i2)), 32);
  v128.store(out, f64x2.add(r3, timesI(i3)), 48);
  v128.store(out, f64x2.add(r4, timesI(i4)), 64);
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

export function combine(count: i32, terms: i32, n: i32, weights: i32, weightStride: i32, rows: i32, out: i32): void {
  const rowBytes = at(2 * n);
  for (let item = 0; item < count; item++, weights += weightStride, rows += 2 * n * terms, out += 2 * n) {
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
