import { describe, expect, test } from 'vitest';
import { directStiffness, fullSpace } from 'soilgreen';
import { arc, interfaceStiffness, response } from 'soilgreen/bem';
import {
  besselJ,
  exp,
  hankel,
  minus,
  over,
  pairs,
  product,
  series,
  slope,
  sum,
  within,
  worstError,
} from '../helpers/closed-forms.js';

const material = { cs: 100, cp: 200, density: 2000, damping: 0 };
const [mu, lambda] = [2e7, 4e7];
const radius = 2;
const halfspace = directStiffness({ layers: [], base: material });
const semicircle = arc({ centre: [0, 0], radius, from: 0, to: 180 });
const circle = arc({ centre: [0, 0], radius });
const hertz = (ka) => (ka * material.cs) / (2 * Math.PI * radius);
const polar = (r, degrees) => [r * Math.cos((degrees * Math.PI) / 180), r * Math.sin((degrees * Math.PI) / 180)];
/** Zeros of J₀ … J₄, at which the excavated soil resonates, and values between them. */
const KA = [
  0.1, 1, 2.404825557695773, 3.1, 3.831705970207512, 5.135622301840683, 5.520078110286311, 6.380161895923984,
  7.588342434503805,
];

describe('SH waves on a semicircle', () => {
  /** Trifunac (1971): uy, sxy and szy around a canyon. */
  function canyon(ka, angle, [x, z]) {
    const [k, r, phi, theta] = [ka / radius, Math.hypot(x, z), Math.atan2(z, x), (angle * Math.PI) / 180];
    const [kx, kz] = [k * Math.sin(theta), k * Math.cos(theta)];
    const plane = product(2, exp([0, -kx * x]));
    const terms = series(30, (n) => {
      const weight = product(
        -2 * (n ? 2 : 1) * Math.cos(n * (Math.PI / 2 - theta)),
        exp([0, (-n * Math.PI) / 2]),
        over(slope(besselJ, n, ka), slope(hankel, n, ka)),
      );
      const u = product(weight, hankel(n, k * r), Math.cos(n * phi));
      const radial = product(weight, k, slope(hankel, n, k * r), Math.cos(n * phi));
      const round = product(weight, hankel(n, k * r), (-n * Math.sin(n * phi)) / r);
      return [
        u,
        minus(product(radial, x / r), product(round, z / r)),
        sum(product(radial, z / r), product(round, x / r)),
      ];
    });
    const free = [
      product(plane, Math.cos(kz * z)),
      product(plane, [0, -kx], Math.cos(kz * z)),
      product(plane, -kz * Math.sin(kz * z)),
    ];
    return free.map((value, c) => product(c ? mu : 1, sum(value, ...terms.map((term) => term[c]))));
  }

  const points = [
    ...series(13, (i) => polar(radius, 15 * i)),
    ...[1.001, 1.05, 1.5, 3].flatMap((r) => [0, 50, 90, 180].map((degrees) => polar(r * radius, degrees))),
  ].map(([x, z]) => [x, Math.max(0, z)]);

  test.each([0, 60, 90])('a canyon scatters a wave at %i° as the series says', async (angle) => {
    const problem = { boundaries: [{ shape: semicircle }], incident: { type: 'SH', angle }, points };
    const results = await response(halfspace, problem, { frequencies: KA.map(hertz) });
    const errors = results.map(({ displacements }, f) =>
      worstError(
        pairs(displacements),
        points.map((point) => canyon(KA[f], angle, point)[0]),
      ),
    );
    within(`canyon at ${angle}°`, Math.max(...errors), 3e-4);
  });

  test('so do its stresses, on the wall too', async () => {
    const problem = { boundaries: [{ shape: semicircle }], incident: { type: 'SH', angle: 40 }, points };
    const kas = KA.slice(1, 3);
    const results = await response(halfspace, problem, { frequencies: kas.map(hertz), stresses: true });
    const errors = results.map(({ stresses }, f) =>
      worstError(
        pairs(stresses),
        points.flatMap((point) => canyon(kas[f], 40, point).slice(1)),
      ),
    );
    within('canyon stresses', Math.max(...errors), 3e-3);
  });

  test.each([0, 55])("a rigid foundation has Luco's impedance and Trifunac's input motion at %i°", async (angle) => {
    const problem = { foundations: [{ shape: semicircle }], incident: { type: 'SH', angle } };
    const results = await response(halfspace, problem, { frequencies: KA.map(hertz) });
    const errors = results.map(({ impedance, foundations }, f) => {
      const ka = KA[f];
      const input = product(2, minus(besselJ(0, ka), product(besselJ(1, ka), over(hankel(0, ka), hankel(1, ka)))));
      return [
        worstError(impedance[0], [product(Math.PI * mu * ka, over(hankel(1, ka), hankel(0, ka)))]),
        worstError(foundations[0].inputMotion, [input]),
      ];
    });
    within('semicircle impedance', Math.max(...errors.map(([e]) => e)), 6e-4);
    within('semicircle input motion', Math.max(...errors.map(([, e]) => e)), 2e-4);
  });
});

describe('a circle in the full space', () => {
  const soil = fullSpace(material);

  test('a pressurised cavity', async () => {
    const places = [1, 1.0001, 1.01, 1.3, 4].flatMap((r) =>
      [0, 17, 45, 90, 200].map((degrees) => [r * radius, degrees]),
    );
    const problem = { boundaries: [{ shape: circle, pressure: 1e5 }], points: places.map((place) => polar(...place)) };
    // The last is the first radial eigenfrequency of the disc: J₁(kp a) = 0.
    const kas = [0.05, 1, 3, 3.831705970207512, 2 * 3.831705970207512];
    const exact = kas.map((ka) => {
      const k = ka / 2 / radius;
      const radial = (r) =>
        minus(product((lambda + 2 * mu) * k, hankel(0, k * r)), product((2 * mu) / r, hankel(1, k * r)));
      const hoop = (r) => sum(product(lambda * k, hankel(0, k * r)), product((2 * mu) / r, hankel(1, k * r)));
      return places.map(([r, degrees]) => {
        const [c, s] = polar(1, degrees);
        const mix = (a, b) => sum(product(radial(r), a), product(hoop(r), b));
        const fields = [
          product(hankel(1, k * r), c),
          product(hankel(1, k * r), s),
          mix(c * c, s * s),
          mix(s * s, c * c),
          mix(c * s, -c * s),
        ];
        return fields.map((value) => over(product(-1e5, value), radial(radius)));
      });
    });
    const errorOf = async (stresses, key, from, to) => {
      const results = await response(soil, problem, { frequencies: kas.map(hertz), stresses });
      return Math.max(
        ...results.map((result, f) =>
          worstError(
            pairs(result[key]),
            exact[f].flatMap((fields) => fields.slice(from, to)),
          ),
        ),
      );
    };
    within('cavity displacements', await errorOf(false, 'displacements', 0, 2), 4e-4);
    within('cavity stresses', await errorOf(true, 'stresses', 2, 5), 1e-3);
  });

  /** The force on a rigid disc that moves by 1, from the potentials A H₁(kp r) cos θ and B H₁(ks r) sin θ. */
  function disc(ka, contact) {
    const [p, s] = [ka / 2, ka].map((x) => ({ value: hankel(1, x), slope: product(x, slope(hankel, 1, x)) }));
    const radial = [p.slope, s.value];
    // Welded: uθ = −sin θ. Smooth: no shear stress.
    const [second, right] =
      contact === 'welded'
        ? [[p.value, s.slope], 1]
        : [[product(2, minus(p.value, p.slope)), sum(product(ka * ka - 2, s.value), product(2, s.slope))], 0];
    const determinant = minus(product(radial[0], second[1]), product(radial[1], second[0]));
    const A = over(minus(second[1], product(radial[1], right)), determinant);
    const B = over(minus(product(radial[0], right), second[0]), determinant);
    return product(Math.PI * mu * ka * ka, sum(product(A, p.value), product(B, s.value)));
  }

  test.each(['welded', 'smooth'])('a rigid disc in %s contact', async (contact) => {
    const kas = [0.3, 2, 3.831705970207512, 6];
    const results = await response(
      soil,
      { foundations: [{ shape: circle, contact }] },
      { frequencies: kas.map(hertz) },
    );
    const errors = results.map(({ impedance: K }, f) => {
      const ka = kas[f];
      const turning = contact === 'smooth' ? 0 : product(2 * Math.PI * mu * ka, over(hankel(2, ka), hankel(1, ka)));
      return worstError(
        [K[0][0], K[1][1], over(K[2][2], radius ** 2)],
        [disc(ka, contact), disc(ka, contact), turning],
      );
    });
    within(`${contact} disc`, Math.max(...errors), 5e-4);
  });

  test('a flexible ring of quadratic edges has the stiffness of each Fourier mode', async () => {
    const count = 32;
    const nodes = series(count, (i) => polar(radius, (360 * i) / count));
    const elements = series(count / 2, (e) => [2 * e, (2 * e + 2) % count, 2 * e + 1]);
    const kas = [1, 2.404825557695773];
    const results = await interfaceStiffness(
      soil,
      { nodes, elements },
      { wave: 'sh', frequencies: kas.map(hertz), onWarning: expect.unreachable },
    );
    for (const n of [0, 1, 2, 3]) {
      const shape = series(count, (i) => Math.cos((2 * Math.PI * n * i) / count));
      const energies = results.map(({ stiffness }) =>
        sum(
          ...pairs(stiffness.data).map((value, at) => product(value, shape[at % count], shape[Math.floor(at / count)])),
        ),
      );
      const exact = kas.map((ka) =>
        product(-(n ? 1 : 2) * Math.PI * mu * ka, over(slope(hankel, n, ka), hankel(n, ka))),
      );
      within(`ring mode ${n}`, worstError(energies, exact), 1e-2);
    }
  });
});
