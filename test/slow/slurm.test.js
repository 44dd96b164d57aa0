// The Slurm lines of docs/batch.md, on a real controller.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { loadRom } from 'soilgreen';
import { commandIn, commandPath, root, scratchFolder } from '../helpers/command.js';
import { layerOnHalfspace, stratum } from '../helpers/sites.js';
import { hasSlurm, startSlurm } from '../helpers/slurm.js';

const folder = scratchFolder();
const at = (name) => join(folder, name);
const [bands, merge, profiles] = readFileSync(join(root, 'docs/batch.md'), 'utf8').match(/(?<=^\$ ).*sbatch.*/gm);

describe.skipIf(!hasSlurm && !process.env.CI)('Slurm (apt-get install slurmctld slurmd slurm-client munge)', () => {
  let slurm;
  const shell = (script) =>
    execFileSync('bash', ['-ec', script], {
      cwd: folder,
      env: { ...slurm.env, PATH: folder + delimiter + process.env.PATH },
      encoding: 'utf8',
    });
  async function submit(script) {
    shell(script);
    await vi.waitUntil(() => shell('squeue --noheader') === '', { timeout: 120_000, interval: 500 });
    expect(new Set(shell('squeue --noheader --states=all --format=%T').trim().split('\n'))).toEqual(
      new Set(['COMPLETED']),
    );
  }

  beforeAll(async () => {
    mkdirSync(at('cluster'));
    cpSync(join(root, 'demos/batch'), at('demos/batch'), { recursive: true });
    symlinkSync(commandPath, at('soilgreen'));
    writeFileSync(at('site.json'), JSON.stringify(layerOnHalfspace));
    writeFileSync(at('last site.json'), JSON.stringify(stratum));
    slurm = await startSlurm(at('cluster'));
  });
  afterAll(async () => {
    if (!slurm) return;
    try {
      shell('scancel --partition=all');
    } finally {
      await slurm.stop();
    }
  });

  test('listens on 127.0.0.1 alone', () => {
    const listening = readFileSync('/proc/net/tcp', 'utf8').matchAll(/: (\w{8}):(\w{4}) \w{8}:0000 0A/g);
    const own = [...listening].filter(([, , port]) => slurm.ports.includes(parseInt(port, 16)));
    expect(own.map(([, address]) => address)).toEqual(['0100007F', '0100007F']);
  });

  test('merges the bands of this run, and none of an earlier one', async () => {
    for (const edges of [
      [2, 3, 4, 5],
      [2, 3, 4],
    ]) {
      const smaller = bands
        .replace(/--array=1-\d+/, `--array=1-${edges.length - 1}`)
        .replace(/".*\)$/, `"${edges.join(' ')}" --wave sh --max-offset 4 --max-depth 1)`);
      await submit(`${smaller}\n${merge}`);
      expect((await loadRom(at('site.rom'))).info.frequency).toEqual([2, edges.at(-1)]);
    }
  });

  test('solves every site of a list with Windows line ends, a blank line and no final newline', async () => {
    writeFileSync(at('sites.txt'), 'site.json\r\n\r\nlast site.json');
    const options = '--frequency 2,4 --half-width 1';
    await submit(profiles.replace(/--frequency.*/, options));
    expect(readdirSync(at('results')).sort()).toEqual(['1.csv', '3.csv']);
    cpSync(at('last site.json'), at('last.json'));
    expect(readFileSync(at('results/3.csv'), 'utf8')).toBe(
      commandIn(folder)(`impedance last.json ${options} --csv`).stdout,
    );
  });
});
