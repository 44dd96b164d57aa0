import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { directStiffness } from 'soilgreen';
import { impedance, response, stripFoundation } from 'soilgreen/bem';
import { runStudyFile } from 'soilgreen/node';
import { minus, over, pairs, series, size, sum, within, worstError } from '../helpers/closed-forms.js';
import { root } from '../helpers/command.js';
import { stiffnessError } from '../helpers/errors.js';
import { layerOnHalfspace, referenceValues, stratum } from '../helpers/sites.js';

const tutorial = (name) => import(`../../demos/tutorials/${name}.js`);
const study = (name) =>
  runStudyFile(join(root, `demos/studies/${name}.json`), { onWarning: ({ message }) => expect.unreachable(message) });
const reference = (name, embedment, frequency) =>
  referenceValues('impedance').find(
    (one) => one.name === name && one.wave === 'psv' && one.embedment === embedment && one.frequency === frequency,
  ).K;

beforeAll(() => {
  for (const method of ['table', ...(process.env.SHOW_ERRORS ? [] : ['log'])])
    vi.spyOn(console, method).mockImplementation(() => {});
});

test('the machine block heaves as the reference impedance says', async () => {
  const [{ rows }, { cases, frequencies }] = [await tutorial('machine-foundation'), await study('machine-foundation')];
  const { K, frequency, uncertainty } = referenceValues('box')[3];
  const heave = over(20_000, minus(K[2][2], (2 * Math.PI * frequency) ** 2 * 120_000));
  const f = frequencies.indexOf(frequency);
  within(
    'machine foundation',
    worstError([rows.find(({ Hz }) => Hz === frequency)['Uz [µm]']], [1e6 * size(heave)]),
    uncertainty,
  );
  expect(worstError([cases[0].responses[f].foundations[0].motion[2]], [heave])).toBeLessThan(uncertainty);
});

test('the building has the periods of its storeys and of its transfer function', async () => {
  const [{ mode, peaks }, { cases, frequencies }] = [await tutorial('earthquake'), await study('earthquake')];
  // Three equal storeys: ω = 2 √(k/m) sin(π/14).
  expect(mode.fixedBasePeriod).toBeCloseTo(Math.PI / (Math.sqrt(2000) * Math.sin(Math.PI / 14)), 10);
  const roof = cases[0].responses.map(({ foundations }) => size(foundations[0].building.floors[2]));
  expect(Math.abs(frequencies[roof.indexOf(Math.max(...roof))] - 1 / mode.period)).toBeLessThan(0.125);
  expect(cases[0].modes[0].period).toBe(mode.period);
  expect(Math.max(...cases[0].history.foundations[0].building.floors[2].map(Math.abs))).toBe(peaks.roof);
  // The base shear comes from the floors' inertia, and the drift from the modes.
  expect(peaks.baseShear / (2e7 * peaks.drift)).toBeCloseTo(1, 1);
});

test('the trench screens as the reciprocal problem says', async () => {
  const [{ rows }, { cases, points }] = [await tutorial('trench'), await study('trench')];
  const soil = directStiffness({ layers: [], base: { cs: 150, cp: 300, density: 1900, damping: 0.02 } });
  const vertical = (x) => pairs(cases[0].responses[0].displacements)[2 * points.findIndex(([at]) => at === x) + 1];
  const boundaries = [{ shape: stripFoundation({ halfWidth: 0.25, embedment: 5 }) }];
  // Points beside corners refine the mesh, so both problems have the study's.
  const [back] = await response(
    soil,
    {
      boundaries,
      loads: [{ point: [8, 0], force: [0, 1000] }],
      points: [[-15, 0], ...points.filter(([x]) => x !== 8)],
    },
    { frequencies: [28] },
  );
  within('trench reciprocity', worstError([vertical(8)], [pairs(back.displacements)[1]]), 1e-4);
  const kernel = soil.at('psv', 28);
  const ratios = series(
    49,
    (i) => size(vertical(1 + i / 2)) / (1000 * size(pairs(kernel.pair(-15, 0, 1 + i / 2, 0))[3])),
  );
  expect(rows[3].Ar).toBeCloseTo(sum(...ratios)[0] / 49, 3);
  expect(rows[0].Ar).toBeGreaterThan(0.7);
  expect(rows[3].Ar).toBeLessThan(0.25);
});

test('two neighbours that move together have the impedance of one body', async () => {
  const [{ results }, { cases }] = [await tutorial('neighbours'), await study('neighbours')];
  const { impedance: K, frequency } = results[4];
  const shapes = [-4, 4].map((centre) => stripFoundation({ halfWidth: 2, centre }));
  const [joined] = await impedance(directStiffness(layerOnHalfspace), shapes, { frequencies: [frequency] });
  const together = [0, 1].map((i) => sum(K[i][i], K[i][i + 3], K[i + 3][i], K[i + 3][i + 3]));
  within('neighbours', worstError(together, [joined[0][0], joined[1][1]]), 2.5e-4);
  expect(cases[0].responses).toEqual(results);
});

test('the parametric ROM is within 0.1% of direct stiffness between its samples', async () => {
  const [{ rom, rows }, { cases }] = [await tutorial('stiffness-sweep'), await study('stiffness-sweep')];
  const kzz = (row) => [1e6 * row['Re Kzz [MN/m²]'], 1e6 * row['Im Kzz [MN/m²]']];
  expect(worstError([kzz(rows[0])], [reference('layer on bedrock', 2, 5)[1][1]])).toBeLessThan(1e-3);
  expect(worstError([kzz(rows[2])], [cases[1].responses[4].impedance[1][1]])).toBeLessThan(5e-4);
  const [foundation, options] = [stripFoundation({ halfWidth: 2, embedment: 2 }), { frequencies: [4.6, 5, 5.43] }];
  const errors = [];
  for (const mu of [18.37e6, 20.1e6, 22.45e6, 24.2e6, 25.83e6]) {
    const layer = { ...stratum.layers[0], cs: Math.sqrt(mu / 1800), cp: Math.sqrt((36e6 + 2 * mu) / 1800) };
    const direct = await impedance(directStiffness({ ...stratum, layers: [layer] }), foundation, options);
    errors.push(
      ...(await impedance(rom.withLame({ mu }), foundation, options)).map((K, f) => stiffnessError(K, direct[f])),
    );
  }
  within('parametric ROM', Math.max(...errors), 1e-3);
});
