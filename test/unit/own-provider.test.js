// Providers of a user's own: wrappers of direct stiffness, each with one thing left out or wrong.
import { describe, expect, test } from 'vitest';
import { buildRom, checkProvider, directStiffness, fullSpace, GeometryError, InputError, layouts } from 'soilgreen';
import { coupledModes, impedance, interfaceStiffness, response, runStudy, stripFoundation } from 'soilgreen/bem';
import { stiffnessError } from '../helpers/errors.js';
import { layerOnHalfspace, stratum } from '../helpers/sites.js';

/** `change(value, place)` alters each double of every answer. */
function wrapped(soil, change = (value) => value) {
  return {
    coverage: soil.coverage,
    wavelength: (...query) => soil.wavelength(...query),
    at(wave, frequency) {
      const kernel = soil.at(wave, frequency);
      const { pairLength, loads, components } = layouts[wave];
      const matrix = (sources, receivers, { part = 'total' } = {}) =>
        kernel.matrix(sources, receivers, { part }).map((value, i) => {
          const [pair, field] = [Math.floor(i / pairLength), (i % pairLength) >> 1];
          const [s, r] = [2 * Math.floor((2 * pair) / receivers.length), (2 * pair) % receivers.length];
          const [component, offset] = [components[Math.floor(field / loads.length)], receivers[r] - sources[s]];
          return change(value, { part, frequency, component, offset, z: receivers[r + 1], imaginary: i % 2 === 1 });
        });
      return { wave, frequency, matrix, pair: (xs, zs, x, z, options) => matrix([xs, zs], [x, z], options) };
    },
  };
}

async function solve(soil, options, shape = stripFoundation({ halfWidth: 1 })) {
  const warnings = [];
  const K = await impedance(soil, shape, {
    frequencies: [8],
    onWarning: ({ message }) => warnings.push(message),
    ...options,
  });
  return { K: K[0], warnings };
}

describe('without a profile', () => {
  const clay = { thickness: 3, cs: 110, cp: 1500, density: 1800, damping: 0.03 };
  const rock = { cs: 900, cp: 2000, density: 2200, damping: 0.01 };
  const bare = (soil) => ({ coverage: soil.coverage, wavelength: soil.wavelength.bind(soil), at: soil.at.bind(soil) });
  const strip = stripFoundation({ halfWidth: 3, embedment: 2.5 });

  test.each([
    ['bedrock', { layers: [clay], base: 'rigid' }],
    [
      'a stiff halfspace',
      {
        layers: [
          { ...clay, thickness: 1, cp: 250 },
          { ...clay, thickness: 2 },
        ],
        base: rock,
      },
    ],
  ])('saturated soil over %s gets the same mesh', async (_, profile) => {
    const soil = directStiffness(profile);
    const { K } = await solve(soil, {}, strip);
    expect(stiffnessError((await solve(bare(soil), {}, strip)).K, K)).toBeLessThan(1e-9);
    const oneWavelength = { ...bare(soil), wavelength: (frequency) => clay.cs / frequency };
    expect(stiffnessError((await solve(oneWavelength, {}, strip)).K, K)).toBeLessThan(1e-3);
  });

  test('a foundation that reaches bedrock is refused', async () => {
    const soil = bare(directStiffness({ layers: [clay], base: 'rigid' }));
    await expect(solve(soil, {}, stripFoundation({ halfWidth: 3, embedment: 3 }))).rejects.toThrow(GeometryError);
  });
});

describe('checkProvider', () => {
  const soil = directStiffness(layerOnHalfspace);

  test('passes the built-in providers, and a faithful wrapper, which gets no warning', async () => {
    const lossless = { layers: [{ ...stratum.layers[0], damping: 0 }], base: 'rigid' };
    const rom = (maxDepth) => buildRom(layerOnHalfspace, { frequency: [7, 8], maxOffset: 3, maxDepth });
    for (const provider of [
      fullSpace(layerOnHalfspace.base),
      soil,
      directStiffness(lossless),
      await rom(0),
      await rom(5),
    ])
      expect(() => checkProvider(wrapped(provider))).not.toThrow();
    expect(await solve(wrapped(soil))).toEqual({ K: (await solve(soil)).K, warnings: [] });
  });

  const withKernel = (change) => ({ ...wrapped(soil), at: (wave, f) => change(wrapped(soil).at(wave, f)) });
  test.each([
    [/time factor must be exp\(\+iωt\)/, wrapped(soil, (value, { imaginary }) => (imaginary ? -value : value))],
    [/along the positive axes/, wrapped(soil, (value) => -value)],
    [/no method matrix/, withKernel((kernel) => ({ ...kernel, matrix: undefined }))],
    [
      /returns 4 from matrix where \d+ values are due/,
      withKernel((kernel) => ({ ...kernel, matrix: () => new Float64Array(4) })),
    ],
    [/not finite/, wrapped(soil, () => NaN)],
    [/no method wavelength/, { ...wrapped(soil), wavelength: undefined }],
    [/coverage.interfaces/, { ...wrapped(soil), coverage: { ...soil.coverage, interfaces: [4, 0] } }],
  ])('and an analysis refuse %s', async (fault, provider) => {
    expect(() => checkProvider(provider)).toThrow(fault);
    for (const wave of ['psv', 'sh']) await expect(solve(provider, { wave })).rejects.toThrow(fault);
    await expect(response(provider, { points: [[1, 0]] }, { frequencies: [8] })).rejects.toThrow(InputError);
  });

  test.each([
    [/parity/, (value, { offset, component }) => (offset < 0 && component === 'sxx' ? -value : value)],
    [/reciprocity/, (value, { z, component }) => (component[0] === 'u' ? value * (1 + 0.1 * z) : value)],
    [/do not add up/, (value, { part }) => (part === 'remainder' ? 1.1 * value : value)],
    [/jump at the source/, (value, { component }) => (component[0] === 's' ? -value : value)],
    [/jump at the source/, (value) => 2 * Math.PI * value],
    [
      /free surface/,
      (value, { z, component, part }) => value + (z === 0 && component === 'szz' && part !== 'singular' ? 0.01 : 0),
    ],
    [
      /changes with frequency/,
      (value, { part, frequency }) => (frequency > 5 && part === 'singular' ? 1.1 * value : value),
    ],
  ])('refuses, and an analysis warns of, %s', async (fault, change) => {
    expect(() => checkProvider(wrapped(soil, change))).toThrow(fault);
    expect((await solve(wrapped(soil, change), { frequencies: [2, 8] })).warnings.join()).toMatch(fault);
  });

  test('looks into every layer', () => {
    expect(() => checkProvider(wrapped(soil, (value, { z }) => (z > 4 ? 2 * value : value)))).toThrow(/jump/);
  });

  test('an analysis takes a provider that answers only what it needs', async () => {
    const sparing = wrapped(soil, (value, { part }) => (part === 'total' ? expect.unreachable() : value));
    expect((await solve(sparing)).warnings).toEqual([]);
  });
});

test("every analysis defaults to a model's only wave type", async () => {
  const rom = await buildRom(layerOnHalfspace, { wave: 'sh', frequency: [1, 8], maxOffset: 2, maxDepth: 0 });
  const building = { storeys: [{ height: 3, mass: 1e4, stiffness: 4e6 }], damping: 0.05 };
  const [problem, frequencies] = [{ foundations: [{ shape: stripFoundation({ halfWidth: 1 }), building }] }, [8]];
  expect((await solve(rom)).K).toEqual((await solve(rom, { wave: 'sh' })).K);
  expect((await response(rom, problem, { frequencies }))[0].impedance).toHaveLength(1);
  expect(await coupledModes(rom, problem)).toEqual(await coupledModes(rom, problem, { wave: 'sh' }));
  const nodes = [[0, 0], [1, 0]]; // prettier-ignore
  expect((await interfaceStiffness(rom, { nodes }, { frequencies }))[0].stiffness.rows).toBe(2);
  const study = { soil: 'site.rom', frequencies, foundations: [{ shape: { type: 'strip', halfWidth: 1 } }] };
  expect((await runStudy(study, { readFile: () => rom.toBytes() })).wave).toBe('sh');
});

test("a study's tolerance is that of direct stiffness, and a ROM says that it keeps its own", async () => {
  const study = { frequencies: [8], foundations: [{ shape: { type: 'strip', halfWidth: 1 } }] };
  await expect(runStudy({ ...study, soil: layerOnHalfspace }, { tolerance: 0.5 })).rejects.toThrow(/tolerance.*0\.5/);
  const rom = await buildRom(layerOnHalfspace, { wave: 'sh', frequency: [8, 8], maxOffset: 2, maxDepth: 0 });
  const warnings = [];
  const options = {
    tolerance: 1e-4,
    readFile: () => rom.toBytes(),
    onWarning: ({ message }) => warnings.push(message),
  };
  await runStudy({ ...study, soil: 'site.rom' }, options);
  expect(warnings).toEqual([expect.stringMatching(/0.0001 is ignored.*built to 0.001/)]);
});
