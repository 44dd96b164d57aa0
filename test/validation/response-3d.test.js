import { describe, expect, test } from 'vitest';
import { directStiffness } from 'soilgreen';
import {
  boxFoundation,
  coupledModes,
  cylinderFoundation,
  freeField,
  impedance,
  response,
  runStudy,
  timeHistory,
} from 'soilgreen/bem';
import { add, divide, exp, modulus, scale, subtract, times } from '#src/numerics/complex.js';
import { range } from '#src/numerics/sequences.js';
import { relativeError, stiffnessError } from '../helpers/errors.js';
import { layerOnHalfspace } from '../helpers/sites.js';
import { hemisphere } from '../helpers/surfaces.js';

const onWarning = ({ message }) => expect.unreachable(message);
const at = async (soil, problem, frequency, options) =>
  (await response(soil, problem, { frequencies: [frequency], onWarning, ...options }))[0];
const halfspace = directStiffness({ layers: [], base: { cs: 100, cp: 200, density: 2000, damping: 0 } });
const layered = directStiffness(layerOnHalfspace);
const block = boxFoundation({ halfWidth: 3, halfLength: 2, embedment: 1.5 });
const total = (values) => values.reduce((a, b) => add(a, b));
const displacement = ({ displacements }, point, d) => [
  ...displacements.subarray(6 * point + 2 * d, 6 * point + 2 * d + 2),
];

describe('a hemisphere in torsion', () => {
  const [shape, k] = [hemisphere(1, 4), 1.5];
  const frequency = (100 * k) / (2 * Math.PI);

  test('radiates the wave of a twisting sphere, right up to its wall', async () => {
    const points = [[1.02, 0, 0], [1.3, 0, 0.4], [0.6, 0, 1.1], [3, 0, 0], [12, 0, 5]]; // prettier-ignore
    const result = await at(halfspace, { foundations: [{ shape, force: [0, 0, 0, 0, 0, 1e6] }], points }, frequency);
    const twist = result.foundations[0].motion[5];
    points.forEach(([x, , z], p) => {
      const r = Math.hypot(x, z);
      const exact = times(scale(twist, x / r ** 3), times(divide([1, k * r], [1, k]), exp([0, -k * (r - 1)])));
      expect(relativeError(displacement(result, p, 1), exact), `r = ${r}`).toBeLessThan(0.005);
    });
  });

  test('is turned by an oblique SH wave as a massless sphere is, at any azimuth', async () => {
    const incident = { type: 'SH', angle: 60, azimuth: 25 };
    const { inputMotion } = (await at(halfspace, { foundations: [{ shape }], incident }, frequency)).foundations[0];
    const free = [0, -k * Math.sin(Math.PI / 3)];
    expect(relativeError(inputMotion[5], divide(times(free, scale(exp([0, k]), 3)), [3 - k * k, 3 * k]))).toBeLessThan(
      0.005,
    );
    expect(relativeError(inputMotion[0], scale(inputMotion[1], -Math.tan((25 * Math.PI) / 180)))).toBeLessThan(0.005);
  });
});

test('a smooth disc has the heave and rocking of Boussinesq and Borowicka, and no sway', async () => {
  const { impedance: K } = await at(
    halfspace,
    { foundations: [{ shape: cylinderFoundation({ radius: 2 }), contact: 'smooth' }] },
    0,
  );
  expect(K[2][2][0] / ((4 * 2e7 * 2) / (2 / 3))).toBeCloseTo(1, 3);
  expect(K[3][3][0] / ((8 * 2e7 * 8) / 2)).toBeCloseTo(1, 3);
  expect(modulus(K[0][0])).toBe(0);
});

test.each(['welded', 'smooth'])(
  'a force on a %s block and a point load in the soil are reciprocal',
  async (contact) => {
    const [point, force, load] = [[6, -3.5, 4.5], [1, -2, 3, 4, -5, 2], [2, 1, -1]]; // prettier-ignore
    const body = { shape: block, contact, mass: 6e4, inertia: [1e5, 2e5, 3e5], centreOfMass: [0.5, 0.2, -1] };
    const there = await at(layered, { foundations: [{ ...body, force }], points: [point] }, 12);
    const back = await at(layered, { foundations: [body], loads: [{ point, force: load }] }, 12);
    const work = total(load.map((value, d) => scale(displacement(there, 0, d), value)));
    expect(
      relativeError(total(back.foundations[0].motion.map((value, i) => scale(value, force[i]))), work),
    ).toBeLessThan(0.005);
  },
);

test('the soil moves with the wall beside it, and a point inside has no value', async () => {
  const points = [[3, 0.7, 0.6], [3.002, 0.7, 0.6], [1, 1, 1.5], [1, 1, 1.502], [1, 1, 1]]; // prettier-ignore
  const result = await at(layered, { foundations: [{ shape: block, force: [1, 0, 1, 0, 2, 1] }], points }, 12);
  expect(result.inSoil).toEqual([true, true, true, true, false]);
  const [ux, , , , ry, rz] = result.foundations[0].motion;
  expect(relativeError(displacement(result, 0, 0), total([ux, scale(ry, 0.6), scale(rz, -0.7)]))).toBeLessThan(1e-12);
  const of = (p) => result.displacements.subarray(6 * p, 6 * p + 6);
  for (const p of [0, 2]) expect(relativeError(of(p + 1), of(p))).toBeLessThan(0.01);
});

test("two small neighbours feel each other by the Green's function, and together are one body", async () => {
  const centres = [[-6, 0], [6, 3]]; // prettier-ignore
  const shapes = centres.map((centre, i) => cylinderFoundation({ radius: 0.1 + 0.05 * i, centre }));
  const foundations = shapes.map((shape, i) => ({
    shape,
    reference: [...centres[i], 0],
    force: [0, 0, 1 - i, 0, 0, 0],
  }));
  const result = await at(layered, { foundations }, 6);
  const green = layered.at('3d', 6).matrix([-6, 0, 0], [6, 3, 0]);
  const exact = range(3).flatMap((d) => [...green.subarray(6 * d + 4, 6 * d + 6)]);
  expect(relativeError(result.foundations[1].motion.slice(0, 3).flat(), exact)).toBeLessThan(0.02);
  const [joined] = await impedance(layered, shapes, { frequencies: [6] });
  const K = result.impedance;
  const together = range(3).map((i) =>
    range(3).map((j) => total([K[i][j], K[i][j + 6], K[i + 6][j], K[i + 6][j + 6]])),
  );
  expect(stiffnessError(together, joined.slice(0, 3))).toBeLessThan(1e-9);
});

describe('incident waves', () => {
  test('a surface foundation follows a vertical wave, which the azimuth turns', async () => {
    const incident = { type: 'SV', azimuth: 90, control: 'surface' };
    const shape = boxFoundation({ halfWidth: 3, halfLength: 2 });
    const { inputMotion } = (await at(layered, { foundations: [{ shape }], incident }, 9)).foundations[0];
    expect(relativeError(inputMotion.flat(), [0, 0, 1, 0, ...Array(8).fill(0)])).toBeLessThan(1e-4);
  });

  test('turning the wave is turning the foundation', async () => {
    const turned = boxFoundation({ halfWidth: 2, halfLength: 3, embedment: 1.5 });
    const motionOf = async (shape, azimuth) =>
      (await at(layered, { foundations: [{ shape }], incident: { type: 'P', angle: 30, azimuth } }, 9)).foundations[0]
        .motion;
    const [[ux, uy, uz, rx, ry, rz], other] = [await motionOf(block, 20), await motionOf(turned, 110)];
    expect(relativeError(other.flat(), [scale(uy, -1), ux, uz, scale(ry, -1), rx, rz].flat())).toBeLessThan(1e-4);
  });

  test('a long wave carries an embedded block along', async () => {
    const incident = { type: 'SV', angle: 20, azimuth: 40 };
    const { motion } = (await at(layered, { foundations: [{ shape: block }], incident }, 0.1)).foundations[0];
    const [[free]] = freeField(layerOnHalfspace, incident, { frequencies: [0.1] });
    expect(relativeError(motion.slice(0, 3).flat(), free.flat())).toBeLessThan(0.002);
  });
});

describe('a building', () => {
  const storeys = [{ height: 8, mass: 2e5, stiffness: [4e7, 9e7] }];
  const foundations = [{ shape: boxFoundation({ halfWidth: 3, halfLength: 2 }), building: { storeys, damping: 0.05 } }];

  test('has in each direction the period of its springs in series', async () => {
    const modes = await coupledModes(layered, { foundations }, { onWarning });
    expect(modes.map(({ along }) => along)).toEqual(['x', 'y']);
    for (const [d, { period, fixedBasePeriod }] of modes.entries()) {
      expect(fixedBasePeriod).toBeCloseTo(2 * Math.PI * Math.sqrt(2e5 / storeys[0].stiffness[d]), 10);
      const pushed = {
        shape: foundations[0].shape,
        reference: [0, 0, -8],
        force: range(6).map((i) => Number(i === d)),
      };
      const { motion } = (await at(layered, { foundations: [pushed] }, 1 / period)).foundations[0];
      const spring = scale([1, (0.1 * fixedBasePeriod) / period], storeys[0].stiffness[d]);
      const [stiffness] = divide([1, 0], add(motion[d], divide([1, 0], spring)));
      expect((2 * Math.PI * Math.sqrt(2e5 / stiffness)) / period).toBeCloseTo(1, 3);
    }
  });

  test('reaches its steady state in both directions under a long sine', async () => {
    const problem = { foundations, incident: { type: 'SH', azimuth: 30, control: 'surface' }, points: [[5, 1, 0]] };
    const envelope = (t) => Math.sin((Math.PI / 2) * Math.min(1, t / 4, (20 - t) / 4)) ** 2;
    const acceleration = Float64Array.from(range(1000), (i) => envelope(i / 50) * Math.sin((2 * Math.PI * i) / 50));
    const history = await timeHistory(layered, problem, { accelerogram: { timeStep: 0.02, acceleration }, onWarning });
    const steady = await at(layered, problem, 1);
    // At 14 s the sine rises through zero.
    const phasor = (values) => [(values[712] + values[713]) / 2 / Math.cos(Math.PI / 50), values[700]];
    for (const key of ['building', 'buildingAlongY'])
      expect(
        relativeError(phasor(history.foundations[0][key].floors[0]), steady.foundations[0][key].floors[0]),
      ).toBeLessThan(0.005);
    for (const d of [0, 1])
      expect(modulus(subtract(phasor(history.points[0][d]), displacement(steady, 0, d)))).toBeLessThan(0.005);
  });
});

test('a study gives levels, an insertion loss and a check of its mesh', async () => {
  const study = {
    soil: layerOnHalfspace,
    frequencies: [10],
    foundations: [
      { shape: { type: 'box', halfWidth: 1, halfLength: 1 }, mass: 5000, force: [0, 0, 1e4, 0, 0, 0] },
      { name: 'mass', shape: { type: 'cylinder', radius: 1, centre: [5, 0] }, reference: [5, 0, 0], mass: 3e4 },
    ],
    points: { x: [8, 12], y: [0, 2], z: 0 },
    results: { motion: 'velocity', decibels: true, insertionLoss: { without: ['mass'] } },
  };
  const { wave, points, cases } = await runStudy(study, { check: true, onWarning });
  expect([wave, points[2]]).toEqual(['3d', [8, 2, 0]]);
  const [{ responses, results, check }] = cases;
  const alone = { shape: boxFoundation({ halfWidth: 1, halfLength: 1 }), mass: 5000, force: [0, 0, 1e4, 0, 0, 0] };
  const [own, other] = [responses[0], await at(layered, { foundations: [alone], points }, 10)].map((one) =>
    modulus(displacement(one, 0, 2)),
  );
  const curve = (key) =>
    results[key].curves.find(({ point, quantity }) => point === 0 && quantity.startsWith('uz')).values[0];
  expect(curve('level')).toBeCloseTo(20 * Math.log10((20 * Math.PI * own) / 1e-9), 6);
  expect(curve('insertionLoss')).toBeCloseTo(20 * Math.log10(other / own), 6);
  const changes = check.filter(({ unit }) => unit === '%').map(({ change }) => change);
  expect(Math.max(...changes)).toBeGreaterThan(0);
  expect(Math.max(...changes)).toBeLessThan(1);
});

test('a study gives the bands and the response spectra of its histories', async () => {
  const storeys = [{ height: 4, mass: 2e4, stiffness: [4e6, 9e6] }];
  const study = {
    soil: layerOnHalfspace,
    foundations: [
      { shape: { type: 'cylinder', radius: 1.5 }, building: { storeys, damping: 0.1 }, force: [0, 1e3, 1e4, 0, 0, 0] },
    ],
    points: [[5, 0, 0]],
    forceHistory: { pulse: 'haversine', duration: 0.25, maxFrequency: 16, tolerance: 0.01 },
    results: { bands: true, responseSpectra: { periods: [0.001] } },
  };
  const [{ history, results }] = (await runStudy(study, { onWarning: () => {} })).cases;
  const peakOf = (values) => Math.max(...values.map(Math.abs));
  const curve = (key, name) => results[key].curves.find(({ quantity }) => quantity.startsWith(name)).values;
  const [{ building, buildingAlongY }] = history.foundations;
  expect(peakOf(building.floors[0])).toBeLessThan(1e-9 * peakOf(buildingAlongY.floors[0]));
  // A very stiff oscillator has the acceleration of its base.
  expect(curve('responseSpectra', 'floor 1 y')[0] / peakOf(buildingAlongY.floors[0])).toBeCloseTo(1, 1);
  // By Parseval's theorem, the bands share out the history's energy.
  const energy = buildingAlongY.floors[0].reduce((sum, value) => sum + value ** 2 * history.timeStep, 0);
  expect(curve('historyBands', 'floor 1 y').reduce((sum, rms) => sum + rms ** 2, 0) / energy).toBeCloseTo(1, 1);
});

test('a narrow gap between two bodies is reported where the mesh does not resolve it', async () => {
  const warningsOf = async (cp, gap) => {
    const messages = [];
    const foundations = [-1, 1].map((side) => ({
      shape: boxFoundation({ halfWidth: 1, halfLength: 1, embedment: 1, centre: [side * (1 + gap / 2), 0] }),
      reference: [side, 0, 0],
      force: [1, 0, 0, 0, 0, 0],
    }));
    const site = directStiffness({ layers: [], base: { cs: 110, cp, density: 1750, damping: 0.03 } });
    await response(site, { foundations }, { frequencies: [5], onWarning: ({ message }) => messages.push(message) });
    return messages;
  };
  expect(await warningsOf(1500, 0.1)).toEqual([expect.stringMatching(/less than 0.3 m of soil lies between/)]);
  expect(await warningsOf(230, 0.1)).toEqual([]);
});
