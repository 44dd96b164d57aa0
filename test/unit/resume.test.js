import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as wait } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { buildRom } from 'soilgreen';
import { commandIn, commandPath, scratchFolder } from '../helpers/command.js';
import { groeneHart } from '../helpers/sites.js';

const folder = scratchFolder();
writeFileSync(join(folder, 'site.json'), JSON.stringify(groeneHart));
const options = { frequency: [1, 10], maxOffset: 20, maxDepth: 6 };
const build = 'build site.json --frequency 1:10 --max-offset 20 --max-depth 6 --threads 1 -o site.rom';

test('a killed build goes on from its finished parts, to the same file, and leaves none behind', async () => {
  const parts = join(folder, 'site.rom.parts');
  const child = spawn(process.execPath, [commandPath, ...build.split(' ')], { cwd: folder, stdio: 'ignore' });
  while (!(existsSync(parts) && readdirSync(parts).some((name) => name.endsWith('.part')))) await wait(2);
  child.kill('SIGKILL');
  await once(child, 'exit');
  expect(existsSync(join(folder, 'site.rom'))).toBe(false);

  const { status, stderr } = commandIn(folder)(build);
  expect([status, stderr]).toEqual([0, expect.stringContaining('Resuming from the finished parts in site.rom.parts')]);
  expect(readdirSync(folder).sort()).toEqual(['site.json', 'site.rom']);
  expect(Buffer.compare(readFileSync(join(folder, 'site.rom')), (await buildRom(groeneHart, options)).toBytes())).toBe(
    0,
  );
});

test('a long build says once, and early, what to expect', async () => {
  // A clock on which each percent of the work takes a second.
  let done = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => 1e5 * done);
  const estimates = [];
  const rom = await buildRom(groeneHart, {
    ...options,
    onProgress: (fraction) => (done = fraction),
    onEstimate: (estimate) => estimates.push({ ...estimate, done }),
  }).finally(() => clock.mockRestore());
  expect(estimates).toHaveLength(1);
  expect(estimates[0].done).toBeLessThan(0.2);
  expect(estimates[0].seconds).toBeCloseTo(100);
  expect(Math.abs(Math.log2(estimates[0].bytes / rom.info.bytes))).toBeLessThan(1);
});
