import { directStiffness } from 'soilgreen';
import { arc, response } from 'soilgreen/bem';
import { figure } from '#adapters/cli/plots/figure.js';
import { pairs } from '../../test/helpers/closed-forms.js';
import { box, level, referenceError, solidReferences, valleySeries } from '../../test/helpers/solids.js';
import { comparison, errorPanel, evenly } from './panels.js';

const onSurface = (x) => x.map((value) => [value, 0]);

async function valley() {
  const rock = { cs: 600, cp: 1200, density: 2200, damping: 0 };
  const fill = { cs: 200, cp: 400, density: 1800, damping: 0.02 };
  const given = { rock, fill, radius: 30, angle: 30, frequency: 5 };
  const { radius, angle, frequency } = given;
  const [x, marked] = [evenly(-60, 60, 161), evenly(-60, 60, 41)];
  const shape = [arc({ centre: [0, 0], radius, from: 0, to: 180 }), level(-radius, radius, 0)];
  const [{ displacements }] = await response(
    directStiffness({ layers: [], base: rock }),
    { solids: [{ shape, material: fill }], incident: { type: 'SH', angle, control: 'incident' }, points: onSurface(x) },
    { frequencies: [frequency] },
  );
  return comparison(
    'Semicircular valley, SH wave at 30°',
    ['x [m]', 'uy / incident amplitude'],
    { x, values: pairs(displacements) },
    { label: "Trifunac's series", x: marked, values: onSurface(marked).map((point) => valleySeries(given, point)) },
  );
}

/** The vertical motion of the surface under the vertical load of a reference case. */
async function surfaceMotion(title, name, frequency, x) {
  const given = solidReferences.find((one) => one.name === name && one.frequency === frequency);
  const solids = given.rectangles.map(({ x, z, material }) => ({
    shape: box(...x, ...z),
    material: material ?? 'void',
  }));
  const boundaries = [{ shape: level(...given.load.x, given.load.z), traction: [0, 1] }];
  const problem = { solids, boundaries, points: onSurface(x) };
  const [{ displacements }] = await response(directStiffness(given.profile), problem, { frequencies: [frequency] });
  const marked = given.points.flatMap(([x, z], i) => (z === 0 ? { x, value: given.displacements[i][2][2] } : []));
  return comparison(
    `${title}, ${frequency} Hz`,
    ['x [m]', 'uz [nm per Pa]'],
    { x, values: pairs(displacements).filter((_, i) => i % 2) },
    { label: 'Finite elements', x: marked.map(({ x }) => x), values: marked.map(({ value }) => value) },
    1e-9,
  );
}

async function referenceErrors() {
  const groups = {};
  for (const given of solidReferences)
    for (const along of 'xyz')
      (groups[`Load along ${along}`] ??= []).push([given.uncertainty, await referenceError(given, along)]);
  return errorPanel('All reference values', { label: 'uncertainty of the reference value', log: true }, groups);
}

export const solidFigure = async () =>
  figure('Elastic bodies', [
    await valley(),
    await surfaceMotion('Concrete wall 5 m from a strip load', 'concrete wall', 8, evenly(1.5, 22, 83)),
    await surfaceMotion('Surface above a loaded box tunnel', 'box tunnel', 10, evenly(-18, 18, 73)),
    await referenceErrors(),
  ]);
