import { afterEach, describe, expect, test } from 'vitest';
import { buildRom, cpuBackend, directStiffness } from 'soilgreen';
import { impedance, stripFoundation } from 'soilgreen/bem';
import { useCpuBackend, workspace } from '#src/numerics/workspace.js';
import { filonTables } from '#src/numerics/filon.js';
import { HeapMatrix, ModeSums } from '#src/numerics/heap-matrix.js';
import { range } from '#src/numerics/sequences.js';
import { PanelAxis } from '#src/numerics/panel-axis.js';
import { seededRandom } from '#src/numerics/random.js';
import { relativeError } from '../helpers/errors.js';
import { layerOnHalfspace, randomPoints } from '../helpers/sites.js';

afterEach(() => useCpuBackend('simd'));

const SIZE = 100_000;
const axis = new PanelAxis([0, 1, 4], 6);

/** Runs `call` on three random arrays with each back end, and compares all that they hold afterwards. */
function expectTwinsAgree(call, bound = 1e-12) {
  const [simd, plain] = ['simd', 'plain'].map((backend) => {
    useCpuBackend(backend);
    const [space, random] = [workspace(), seededRandom(1)];
    const first = space.upload(Float64Array.from({ length: 3 * SIZE }, () => random() - 0.5));
    call(space, first, first + SIZE, first + 2 * SIZE);
    return space.heap.slice(first, first + 3 * SIZE);
  });
  expect(simd.reduce((worst, value, i) => Math.max(worst, Math.abs(value - plain[i])), 0)).toBeLessThan(bound);
}

describe('the SIMD routines equal their plain twins', () => {
  const shapes = [
    [1, 1, 1],
    [4, 2, 3],
    [7, 5, 9],
    [9, 67, 131],
    [5, 3, 300],
  ];

  test.each(shapes)('product %i × %i × %i', (m, n, k) => {
    for (const complex of [true, false]) {
      for (const add of [true, false]) {
        expectTwinsAgree(({ routines }, a, b, c) =>
          routines.product(m, n, k, a, 2 * k + 3, b, 2 * n + 2, c, 2 * n + 4, complex, add),
        );
      }
    }
  });

  test.each(shapes)('vector products %i × %i × %i', (m, n, k) => {
    expectTwinsAgree(({ routines }, a, b, c) => routines.combine(m, k, n, a, 6, b, 10, c));
    expectTwinsAgree(({ routines }, a, b, c) => routines.combineReal(k, n, a, b, 2 * n + 2, c));
    expectTwinsAgree(({ routines }, a, b, c) => routines.rankOneUpdate(m, n, a, 6, b, c, 2 * n + 2));
  });

  test.each(shapes)('row products, row norms and interpolation, %i × %i', (m, n) => {
    expectTwinsAgree(({ routines }, a, b, c) => routines.rowProducts(m, n, a, 2 * n + 2, b, c));
    expectTwinsAgree(({ routines }, a, b, c) => routines.rowSquares(m, n, a, 2 * n + 2, c));
    expectTwinsAgree((space, a, b, c) =>
      space.routines.interpolate(0.3 * m, space.upload(axis.nodes), 6, 2, n, a, 2 * n + 2, c),
    );
  });

  test.each([3, 10])('sums over modes, for %i fields', (fields) => {
    expectTwinsAgree((space, a, b, c) => {
      const modes = { rows: 13, columns: 7, data: space.heap.slice(a, a + 182) };
      const tables = HeapMatrix.from(space, { rows: 5, columns: 50, data: space.heap.slice(b, b + 500) });
      const sums = new ModeSums(
        space,
        axis,
        modes,
        range(fields).map((f) => 3 * f),
        2,
        5,
      );
      [0, 0.3, 1, 2.7, 4].forEach((x, i) => sums.set(i, x, tables, i));
      sums.evaluate(5);
      for (const i of range(5)) sums.values.writeRow(i, space.heap, c + 2 * fields * i, new Int32Array(0), 1);
    });
  });

  test.each([
    [
      'product',
      (r, a, b, c) => [true, false].forEach((add) => r.batchProduct(9, 5, c + add * 999, 44, a, 40, b, 20, add)),
    ],
    ['product in place', (r, a, b) => r.batchProduct(9, 2, b, 16, a, 16, b, 16, false)],
    ['scale', (r, a, b, c) => [true, false].forEach((add) => r.batchScale(9, 3, c + add * 999, 12, a, 16, b, 0, add))],
    ['sum', (r, a, b, c) => r.batchSum(9, 4, c, 16, a, 20, b, 24, -0.7)],
    ['affine map', (r, a, b, c) => r.batchAffine(9, 2, c, 8, a, 12, 0.3, -2, 1.5, 0.25)],
    ['inverse', (r, a, b, c) => [1, 2].forEach((size) => r.batchInverse(9, size, c + 999 * size, 16, a, 20))],
    ['square root', (r, a, b, c) => r.batchSqrt(99, c, 4, a, 8)],
    ['choice', (r, a, b, c) => r.batchChoose(99, c, 4, a, 8, b, 12)],
  ])('batches: %s', (_, call) => expectTwinsAgree(({ routines }, ...arrays) => call(routines, ...arrays)));

  test.each([0, 0.05, 1, 30, 3000])('batches: exponentials over the distance %d', (h) => {
    expectTwinsAgree(
      ({ routines, heap }, a, b, c) => {
        // Both rates of decay, ν and ν + δ, are positive, and some δ are small enough for the series.
        for (const at of range(200).map((node) => a + 24 * (node >> 1) + (node & 1))) {
          heap[at] = 0.3 * Math.abs(heap[at]) ** 3;
          const shrink = 10 ** (-4 * Math.abs(heap[at + 8]));
          [heap[at + 4], heap[at + 6]] = [shrink * Math.abs(heap[at + 4]), shrink * heap[at + 6]];
        }
        routines.batchExponential(100, 1, b, 4, a, 24, h, 1);
        routines.batchExponential(100, 2, c, 16, a, 24, h, -1);
      },
      1e-12 * (1 + h),
    );
  });

  test.each([1, 2, 5, 8])('batches: quadrature of %i entries', (n) => {
    expectTwinsAgree((space, a, b, c) =>
      space.routines.batchQuadrature(30, a, 40, b, space.uploadOffsets(range(n).map((j) => 4 * ((3 * j) % 10))), n, c),
    );
  });

  test.each([0, 0.1, 0.9, 1.99, 2, 7, 400])('Filon weights at the distance %d', (x) => {
    expectTwinsAgree(
      (space, a, b) => {
        const panels = space.upload([0.2, 0.2, 1.4, 1, 5, 2.6]);
        space.routines.filonWeights(3, panels, space.upload(filonTables()), x, a, b);
      },
      // The upward recurrence for Bessel functions magnifies rounding a millionfold where it takes over.
      x >= 0.9 && x <= 2 ? 1e-9 : 1e-12,
    );
  });
});

test('SIMD is the default, and the fallback runs the whole chain to the same result', async () => {
  expect(cpuBackend()).toBe('simd');
  const rom = await buildRom(layerOnHalfspace, { frequency: [5, 6], maxOffset: 4, maxDepth: 2 });
  const [sources, receivers] = [1, 2].map((seed) => randomPoints(60, 4, 2, seededRandom(seed)));
  const run = async () => [
    rom.at('psv', 5.5).matrix(sources, receivers),
    (
      await impedance(directStiffness(layerOnHalfspace), stripFoundation({ halfWidth: 2, embedment: 1 }), {
        frequencies: [20],
      })
    ).flat(3),
  ];
  const simd = await run();
  useCpuBackend('plain');
  expect(cpuBackend()).toBe('plain');
  (await run()).forEach((values, i) => expect(relativeError(values, simd[i])).toBeLessThan(1e-9));
});
