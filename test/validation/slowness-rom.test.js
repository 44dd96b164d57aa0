import { beforeAll, describe, expect, test } from 'vitest';
import {
  buildSlownessRom,
  directStiffness,
  InputError,
  LimitError,
  OutOfRangeError,
  ProfileError,
  spectrum,
  ToleranceError,
} from 'soilgreen';
import { workerPool } from 'soilgreen/node';
import { fieldError } from '#src/green/fields.js';
import { linspace, logspace } from '#src/numerics/sequences.js';
import { withLame } from '#src/soil/lame.js';
import { groeneHart, layerOnHalfspace, stratum } from '../helpers/sites.js';
import { layered, spectrumErrors, worstWavefieldError } from '../helpers/slowness.js';

const grid = { frequencies: linspace(6, 12, 4), slownesses: logspace(1e-4, 0.08, 90), depths: linspace(0, 12, 7) };
const between = {
  frequencies: [6.3, 8.71, 11.9],
  slownesses: logspace(1.1e-4, 0.079, 173),
  depths: [0.1, 3.9, 5, 11.1],
};
/** Too few slownesses for wavefields, which keeps builds quick. */
const small = { ...grid, wave: 'sh', gridOnly: true };
const collecting = (warnings) => ({ onWarning: (warning) => warnings.push(warning) });

describe('a P-SV model of both loads', () => {
  let rom;
  beforeAll(async () => (rom = await buildSlownessRom(layerOnHalfspace, grid)));

  test('keeps its tolerance on its grid and between, and states its error truly', async () => {
    const { weighted } = spectrumErrors(rom, layerOnHalfspace, grid);
    expect(weighted).toBeLessThan(1e-3);
    expect(Math.abs(Math.log(rom.info.error / weighted))).toBeLessThan(0.4);
    expect(spectrumErrors(rom, layerOnHalfspace, { ...between, load: 'x' }).weighted).toBeLessThan(1e-3);
    expect(Math.abs(Math.log((await rom.verify()).error / Math.max(weighted, rom.info.errorBetween)))).toBeLessThan(
      0.4,
    );
  });

  test.each([6, 7.7, 12])(
    'gives displacements within a hundredth over the offsets that it claims at %d Hz',
    (frequency) => {
      const [nearest, farthest] = rom.offsets(frequency).displacement;
      expect(nearest).toBeLessThan(0.3 * rom.wavelength(frequency));
      expect(farthest).toBeGreaterThan(4 * rom.wavelength(frequency));
      expect(worstWavefieldError(rom, frequency)).toBeLessThan(0.01);
    },
  );

  test('is a provider of stresses too, for a source anywhere along x', () => {
    for (const offset of logspace(...rom.offsets(9).stress, 6)) {
      const points = [[100, 0], linspace(0, 12, 7).flatMap((z, i) => [100 + (i % 2 ? offset : -offset), z])];
      const [values, exact] = [rom, directStiffness(layerOnHalfspace)].map((soil) =>
        soil.at('psv', 9).matrix(...points),
      );
      const { displacement, stress } = fieldError('psv', values, exact);
      expect(displacement).toBeLessThan(rom.info.fieldTolerance.displacement);
      expect(stress).toBeLessThan(rom.coverage.tolerance);
    }
  });

  test('refuses what it does not hold', () => {
    const kernel = rom.at('psv', 9);
    const { displacement, stress } = rom.offsets(9);
    expect(() => kernel.pair(0, 0, 0, 3)).toThrow(/resolves the displacement from .* offset 0 m/);
    expect(() => kernel.pair(0, 0, 1.01 * displacement[1], 0)).toThrow(OutOfRangeError);
    expect(() => kernel.pair(0, 0, 0.99 * stress[0], 0)).toThrow(/resolves the stress/);
    expect(() => kernel.pair(0, 1, 20, 0)).toThrow(/source depth 1 m is outside/);
    expect(() => kernel.pair(0, 0, 20, 13)).toThrow(OutOfRangeError);
    expect(() => kernel.pair(0, 0, 20, 0, { part: 'remainder' })).toThrow(/space-domain ROM/);
    expect(() => rom.at('sh', 9)).toThrow(/holds psv waves/);
    expect(() => rom.at('psv', 12.1)).toThrow(OutOfRangeError);
    expect(() => rom.withLame({ mu: 2e7 })).toThrow(/no axis/);
    for (const change of [{ frequencies: [5.9] }, { slownesses: [0.081] }, { depths: [12.5] }, { sourceDepth: 1 }]) {
      expect(() => spectrum(rom, { ...grid, ...change })).toThrow(OutOfRangeError);
    }
  });
});

test('saturated soil under one load gives that wavefield, but neither the other load nor poor stresses', async () => {
  const options = { load: 'z', frequencies: [5], slownesses: logspace(2e-4, 0.2, 200), depths: linspace(0, 28, 15) };
  const rom = await buildSlownessRom(groeneHart, options);
  expect(spectrumErrors(rom, groeneHart, options).weighted).toBeLessThan(1e-3);
  expect(worstWavefieldError(rom, 5)).toBeLessThan(0.01);
  expect(rom.offsets(5).stress).toBeNull();
  expect(() => rom.at('psv', 5)).toThrow(/z load alone/);
  expect(() => spectrum(rom, { ...options, load: 'x' })).toThrow(/z load alone/);
});

test('any source depth in range is served, across interfaces', async () => {
  const options = { ...grid, frequencies: [9], sourceDepths: [0, 4, 7] };
  const rom = await buildSlownessRom(layered, options);
  const errorAt = (sourceDepth) => {
    const query = { ...between, frequencies: [9], depths: [...linspace(0, 12, 13), sourceDepth], sourceDepth };
    return spectrumErrors(rom, layered, query).weighted;
  };
  expect(Math.hypot(...linspace(0.2, 6.9, 9).map(errorAt)) / 3).toBeLessThan(1e-3);
  // The tolerance is a mean over source depths; the corners have little share in it.
  expect(Math.max(...[0, 3.999, 4, 7].map(errorAt))).toBeLessThan(3e-3);
  expect(worstWavefieldError(rom, 9, 5.1)).toBeLessThan(0.01);
});

test.each([
  ['a layer on bedrock', stratum, { layer: 1, mu: [18e6, 21e6] }, { mu: 19.07e6 }],
  ['a halfspace', layered, { layer: 3, mu: [1.5e8, 2e8], lambda: [3e8, 4e8] }, { mu: 1.61e8, lambda: 3.93e8 }],
])('the Lamé constants of %s are axes', async (_, profile, lame, values) => {
  const options = { ...grid, frequencies: [6], load: 'z', lame };
  const rom = (await buildSlownessRom(profile, options)).withLame(values);
  expect(rom.profile).toEqual(withLame(profile, lame.layer, values));
  expect(spectrumErrors(rom, rom.profile, options).weighted).toBeLessThan(1e-3);
  expect(worstWavefieldError(rom, 6)).toBeLessThan(0.01);
  expect(() => rom.withLame({ mu: 1.01 * lame.mu[1] })).toThrow(OutOfRangeError);
});

describe('enrichment', () => {
  const options = {
    ...small,
    wave: 'psv',
    frequencies: [6, 8],
    slownesses: logspace(1e-3, 0.02, 12),
    sourceDepths: [0, 5],
    lame: { layer: 1, mu: [4.6e7, 4.6e7] },
  };

  test.each(['residual', 'galerkin'])('by %s reaches a tolerance', async (enrichment) => {
    const rom = await buildSlownessRom(layered, { ...options, enrichment, tolerance: 0.02 });
    const soft = rom.withLame({ mu: 4.6e7 });
    expect(spectrumErrors(soft, soft.profile, { ...options, sourceDepth: 5 }).weighted).toBeLessThan(0.02);
    expect(rom.info.history.slice(0, 3).map(({ rank }) => rank)).toEqual([1, 2, 3]);
    const { wave, frequencies, slownesses, depths } = options;
    expect(() => spectrum(soft, { wave, frequencies, slownesses, depths, sourceDepth: 2 })).toThrow(
      /between 0 and 5 m/,
    );
  });

  test('by PGD gains with every doubling of its terms, and says when it stalls', async () => {
    const [errors, warnings] = [[], []];
    for (const maxRank of [4, 8, 16]) {
      const rom = await buildSlownessRom(layered, { ...small, enrichment: 'pgd', maxRank, ...collecting(warnings) });
      // The best sum is kept, which need not be the longest.
      expect(new Set(rom.info.ranks).size).toBe(1);
      expect(rom.info.ranks[0]).toSatisfy((terms) => terms > maxRank / 2 && terms <= maxRank);
      errors.push(spectrumErrors(rom, layered, small).weighted);
    }
    expect(warnings[0].message).toMatch(/at the maximum rank of 4/);
    expect(errors).toEqual(errors.toSorted((a, b) => b - a));
    expect(errors[2]).toBeLessThan(errors[0] / 2);
    await expect(buildSlownessRom(layered, { ...small, enrichment: 'pgd', tolerance: 1e-6 })).rejects.toThrow(
      ToleranceError,
    );
  });
});

describe('a build', () => {
  test('held back by its rank says so, and then fails to verify', async () => {
    const warnings = [];
    const rom = await buildSlownessRom(layered, { ...small, maxRank: 3, tolerance: 1e-3, ...collecting(warnings) });
    expect(Math.max(...rom.info.ranks)).toBe(3);
    expect(warnings).toMatchObject([
      { name: 'AccuracyWarning', message: expect.stringMatching(/above the tolerance of 0.001/) },
    ]);
    const { error, tolerance } = await rom.verify();
    expect(error).toBeGreaterThan(tolerance);
  });

  test('with few modes for a coarse grid warns between its values, and refuses fields there', async () => {
    const warnings = [];
    const options = { ...grid, wave: 'sh', frequencies: [2, 30], ...collecting(warnings) };
    const rom = await buildSlownessRom(stratum, { ...options, maxRank: 14 });
    spectrum(rom, options);
    expect(warnings).toHaveLength(1);
    spectrum(rom, { ...options, frequencies: [11] });
    expect(warnings[1].message).toMatch(/Between the values of its grid/);
    expect(() => rom.wavefield(11, [0, 0], [20, 0])).toThrow(/only at the frequencies/);
  });

  test('without damping keeps to its grid, and says so', async () => {
    const warnings = [];
    const lossless = { layers: [{ ...stratum.layers[0], damping: 0 }], base: 'rigid' };
    const rom = await buildSlownessRom(lossless, { ...grid, ...collecting(warnings) });
    expect(warnings[0].message).toMatch(/too sharp to interpolate/);
    expect(spectrumErrors(rom, lossless, grid).weighted).toBeLessThan(1e-3);
    expect(() => spectrum(rom, { ...grid, frequencies: [7] })).toThrow(/between 6 and 8 Hz/);
    expect(() => rom.wavefield(6, [0, 0], [20, 0])).toThrow(/no fields in space/);
  });

  test('gives the same file for the same seed, on any number of threads', async () => {
    const options = {
      ...small,
      wave: 'psv',
      frequencies: [9],
      slownesses: logspace(1e-4, 0.08, 1000),
      tolerance: 0.01,
    };
    const workers = workerPool(2);
    let tasks = 0;
    const pool = { threads: 2, run: (...task) => (tasks++, workers.run(...task)) };
    const bytes = async (more) => Buffer.from((await buildSlownessRom(layered, { ...options, ...more })).toBytes());
    try {
      const alone = await bytes({});
      expect((await bytes({ pool })).equals(alone)).toBe(true);
      expect(tasks).toBeGreaterThan(0);
      expect((await bytes({ seed: 2 })).equals(alone)).toBe(false);
    } finally {
      await workers.close();
    }
  });

  test('reports progress up to 1, and stops when told', async () => {
    const shares = [];
    await buildSlownessRom(layered, { ...small, onProgress: (share) => shares.push(share) });
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.at(-1)).toBe(1);
    const controller = new AbortController();
    const options = { ...small, signal: controller.signal, onProgress: () => controller.abort(new Error('enough')) };
    await expect(buildSlownessRom(layered, options)).rejects.toThrow('enough');
  });

  test.each([
    [{ frequencies: [0, 1] }, OutOfRangeError],
    [{ slownesses: [0, 0.01] }, InputError],
    [{ depths: [20] }, InputError],
    [{ sourceDepths: [21] }, OutOfRangeError],
    [{ maxRank: 0 }, InputError],
    [{ tolerance: 0 }, InputError],
    [{ enrichment: 'svd' }, InputError],
    [{ lame: { layer: 1 } }, InputError],
    [{ lame: { layer: 1, lambda: [-1e8, 1e8] } }, ProfileError],
    [{ frequencies: [1000] }, LimitError],
    [{ slownesses: logspace(1e-4, 1, 50_000) }, LimitError],
    [{ sourceDepths: linspace(0, 19, 2000), gridOnly: true }, LimitError],
  ])('refuses bad or oversize options, case %#', async (change, kind) => {
    await expect(buildSlownessRom(stratum, { ...grid, ...change })).rejects.toThrow(kind);
  });
});
