// Runs the samples of the manual: every `js` block, and every `sh` block that starts with `npx soilgreen`.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { commandPath, root, scratchFolder } from '../helpers/command.js';

const scratch = scratchFolder();
const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(root, page), 'utf8');
const samplesOf = (page) =>
  [...read(page).matchAll(/^```(js|sh)\n(.*?)^```/gms)]
    .map(([, language, code]) => ({ language, code }))
    .filter(({ language, code }) => language === 'js' || code.startsWith('npx soilgreen'));

test.each(pages.filter((page) => samplesOf(page).length > 0))('the samples of %s run', (page) => {
  const cwd = join(scratch, page);
  mkdirSync(join(cwd, 'node_modules'), { recursive: true });
  for (const name of ['ml-matrix', 'gpu.js'])
    symlinkSync(join(root, 'node_modules', name), join(cwd, 'node_modules', name));
  symlinkSync(root, join(cwd, 'node_modules/soilgreen'));
  cpSync(join(root, 'demos'), join(cwd, 'demos'), { recursive: true });
  for (const { language, code } of samplesOf(page)) {
    writeFileSync(join(cwd, 'sample.mjs'), code);
    const script = language === 'js' ? '"$NODE" sample.mjs' : code.replaceAll('npx soilgreen', '"$NODE" "$SOILGREEN"');
    const { status, stderr } = spawnSync('bash', ['-ec', script], {
      cwd,
      encoding: 'utf8',
      env: { ...process.env, NODE: process.execPath, SOILGREEN: commandPath },
    });
    expect(status, `${code}\n${stderr}`).toBe(0);
  }
});

test('links between pages lead somewhere, and the README lists every page', () => {
  for (const page of pages) {
    for (const [, target] of read(page)
      .replace(/^```.*?^```|`[^`]*`/gms, '')
      .matchAll(/\]\((?!https?:|#)([^)#]+)/g)) {
      expect(existsSync(join(root, dirname(page), target)), `${target} in ${page}`).toBe(true);
    }
  }
  for (const page of pages.slice(1)) expect(read('README.md')).toContain(`(${page})`);
});
