// Builds the explorer page into dist/demo, with the ROMs of its preset sites. Run `npm run build` first.
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildRom } from 'soilgreen';
import { saveRom, workerPool } from 'soilgreen/node';
import { build } from 'vite';

const ROOT = resolve('demos/explorer');
const OUT = resolve('dist/demo');
const CACHE = resolve('node_modules/.cache/soilgreen-demo');
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** Also writes the licences of all that is bundled; Vite's own list leaves the workers out. */
async function buildPage() {
  const packages = new Set();
  const listPackages = {
    name: 'list-packages',
    moduleParsed: ({ id }) => void packages.add(id.match(/^[^\0]*node_modules\/(@[^/]+\/)?[^/]+/)?.[0]),
  };
  await build({
    root: ROOT,
    base: './',
    configFile: false,
    logLevel: 'warn',
    plugins: [listPackages],
    worker: { format: 'es', plugins: () => [listPackages] },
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
  const notices = [...packages]
    .filter(Boolean)
    .sort()
    .map((folder) => {
      const { name, version, license } = readJson(join(folder, 'package.json'));
      const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
      return `## ${name} ${version}\n\n${file ? readFileSync(join(folder, file), 'utf8') : license}\n`;
    });
  writeFileSync(join(OUT, 'licences.md'), notices.join('\n'));
}

/** Each preset ROM, named in the cache by a hash of its site, its options and the code that builds it. */
function presetRoms() {
  const code = createHash('sha256');
  for (const file of readdirSync('dist/src', { recursive: true }).sort())
    if (file.endsWith('.js')) code.update(readFileSync(join('dist/src', file)));
  return Object.entries(readJson(join(ROOT, 'presets.json'))).flatMap(([id, { box }]) =>
    ['psv', 'sh'].map((wave) => {
      const inputs = [readJson(`demos/sites/${id}.json`), { wave, ...box }];
      const cached = join(CACHE, code.copy().update(JSON.stringify(inputs)).digest('hex'));
      return { name: `${id}-${wave}.rom`, inputs, cached };
    }),
  );
}

async function fillCache(roms) {
  const missing = roms.filter(({ cached }) => !existsSync(cached));
  if (missing.length === 0) return;
  console.error(`Building ${missing.map(({ name }) => name).join(', ')}`);
  mkdirSync(CACHE, { recursive: true });
  for (const path of readdirSync(CACHE).map((name) => join(CACHE, name)))
    if (!roms.some(({ cached }) => cached === path)) rmSync(path);
  const pool = workerPool();
  const make = async ({ inputs: [profile, options], cached }) =>
    saveRom(await buildRom(profile, { ...options, pool }), cached);
  await Promise.all(missing.map(make)).finally(() => pool.close());
}

const roms = presetRoms();
await Promise.all([fillCache(roms), buildPage()]);
mkdirSync(join(OUT, 'roms'));
for (const { name, cached } of roms) copyFileSync(cached, join(OUT, 'roms', name));
