import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { buildRom, directStiffness, fullSpace, InputError, mergeRoms, ToleranceError } from 'soilgreen';
import { arc, impedance, stripFoundation } from 'soilgreen/bem';
import { workerPool } from 'soilgreen/node';
import { linspace } from '#src/numerics/sequences.js';
import { root, scratchFolder } from '../helpers/command.js';
import { layerOnHalfspace, stratum } from '../helpers/sites.js';

const pool = workerPool(2);
afterAll(() => pool.close());

const build = (options, profile = layerOnHalfspace) =>
  buildRom(profile, { wave: 'sh', frequency: [2, 12], maxOffset: 4, maxDepth: 1, ...options });
const strip = stripFoundation({ halfWidth: 2, embedment: 1 });
const sweep = (soil, options) => impedance(soil, strip, { wave: 'sh', frequencies: linspace(2, 12, 30), ...options });
const rom = await build();

test('builds, checks and sweeps give the same bits on any number of threads', async () => {
  expect(Buffer.compare((await build({ pool })).toBytes(), rom.toBytes())).toBe(0);
  expect(await rom.verify({ pool })).toEqual(await rom.verify());
  for (const soil of [rom, directStiffness(layerOnHalfspace)])
    expect(await sweep(soil, { pool })).toEqual(await sweep(soil));
});

test('a provider that cannot travel is swept on the calling thread', async () => {
  const solve = (options) =>
    impedance(fullSpace(stratum.layers[0]), arc({ centre: [0, 0], radius: 1 }), { frequencies: [3], ...options });
  expect(await solve({ pool })).toEqual(await solve());
});

test.each([
  ['one thread', undefined],
  ['a pool', pool],
])('on %s, progress rises to 1 and a signal cancels', async (_, threads) => {
  for (const work of [build, (options) => sweep(rom, options)]) {
    const fractions = [];
    await work({ pool: threads, onProgress: (fraction) => fractions.push(fraction) });
    expect(fractions.length).toBeGreaterThan(2);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);

    const [controller, reason] = [new AbortController(), new Error('enough')];
    await expect(
      work({ pool: threads, signal: controller.signal, onProgress: () => controller.abort(reason) }),
    ).rejects.toBe(reason);
  }
});

test('a timer can cancel a build on its own thread', async () => {
  await expect(
    build({ wave: 'psv', maxOffset: 40, maxDepth: 10, signal: AbortSignal.timeout(20) }),
  ).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('an error keeps its class and fields across threads', async () => {
  const undamped = { layers: [{ ...stratum.layers[0], damping: 0 }], base: 'rigid' };
  const error = await build({ pool, frequency: [1.2, 1.3] }, undamped).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ToleranceError);
  expect(error.tolerance).toBe(1e-3);
  expect(() => workerPool(0)).toThrow(InputError);
});

test('ROMs of adjacent bands merge, and others are refused', async () => {
  const above = await build({ frequency: [12, 13], tolerance: 1e-2 });
  const merged = await mergeRoms([above, rom]);
  expect(merged.info).toMatchObject({ frequency: [2, 13], tolerance: 1e-2 });
  for (const [part, frequency] of [
    [rom, 5],
    [above, 12.5],
  ])
    expect(merged.at('sh', frequency).pair(0, 0, 1, 1)).toEqual(part.at('sh', frequency).pair(0, 0, 1, 1));
  await expect(mergeRoms([rom, await build({ frequency: [12.5, 13] })])).rejects.toThrow(/gap from 12 to 12.5 Hz/);
  await expect(mergeRoms([rom, rom])).rejects.toThrow(/overlap/);
  await expect(mergeRoms([rom, await build({ frequency: [12, 13], maxOffset: 5 })])).rejects.toThrow(
    /maxOffset is 5 against 4/,
  );
  await expect(mergeRoms([rom, await build({ frequency: [12, 12.1] }, stratum)])).rejects.toThrow(
    /rigid bedrock against a halfspace/,
  );
});

const POOL_SCRIPT = `
  import { directStiffness } from 'soilgreen';
  import { impedance, stripFoundation } from 'soilgreen/bem';
  import { workerPool } from 'soilgreen/node';
  const [pool, soil] = [workerPool(2), directStiffness(${JSON.stringify(stratum)})];
  const options = { wave: 'sh', frequencies: [1, 2, 3, 4], pool };
  const solve = () => impedance(soil, stripFoundation({ halfWidth: 1 }), options).then((K) => K.length, String);
  console.log(await solve());
  await pool.close();
  console.log(await solve());`;
const runScript = (options, NODE_OPTIONS = '') =>
  spawnSync(process.execPath, options, {
    cwd: root,
    input: POOL_SCRIPT,
    env: { ...process.env, NODE_OPTIONS },
    encoding: 'utf8',
    timeout: 60_000,
  });

test.each([
  [['--input-type=module', '--max-old-space-size=500']],
  [['--input-type', 'module', '-e', POOL_SCRIPT]],
  [[], '--input-type=module'],
])('a pool serves a script that has no file, until it is closed (%#)', (...options) => {
  const { status, stdout, stderr } = runScript(...options);
  expect([status, stdout], stderr).toEqual([0, expect.stringMatching(/^4\nInputError: The pool is closed/)]);
});

const scratch = scratchFolder();
test('threads that cannot start reject the work, and the process lives on', () => {
  const preload = join(scratch, 'no-threads.cjs');
  writeFileSync(preload, "if (!require('node:worker_threads').isMainThread) throw new Error('no threads here');");
  const { status, stdout, stderr } = runScript(['--input-type=module'], `--require ${preload}`);
  expect([status, stdout], stderr).toEqual([0, expect.stringMatching(/^\w*Error: .*no threads here/)]);
});
