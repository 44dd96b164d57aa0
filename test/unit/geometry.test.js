import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { directStiffness, GeometryError } from 'soilgreen';
import { arc, impedance, polygon, readShapes, stripFoundation } from 'soilgreen/bem';
import { outlineOf } from '#src/bem/outline.js';
import { lengthOf, normalAt, pointAt } from '#src/bem/segment.js';
import { seededRandom } from '#src/numerics/random.js';
import { series } from '../helpers/closed-forms.js';
import { stiffnessError } from '../helpers/errors.js';
import { layerOnHalfspace } from '../helpers/sites.js';

const ground = { interfaces: [0, 2, 4], bedrock: 9 };
const line = (...xz) => polygon(series(xz.length / 2, (i) => xz.slice(2 * i, 2 * i + 2)));
const piecesOf = (...shapes) => outlineOf(shapes, ground).curves.flatMap(({ pieces }) => pieces);
const lengthOfAll = (...shapes) => piecesOf(...shapes).reduce((sum, piece) => sum + lengthOf(piece), 0);

test('shuffled, reversed and bulged segments give a directed outline that is cut at the interfaces', () => {
  for (let seed = 1; seed <= 150; seed++) {
    const random = seededRandom(seed);
    const [count, x0, closed] = [5 + Math.floor(12 * random()), seed % 5 ? 0 : 4e5, seed % 2 === 0];
    const centre = [x0, closed ? 4 : 0];
    const corners = series(count + 1, (i) => {
      const [angle, r] = [((closed ? 2 : 1) * Math.PI * i) / count, 2.5 + 0.5 * random()];
      return [x0 + r * Math.cos(angle), centre[1] + r * Math.sin(angle)];
    });
    if (closed) corners[count] = corners[0];
    const segments = series(count, (i) => {
      const sweep = random() < 0.5 ? 0 : random() - 0.5;
      return random() < 0.5
        ? { start: corners[i], end: corners[i + 1], sweep }
        : { start: corners[i + 1], end: corners[i], sweep: -sweep };
    })
      .map((segment) => [random(), segment])
      .sort((a, b) => a[0] - b[0])
      .map(([, segment]) => segment);
    const pieces = piecesOf({ name: 'star', segments });
    expect(lengthOfAll({ name: 'star', segments })).toBeCloseTo(
      segments.reduce((sum, one) => sum + lengthOf(one), 0),
      5,
    );
    pieces.forEach((piece, i) => {
      const [[x, z], [nx, nz]] = [pointAt(piece, 0), normalAt(piece, 0)];
      expect(nx * (centre[0] - x) + nz * (centre[1] - z)).toBeGreaterThan(0);
      expect(ground.interfaces.some((level) => (piece.start[1] - level) * (piece.end[1] - level) < 0)).toBe(false);
      if (i > 0) expect(piece.start).toEqual(pieces[i - 1].end);
    });
  }
});

test('a lid touches no soil, and a flange does', () => {
  expect(lengthOfAll(line(-2, 0, 2, 0, 2, 1, -2, 1, -2, 0))).toBeCloseTo(6, 12);
  expect(lengthOfAll(line(-3, 0, 3, 0), stripFoundation({ halfWidth: 1, embedment: 3 }))).toBeCloseTo(12, 12);
});

test.each([
  [
    'crossing',
    [line(-2, 0, 2, 3, -2, 3, 2, 0)],
    /segment [13] of "polygon" crosses or overlaps the segment [13] of "polygon" at \(0, 1.5\)/,
  ],
  [
    'crossing arcs',
    [arc({ centre: [0, 5], radius: 2, name: 'a' }), arc({ centre: [3, 5], radius: 2, name: 'b' })],
    /"a" crosses or overlaps .* "b" at \(1.5,/,
  ],
  [
    'touching arcs',
    [arc({ centre: [0, 5], radius: 1 }), arc({ centre: [1.2, 6.6], radius: 1 })],
    /crosses or overlaps/,
  ],
  ['overlapping', [line(0, 0, 2, 0), line(1, 0, 3, 0)], /crosses or overlaps/],
  ['zero-length', [line(0, 0, 1, 1, 1, 1, 2, 0)], /segment 2 of "polygon" has zero length, at \(1, 1\)/],
  ['airborne', [arc({ centre: [0, 1], radius: 2 })], /of "arc" is airborne/],
  ['loose', [line(0, 0, 0, 3)], /segment 1 of "polygon" ends inside the soil, at \(0, 3\)/],
  ['branching', [line(0, 0, 1, 1, 2, 0), line(1, 1, 1, 0)], /branches at \(1, 1\)/],
  [
    'nested',
    [stripFoundation({ halfWidth: 3, embedment: 5 }), arc({ centre: [0, 2], radius: 1 })],
    /"arc" lies inside/,
  ],
  ['bedrock', [stripFoundation({ halfWidth: 1, embedment: 9 })], /rigid bedrock at 9 m/],
])('a %s boundary is refused by name', (_, shapes, message) => {
  expect(() => outlineOf(shapes, ground)).toThrow(message);
  expect(() => outlineOf(shapes, ground)).toThrow(GeometryError);
});

describe('Gmsh meshes', () => {
  const mesh = (elements) =>
    `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n1 1 "all"\n1 2 "base"\n$EndPhysicalNames\n$Nodes\n4\n1 -1 0 0\n2 -1 -2 0\n3 1 -2 0\n4 1 0 0\n$EndNodes\n$Elements\n${elements.length}\n${elements.map((text, i) => `${i + 1} 1 2 ${text}`).join('\n')}\n$EndElements\n`;
  const file = mesh(['1 1 1 2', '1 2 3 2', '1 3 3 4', '2 2 3 2']);

  test('a line in two groups stays in the smaller', () => {
    const sizes = (options) => readShapes(file, options).map(({ name, segments }) => [name, segments.length]);
    expect(sizes()).toEqual([
      ['all', 2],
      ['base', 1],
    ]);
    expect(sizes({ groups: ['all'] })).toEqual([['all', 3]]);
    expect(() => sizes({ groups: ['wall'] })).toThrow(/no physical group "wall". It has "all", "base"/);
  });

  test('both formats give one outline', () => {
    const read = (name) => readShapes(readFileSync(new URL(`../fixtures/formats/${name}`, import.meta.url)));
    expect(read('trench-41.msh').map(({ segments }) => segments.map(lengthOf))).toEqual(
      read('trench-22.msh').map(({ segments }) => segments.map(lengthOf)),
    );
  });
});

describe('the impedance', () => {
  const soil = directStiffness(layerOnHalfspace);
  const K = async (shape, options) => (await impedance(soil, shape, { frequencies: [10], ...options }))[0];

  test.each([
    ['surface strip', (x) => stripFoundation({ halfWidth: 1, centre: x })],
    ['tunnel through an interface', (x) => arc({ centre: [x, 3], radius: 2 })],
    ['wedge on an interface', (x) => line(x - 2, 0, x, 4, x + 2, 0)],
  ])('of a %s is the same in map coordinates', async (_, shapeAt) => {
    expect(stiffnessError(await K(shapeAt(6e6), { reference: [6e6, 0] }), await K(shapeAt(0)))).toBeLessThan(1e-4);
  });

  test.each([
    ['tunnel that nearly touches', arc({ centre: [0, 2.499], radius: 1.5 })],
    ['tunnel that touches', arc({ centre: [0, 2.5], radius: 1.5 })],
    ['tunnel that barely crosses', arc({ centre: [0, 2.501], radius: 1.5 })],
    ['wedge whose tip touches', line(-2, 0, 0, 4, 2, 0)],
  ])('of a %s an interface has converged', async (_, shape) => {
    expect(stiffnessError(await K(shape), await K(shape, { mesh: { order: 3, refinement: 1.5 } }))).toBeLessThan(1e-3);
  });
});
