import { beforeAll, describe, expect, test } from 'vitest';
import { buildRom, directStiffness, InputError, LimitError, loadRom, OutOfRangeError, ToleranceError } from 'soilgreen';
import { impedance, stripFoundation } from 'soilgreen/bem';
import { seededRandom } from '#src/numerics/random.js';
import { asRows, multiply, norm, stackRows } from '#src/numerics/matrix.js';
import { partitionLayers } from '#src/rom/space/partition.js';
import { layersOf } from '#src/soil/layers.js';
import { columnResonances } from '#src/soil/resonances.js';
import { linspace, range } from '#src/numerics/sequences.js';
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
    ...[rom, directStiffness(rom.profile, { onWarning() {} })].map((soil) =>
      soil.at(wave, frequency).matrix(...points),
    ),
  );
}

describe.each([
  {
    name: 'the stratum',
    profile: stratum,
    high: 15,
    bytes: 1e6,
    resonances: [1.24, 1.25, 2.43, 2.5, 3.75, 6.25, 7.5],
    levels: [0, 6],
  },
  {
    name: 'Groene Hart',
    profile: groeneHart,
    high: 10,
    bytes: 1.5e6,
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

  test('keeps its tolerance over the band and at resonances', () => {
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
])('a ROM keeps its tolerance with %s', async (_, profile, options) => {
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

test('a ROM with a shear modulus axis keeps its tolerance along a resonance that moves with it', async () => {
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

test.each([1, 2, 10, 20])('random site %i: reciprocity holds, and its ROM keeps its tolerance', async (seed) => {
  const result = await checkRandomSite(seed);
  expect(result.refused).toBeUndefined();
  expect(result).toSatisfy(isSound);
});

test('a random site without damping on bedrock is refused by cause', async () => {
  const result = await checkRandomSite(4);
  expect(result.refused).toMatch(/^ToleranceError: The site resonates too sharply near/);
  expect(result).toSatisfy(isSound);
});

test('the column resonates at odd quarter wavelengths, as broadly as it radiates', () => {
  const [layer, base] = [layerOnHalfspace.layers[0], layerOnHalfspace.base].map((one) => ({ ...one, damping: 0 }));
  const found = columnResonances(layersOf({ layers: [layer], base }), 'shearModulus', [1, 40]);
  const radiation = Math.atanh((layer.cs * layer.density) / (base.cs * base.density));
  expect(found).toHaveLength(3);
  found.forEach(({ frequency, width }, n) => {
    expect(frequency).toBeCloseTo(((2 * n + 1) * layer.cs) / (4 * layer.thickness), 5);
    expect(width).toBeCloseTo(radiation / ((n + 0.5) * Math.PI), 5);
  });
});

test.each([1, 2, 3, 7, 25])('the blocks of %i layers hold every pair once, and are under five a layer', (count) => {
  const blocks = partitionLayers(count);
  const pairs = blocks.flatMap(({ sources, receivers }) => sources.flatMap((s) => receivers.map((r) => s * count + r)));
  expect(pairs.sort((a, b) => a - b)).toEqual(range(count * count));
  expect(blocks.length).toBeLessThan(5 * count);
  for (const { sources, receivers, isNear } of blocks)
    expect(sources.some((s) => receivers.some((r) => Math.abs(s - r) < 2))).toBe(isNear);
});

describe('a ROM of 18 thin layers', () => {
  const layers = range(18).map((i) => ({
    thickness: 0.3,
    cs: 110 + 7 * i + 20 * Math.sin(2 * i),
    cp: i < 5 ? 330 : 1500,
    density: 1850,
    damping: 0.04,
  }));
  const profile = { layers, base: layerOnHalfspace.base };
  const options = { wave: 'sh', frequency: [4, 12], maxOffset: 8, maxDepth: 5.5 };
  const kept = [];
  let rom;
  beforeAll(async () => {
    rom = await buildRom(profile, {
      ...options,
      parts: { load: async () => [], keep: async (part) => kept.push(part) },
    });
  });

  test('keeps its tolerance, and every pair its error bound', () => {
    for (const frequency of linspace(4, 12, 7)) {
      const points = [10, 40].map((count) => randomPoints(count, 8, 5.5, random));
      expect(errorOf(rom, frequency, ...points)).toBeLessThan(6e-4);
      const kernel = rom.at('sh', frequency);
      const exact = directStiffness(profile)
        .at('sh', frequency)
        .matrix(...points);
      const missed = kernel.matrix(...points).map((value, i) => value - exact[i]);
      const sizeOf = (values, i) => norm(values, 3 * i - (i % 2), 3 * i + (i % 2 ? 3 : 2));
      const shares = kernel
        .errorBounds(...points)
        .map((bound, i) => sizeOf(missed, i) / (bound + 1e-3 * sizeOf(exact, i)));
      expect(Math.max(...shares)).toBeLessThan(1);
      expect(Math.max(...shares)).toBeGreaterThan(0.02);
    }
  });

  test('gives the remainder at many frequencies from that at a few', () => {
    const frequencies = linspace(5, 11, 40);
    const points = [6, 30].map((count) => randomPoints(count, 8, 5.5, random));
    const remainders = (list) =>
      stackRows(list.map((f) => asRows(1, rom.at('sh', f).matrix(...points, { part: 'remainder' }))));
    const basis = rom.frequencyBasis('sh', frequencies);
    expect(basis.frequencies.length).toBeLessThan(14);
    expect(
      matrixError('sh', multiply(basis.weights, remainders(basis.frequencies)).data, remainders(frequencies).data),
    ).toBeLessThan(5e-5);
  });

  test('goes on from its finished parts to the same file, and passes over damaged and foreign ones', async () => {
    const foreign = [];
    await buildRom(layerOnHalfspace, {
      ...options,
      maxDepth: 1,
      parts: { load: async () => [], keep: async (part) => foreign.push(part) },
    });
    const again = [];
    const stored = [...foreign, ...kept.slice(0, -1), kept.at(-1).subarray(0, 999)];
    const resumed = await buildRom(profile, {
      ...options,
      parts: { load: async () => stored, keep: async (part) => again.push(part) },
    });
    expect([kept.length, again.length]).toEqual([3, 1]);
    expect(Buffer.compare(resumed.toBytes(), rom.toBytes())).toBe(0);
  });
});

test('a ROM follows the decay with distance, so that far pairs are right against themselves', async () => {
  const base = { cs: 100, cp: 200, density: 1800, damping: 0.05 };
  const rom = await buildRom({ layers: [], base }, { wave: 'sh', frequency: [38, 40], maxOffset: 50, maxDepth: 1 });
  for (const x of linspace(30, 50, 9)) expect(errorOf(rom, 39.3, [0, 0.3], [x, 0.6]), `${x} m`).toBeLessThan(2e-3);
});

test('a resonance that nothing damps is tried before any other frequency', async () => {
  let done = 0;
  const profile = { layers: [{ ...stratum.layers[0], thickness: 2, damping: 0 }], base: 'rigid' };
  const options = { wave: 'sh', frequency: [1, 13], maxOffset: 5, maxDepth: 1, onProgress: (share) => (done = share) };
  await expect(buildRom(profile, options)).rejects.toThrow(/near 12.5 Hz/);
  expect(done).toBe(0);
});

test('verify names the worst pair, which may be far off where the field has decayed', async () => {
  const base = { cs: 100, cp: 200, density: 1800, damping: 0.08 };
  const rom = await buildRom({ layers: [], base }, { wave: 'sh', frequency: [60, 63], maxOffset: 60, maxDepth: 0 });
  const { error, worstPair } = await rom.verify();
  expect(error).toBeLessThan(1e-3);
  expect(worstPair.error).toBeGreaterThan(0.01);
  expect(Math.abs(worstPair.receiver[0] - worstPair.source[0])).toBeGreaterThan(30);
  expect(worstPair.error / errorOf(rom, worstPair.frequency, worstPair.source, worstPair.receiver)).toBeCloseTo(1, 1);
});

test.each([
  [114, { frequency: [9.37, 40], maxOffset: 15, maxDepth: 5 }, [33.5, 35.5]],
  [146, { wave: 'sh', frequency: [19.71, 40], maxOffset: 26.6, maxDepth: 5.6 }, [22.2, 22.6]],
])('site %i: a weak, sharp resonance below a stiff crust does not slip between nodes', async (seed, options, peak) => {
  const rom = await buildRom(randomSite(seed), options);
  for (const frequency of linspace(...peak, 9)) expect(errorOf(rom, frequency)).toBeLessThan(5e-4);
});

test('a build that cannot keep its tolerance, or is too large, says so', async () => {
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
