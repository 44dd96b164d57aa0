import { spawn, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { directStiffness, loadRom } from 'soilgreen';
import { seededRandom } from '#src/numerics/random.js';
import { randomPoints } from '../../helpers/sites.js';
import { atMost, box, time } from '../measure.js';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** Times queries `[frequency, sources, receivers]` in a Python process, by its own clock. */
function timerInPython(model) {
  const hasNumpy = (candidate) => spawnSync(candidate, ['-c', 'import numpy']).status === 0;
  const interpreter = process.env.PYTHON || ['python3', '/usr/bin/python3'].find(hasNumpy);
  if (!interpreter) throw new Error('No Python with NumPy was found. Install it, or set PYTHON.');
  const child = spawn(interpreter, ['-B', pathOf('languages.py'), model], {
    env: { ...process.env, PYTHONPATH: pathOf('../../../adapters/python') },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    async time(queries) {
      child.stdin.write(`${JSON.stringify(queries)}\n`);
      return JSON.parse((await lines.next()).value);
    },
    close: () => child.stdin.end(),
  };
}

/** The same here. A batch has one frequency, whose kernel its first query makes, as on the server. */
function timeInNode(soil, queries) {
  let kernel;
  return queries.map(([frequency, sources, receivers]) => {
    const started = performance.now();
    (kernel ??= soil.at('psv', frequency)).matrix(sources, receivers);
    return performance.now() - started;
  });
}

/** One pair, and a 200 × 800 matrix, from Python and inside Node by turns. Each round has new points and a new frequency. */
export async function python({ profile, frequency: [, high], path }) {
  const random = seededRandom(1);
  const scattered = (count) => Array.from(randomPoints(count, box.maxOffset, box.maxDepth, random));
  writeFileSync(`${path}.json`, JSON.stringify(profile));
  const rows = [];
  for (const [name, soil, model] of [
    ['ROM', await loadRom(path), path],
    ['direct stiffness', directStiffness(profile), `${path}.json`],
  ]) {
    const client = timerInPython(model);
    const medians = async (calls, sources, receivers) => {
      const rounds = [];
      for (const share of [0.87, 0.13, 0.37, 0.93, 0.71, 0.53]) {
        const frequency = high * (share + 0.01 * random());
        const queries = Array.from({ length: calls }, () => [frequency, scattered(sources), scattered(receivers)]);
        rounds.push([await client.time(queries), timeInNode(soil, queries)]);
      }
      const timed = [0, 1].map((side) => rounds.slice(1).flatMap((round) => round[side]));
      return timed.map((times) => times.sort((a, b) => a - b)[times.length >> 1]);
    };
    const [pair, ownPair] = await medians(400, 1, 1);
    const [matrix, ownMatrix] = await medians(1, 200, 800);
    client.close();
    rows.push(
      { ...time(`${name}: one pair from Python`, pair), target: '< 1 ms', met: pair < 1 },
      time('inside Node', ownPair),
      time('200 × 800 pairs from Python', matrix),
      time('inside Node', ownMatrix),
      atMost('Python / Node', matrix / ownMatrix, 1.5),
    );
  }
  return rows;
}
