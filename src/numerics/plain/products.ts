import { writePanelWeights } from '../barycentric.js';
import type { ProductRoutines, Memory } from '../routines.js';

/** The twin of assembly/products.ts in plain loops: the oracle of its tests, and the fallback. */
export function plainProducts(memory: Memory): ProductRoutines {
  /** y += (re + i·im) x over n complex entries. */
  function addScaled(n: number, re: number, im: number, x: number, y: number): void {
    const heap = memory.heap;
    for (const end = x + 2 * n; x < end; x += 2, y += 2) {
      const xRe = heap[x];
      const xIm = heap[x + 1];
      heap[y] += re * xRe - im * xIm;
      heap[y + 1] += re * xIm + im * xRe;
    }
  }

  const product: ProductRoutines['product'] = (m, n, k, a, aStride, b, bStride, c, cStride, complexA, add) => {
    const heap = memory.heap;
    for (let i = 0; i < m; i++, a += aStride, c += cStride) {
      if (!add) heap.fill(0, c, c + 2 * n);
      for (let t = 0; t < k; t++) {
        if (complexA) addScaled(n, heap[a + 2 * t], heap[a + 2 * t + 1], b + t * bStride, c);
        else addScaled(n, heap[a + t], 0, b + t * bStride, c);
      }
    }
  };

  const weights = new Float64Array(256);
  const interpolate: ProductRoutines['interpolate'] = (x, nodes, order, panels, n, rows, stride, out) => {
    const node = writePanelWeights(memory.heap.subarray(nodes, nodes + panels * order + 1), order, x, weights, 0);
    memory.heap.fill(0, out, out + 2 * n);
    for (let j = 0; j <= order; j++) addScaled(n, weights[j], 0, rows + (node + j) * stride, out);
  };

  return {
    product,
    interpolate,
    rowProducts(m, n, a, aStride, y, out) {
      const heap = memory.heap;
      heap.fill(0, out, out + 2 * m);
      for (let i = 0; i < m; i++)
        for (let j = 0; j < 2 * n; j += 2)
          addScaled(1, heap[y + j], -heap[y + j + 1], a + i * aStride + j, out + 2 * i);
    },
    rowSquares(m, n, a, aStride, out) {
      const heap = memory.heap;
      heap.fill(0, out, out + m);
      for (let i = 0; i < m; i++) for (let j = 0; j < 2 * n; j++) heap[out + i] += heap[a + i * aStride + j] ** 2;
    },
    combine(count, terms, n, weights, weightStride, rows, itemStride, out) {
      for (let i = 0; i < count; i++) {
        product(
          1,
          n,
          terms,
          weights + i * weightStride,
          0,
          rows + i * itemStride,
          2 * n,
          out + 2 * i * n,
          0,
          true,
          false,
        );
      }
    },
    combineReal(terms, n, weights, rows, rowStride, out) {
      product(1, n, terms, weights, 0, rows, rowStride, out, 0, false, false);
    },
    rankOneUpdate(m, n, x, xStride, y, a, aStride) {
      product(m, n, 1, x, xStride, y, 0, a, aStride, true, true);
    },
    sumModes(count, points, nodes, order, panels, modes, rank, modeStride, fields, columns, scratch, out) {
      const { heap, words } = memory;
      for (let i = 0; i < count; i++) {
        interpolate(heap[points + 2 * i], nodes, order, panels, rank, modes, 2 * rank, scratch);
        for (let f = 0; f < fields; f++) {
          product(
            1,
            1,
            rank,
            scratch,
            0,
            (words[2 * (points + 2 * i + 1)] + words[2 * columns + f]) / 8,
            modeStride,
            out + 2 * (i * fields + f),
            0,
            true,
            false,
          );
        }
      }
    },
  };
}
