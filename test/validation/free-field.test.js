import { expect, test } from 'vitest';
import { freeField } from 'soilgreen/bem';
import {
  cos,
  exp,
  I,
  minus,
  over,
  product,
  root,
  series,
  sin,
  size,
  sum,
  within,
  worstError,
} from '../helpers/closed-forms.js';
import { groeneHart, randomSite } from '../helpers/sites.js';

const frequencies = series(60, (i) => 0.37 * i);
/** Zero damping is computed as 1e-8, here as in the providers. */
const speed = (c, damping) => product(c, root([1, 2 * Math.max(damping, 1e-8)]));
const onWarning = () => {};
const surface = (profile, incident, component) =>
  freeField(profile, incident, { frequencies, onWarning }).map(([at]) => at[component]);

test.each([0, 0.05])("one layer's amplification, with damping %f", (damping) => {
  const layer = { thickness: 12, cs: 110, cp: 410, density: 1700, damping };
  const base = { cs: 520, cp: 1100, density: 2200, damping: damping / 5 };
  let worst = 0;
  for (const [type, key, component] of [
    ['SH', 'cs', 0],
    ['SV', 'cs', 0],
    ['P', 'cp', 1],
  ]) {
    const phases = frequencies.map((f) => over(2 * Math.PI * f * layer.thickness, speed(layer[key], damping)));
    const contrast = over(
      product(layer.density, speed(layer[key], damping)),
      product(base.density, speed(base[key], base.damping)),
    );
    const onRock = phases.map((kH) => over(1, cos(kH)));
    const onOutcrop = phases.map((kH) => over(1, sum(cos(kH), product(I, contrast, sin(kH)))));
    for (const [profile, control, exact] of [
      [{ layers: [layer], base: 'rigid' }, 'outcrop', onRock],
      [{ layers: [layer], base }, 'within', onRock],
      [{ layers: [layer], base }, 'outcrop', onOutcrop],
      [{ layers: [layer], base }, 'incident', onOutcrop.map((value) => product(2, value))],
      [{ layers: [layer], base }, 'surface', frequencies.map(() => 1)],
    ]) {
      const values = surface(profile, { type, control }, component);
      worst = Math.max(worst, ...exact.map((value, f) => worstError([values[f]], [value])));
    }
  }
  within('layer amplification', worst, 1e-12);
});

test('an oblique SH wave under a layer, also one too stiff to carry it', () => {
  const base = { cs: 300, cp: 600, density: 2000, damping: 0 };
  const p = Math.sin(Math.PI / 4) / base.cs;
  for (const cs of [120, 700]) {
    const layer = { thickness: 7, cs, cp: 2 * cs, density: 1800, damping: 0 };
    const [q, below] = [layer, base].map((material) => root(material.cs ** -2 - p * p));
    const contrast = over(product(1800 * cs * cs, q), product(2000 * 300 ** 2, below));
    const exact = frequencies
      .map((f) => over(product(2 * Math.PI * f * 7, q), speed(1, 0)))
      .map((qH) => over(2, sum(cos(qH), product(I, contrast, sin(qH)))));
    within('oblique SH', worstError(surface({ layers: [layer], base }, { type: 'SH', angle: 45 }, 0), exact), 1e-13);
  }
});

/** ux and uz in a halfspace, from the potentials of the incident wave and the two reflected ones (Achenbach 1973, ch. 5). */
function reflected({ cs, cp, damping }, type, angle, omega, [x, z]) {
  const p = Math.sin((angle * Math.PI) / 180) / (type === 'P' ? cp : cs);
  const vertical = (c) => (c * Math.abs(p) <= 1 ? [Math.sqrt(c ** -2 - p * p), 0] : [0, -Math.sqrt(p * p - c ** -2)]);
  const [a, b, bend] = [vertical(cp), vertical(cs), cs ** -2 - 2 * p * p];
  const coupling = product(4 * p * p, a, b);
  const same = over(minus(coupling, bend ** 2), sum(coupling, bend ** 2));
  const converted = over(product(4 * p * bend, type === 'P' ? a : product(-1, b)), sum(coupling, bend ** 2));
  // u = ∇φ + (−∂z, ∂x) ψ: a wave of vertical slowness q moves along (p, q) or (−q, p).
  const wave = (kind, q, amplitude) => {
    const phase = exp(over(product([0, -omega], sum(p * x, product(q, z))), speed(1, damping)));
    return (kind === 'P' ? [p, q] : [product(-1, q), p]).map((along) =>
      product(along, amplitude, phase, type === 'P' ? -cp : cs),
    );
  };
  const waves =
    type === 'P'
      ? [wave('P', product(-1, a), 1), wave('P', a, same), wave('S', b, product(-1, converted))]
      : [wave('S', product(-1, b), 1), wave('S', b, same), wave('P', a, product(-1, converted))];
  return [0, 1].map((c) => sum(...waves.map((one) => one[c])));
}

test.each([0, 0.04])('oblique P and SV waves reflect from a free surface, with damping %f', (damping) => {
  const base = { cs: 200, cp: 380, density: 1900, damping };
  const points = [[0, 0], [7, 0], [-3, 2.5], [11, 19]]; // prettier-ignore
  let worst = 0;
  // The critical angle of SV is 31.8°.
  for (const type of ['P', 'SV']) {
    for (const angle of [0, 10, -25, 31, 33, 44, -60, 85]) {
      // Layers of the halfspace's own material must change nothing but the place where the phase is counted.
      for (const thickness of [[], [3, 9]]) {
        const profile = { layers: thickness.map((h) => ({ thickness: h, ...base })), base };
        const [field] = freeField(profile, { type, angle }, { frequencies: [6], points, onWarning });
        const rise = (thickness.length ? 12 : 0) * Math.cos((angle * Math.PI) / 180);
        const delay = exp(over([0, -12 * Math.PI * rise], speed(type === 'P' ? base.cp : base.cs, damping)));
        const exact = points.flatMap((point) =>
          reflected(base, type, angle, 12 * Math.PI, point).map((u) => product(u, delay)),
        );
        worst = Math.max(
          worst,
          worstError(
            field.flatMap((at) => at.slice(0, 2)),
            exact,
          ),
        );
      }
    }
  }
  within('free-surface reflection', worst, 1e-13);
});

test('a wave that runs level in a layer is the limit of its neighbours', () => {
  const base = { cs: 200, cp: 500, density: 1900, damping: 0 };
  const profile = { layers: [{ thickness: 5, cs: 150, cp: 400, density: 1800, damping: 0 }], base };
  const at = (angle) => freeField(profile, { type: 'SV', angle }, { frequencies: [9] })[0][0].slice(0, 2);
  const mean = at(30 - 1e-4).map((value, c) => product(0.5, sum(value, at(30 + 1e-4)[c])));
  within('critical angle in a layer', worstError(at(30), mean), 1e-10);
});

test("on random sites the stresses obey Hooke's law, and the surface is free", () => {
  for (let seed = 1; seed <= 25; seed++) {
    const profile = randomSite(seed);
    const { thickness, cs, cp, density, damping } = profile.layers[0];
    const [z, h] = [thickness / 2, 1e-4 * Math.min(thickness, 1)];
    const incident = { type: seed % 2 ? 'P' : 'SV', angle: profile.base === 'rigid' ? 0 : 3 * seed };
    const points = [[0, 0], [0, z], [h, z], [-h, z], [0, z + h], [0, z - h]]; // prettier-ignore
    const [[top, at, right, left, below, above]] = freeField(profile, incident, {
      frequencies: [4],
      points,
      onWarning,
    });
    const [dx, dz] = [
      [right, left],
      [below, above],
    ].map(([a, b]) => [0, 1].map((c) => over(minus(a[c], b[c]), 2 * h)));
    const [mu, M] = [cs, cp].map((c) => product(density * c * c, [1, 2 * damping]));
    const normal = (along, across) => sum(product(M, along), product(minus(M, mu, mu), across));
    expect(
      worstError(at.slice(2), [normal(dx[0], dz[1]), normal(dz[1], dx[0]), product(mu, sum(dz[0], dx[1]))]),
    ).toBeLessThan(2e-6);
    expect(size(top[3]) + size(top[4])).toBeLessThan(1e-10 * Math.max(...at.slice(2).map(size)));
  }
});

test('a wave that cannot be is refused', () => {
  const at = (profile, incident, points) => () => freeField(profile, incident, { frequencies: [1], points });
  expect(at({ ...groeneHart, base: 'rigid' }, { type: 'SV', angle: 10 })).toThrow(/Rigid bedrock moves as a whole/);
  expect(at(groeneHart, { type: 'SV', angel: 10 })).toThrow(/has no "angel"/);
  expect(at(groeneHart, { type: 'SV', angle: 100 })).toThrow(/from -90 to 90/);
  expect(at(groeneHart, { type: 'SV' }, [[0, -1]])).toThrow(/outside the soil/);
  expect(at({ layers: [], base: groeneHart.base }, { type: 'SV', angle: 45, control: 'surface' })).toThrow(
    /at rest along x/,
  );
});
