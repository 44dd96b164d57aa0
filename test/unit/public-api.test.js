// Programs written against a release keep working. A change to the snapshot may add to it, and nothing else.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { publicDeclarations, reference, referencePath } from '../../scripts/public-api.js';
import { commandIn, root } from '../helpers/command.js';

test('the exports and their types are those of the snapshot', async () => {
  const sections = publicDeclarations({ comments: false }).map(({ name, declarations }) =>
    [`// ${name}`, ...declarations.map(({ text }) => text)].join('\n'),
  );
  await expect(`${sections.join('\n\n')}\n`).toMatchFileSnapshot('../fixtures/public-api.txt');
});

test('the commands and their flags are those of the snapshot', async () => {
  const help = (command) => commandIn(root)(`${command} --help`.trim()).stdout;
  const commands = [
    ...help('')
      .split('Commands:')[1]
      .matchAll(/^ {2}(?!help)(\w+)/gm),
  ]
    .map(([, name]) => name)
    .sort();
  const flags = (command) =>
    [...help(command).matchAll(/^ {2}((?:-\w, )?--[\w-]+)/gm)].map(([, flag]) => `${command} ${flag}\n`).sort();
  await expect(commands.flatMap(flags).join('')).toMatchFileSnapshot('../fixtures/public-flags.txt');
});

test('the API reference is current (npm run docs)', async () => {
  expect(readFileSync(referencePath, 'utf8')).toBe(await reference());
});
