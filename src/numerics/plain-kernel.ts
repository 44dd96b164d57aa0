import { writePanelWeights } from './barycentric.js';
import type { Kernel } from './kernel.js';

/** The twin of assembly/kernel.ts in plain loops: the oracle of its tests, and the fallback. */
export function plainKernel(memory: { heap: Float64Array }): Kernel {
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

  const product: Kernel['product'] = (m, n, k, a, aStride, b, bStride, c, cStride, complexA, add) => {
    const heap = memory.heap;
    for (let i = 0; i < m; i++, a += aStride, c += cStride) {
      if (!add) heap.fill(0, c, c + 2 * n);
      for (let t = 0; t < k; t++) {
        if (complexA) addScaled(n, heap[a + 2 * t], heap[a + 2 * t + 1], b + t * bStride, c);
        else addScaled(n, heap[a + t], 0, b + t * bStride, c);
      }
    }
  };

  return {
    product,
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
      const heap = memory.heap;
      const [axis, weights] = [heap.subarray(nodes, nodes + panels * order + 1), scratch + 2 * rank];
      for (let i = 0; i < count; i++) {
        const node = writePanelWeights(axis, order, heap[points + 2 * i], heap, weights);
        product(1, rank, order + 1, weights, 0, modes + 2 * rank * node, 2 * rank, scratch, 0, false, false);
        for (let f = 0; f < fields; f++) {
          product(
            1,
            1,
            rank,
            scratch,
            0,
            heap[points + 2 * i + 1] + heap[columns + f],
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
