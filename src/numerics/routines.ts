// The inner loops, which assembly/ has in SIMD and plain/ in plain JavaScript. They work on the workspace's heap:
// addresses and strides count doubles, and sizes count entries.

/** The heap, as doubles and as 32-bit words. Tables of offsets hold words that count bytes. */
export interface Memory {
  readonly heap: Float64Array;
  readonly words: Uint32Array;
}

/** Arrays are row-major, with complex numbers interleaved. */
export interface ProductRoutines {
  /** C (m × n) = A (m × k) B (k × n), plus C if `add`. B and C are complex; A is complex or real. k ≥ 1. */
  product(
    m: number,
    n: number,
    k: number,
    a: number,
    aStride: number,
    b: number,
    bStride: number,
    c: number,
    cStride: number,
    complexA: boolean,
    add: boolean,
  ): void;
  /** out[i][j] = Σₜ weights[i][t] rows[i][t][j] for i < count, t < terms, j < n; all complex. terms ≥ 1. */
  combine(
    count: number,
    terms: number,
    n: number,
    weights: number,
    weightStride: number,
    rows: number,
    itemStride: number,
    out: number,
  ): void;
  /** out[j] = Σₜ weights[t] rows[t][j] with real weights. */
  combineReal(terms: number, n: number, weights: number, rows: number, rowStride: number, out: number): void;
  /** A (m × n) += x yᵀ. */
  rankOneUpdate(m: number, n: number, x: number, xStride: number, y: number, a: number, aStride: number): void;
  /** out = A ȳ, for A of m × n. */
  rowProducts(m: number, n: number, a: number, aStride: number, y: number, out: number): void;
  /** out[i] = ‖row i of A‖², real. */
  rowSquares(m: number, n: number, a: number, aStride: number, out: number): void;
  /** out = the row at x, of a table with a row of n entries for each node of a `PanelAxis` of order below 256. */
  interpolate(
    x: number,
    nodes: number,
    order: number,
    panels: number,
    n: number,
    rows: number,
    stride: number,
    out: number,
  ): void;
  /**
   * out[i][f] = Σᵣ modeᵣ(xᵢ) tableᵢ[r · modeStride + columns[f]], where `points` holds xᵢ and the offset of tableᵢ,
   * and the `rank` modes are given on the nodes of a `PanelAxis`. `scratch` takes 2·rank doubles.
   */
  sumModes(
    count: number,
    points: number,
    nodes: number,
    order: number,
    panels: number,
    modes: number,
    rank: number,
    modeStride: number,
    fields: number,
    columns: number,
    scratch: number,
    out: number,
  ): void;
}

/**
 * Small matrices at `count` pairs of nodes. An entry is four doubles: the real parts at the two nodes, then the imaginary
 * parts. A stride leads to the next pair of nodes, and is 0 for a constant. A result may replace an operand.
 */
export interface BatchRoutines {
  /** C (rows × 2) = A (rows × 2) B (2 × 2), plus C if `add`. */
  batchProduct(
    count: number,
    rows: number,
    c: number,
    cStride: number,
    a: number,
    aStride: number,
    b: number,
    bStride: number,
    add: boolean,
  ): void;
  /** C = A b for a scalar b, plus C if `add`. */
  batchScale(
    count: number,
    entries: number,
    c: number,
    cStride: number,
    a: number,
    aStride: number,
    b: number,
    bStride: number,
    add: boolean,
  ): void;
  /** C = A + factor·B. */
  batchSum(
    count: number,
    entries: number,
    c: number,
    cStride: number,
    a: number,
    aStride: number,
    b: number,
    bStride: number,
    factor: number,
  ): void;
  /** Every entry c = slope·a + shift. */
  batchAffine(
    count: number,
    entries: number,
    c: number,
    cStride: number,
    a: number,
    aStride: number,
    slopeRe: number,
    slopeIm: number,
    shiftRe: number,
    shiftIm: number,
  ): void;
  /** C = A⁻¹, of size 1 or 2. */
  batchInverse(count: number, size: number, c: number, cStride: number, a: number, aStride: number): void;
  /** The principal square root. */
  batchSqrt(count: number, c: number, cStride: number, a: number, aStride: number): void;
  /** c = a wherever Re test > 0. */
  batchChoose(
    count: number,
    c: number,
    cStride: number,
    test: number,
    testStride: number,
    a: number,
    aStride: number,
  ): void;
  /**
   * C = exp(−h(νI + N)), of size 1 or 2, with its off-diagonal entries times `couplingSign`. The generator holds ν, and
   * for size 2 then δ and N, whose eigenvalues are 0 and δ. C must lie apart from it.
   */
  batchExponential(
    count: number,
    size: number,
    c: number,
    cStride: number,
    generator: number,
    stride: number,
    h: number,
    couplingSign: number,
  ): void;
  /** out[j] = Σ weight · the entry at the offset table[j], over the nodes, for j < n. Weights are real, and `out` is interleaved. */
  batchQuadrature(
    count: number,
    a: number,
    aStride: number,
    weights: number,
    table: number,
    n: number,
    out: number,
  ): void;
  /** `filonWeights` of `count` panels, given as centre and half-width. `tables` holds `filonTables()`. */
  filonWeights(count: number, panels: number, tables: number, x: number, cosines: number, sines: number): void;
  /** `hankelWeights` likewise, with `stride` from one order to the next. `tables` holds `hankelTables()`. */
  hankelWeights(
    count: number,
    panels: number,
    filonTables: number,
    tables: number,
    r: number,
    out: number,
    stride: number,
  ): void;
}

export type Routines = ProductRoutines & BatchRoutines;
