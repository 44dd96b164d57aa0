// Installs the package as users do, from a tarball and from a git URL. It needs the registry: npm run test:slow.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';
import { beforeAll, describe, expect, test } from 'vitest';
import { root, scratchFolder } from '../helpers/command.js';
import { stiffnessError } from '../helpers/errors.js';
import { runPython, testWithPython } from '../helpers/python.js';
import { referenceValues } from '../helpers/sites.js';

const scratch = scratchFolder();
const reference = referenceValues('impedance').find(({ name, wave }) => name === 'Groene Hart' && wave === 'psv');
const run = (cwd, file, ...args) => execFileSync(file, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

const SOURCES = {
  tarball() {
    run(root, 'npm', 'pack', '--pack-destination', scratch);
    return join(
      scratch,
      readdirSync(scratch).find((name) => name.endsWith('.tgz')),
    );
  },
  git: () => `git+${pathToFileURL(root)}#${run(root, 'git', 'rev-parse', 'HEAD').trim()}`,
};

const MAIN_JOB = `
import { readFileSync } from 'node:fs';
import { buildRom, cpuBackend, loadRom, readProfile } from 'soilgreen';
import { impedance, stripFoundation } from 'soilgreen/bem';
import { saveRom, workerPool } from 'soilgreen/node';

const pool = workerPool(2);
await saveRom(await buildRom(readProfile(readFileSync('site.json')), { frequency: [3.5, 4.5], maxOffset: 6, maxDepth: 5, pool }), 'api.rom');
await pool.close();
const K = await impedance(await loadRom('api.rom'), stripFoundation({ halfWidth: 3, embedment: 5 }), { frequencies: [4] });
console.log(JSON.stringify({ K, backend: cpuBackend() }));`;

const FROM_PYTHON = `
import soilgreen
with soilgreen.open("site.json") as soil:
    K = soil.impedance("psv", 4, {"type": "strip", "halfWidth": 3, "embedment": 5})
print(K.view(float).reshape(3, 3, 2).tolist())`;

const TYPED = `
import { directStiffness, loadRom, type Complex, type GreensProvider } from 'soilgreen';
import { impedance, stripFoundation } from 'soilgreen/bem';
import type { accelerate } from 'soilgreen/gpu';
import type { saveRom } from 'soilgreen/node';

const soil: GreensProvider = directStiffness({ layers: [], base: { cs: 150, cp: 300, density: 1900, damping: 0.05 } });
export const solve = (): Promise<Complex[][][]> => impedance(soil, stripFoundation({ halfWidth: 3 }), { frequencies: [5] });
export const load = loadRom;
export type Others = [typeof accelerate, typeof saveRom];
// @ts-expect-error There is no such wave, so the types are not \`any\`.
export const wrong = () => soil.at('love', 1);`;

describe.each(Object.keys(SOURCES))('installed from a %s in an empty folder', (kind) => {
  const folder = join(scratch, kind);
  beforeAll(() => {
    mkdirSync(folder);
    writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
    copyFileSync(join(root, 'demos/sites/groene-hart.json'), join(folder, 'site.json'));
    writeFileSync(join(folder, 'typed.ts'), TYPED);
    run(folder, 'npm', 'install', '--prefer-offline', '--allow-git=all', SOURCES[kind]());
  }, 900_000);

  test('brings no gpu.js, no three and no native code, and has the demo page', () => {
    const files = readdirSync(join(folder, 'node_modules'), { recursive: true });
    expect(files.filter((name) => /^(gpu\.js|three|gl)$|\.node$|binding\.gyp$/.test(name))).toEqual([]);
    expect(files.filter((name) => /^soilgreen.*index\.html$/.test(name))).not.toEqual([]);
    expect(existsSync(join(folder, 'node_modules/soilgreen/test'))).toBe(false);
  });

  test('takes under 5 MB', () => {
    const installed = join(folder, 'node_modules/soilgreen');
    const files = readdirSync(installed, { recursive: true }).map((name) => statSync(join(installed, name)));
    expect(files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0)).toBeLessThan(5e6);
  });

  test('serves the demo page and its script', async () => {
    const server = spawn(join(folder, 'node_modules/.bin/soilgreen'), ['demo', '--port', '0']);
    try {
      const [said] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
      const text = async (path) => (await fetch(new URL(path, String(said).match(/http:\S+/)[0]))).text();
      const [, script] = (await text('.')).match(/<script[^>]* src="([^"]+)"/);
      expect(await text(script)).toContain('Use direct stiffness');
    } finally {
      server.kill();
    }
  });

  test('runs the main job by command line', () => {
    const soilgreen = (line) => run(folder, 'npx', '--no', '--', 'soilgreen', ...line.split(' '));
    soilgreen('build site.json --frequency 3.5:4.5 --max-offset 6 --max-depth 5 -o site.rom');
    const { K } = JSON.parse(
      soilgreen('impedance site.rom --frequency 4 --half-width 3 --embedment 5 --json --plot k.svg'),
    );
    expect(stiffnessError(K[0], reference.K)).toBeLessThan(0.005);
    expect(readFileSync(join(folder, 'k.svg'), 'utf8')).toContain('<svg');
  });

  test('runs the main job by API', () => {
    writeFileSync(join(folder, 'job.js'), MAIN_JOB);
    const { K, backend } = JSON.parse(run(folder, process.execPath, 'job.js'));
    expect(stiffnessError(K[0], reference.K)).toBeLessThan(0.005);
    expect(backend).toBe('simd');
  });

  testWithPython('has the clients, of which the Python one finds the command wherever it lies', () => {
    const adapters = join(folder, 'node_modules/soilgreen/adapters');
    for (const file of ['c/soilgreen.c', 'c/soilgreen.h', 'fortran/soilgreen.f90', 'matlab/soilgreen_mex.c'])
      expect(existsSync(join(adapters, file)), file).toBe(true);
    const [inProject, elsewhere] = [join(folder, 'analysis'), join(scratch, `${kind}-elsewhere`)];
    for (const place of [inProject, elsewhere]) {
      mkdirSync(place);
      copyFileSync(join(adapters, 'python/soilgreen.py'), join(place, 'soilgreen.py'));
    }
    const impedance = (PYTHONPATH, ...path) => {
      const PATH = [...path, dirname(process.execPath), '/usr/bin', '/bin'].join(delimiter);
      return JSON.parse(
        runPython(['-B', '-c', FROM_PYTHON], { cwd: folder, env: { PYTHONPATH, PATH }, stdio: 'pipe' }),
      );
    };
    const found = [
      impedance(join(adapters, 'python')),
      impedance(inProject),
      impedance(elsewhere, join(folder, 'node_modules/.bin')),
    ];
    for (const K of found) expect(stiffnessError(K, reference.K)).toBeLessThan(0.005);
    expect(() => impedance(elsewhere)).toThrow(/ServerError: The soilgreen command is neither beside/);
  });

  test.each([
    ['nodenext', 'nodenext'],
    ['bundler', 'esnext'],
  ])('has types that resolve under %s', (resolution, module) => {
    const options = `--noEmit --strict --target es2022 --module ${module} --moduleResolution ${resolution} typed.ts`;
    expect(run(folder, process.execPath, join(root, 'node_modules/typescript/bin/tsc'), ...options.split(' '))).toBe(
      '',
    );
  });

  test('bundles with Vite for a browser, into code that still computes', async () => {
    const warnings = [];
    await build({
      root: folder,
      configFile: false,
      logLevel: 'silent',
      build: {
        lib: { entry: 'typed.ts', formats: ['es'], fileName: 'bundle' },
        rollupOptions: { onwarn: ({ message }) => warnings.push(message) },
      },
    });
    expect(warnings).toEqual([]);
    const { K } = referenceValues('impedance').find(
      ({ name, frequency, embedment }) => name === 'homogeneous halfspace' && frequency === 5 && embedment === 0,
    );
    const script = "console.log(JSON.stringify(await (await import('./dist/bundle.js')).solve()))";
    expect(
      stiffnessError(JSON.parse(run(folder, process.execPath, '--input-type=module', '-e', script))[0], K),
    ).toBeLessThan(0.003);
  });
});
