// Complex symmetric (not Hermitian) band matrices of varying width. Row i of the lower triangle is stored from column
// first[i] to the diagonal, interleaved.

export class Skyline {
  readonly size: number;
  /** Doubles in one matrix. */
  readonly length: number;
  /** Entry (i, j) starts at origin[i] + 2j. */
  private readonly origin: Int32Array;

  constructor(private readonly first: Int32Array) {
    this.size = first.length;
    this.origin = new Int32Array(this.size);
    let length = 0;
    first.forEach((column, i) => {
      this.origin[i] = length - 2 * column;
      length += 2 * (i - column + 1);
    });
    this.length = length;
  }

  /** Where entry (i, j) starts, for j ≤ i. */
  at(i: number, j: number): number {
    return this.origin[i] + 2 * j;
  }

  /** A x. */
  multiply(a: Float64Array, x: Float64Array): Float64Array {
    const y = new Float64Array(x.length);
    for (let i = 0; i < 2 * this.size; i += 2) {
      for (let j = 2 * this.first[i / 2], at = this.origin[i / 2] + j; j <= i; j += 2, at += 2) {
        y[i] += a[at] * x[j] - a[at + 1] * x[j + 1];
        y[i + 1] += a[at] * x[j + 1] + a[at + 1] * x[j];
        if (j === i) continue;
        y[j] += a[at] * x[i] - a[at + 1] * x[i + 1];
        y[j + 1] += a[at] * x[i + 1] + a[at + 1] * x[i];
      }
    }
    return y;
  }

  /**
   * Overwrites A with L and 1/D of A = L D Lᵀ. There is no pivoting: that is stable when the imaginary part is definite
   * (Higham 1998), as damping makes it.
   */
  factor(a: Float64Array): void {
    const { first, origin, size } = this;
    for (let i = 0; i < size; i++) {
      const row = origin[i];
      const start = first[i];
      for (let j = start + 1; j < i; j++) {
        const from = 2 * Math.max(start, first[j]);
        const end = row + 2 * j;
        let re = a[end];
        let im = a[end + 1];
        for (let p = row + from, q = origin[j] + from; p < end; p += 2, q += 2) {
          re -= a[p] * a[q] - a[p + 1] * a[q + 1];
          im -= a[p] * a[q + 1] + a[p + 1] * a[q];
        }
        a[end] = re;
        a[end + 1] = im;
      }
      let re = a[row + 2 * i];
      let im = a[row + 2 * i + 1];
      for (let j = start, p = row + 2 * start; j < i; j++, p += 2) {
        const pivot = origin[j] + 2 * j;
        const lRe = a[p] * a[pivot] - a[p + 1] * a[pivot + 1];
        const lIm = a[p] * a[pivot + 1] + a[p + 1] * a[pivot];
        re -= lRe * a[p] - lIm * a[p + 1];
        im -= lRe * a[p + 1] + lIm * a[p];
        a[p] = lRe;
        a[p + 1] = lIm;
      }
      const over = 1 / (re * re + im * im);
      a[row + 2 * i] = re * over;
      a[row + 2 * i + 1] = -im * over;
    }
  }

  /** Overwrites x with A⁻¹x, given the result of `factor`. */
  substitute(a: Float64Array, x: Float64Array): void {
    const { first, origin, size } = this;
    for (let i = 0; i < size; i++) {
      let re = x[2 * i];
      let im = x[2 * i + 1];
      for (let j = 2 * first[i], p = origin[i] + j; j < 2 * i; j += 2, p += 2) {
        re -= a[p] * x[j] - a[p + 1] * x[j + 1];
        im -= a[p] * x[j + 1] + a[p + 1] * x[j];
      }
      x[2 * i] = re;
      x[2 * i + 1] = im;
    }
    for (let i = 0; i < size; i++) {
      const pivot = origin[i] + 2 * i;
      const re = x[2 * i];
      x[2 * i] = re * a[pivot] - x[2 * i + 1] * a[pivot + 1];
      x[2 * i + 1] = re * a[pivot + 1] + x[2 * i + 1] * a[pivot];
    }
    for (let i = size - 1; i > 0; i--) {
      const re = x[2 * i];
      const im = x[2 * i + 1];
      for (let j = 2 * first[i], p = origin[i] + j; j < 2 * i; j += 2, p += 2) {
        x[j] -= a[p] * re - a[p + 1] * im;
        x[j + 1] -= a[p] * im + a[p + 1] * re;
      }
    }
  }
}
