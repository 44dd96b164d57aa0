// Builds the explorer page into dist/demo. Run `npm run build` first.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';
import { licenceCollector } from './licences.js';

const ROOT = resolve('demos/explorer');
const OUT = resolve('dist/demo');
// Vite's own list of licences leaves the workers out.
const licences = licenceCollector();

await build({
  root: ROOT,
  base: './',
  configFile: false,
  logLevel: 'warn',
  plugins: [licences.plugin],
  worker: {
    format: 'es',
    rolldownOptions: { checks: { ineffectiveDynamicImport: false } },
    plugins: () => [licences.plugin],
  },
  build: {
    outDir: OUT,
    emptyOutDir: true,
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1000,
    reportCompressedSize: false,
    rolldownOptions: {
      input: ['index.html', 'benchmark.html'].map((page) => join(ROOT, page)),
      checks: { bundlerTimings: false },
    },
  },
});
writeFileSync(join(OUT, 'licences.md'), licences.text());
// The package holds these in place of the scripts, which would be nearly half of it.
for (const name of readdirSync(join(OUT, 'assets')).filter((name) => name.endsWith('.js')))
  writeFileSync(join(OUT, 'assets', `${name}.gz`), gzipSync(readFileSync(join(OUT, 'assets', name))));
