import { readFileSync } from 'node:fs';
import { readProfile } from 'soilgreen';
import { groeneHart, stratum } from '../helpers/sites.js';

const thirtyLayers = readProfile(readFileSync(new URL('../fixtures/sites/thirty-layers.csv', import.meta.url)));

/** The sites of the benchmarks, each with its ROM's box and an embedded strip. */
export const sites = {
  stratum: { profile: stratum, frequency: [0.2, 15], strip: { halfWidth: 2, embedment: 2 } },
  'Groene Hart': { profile: groeneHart, frequency: [0.2, 10], strip: { halfWidth: 3, embedment: 5 } },
  '30 layers': { profile: thirtyLayers, frequency: [0.1, 25], strip: { halfWidth: 10, embedment: 6 } },
};
export const box = { maxOffset: 20, maxDepth: 6 };

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * Times some contenders in turn, `rounds` times over after `warmUps` untimed rounds, so that a change in the machine's
 * load touches all alike. Gives each one's median in ms and its last result. Each is passed the number of the round.
 */
export async function race(contenders, rounds, warmUps = 1, clock = () => performance.now()) {
  const runs = Object.entries(contenders).map(([name, run]) => ({ name, run, times: [] }));
  for (let round = 0; round < warmUps + rounds; round++) {
    for (const entry of runs) {
      const started = clock();
      entry.result = await entry.run(round);
      if (round >= warmUps) entry.times.push(clock() - started);
    }
  }
  return Object.fromEntries(runs.map(({ name, times, result }) => [name, { ms: median(times), result }]));
}

export const time = (name, ms, error) => ({ name, ms, error });
export const ratio = (name, value) => ({ name, ratio: value });
export const atLeast = (name, ratio, target) => ({ name, ratio, target: `≥ ${target}`, met: ratio >= target });
export const atMost = (name, ratio, target) => ({ name, ratio, target: `≤ ${target}`, met: ratio <= target });
