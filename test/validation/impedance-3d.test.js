import { describe, expect, test } from 'vitest';
import { buildRom, directStiffness } from 'soilgreen';
import { boxFoundation, cylinderFoundation, impedance, prismFoundation, readSurfaces } from 'soilgreen/bem';
import { add, divide, modulus, scale, subtract, times } from '#src/numerics/complex.js';
import { matrixOf, multiply, toRows, transpose } from '#src/numerics/matrix.js';
import { seededRandom } from '#src/numerics/random.js';
import { range } from '#src/numerics/sequences.js';
import { stiffnessError } from '../helpers/errors.js';
import { layerOnHalfspace, referenceValues } from '../helpers/sites.js';
import { boxFaces, gmshFile, hemisphere, tiled } from '../helpers/surfaces.js';

const onWarning = ({ message }) => expect.unreachable(message);
const at = async (soil, shape, frequency, options) =>
  (await impedance(soil, shape, { frequencies: [frequency], onWarning, ...options }))[0];
const halfspace = (poisson, damping = 0) =>
  directStiffness({
    layers: [],
    base: { cs: 100, cp: 100 * Math.sqrt((2 - 2 * poisson) / (1 - 2 * poisson)), density: 2000, damping },
  });
const MU = 2e7;
const [cylinders, boxes] = [referenceValues('cylinder'), referenceValues('box')];
const shapeOf = ({ radius, halfWidth, halfLength, embedment }) =>
  radius ? cylinderFoundation({ radius, embedment }) : boxFoundation({ halfWidth, halfLength, embedment });
const layered = directStiffness(layerOnHalfspace);

test.each([
  ['just below an interface', 2, 1e-4],
  ['just above an interface', 2, -1e-4],
  ['just below the surface', 0, 1e-4],
])('a base %s is as stiff as one on it', async (_, depth, hair) => {
  const soil = directStiffness({
    layers: [{ thickness: 2, cs: 130, cp: 420, density: 1750, damping: 0.03 }],
    base: { cs: 210, cp: 1500, density: 1950, damping: 0.02 },
  });
  const box = (embedment) => at(soil, boxFoundation({ halfWidth: 1.5, halfLength: 1, embedment }), 5);
  expect(stiffnessError(await box(depth + hair), await box(depth))).toBeLessThan(0.003);
});

describe('reference impedances', () => {
  test.each(cylinders)('cylinder, $name, embedment $embedment, $frequency Hz: within 0.15%', async (one) => {
    const K = await at(directStiffness(one.profile), shapeOf(one), one.frequency);
    expect(stiffnessError(K, one.K)).toBeLessThan(0.0015 + one.uncertainty);
  });

  test.each(boxes)('box, $name, embedment $embedment, $frequency Hz: within their uncertainty', async (one) => {
    const K = await at(directStiffness(one.profile), shapeOf(one), one.frequency);
    expect(stiffnessError(K, one.K)).toBeLessThan(one.uncertainty);
  });

  test('a ROM that ends at the interface on which the base rests', async () => {
    const one = cylinders.find(({ name }) => name === 'base on the interface');
    const rom = await buildRom(one.profile, { wave: '3d', frequency: [7, 9], maxOffset: 6, maxDepth: 4 });
    expect(stiffnessError(await at(rom, shapeOf(one), one.frequency), one.K)).toBeLessThan(0.003);
    await expect(at(rom, boxFoundation({ halfWidth: 3, halfLength: 2 }), 8)).rejects.toThrow('--max-offset 7.22');
  });
});

describe('closed forms', () => {
  const disc = cylinderFoundation({ radius: 2 });

  test.each([0, 0.25, 0.45])("a welded disc has Mossakovskii's heave and Reissner's torsion at ν = %f", async (nu) => {
    const K = await at(halfspace(nu), disc, 0);
    expect(K[2][2][0] / ((4 * MU * 2 * Math.log(3 - 4 * nu)) / (1 - 2 * nu))).toBeCloseTo(1, 2.7);
    expect(K[5][5][0] / ((16 * MU * 8) / 3)).toBeCloseTo(1, 3);
  });

  test('on incompressible soil, its sway and rocking are uncoupled and those of a smooth disc', async () => {
    const K = await at(halfspace(0.49999), disc, 0);
    expect(K[0][0][0] / ((8 * MU * 2) / 1.5)).toBeCloseTo(1, 3);
    expect(K[4][4][0] / ((8 * MU * 8) / 1.5)).toBeCloseTo(1, 3);
    expect(modulus(K[0][4]) / Math.sqrt(K[0][0][0] * K[4][4][0])).toBeLessThan(1e-4);
  });

  test('a hemisphere twists as half a sphere', async () => {
    const K = await at(halfspace(0.3), hemisphere(1, 3), 100 / (2 * Math.PI));
    const exact = scale(subtract([1, 0], divide([1 / 3, 0], [1, 1])), 4 * Math.PI * MU);
    expect(modulus(subtract(K[5][5], exact)) / modulus(exact)).toBeLessThan(0.01);
  });
});

test('no fictitious eigenfrequency shows in undamped soil', async () => {
  // The excavation twists at the first root of J₁ across it, with a quarter wave down it.
  const resonance = (100 / (2 * Math.PI)) * Math.hypot(3.831706 / 3, Math.PI / 2 / 3);
  const frequencies = [0.99, 1, 1.01].map((factor) => factor * resonance);
  const [below, K, above] = await impedance(halfspace(0.25), cylinderFoundation({ radius: 3, embedment: 3 }), {
    frequencies,
    onWarning,
  });
  const mean = below.map((row, i) => row.map((value, j) => scale(add(value, above[i][j]), 0.5)));
  expect(stiffnessError(K, mean)).toBeLessThan(1e-3);
});

describe('one body, described in several ways', () => {
  const [, , , reference] = boxes;
  const box = shapeOf(reference);

  test('turned and moved at random', async () => {
    const random = seededRandom(1);
    const [angle, x, y] = [6 * random(), 5e5 * random(), 40 * random()];
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const plan = [[-3, -2], [-3, 2], [3, 2], [3, -2]].map(([a, b]) => [x + a * cos - b * sin, y + a * sin + b * cos]); // prettier-ignore
    const K = await at(layered, prismFoundation({ plan, embedment: 1.5 }), 15, { reference: [x, y, 0] });
    const axes = [[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]; // prettier-ignore
    const turn = matrixOf(6, 6, (i, j) => [i < 3 === j < 3 ? axes[i % 3][j % 3] : 0, 0]);
    const back = multiply(transpose(turn), multiply(matrixOf(6, 6, (i, j) => K[i][j]), turn)); // prettier-ignore
    expect(stiffnessError(toRows(back), await at(layered, box, 15))).toBeLessThan(2e-3);
  });

  test.each([
    ['triangles of format 4.1, with no lid', 4.1, true, boxFaces(3, 2, 0, 1.5).slice(0, 5)],
    ['quadrangles of format 2.2, with a lid', 2.2, false, boxFaces(3, 2, 0, 1.5)],
    ['turned inside out, and rising above the ground', 4.1, true, boxFaces(3, 2, -1, 1.5).map((f) => f.toReversed())],
  ])('as a Gmsh mesh: %s', async (_, version, triangles, [base, ...rest]) => {
    const groups = Object.entries({ base: [base], walls: rest }).map(([name, faces]) => ({
      name,
      facets: faces.flatMap((face) => tiled(face, 7, triangles)),
    }));
    const K = await at(layered, readSurfaces(gmshFile(groups, version)), 15);
    expect(stiffnessError(K, await at(layered, box, 15))).toBeLessThan(1e-5);
  });

  test('an L-shaped plan, and the two rectangles that make it', async () => {
    const plan = [[-2, -2], [2, -2], [2, 0], [0, 0], [0, 2], [-2, 2]]; // prettier-ignore
    const parts = [
      boxFoundation({ halfWidth: 1, halfLength: 2, centre: [-1, 0] }),
      boxFoundation({ halfWidth: 1, halfLength: 1, centre: [1, -1] }),
    ];
    expect(stiffnessError(await at(layered, prismFoundation({ plan }), 10), await at(layered, parts, 10))).toBeLessThan(
      2e-3,
    );
  });

  test('curved facets through an interface, and a cylinder', async () => {
    const one = cylinders.find(({ name, frequency }) => name === 'through the interface' && frequency === 5);
    const rim = (k, z) => [3 * Math.cos((k * Math.PI) / 4), 3 * Math.sin((k * Math.PI) / 4), z];
    const halfway = ([x, y, z]) => [x / 2, y / 2, z];
    const facets = range(8).flatMap((k) => [
      {
        corners: [rim(k, -1), rim(k + 1, -1), rim(k + 1, 6), rim(k, 6)],
        middles: [rim(k + 0.5, -1), rim(k + 1, 2.5), rim(k + 0.5, 6), rim(k, 2.5)],
      },
      {
        corners: [rim(k, 6), rim(k + 1, 6), [0, 0, 6]],
        middles: [rim(k + 0.5, 6), halfway(rim(k + 1, 6)), halfway(rim(k, 6))],
      },
    ]);
    const K = await at(layered, readSurfaces(gmshFile([{ name: 'pier', facets }], 2.2)), 5);
    expect(stiffnessError(K, one.K)).toBeLessThan(0.005);
  });

  test('a prism of narrow walls, with one node across each, and the cylinder of its area', async () => {
    const plan = range(32).map((k) => [3 * Math.cos((k * Math.PI) / 16), 3 * Math.sin((k * Math.PI) / 16)]);
    const grown = Math.sqrt(Math.PI / 16 / Math.sin(Math.PI / 16));
    const prism = prismFoundation({ plan: plan.map((point) => point.map((value) => grown * value)), embedment: 2 });
    expect(stiffnessError(await at(layered, prism, 5), cylinders[6].K)).toBeLessThan(0.004);
  });

  test('about another point, by the rigid transformation', async () => {
    const [K, moved] = [await at(layered, box, 15), await at(layered, box, 15, { reference: [0, 0, 1.5] })];
    expect(modulus(subtract(moved[0][4], subtract(K[0][4], times(K[0][0], [1.5, 0])))) / modulus(K[0][4])).toBeLessThan(
      1e-9,
    );
  });
});

test.each([
  [
    'saturated clay confined by bedrock',
    [{ thickness: 1.5, cs: 100, cp: 1500, density: 1800, damping: 0.03 }],
    'rigid',
    1,
  ],
  [
    'a base on the underside of a stiff crust',
    [{ thickness: 1, cs: 400, cp: 800, density: 1800, damping: 0.03 }],
    { cs: 100, cp: 200, density: 1900, damping: 0.03 },
    1,
  ],
  ['a thin soft layer', [{ thickness: 0.2, cs: 80, cp: 160, density: 1800, damping: 0.03 }], layerOnHalfspace.base, 0],
])('the default mesh is close to a finer one for %s', async (_, layers, base, embedment) => {
  const [soil, shape] = [directStiffness({ layers, base }), cylinderFoundation({ radius: 2, embedment })];
  expect(
    stiffnessError(await at(soil, shape, 15), await at(soil, shape, 15, { mesh: { refinement: 1.4 } })),
  ).toBeLessThan(0.005);
});
