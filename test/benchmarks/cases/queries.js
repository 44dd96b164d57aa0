import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { directStiffness, fullSpace, loadRom } from 'soilgreen';
import { seededRandom } from '#src/numerics/random.js';
import { linspace } from '#src/numerics/sequences.js';
import { matrixError } from '../../helpers/errors.js';
import { randomPoints } from '../../helpers/sites.js';
import { atMost, box, race, ratio, time } from '../measure.js';

const scattered = (count, seed) => randomPoints(count, box.maxOffset, box.maxDepth, seededRandom(seed));

/** A 200 × 800 matrix of scattered points. Every round takes a new frequency, from low in the band to high. */
export async function matrix({ profile, frequency: [, high], path }) {
  const [sources, receivers] = [scattered(200, 1), scattered(800, 2)];
  const query = (soil) => (round) =>
    soil.at('psv', high * [0.87, 0.13, 0.37, 0.93, 0.71, 0.53][round]).matrix(sources, receivers);
  const soils = {
    rom: await loadRom(path),
    direct: directStiffness(profile),
    loose: directStiffness(profile, { tolerance: 1e-3 }),
    closed: fullSpace(profile.layers[0]),
  };
  const { rom, direct, loose, closed } = await race(
    { rom: query(soils.rom), direct: query(soils.direct), loose: query(soils.loose), closed: query(soils.closed) },
    5,
  );
  const exact = query(directStiffness(profile, { tolerance: 1e-9 }))(5);
  return [
    time('ROM, 200 × 800 pairs', rom.ms, matrixError('psv', rom.result, exact)),
    time('direct stiffness', direct.ms, matrixError('psv', direct.result, exact)),
    time('direct stiffness at tolerance 1e-3', loose.ms, matrixError('psv', loose.result, exact)),
    time('full-space closed form', closed.ms),
    ratio('direct stiffness at 1e-3 / ROM', loose.ms / rom.ms),
    ratio('ROM / closed form', rom.ms / closed.ms),
  ];
}

export async function load({ path }) {
  const { loading, hashing } = await race(
    { loading: () => loadRom(path), hashing: () => createHash('sha256').update(readFileSync(path)).digest() },
    21,
    5,
  );
  return [
    time('loadRom', loading.ms),
    time('reading and hashing the file', hashing.ms),
    atMost('loadRom / reading and hashing', loading.ms / hashing.ms, 5),
  ];
}

/** Ten times the pairs, the frequencies or the layers. */
export async function scaling({ profile, frequency: [low, high], path }) {
  const rows = [];
  const compare = async (name, small, large) => {
    const times = await race({ small, large }, 5);
    rows.push(atMost(name, times.large.ms / times.small.ms, 12));
  };
  const sources = scattered(40, 1);
  for (const [name, soil, count] of [
    ['ROM', await loadRom(path), 400],
    ['direct stiffness', directStiffness(profile), 100],
  ]) {
    const over = (receivers, frequencies) => () =>
      frequencies.forEach((f) => soil.at('psv', f).matrix(sources, receivers));
    const band = (length) => linspace(low, high, 2 * length + 1).filter((_, i) => i % 2);
    await compare(`${name}: 10 × pairs`, over(scattered(count, 2), band(1)), over(scattered(10 * count, 2), band(1)));
    await compare(
      `${name}: 10 × frequencies`,
      over(scattered(count / 10, 2), band(4)),
      over(scattered(count / 10, 2), band(40)),
    );
  }
  const split = (parts) => {
    const layers = profile.layers.flatMap((layer) =>
      Array(parts).fill({ ...layer, thickness: layer.thickness / parts }),
    );
    return () =>
      directStiffness({ ...profile, layers })
        .at('psv', high / 2)
        .matrix(sources, scattered(100, 2));
  };
  await compare('direct stiffness: 10 × layers', split(1), split(10));
  return rows;
}

/** Memory after 10,000 queries at new frequencies, against that after the first 1,000. */
export async function memory({ frequency: [low, high], path }) {
  const [rom, random] = [await loadRom(path), seededRandom(1)];
  const [sources, receivers] = [scattered(2, 1), scattered(3, 2)];
  const after = async (queries) => {
    for (let i = 0; i < queries; i++) rom.at('psv', low + (high - low) * random()).matrix(sources, receivers);
    for (let pass = 0; pass < 2; pass++) await globalThis.gc({ type: 'major', execution: 'async' });
    const { heapUsed, external } = process.memoryUsage();
    return heapUsed + external;
  };
  const early = await after(1000);
  return [atMost('memory after 10,000 / 1,000 ROM queries', (await after(9000)) / early, 1.05)];
}
