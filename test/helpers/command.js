import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const commandPath = join(root, 'dist/adapters/cli/main.js');

/** A folder that is removed after the tests of the calling file. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'soilgreen-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs `soilgreen` in a folder, with the arguments of a line that has no quotes. */
export function commandIn(cwd, nodeOptions = []) {
  return (line) =>
    spawnSync(process.execPath, [...nodeOptions, commandPath, ...line.split(' ')], {
      cwd,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
}
