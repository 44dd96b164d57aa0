// Shapes and materials for tests of solids, and seeded random geometries.
import { arc, polygon } from 'soilgreen/bem';
import { seededRandom } from '#src/numerics/random.js';
import { pairs, series } from './closed-forms.js';

export const concrete = { cs: 2300, cp: 3750, density: 2400, damping: 0.02 };
export const steel = { cs: 3200, cp: 5900, density: 7850, damping: 0.005 };
export const sand = { cs: 150, cp: 300, density: 1900, damping: 0.05 };

export const box = (left, right, top, bottom) =>
  polygon([[left, top], [right, top], [right, bottom], [left, bottom]], { closed: true }); // prettier-ignore
export const level = (left, right, z) => polygon([[left, z], [right, z]]); // prettier-ignore
export const circle = (x, z, radius) => arc({ centre: [x, z], radius });

/** The values at all points that have any, as a list of `[re, im]`. */
export const valuesOf = (flat) => pairs(flat).filter(([re]) => !Number.isNaN(re));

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
