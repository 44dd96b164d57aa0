import { describe, expect, test } from 'vitest';
import { buildRom, directStiffness } from 'soilgreen';
import { arc, coupledModes, freeField, response, stripFoundation, timeHistory } from 'soilgreen/bem';
import {
  besselJ,
  hankel,
  minus,
  over,
  product,
  series,
  size,
  sum,
  within,
  worstError,
} from '../helpers/closed-forms.js';
import { layerOnHalfspace } from '../helpers/sites.js';

const rock = directStiffness({ layers: [], base: { cs: 1e5, cp: 2e5, density: 2500, damping: 0.01 } });
const strip = stripFoundation({ halfWidth: 4 });
const storeys = [
  { height: 4, mass: 9000, stiffness: 6e6 },
  { height: 3, mass: 6000, stiffness: 3e6 },
];
const quiet = { onWarning: ({ message }) => expect.unreachable(message) };
/** A few cycles about 2 Hz that stop while the structure is still swinging. */
const pulse = {
  timeStep: 0.01,
  acceleration: series(250, (i) => Math.sin((Math.PI * i) / 250) ** 2 * Math.sin(0.08 * i + 2e-4 * i * i)),
};

describe('on very stiff soil', () => {
  test('two storeys respond as on a fixed base', async () => {
    const frequencies = [0.5, 2.4, 2.6, 5.8, 9];
    const building = { storeys, damping: 0.03, dampingModel: 'hysteretic' };
    const problem = {
      foundations: [{ shape: strip, mass: 2e4, building }],
      incident: { type: 'SV', control: 'surface' },
    };
    const results = await response(rock, problem, { frequencies });
    const errors = results.map(({ frequency, foundations: [{ building: got }] }) => {
      const w2 = (2 * Math.PI * frequency) ** 2;
      const [k1, k2] = storeys.map(({ stiffness }) => product(stiffness, [1, 0.06]));
      const ratio = over(k2, minus(k2, w2 * 6000));
      const first = over(k1, minus(sum(k1, k2), w2 * 9000, product(k2, ratio)));
      const drifts = [minus(first, 1), product(first, minus(ratio, 1))];
      return Math.max(
        worstError(got.floors, [first, product(first, ratio)]),
        worstError(got.drifts, drifts),
        worstError([got.baseShear], [product(k1, drifts[0])]),
      );
    });
    within('fixed-base transfer', Math.max(...errors), 2e-5);
  });

  test('an oscillator keeps its period and damping, and follows a step-by-step integration', async () => {
    const [omega, damping] = [4 * Math.PI, 0.01];
    const building = { storeys: [{ height: 5, mass: 1e4, stiffness: 1e4 * omega ** 2 }], damping };
    const problem = { foundations: [{ shape: strip, building }], incident: { type: 'SV', control: 'outcrop' } };
    const [mode] = await coupledModes(rock, problem);
    within('fixed-base period', Math.abs(mode.period / 0.5 - 1), 1e-5);
    expect(mode.damping).toBeCloseTo(damping, 5);

    // The swing outlasts the record fifteen times, so any wrap-around would show at the start.
    const history = await timeHistory(rock, problem, { accelerogram: pulse, maxFrequency: 50, ...quiet });
    const { drifts, floors } = history.foundations[0].building;
    expect(drifts[0].length).toBeGreaterThan(3000);
    const ground = (t) => (t < 2.5 ? Math.sin((Math.PI * t) / 2.5) ** 2 * Math.sin(8 * t + 2 * t * t) : 0);
    const [h, exact] = [1e-4, []];
    for (let step = 0, before = 0, now = 0; exact.length < drifts[0].length; step++) {
      const next =
        (h * h * (-ground(step * h) - omega ** 2 * now) + 2 * now - (1 - damping * omega * h) * before) /
        (1 + damping * omega * h);
      if (step % 100 === 0) exact.push([now, -(omega ** 2) * now - (damping * omega * (next - before)) / h]);
      [before, now] = [now, next];
    }
    within(
      'fixed-base drift history',
      worstError(
        drifts[0],
        exact.map(([drift]) => drift),
      ),
      2e-5,
    );
    within(
      'fixed-base floor history',
      worstError(
        floors[0],
        exact.map(([, total]) => total),
      ),
      2e-5,
    );
  });
});

describe('an oscillator on a semicircular foundation in SH', () => {
  const [radius, cs, mu, mass, slab, stiffness] = [3, 100, 2e7, 6e4, 2e4, 3e7];
  const soil = directStiffness({ layers: [], base: { cs, cp: 200, density: 2000, damping: 0 } });
  const building = { storeys: [{ height: 5, mass, stiffness }], damping: 0.02 };
  const shape = arc({ centre: [0, 0], radius, to: 180 });
  const problem = {
    foundations: [{ shape, mass: slab, building }],
    incident: { type: 'SH', angle: 30, control: 'outcrop' },
  };
  const impedanceAt = (w) =>
    product((Math.PI * mu * w * radius) / cs, over(hankel(1, (w * radius) / cs), hankel(0, (w * radius) / cs)));
  const springAt = (w) => [stiffness, 2 * 0.02 * Math.sqrt(stiffness * mass) * w];
  function floorAt(w) {
    if (w === 0) return [1, 0];
    const ka = (w * radius) / cs;
    const input = minus(besselJ(0, ka), product(besselJ(1, ka), over(hankel(0, ka), hankel(1, ka))));
    const ratio = over(springAt(w), minus(springAt(w), w * w * mass));
    return over(
      product(ratio, impedanceAt(w), input),
      minus(impedanceAt(w), product(w * w, sum(slab, product(mass, ratio)))),
    );
  }

  test('has the transfer function of the closed form', async () => {
    const frequencies = [0.3, 1.5, 2.2, 3.6, 12];
    const results = await response(soil, problem, { frequencies });
    within(
      'coupled transfer',
      worstError(
        results.map((r) => r.foundations[0].building.floors[0]),
        frequencies.map((f) => floorAt(2 * Math.PI * f)),
      ),
      2e-6,
    );
  });

  test('has a period and damping that solve its characteristic equation', async () => {
    const [{ period, damping, fixedBasePeriod }] = await coupledModes(soil, problem);
    const w = (2 * Math.PI) / period;
    const [lambda, k] = [product(w * w, [1, 2 * damping]), springAt(w)];
    const left = product(minus(k, product(lambda, mass)), minus(sum(k, impedanceAt(w)), product(lambda, slab)));
    within('characteristic equation', worstError([left], [product(k, k)]), 1e-5);
    expect(fixedBasePeriod).toBeCloseTo(2 * Math.PI * Math.sqrt(mass / stiffness), 10);
    expect(period).toBeGreaterThan(fixedBasePeriod);
  });

  test('has the history that a plain Fourier sum of the closed form gives, from few solves', async () => {
    const history = await timeHistory(soil, problem, { accelerogram: pulse, maxFrequency: 12, ...quiet });
    const [floor] = history.foundations[0].building.floors;
    const step = (2 * Math.PI) / 40;
    const terms = series(400, (j) => {
      const spectrum = sum(
        ...pulse.acceleration.map((a, i) => [a * Math.cos(j * step * i * 0.01), -a * Math.sin(j * step * i * 0.01)]),
      );
      return product(spectrum, floorAt(j * step), (j ? 2 : 1) / 4000);
    });
    const exact = series(floor.length, (i) =>
      terms.reduce(
        (total, [re, im], j) => total + re * Math.cos(j * step * i * 0.01) - im * Math.sin(j * step * i * 0.01),
        0,
      ),
    );
    within(`coupled history from ${history.frequencies.length} solves`, worstError(floor, exact), 5e-5);
    expect(history.frequencies.length).toBeLessThan(80);
  });
});

describe('on a layered site', () => {
  const soil = directStiffness(layerOnHalfspace);
  const shape = stripFoundation({ halfWidth: 3, embedment: 2 });

  test.each([
    ['SH', 20],
    ['SV', 0],
    ['SV', 40],
    ['P', -30],
  ])('the input motion of %s at %i° tends to the free field', async (type, angle) => {
    const frequencies = [1, 0.1, 0.001];
    const results = await response(soil, { foundations: [{ shape }], incident: { type, angle } }, { frequencies });
    const free = freeField(layerOnHalfspace, { type, angle }, { frequencies });
    const errors = results.map(({ foundations: [{ inputMotion }] }, f) =>
      worstError(inputMotion, type === 'SH' ? [free[f][0][0]] : [...free[f][0].slice(0, 2), 0]),
    );
    expect(errors[1]).toBeLessThan(errors[0] / 5);
    within(`input motion of ${type} at 0.001 Hz`, errors[2], 5e-5);
  });

  test('a tall building has the period of its springs in series, and its peak there', async () => {
    const [height, mass, stiffness] = [15, 4e4, 4e6];
    const building = { storeys: [{ height, mass, stiffness }], damping: 0.02, dampingModel: 'hysteretic' };
    const problem = { foundations: [{ shape, building }], incident: { type: 'SV', control: 'surface' } };
    const [{ period, damping }] = await coupledModes(soil, problem);
    const [below, at, above] = await response(soil, problem, {
      frequencies: [0.97, 1, 1.03].map((ratio) => ratio / period),
    });
    const [[xx, , xr], , [, , rr]] = at.impedance;
    const sway = over(
      sum(rr, product(2 * height, xr), product(height ** 2, xx)),
      minus(product(xx, rr), product(xr, xr)),
    );
    const lambda = over(1 / mass, sum(sway, over(1 / stiffness, [1, 0.04])));
    within('springs in series', worstError([product(((2 * Math.PI) / period) ** 2, [1, 2 * damping])], [lambda]), 1e-8);
    const drift = (result) => size(result.foundations[0].building.drifts[0]);
    expect(drift(at)).toBeGreaterThan(1.1 * Math.max(drift(below), drift(above)));
  });

  test('a building that slides freely has no period', async () => {
    const foundations = [{ shape: strip, contact: 'smooth', mass: 1e4, building: { storeys, damping: 0.05 } }];
    await expect(coupledModes(soil, { foundations })).rejects.toThrow(/slide or turn freely/);
  });

  test('a ROM gives the same history, and says what its band leaves out', async () => {
    const building = { storeys, damping: 0.05 };
    const problem = {
      foundations: [{ shape, mass: 2e4, building }],
      incident: { type: 'SH', control: 'outcrop' },
      points: [
        [4, 0],
        [0, 1],
      ],
    };
    const build = (frequency) => buildRom(layerOnHalfspace, { wave: 'sh', frequency, maxOffset: 7, maxDepth: 2 });
    const direct = await timeHistory(soil, problem, { accelerogram: pulse, ...quiet });
    const reduced = await timeHistory(await build([0.2, 8]), problem, { accelerogram: pulse, ...quiet });
    const start = ({ foundations, points }) => [
      ...foundations[0].building.floors[1].slice(0, 250),
      ...points[0][0].slice(0, 250),
    ];
    within('history by ROM', worstError(start(reduced), start(direct)), 5e-4);
    expect(direct.points[1][0].every(Number.isNaN)).toBe(true);

    const warnings = [];
    const heavy = { ...problem, foundations: [{ shape, mass: 3e5 }] };
    await timeHistory(await build([2, 2.8]), heavy, {
      accelerogram: pulse,
      onWarning: ({ message }) => warnings.push(message),
    });
    expect(warnings.join()).toMatch(/nothing above 2.8 Hz.*reaches higher.*Below 2 Hz/);
  });

  test('a record at the surface comes back at the surface', async () => {
    const problem = { incident: { type: 'P', angle: 25, control: 'surface', amplitude: 2 }, points: [[0, 0]] };
    const { points } = await timeHistory(soil, problem, { accelerogram: pulse, maxFrequency: 50, ...quiet });
    within(
      'control motion',
      worstError(
        points[0][1].slice(0, 250),
        pulse.acceleration.map((a) => 2 * a),
      ),
      1e-14,
    );
  });

  test('what has no history is refused', async () => {
    const run = (site, problem, accelerogram = pulse) =>
      timeHistory(site, problem, { accelerogram, onWarning: () => {} });
    const incident = { type: 'SH', control: 'within' };
    await expect(run(soil, { incident: { type: 'SH' }, points: [[0, 0]] })).rejects.toThrow(/where it was recorded/);
    await expect(run(soil, { incident, foundations: [{ shape, force: [1] }] })).rejects.toThrow(/accelerogram alone/);
    await expect(run(soil, { incident })).rejects.toThrow(/nothing to follow/);
    await expect(run(soil, { incident }, { timeStep: 0.01, acceleration: [0, NaN] })).rejects.toThrow(/Sample 2/);
    const lossless = directStiffness({
      layers: [{ thickness: 13, cs: 100, cp: 200, density: 1800, damping: 0 }],
      base: 'rigid',
    });
    await expect(
      run(lossless, { incident, points: [[0, 0]] }, { timeStep: 0.2, acceleration: [0, 1, -1, 0] }),
    ).rejects.toThrow(/would wrap around/);
  });
});
