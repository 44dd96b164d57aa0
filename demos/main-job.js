// The main job, by the command line: build a ROM of the Groene Hart site, write it, and from that file sweep an
// embedded strip over 200 frequencies, beside direct stiffness.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const manifest = import.meta.resolve('soilgreen/package.json');
const command = fileURLToPath(new URL('dist/adapters/cli/main.js', manifest));
const site = fileURLToPath(new URL('sites/groene-hart.json', import.meta.url));

function soilgreen(name, model, options) {
  console.log(`\n$ soilgreen ${name} ${model === site ? 'demos/sites/groene-hart.json' : model} ${options}\n`);
  execFileSync(process.execPath, [command, name, model, ...options.split(' ')], { stdio: 'inherit' });
}

mkdirSync('out', { recursive: true });
soilgreen('build', site, '--frequency 0.2:10 --max-offset 20 --max-depth 6 -o out/groene-hart.rom');
soilgreen(
  'impedance',
  'out/groene-hart.rom',
  '--frequency 0.249:10:0.049 --half-width 3 --embedment 2 --compare --plot out/impedance.svg',
);
