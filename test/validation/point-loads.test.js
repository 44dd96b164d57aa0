import { describe, expect, test } from 'vitest';
import { fullSpace, InputError, layouts } from 'soilgreen';
import { matrixError } from '../helpers/errors.js';
import { fieldsOf, stokes } from '../helpers/point-loads.js';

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
