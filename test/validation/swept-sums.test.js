// A sweep that sums over a frequency basis gives what its frequencies give one by one.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { buildRom } from 'soilgreen';
import { boxFoundation, impedance, interfaceStiffness, polygon, response, stripFoundation } from 'soilgreen/bem';
import { workerPool } from 'soilgreen/node';
import { SweptSum } from '#src/bem/swept-sum.js';
import { identity, matrixOf, norm } from '#src/numerics/matrix.js';
import { linspace } from '#src/numerics/sequences.js';
import { stiffnessError } from '../helpers/errors.js';
import { layerOnHalfspace } from '../helpers/sites.js';
import { concrete } from '../helpers/solids.js';

const frequencies = linspace(10.5, 13, 31);
const strip = stripFoundation({ halfWidth: 2, embedment: 1.5 });
const pool = workerPool(2);
let rom;
beforeAll(async () => {
  rom = await buildRom(layerOnHalfspace, { frequency: [10, 13], maxOffset: 8, maxDepth: 2 });
}, 120_000);
afterAll(() => pool.close());

const errorOf = (values, exact) => norm(values.map((value, i) => value - exact[i])) / norm(exact);
const plain = (soil) => ({
  coverage: soil.coverage,
  profile: soil.profile,
  wavelength: (...all) => soil.wavelength(...all),
});

const analyses = {
  impedance: async (soil, options) => (await impedance(soil, strip, options)).map((K) => K.flat(2)),
  response: async (soil, options) => {
    const problem = { foundations: [{ shape: strip, force: [1, 2, 0] }], points: [[5, 0]] };
    return (await response(soil, problem, options)).map(({ displacements }) => displacements);
  },
  'a response with a solid': async (soil, options) => {
    const points = [[-1, -0.5], [1, -0.5], [1, 1], [-1, 1]]; // prettier-ignore
    const solids = [{ shape: polygon(points, { closed: true }), material: concrete }];
    const problem = { solids, loads: [{ point: [4, 0], force: [0, 1] }], points: [[0, 0], [-3, 0]] }; // prettier-ignore
    return (await response(soil, problem, { ...options, mesh: { order: 2 } })).map(
      ({ displacements }) => displacements,
    );
  },
  interfaceStiffness: async (soil, options) => {
    const nodes = [[-1, 0], [-1, 1], [2, 1.5], [2, 0]]; // prettier-ignore
    return (await interfaceStiffness(soil, { nodes }, options)).map(({ stiffness }) => stiffness.data);
  },
};

test.each(Object.keys(analyses))('%s agrees with single frequencies, on any number of threads', async (name) => {
  const swept = await analyses[name](rom, { frequencies });
  for (const i of [1, 8, 19, 26]) {
    const [single] = await analyses[name](rom, { frequencies: [frequencies[i]] });
    expect(errorOf(swept[i], single)).toBeLessThan(2e-4);
  }
  expect(await analyses[name](rom, { frequencies, pool })).toEqual(swept);
});

test('so does an impedance in 3D', async () => {
  const model = await buildRom(layerOnHalfspace, { wave: '3d', frequency: [10, 13], maxOffset: 3, maxDepth: 0.5 });
  const block = boxFoundation({ halfWidth: 1, halfLength: 0.8, embedment: 0.5 });
  const over = async (some) => impedance(model, block, { frequencies: some, mesh: { refinement: 0.6 } });
  const swept = await over(frequencies);
  expect(model.frequencyBasis('3d', frequencies.slice(11)).frequencies.length).toBeLessThan(10);
  for (const i of [3, 19]) expect(stiffnessError(swept[i], (await over([frequencies[i]]))[0])).toBeLessThan(2e-4);
});

test("a user's provider with a basis is integrated at few frequencies", async () => {
  const integrated = new Set();
  const at = (wave, frequency) => {
    const kernel = rom.at(wave, frequency);
    const matrix = (sources, receivers, options) => {
      if (options?.part === 'remainder' && receivers.length > 40) integrated.add(frequency);
      return kernel.matrix(sources, receivers, options);
    };
    return { wave, frequency, matrix, pair: (...all) => kernel.pair(...all) };
  };
  const soil = { ...plain(rom), at, frequencyBasis: (...all) => rom.frequencyBasis(...all) };
  expect(await analyses.impedance(soil, { frequencies })).toEqual(await analyses.impedance(rom, { frequencies }));
  expect(integrated.size).toBeLessThan(frequencies.length / 2);
});

test('a wrapper that changes the kernels does not get the basis of what it wraps', async () => {
  const at = (wave, frequency) => rom.at(wave, Math.round(2 * frequency) / 2);
  const options = { frequencies, onWarning() {} };
  const expected = await analyses.impedance({ ...plain(rom), at }, options);
  const wrappers = [
    Object.assign(Object.create(rom), { at }),
    new Proxy(rom, { get: (target, key) => (key === 'at' ? at : target[key]) }),
    { ...plain(rom), at, frequencyBasis: (...all) => rom.frequencyBasis(...all) },
  ];
  for (const soil of wrappers) expect(await analyses.impedance(soil, options)).toEqual(expected);
});

test('a sum survives work that is stopped and started again, and leaves other frequencies alone', () => {
  const list = linspace(20, 1, 20);
  const valuesAt = (f) => Float64Array.from({ length: 3000 }, (_, i) => i + f * (i % 7));
  const weights = matrixOf(20, 2, (i, j) => [(j ? 20 - list[i] : list[i] - 1) / 19, 0]);
  let calls = 0;
  const sum = new SweptSum({ basisOf: () => ({ frequencies: [20, 1], weights }) }, list, 3000, (f, values) => {
    valuesAt(f).forEach((value, i) => (values[i] += value));
    if (++calls === 2) throw new Error('stopped');
  });
  expect(() => sum.at(list[0])).toThrow('stopped');
  for (const f of list) expect(errorOf(sum.at(f), valuesAt(f))).toBeLessThan(1e-14);
  expect(calls).toBe(3);
  expect(sum.at(2.5)).toBeUndefined();
  const useless = { basisOf: (some) => ({ frequencies: some, weights: identity(some.length) }) };
  expect(new SweptSum(useless, list, 3000, () => {}).at(list[0])).toBeUndefined();
});

test('depth tables give the pairs that are asked for one by one, whatever came before', () => {
  const points = linspace(0, 2, 7).flatMap((z, i) => [i - 3, z, 3 - i / 2, z]);
  const matrixAt = (frequency) => rom.at('psv', frequency).matrix(points, points, { part: 'remainder' });
  const [first, kernel] = [matrixAt(11), rom.at('psv', 11)];
  const single = linspace(0, 195, 196).flatMap((pair) => {
    const [s, r] = [Math.floor(Math.round(pair) / 14), Math.round(pair) % 14];
    return [
      ...kernel.pair(...points.slice(2 * s, 2 * s + 2), ...points.slice(2 * r, 2 * r + 2), { part: 'remainder' }),
    ];
  });
  expect(errorOf(first, single)).toBeLessThan(1e-12);
  matrixAt(12);
  expect(matrixAt(11)).toEqual(first);
});
