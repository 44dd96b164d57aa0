import { describe, expect, test } from 'vitest';
import { readShapes, runStudy } from 'soilgreen/bem';
import { readGmsh } from '#adapters/formats/index.js';
import { relativeError } from '../helpers/errors.js';
import { fixture } from '../helpers/formats.js';

const [V2, V4] = ['trench-22.msh', 'trench-41.msh'].map((name) => `${fixture(name)}`);
const TRENCH = [
  {
    name: 'side walls',
    segments: [
      { id: 2, start: [-1, 0], end: [-1, 2] },
      { id: 4, start: [1, 2], end: [1, 0] },
    ],
  },
  { name: 'physical 2', segments: [{ id: 3, start: [-1, 2], end: [1, 2], middle: [0, 2.5] }] },
];
const names = (text) => readGmsh(text).map(({ name }) => name);

test.each([V2, V4, Buffer.from(`\ufeff${V4.replaceAll('\n', ' \r\n\r\n')}`)])(
  'lines by name, with z down, case %#',
  (data) => {
    expect(readGmsh(data)).toEqual(TRENCH);
  },
);

test('lines in no group go by their curve, and a line in two groups is in both', () => {
  expect(names(V2.replace('3 8 2 2 2', '3 8 2 0 7'))).toEqual(['side walls', 'curve 7']);
  expect(readGmsh(V4.replace('1 -2 0 1 2 0', '1 -2 0 2 2 1 0')).map(({ segments }) => segments.length)).toEqual([3, 1]);
});

test('repeated sections add up, and what they list again counts once', () => {
  const more = {
    2: '$Nodes\n2\n1 -1 0 0\n20 -5 0 0\n$EndNodes\n$Elements\n1\n30 1 2 7 7 20 1\n$EndElements\n',
    4: '$Entities\n0 1 0 0\n7 -5 0 0 -1 0 0 1 7 0\n$EndEntities\n$Nodes\n1 1 20 20\n1 7 0 1\n20\n-5 0 0\n$EndNodes\n$Elements\n1 1 30 30\n1 7 1 1\n30 20 1\n$EndElements\n',
  };
  const name = '$PhysicalNames\n1\n1 7 "road"\n$EndPhysicalNames\n';
  const whole = [...TRENCH, { name: 'road', segments: [{ id: 30, start: [-5, 0], end: [-1, 0] }] }];
  expect(readGmsh(V2 + more[2] + name)).toEqual(whole);
  expect(readGmsh(V4 + more[4] + name)).toEqual(whole);
  expect(readGmsh(V4 + V4)).toEqual(TRENCH);
});

test.each([
  [/node 3 is defined twice/, V2 + V2.replace('3 1 -2 0', '3 1 -3 0')],
  [/cut short/, `${V2}$Elements\n1\n`],
  [/announces 99 nodes/, V4.replace(/(?<=\$Nodes\n\d+ )\d+/, '99')],
  [/announces 99 elements/, V4.replace(/(?<=\$Elements\n\d+ )\d+/, '99')],
  [/binary Gmsh/, Buffer.from(V4.replace('4.1 0 8\n', '4.1 1 8\n\x01\0\0\0\n'))],
  [/format 4, not/, V4.replace('4.1 0', '4 0')],
  [/no \$MeshFormat/, 'Point(1) = {0, 0, 0};'],
  [/no line elements/, V2.replace(/5\n1 15[^$]*/, '1\n5 2 2 2 1 1 2 3\n')],
  [/Node 3 is off the plane: its z is 0.5/, V2.replace('3 1 -2 0', '3 1 -2 0.5')],
  [/uses node 8/, V2.replace('2 3 9', '2 3 8')],
  [/node 4 is defined twice/, V2.replace('9 0 -2.5', '4 0 -2.5')],
  [/order 3/, V2.replace('3 8 2 2 2 2 3 9', '3 26 2 2 2 2 3 9 1')],
  [/cut short/, V4.slice(0, -30)],
  [/fewer entries/, V2.replace('$Nodes\n5', '$Nodes\n5000000000')],
  [/more entries/, V2.replace('$Elements\n5', '$Elements\n3')],
  [/Line 15 .* not "9 0 -2,5 0"/, V2.replace('-2.5', '-2,5')],
])('refuses with %s', (message, data) => expect(() => readGmsh(data)).toThrow(message));

// The file is Gmsh 4.8's own, of order 2: quadrangles in a ring of radii 1 and 0.75, and triangles inside it.
describe('a solid drawn as physical surfaces', () => {
  const material = { cs: 2300, cp: 3750, density: 2400, damping: 0.02 };
  const drawn = (...groups) => ({ type: 'gmsh', file: 'lining-41.msh', ...(groups.length > 0 && { groups }) });
  const circle = (radius) => ({ type: 'arc', centre: [0, 3], radius });
  async function field(lining, hole) {
    const study = {
      soil: { layers: [], base: { cs: 150, cp: 300, density: 1900, damping: 0.02 } },
      wave: 'sh',
      frequencies: [10],
      solids: [{ shape: lining, material }, { shape: hole, material: 'void' }], // prettier-ignore
      loads: [{ point: [-3, 0], force: [1] }],
      points: [[3, 0], [0.9, 3]], // prettier-ignore
    };
    return (await runStudy(study, { readFile: fixture })).cases[0].responses[0].displacements;
  }

  test('is their outline', async () => {
    const expected = await field(circle(1), circle(0.75));
    expect(relativeError(await field(drawn('lining'), drawn('air')), expected)).toBeLessThan(1e-4);
    expect(relativeError(await field(drawn('lining', 'air'), drawn('face')), expected)).toBeLessThan(1e-4);
  });

  test('is refused with the groups of each kind, if its own are not all of one', async () => {
    await expect(field(drawn('lining', 'face'), circle(0.75))).rejects.toThrow(
      'the curves "face", and the surfaces "lining", "air"',
    );
    expect(() => readShapes(fixture('lining-41.msh'), { groups: ['air'] })).toThrow('Only groups of curves');
  });
});
