// Shapes, materials and reference solutions for tests of solids, and seeded random geometries.
import { readFileSync } from 'node:fs';
import { directStiffness } from 'soilgreen';
import { arc, polygon, response } from 'soilgreen/bem';
import { seededRandom } from '#src/numerics/random.js';
import { besselJ, hankel, I, minus, over, pairs, product, root, series, slope, sum } from './closed-forms.js';
import { relativeError } from './errors.js';

export const concrete = { cs: 2300, cp: 3750, density: 2400, damping: 0.02 };
export const steel = { cs: 3200, cp: 5900, density: 7850, damping: 0.005 };
export const sand = { cs: 150, cp: 300, density: 1900, damping: 0.05 };

export const box = (left, right, top, bottom) =>
  polygon([[left, top], [right, top], [right, bottom], [left, bottom]], { closed: true }); // prettier-ignore
export const level = (left, right, z) => polygon([[left, z], [right, z]]); // prettier-ignore
export const circle = (x, z, radius) => arc({ centre: [x, z], radius });

/** The values at all points that have any, as a list of `[re, im]`. */
export const valuesOf = (flat) => pairs(flat).filter(([re]) => !Number.isNaN(re));

export const solidReferences = JSON.parse(readFileSync(new URL('../fixtures/reference/solids.json', import.meta.url)));

/** The error against one of those under its load along x, y or z. */
export async function referenceError(given, along, soil = directStiffness(given.profile)) {
  const { frequency, rectangles, load, points, displacements } = given;
  const [wave, traction, rows] = along === 'y' ? ['sh', [1], [1]] : ['psv', along === 'x' ? [1, 0] : [0, 1], [0, 2]];
  const solids = rectangles.map(({ x, z, material }) => ({ shape: box(...x, ...z), material: material ?? 'void' }));
  const boundaries = [{ shape: level(...load.x, load.z), traction }];
  const [result] = await response(soil, { solids, boundaries, points }, { wave, frequencies: [frequency] });
  const expected = displacements.flatMap((point) => rows.flatMap((row) => point[row]['xyz'.indexOf(along)]));
  return relativeError(result.displacements, expected);
}

/** Jₙ of a complex argument, by its power series. */
function complexJ(n, x) {
  if (n < 0) return product(-1, complexJ(-n, x));
  const terms = [product(1, ...series(n, (i) => over(x, 2 * (i + 1))))];
  for (let m = 1; m < 60; m++) terms.push(product(terms[m - 1], x, x, -1 / (4 * m * (m + n))));
  return sum(...terms);
}

/**
 * A semicircular valley in undamped rock under a unit SH wave (Trifunac 1971). Outside u = Σ aₙ (Jₙ + Bₙ Hₙ) cos nθ,
 * inside u = Σ aₙ Aₙ Jₙ cos nθ; u and μ ∂u/∂r match.
 */
export function valleySeries({ rock, fill, radius, angle, frequency }, [x, z]) {
  const [ka, cs] = [(2 * Math.PI * frequency * radius) / rock.cs, product(fill.cs, root([1, 2 * fill.damping]))];
  const [inner, ratio] = [over(ka * rock.cs, cs), product(cs, fill.density / (rock.density * rock.cs))];
  const [r, theta] = [Math.hypot(x, z) / radius, Math.atan2(z, x)];
  const terms = series(28, (n) => {
    const a = product(n ? 4 : 2, ...series(n, () => product(-1, I)), Math.cos((n * Math.PI * (90 - angle)) / 180));
    const stiffness = over(product(ratio, slope(complexJ, n, inner)), complexJ(n, inner));
    const B = over(
      minus(product(stiffness, besselJ(n, ka)), slope(besselJ, n, ka)),
      minus(slope(hankel, n, ka), product(stiffness, hankel(n, ka))),
    );
    const outside = (at) => sum(besselJ(n, ka * at), product(B, hankel(n, ka * at)));
    const radial = r >= 1 ? outside(r) : over(product(outside(1), complexJ(n, product(inner, r))), complexJ(n, inner));
    return product(a, radial, Math.cos(n * theta));
  });
  return sum(...terms);
}

/** Draws on a grid of half metres, so that outlines often touch, coincide, and lie on the surface or an interface. */
export function randomDrawer(seed) {
  const random = seededRandom(seed);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const onGrid = (from, to) => from + Math.floor(random() * (2 * (to - from) + 1)) / 2;
  const shape = (highest) => {
    const [x, z, size] = [onGrid(-2, 2), onGrid(highest, 2.5), onGrid(1, 2.5)];
    const anywhere = () => [x + 4 * random() - 2, z + 3 * random()];
    return pick([
      () => box(x - size, x + onGrid(0, 1.5), z, z + onGrid(0.5, 2.5)),
      () => box(x, x + size, z, z + onGrid(0.5, 2.5)),
      () => circle(x, z + size / 2, size / 2),
      () => [arc({ centre: [x, z], radius: size, from: 0, to: 180 }), level(x - size, x + size, z)],
      () => polygon([[x - size, z], [x + size, z], [x + onGrid(-1, 1), z + onGrid(1, 2)]], { closed: true }), // prettier-ignore
      () => polygon([[x - 2, z + random()], [x + 2, z + random()], [anywhere()[0], z + 2 + random()]], { closed: true }), // prettier-ignore
    ])();
  };
  const material = () =>
    pick([concrete, 'void', { ...sand, cs: 80, cp: 200 }, { ...sand, cs: 400, cp: 700, density: 1500 }]);
  return {
    random,
    pick,
    onGrid,
    shape,
    solids: (count) => series(count, () => ({ shape: shape(-1), material: material() })),
  };
}
