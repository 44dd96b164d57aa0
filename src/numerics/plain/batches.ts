import { add, divide, scale, sqrt, subtract, times, type Complex } from '../complex.js';
import { filonWeights, PANEL_NODES } from '../filon.js';
import { hankelWeights } from '../hankel.js';
import type { BatchRoutines, Memory } from '../routines.js';
import { writeExponentials } from '../two-by-two.js';

/** The twin of batches.ts, filon.ts and hankel.ts in assembly/, a node at a time: their tests' oracle, and the fallback. */
export function plainBatches(memory: Memory): BatchRoutines {
  const placeOf = (first: number, stride: number, node: number): number => first + (node >> 1) * stride + (node & 1);
  const read = (place: number, entry = 0): Complex => [
    memory.heap[place + 4 * entry],
    memory.heap[place + 4 * entry + 2],
  ];

  /** Sets the entries of C at every node; `entriesOf` reads an operand with `at(first, stride)(entry)`. */
  function fill(
    count: number,
    c: number,
    cStride: number,
    entriesOf: (at: (first: number, stride: number) => (entry?: number) => Complex) => readonly Complex[],
  ): void {
    for (let node = 0; node < 2 * count; node++) {
      const to = placeOf(c, cStride, node);
      entriesOf((first, stride) => (entry) => read(placeOf(first, stride, node), entry)).forEach(([re, im], entry) => {
        memory.heap[to + 4 * entry] = re;
        memory.heap[to + 4 * entry + 2] = im;
      });
    }
  }

  function list(length: number, value: (entry: number) => Complex): Complex[] {
    const values: Complex[] = [];
    for (let entry = 0; entry < length; entry++) values.push(value(entry));
    return values;
  }

  const exponentials = new Float64Array(4);

  return {
    batchProduct: (count, rows, c, cStride, a, aStride, b, bStride, adding) =>
      fill(count, c, cStride, (at) => {
        const [left, right, old] = [at(a, aStride), at(b, bStride), at(c, cStride)];
        return list(2 * rows, (e) => {
          const sum = add(times(left(e & ~1), right(e & 1)), times(left(e | 1), right(2 + (e & 1))));
          return adding ? add(sum, old(e)) : sum;
        });
      }),
    batchScale: (count, entries, c, cStride, a, aStride, b, bStride, adding) =>
      fill(count, c, cStride, (at) => {
        const [left, factor, old] = [at(a, aStride), at(b, bStride)(), at(c, cStride)];
        return list(entries, (e) => add(times(left(e), factor), adding ? old(e) : [0, 0]));
      }),
    batchSum: (count, entries, c, cStride, a, aStride, b, bStride, factor) =>
      fill(count, c, cStride, (at) => list(entries, (e) => add(at(a, aStride)(e), scale(at(b, bStride)(e), factor)))),
    batchAffine: (count, entries, c, cStride, a, aStride, slopeRe, slopeIm, shiftRe, shiftIm) =>
      fill(count, c, cStride, (at) =>
        list(entries, (e) => add(times(at(a, aStride)(e), [slopeRe, slopeIm]), [shiftRe, shiftIm])),
      ),
    batchInverse: (count, size, c, cStride, a, aStride) =>
      fill(count, c, cStride, (at) => {
        const m = at(a, aStride);
        if (size === 1) return [divide([1, 0], m())];
        const determinant = subtract(times(m(0), m(3)), times(m(1), m(2)));
        return [m(3), scale(m(1), -1), scale(m(2), -1), m(0)].map((entry) => divide(entry, determinant));
      }),
    batchSqrt: (count, c, cStride, a, aStride) => fill(count, c, cStride, (at) => [sqrt(at(a, aStride)())]),
    batchChoose: (count, c, cStride, test, testStride, a, aStride) =>
      fill(count, c, cStride, (at) => [at(test, testStride)()[0] > 0 ? at(a, aStride)() : at(c, cStride)()]),
    batchExponential: (count, size, c, cStride, generator, stride, h, couplingSign) =>
      fill(count, c, cStride, (at) => {
        const given = at(generator, stride);
        writeExponentials(Float64Array.of(...given(0), ...(size === 2 ? given(1) : [0, 0])), h, exponentials, 0);
        const [e, q]: Complex[] = [0, 2].map((i) => [exponentials[i], exponentials[i + 1]]);
        if (size === 1) return [e];
        return list(4, (i) => (i % 3 ? scale(times(q, given(2 + i)), couplingSign) : add(e, times(q, given(2 + i)))));
      }),
    batchQuadrature(count, a, aStride, weights, table, n, out) {
      const { heap } = memory;
      for (let j = 0; j < 2 * n; j++) {
        const first = a + memory.words[2 * table + (j >> 1)] / 8 + 2 * (j & 1);
        let sum = 0;
        for (let node = 0; node < 2 * count; node++) sum += heap[weights + node] * heap[placeOf(first, aStride, node)];
        heap[out + j] = sum;
      }
    },
    filonWeights(count, panels, _, x, cosines, sines) {
      const { heap } = memory;
      for (let p = 0; p < count; p++)
        filonWeights(
          heap[panels + 2 * p],
          heap[panels + 2 * p + 1],
          x,
          heap,
          cosines + p * PANEL_NODES,
          sines + p * PANEL_NODES,
        );
    },
    hankelWeights(count, panels, _, __, r, out, stride) {
      const { heap } = memory;
      for (let p = 0; p < count; p++)
        hankelWeights(heap[panels + 2 * p], heap[panels + 2 * p + 1], r, heap, out + p * PANEL_NODES, stride);
    },
  };
}
