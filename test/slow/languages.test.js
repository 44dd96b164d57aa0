// Compiles and runs the clients of `soilgreen serve` and their examples. The programs are in test/fixtures/languages.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { buildRom, directStiffness } from 'soilgreen';
import { boundaryBlocks, cylinderFoundation, impedance, stripFoundation } from 'soilgreen/bem';
import { coveredWaves } from '#src/green/provider.js';
import { waveTypes } from '#src/green/waves.js';
import { commandPath, root, scratchFolder } from '../helpers/command.js';
import { relativeError, stiffnessError } from '../helpers/errors.js';
import { runPython, testWithPython } from '../helpers/python.js';
import { layerOnHalfspace, referenceValues } from '../helpers/sites.js';

const folder = scratchFolder();
const [site, romPath] = ['site.json', 'site.rom'].map((name) => join(folder, name));
const adapter = (path) => join(root, 'adapters', path);
const example = (name) => join(root, 'demos/languages', name);
const fixture = (name) => join(root, 'test/fixtures/languages', name);
const reference = referenceValues('impedance').find(
  ({ name, frequency, embedment }) => name === 'layer on a halfspace' && frequency === 10 && embedment === 2,
);
const waves = coveredWaves(directStiffness(layerOnHalfspace).coverage);
const strip = { halfWidth: 1, embedment: 0.5 };

let rom;
beforeAll(async () => {
  writeFileSync(site, JSON.stringify(layerOnHalfspace));
  rom = await buildRom(layerOnHalfspace, { frequency: [9, 10], maxOffset: 6, maxDepth: 2 });
  writeFileSync(romPath, rom.toBytes());
});

const attempt = (file, args, env = { SOILGREEN_COMMAND: commandPath }) =>
  spawnSync(file, args, { cwd: folder, encoding: 'utf8', env: { ...process.env, ...env }, timeout: 150_000 });

function run(file, args, env) {
  const { status, stdout, stderr, error } = attempt(file, args, env);
  expect(status, `${file}: ${error ?? stderr}`).toBe(0);
  return stdout;
}

/** `test`, for tests that need some tools. Without them they fail in CI, and are skipped elsewhere. */
const testWith = (...tools) =>
  test.skipIf(!process.env.CI && tools.some((tool) => attempt(tool, ['--version']).status !== 0));

const built = new Set();
/** Compiles once, with no warning allowed. */
function compiled(output, compiler, ...args) {
  if (!built.has(output))
    run(compiler, ['-O1', '-Wall', '-Wextra', '-pedantic', '-Werror', `-I${adapter('c')}`, ...args, '-o', output]);
  built.add(output);
  return join(folder, output);
}
const client = () => compiled('client.o', 'gcc', '-std=c99', '-c', adapter('c/soilgreen.c'));
const fortran = (output, ...args) => compiled(output, 'gfortran', '-std=f2008', '-fcheck=bounds,pointer,mem', ...args);
const fortranProgram = (output, source) =>
  fortran(output, source, fortran('module.o', '-c', adapter('fortran/soilgreen.f90')), client());

const python = (...args) =>
  runPython(args, {
    cwd: folder,
    stdio: 'pipe',
    env: { ...process.env, PYTHONPATH: adapter('python'), PYTHONDONTWRITEBYTECODE: '1' },
  });

function octave(name, ...args) {
  if (!built.has('mex')) run('mkoctfile', ['--mex', adapter('matlab/soilgreen_mex.c'), adapter('c/soilgreen.c')]);
  built.add('mex');
  const path = [adapter('matlab'), example(''), fixture('')].join(delimiter);
  const call = `${name}(${args.map((text) => `'${text}'`)})`;
  return run('octave-cli', ['--norc', '--no-history', '--quiet', '--path', path, '--eval', call], {});
}

/** What the `calls` programs print, computed here. */
async function expectedCalls(soil, wave, withImpedance) {
  const d = waveTypes[wave].coordinates.length;
  const list = (count, value) => Array.from({ length: count * d }, (_, i) => value(i));
  const [sources, receivers] = [list(2, (i) => i / 4), list(3, (i) => 0.3 + i / 8)];
  const normals = list(3, (i) => Number(i % d === Math.floor(i / d) % d));
  const kernel = soil.at(wave, 9);
  const parts = ['total', 'singular', 'remainder'].map((part) => [part, kernel.matrix(sources, receivers, { part })]);
  const { U, T } = boundaryBlocks(kernel, sources, receivers, normals, { part: 'remainder' });
  const options = { wave, frequencies: [9, 9.5], reference: list(1, () => 0.5), mesh: { order: 1 } };
  return {
    wavelength: [soil.wavelength(9), soil.wavelength(9, 5, 6)],
    ...Object.fromEntries(parts),
    U: U.data,
    T: T.data,
    ...(withImpedance && {
      impedance: (
        await impedance(soil, wave === '3d' ? cylinderFoundation({ radius: 1 }) : stripFoundation(strip), options)
      ).flat(3),
    }),
  };
}

describe.each([
  [
    'Python',
    testWithPython,
    (...args) => python(fixture('calls.py'), ...args),
    () => python(example('surface.py'), site),
  ],
  [
    'C',
    testWith('gcc', 'g++'),
    (...args) => run(compiled('calls-cpp', 'g++', '-xc++', fixture('calls.c'), '-xnone', client()), args),
    () => run(compiled('surface', 'gcc', '-std=c99', example('surface.c'), client()), [site]),
  ],
  ['Fortran', testWith('gfortran'), (...args) => run(fortranProgram('calls-f', fixture('calls.f90')), args)],
  ['MATLAB', testWith('mkoctfile'), (...args) => octave('calls', ...args), () => octave('surface_motion', site)],
])('%s', (_, test, calls, runExample) => {
  test.each([...waves.map((wave) => [wave, 'profile']), ['psv', 'ROM']])(
    'gets the numbers of Node for %s from a %s',
    async (wave, kind) => {
      const [soil, model] =
        kind === 'ROM' ? [rom, romPath] : [directStiffness(layerOnHalfspace, { tolerance: 1e-7 }), site];
      const shape = [JSON.stringify(wave === '3d' ? { type: 'cylinder', radius: 1 } : { type: 'strip', ...strip })];
      const lines = calls(model, wave, ...shape)
        .trim()
        .split('\n');
      const { coverage, blocks, ...printed } = Object.fromEntries(
        lines
          .map((line) => line.trim().split(/ +/))
          .map(([name, ...words]) => [name, words.map((word) => (/inf/i.test(word) ? Infinity : Number(word)))]),
      );
      const { frequency, depth, maxOffset, tolerance, interfaces } = soil.coverage;
      expect(coverage).toEqual([...frequency, ...depth, maxOffset, tolerance, ...interfaces]);
      Object.assign(printed, { U: blocks.slice(0, blocks.length / 2), T: blocks.slice(blocks.length / 2) });
      for (const [name, values] of Object.entries(await expectedCalls(soil, wave, shape.length > 0)))
        expect(relativeError(printed[name], values), name).toBeLessThan(1e-12);
    },
  );

  if (runExample)
    test('runs its example', () => {
      const values = [...runExample().matchAll(/: (\S+) (\S+) i/g)].map(([, re, im]) => [Number(re), Number(im)]);
      const kernel = directStiffness(layerOnHalfspace).at('psv', 10);
      const uz = [2, 4, 6].flatMap((x) => [...kernel.pair(0, 0, x, 0).subarray(6, 8)]);
      expect(relativeError(values.slice(0, 3).flat(), uz)).toBeLessThan(1e-5);
      expect(relativeError(values[3], reference.K[1][1])).toBeLessThan(1e-3);
    });
});

testWith('gfortran').each(['site.json', 'site.rom'])(
  'the Fortran BEM finds the reference impedance from %s',
  (model) => {
    const [, ...rows] = run(fortranProgram('strip', example('strip.f90')), [model, '10', '3', '2'])
      .trim()
      .split('\n');
    const K = rows.map((row) => [...row.matchAll(/(\S+) +(\S+)/g)].map(([, re, im]) => [Number(re), Number(im)]));
    expect(stiffnessError(K, reference.K)).toBeLessThan(0.005);
  },
);

describe('mistakes, warnings, and the end of either process', () => {
  testWithPython('in Python', () => {
    expect(() => python(fixture('faults.py'), site, romPath)).not.toThrow();
  });

  testWith('gcc')('in C', () => {
    const servers = {
      exits: 'exit 7',
      babbles: 'echo This is some other program.',
      freezes: 'exec sleep 100',
      greets: String.raw`printf 'SGRN\1\0\145\0\0\0\0\0\0\0\0\0'; kill -9 $$`,
    };
    for (const [name, script] of Object.entries(servers))
      writeFileSync(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    const checks = ['-fsanitize=undefined', '-fno-sanitize-recover', '-DSOILGREEN_SILENT_SECONDS=4'];
    const program = compiled('faults-c', 'gcc', '-std=c99', ...checks, fixture('faults.c'), adapter('c/soilgreen.c'));
    expect(attempt(program, [site, folder])).toMatchObject({ status: 0, stderr: '' });
  });

  testWith('gfortran')('in Fortran', () => {
    const { status, stdout, stderr } = attempt(fortranProgram('faults-f', fixture('faults.f90')), [site]);
    expect(stdout.match(/^\w \w+/gm)).toEqual(
      ['ServerError', 'FileError', 'InputError', 'OutOfRangeError', 'AssumptionWarning'].map((name) => `T ${name}`),
    );
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^soilgreen OutOfRangeError: The frequency/)]);
  });

  testWith('mkoctfile')('in MATLAB', () => {
    const names = ['FileError', 'OutOfRangeError', ...Array(4).fill('InputError'), 'AssumptionWarning', 'ServerError'];
    expect(octave('faults', site).trim().split('\n')).toEqual(names.map((name) => `soilgreen:${name}`));
  });
});
