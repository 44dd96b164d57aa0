// The gpu.js kernels. They are strings because a minifier rewrites functions into code that gpu.js mistranslates.
// Arrays are flat and interleaved [re, im], and a thread writes one real number.

/** Splits the thread's index into `row` and `column`. A GPU may round the quotient either way. */
const ROW_AND_COLUMN = `
  let row = Math.floor((this.thread.x + 0.5) / width);
  if (row * width > this.thread.x) row -= 1;
  if (row * width + width <= this.thread.x) row += 1;
  const column = this.thread.x - row * width;`;

/** Leaves an array on the device. */
export const COPY = `function (values) { return values[this.thread.x]; }`;

/** out[row][column] = Σₖ Tₖ(t) coefficients[panel][k][column], where places[row] = (panel, t). */
export const SERIES = `function (coefficients, places, width, terms) {${ROW_AND_COLUMN}
  const first = places[2 * row] * terms * width + column;
  const t = places[2 * row + 1];
  let earlier = t;
  let current = 1;
  let sum = 0;
  for (let k = 0; k < terms; k++) {
    const at = first + width * k;
    sum += current * coefficients[at];
    const following = 2 * t * current - earlier;
    earlier = current;
    current = following;
  }
  return sum;
}`;

/** out[row][j] = Σₖ left[row][k] · right[rowStarts[row] + columnStarts[j] + k · stride], all complex. */
export const PRODUCT = `function (left, right, rowStarts, columnStarts, width, terms, stride) {${ROW_AND_COLUMN}
  const j = Math.floor(0.5 * column);
  const part = column - 2 * j;
  const leftFirst = 2 * row * terms;
  const rightFirst = 2 * (rowStarts[row] + columnStarts[j]);
  let straight = 0;
  let crossed = 0;
  for (let k = 0; k < terms; k++) {
    const leftAt = leftFirst + 2 * k;
    const rightAt = rightFirst + 2 * stride * k;
    straight += left[leftAt] * right[rightAt + part];
    crossed += left[leftAt + 1] * right[rightAt + 1 - part];
  }
  return straight + (2 * part - 1) * crossed;
}`;
