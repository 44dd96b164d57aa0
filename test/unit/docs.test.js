import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../helpers/command.js';
import { pages, read } from '../helpers/manual.js';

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
