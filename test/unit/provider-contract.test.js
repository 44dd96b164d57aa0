// What every GreensProvider owes a boundary element code.
import { describe, expect, test } from 'vitest';
import { buildRom, directStiffness, fullSpace, InputError, layouts, LimitError, OutOfRangeError } from 'soilgreen';
import { boundaryBlocks } from 'soilgreen/bem';
import { add, scale, subtract, times } from '#src/numerics/complex.js';
import { gaussLegendre } from '#src/numerics/quadrature.js';
import { seededRandom } from '#src/numerics/random.js';
import { matrixError, relativeError } from '../helpers/errors.js';
import { reciprocalDisplacements } from '../helpers/site-check.js';
import { layerOnHalfspace, randomPoints } from '../helpers/sites.js';

const FREQUENCY = 9;
const [soil] = layerOnHalfspace.layers;
const makers = {
  'full space': () => fullSpace(soil),
  'direct stiffness': () => directStiffness(layerOnHalfspace),
  ROM: (wave) => buildRom(layerOnHalfspace, { wave, frequency: [8, 10], maxOffset: 8, maxDepth: 6, tolerance: 1e-4 }),
};
const cases = [];
for (const [name, make] of Object.entries(makers))
  for (const wave of ['psv', 'sh']) cases.push([name, wave, await make(wave)]);
const [sources, receivers] = [randomPoints(9, 8, 6, seededRandom(1)), randomPoints(50, 8, 6, seededRandom(2))];

describe.each(cases)('%s, %s', (_, wave, provider) => {
  const kernel = provider.at(wave, FREQUENCY);
  const { loads, components, pairLength } = layouts[wave];
  const tolerance = Math.max(3 * provider.coverage.tolerance, 1e-8);
  const value = (values, component, load) => {
    const at = 2 * (components.indexOf(component) * loads.length + load);
    return [values[at], values[at + 1]];
  };

  test('a matrix holds the pairs, source by source', () => {
    const pairs = [];
    for (let s = 0; s < 18; s += 2)
      for (let r = 0; r < 100; r += 2)
        pairs.push(...kernel.pair(sources[s], sources[s + 1], receivers[r], receivers[r + 1]));
    expect(matrixError(wave, kernel.matrix(sources, receivers), pairs)).toBeLessThan(1e-6);
  });

  test('fills a given array, and answers an empty query', () => {
    const out = new Float64Array(9 * 50 * pairLength).fill(NaN);
    expect(kernel.matrix(sources, receivers, { out })).toBe(out);
    expect(out).toEqual(kernel.matrix(sources, receivers));
    expect(kernel.matrix([], receivers)).toHaveLength(0);
  });

  test('the total is a singular part that no frequency changes, plus a remainder', () => {
    const [singular, remainder] = ['singular', 'remainder'].map((part) => kernel.matrix(sources, receivers, { part }));
    expect(
      matrixError(
        wave,
        singular.map((one, i) => one + remainder[i]),
        kernel.matrix(sources, receivers),
      ),
    ).toBeLessThan(1e-6);
    expect(provider.at(wave, 8).matrix(sources, receivers, { part: 'singular' })).toEqual(singular);
  });

  test.each([0, 2, 4])('the remainder is continuous where source and receiver meet, at z = %d', (z) => {
    const remainder = (x, depth) => kernel.pair(1, z, x, depth, { part: 'remainder' });
    const typical = remainder(3, z + 1);
    const change = remainder(1 + 1e-7, z + 1e-7).map((one, i) => one - remainder(1, z)[i] + typical[i]);
    expect(matrixError(wave, change, typical)).toBeLessThan(1e-3);
  });

  test('displacements are reciprocal, and fields depend on x through the offset alone', () => {
    expect(relativeError(...reciprocalDisplacements(kernel, sources, receivers))).toBeLessThan(tolerance);
    expect(matrixError(wave, kernel.pair(1001, 1, 1003.5, 5), kernel.pair(1, 1, 3.5, 5))).toBeLessThan(1e-12);
  });

  test("stresses follow from displacements by Hooke's law", () => {
    const h = 0.01;
    const mu = scale([1, 2 * soil.damping], soil.density * soil.cs ** 2);
    const lambda = scale(mu, (soil.cp / soil.cs) ** 2 - 2);
    const slope = (u, load, dx, dz) =>
      scale(
        subtract(
          value(kernel.pair(0, 1, 3 + dx, 2.5 + dz), u, load),
          value(kernel.pair(0, 1, 3 - dx, 2.5 - dz), u, load),
        ),
        0.5 / h,
      );
    const stresses = (load) => {
      if (wave === 'sh') return [times(mu, slope('uy', 0, h, 0)), times(mu, slope('uy', 0, 0, h))];
      const [exx, ezz] = [slope('ux', load, h, 0), slope('uz', load, 0, h)];
      const normal = (strain) => add(times(lambda, add(exx, ezz)), times(scale(mu, 2), strain));
      return [normal(exx), normal(ezz), times(mu, add(slope('ux', load, 0, h), slope('uz', load, h, 0)))];
    };
    const given = loads.flatMap((_, load) =>
      components.slice(loads.length).flatMap((name) => value(kernel.pair(0, 1, 3, 2.5), name, load)),
    );
    expect(
      relativeError(
        loads.flatMap((_, load) => stresses(load).flat()),
        given,
      ),
    ).toBeLessThan(Math.max(1e-4, 10 * tolerance));
  });

  test('the tractions on a circle 1 mm around a source on the interface carry the load', () => {
    const { nodes, weights } = gaussLegendre(16);
    const normals = [-1, 1].flatMap((side) =>
      [...nodes].flatMap((t) => [Math.sin((Math.PI * t) / 2), side * Math.cos((Math.PI * t) / 2)]),
    );
    const { T } = boundaryBlocks(
      kernel,
      [0, 4],
      normals.map((n, i) => (i % 2 ? 4 : 0) + 1e-3 * n),
      normals,
    );
    const force = new Float64Array(2 * loads.length ** 2);
    T.data.forEach((traction, i) => {
      const [load, point, part] = [
        Math.floor(i / (2 * T.columns)),
        Math.floor(i / (2 * loads.length)) % 32,
        i % (2 * loads.length),
      ];
      force[2 * load * loads.length + part] -= ((1e-3 * Math.PI) / 2) * weights[point % 16] * traction;
    });
    expect(relativeError(force, wave === 'sh' ? [1, 0] : [1, 0, 0, 0, 0, 0, 1, 0])).toBeLessThan(1e-5);
  });

  test('states its wavelengths', () => {
    expect(provider.wavelength(10)).toBe(12);
    expect(provider.wavelength(10, 5, 6)).toBe(provider.profile ? 25 : 12);
  });

  test('refuses bad queries by name', () => {
    expect(() => kernel.pair(1, 2, 1, 2)).toThrow(/coincide at \(1, 2\)/);
    expect(() => kernel.pair(0, NaN, 1, 2)).toThrow(/Source 1 must have finite/);
    expect(() => kernel.matrix([0, 1, 2], receivers)).toThrow(InputError);
    expect(() =>
      kernel.matrix(
        [
          [0, 1],
          [2, 3],
        ],
        receivers,
      ),
    ).toThrow(/flat/);
    expect(() => kernel.pair(0, 1, 1, 2, { part: 'whole' })).toThrow(/part must be one of/);
    expect(() => kernel.pair(0, 1, 1, 2, { out: new Float64Array(1) })).toThrow(/length/);
    expect(() => kernel.matrix(new Float64Array(2e4), new Float64Array(2e4))).toThrow(LimitError);
    expect(() => provider.at('p', FREQUENCY)).toThrow(/wave type/);
    expect(() => provider.at(wave, NaN)).toThrow(InputError);
    expect(() => provider.at(wave, -1)).toThrow(OutOfRangeError);
    expect(() => provider.at(wave, 0)).toThrow(/static displacement is infinite/);
    if (provider.profile)
      expect(() => kernel.pair(0, 1, 1, -0.5)).toThrow(/Receiver 1 is at z = -0.5 m, above the ground/);
  });
});
