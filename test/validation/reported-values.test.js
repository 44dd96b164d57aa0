// A value that is reported from a ROM is within 1% of itself, or carries a warning.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { buildRom, checkedMatrix, directStiffness, layouts, loadRom } from 'soilgreen';
import { boxFoundation, response, stripFoundation } from 'soilgreen/bem';
import { norm } from '#src/numerics/matrix.js';
import { commandPath, root } from '../helpers/command.js';

const pathOf = (name) => join(root, 'test/fixtures/rom', name);
const stored = (name) => loadRom(readFileSync(pathOf(name)));
const exactOf = (rom) => directStiffness(rom.profile, { onWarning() {} });
const errorOf = (values, exact) => norm(values.map((value, i) => value - exact[i])) / norm(exact);

/** The same box in today's format. */
function rebuilt({ profile, info: { wave, frequency, maxOffset, maxDepth } }) {
  return buildRom(profile, { wave, frequency, maxOffset, maxDepth });
}

async function warned(work) {
  const warnings = [];
  return { result: await work((warning) => warnings.push(warning)), warnings };
}

/** The worst error of the displacements or the stresses of one pair under one load. */
function worstError(wave, values, exact) {
  const { loads, components } = layouts[wave];
  const parts = loads.flatMap((_, load) =>
    [true, false].map((isDisplacement) => (__, i) => {
      const [component, own] = [Math.floor(i / (2 * loads.length)), (i >> 1) % loads.length];
      return own === load && components[component].startsWith('u') === isDisplacement;
    }),
  );
  return Math.max(...parts.map((isIn) => errorOf(values.filter(isIn), exact.filter(isIn))));
}

const cases = [
  { name: 'a damped halfspace', file: 'damped-halfspace-v1.rom', frequency: 63, far: 60, near: 1.5, force: [0, 1] },
  { name: 'a stratum below its cut-off', file: 'stratum-v1.rom', frequency: 2, far: 40, near: 2, force: [1] },
].flatMap((one) => [1, 2].map((version) => ({ ...one, version })));

describe.each(cases)('$name, in format $version', ({ file, version, frequency, far, near, force }) => {
  let rom, wave;
  beforeAll(async () => {
    const old = await stored(file);
    rom = version === 1 ? old : await rebuilt(old);
    wave = rom.info.wave;
  }, 120_000);

  test('a pair warns if it misses 1%, and not if it is well within', async () => {
    expect(rom.info.formatVersion).toBe(version);
    const errors = [];
    for (const x of [near, far / 4, far / 2, 0.8 * far, far]) {
      const pair = [[0, 0], [x, 0.1]]; // prettier-ignore
      const { result, warnings } = await warned((onWarning) =>
        checkedMatrix(rom, wave, frequency, ...pair, { onWarning }),
      );
      const error = worstError(
        wave,
        result,
        exactOf(rom)
          .at(wave, frequency)
          .matrix(...pair),
      );
      errors.push(error);
      if (error < 0.007) expect(warnings).toEqual([]);
      if (error < 0.01) continue;
      expect(warnings).toEqual([
        { name: 'AccuracyWarning', message: expect.stringContaining(`at (${x}, 0.1) under load`) },
      ]);
      expect(warnings[0].message).toMatch(/misses the \w+ .* by .*\d.*Give the profile/);
    }
    expect(errors[0]).toBeLessThan(0.007);
    expect(errors.at(-1)).toBeGreaterThan(0.01);
  });

  test.each([
    ['a line load', () => ({ loads: [{ point: [0, 0], force }] })],
    [
      'a foundation',
      () => ({
        foundations: [{ shape: stripFoundation({ halfWidth: 0.4 }), force: wave === 'sh' ? force : [...force, 0] }],
      }),
    ],
  ])('the field of %s is mended, with one warning for a sweep', async (_, problemOf) => {
    const frequencies = [frequency, (rom.info.frequency[0] + rom.info.frequency[1]) / 2];
    const solve = (soil, points, onWarning) =>
      response(soil, { ...problemOf(), points }, { wave, frequencies, stresses: true, onWarning });
    const points = [[near, 0.1], [far - 0.5, 0.1]]; // prettier-ignore
    const { result, warnings } = await warned((onWarning) => solve(rom, points, onWarning));
    const exact = await solve(exactOf(rom), points, () => {});
    for (const kind of ['displacements', 'stresses']) {
      const [own, right] = [result, exact].map(([first]) => first[kind].subarray(first[kind].length / 2));
      expect(errorOf(own, right)).toBeLessThan(0.01);
    }
    expect(warnings).toEqual([{ name: 'AccuracyWarning', message: expect.stringContaining(`at (${far - 0.5}, 0.1)`) }]);
    expect((await warned((onWarning) => solve(rom, [points[0]], onWarning))).warnings).toEqual([]);
  });
});

test('a foundation far from a line load moves as it should', async () => {
  const rom = await stored('stratum-v1.rom');
  const problem = {
    foundations: [{ shape: stripFoundation({ halfWidth: 0.5 }) }],
    loads: [{ point: [39, 1], force: [1] }],
  };
  const [own, exact] = await Promise.all(
    [rom, exactOf(rom)].map(
      async (soil) => (await response(soil, problem, { wave: 'sh', frequencies: [2] }))[0].foundations[0].motion[0],
    ),
  );
  expect(errorOf(own, exact)).toBeLessThan(0.01);
});

test('values that vanish by symmetry, on the surface or on bedrock get no warning', async () => {
  const rom = await stored('stratum-v1.rom');
  const points = [[0, 0], [2, 5], [0, 3]]; // prettier-ignore
  const pairs = await warned((onWarning) => checkedMatrix(rom, 'sh', 2.5, [0, 1, 1, 5], points.flat(), { onWarning }));
  expect(pairs.warnings).toEqual([]);
  const loads = [-1, 1].map((side) => ({ point: [side, 1], force: [side] }));
  const field = await warned((onWarning) =>
    response(rom, { loads, points }, { frequencies: [2.5], stresses: true, onWarning }),
  );
  expect(field.warnings).toEqual([]);
});

test('loads that nearly cancel are mended', async () => {
  const rom = await stored('stratum-v1.rom');
  const [places, point] = [[[0, 0], [3, 4]], [6, 2]]; // prettier-ignore
  const [a, b] = places.map((place) => [
    ...exactOf(rom)
      .at('sh', 2.5)
      .pair(...place, ...point)
      .subarray(0, 2),
  ]);
  const forces = [b, a.map((part) => -0.9999 * part)];
  const problem = { loads: places.map((place, i) => ({ point: place, force: [forces[i]] })), points: [point] };
  const options = { wave: 'sh', frequencies: [2.5] };
  const { result, warnings } = await warned((onWarning) => response(rom, problem, { ...options, onWarning }));
  expect(warnings).toHaveLength(1);
  expect(
    errorOf(result[0].displacements, (await response(exactOf(rom), problem, options))[0].displacements),
  ).toBeLessThan(0.01);
});

test('field points in 3D are mended, whatever the kernel that misses', async () => {
  const exact = directStiffness({ layers: [], base: { cs: 150, cp: 300, density: 1800, damping: 0.05 } });
  // Far pairs are 20% too large, and nothing vouches for them.
  const at = (wave, frequency) => {
    const kernel = exact.at(wave, frequency);
    const matrix = (sources, receivers, options) => {
      const values = kernel.matrix(sources, receivers, options);
      if (sources[0] === 30) values.forEach((value, i) => (values[i] = 1.2 * value));
      return values;
    };
    const errorBounds = (sources, receivers) =>
      new Float64Array((2 * sources.length * receivers.length) / 9).fill(Infinity);
    return { wave, frequency, matrix, errorBounds };
  };
  const soil = {
    coverage: exact.coverage,
    profile: exact.profile,
    wavelength: (...all) => exact.wavelength(...all),
    at,
  };
  const shape = boxFoundation({ halfWidth: 1, halfLength: 1, embedment: 0.5 });
  const problem = { foundations: [{ shape, force: [1, 0, 1, 0, 0, 0] }], points: [[30, 4, 0]] };
  const options = { frequencies: [10], mesh: { order: 1 } };
  const { result, warnings } = await warned((onWarning) => response(soil, problem, { ...options, onWarning }));
  expect(warnings.map(({ message }) => message)).toContainEqual(expect.stringContaining('at (30, 4, 0) by 20%'));
  expect(
    errorOf(result[0].displacements, (await response(exact, problem, { ...options, onWarning() {} }))[0].displacements),
  ).toBeLessThan(2e-3);
});

test('green warns once, of the worst of its frequencies', () => {
  const flags = ['--frequency', '2,2.5,3', '--source=0,0', '--receiver=2,0', '--receiver=40,0', '--json'];
  const { status, stderr } = spawnSync(process.execPath, [commandPath, 'green', pathOf('stratum-v1.rom'), ...flags], {
    encoding: 'utf8',
  });
  expect(status).toBe(0);
  expect(stderr.match(/AccuracyWarning/g)).toHaveLength(1);
  expect(stderr).toMatch(/at \(40, 0\) under load y at \(0, 0\).*worst of 3 frequencies/);
});

test('a slowness ROM warns where, and only where, a value misses', async () => {
  const rom = await stored('slowness-v1.rom');
  const [nearest, farthest] = rom.offsets(9.5).displacement;
  const errors = [];
  for (const point of [nearest, 10, farthest].flatMap((x) => [0, 5].map((z) => [x, z]))) {
    const { result, warnings } = await warned((onWarning) => rom.wavefield(9.5, [0, 0], point, { onWarning }));
    const exact = exactOf(rom)
      .at('psv', 9.5)
      .pair(0, 0, ...point);
    errors.push(
      errorOf(
        result,
        [2, 3, 6, 7].map((i) => exact[i]),
      ),
    );
    expect(warnings).toHaveLength(errors.at(-1) > 0.008 ? 1 : 0);
  }
  expect(Math.min(...errors)).toBeLessThan(0.008);
  const flags = ['--frequency', '9,9.5,10', '--source=0,0', ...[20, 30, 40, 50, 60].map((x) => `--receiver=${x},4.5`)];
  const { stderr } = spawnSync(process.execPath, [commandPath, 'green', pathOf('slowness-v1.rom'), ...flags], {
    encoding: 'utf8',
  });
  expect(stderr).toMatch(/the ROM misses the stress/);
});
