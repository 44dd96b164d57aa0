import { describe, expect, test } from 'vitest';
import { directStiffness, fullSpace, LimitError, OutOfRangeError } from 'soilgreen';
import { seededRandom } from '#src/numerics/random.js';
import { matrixError, relativeError } from '../helpers/errors.js';
import { modeSum } from '../helpers/mode-sum.js';
import { groeneHart, layerOnHalfspace, randomPoints, randomSite, referenceValues, stratum } from '../helpers/sites.js';

test.each(referenceValues('green'))('$name: every reference sample within 5e-7', ({ profile, samples }) => {
  const warnings = [];
  const soil = directStiffness(profile, { onWarning: (warning) => warnings.push(warning) });
  for (const { wave, frequency, source, receiver, values } of samples) {
    const error = matrixError(wave, soil.at(wave, frequency).pair(...source, ...receiver), values.flat(2));
    expect(error, `${wave} ${frequency} Hz, ${source} to ${receiver}`).toBeLessThan(5e-7);
  }
  expect(warnings).toEqual([]);
});

describe('attenuated fields', () => {
  test.each([
    [0, 3],
    [0.5, 150],
    [3.75, 40],
    [14, 600],
  ])('match the mode sum at %d Hz and %d m', (frequency, x) => {
    const [re, im] = directStiffness(stratum).at('sh', frequency).pair(0, 2, x, 7);
    expect(relativeError([re, im], modeSum(frequency, x, 2, 7))).toBeLessThan(5e-7);
  });

  test('are twice those of the full space in SH, far along a damped surface', () => {
    const base = { cs: 100, cp: 200, density: 1800, damping: 0.05 };
    const onSurface = directStiffness({ layers: [], base }, { onWarning() {} })
      .at('sh', 10)
      .pair(0, 0, 500, 0);
    const doubled = fullSpace(base)
      .at('sh', 10)
      .pair(0, 0, 500, 0)
      .map((value) => 2 * value);
    expect(matrixError('sh', onSurface, doubled)).toBeLessThan(5e-7);
  });

  test('come with a warning once they are lost in rounding', () => {
    const warnings = [];
    directStiffness(stratum, { onWarning: (warning) => warnings.push(warning) })
      .at('sh', 0.5)
      .pair(0, 2, 600, 7);
    expect(warnings).toMatchObject([{ name: 'AccuracyWarning', message: expect.stringContaining('0.5 Hz') }]);
  });
});

describe.each([1, 2, 3, 4, 5, 6])('random site %i', (seed) => {
  const profile = randomSite(seed);
  const [wave, random] = [seed % 3 ? 'psv' : 'sh', seededRandom(seed)];
  const depth = 0.99 * profile.layers.slice(0, 3).reduce((sum, layer) => sum + layer.thickness, 0);
  const [sources, receivers] = [4, 6].map((count) => randomPoints(count, 15, depth, random));
  const solve = (site, frequency = 4, size = 1) =>
    directStiffness(site, { onWarning() {} })
      .at(wave, frequency)
      .matrix(
        sources.map((v) => size * v),
        receivers.map((v) => size * v),
      );

  test('is unchanged by splitting its layers', () => {
    const layers = profile.layers.flatMap((layer) =>
      [0.3, 0.7].map((share) => ({ ...layer, thickness: share * layer.thickness })),
    );
    expect(matrixError(wave, solve({ ...profile, layers }), solve(profile))).toBeLessThan(3e-7);
  });

  test('scales: 50 times the size at a 50th of the frequency has a 50th of the stress', () => {
    const layers = profile.layers.map((layer) => ({ ...layer, thickness: 50 * layer.thickness }));
    const [length, split] = wave === 'psv' ? [20, 8] : [6, 2];
    const scaled = solve({ ...profile, layers }, 4 / 50, 50).map((value, i) =>
      i % length < split ? value : 50 * value,
    );
    expect(matrixError(wave, scaled, solve(profile))).toBeLessThan(3e-7);
  });
});

test('the surface is free, bedrock is fixed, and a depth on an interface belongs to the layer below', () => {
  const size = (values) => Math.hypot(...values);
  const onSurface = directStiffness(groeneHart).at('psv', 5).pair(0, 1, 2, 0);
  expect(size(onSurface.subarray(12))).toBeLessThan(1e-7 * size(onSurface.subarray(8, 12)));
  const kernel = directStiffness(stratum).at('psv', 5);
  expect(size(kernel.pair(0, 19, 2, 20).subarray(0, 8))).toBeLessThan(
    1e-7 * size(kernel.pair(0, 19, 2, 18).subarray(0, 8)),
  );
  const at = (z) => directStiffness(groeneHart).at('sh', 5).pair(0, 1, 2, z);
  expect(matrixError('sh', at(3.7), at(3.7 + 1e-9))).toBeLessThan(1e-6);
  expect(matrixError('sh', at(3.7), at(3.7 - 1e-9))).toBeGreaterThan(0.1);
});

test('a query of many tiles equals its rows', () => {
  const kernel = directStiffness(groeneHart, { tolerance: 1e-4 }).at('sh', 3);
  const [sources, receivers] = [randomPoints(140, 8, 3, seededRandom(1)), randomPoints(1100, 8, 3, seededRandom(2))];
  const whole = kernel.matrix(sources, receivers);
  for (const s of [0, 77, 139]) {
    expect(
      matrixError(
        'sh',
        whole.subarray(6600 * s, 6600 * (s + 1)),
        kernel.matrix(sources.subarray(2 * s, 2 * s + 2), receivers),
      ),
    ).toBeLessThan(1e-4);
  }
});

test.each([
  ['psv', 0.5, [0, 4]],
  ['psv', 12, [0, 4]],
  ['psv', 12, [6, 9]],
  ['sh', 12, [2, 7]],
])(
  'many close %s pairs at %d Hz, which are interpolated, equal their single pairs',
  (wave, frequency, [top, bottom]) => {
    const kernel = directStiffness(layerOnHalfspace).at(wave, frequency);
    const [sources, receivers] = [1, 2].map((seed) =>
      randomPoints(70, 5, bottom - top, seededRandom(seed)).map((value, i) =>
        i % 2 ? (i % 9 === 1 ? top : top + value) : value,
      ),
    );
    const whole = kernel.matrix(sources, receivers, { part: 'remainder' });
    const length = whole.length / 70 ** 2;
    for (let pair = 0; pair < 70 ** 2; pair += 27) {
      const [s, r] = [2 * Math.floor(pair / 70), 2 * (pair % 70)];
      const single = kernel.pair(sources[s], sources[s + 1], receivers[r], receivers[r + 1], { part: 'remainder' });
      expect(matrixError(wave, whole.subarray(pair * length, (pair + 1) * length), single)).toBeLessThan(1e-6);
    }
  },
);

test('points in bedrock, and sites of too many wavelengths, are refused', () => {
  const query = () => directStiffness(stratum).at('psv', 1).pair(0, 21, 1, 1);
  expect(query).toThrow(OutOfRangeError);
  expect(query).toThrow(/Source 1 is at z = 21 m, inside the rigid bedrock, which starts at 20 m/);
  expect(() => directStiffness(stratum).at('psv', 1e6).pair(0, 0, 1, 1)).toThrow(LimitError);
});

test('a pair just above an interface is the same whether or not its query reaches below it', () => {
  const [layer] = layerOnHalfspace.layers;
  const kernel = directStiffness({ ...layerOnHalfspace, layers: [{ ...layer, thickness: 4.01 }] }).at('psv', 5);
  expect(
    matrixError('psv', kernel.matrix([0, 3.99], [0.05, 4, 1, 9]).subarray(0, 20), kernel.pair(0, 3.99, 0.05, 4)),
  ).toBeLessThan(1e-6);
});
