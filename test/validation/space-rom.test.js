import { beforeAll, describe, expect, test } from 'vitest';
import { buildRom, directStiffness, InputError, LimitError, loadRom, OutOfRangeError, ToleranceError } from 'soilgreen';
import { impedance, stripFoundation } from 'soilgreen/bem';
import { seededRandom } from '#src/numerics/random.js';
import { linspace } from '#src/numerics/sequences.js';
import { withLame } from '#src/soil/lame.js';
import { matrixError, stiffnessError } from '../helpers/errors.js';
import { checkRandomSite, isSound } from '../helpers/site-check.js';
import { groeneHart, layerOnHalfspace, randomPoints, randomSite, stratum } from '../helpers/sites.js';

const random = seededRandom(77);

function errorOf(rom, frequency, sources, receivers) {
  const { wave, maxOffset, maxDepth } = rom.info;
  const points = [
    sources ?? randomPoints(8, maxOffset, maxDepth, random),
    receivers ?? randomPoints(20, maxOffset, maxDepth, random),
  ];
  return matrixError(
    wave,
    ...[rom, directStiffness(rom.profile)].map((soil) => soil.at(wave, frequency).matrix(...points)),
  );
}

describe.each([
  {
    name: 'the stratum',
    profile: stratum,
    high: 15,
    bytes: 3e6,
    resonances: [1.24, 1.25, 2.43, 2.5, 3.75, 6.25, 7.5],
    levels: [0, 6],
  },
  {
    name: 'Groene Hart',
    profile: groeneHart,
    high: 10,
    bytes: 8e6,
    resonances: [1.55, 1.8, 3.3, 3.9],
    levels: [0, 3.7, 6],
  },
])('a default ROM of $name over 20 m × 6 m', ({ profile, high, bytes, resonances, levels }) => {
  let rom;
  beforeAll(async () => {
    rom = await loadRom((await buildRom(profile, { frequency: [0.2, high], maxOffset: 20, maxDepth: 6 })).toBytes());
  });

  test('is small, and states its measured error', () => {
    expect(rom.info.bytes).toBeLessThan(bytes);
    expect(rom.info.error).toBeGreaterThan(0);
    expect(rom.info.error).toBeLessThan(1e-3);
  });

  test('keeps its promise over the band and at resonances', () => {
    for (const frequency of [...linspace(0.2, high, 20), ...resonances])
      expect(errorOf(rom, frequency), `${frequency} Hz`).toBeLessThan(1e-3);
  });

  test('keeps it on interfaces, and 1 mm from the source', () => {
    for (const frequency of [0.2, resonances[1], high]) {
      for (const z of levels) {
        const along = (count) => randomPoints(count, 20, 0, random).map((value, i) => (i % 2 ? z : value));
        expect(errorOf(rom, frequency, along(5), along(12))).toBeLessThan(1e-3);
        for (const receiver of [
          [0.001, z],
          [0, Math.abs(z - 0.001)],
        ])
          expect(errorOf(rom, frequency, [0, z], receiver)).toBeLessThan(1e-3);
      }
    }
  });

  test('gives the same values however a query is shaped', () => {
    const kernel = rom.at('psv', 4.4);
    for (const counts of [
      [150, 400],
      [400, 30],
      [2, 2500],
    ]) {
      const [sources, receivers] = counts.map((count) => randomPoints(count, 20, 6, random));
      const whole = kernel.matrix(sources, receivers);
      for (let trial = 0; trial < 20; trial++) {
        const [s, r] = counts.map((count) => Math.floor(count * random()));
        const pair = kernel.pair(sources[2 * s], sources[2 * s + 1], receivers[2 * r], receivers[2 * r + 1]);
        expect(matrixError('psv', whole.subarray(20 * (s * counts[1] + r)).subarray(0, 20), pair)).toBeLessThan(1e-10);
      }
    }
  });

  test('covers the ends of its ranges and nothing beyond', () => {
    const kernel = rom.at('psv', high);
    expect(errorOf(rom, high, [0.1, 6], [20.1, 0, 3, 6])).toBeLessThan(1e-3);
    expect(() => rom.at('psv', 0.19)).toThrow(`0.19 Hz is outside the model's range, 0.2 to ${high} Hz`);
    expect(() => kernel.pair(0, 0, -20.01, 0)).toThrow(/offset 20.01 m is outside the model's range, 0 to 20 m/);
    expect(() => kernel.pair(0, 6.01, 1, 0)).toThrow(OutOfRangeError);
    expect(() => rom.at('sh', 1)).toThrow(/holds psv waves, not sh/);
  });
});

test.each([
  ['a tolerance of 1e-5', layerOnHalfspace, { frequency: [7, 10], maxOffset: 10, maxDepth: 5, tolerance: 1e-5 }],
  ['statics, down to the bedrock', stratum, { wave: 'sh', frequency: [0, 1.5], maxOffset: 10, maxDepth: 20 }],
  ['the surface alone', groeneHart, { frequency: [0.01, 3], maxOffset: 30, maxDepth: 0 }],
  ['a box that ends on an interface', layerOnHalfspace, { frequency: [3, 3], maxOffset: 6, maxDepth: 4 }],
])('a ROM keeps its promise with %s', async (_, profile, options) => {
  const rom = await buildRom(profile, options);
  for (const frequency of linspace(...options.frequency, 5)) {
    expect(errorOf(rom, frequency)).toBeLessThan(rom.info.tolerance);
    expect(errorOf(rom, frequency, [0, 0, 0, options.maxDepth])).toBeLessThan(rom.info.tolerance);
  }
  expect((await rom.verify()).error).toBeLessThan(rom.info.tolerance);
});

test('a ROM with a shear modulus axis gives impedances within 1% between its samples, over 18 to 26 MPa', async () => {
  const rom = await buildRom(stratum, {
    frequency: [4, 4.4],
    maxOffset: 4,
    maxDepth: 2,
    lame: { layer: 1, mu: [18e6, 26e6] },
  });
  const sweep = (soil) =>
    impedance(soil, stripFoundation({ halfWidth: 2, embedment: 2 }), { frequencies: [4, 4.13, 4.37] });
  for (const mu of [18e6, 19.37e6, 21.6e6, 25.91e6]) {
    const [reduced, direct] = [
      await sweep(rom.withLame({ mu })),
      await sweep(directStiffness(withLame(stratum, 1, { mu }))),
    ];
    reduced.forEach((K, f) => expect(stiffnessError(K, direct[f])).toBeLessThan(0.01));
    expect(errorOf(rom.withLame({ mu }), 4.2)).toBeLessThan(1e-3);
  }
  expect(errorOf(rom, 4.2)).toBeLessThan(1e-3);
  expect(() => rom.withLame({ mu: 27e6 })).toThrow(OutOfRangeError);
  expect(() => rom.withLame({ lambda: 1e6 })).toThrow(/no axis/);
});

test('a ROM with a shear modulus axis keeps its promise along a resonance that moves with it', async () => {
  const rom = await buildRom(stratum, {
    wave: 'sh',
    frequency: [0.2, 2],
    maxOffset: 4,
    maxDepth: 0,
    lame: { layer: 1, mu: [18e6, 26e6] },
  });
  for (const mu of linspace(18.1e6, 25.9e6, 30))
    expect(errorOf(rom.withLame({ mu }), Math.sqrt(mu / 1800) / 80)).toBeLessThan(1e-3);
});

test.each([1, 2, 4])(
  'random site %i: reciprocity holds, and its ROM keeps its promise or says that it cannot',
  async (seed) => {
    expect(await checkRandomSite(seed)).toSatisfy(isSound);
  },
);

test.each([
  [114, { frequency: [9.37, 40], maxOffset: 15, maxDepth: 5 }, [33.5, 35.5]],
  [146, { wave: 'sh', frequency: [19.71, 40], maxOffset: 26.6, maxDepth: 5.6 }, [22.2, 22.6]],
])('site %i: a faint, sharp resonance below a stiff crust does not slip between nodes', async (seed, options, peak) => {
  const rom = await buildRom(randomSite(seed), options);
  for (const frequency of linspace(...peak, 9)) expect(errorOf(rom, frequency)).toBeLessThan(5e-4);
});

test('a build that cannot keep its promise, or is too large, says so', async () => {
  const build = (options, profile = stratum) =>
    buildRom(profile, { wave: 'sh', frequency: [1, 2], maxOffset: 5, maxDepth: 1, ...options });
  const undamped = build({}, { layers: [{ ...stratum.layers[0], damping: 0 }], base: 'rigid' });
  await expect(undamped).rejects.toThrow(ToleranceError);
  await expect(undamped).rejects.toThrow(/near 1\.2[45]\d* Hz/);
  await expect(build({ maxOffset: 1e4 })).rejects.toThrow(LimitError);
  await expect(build({ maxDepth: 21 })).rejects.toThrow(/rigid bedrock/);
  await expect(build({ frequency: [0, 1] }, groeneHart)).rejects.toThrow(/0 Hz/);
  await expect(build({ frequency: [2, 1] })).rejects.toThrow(InputError);
  await expect(build({ tolerance: 1e-9 })).rejects.toThrow(/tolerance must be a number from/);
});
