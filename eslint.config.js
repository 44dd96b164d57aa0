import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { noImportCycles } from './scripts/no-import-cycles.js';

// A folder may import only from the folders after it.
const layers = ['sweep', 'ssi', 'report', 'bem', 'rom', 'stiffness', 'green', 'soil', 'tucker', 'numerics', 'support'];
// The assembler knows no soil model.
const alsoHidden = { bem: ['rom', 'stiffness'] };

const upward = (folders) => ({
  regex: `^(\\.\\./)+(src/)?(${folders.join('|')})(/|\\.js$)`,
  message: 'Imports point down the list in docs/architecture.md, never up.',
});
const nodeOnly = { regex: '^node:', message: 'This code also runs in browsers; Node APIs belong in adapters/node.' };
const optional = { regex: '^(three|gpu\\.js)(/|$)', message: 'Only demos use three, and only adapters/gpu gpu.js.' };
const restrict = (files, patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } });

export default tseslint.config(
  { ignores: ['dist', 'out', '**/*.generated.ts'] },
  js.configs.recommended,
  ...tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['{src,adapters}/**/*.ts', 'demos/explorer/**/*.ts'],
    plugins: { soilgreen: { rules: { 'no-import-cycles': noImportCycles } } },
    rules: { 'soilgreen/no-import-cycles': 'error' },
  },
  restrict(['src/*.ts'], [upward(['adapters', 'demos']), nodeOnly, optional]),
  ...layers.map((layer, index) =>
    restrict(
      [`src/${layer}/**`],
      [
        upward(['adapters', 'demos', 'index', ...layers.slice(0, index), ...(alsoHidden[layer] ?? [])]),
        nodeOnly,
        optional,
      ],
    ),
  ),
  restrict(['adapters/**'], [upward(['demos']), nodeOnly, optional]),
  restrict(['adapters/gpu/**'], [upward(['demos']), nodeOnly]),
  restrict(['adapters/{cli,node,serve}/**'], [upward(['demos']), optional]),
  restrict(['demos/**'], [{ regex: '^(#|(\\.\\./)+(src|adapters|dist)/)', message: 'Demos use only the public API.' }]),
);
