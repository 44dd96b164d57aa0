import { describe, expect, test } from 'vitest';
import { buildRom, directStiffness, fullSpace, InputError, LimitError, OutOfRangeError } from 'soilgreen';
import { arc, impedance, polygon, stripFoundation } from 'soilgreen/bem';
import { groupBy } from '#src/numerics/sequences.js';
import { stiffnessError } from '../helpers/errors.js';
import { groeneHart, layerOnHalfspace, referenceValues, stratum } from '../helpers/sites.js';

const cases = referenceValues('impedance');
const at = async (soil, shape, frequency, options) =>
  (await impedance(soil, shape, { frequencies: [frequency], ...options }))[0];
const solveCase = (soil, { halfWidth, embedment, frequency, wave }, mesh) =>
  at(soil, stripFoundation({ halfWidth, embedment }), frequency, { wave, mesh });

describe('reference impedances', () => {
  test.each(cases)(
    '$name, $wave, embedment $embedment, $frequency Hz: within 0.15% by direct stiffness',
    async (one) => {
      expect(stiffnessError(await solveCase(directStiffness(one.profile), one), one.K)).toBeLessThan(
        0.0015 + one.uncertainty,
      );
    },
  );

  test.each([...groupBy(cases, (one) => `${one.name}, ${one.wave}`)])('%s: by ROM, within 0.2%', async (_, group) => {
    const [most, least] = [Math.max, Math.min].map((pick) => (key) => pick(...group.map((one) => one[key])));
    const rom = await buildRom(group[0].profile, {
      wave: group[0].wave,
      frequency: [0.9 * least('frequency'), 1.05 * most('frequency')],
      maxOffset: 2 * most('halfWidth'),
      maxDepth: most('embedment'),
    });
    for (const one of group)
      expect(stiffnessError(await solveCase(rom, one), one.K)).toBeLessThan(0.002 + one.uncertainty);
  });
});

describe('convergence', () => {
  const rate = (errors) => Math.log2(errors[0] / errors.at(-1)) / (errors.length - 1);

  test.each([
    [0, 1.5],
    [1, 2],
    [2, 2],
  ])('order %i on a strip with corners gains %d bits or more for each halving', async (order, least) => {
    const one = cases.find(({ name, wave }) => name === 'base on the interface' && wave === 'psv');
    const errors = [];
    for (const refinement of [0.5, 1, 2])
      errors.push(stiffnessError(await solveCase(directStiffness(one.profile), one, { order, refinement }), one.K));
    expect(rate(errors)).toBeGreaterThan(least);
    expect(errors[2]).toBeLessThan(1e-3);
  });

  // Constant elements miss the slope of a rotation; the quadrature of the remainder caps the others at h³.
  test.each([
    [0, 1],
    [1, 3],
    [2, 3],
  ])('order %i on a circle converges as h^%i', async (order, power) => {
    const solve = (mesh) => at(fullSpace(stratum.layers[0]), arc({ centre: [0, 0], radius: 2 }), 10, { mesh });
    const exact = await solve({ order: 5, refinement: 8 });
    const errors = [];
    for (const refinement of [1, 2, 4]) errors.push(stiffnessError(await solve({ order, refinement }), exact));
    expect(rate(errors)).toBeGreaterThan(0.9 * power);
  });
});

describe('the default mesh is within 0.3% of a much finer one', () => {
  const soil = (thickness, cs, cp) => ({ thickness, cs, cp, density: 1900, damping: 0.03 });
  test.each([
    ['saturated clay confined by bedrock', { layers: [soil(3, 100, 1500)], base: 'rigid' }, 3, 2.5, 8],
    ['a pavement', { layers: [soil(0.1, 1200, 2200)], base: soil(1, 120, 250) }, 2, 0, 11],
    ['a base just above rock', { layers: [soil(3, 100, 200)], base: soil(1, 2000, 4000) }, 2, 2.9, 11],
    ['a wide, shallow slab', { layers: [], base: soil(1, 150, 300) }, 5, 0.1, 16],
    ['a slab of concrete on soft soil', { layers: [soil(0.2, 2300, 3800)], base: soil(1, 80, 160) }, 8, 0, 16],
    ['a base 1 mm below an interface', { layers: [soil(2, 100, 200)], base: soil(1, 1000, 2000) }, 5, 2.001, 5],
    ['an embedment of 1 mm', { layers: [], base: soil(1, 150, 300) }, 5, 0.001, 5],
    ['a deep, thin wall', { layers: [], base: soil(1, 150, 300) }, 0.3, 6, 22],
  ])('for %s', async (_, profile, halfWidth, embedment, frequency) => {
    const solve = (mesh) =>
      at(directStiffness(profile), stripFoundation({ halfWidth, embedment }), frequency, { mesh });
    expect(stiffnessError(await solve(), await solve({ order: 3, refinement: 2 }))).toBeLessThan(0.003);
  });
});

test('no fictitious eigenfrequency shows in a fine sweep of lightly damped soil', async () => {
  const soil = directStiffness({ layers: [], base: { cs: 150, cp: 300, density: 1900, damping: 0.0005 } });
  const frequencies = Array.from({ length: 81 }, (_, i) => 16.5 + 0.2 * i);
  for (const wave of ['sh', 'psv']) {
    const K = await impedance(soil, stripFoundation({ halfWidth: 3, embedment: 3 }), { wave, frequencies });
    const between = (f) =>
      K[f].map((row, i) => row.map((_, j) => [0, 1].map((part) => (K[f - 1][i][j][part] + K[f + 1][i][j][part]) / 2)));
    for (let f = 1; f < 80; f++) expect(stiffnessError(K[f], between(f))).toBeLessThan(1.5e-4);
  }
});

test('the halved equations of a symmetric boundary agree with the whole ones of a barely skewed twin', async () => {
  const solve = (skew) =>
    at(
      directStiffness(groeneHart),
      polygon([
        [-3, 0],
        [-3, 5],
        [3, 5],
        [3 + skew, 0],
      ]),
      6,
    );
  expect(stiffnessError(await solve(0), await solve(1e-4))).toBeLessThan(2e-4);
});

test('moving the foundation and its reference point together changes nothing', async () => {
  const solve = (centre) =>
    at(directStiffness(layerOnHalfspace), stripFoundation({ halfWidth: 2, embedment: 1, centre }), 6, {
      reference: [centre + 1, 0.5],
    });
  expect(stiffnessError(await solve(5000), await solve(0))).toBeLessThan(1e-8);
});

test('a result does not depend on the other frequencies of its sweep', async () => {
  const [soil, strip] = [directStiffness(stratum), stripFoundation({ halfWidth: 2, embedment: 2 })];
  const K = await impedance(soil, strip, { frequencies: [3, 40, 0] });
  expect([K[0], K[2]]).toEqual([await at(soil, strip, 3), await at(soil, strip, 0)]);
});

test('a ROM whose error confined soil would magnify comes with one warning, and direct stiffness with none', async () => {
  const profile = { layers: [{ thickness: 4, cs: 100, cp: 2200, density: 1800, damping: 0.03 }], base: 'rigid' };
  const warningsOf = async (soil) => {
    const warnings = [];
    await impedance(soil, stripFoundation({ halfWidth: 6, embedment: 3.6 }), {
      frequencies: [1, 1],
      onWarning: (warning) => warnings.push(warning),
    });
    return warnings;
  };
  const rom = await buildRom(profile, { frequency: [1, 1], maxOffset: 12, maxDepth: 3.6 });
  expect(await warningsOf(rom)).toMatchObject([
    { name: 'AccuracyWarning', message: expect.stringMatching(/confined.*tolerance 1e-5/) },
  ]);
  expect(await warningsOf(directStiffness(profile))).toEqual([]);
});

test('a tip that touches much stiffer ground comes with a warning', async () => {
  const warnings = [];
  const soil = directStiffness({ ...layerOnHalfspace, base: { ...layerOnHalfspace.base, cs: 800, cp: 1600 } });
  await at(
    soil,
    polygon([
      [-2, 0],
      [0, 4],
      [2, 0],
    ]),
    5,
    { wave: 'sh', onWarning: ({ message }) => warnings.push(message) },
  );
  expect(warnings).toEqual([expect.stringContaining('tip at (0, 4)')]);
});

test('what cannot be solved is refused by name', async () => {
  const rom = await buildRom(layerOnHalfspace, { frequency: [5, 5], maxOffset: 4, maxDepth: 1 });
  const strip = stripFoundation({ halfWidth: 3, embedment: 2 });
  await expect(at(rom, strip, 5)).rejects.toThrow(/at least --max-offset 6 --max-depth 2/);
  await expect(at(rom, stripFoundation({ halfWidth: 2, embedment: 1 }), 6)).rejects.toThrow(OutOfRangeError);
  await expect(at(directStiffness(stratum), strip, 8000)).rejects.toThrow(LimitError);
  await expect(at(directStiffness(stratum), stripFoundation({ halfWidth: 3, embedment: 20 }), 1)).rejects.toThrow(
    /rigid bedrock/,
  );
  await expect(at(stratum, strip, 1)).rejects.toThrow(/must be a GreensProvider/);
  await expect(impedance(rom, strip, { frequencies: [] })).rejects.toThrow(InputError);
  expect(() => stripFoundation({ halfWidth: -1 })).toThrow(/halfWidth must be a finite number above 0, not -1/);
});
