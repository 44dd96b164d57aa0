import { expect, test } from 'vitest';
import { directStiffness } from 'soilgreen';
import { arc, polygon, response, stripFoundation } from 'soilgreen/bem';
import { soilOf, studyMesh } from '#adapters/analysis/setup.js';
import { encloses } from '#src/bem/outline.js';
import { monotoneParts, sweptArea } from '#src/bem/segment.js';
import { Interaction } from '#src/ssi/interaction.js';
import { regionsOf } from '#src/ssi/regions.js';
import { series } from '../helpers/closed-forms.js';
import { box, circle, concrete, level, randomDrawer, sand } from '../helpers/solids.js';

const ground = { interfaces: [0, 2], bedrock: Infinity };
const inside = (loops, point) => encloses({ pieces: loops.flat().flatMap(monotoneParts) }, point);
const areasOf = (problem) =>
  regionsOf(problem, 'psv', ground).solids.map(({ loops }) =>
    loops.flat().reduce((sum, one) => sum + sweptArea(one, 0), 0),
  );

test('in random geometries, every point belongs to the last solid that holds it', () => {
  let accepted = 0;
  const count = 150;
  for (let seed = 1; seed <= count; seed++) {
    const draw = randomDrawer(seed);
    const solids = draw.solids(1 + (seed % 5)).map((solid, i) => ({ ...solid, name: `no. ${i}` }));
    const pit = { halfWidth: 1, embedment: draw.onGrid(0.5, 2), centre: draw.onGrid(-3, 3) };
    const foundations = seed % 3 ? [] : [{ shape: stripFoundation(pit) }];
    let section;
    try {
      section = regionsOf({ solids, foundations }, 'psv', ground);
    } catch (error) {
      expect(error.message, `seed ${seed}`).toMatch(/touches nothing|wholly inside|touches neither/);
      continue;
    }
    accepted++;
    const wrong = series(100, () => [10 * draw.random() - 5, 7 * draw.random() - 1.5]).filter((point) => {
      const [x, z] = point;
      const isDug = foundations.length > 0 && Math.abs(x - pit.centre) < 1 && z > 0 && z < pit.embedment;
      const last = solids.findLast(({ shape }) =>
        inside(
          [shape].flat().map(({ segments }) => segments),
          point,
        ),
      );
      const expected = isDug || !last || last.material === 'void' ? [] : [last.name];
      const found = section.solids.filter(({ loops }) => inside(loops, point)).map(({ name }) => name);
      return String(found) !== String(expected) || inside(section.excavations, point) !== (z > 0 && (isDug || !!last));
    });
    expect(wrong, `seed ${seed}`).toEqual([]);
  }
  expect(accepted).toBeGreaterThan(0.8 * count);
});

test('outlines that touch or coincide keep their areas', () => {
  const filled = (...shapes) => areasOf({ solids: shapes.map((shape) => ({ shape, material: concrete })) });
  const close = (areas) => areas.map((area) => expect.closeTo(area, 5));
  expect(filled(circle(0, 3, 2), circle(0.6, 3.8, 1))).toEqual(close([3 * Math.PI, Math.PI]));
  expect(filled(box(-1, 1, 0, 2), arc({ centre: [0, 1], radius: 1, from: 17, to: 377 }))).toEqual(
    close([4 - Math.PI, Math.PI]),
  );
  expect(filled([box(-2, 2, 1, 5), circle(0, 3, 1)])).toEqual(close([16 - Math.PI]));
  expect(filled(box(5e5, 5e5 + 2, 0, 1), box(5e5 + 1, 5e5 + 3, 1e-7, 1))).toEqual(close([1, 2]));
});

test('a foundation is dug out of an embankment', () => {
  const shape = polygon([[-1, -2], [-1, -1], [1, -1], [1, -2]]); // prettier-ignore
  expect(areasOf({ solids: [{ shape: box(-3, 3, -2, 0), material: sand }], foundations: [{ shape }] })).toEqual([10]);
});

test('without solids, a line across the mouth of a trench is dropped, as the analyses drop it', () => {
  const boundaries = [{ shape: stripFoundation({ halfWidth: 1, embedment: 3 }) }, { shape: level(-1, 1, 0) }];
  const { excavations } = regionsOf({ boundaries }, 'psv', ground);
  expect(excavations.map((loop) => loop.reduce((sum, one) => sum + sweptArea(one, 0), 0))).toEqual([-6]);
});

const soil = directStiffness({ layers: [], base: sand });
const tunnel = [
  { shape: circle(0, 6, 2.3), material: concrete },
  { shape: circle(0, 6, 2), material: 'void' },
];
const named = (shape) => ({ solids: [...tunnel, { name: 'wall', shape, material: concrete }] });
const pressed = (shape, ...more) => ({ solids: [...tunnel, ...more], boundaries: [{ shape, pressure: 1 }] });
const invert = (radius) => arc({ centre: [0, 6], radius, from: 60, to: 120, name: 'track' });
const slab = { shape: box(-0.5, 0.5, 7.5, 8.1), material: concrete };

// prettier-ignore
test.each([
  [named(polygon([[5, 0], [6, 0], [6, 3]])), /^Solid 3 \("wall"\) has an open outline: .* ends at \(5, 0\)/],
  [named(polygon([[5, 0], [6, 2], [6, 0], [5, 2]], { closed: true })), /^Solid 3 \("wall"\) .* crosses .* at \(5.5, 1\)/],
  [named([box(5, 6, 0, 1), box(6, 7, 1, 2)]), /^Solid 3 \("wall"\) .* touches itself.* \(6, 1\)/],
  [named(box(5, 6, -2, -0.1)), /^Solid 3 \("wall"\) touches nothing/],
  [named(circle(5, -1, 1)), /^Solid 3 \("wall"\) touches nothing/],
  [named(box(-1, 1, 5, 7)), /^Solid 3 \("wall"\) touches nothing/],
  [{ solids: [{ shape: box(0, 1, -2, 0), material: 'void' }] }, /^Solid 1 .* touches nothing/],
  [pressed(invert(1.9)), /^Boundary 1 \("track"\) lies on no free face .* in empty space/],
  [pressed(invert(2.1)), /^Boundary 1 \("track"\) lies on no free face .* covered on both sides/],
  [pressed(invert(2.3)), /^Boundary 1 \("track"\) lies on no free face .* covered on both sides/],
  [pressed(invert(2), slab), /^Boundary 1 \("track"\) lies on no free face/],
  [pressed(level(0, 1, -1)), /^Boundary 1 .* lies on no free face at \(0.5, -1\)/],
  [pressed(level(0, 1, 0), { shape: box(-2, 2, -1, 0), material: concrete }), /^Boundary 1 .* lies on no free face/],
  [pressed([invert(2), invert(2)]), /^Boundary 1 \("track"\) overlaps itself/],
  [pressed(circle(0, 6, 3)), /^Solid 1 .* lies wholly inside a foundation or a boundary/],
  [{ solids: tunnel, foundations: [{ shape: box(-1, 1, -3, -2) }] }, /^Foundation 1 .* touches neither soil nor a solid/],
  [{ solids: tunnel, loads: [{ point: [0, 6], force: [0, 1] }] }, /^Load 1, at \(0, 6\), .* onto a solid/],
  [{ solids: tunnel, cuts: [{ name: 'crown', from: [0, 1], to: [0, 2] }] }, /^Cut 1 \("crown"\), .* crosses no elastic solid/],
])('refuses bad geometry %#', async (problem, message) => {
  await expect(response(soil, problem, { frequencies: [5] })).rejects.toMatchObject({
    name: 'GeometryError',
    message: expect.stringMatching(message),
  });
});

test('refuses a bad material, and warns of a solid that is wholly replaced', async () => {
  const solved = (solids, onWarning) => response(soil, { solids }, { wave: 'sh', frequencies: [5], onWarning });
  await expect(solved([{ shape: circle(0, 6, 2), material: 'air' }])).rejects.toThrow(/Solid 1 .* needs a material/);
  await expect(solved([{ shape: circle(0, 6, 2), material: { ...sand, cp: 100 } }])).rejects.toThrow(
    /Solid 1 .* cp is 100/,
  );
  const warnings = [];
  await solved([{ ...tunnel[0], shape: circle(0, 6, 1) }, tunnel[1]], ({ message }) => warnings.push(message));
  expect(warnings).toEqual([expect.stringMatching(/^Solid 1 .* wholly replaced/)]);
});

test.each([
  [0.05, []],
  [0.005, [expect.stringMatching(/only 0.005 m thick/)]],
])('a wall of %f m by 7 m is reported if it is too slender', (thickness, expected) => {
  const warnings = [];
  const problem = { solids: [{ shape: box(0, thickness, 0, 7), material: concrete }] };
  new Interaction(soilOf(soil, 'psv'), problem, studyMesh({}, problem), 5, ({ message }) => warnings.push(message));
  expect(warnings).toEqual(expected);
});
