import { readFileSync } from 'node:fs';
import { runStudy } from 'soilgreen/bem';
import { matrixOf, multiply } from '#src/numerics/matrix.js';
import { seededRandom } from '#src/numerics/random.js';
import { solve } from '#src/numerics/solve.js';
import { relativeError } from '../../helpers/errors.js';
import { atMost, race, time } from '../measure.js';

const UNKNOWNS = 2000;

/** The tutorial's tunnel with and without its lining, at 13 points and 20 frequencies; and a large factorisation. */
export async function solids() {
  const { soil, frequencies, solids, boundaries } = JSON.parse(
    readFileSync(new URL('../../../demos/studies/metro-tunnel.json', import.meta.url)),
  );
  const shared = { soil, frequencies, points: { x: { from: 0, to: 60, step: 5 }, z: 0 } };
  const rest = { shape: { ...boundaries[0].shape, name: 'wall', from: 100, to: 440 } };
  const random = seededRandom(1);
  const [a, b] = [UNKNOWNS, 4].map((columns) => matrixOf(UNKNOWNS, columns, () => [random() - 0.5, random() - 0.5]));
  const { lined, unlined, factorised } = await race(
    {
      lined: () => runStudy({ ...shared, solids, boundaries }),
      unlined: () => runStudy({ ...shared, boundaries: [...boundaries, rest] }),
      factorised: () => solve(a, b),
    },
    3,
    0,
    () => process.cpuUsage().user / 1e3,
  );
  return [
    time('lined tunnel, 20 frequencies', lined.ms),
    time('unlined tunnel', unlined.ms),
    atMost('lined / unlined', lined.ms / unlined.ms, 3),
    time(`LU of ${UNKNOWNS} unknowns`, factorised.ms, relativeError(multiply(a, factorised.result).data, b.data)),
  ];
}
