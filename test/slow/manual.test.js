// Runs the samples of the manual: every `js` block, and every `sh` block that starts with `npx soilgreen`.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandPath, root, scratchFolder } from '../helpers/command.js';
import { pages, read } from '../helpers/manual.js';

const scratch = scratchFolder();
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
