// Whole commands on one thread, each in a new process, so that start-up and compiling count.
import { execFileSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stiffnessError } from '../../helpers/errors.js';
import { race, ratio, time } from '../measure.js';

const ROUNDS = 3;
const fixture = (name) => fileURLToPath(new URL(`../../fixtures/sites/${name}`, import.meta.url));
const here = fileURLToPath(new URL('../../..', import.meta.url));
/** Another built checkout to run the same commands in, such as an earlier release. */
const other = process.env.SOILGREEN_BASELINE;

const command =
  (checkout, line, ...paths) =>
  () =>
    JSON.parse(
      execFileSync(
        process.execPath,
        [
          join(checkout, 'dist/adapters/cli/main.js'),
          ...`${line} --threads 1 --json`
            .split(' ')
            .map((word) => (word === '%' ? paths[0] : word === '%%' ? paths[1] : word)),
        ],
        { encoding: 'utf8', stdio: 'pipe', maxBuffer: 1e9 },
      ),
    );
const megabytes = (path) => `${(statSync(path).size / 1e6).toFixed(1)} MB`;

/** Times the contenders that `of` a checkout gives, and the baseline's once, since it may be slow. */
async function compare(of, folder, without = []) {
  const own = await race(of(here, join(folder, 'own.rom')), ROUNDS, 0);
  const theirs = Object.entries(other ? of(other, join(folder, 'baseline.rom')) : {}).filter(
    ([name]) => !without.includes(name),
  );
  const baseline = await race(Object.fromEntries(theirs), 1, 0);
  const gains = Object.entries(baseline).flatMap(([name, { ms }]) => [
    time(`baseline: ${name}`, ms),
    ratio(`baseline / this: ${name}`, ms / own[name].ms),
  ]);
  return [own, gains];
}

/** A build and a sweep over 200 frequencies, by each provider. */
export async function cold({ profile, frequency: [low, high], strip, box, path }) {
  const site = `${path}.json`;
  writeFileSync(site, JSON.stringify(profile));
  const step = (high - low) / 200;
  const sweep = `impedance % --frequency ${low + step}:${high}:${step} --half-width ${strip.halfWidth} --embedment ${strip.embedment}`;
  const [{ build, rom, loose, direct }, gains] = await compare(
    (checkout, file) => ({
      build: command(
        checkout,
        `build % --frequency ${low}:${high} --max-offset ${box.maxOffset} --max-depth ${box.maxDepth} -o %%`,
        site,
        file,
      ),
      rom: command(checkout, sweep, file),
      loose: command(checkout, `${sweep} --tolerance 1e-3`, site),
      direct: command(checkout, sweep, site),
    }),
    dirname(path),
    ['loose'],
  );
  const error = ({ result }) => Math.max(...result.K.map((K, f) => stiffnessError(K, direct.result.K[f])));
  return [
    time(`build, ${megabytes(join(dirname(path), 'own.rom'))}`, build.ms, build.result.error),
    time('sweep by ROM', rom.ms, error(rom)),
    time('sweep by direct stiffness at 1e-3', loose.ms, error(loose)),
    time('sweep by direct stiffness at 1e-6', direct.ms),
    ratio('direct stiffness at 1e-3 / ROM', loose.ms / rom.ms),
    ratio('build and sweep / direct stiffness at 1e-3', (build.ms + rom.ms) / loose.ms),
    ...gains,
  ];
}

/** The unlined tunnel by direct stiffness, and the track slab by its ROM and by direct stiffness. */
export async function studies({ path }) {
  const traffic = JSON.parse(readFileSync(fixture('traffic-study.json')));
  const site = `${path}.json`;
  writeFileSync(site, JSON.stringify(traffic.soil));
  const [{ tunnel, build, rom, direct }, gains] = await compare(
    (checkout, file) => {
      writeFileSync(`${file}.json`, JSON.stringify({ ...traffic, soil: file }));
      return {
        tunnel: command(checkout, 'study %', fixture('tunnel-study.json')),
        build: command(checkout, 'build % --frequency 1:80 --max-offset 64 --max-depth 2 -o %%', site, file),
        rom: command(checkout, 'study %', `${file}.json`),
        direct: command(checkout, 'study % --tolerance 1e-3', fixture('traffic-study.json')),
      };
    },
    dirname(path),
    ['direct'],
  );
  return [
    time('tunnel by direct stiffness', tunnel.ms),
    time(`track slab: build, ${megabytes(join(dirname(path), 'own.rom'))}`, build.ms, build.result.error),
    time('track slab by ROM', rom.ms),
    time('track slab by direct stiffness at 1e-3', direct.ms),
    ...gains,
  ];
}
