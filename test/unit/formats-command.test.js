import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { readProfile } from 'soilgreen';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const run = (file, ...flags) =>
  spawnSync(
    process.execPath,
    [path('../../dist/adapters/cli/main.js'), 'profile', path(`../fixtures/formats/${file}`), ...flags],
    { encoding: 'utf8' },
  );

test('--json prints the canonical profile alone, and assumptions go to standard error', () => {
  const { status, stdout, stderr } = run('borehole.xlsx', '--sheet', '3', '--damping', '3%', '--json');
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toEqual({ layers: [], base: { cs: 300, cp: 600, density: 2000, damping: 0.01 } });
  expect(stderr).toMatch(/^AssumptionWarning: --damping is not used/);
});

test('what --csv prints can be read again', () => {
  const { layers, base } = readProfile(run('site.mod', '--base', 'rigid', '--csv').stdout);
  expect(base).toBe('rigid');
  expect(layers[1]).toEqual({ thickness: 6.5, cs: 200, cp: 1500, density: 1900, dampingS: 0.05, dampingP: 0.05 });
});

test('a mistake gives one line and status 2', () => {
  expect(run('site.mod', '--model', '2')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: 'FileError: --model is 2, but the file holds one model, counted from 1.\n',
  });
});
