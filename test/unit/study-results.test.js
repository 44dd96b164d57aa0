import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { directStiffness } from 'soilgreen';
import { runStudy, stripFoundation, timeHistory, response } from 'soilgreen/bem';
import { series } from '../helpers/closed-forms.js';
import { commandIn, scratchFolder } from '../helpers/command.js';
import { layerOnHalfspace } from '../helpers/sites.js';

const folder = scratchFolder();
const soilgreen = commandIn(folder);
const save = (name, content) => writeFileSync(join(folder, name), content.soil ? JSON.stringify(content) : content);
const read = (name) => readFileSync(join(folder, name), 'utf8');
const run = (study, options) => runStudy(study, { onWarning() {}, ...options });
const curve = (set, title) => set.curves.find(({ item, quantity }) => `${item} ${quantity}` === title);
const expectClose = (found, exact, digits) => {
  expect(found.length).toBe(exact.length);
  exact.forEach((value, i) => expect(found[i]).toBeCloseTo(value, digits));
};
const peak = (values) => Math.max(...values.map(Math.abs));

const material = { cs: 200, cp: 400, density: 1800, damping: 0 };
const halfspace = { layers: [], base: material };
/** Its surface moves by the amplitude, 1 µm, and a depth z by cos(ωz / cs) of that. */
const standing = {
  soil: halfspace,
  incident: { type: 'SH', control: 'surface', amplitude: 1e-6 },
  points: [
    [0, 0],
    [0, 2],
  ],
};
const trench = { name: '=1+1 <trench>', shape: { type: 'strip', halfWidth: 0.5, embedment: 3 } };
const screened = {
  soil: layerOnHalfspace,
  wave: 'sh',
  frequencies: { from: 16, to: 20, perBand: 2 },
  loads: [{ point: [-6, 0], force: [1000] }],
  boundaries: [trench],
  points: [
    [0, 1],
    [4, 0],
    [9, 0],
  ],
  mesh: { order: 1, refinement: 0.6 },
  results: { motion: 'velocity', bands: true, insertionLoss: { without: [trench.name] } },
};
const ricker = (t) => (1 - 2 * (20 * (t - 0.3)) ** 2) * Math.exp(-((20 * (t - 0.3)) ** 2));

describe('the steady state', () => {
  test('of a standing wave has its velocity, phase and level', async () => {
    const results = { motion: 'velocity', phase: true, decibels: true };
    const found = (await run({ ...standing, frequencies: [10, 40], results })).cases[0].results;
    const exact = [10, 40].map((f) => 2e-6 * Math.PI * f * Math.abs(Math.cos((Math.PI * f) / 50)));
    const at = (set) => curve(set, '(0, 2) uy velocity');
    expectClose(at(found.amplitude).values, exact, 10);
    expectClose(at(found.phase).values, [90, -90], 3);
    expectClose(
      at(found.level).values,
      exact.map((v) => 180 + 20 * Math.log10(v)),
      5,
    );
    expect([at(found.amplitude).unit, at(found.level).unit]).toEqual(['m/s', 'dB re 1e-9 m/s']);
  });

  test('in bands is the mean square over each, against a given reference', async () => {
    const results = { motion: 'acceleration', rms: true, bands: true, decibels: { reference: 1e-5 } };
    const { bands } = (await run({ ...standing, frequencies: { from: 10, to: 12.5, perBand: 20 }, results })).cases[0]
      .results;
    const exact = [10, 11].map((n) => {
      const [a, b] = [n - 0.5, n + 0.5].map((edge) => 2 * Math.PI * 10 ** (edge / 10));
      return 10 * Math.log10((0.005 * (b ** 5 - a ** 5)) / 5 / (b - a));
    });
    expect(bands.axis.values).toEqual([10, 12.5]);
    expectClose(curve(bands, '(0, 0) uy acceleration').values, exact, 3);
  });

  test('has the insertion loss of two studies run apart', async () => {
    const [own, bare] = [await run(screened), await run({ ...screened, boundaries: [], results: undefined })];
    const sizes = ({ cases }) =>
      cases[0].responses.map(({ frequency, displacements: u }) => frequency * Math.hypot(u[4], u[5]));
    const [a, b] = [sizes(own), sizes(bare)];
    const { insertionLoss, bandInsertionLoss } = own.cases[0].results;
    expectClose(
      curve(insertionLoss, '(9, 0) uy velocity').values,
      a.map((v, f) => 20 * Math.log10(b[f] / v)),
      9,
    );
    const inBands = [0, 2].map((f) => 20 * Math.log10(Math.hypot(b[f], b[f + 1]) / Math.hypot(a[f], a[f + 1])));
    expectClose(curve(bandInsertionLoss, '(9, 0) uy velocity').values, inBands, 3);
    expect(Math.min(...inBands)).toBeGreaterThan(3);
    expect(curve(insertionLoss, '(0, 1) uy velocity').values).toEqual([NaN, NaN, NaN, NaN]);
  });

  test('has no insertion loss on a part that goes, and needs nothing on the site for its dispersion', async () => {
    const solids = [
      {
        name: 'berm',
        shape: {
          type: 'polygon',
          closed: true,
          points: [
            [0, 0],
            [1, -1],
            [2, 0],
          ],
        },
        material,
      },
    ];
    const study = {
      ...screened,
      frequencies: 10,
      boundaries: [],
      solids,
      points: [
        [1, -1],
        [5, 0],
      ],
      results: { insertionLoss: { without: ['berm'] } },
    };
    const { curves } = (await run(study)).cases[0].results.insertionLoss;
    expect(curves.map(({ values }) => Number.isNaN(values[0]))).toEqual([true, false]);
    const { dispersion } = (await run({ soil: halfspace, frequencies: [0, 5], results: { dispersion: true } })).cases[0]
      .results;
    expect(curve(dispersion, 'Rayleigh mode 0 phase velocity').values).toEqual([NaN, expect.closeTo(186.5, 1)]);
  });

  test('is checked on a finer mesh, which shows most of its error and changes no result', async () => {
    const study = { ...screened, frequencies: 20 };
    const [checked, plain, fine] = [
      await run(study, { check: true }),
      await run(study),
      await run({ ...study, mesh: { refinement: 2 } }),
    ];
    const [u, exact] = [plain, fine].map(({ cases }) => cases[0].responses[0].displacements);
    const error = (100 * Math.hypot(u[4] - exact[4], u[5] - exact[5])) / Math.hypot(exact[4], exact[5]);
    const { check, ...rest } = checked.cases[0];
    const { change } = check.find(({ result, item }) => result === 'steady' && item === '(9, 0)');
    expect(change / error).toBeGreaterThan(0.4);
    expect(change / error).toBeLessThan(1.5);
    expect(check.filter(({ unit }) => unit === 'dB').map(({ result }) => result)).toContain('bandInsertionLoss');
    expect(rest).toEqual(plain.cases[0]);
  });
});

describe('several soils', () => {
  const study = { ...standing, frequencies: [10, 24] };
  const exactAt = (cs) => [10, 24].map((f) => 1e-6 * Math.abs(Math.cos((4 * Math.PI * f) / cs)));

  test.each([
    [{ vary: { variation: 1.25 } }],
    [{ vary: { factors: [1 / 2.25, 1, 2.25], keep: 'cp' } }],
    [{ soil: [200 / 1.5, 200, 300].map((cs) => ({ layers: [], base: { ...material, cs } })) }],
  ])('give their envelope: %#', async (soils) => {
    const { cases, envelope } = await run({ ...study, ...soils });
    const [lower, best, upper] = [200 / 1.5, 200, 300].map(exactAt);
    expectClose(curve(cases[2].results.amplitude, '(0, 2) uy').values, upper, 12);
    expectClose(curve(envelope.amplitude, '(0, 2) uy').lower, [lower[0], best[1]], 12);
    expectClose(curve(envelope.amplitude, '(0, 2) uy').upper, [upper[0], lower[1]], 12);
  });

  test("keep Poisson's ratio, or else cp", async () => {
    const under = async (keep) => {
      const { cases } = await run({
        ...study,
        incident: { ...study.incident, type: 'P' },
        vary: { factors: [2.25], keep },
      });
      return curve(cases[0].results.amplitude, '(0, 2) uz').values;
    };
    expectClose(await under(undefined), exactAt(600), 12);
    expectClose(await under('cp'), exactAt(400), 12);
  });
});

describe('a time history', () => {
  test.each([
    ['velocity', (t) => (t - 0.3) * Math.exp(-((20 * (t - 0.3)) ** 2))],
    ['displacement', (t) => -Math.exp(-((20 * (t - 0.3)) ** 2)) / 800],
  ])('of a record gives the %s of the input, the free field and a point', async (motion, exact) => {
    const history = await timeHistory(
      directStiffness(halfspace),
      { incident: { type: 'SH', control: 'incident', amplitude: 3 }, points: [0, 10] },
      {
        accelerogram: { timeStep: 0.005, acceleration: series(160, (i) => ricker(i / 200)) },
        motion,
        maxFrequency: 30,
      },
    );
    const { input, freeField, points } = history[motion];
    const over = (f) => series(input.length, (i) => 3 * f(i / 200));
    const cases = [
      [input, over(exact)],
      [freeField[0], over((t) => 2 * exact(t))],
      [points[0][0], over((t) => exact(t - 0.05) + exact(t + 0.05))],
    ];
    for (const [found, wanted] of cases)
      expect(peak(wanted.map((v, i) => v - found[i])) / peak(wanted)).toBeLessThan(3e-3);
  });

  test("of a line load is Lamb's: u = ∫ F(t − (r / cs) cosh s) ds / (π μ)", async () => {
    const force = (t) => Math.exp(-((20 * (t - 0.3)) ** 2));
    const { displacement } = await timeHistory(
      directStiffness(halfspace),
      { loads: [{ point: [0, 0], force: [5] }], points: [10, 0] },
      {
        wave: 'sh',
        forceHistory: { timeStep: 0.01, values: series(60, (i) => force(i / 100)) },
        motion: 'displacement',
        maxFrequency: 22,
        tolerance: 0.003,
      },
    );
    const exact = series(150, (i) =>
      series(800, (n) => force(i / 100 - 0.05 * Math.cosh((n + 0.5) / 200))).reduce(
        (sum, f) => sum + (5 * f) / 200 / (Math.PI * 7.2e7),
        0,
      ),
    );
    expect(peak(exact.map((v, i) => v - displacement.points[0][0][i])) / peak(exact)).toBeLessThan(0.01);
  });

  test('of a long burst on a foundation with a building reaches its steady state', async () => {
    const soil = directStiffness(layerOnHalfspace);
    const building = { damping: 0.1, storeys: [{ height: 3, mass: 1e4, stiffness: 4e6 }] };
    const problem = {
      foundations: [{ shape: stripFoundation({ halfWidth: 1 }), mass: 5000, force: [1000], building }],
    };
    const options = { wave: 'sh', mesh: { order: 1, refinement: 0.6 } };
    const values = series(
      1001,
      (i) => Math.cos(0.08 * Math.PI * i) * Math.min(1, 2 * Math.sin((Math.PI * i) / 1000) ** 2),
    );
    const history = await timeHistory(soil, problem, {
      ...options,
      forceHistory: { timeStep: 0.01, values },
      motion: 'velocity',
      maxFrequency: 6,
    });
    const [{ motion, building: steady }] = (await response(soil, problem, { ...options, frequencies: [4] }))[0]
      .foundations;
    const [{ acceleration, building: moving }] = history.foundations;
    const ratios = [
      acceleration[0][500] / (-motion[0][0] * (8 * Math.PI) ** 2),
      history.velocity.foundations[0].floors[0][500] / (-steady.floors[0][1] * 8 * Math.PI),
      moving.drifts[0][500] / steady.drifts[0][0],
      moving.baseShear[500] / steady.baseShear[0],
    ];
    expectClose(ratios, [1, 1, 1, 1], 1.7);
  });

  // A slab of the soil's own material leaves the plane wave as it is: σzy = ρ cs (v rising − v falling).
  test("gives a cut's force under a wave", async () => {
    const solids = [
      {
        shape: {
          type: 'polygon',
          closed: true,
          points: [
            [0, 9],
            [2, 9],
            [2, 11],
            [0, 11],
          ],
        },
        material,
      },
    ];
    const readFile = () => new TextEncoder().encode(series(160, (i) => ricker(i / 200).toFixed(8)).join('\n'));
    const accelerogram = { file: 'a', units: 'm/s2', timeStep: 0.005, maxFrequency: 26, tolerance: 0.01 };
    const cuts = [{ from: [0, 10], to: [2, 10] }];
    const study = { soil: halfspace, incident: { type: 'SH', control: 'incident' }, accelerogram, solids, cuts };
    const [{ shear }] = (await run(study, { readFile })).cases[0].history.cuts;
    const velocity = (t) => (t - 0.3) * Math.exp(-((20 * (t - 0.3)) ** 2));
    const exact = series(shear.length, (i) => 2 * 1800 * 200 * (velocity(i / 200 + 0.05) - velocity(i / 200 - 0.05)));
    expect(peak(exact.map((v, i) => Math.abs(v) - Math.abs(shear[i]))) / peak(exact)).toBeLessThan(0.01);
  });

  test('has in a band 40 dB under its strongest the level of the steady state times the spectrum of the blow', async () => {
    const site = { soil: layerOnHalfspace, wave: 'sh', loads: screened.loads, points: [[6, 0]] };
    const forceHistory = { pulse: 'haversine', duration: 0.1, tolerance: 0.01 };
    const { historyBands } = (await run({ ...site, forceHistory, results: { bands: true } })).cases[0].results;
    const { frequencies, cases } = await run({
      ...site,
      frequencies: { from: 1, to: 1, perBand: 8 },
      results: { motion: 'acceleration' },
    });
    const blow = (f) => Math.sin(0.1 * Math.PI * f) / (2 * Math.PI * f * (1 - 0.01 * f * f));
    const squares = cases[0].results.amplitude.curves[0].values.map((gain, i) => (gain * blow(frequencies[i])) ** 2);
    const exact = Math.sqrt((2 * (10 ** 0.05 - 10 ** -0.05) * squares.reduce((a, b) => a + b)) / 8);
    const { values } = historyBands.curves[0];
    expect(values[0] / exact).toBeCloseTo(1, 1.7);
    expect(values[0] / peak(values)).toBeLessThan(0.01);
  });

  test('warns when its band cuts off much of the response to a blow', async () => {
    const messages = [];
    const blow = { ...screened, frequencies: undefined, boundaries: [], points: [[-4, 0]], results: undefined };
    const forceHistory = { pulse: 'half-sine', duration: 0.05, maxFrequency: 20, tolerance: 0.05 };
    await run({ ...blow, forceHistory }, { onWarning: ({ message }) => messages.push(message) });
    expect(messages.join('\n')).toMatch(/% of the force[^]*lies just under 20 Hz/);
  });
});

describe('the command', () => {
  test('writes the results as a table, CSV and a plot, with names as text', () => {
    save('screen.json', {
      ...screened,
      title: '<b>&',
      vary: { factors: [1, 2] },
      points: { x: { from: 2, to: 30, step: 1 }, z: 0 },
    });
    const { stdout } = soilgreen('study screen.json --check --csv screen.csv --plot screen.svg');
    expect(stdout).toMatch(
      /Insertion loss of =1\+1 <trench> in bands at the points: envelope.*\nband \[Hz\].*lower \[dB\]/,
    );
    expect(stdout).toMatch(/Check: .*\n.*change \[%\]/);
    expect(read('screen.csv')).toMatch(/^upper envelope,bandInsertionLoss,"\(9, 0\)",uy velocity,20,,\d+\.\d+,dB$/m);
    const svg = read('screen.svg');
    for (const part of ['4 of 29 points', '>x [m]<', '=1+1 &#60;trench&#62;', '>Section<']) expect(svg).toContain(part);
    expect(svg).not.toMatch(/<b>|<trench>|NaN/);
  });

  test('draws the input and the free field, and gives their spectra and bands', () => {
    save(
      'record.csv',
      `t (s);a (m/s2)\n${series(100, (i) => `${i / 100};${ricker(i / 100).toFixed(6)}`.replaceAll('.', ',')).join('\n')}`,
    );
    const study = {
      ...standing,
      incident: { type: 'SH', control: 'incident' },
      accelerogram: { file: 'record.csv', decimal: 'comma' },
    };
    save('plain.json', study);
    const plain = JSON.parse(soilgreen('study plain.json --json --plot plain.svg').stdout);
    expect(Object.keys(plain.cases[0].history)).toEqual([
      'timeStep',
      'foundations',
      'points',
      'frequencies',
      'omitted',
    ]);
    expect(read('plain.svg')).toMatch(/input control acceleration[^]*free field uy acceleration/);
    save('spectra.json', {
      ...study,
      results: { responseSpectra: { periods: [0.1, 0.3] }, bands: true, decibels: true },
    });
    const { responseSpectra, historyBands } = JSON.parse(soilgreen('study spectra.json --json').stdout).cases[0]
      .results;
    const doubled = curve(responseSpectra, 'input control acceleration, 5%').values.map((value) => 2 * value);
    for (const item of ['free field', '(0, 0)'])
      expectClose(curve(responseSpectra, `${item} uy acceleration, 5%`).values, doubled, 1.5);
    const [input, free] = ['input control', 'free field uy'].map(
      (title) => curve(historyBands, `${title} acceleration`).values,
    );
    expectClose(
      free,
      input.map((level) => level + 6.02),
      1.5,
    );
  });

  test('draws a 3D study in elevation and plan, and reports it in three coordinates', () => {
    const shape = { type: 'box', halfWidth: 1, halfLength: 2 };
    const results = { motion: 'velocity', decibels: true };
    save('block.json', {
      soil: halfspace,
      frequencies: 2,
      foundations: [{ shape, force: [0, 1, 0, 0, 0, 0] }],
      points: [
        [4, 1, 0],
        [4, 5, 0],
      ],
      mesh: screened.mesh,
      results,
    });
    const { stdout } = soilgreen('study block.json --plot block.svg');
    expect(stdout).toMatch(/x \[m\] +y \[m\] +z \[m\].*uy velocity \[dB re 1e-9 m\/s\]/);
    expect(stdout).not.toContain('per metre');
    expect(read('block.svg')).toMatch(/Elevation[^]*Plan[^]*Level of the amplitude: uy velocity[^]*>y \[m\]</);
  });

  test('draws the section of a geometry that it then refuses', () => {
    const points = [
      [0, 1],
      [2, 3],
      [2, 1],
      [0, 3],
    ];
    save('bow.json', {
      ...screened,
      results: undefined,
      solids: [{ shape: { type: 'polygon', closed: true, points }, material }],
    });
    expect(soilgreen('study bow.json --section bow.svg').stderr).toMatch(/GeometryError/);
    expect(read('bow.svg')).toContain('outline that the solver refuses');
  });
});

test.each([
  [{ ...screened, results: { insertionLoss: { without: ['wall'] } } }, /no part has that name. The study has "=1/],
  [{ ...screened, boundaries: [{ ...trench, traction: [1] }] }, /carries a load/],
  [{ ...screened, results: { responseSpectra: true } }, /need an "accelerogram"/],
  [{ ...screened, results: { decibels: { reference: 5e-8 } } }, /not the "motion"/],
  [{ ...screened, vary: { factors: [9], keep: 'cp' } }, /With μ × 9: Layer 1: cp.*leave out "keep"/],
  [{ ...screened, soil: [halfspace, { layers: [], base: { ...material, cs: -1 } }] }, /soil\[1\].base.cs must be > 0/],
  [{ ...screened, frequencies: { from: 1, to: 5, perBand: 0 } }, /perBand must be >= 1/],
  [{ ...standing, forceHistory: { pulse: 'haversine', duration: 0.1 } }, /Remove the incident wave/],
])('a faulty request is refused: %#', (study, message) => expect(run(study)).rejects.toThrow(message));
