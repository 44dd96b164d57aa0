import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { Parser } from 'saxen';
import { beforeAll, expect, test } from 'vitest';
import { directStiffness } from 'soilgreen';
import { parseList } from '#adapters/cli/arguments.js';
import { figure } from '#adapters/cli/plots/figure.js';
import { linePanel } from '#adapters/cli/plots/lines.js';
import { seal, unseal } from '#src/rom/file/envelope.js';
import { commandIn, root, scratchFolder } from '../helpers/command.js';
import { stiffnessError } from '../helpers/errors.js';
import { layerOnHalfspace, referenceValues } from '../helpers/sites.js';

const folder = scratchFolder();
const run = commandIn(folder);
const read = (name) => readFileSync(join(folder, name), 'utf8');
const write = (name, contents) => writeFileSync(join(folder, name), contents);
const strip = '--half-width 3 --embedment 2';

function json(line) {
  const { status, stdout, stderr } = run(`${line} --json`);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

function tagsOf(svg) {
  const tags = [];
  new Parser().on('openTag', (name) => tags.push(name)).parse(svg);
  return tags;
}

let built;
beforeAll(() => {
  write('site.json', JSON.stringify(layerOnHalfspace));
  write('bad.json', JSON.stringify({ ...layerOnHalfspace, layers: [{ ...layerOnHalfspace.layers[0], density: -1 }] }));
  built = json('build site.json --frequency 2:10 --max-offset 6 --max-depth 2 -o site.model');
  write('cut.model', readFileSync(join(folder, 'site.model')).subarray(0, 999));
});

test('lists include their ends, free of rounding', () => {
  expect(parseList('0.1:0.5:0.1,7')).toEqual([0.1, 0.2, 0.3, 0.4, 0.5, 7]);
  expect(parseList('0.249:10:0.049')).toHaveLength(200);
});

test('build and info describe the file', () => {
  expect(built).toMatchObject({
    profile: layerOnHalfspace,
    frequency: [2, 10],
    maxOffset: 6,
    maxDepth: 2,
    tolerance: 1e-3,
  });
  expect(built).toMatchObject(json('info site.model'));
  expect(built.bytes).toBe(readFileSync(join(folder, 'site.model')).length);
  expect(run('info site.model').stdout).toMatch(/Frequency +2 to 10 Hz/);
});

test('green nests values by frequency, source, receiver, component and load, and writes CSV and a plot', () => {
  write('receivers.csv', 'x;z\n2,5;1\n');
  const { values } = json(
    'green site.json --frequency 3,5 --source=0,0 --source=-1,2 --receiver=4,5 --receivers receivers.csv --csv g.csv --plot g.svg',
  );
  expect(values[1].flat(4)).toEqual(
    [...directStiffness(layerOnHalfspace).at('psv', 5).matrix([0, 0, -1, 2], [4, 5, 2.5, 1])].map((value) => value + 0),
  );
  const { data } = Papa.parse(read('g.csv'), { dynamicTyping: true, skipEmptyLines: true });
  expect(data.at(-3)).toEqual([5, -1, 2, 2.5, 1, 'szz', 'z', ...values[1][1][1][3][1]]);
  expect(tagsOf(read('g.svg'))).toContain('circle');
});

test('impedance matches the reference from a profile and from a ROM', () => {
  const { K } = referenceValues('impedance').find(
    (one) => one.name === 'layer on a halfspace' && one.embedment === 2 && one.frequency === 10,
  );
  expect(stiffnessError(json(`impedance site.json --frequency 10 ${strip} --threads 2`).K[0], K)).toBeLessThan(0.003);
  const reduced = json(`impedance site.model --frequency 2:10:2 ${strip} --compare --plot k.svg`);
  expect(stiffnessError(reduced.K[4], K)).toBeLessThan(0.005);
  expect(reduced.comparison.error).toBeGreaterThan(0);
  expect(read('k.svg')).toContain('direct stiffness');
  expect(run(`impedance site.model --frequency 4 ${strip} --csv`).stdout).toMatch(/^f \[Hz\],Re Kxx/);
});

test('verify passes a sound ROM, and exits with 1 on one whose numbers are off', async () => {
  expect(json('verify site.model --profile site.json').error).toBeLessThan(1e-3);
  const { model, version } = await unseal(readFileSync(join(folder, 'site.model')));
  model.bands[0].blocks[0].core[0].steps[0] *= 1.2;
  write('off.model', await seal(model, version));
  const { status, stdout } = run('verify off.model --json');
  expect([status, JSON.parse(stdout).passed]).toEqual([1, false]);
});

test('--mu changes a layer of a parametric ROM as it does of a profile', () => {
  copyFileSync(join(root, 'test/fixtures/rom/space-mu-v1.rom'), join(folder, 'mu.model'));
  const K = (model) => json(`impedance ${model} --wave sh --frequency 4.2 --half-width 1`).K[0];
  const stiffer = K('site.json --layer 1 --mu 27.5e6');
  expect(stiffnessError(K('mu.model --mu 27.5e6'), stiffer)).toBeLessThan(0.005);
  expect(stiffnessError(K('mu.model'), stiffer)).toBeGreaterThan(0.05);
});

const pair = '--source=0,0 --receiver=1,0';
const box = '--max-offset 5 --max-depth 1';
test.each([
  [`green absent.json --frequency 1 ${pair}`, /no such file/],
  [`green bad.json --frequency 1 ${pair}`, /Layer 1: density/],
  [`green cut.model --frequency 3 ${pair}`, /cut short/],
  [`green site.json --frequency 0 ${pair}`, /0 Hz/],
  [`green site.json --frequency 1:x:2 ${pair}`, /"x" is not a finite number/],
  ['green site.json --frequency 1 --source=0,0', /no receiver/],
  [`green site.model --frequency 11 ${pair}`, /11 Hz is outside/],
  [`green site.model --frequency 3 --damping 0.1 ${pair}`, /--damping applies to a profile/],
  ['impedance site.model --frequency 3 --half-width 4', /--max-offset 8/],
  [`build site.json --frequency 1:2 ${box} -o absent/x.model`, /Cannot write/],
  [`build site.json --frequency 1:2 ${box} -o site.json`, /would overwrite/],
  [`build site.model --frequency 1:2 ${box} -o x.model`, /is a ROM/],
  [`green site.json --frequency 2:10:20 ${pair}`, /a step, not a count/],
  ['verify site.model --base rigid', /--base applies to a profile/],
  ['impedance site.json --frequency 3 --half-width 3 --groups base', /--mesh/],
  ['info site.json', /not a soilgreen ROM/],
  ['impedence', /Did you mean impedance/],
  // Beyond the limits.
  [`green site.json --frequency 1:1e9:1 ${pair}`, /over the limit/],
  [`green site.json --frequency 1e7 ${pair}`, /wavelengths down the site/],
  ['impedance site.json --frequency 500 --half-width 500', /boundary unknowns/],
  ['build site.json --frequency 1:100 --max-offset 5000 --max-depth 1 -o x.model', /wavelengths across/],
])('%s is refused with one message and status 2, in 100 MB of heap', (line, message) => {
  const { status, stdout, stderr } = commandIn(folder, ['--max-old-space-size=100'])(line);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n +at /);
  expect(existsSync(join(folder, 'x.model'))).toBe(false);
});

test('a list given twice has the values of both', () => {
  expect(json(`green site.json --frequency 5 --frequency 7:8:1 ${pair}`).values).toHaveLength(3);
});

test('a mesh of several groups says that they move as one, unless --groups chooses', () => {
  const nodes = ['1 -2 0 0', '2 2 0 0', '3 6 0 0'].join('\n');
  write(
    'ground.msh',
    `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n1 1 "footing"\n1 2 "ground"\n$EndPhysicalNames\n` +
      `$Nodes\n3\n${nodes}\n$EndNodes\n$Elements\n2\n1 1 2 1 1 1 2\n2 1 2 2 2 2 3\n$EndElements\n`,
  );
  const line = 'impedance site.json --frequency 5';
  expect(run(`${line} --mesh ground.msh`).stderr).toMatch(/"footing", "ground".*--groups/);
  const { stdout, stderr } = run(`${line} --mesh ground.msh --groups footing --json`);
  expect(stderr).not.toMatch(/Warning/);
  expect(stiffnessError(JSON.parse(stdout).K[0], json(`${line} --half-width 2`).K[0])).toBeLessThan(1e-9);
});

test('--help lists commands and options', () => {
  expect(run('--help')).toMatchObject({ status: 0, stdout: expect.stringContaining('impedance') });
  expect(run('build --help')).toMatchObject({ status: 0, stdout: expect.stringContaining('--max-offset') });
});

test("users' text stays text in a plot", () => {
  const name = '</text><script>alert("&")</script>\u0000';
  const svg = figure(name, [linePanel(name, { label: name }, { label: name }, [{ label: name, x: [1], y: [1] }])]);
  expect(tagsOf(svg)).not.toContain('script');
  expect(svg).not.toMatch(/NaN|\0/);
});

test("commands take a ROM's own wave type unless told", () => {
  const rom = join(root, 'test/fixtures/rom/space-mu-v1.rom');
  for (const line of ['impedance --half-width 1', `green ${pair}`, `blocks ${pair} --normal=0,1`]) {
    const own = json(`${line} ${rom} --frequency 4.2`);
    expect(own).toEqual(json(`${line} ${rom} --frequency 4.2 --wave sh`));
    expect(own.wave).toBe('sh');
  }
  expect(run(`impedance ${rom} --frequency 4.2 --half-width 1 --wave psv`).status).toBe(2);
});

test('--tolerance sets that of direct stiffness, and a ROM says that it has its own', () => {
  const exact = (tolerance) => [
    ...directStiffness(layerOnHalfspace, { tolerance }).at('psv', 5).matrix([0, 0], [1, 0]),
  ];
  const { values } = json(`green site.json --frequency 5 ${pair} --tolerance 1e-3`);
  expect(values.flat(5)).toEqual(exact(1e-3).map((value) => value + 0));
  expect(exact(1e-3)).not.toEqual(exact(1e-6));
  for (const line of [
    `blocks site.json --frequency 5 ${pair} --normal=0,1`,
    `impedance site.json --frequency 5 ${strip}`,
  ])
    expect(json(`${line} --tolerance 1e-3`)).not.toEqual(json(line));
  expect(run(`green site.json --frequency 5 ${pair} --tolerance 0.1`).stderr).toMatch(/InputError: tolerance/);
  const onRom = `impedance site.model --frequency 5 ${strip} --tolerance 1e-4`;
  expect(run(onRom)).toMatchObject({ status: 0, stderr: expect.stringMatching(/--tolerance 0.0001 is not used/) });
  expect(run(`${onRom} --compare`).stderr).not.toMatch(/not used/);
});

test('study takes --tolerance too', () => {
  const study = { wave: 'sh', frequencies: [5], foundations: [{ shape: { type: 'strip', halfWidth: 1 } }] };
  write('study.json', JSON.stringify({ ...study, soil: 'site.json' }));
  const [loose, tight] = [' --tolerance 1e-3', ''].map(
    (flag) => json(`study study.json${flag}`).cases[0].responses[0].impedance,
  );
  expect(stiffnessError(loose, tight)).toBeGreaterThan(0);
  expect(stiffnessError(loose, tight)).toBeLessThan(1e-3);
  write('study.json', JSON.stringify({ ...study, wave: 'psv', soil: 'site.model' }));
  expect(run('study study.json --tolerance 1e-4').stderr).toMatch(/Warning: .*0.0001.*ROM/);
});

test('help and tables say what 2D results stand for', () => {
  expect(run('green --help').stdout.replace(/\s+/g, ' ')).toContain('along the positive axes');
  expect(run(`green site.json --frequency 5 ${pair}`).stdout).toMatch(/per metre of an endless line/);
  expect(run(`impedance site.model --frequency 5 ${strip}`).stdout).toMatch(/endless.*per metre/);
});
