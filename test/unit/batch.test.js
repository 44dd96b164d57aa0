// The recipes of demos/batch: under real GNU parallel, and with the variables that Slurm gives an array task.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadRom } from 'soilgreen';
import { commandIn, commandPath, root, scratchFolder } from '../helpers/command.js';
import { layerOnHalfspace, stratum } from '../helpers/sites.js';

const folder = scratchFolder();
const read = (name) => readFileSync(join(folder, name));
symlinkSync(commandPath, join(folder, 'soilgreen'));
writeFileSync(join(folder, 'site one.json'), JSON.stringify(layerOnHalfspace));
writeFileSync(join(folder, 'two.json'), JSON.stringify(stratum));
writeFileSync(join(folder, 'list.txt'), '\uFEFFsite one.json\r\n\r\ntwo.json');

function recipe(name, args, variables) {
  const env = { ...process.env, PATH: folder + delimiter + process.env.PATH, PARALLEL_HOME: folder, ...variables };
  execFileSync('bash', [join(root, 'demos/batch', name), ...args], { cwd: folder, env, stdio: 'pipe' });
}

const hasParallel = spawnSync('parallel', ['--version']).status === 0;

describe.skipIf(!hasParallel && !process.env.CI)('GNU parallel (apt-get install parallel) and its Slurm twin', () => {
  test('build the same merged ROM', async () => {
    const options = ['2 3.5\r\n4', ...'--wave sh --max-offset 4 --max-depth 1'.split(' ')];
    recipe('bands.sh', ['site one.json', 'parallel.rom', ...options]);
    for (const task of ['1', '2'])
      recipe('bands.slurm', ['site one.json', 'bands', ...options], { SLURM_ARRAY_TASK_ID: task });
    commandIn(folder)('merge bands/2.rom bands/1.rom -o slurm.rom');
    expect(Buffer.compare(read('parallel.rom'), read('slurm.rom'))).toBe(0);
    const rom = await loadRom(read('parallel.rom'));
    expect(rom.info.frequency).toEqual([2, 4]);
    expect((await rom.verify()).error).toBeLessThan(1e-3);

    const bands = join(folder, 'parallel.rom.bands', readdirSync(join(folder, 'parallel.rom.bands'))[0]);
    const kept = statSync(join(bands, '1.rom')).ino;
    rmSync(join(bands, '2.rom'));
    recipe('bands.sh', ['site one.json', 'parallel.rom', ...options]);
    expect([Buffer.compare(read('parallel.rom'), read('slurm.rom')), statSync(join(bands, '1.rom')).ino]).toEqual([
      0,
      kept,
    ]);
  });

  test('give each profile the result of the plain command', () => {
    const options = '--wave sh --frequency 2,4 --half-width 1';
    recipe('profiles.sh', ['list.txt', 'parallel', 'impedance', ...options.split(' ')]);
    recipe('profiles.slurm', ['list.txt', 'slurm', 'impedance', ...options.split(' ')], { SLURM_ARRAY_TASK_ID: '3' });
    const { stdout } = commandIn(folder)(`impedance two.json ${options} --csv`);
    expect([String(read('parallel/3.csv')), String(read('slurm/3.csv'))]).toEqual([stdout, stdout]);
    expect(String(read('parallel/1.csv'))).not.toBe(stdout);
  });

  test.each(['profiles.sh', 'profiles.slurm'])('%s leaves no old result for a line that fails or has gone', (name) => {
    mkdirSync(join(folder, name));
    for (const old of ['1.csv', '2.csv', 'notes.csv']) writeFileSync(join(folder, name, old), 'old');
    writeFileSync(join(folder, 'short.txt'), 'absent.json\n');
    const words = ['short.txt', name, ...'impedance --frequency 2 --half-width 1'.split(' ')];
    expect(() => recipe(name, words, { SLURM_ARRAY_TASK_ID: '1' })).toThrow(/absent.json/);
    expect(
      readdirSync(join(folder, name))
        .filter((file) => file.includes('.csv'))
        .sort(),
    ).toEqual(['1.csv.stale', '2.csv.stale', 'notes.csv']);
  });

  test('an array index that has no band or line is refused', () => {
    for (const SLURM_ARRAY_TASK_ID of ['0', '4']) {
      expect(() => recipe('bands.slurm', ['two.json', 'none', '1 2 3'], { SLURM_ARRAY_TASK_ID })).toThrow(
        /--array=1-2/,
      );
      expect(() => recipe('profiles.slurm', ['list.txt', 'none', 'profile'], { SLURM_ARRAY_TASK_ID })).toThrow(
        /--array=1-3/,
      );
    }
  });
});
