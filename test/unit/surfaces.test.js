// 3D shapes that are refused, mix-ups of 2D and 3D, and the command line.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { buildRom, directStiffness, fullSpace, GeometryError, InputError, LimitError } from 'soilgreen';
import {
  arc,
  boxFoundation,
  cylinderFoundation,
  impedance,
  prismFoundation,
  readShapes,
  readSurfaces,
  response,
  runStudy,
  stripFoundation,
} from 'soilgreen/bem';
import { gaussTapered } from '#src/numerics/quadrature.js';
import { commandIn, scratchFolder } from '../helpers/command.js';
import { stiffnessError } from '../helpers/errors.js';
import { fixture } from '../helpers/formats.js';
import { layerOnHalfspace, referenceValues, stratum } from '../helpers/sites.js';
import { boxFaces, gmshFile, hemisphere, tiled } from '../helpers/surfaces.js';

const direct = directStiffness(layerOnHalfspace);
/** It has no Green's functions, so a refusal comes before any work. */
const idle = Object.assign(Object.create(direct), { at: () => expect.unreachable('The work has started.') });
const options = { frequencies: [10], onWarning: () => {} };
const box = boxFoundation({ halfWidth: 3, halfLength: 2, embedment: 1.5 });
const facets = boxFaces(3, 2, 0, 1.5).flatMap((face) => tiled(face, 3, true));
const mesh = (own) => ({ name: 'block', facets: own });
const flipped = ({ corners }) => ({ corners: corners.toReversed() });
const raised = ({ corners }) => ({ corners: corners.map(([x, y, z]) => [x, y, -z - 1]) });

test('the rule for triangles is exact to the degree 2n − 1', () => {
  for (const n of [1, 2, 5, 12]) {
    const { nodes, weights } = gaussTapered(n);
    for (const p of [0, 2 * n - 1])
      expect(
        nodes.reduce((sum, t, i) => sum + weights[i] * (1 - t) ** (p + 1), 0) / (2 ** (p + 2) / (p + 2)),
      ).toBeCloseTo(1, 12);
  }
});

describe('refusals, before the work starts', () => {
  test.each([
    ['a missing facet', mesh(facets.slice(1)), GeometryError, /open below ground: the edge from/],
    ['a buried plate', mesh(facets.slice(0, 18)), GeometryError, /open below ground/],
    [
      'one inverted facet',
      mesh(facets.with(4, flipped(facets[4]))),
      GeometryError,
      /inverted in part.*facet 5 of "block"/,
    ],
    [
      'an inverted wall',
      mesh(facets.map((one, i) => (i >= 18 && i < 36 ? flipped(one) : one))),
      GeometryError,
      /inverted in part/,
    ],
    ['a facet given twice', mesh([...facets, facets[0]]), GeometryError, /branches|inverted/],
    [
      'a facet with no area',
      mesh([
        ...facets,
        {
          corners: [
            [0, 0, 1],
            [1, 0, 1],
            [2, 0, 1],
          ],
        },
      ]),
      GeometryError,
      /has no area/,
    ],
    ['a body above the ground', mesh(facets.map(raised)), GeometryError, /No facet of "block" touches the soil/],
    ['too many curved facets', hemisphere(3, 28), LimitError, /exceed the limit.*fewer facets/],
    [
      'too many wavelengths',
      boxFoundation({ halfWidth: 150, halfLength: 150 }),
      LimitError,
      /boundary unknowns exceed.*Lower the frequency/,
    ],
    [
      'bodies that overlap',
      [box, cylinderFoundation({ radius: 1, centre: [3, 0], name: 'pier' })],
      GeometryError,
      /"pier".* overlap|overlap.*"pier"/,
    ],
    [
      'one body twice',
      [cylinderFoundation({ radius: 1 }), cylinderFoundation({ radius: 1 })],
      GeometryError,
      /overlap/,
    ],
  ])('%s', async (_, shape, kind, message) => {
    const error = await impedance(idle, shape, options).catch((error) => error);
    expect(error).toBeInstanceOf(kind);
    expect(error.message).toMatch(message);
  });

  test('a plan that crosses itself, a base on bedrock, and a full space', async () => {
    expect(() => prismFoundation({ plan: [[0, 0], [2, 2], [2, 0], [0, 2]] })).toThrow('crosses or touches itself'); // prettier-ignore
    await expect(
      impedance(directStiffness(stratum), cylinderFoundation({ radius: 1, embedment: 20 }), options),
    ).rejects.toThrow('rigid bedrock');
    await expect(impedance(fullSpace(layerOnHalfspace.base), box, options)).rejects.toThrow('free surface');
  });
});

describe('2D where 3D is expected, and the reverse', () => {
  const strip = stripFoundation({ halfWidth: 1, centre: 9 });
  const planeOnly = {
    ...idle,
    profile: direct.profile,
    wavelength: direct.wavelength,
    coverage: { ...direct.coverage, pointLoads: undefined },
  };
  const solid = { shape: arc({ centre: [0, 9], radius: 1 }), material: 'void' };
  const solve = (problem, more) => () => response(idle, problem, { ...options, ...more });
  test.each([
    [() => impedance(idle, box, { ...options, wave: 'psv' }), 'a 3D shape, where a 2D one is expected'],
    [() => impedance(idle, strip, { ...options, wave: '3d' }), 'a 2D shape, where a 3D one is expected'],
    [() => impedance(planeOnly, box, options), 'holds psv and sh waves, not 3d'],
    [() => impedance(idle, box, { ...options, reference: [0, 1] }), 'must be a point [x, y, z], not a 2D point'],
    [solve({ foundations: [{ shape: box }, { shape: strip }] }), 'Foundation 2 has a 2D shape'],
    [solve({ foundations: [{ shape: box }], points: [[9, 0]] }), 'Point 1 must be a point [x, y, z], not a 2D point'],
    [solve({ foundations: [{ shape: strip }], points: [[5, 0, 0]] }), 'Point 1 must be a point [x, z], not a 3D point'],
    [solve({ foundations: [{ shape: box, force: [0, 1, 0] }] }), 'over [x, y, z, rx, ry, rz]'],
    [solve({ foundations: [{ shape: box, inertia: 1 }] }), '[Ixx, Iyy, Izz] in 3D'],
    [solve({ foundations: [{ shape: box }], solids: [solid] }), 'Elastic solids and voids are 2D only'],
    [solve({ foundations: [{ shape: strip }], incident: { type: 'SV', azimuth: 10 } }), 'azimuth leaves the section'],
    [
      () =>
        runStudy({
          soil: stratum,
          frequencies: 1,
          foundations: [{ shape: { type: 'cylinder', radius: 1 } }],
          points: { x: 5, z: 0 },
        }),
      'not a 2D point',
    ],
  ])('case %#', async (work, message) => {
    const error = await work().catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(message);
  });

  test('Gmsh files', () => {
    expect(() => readShapes(gmshFile([mesh(facets)]))).toThrow('surface of a 3D foundation');
    expect(() => readSurfaces(gmshFile([mesh([])], 2.2))).toThrow('no triangles or quadrangles');
  });
});

describe('the command line', () => {
  const folder = scratchFolder();
  const run = commandIn(folder);
  writeFileSync(join(folder, 'site.json'), JSON.stringify(layerOnHalfspace));
  writeFileSync(join(folder, 'box.msh'), gmshFile([mesh(facets)]));
  writeFileSync(join(folder, 'section.msh'), `${fixture('lining-41.msh')}`.replace(/ -([2-4])(?=[ .])/g, ' $1'));
  const [reference, cylinder] = [referenceValues('box')[3], referenceValues('cylinder')[7]];

  test.each([
    ['--half-width 3 --half-length 2 --embedment 1.5', reference],
    ['--mesh box.msh', reference],
    ['--radius 3 --embedment 2', cylinder],
  ])('impedance %s', (flags, { K, uncertainty }) => {
    const { stdout, stderr } = run(`impedance site.json --frequency 15 ${flags} --json`);
    expect(stderr).not.toMatch(/Warning|Error/);
    const printed = JSON.parse(stdout);
    expect(printed.wave).toBe('3d');
    expect(stiffnessError(printed.K[0], K)).toBeLessThan(0.0015 + uncertainty);
  });

  test('prints no couplings that symmetry makes zero', () => {
    const { stdout } = run('impedance site.json --frequency 0 --mesh box.msh --reference 1,0,0');
    expect(stdout).toMatch(/Kzry/);
    expect(stdout).not.toMatch(/Kxy/);
  });

  test.each([
    ['--mesh box.msh --groups blok', 'no physical group "blok". It has "block"'],
    ['--mesh section.msh', 'footprint of a 3D foundation, add --wave 3d'],
    ['--radius 3 --wave sh', 'expects a 2D strip'],
    ['--half-width 3 --wave 3d', 'where a 3D foundation is expected'],
    ['--half-length 3', 'Give --half-width'],
    ['--radius 3 --half-width 2', 'cannot be used with'],
  ])('refuses %s', (flags, message) => {
    const { status, stderr } = run(`impedance site.json --frequency 15 ${flags}`);
    expect(status).not.toBe(0);
    expect(stderr).toContain(message);
  });
});

test('a 3D ROM makes a study 3D if nothing else tells, and is the wrong model for a solid', async () => {
  const rom = await buildRom(layerOnHalfspace, { wave: '3d', frequency: [9, 10], maxOffset: 2, maxDepth: 0 });
  const readFile = (path) => (path === 'site.rom' ? rom.toBytes() : Buffer.from('1 0.5 0'));
  const run = (keys) => runStudy({ soil: 'site.rom', frequencies: [10], ...keys }, { readFile });
  expect((await run({ incident: { type: 'SH' } })).points).toEqual([[0, 0, 0]]);
  expect((await run({ incident: { type: 'SH' }, points: 'points.txt' })).points).toEqual([[1, 0.5, 0]]);
  const solids = [{ shape: { type: 'arc', centre: [0, 3], radius: 1 }, material: 'void' }];
  await expect(run({ solids, loads: [{ point: [0, 0], force: [0, 1] }], points: [[1, 0]] })).rejects.toThrow(
    'holds 3d',
  );
});
