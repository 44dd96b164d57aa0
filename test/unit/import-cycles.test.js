import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Linter } from 'eslint';
import { expect, test } from 'vitest';
import { noImportCycles } from '../../scripts/no-import-cycles.js';
import { scratchFolder } from '../helpers/command.js';

const scratch = scratchFolder();

/** What the rule says of the first of these files. */
function messagesOf(files) {
  const cwd = mkdtempSync(join(scratch, 'case-'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  const config = {
    files: ['**/*.ts'],
    plugins: { own: { rules: { noImportCycles } } },
    rules: { 'own/noImportCycles': 2 },
  };
  const [[name, text]] = Object.entries(files);
  return new Linter({ cwd }).verify(text, config, join(cwd, name)).map(({ message }) => message);
}

test('a cycle of files is named', () => {
  const files = { 'src/a/x.ts': "import './y.js';", 'src/a/y.ts': "export * from './z.js';" };
  expect(messagesOf({ ...files, 'src/a/z.ts': "import type { X } from './x.js';" })).toEqual([]);
  expect(messagesOf({ ...files, 'src/a/z.ts': "await import('./x.js');" })).toEqual([
    expect.stringContaining('src/a/x.ts → src/a/y.ts → src/a/z.ts → src/a/x.ts'),
  ]);
});

test('a cycle of folders is named, though no files form one', () => {
  const files = { 'adapters/a/x.ts': "import '../b/x.js';", 'adapters/a/y.ts': '', 'adapters/b/x.ts': '' };
  expect(messagesOf(files)).toEqual([]);
  expect(messagesOf({ ...files, 'adapters/b/deep/y.ts': "import type { Y } from '../../a/y.js';" })).toEqual([
    expect.stringContaining('adapters/a → adapters/b → adapters/a'),
  ]);
});
