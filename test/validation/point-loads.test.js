import { describe, expect, test } from 'vitest';
import { checkProvider, directStiffness, fullSpace, InputError, layouts } from 'soilgreen';
import { gaussLegendre } from '#src/numerics/quadrature.js';
import { seededRandom } from '#src/numerics/random.js';
import { useCpuBackend } from '#src/numerics/workspace.js';
import { series } from '../helpers/closed-forms.js';
import { matrixError } from '../helpers/errors.js';
import { fieldsOf, mindlin, stokes } from '../helpers/point-loads.js';
import { groeneHart, layerOnHalfspace, randomSite, referenceValues, stratum } from '../helpers/sites.js';

const clay = { cs: 110, cp: 260, density: 1800, damping: 0.03 };

describe('the full space', () => {
  const space = fullSpace(clay);

  test.each([0.05, 0.6, 1.5, 4, 90])("is Stokes' solution at a distance of about %d m", (r) => {
    const source = [1, -2, 3];
    const receiver = [1 - 0.5 * r, -2 + 0.7 * r, 3 - 0.4 * r];
    const expected = fieldsOf(stokes(clay, 12), clay, source, receiver, Math.min(r, 1) / 500);
    expect(matrixError('3d', space.at('3d', 12).matrix(source, receiver), expected)).toBeLessThan(1e-8);
  });

  test('has the static field as its singular part, and a bounded remainder', () => {
    const kernel = space.at('3d', 12);
    const points = [[0, 0, 0], [0.3, 0.2, -0.1, 0, 0, 2, -5, 4, 3]]; // prettier-ignore
    const [singular, remainder] = ['singular', 'remainder'].map((part) => kernel.matrix(...points, { part }));
    expect(matrixError('3d', singular, space.at('3d', 0).matrix(...points))).toBeLessThan(1e-14);
    const total = singular.map((value, i) => value + remainder[i]);
    expect(matrixError('3d', total, kernel.matrix(...points))).toBeLessThan(1e-14);
    const [on, beside] = [0, 1e-9].map((x) => kernel.matrix([0, 0, 0], [x, 0, 0], { part: 'remainder' }));
    expect(beside[1] / on[1]).toBeCloseTo(1, 8);
    expect(Math.max(...beside.map(Math.abs))).toBeLessThan(1);
  });
});

const pairOf = (values, index) => values.subarray(54 * index, 54 * (index + 1));
const quiet = { onWarning() {} };

describe('direct stiffness', () => {
  test.each(referenceValues('green-3d'))('$name: every reference sample within 1e-7', ({ profile, samples }) => {
    const warnings = [];
    const soil = directStiffness(profile, { onWarning: (warning) => warnings.push(warning) });
    for (const { frequency, source, receiver, values } of samples) {
      const error = matrixError('3d', soil.at('3d', frequency).matrix(source, receiver), values.flat(2));
      expect(error, `${frequency} Hz, ${source} to ${receiver}`).toBeLessThan(1e-7);
    }
    expect(warnings).toEqual([]);
  });

  // prettier-ignore
  test.each([
    [[0, 0, 0], [2, -1, 0]],
    [[1, 1, 0], [-2, 3, 1.5]],
    [[0, 0, 2], [0, 0, 5]],
    [[0, 0, 6], [300, 400, 1]],
  ])("is Mindlin's and Boussinesq's solution at 0 Hz, from %j to %j", (source, receiver) => {
    const step = Math.hypot(...receiver.map((value, i) => value - source[i])) / 1000;
    const expected = fieldsOf(mindlin(clay), clay, source, receiver, step);
    // A layer of the same soil makes the wavenumber integrals do what the closed forms do without it.
    for (const layers of [[], [{ ...clay, thickness: 0.7 }, { ...clay, thickness: 0.5 }]]) {
      const values = directStiffness({ layers, base: clay }).at('3d', 0).matrix(source, receiver);
      expect(matrixError('3d', values, expected)).toBeLessThan(1e-7);
    }
  });

  test("is Stokes' solution far below the surface", () => {
    const base = { ...clay, damping: 0.1 };
    const soil = directStiffness({ layers: [{ ...base, thickness: 200 }], base });
    const points = [[0, 0, 199], [3, -2, 203, 0, 0, 200, 1, 1, 198]]; // prettier-ignore
    const expected = fullSpace(base)
      .at('3d', 15)
      .matrix(...points);
    expect(matrixError('3d', soil.at('3d', 15).matrix(...points), expected)).toBeLessThan(1e-7);
  });

  test.each(series(12, (i) => i + 1))('random site %d is reciprocal, and the same with a layer split', (seed) => {
    const profile = randomSite(seed);
    const random = seededRandom(seed);
    const [first, ...others] = profile.layers;
    const split = {
      ...profile,
      layers: [...[0.3, 0.7].map((share) => ({ ...first, thickness: share * first.thickness })), ...others],
    };
    const depth = profile.layers.slice(0, 3).reduce((sum, { thickness }) => sum + thickness, 0);
    const [a, b] = series(2, () => [depth * random(), depth * random(), depth * random() ** 2]);
    const frequency = (random() * first.cs) / depth;
    const [kernel, other] = [profile, split].map((site) => directStiffness(site, quiet).at('3d', frequency));
    const [forth, back] = [kernel.matrix(a, b), kernel.matrix(b, a)];
    expect(matrixError('3d', other.matrix(a, b), forth)).toBeLessThan(1e-6);
    const swapped = forth.map((value, i) =>
      i < 18 ? back[6 * ((i >> 1) % 3) + 2 * Math.floor(i / 6) + (i & 1)] : value,
    );
    expect(matrixError('3d', swapped, forth)).toBeLessThan(1e-6);
  });

  test('turns as a tensor about the vertical', () => {
    const [c, s] = [Math.cos(2.1), Math.sin(2.1)];
    const turn = [[c, -s, 0], [s, c, 0], [0, 0, 1]]; // prettier-ignore
    const kernel = directStiffness(groeneHart).at('3d', 6);
    const values = kernel.matrix([0, 0, 1], [3, 1, 5, 3 * c - s, 3 * s + c, 5]);
    const { components } = layouts['3d'];
    const indices = components.map((name) => [...name.slice(1)].map((axis) => 'xyz'.indexOf(axis)));
    const turned = (axes, done, part) => {
      if (done.length < axes.length)
        return turn[axes[done.length]].reduce((sum, factor, j) => sum + factor * turned(axes, [...done, j], part), 0);
      const component = indices.findIndex((own) => `${own.toSorted()}` === `${done.slice(0, -1).sort()}`);
      return values[6 * component + 2 * done.at(-1) + part];
    };
    const expected = indices.flatMap((own) => series(6, (i) => turned([...own, i >> 1], [], i & 1)));
    expect(matrixError('3d', pairOf(values, 1), expected)).toBeLessThan(1e-12);
  });

  test('sums along y to the fields of line loads', () => {
    const damped = (material) => ({ ...material, damping: 0.15 });
    const soil = directStiffness(
      { layers: layerOnHalfspace.layers.map(damped), base: damped(layerOnHalfspace.base) },
      quiet,
    );
    const { nodes, weights } = gaussLegendre(12);
    const line = series(120, (panel) => [...nodes].map((t, j) => [3 * (panel + (t + 1) / 2), 3 * weights[j]])).flat();
    const values = soil.at('3d', 30).matrix(
      [0, 0, 1],
      line.flatMap(([y]) => [2, y, 4.5]),
    );
    for (const wave of ['psv', 'sh']) {
      const { components, loads } = layouts[wave];
      const sums = components.flatMap((component) =>
        loads.flatMap((load) => {
          const at = 6 * layouts['3d'].components.indexOf(component) + 2 * 'xyz'.indexOf(load);
          return [0, 1].map((part) =>
            line.reduce((sum, [, weight], i) => sum + weight * values[54 * i + at + part], 0),
          );
        }),
      );
      expect(matrixError(wave, sums, soil.at(wave, 30).pair(0, 1, 2, 4.5))).toBeLessThan(1e-6);
    }
  });

  test.each([
    ['few depths', (random) => [0, 0.01, 1.5, 4, 4.2][Math.floor(5 * random())]],
    ['scattered depths', (random) => 6 * random()],
  ])('gives many pairs at %s as it gives each alone', (_, depthOf) => {
    const random = seededRandom(3);
    const points = (count) => series(count, () => [8 * random() ** 3, 6 * random() ** 3, depthOf(random)]);
    const [sources, receivers] = [points(40), points(250)];
    const kernel = directStiffness(layerOnHalfspace).at('3d', 18);
    const exact = directStiffness(layerOnHalfspace, { tolerance: 1e-9, ...quiet }).at('3d', 18);
    const values = kernel.matrix(sources.flat(), receivers.flat());
    for (let pair = 0; pair < 10000; pair += 53) {
      const expected = exact.matrix(sources[Math.floor(pair / 250)], receivers[pair % 250]);
      expect(matrixError('3d', pairOf(values, pair), expected)).toBeLessThan(1e-6);
    }
  });

  test('keeps the tolerance in a table where the field is a small difference, on soft soil over rock', () => {
    const site = {
      layers: [{ thickness: 0.74, cs: 77, cp: 140, density: 1440, damping: 0.01 }],
      base: { cs: 570, cp: 2100, density: 2700, damping: 0.01 },
    };
    const receivers = series(2000, (i) => [0.02 * (i + 1), 0, 0.55]);
    const values = directStiffness(site).at('3d', 1.3).matrix([0, 0, 0], receivers.flat());
    const exact = directStiffness(site, { tolerance: 1e-9, ...quiet }).at('3d', 1.3);
    for (let r = 0; r < 2000; r += 37)
      expect(matrixError('3d', pairOf(values, r), exact.matrix([0, 0, 0], receivers[r]))).toBeLessThan(1e-6);
  });

  test('has a finite remainder on the source, also on an interface', () => {
    const kernel = directStiffness(layerOnHalfspace).at('3d', 10);
    for (const z of [0, 2, 4]) {
      const [on, beside] = [0, 1e-7].map((x) => kernel.matrix([0, 0, z], [x, 0, z], { part: 'remainder' }));
      expect(Math.hypot(...on.subarray(18))).toBeLessThan(2);
      expect(beside[17] / on[17]).toBeCloseTo(1, 6);
      const amongOthers = kernel.matrix([0, 0, z], [0, 0, z, 50, 0, 30], { part: 'remainder' });
      expect(matrixError('3d', pairOf(amongOthers, 0), on)).toBeLessThan(1e-5);
    }
  });

  test('is the same in plain JavaScript', () => {
    const query = () =>
      directStiffness(layerOnHalfspace).at('3d', 20).matrix([0, 0, 0], [0.1, 0, 0, 9, 5, 1, 60, 0, 5]);
    const fast = query();
    useCpuBackend('plain');
    try {
      const plain = query();
      for (const pair of [0, 1, 2])
        expect(matrixError('3d', pairOf(plain, pair), pairOf(fast, pair))).toBeLessThan(1e-9);
    } finally {
      useCpuBackend('simd');
    }
  });

  test('passes checkProvider, which refuses a stress of the wrong sign', () => {
    for (const soil of [fullSpace(clay), directStiffness(stratum), directStiffness(layerOnHalfspace)])
      checkProvider(soil, { wave: '3d' });
    const space = fullSpace(clay);
    const flipped = (value, i) => (i % 54 >= 48 ? -value : value);
    const at = (wave, frequency) => ({
      wave,
      matrix: (...query) =>
        space
          .at(wave, frequency)
          .matrix(...query)
          .map(flipped),
    });
    expect(() => checkProvider({ ...space, at }, { wave: '3d' })).toThrow(/wrong jump/);
  });
});

describe('2D beside 3D', () => {
  const space = fullSpace(clay);

  test('a loop over the wave types meets those of 2D alone', () => {
    expect(Object.keys(layouts)).toEqual(['psv', 'sh']);
    expect(space.coverage).toMatchObject({ waves: ['psv', 'sh'], pointLoads: true });
    expect(layouts['3d'].components.join(' ')).toBe('ux uy uz sxx syy szz sxy szx szy');
  });

  test.each([
    [() => space.at('3d', 5).matrix([0, 0], [1, 1]), /expects 3D points/],
    [() => space.at('3d', 5).pair(0, 0, 1, 1), /expects 3D/],
    [() => space.at('psv', 5).matrix([0, 0, 0], [1, 1, 1]), /expects 2D points/],
    [() => space.at('sh', 5).pair(0, 0, 0, 1, 1, 1), /expects 2D points/],
    [() => space.at('3d', 5).matrix([0, 1, 2], [0, 1, 3, 0, 1, 2]), /receiver 2 coincide at \(0, 1, 2\)/],
    [() => space.at('3d', 5).matrix([0, NaN, 2], [0, 1, 3]), /finite coordinates/],
  ])('mistake %# is named', (query, message) => {
    expect(query).toThrow(InputError);
    expect(query).toThrow(message);
  });
});
