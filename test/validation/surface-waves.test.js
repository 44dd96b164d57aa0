import { describe, expect, test } from 'vitest';
import { directStiffness } from 'soilgreen';
import { dispersion, freeField, response, stripFoundation, timeHistory } from 'soilgreen/bem';
import { add, divide, exp, modulus, scale, sqrt, subtract, times } from '#src/numerics/complex.js';
import { series, worstError } from '../helpers/closed-forms.js';

const quiet = { onWarning() {} };
const rock = { cs: 300, cp: 300 * Math.sqrt(3), density: 2000, damping: 0 };
const soft = { thickness: 10, cs: 150, cp: 400, density: 1800, damping: 0 };
const withDamping = ({ layers, base }, damping) => ({
  layers: layers.map((layer) => ({ ...layer, damping })),
  base: base === 'rigid' ? base : { ...base, damping: damping / 2 },
});
/** Of a solid with Poisson's ratio 1/4, over cs. */
const RAYLEIGH = Math.sqrt(2 - 2 / Math.sqrt(3));

function bisect(f, low, high) {
  for (let i = 0; i < 60; i++) {
    const middle = (low + high) / 2;
    [low, high] = f(middle) * f(low) > 0 ? [middle, high] : [low, middle];
  }
  return low;
}

describe('dispersion', () => {
  test("a halfspace, whole or in layers, has Rayleigh's one mode and no Love wave", () => {
    for (const layers of [[], [0.01, 3, 40].map((thickness) => ({ ...rock, thickness }))]) {
      const [options, site] = [
        { frequencies: [0.05, 7, 200], modes: 2 },
        { layers, base: rock },
      ];
      const [first, second] = dispersion(site, { ...options, type: 'Rayleigh' });
      for (const speed of [...first.phaseVelocity, ...first.groupVelocity])
        expect(speed / 300).toBeCloseTo(RAYLEIGH, 4);
      expect(first.phaseVelocity[1] / 300).toBeCloseTo(RAYLEIGH, 9);
      expect(second.phaseVelocity).toEqual([NaN, NaN, NaN]);
      expect(dispersion(site, { ...options, type: 'Love' })[0].phaseVelocity).toEqual([NaN, NaN, NaN]);
    }
  });

  test("every Love mode of a layer on a halfspace solves Love's equation, from its cut-off on", () => {
    const exact = (frequency, mode) => {
      const phase = (c) => {
        const [q, r] = [Math.sqrt(150 ** -2 - c ** -2), Math.sqrt(c ** -2 - 300 ** -2)];
        return 20 * Math.PI * frequency * q - Math.atan((2000 * 300 ** 2 * r) / (1800 * 150 ** 2 * q)) - mode * Math.PI;
      };
      return phase(300) > 0 ? bisect(phase, 150, 300) : NaN;
    };
    const frequencies = [0.5, 4, 8.6, 8.7, 30, 150];
    dispersion({ layers: [soft], base: rock }, { type: 'Love', frequencies, modes: 20 }).forEach((curve, mode) =>
      frequencies.forEach((f, i) => {
        if (Number.isNaN(exact(f, mode))) return expect(curve.phaseVelocity[i]).toBeNaN();
        expect(curve.phaseVelocity[i]).toBeCloseTo(exact(f, mode), 6);
        const [up, down] = [f + 1e-4, f - 1e-4].map((near) => near / exact(near, mode));
        expect(curve.groupVelocity[i]).toBeCloseTo(2e-4 / (up - down), 2);
      }),
    );
  });

  test('on bedrock, Love modes have k² = ks² − ((n + ½)π / h)²', () => {
    const curves = dispersion({ layers: [soft], base: 'rigid' }, { type: 'Love', frequencies: [20], modes: 4 });
    const exact = series(4, (n) => 150 / Math.sqrt(1 - ((2 * n + 1) * (3.75 / 20)) ** 2));
    expect(curves.map(({ phaseVelocity }) => phaseVelocity[0].toFixed(6))).toEqual(exact.map((c) => c.toFixed(6)));
  });

  // Haskell's method by plain integration: two solutions rise from the halfspace, and a mode leaves the surface free.
  function surfaceDeterminant({ layers, base }, omega, c) {
    const k = omega / c;
    const [a, b, mu] = [
      Math.sqrt(k * k - (omega / base.cp) ** 2),
      Math.sqrt(k * k - (omega / base.cs) ** 2),
      base.density * base.cs ** 2,
    ];
    let solutions = [
      [k, a, -2 * mu * k * a, -mu * (k * k + b * b)],
      [b, k, -mu * (k * k + b * b), -2 * mu * k * b],
    ];
    for (const { thickness, cs, cp, density } of layers.toReversed()) {
      const [G, M, inertia, h] = [density * cs ** 2, density * cp ** 2, density * omega ** 2, -thickness / 40];
      const L = M - 2 * G;
      const slope = ([u, w, t, s]) => [
        k * w + t / G,
        (s - k * L * u) / M,
        (k * k * (M - (L * L) / M) - inertia) * u + (k * L * s) / M,
        -inertia * w - k * t,
      ];
      const step = (y) => [4, 3, 2, 1].reduce((sum, n) => slope(sum).map((v, i) => y[i] + (h / n) * v), y);
      for (let i = 0; i < 40; i++) solutions = solutions.map(step);
    }
    return solutions[0][2] * solutions[1][3] - solutions[0][3] * solutions[1][2];
  }

  test('Rayleigh modes under a stiff crust are all those that plain integration finds', () => {
    const site = {
      layers: [
        { ...soft, thickness: 2, cs: 220 },
        { ...soft, thickness: 5, cs: 110, cp: 1500 },
      ],
      base: rock,
    };
    const f = (c) => surfaceDeterminant(site, 2 * Math.PI * 35, c);
    const exact = series(199, (i) => 100.5 + i).flatMap((c) =>
      f(c) * f(c + 0.9999) < 0 ? bisect(f, c, c + 0.9999) : [],
    );
    const found = dispersion(site, { type: 'Rayleigh', frequencies: [35], modes: 10 }).flatMap(
      ({ phaseVelocity: [c] }) => c || [],
    );
    expect(exact.length).toBeGreaterThan(2);
    expect(found.length).toBe(exact.length);
    found.forEach((c, mode) => expect(c / exact[mode]).toBeCloseTo(1, 4));
  });
});

describe('the free field', () => {
  test("in a damped halfspace is Rayleigh's, either way", () => {
    const site = { layers: [{ ...rock, thickness: 3, damping: 0.04 }], base: { ...rock, damping: 0.04 } };
    const k = divide([(2 * Math.PI * 20) / (300 * RAYLEIGH), 0], sqrt([1, 0.08]));
    const [a, b, g] = [Math.sqrt(1 - RAYLEIGH ** 2 / 3), Math.sqrt(1 - RAYLEIGH ** 2), 1 - RAYLEIGH ** 2 / 2];
    for (const sense of [1, -1]) {
      const points = [
        [0, 0],
        [7, 2],
        [-4, 9],
      ];
      const exact = points.flatMap(([x, z]) => {
        const [p, s] = [a, b].map((rate) => exp(times(k, [-rate * z, -sense * x])));
        const [u, w] = [subtract(p, scale(s, g)), subtract(scale(p, a), scale(s, a / g))];
        return [times(u, [0, sense]), w].map((value) => scale(value, 1 / (a - a / g)));
      });
      const [field] = freeField(site, { type: 'Rayleigh', angle: 90 * sense }, { frequencies: [20], points, ...quiet });
      expect(
        worstError(
          field.flatMap((all) => all.slice(0, 2)),
          exact,
        ),
      ).toBeLessThan(1e-8);
    }
  });

  test('keeps the number of a Love mode when damping moves it further than its neighbours lie', () => {
    const site = withDamping({ layers: [soft], base: 'rigid' }, 0.1);
    for (const mode of [0, 1, 5]) {
      const [[[top], [under]]] = freeField(
        site,
        { type: 'Love', mode },
        { frequencies: [150], points: [0, 0, 0.5, 4], ...quiet },
      );
      const across = ((mode + 0.5) * Math.PI) / 10;
      const k = sqrt(subtract(divide([(2 * Math.PI) ** 2, 0], [1, 0.2]), [across ** 2, 0]));
      expect(worstError([top, under], [[1, 0], scale(exp(times(k, [0, -0.5])), Math.cos(4 * across))])).toBeLessThan(
        1e-7,
      );
    }
  });

  test.each([
    ['Rayleigh', rock, 1],
    ['Rayleigh', 'rigid', 2],
    ['Love', rock, 1],
  ])('of a %s wave is in equilibrium, welded at interfaces and free at the surface: %#', (type, base, mode) => {
    const site = withDamping({ layers: [{ ...soft, thickness: 3, cs: 200 }, soft], base }, 0.05);
    const at = (x, z) =>
      freeField(site, { type, mode, angle: -90 }, { frequencies: [25], points: [x, z], ...quiet })[0][0];
    // Each direction's displacement, and its stresses on planes across x and z.
    const rows =
      type === 'Love'
        ? [[0, 1, 2]]
        : [
            [0, 2, 4],
            [1, 4, 3],
          ];
    const size = modulus(at(1, 2)[rows[0][1]]);
    for (const [u, sx, sz] of rows) {
      expect(modulus(at(1, 0)[sz]) / size).toBeLessThan(1e-7);
      for (const c of [u, sz]) expect(worstError([at(1, 3 - 1e-9)[c]], [at(1, 3)[c]])).toBeLessThan(1e-6);
      const divergence = add(
        subtract(at(1.001, 7)[sx], at(0.999, 7)[sx]),
        subtract(at(1, 7.001)[sz], at(1, 6.999)[sz]),
      );
      expect(worstError([divergence], [scale(at(1, 7)[u], -0.002 * 1800 * (50 * Math.PI) ** 2)])).toBeLessThan(1e-5);
    }
  });

  test.each([
    [{ type: 'Love', mode: 1 }, /At 3 Hz the site has Love modes up to 0, and no mode 1/],
    [{ type: 'Rayleigh', angle: 30 }, /runs along the surface, not at 30°/],
    [{ type: 'Rayleigh', control: 'outcrop' }, /amplitude at the surface/],
    [{ type: 'SV', mode: 1 }, /Only Rayleigh and Love waves have modes/],
  ])('is refused for %o', (incident, message) => {
    expect(() => freeField({ layers: [soft], base: rock }, incident, { frequencies: [3] })).toThrow(message);
  });
});

test('a Love wave moves a strip as the wave of a far line load does', async () => {
  const soil = directStiffness(withDamping({ layers: [soft], base: 'rigid' }, 0.01));
  const foundations = [{ shape: stripFoundation({ halfWidth: 3, embedment: 2 }) }];
  const run = async (problem) => (await response(soil, problem, { wave: 'sh', frequencies: [7], ...quiet }))[0];
  const loads = [{ point: [-80, 0], force: [1] }];
  const [re, im] = (await run({ loads, points: [0, 0] })).displacements;
  const [far, wave] = [await run({ loads, foundations }), await run({ incident: { type: 'Love' }, foundations })];
  expect(worstError(wave.foundations[0].motion, [divide(far.foundations[0].motion[0], [re, im])])).toBeLessThan(1e-4);
});

test('a Rayleigh pulse crosses a halfspace unchanged, at its speed', async () => {
  const ricker = (t) => (1 - 2 * (12 * (t - 0.5)) ** 2) * Math.exp(-((12 * (t - 0.5)) ** 2));
  const { points } = await timeHistory(
    directStiffness({ layers: [], base: rock }),
    { incident: { type: 'Rayleigh' }, points: [60, 0] },
    { accelerogram: { timeStep: 0.01, acceleration: series(150, (i) => ricker(i / 100)) }, maxFrequency: 20 },
  );
  points[0][1].forEach((value, i) => expect(value).toBeCloseTo(ricker(i / 100 - 60 / (300 * RAYLEIGH)), 2));
});
