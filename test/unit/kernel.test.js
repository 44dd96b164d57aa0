import { afterEach, describe, expect, test } from 'vitest';
import { buildRom, cpuBackend, directStiffness } from 'soilgreen';
import { impedance, stripFoundation } from 'soilgreen/bem';
import { useCpuBackend, workspace } from '#src/numerics/kernel.js';
import { PanelAxis } from '#src/numerics/panel-axis.js';
import { seededRandom } from '#src/numerics/random.js';
import { relativeError } from '../helpers/errors.js';
import { layerOnHalfspace, randomPoints } from '../helpers/sites.js';

afterEach(() => useCpuBackend('simd'));

const SIZE = 100_000;

/** Runs `call` on three random arrays with each kernel, and compares all that they hold afterwards. */
function expectTwinsAgree(call) {
  const [simd, plain] = ['simd', 'plain'].map((backend) => {
    useCpuBackend(backend);
    const [space, random] = [workspace(), seededRandom(1)];
    const first = space.upload(Float64Array.from({ length: 3 * SIZE }, () => random() - 0.5));
    call(space, first, first + SIZE, first + 2 * SIZE);
    return space.heap.slice(first, first + 3 * SIZE);
  });
  expect(simd.reduce((worst, value, i) => Math.max(worst, Math.abs(value - plain[i])), 0)).toBeLessThan(1e-12);
}

describe('the SIMD kernel equals its plain twin', () => {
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
        expectTwinsAgree(({ kernel }, a, b, c) =>
          kernel.product(m, n, k, a, 2 * k + 3, b, 2 * n + 2, c, 2 * n + 4, complex, add),
        );
      }
    }
  });

  test.each(shapes)('vector products %i × %i × %i', (m, n, k) => {
    expectTwinsAgree(({ kernel }, a, b, c) => kernel.combine(m, k, n, a, 6, b, 10, c));
    expectTwinsAgree(({ kernel }, a, b, c) => kernel.combineReal(k, n, a, b, 2 * n + 2, c));
    expectTwinsAgree(({ kernel }, a, b, c) => kernel.rankOneUpdate(m, n, a, 6, b, c, 2 * n + 2));
  });

  test.each([3, 10])('sums over modes, for %i fields', (fields) => {
    expectTwinsAgree((space, a, b, c) => {
      const nodes = space.upload(new PanelAxis([0, 1, 4], 6).nodes);
      const points = space.upload([0, 0.3, 1, 2.7, 4].flatMap((x, i) => [x, b + 100 * i]));
      const columns = space.upload(Array.from({ length: fields }, (_, f) => 6 * f));
      const scratch = space.allocate(30);
      space.kernel.sumModes(5, points, nodes, 6, 2, a, 7, 4, fields, columns, scratch, c);
    });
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
