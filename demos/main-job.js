// The main job: build a ROM of the Groene Hart site, write it, and from that file sweep an embedded strip over 200
// frequencies. Then the same sweep by direct stiffness at the same tolerance. Each step is a whole command.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const manifest = import.meta.resolve('soilgreen/package.json');
const command = fileURLToPath(new URL('dist/adapters/cli/main.js', manifest));
const site = fileURLToPath(new URL('sites/groene-hart.json', import.meta.url));
const [rom, plot] = ['out/groene-hart.rom', 'out/impedance.svg'];
const sweep = '--frequency 0.249:10:0.049 --half-width 3 --embedment 5';

function soilgreen(name, model, options) {
  const started = performance.now();
  const args = [command, name, model, ...`${options} --threads 1 --json`.split(' ')];
  const result = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8', stdio: 'pipe' }));
  return { ...result, seconds: (performance.now() - started) / 1000 };
}

/** The largest |ΔKij| / √(|Kii| |Kjj|) at any frequency. */
function difference(first, second) {
  const size = (z) => Math.hypot(...z);
  const ofEntry = (K, other, i, j) =>
    size(K[i][j].map((part, c) => part - other[i][j][c])) / Math.sqrt(size(K[i][i]) * size(K[j][j]));
  return Math.max(...first.flatMap((K, f) => K.flatMap((row, i) => row.map((_, j) => ofEntry(K, second[f], i, j)))));
}

mkdirSync('out', { recursive: true });
console.log('Groene Hart: the impedance of an endless strip, 6 m wide and 5 m deep, at 200 frequencies up to 10 Hz.\n');
const built = soilgreen('build', site, `--frequency 0.2:10 --max-offset 20 --max-depth 6 -o ${rom}`);
console.log(`Built the ROM in      ${built.seconds.toFixed(1)} s (${(built.bytes / 1e6).toFixed(1)} MB, ${rom})`);
const reduced = soilgreen('impedance', rom, `${sweep} --plot ${plot}`);
console.log(`Sweep by ROM          ${reduced.seconds.toFixed(1)} s`);
const direct = soilgreen('impedance', site, `${sweep} --tolerance ${built.tolerance}`);
console.log(`By direct stiffness   ${direct.seconds.toFixed(1)} s, at the same tolerance of ${built.tolerance}`);
console.log(`Gain                  ${(direct.seconds / reduced.seconds).toFixed(1)} times`);
console.log(`Largest difference    ${(100 * difference(direct.K, reduced.K)).toFixed(3)}%`);
console.log(`Plot                  ${plot}`);
