// The licences of the packages that a bundle holds.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A plugin for Rolldown or Vite that notes each bundled package, and the text of their licences. */
export function licenceCollector() {
  const folders = new Set();
  const notice = (folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `## ${name} ${version}\n\n${file ? readFileSync(join(folder, file), 'utf8') : license}\n`;
  };
  return {
    plugin: {
      name: 'list-packages',
      moduleParsed: ({ id }) =>
        void folders.add(id.replaceAll('\\', '/').match(/^[^\0]*node_modules\/(@[^/]+\/)?[^/]+/)?.[0]),
    },
    text: () => [...folders].filter(Boolean).sort().map(notice).join('\n'),
  };
}
