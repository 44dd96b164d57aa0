import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { buildSlownessRom, directStiffness, isSlownessRom, loadRom, RomFileError, spectrum } from 'soilgreen';
import { seal, unseal } from '#src/rom/file/envelope.js';
import { commandIn, root, scratchFolder } from '../helpers/command.js';
import { relativeError } from '../helpers/errors.js';
import { layerOnHalfspace } from '../helpers/sites.js';

const bytes = new Uint8Array(readFileSync(join(root, 'test/fixtures/rom/slowness-v1.rom')));

test('a stored slowness ROM of format version 1 gives the values that it always gave', async () => {
  const rom = (await loadRom(bytes, { profile: layerOnHalfspace })).withLame({ mu: 25e6 });
  const query = { frequencies: [9.2], slownesses: [0.005], depths: [1.5], load: 'z' };
  expect(isSlownessRom(rom)).toBe(true);
  expect(rom.info).toMatchObject({ formatVersion: 1, ranks: [3, 4, 13, 9, 1], loads: ['z'], bytes: bytes.length });
  expect(relativeError(spectrum(rom, query), [-5.7462687e-8, 3.1904353e-8, 9.6281902e-8, -1.7686215e-7])).toBeLessThan(
    1e-7,
  );
  expect(relativeError(spectrum(rom, query), spectrum(rom.profile, query))).toBeLessThan(rom.info.tolerance);
  const field = rom.wavefield(9.2, [0, 0], [-12, 4.5]);
  expect(relativeError(field, [6.8889082e-10, 1.0026796e-9, 1.693708e-10, 1.9470412e-9])).toBeLessThan(1e-6);
});

/** The path of every value in a model, with one entry standing for each list. */
function pathsOf(value, path = []) {
  if (typeof value !== 'object' || value === null || value instanceof ArrayBuffer) return [path];
  const keys = Array.isArray(value) ? [value.length - 1] : Object.keys(value);
  return [path, ...keys.flatMap((key) => pathsOf(value[key], [...path, key]))];
}

async function loadChanged(change, file = bytes) {
  const { model, version } = await unseal(file);
  change(model);
  return loadRom(await seal(model, version));
}

describe('a file with a right checksum is refused', () => {
  test('with a wrong kind of value in any field', async () => {
    const paths = pathsOf((await unseal(bytes)).model).slice(1);
    expect(paths.length).toBeGreaterThan(90);
    for (const [i, path] of paths.entries()) {
      const change = (model) =>
        (path.slice(0, -1).reduce((part, key) => part[key], model)[path.at(-1)] = i % 2 ? NaN : 'x');
      await expect(loadChanged(change), path.join('.')).rejects.toThrow(RomFileError);
    }
  });

  test.each([
    ['a factor that is not finite', (model) => (new Float32Array(model.tensor.factors[3].data)[5] = Infinity)],
    ['factors in the wrong order', (model) => model.tensor.factors.reverse()],
    ['a missing core', (model) => (model.tensor.core = null)],
    ['a missing node', (model) => model.axes.slowness.nodes.pop()],
    ['a repeated node', (model) => (model.axes.frequency.nodes[1] = model.axes.frequency.nodes[0])],
    ['pieces that overlap', (model) => model.axes.depth.pieces[1][0]--],
    ['a grid beyond its axis', (model) => model.grid.depth.push(900)],
    ['a Lamé range beyond its axis', (model) => (model.lame.mu[1] *= 2)],
    ['a load of the other wave', (model) => (model.loads = ['y'])],
    ['a load too many', (model) => (model.loads = ['x', 'z'])],
    ['a size of zero', (model) => (model.sizes[0] = 0)],
    ['a short row of noise', (model) => model.noise.stress[0].pop()],
    ['noise at offsets that have no transform', (model) => (model.noise.scaledOffsets[0] = 1e-6)],
    ['a negative error', (model) => (model.error = -1)],
  ])('with %s', (_, change) => expect(loadChanged(change)).rejects.toThrow(RomFileError));
});

test('PGD is stored without a core, and its terms must agree in number', async () => {
  const options = { wave: 'sh', frequencies: [5, 6], slownesses: [0.001, 0.01], depths: [0], gridOnly: true };
  const file = (await buildSlownessRom(layerOnHalfspace, { ...options, enrichment: 'pgd', maxRank: 3 })).toBytes();
  expect((await unseal(file)).model.tensor.core).toBeNull();
  await expect(loadChanged((model) => (model.tensor.factors[0].shape[1] = 2), file)).rejects.toThrow(RomFileError);
});

describe('the command line', () => {
  const folder = scratchFolder();
  const run = commandIn(folder);
  const json = (line) => JSON.parse(run(`${line} --json`).stdout);
  writeFileSync(join(folder, 'site.json'), JSON.stringify(layerOnHalfspace));
  writeFileSync(join(folder, 'stored.rom'), bytes);
  const build = 'build site.json --domain slowness --frequency 10 --slowness 1e-4:0.08:50 --depth 0:4:2';

  test('builds, draws and verifies a ROM, whose spectrum is that of its profile', () => {
    expect(json(`${build} --wave sh -o site.rom --plot site.svg`)).toMatchObject({
      domain: 'slowness',
      tolerance: 1e-3,
    });
    expect(readFileSync(join(folder, 'site.svg'), 'utf8')).toMatch(/Error against rank[^]*\|uy\|[^]*Re uy/);
    expect(run('verify site.rom').status).toBe(0);
    const query = '--wave sh --frequency 10 --slowness 2e-4:0.07:31 --depth 0.5,3';
    const [reduced, exact] = ['site.rom', 'site.json'].map((model) => json(`spectrum ${model} ${query}`).values);
    expect(exact[0][30][1][0][0]).toEqual([
      ...spectrum(layerOnHalfspace, { wave: 'sh', frequencies: [10], slownesses: [0.07], depths: [0.5, 3] }).subarray(
        2,
      ),
    ]);
    expect(relativeError(reduced.flat(5), exact.flat(5))).toBeLessThan(1e-3);
  });

  test('gives the fields of the one load that a ROM holds, and null for the other', () => {
    const [[[rows]]] = json('green stored.rom --frequency 9.5 --source=1,0 --receiver=11,2').values;
    const exact = directStiffness(layerOnHalfspace).at('psv', 9.5).pair(1, 0, 11, 2);
    expect(
      relativeError(
        [...rows[0][1], ...rows[1][1]],
        [2, 3, 6, 7].map((i) => exact[i]),
      ),
    ).toBeLessThan(0.011);
    expect(rows.map(([underX]) => underX)).toEqual(new Array(5).fill([null, null]));
  });

  test.each([
    ['green stored.rom --frequency 9.5 --source=0,0 --receiver=0.01,0', /resolves the displacement from/],
    [
      `spectrum ${join(root, 'test/fixtures/rom/space-v1.rom')} --frequency 4 --slowness 0.01 --depth 0`,
      /holds no spectrum/,
    ],
    ['spectrum site.json --frequency 4 --slowness 0:1:10 --depth 0', /MIN must be above 0/],
    [`${build} --max-offset 5 -o no.rom`, /belongs to --domain space/],
    ['build site.json --domain slowness --frequency 10 --depth 0 -o no.rom', /needs --slowness/],
  ])('refuses mistake %#', (line, message) => {
    expect(run(line)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  });
});
