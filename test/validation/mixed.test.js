import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { directStiffness, toMlMatrix } from 'soilgreen';
import { arc, boundaryBlocks, impedance, interfaceStiffness, polygon, response, stripFoundation } from 'soilgreen/bem';
import { minus, over, pairs, product, series, size, sum, within, worstError } from '../helpers/closed-forms.js';
import { stiffnessError } from '../helpers/errors.js';
import { layerOnHalfspace, stratum } from '../helpers/sites.js';

const soil = directStiffness(layerOnHalfspace);
const quiet = { onWarning: ({ message }) => expect.unreachable(message) };
const at = async (frequency, problem, options, site = soil) =>
  (await response(site, problem, { frequencies: [frequency], ...quiet, ...options }))[0];

/** The least eigenvalue of the imaginary part, scaled to a diagonal of unit modulus. */
function leastDamping(K) {
  const scaled = K.map((row, i) => row.map(([, im], j) => im / Math.sqrt(size(K[i][i]) * size(K[j][j]))));
  return Math.min(...new EigenvalueDecomposition(new Matrix(scaled), { assumeSymmetric: true }).realEigenvalues);
}

test('foundations beside a trench are reciprocal, and only dissipate', async () => {
  const foundations = [
    {
      shape: polygon([
        [-6, 0],
        [-5, 2],
        [-3, 4.5],
        [-2, 0],
      ]),
      reference: [-4, 0],
    },
    { shape: stripFoundation({ halfWidth: 1, embedment: 1, centre: 3 }), reference: [3, 0], contact: 'smooth' },
  ];
  const boundaries = [{ shape: stripFoundation({ halfWidth: 0.5, embedment: 2 }) }];
  // The matrix is made symmetric, so reciprocity is checked apart from it: between a foundation and a point of the soil.
  const forced = await at(14, {
    foundations: [{ ...foundations[0], force: [0, 0, 1] }, foundations[1]],
    boundaries,
    points: [[6, 1]],
  });
  const loaded = await at(14, { foundations, boundaries, loads: [{ point: [6, 1], force: [1, 0] }] });
  const K = forced.impedance;
  expect(K).toEqual(K.map((row, i) => row.map((_, j) => K[j][i])));
  expect(leastDamping(K)).toBeGreaterThan(0);
  within('reciprocity', worstError([loaded.foundations[0].motion[2]], [pairs(forced.displacements)[0]]), 3e-4);
});

test('lossless soil under its cut-off takes no energy', async () => {
  const site = directStiffness({ ...stratum, layers: [{ ...stratum.layers[0], damping: 0 }] });
  const problem = { foundations: [{ shape: stripFoundation({ halfWidth: 2, embedment: 2 }) }] };
  expect(Math.abs(leastDamping((await at(1, problem, {}, site)).impedance))).toBeLessThan(1e-6);
  expect(leastDamping((await at(2, problem, {}, site)).impedance)).toBeGreaterThan(-1e-4);
});

describe('a smooth strip on the surface', () => {
  const foundation = { shape: stripFoundation({ halfWidth: 1 }), contact: 'smooth' };
  const site = directStiffness({ layers: [], base: { cs: 100, cp: 200, density: 2000, damping: 0 } });

  test("has the punch's static rocking stiffness and pressure", async () => {
    const points = [0, 0.5, 0.9].map((x) => [x, 0]);
    const { impedance: K, stresses } = await at(
      0.005,
      { foundations: [{ ...foundation, force: [0, 1, 0] }], points },
      { stresses: true },
      site,
    );
    // π μ b² / 2(1 − ν), and P / π√(b² − x²).
    within('smooth rocking', worstError([K[2][2]], [(Math.PI * 2e7) / (2 * (2 / 3))]), 8e-4);
    within(
      'punch pressure',
      worstError(
        pairs(stresses).filter((_, i) => i % 3 === 1),
        points.map(([x]) => -1 / (Math.PI * Math.sqrt(1 - x * x))),
      ),
      4e-3,
    );
    expect(size(K[0][0])).toBeLessThan(1e-9 * size(K[1][1]));
  });

  test('lets the soil slide under it, and cannot be pushed sideways without mass', async () => {
    const { foundations } = await at(5, { foundations: [foundation], incident: { type: 'SV' } }, {}, site);
    expect(size(foundations[0].motion[0])).toBeLessThan(1e-5);
    await expect(at(5, { foundations: [{ ...foundation, force: [1, 0, 0] }] }, {}, site)).rejects.toThrow(
      /Nothing resists/,
    );
    const pushed = await at(5, { foundations: [{ ...foundation, force: [1, 0, 0], mass: 100 }] }, {}, site);
    expect(worstError([pushed.foundations[0].motion[0]], [-1 / (100 * (10 * Math.PI) ** 2)])).toBeLessThan(2e-7);
  });
});

test('a loaded stretch of the surface gives the stresses under a strip load', async () => {
  const points = [[0, 0.01], [0.5, 1], [3, 2]]; // prettier-ignore
  const site = directStiffness({ layers: [], base: layerOnHalfspace.base });
  const { stresses } = await at(
    0.01,
    { boundaries: [{ shape: stripFoundation({ halfWidth: 1 }), pressure: 1 }], points },
    { stresses: true },
    site,
  );
  const exact = points.flatMap(([x, z]) => {
    const [a, b] = [Math.atan2(x + 1, z), Math.atan2(x - 1, z)];
    const wave = (Math.sin(2 * a) - Math.sin(2 * b)) / 2;
    return [a - b - wave, a - b + wave, (Math.cos(2 * b) - Math.cos(2 * a)) / 2].map((value) => -value / Math.PI);
  });
  within('strip load', worstError(pairs(stresses), exact), 5e-4);
});

test('a given displacement moves the soil as a foundation does, and the excavation is marked', async () => {
  const [shape, points] = [stripFoundation({ halfWidth: 1, embedment: 4 }), [[1, 1], [0, 4], [0, 0], [0.5, 3], [3, 4]]]; // prettier-ignore
  const rigid = await at(12, { foundations: [{ shape, force: [0, 1e8, 0] }], points });
  const heave = rigid.foundations[0].motion[1];
  const given = await at(12, { boundaries: [{ shape, displacement: [0, heave] }], points });
  expect(given.inSoil).toEqual([true, true, false, false, true]);
  expect(given.displacements.slice(8, 16).every(Number.isNaN)).toBe(true);
  expect(worstError(pairs(given.displacements).slice(0, 4), [0, heave, 0, heave])).toBeLessThan(5e-4);
  expect(worstError(pairs(given.displacements).slice(8), pairs(rigid.displacements).slice(8))).toBeLessThan(2e-6);
});

test('narrow gaps are resolved, or reported', async () => {
  const problem = (shape) => ({
    boundaries: [{ shape }],
    incident: { type: 'SV', angle: 20 },
    points: [
      [-3, 0],
      [3, 0],
    ],
  });
  const box = polygon([[-1, 0.05], [1, 0.05], [1, 2], [-1, 2]], { closed: true }); // prettier-ignore
  for (const shape of [stripFoundation({ halfWidth: 0.02, embedment: 3 }), box]) {
    const [plain, fine] = [await at(22, problem(shape)), await at(22, problem(shape), { mesh: { refinement: 1.9 } })];
    within('narrow gap', worstError(pairs(plain.displacements), pairs(fine.displacements)), 5e-3);
  }
  await expect(at(22, problem(arc({ centre: [0, 1], radius: 1 })))).rejects.toThrow(
    /only .* m from the boundary or surface/,
  );
});

describe('a flexible interface through two layers', () => {
  const nodes = [
    ...series(10, (i) => [-2, i / 2]),
    ...series(8, (i) => [i / 2 - 2, 5]),
    ...series(11, (i) => [2, 5 - i / 2]),
  ];
  const elements = series(14, (e) => [2 * e, 2 * e + 2, 2 * e + 1]);
  const rowsOf = ({ stiffness }) =>
    series(stiffness.rows, (i) =>
      pairs(stiffness.data.subarray(2 * i * stiffness.columns, 2 * (i + 1) * stiffness.columns)),
    );
  const dot = (a, b) => sum(...a.map((value, i) => product(value, b[i])));

  test.each([
    ['linear', undefined],
    ['quadratic', elements],
  ])('of %s edges holds the rigid impedance and driving force', async (_, edges) => {
    const incident = { type: 'P', angle: 30 };
    const [result] = await interfaceStiffness(
      soil,
      { nodes, elements: edges, incident },
      { frequencies: [12], ...quiet },
    );
    const K = rowsOf(result);
    const modes = [nodes.flatMap(() => [1, 0]), nodes.flatMap(() => [0, 1]), nodes.flatMap(([x, z]) => [z, -x])];
    const shape = stripFoundation({ halfWidth: 2, embedment: 5 });
    const [rigid] = await impedance(soil, shape, { frequencies: [12] });
    within(
      'condensed interface',
      stiffnessError(
        modes.map((a) =>
          modes.map((b) =>
            dot(
              a,
              K.map((row) => dot(row, b)),
            ),
          ),
        ),
        rigid,
      ),
      6e-4,
    );
    const [{ inputMotion }] = (await at(12, { foundations: [{ shape }], incident })).foundations;
    expect(
      worstError(
        modes.map((mode) => dot(mode, pairs(result.load.data))),
        rigid.map((row) => dot(row, inputMotion)),
      ),
    ).toBeLessThan(5e-4);
    expect(leastDamping(K)).toBeGreaterThan(0);
    expect(toMlMatrix(result.stiffness).re.isSymmetric()).toBe(true);
  });

  test('does the work of the exact tractions on the field of a load inside it', async () => {
    const kernel = soil.at('psv', 12);
    const fieldOn = (points, normals) => boundaryBlocks(kernel, [0.2, 2], points.flat(), normals.flat());
    const firstLoad = ({ data }) => pairs(data.subarray(0, data.length / 2));
    const u = firstLoad(
      fieldOn(
        nodes,
        nodes.map(() => [0, 1]),
      ).U,
    );
    const sides = [(s) => [[-2, 5 * s], [1, 0], 5], (s) => [[4 * s - 2, 5], [0, -1], 4], (s) => [[2, 5 * s], [-1, 0], 5]]; // prettier-ignore
    const rule = sides.flatMap((side) => series(200, (i) => side((i + 0.5) / 200)));
    const { U, T } = fieldOn(
      rule.map(([point]) => point),
      rule.map(([, normal]) => normal),
    );
    const exact = dot(
      firstLoad(U),
      firstLoad(T).map((t, i) => product(t, rule[i >> 1][2] / 200)),
    );
    const [result] = await interfaceStiffness(soil, { nodes, elements }, { frequencies: [12] });
    within(
      'interface work',
      size(
        over(
          minus(
            dot(
              u,
              rowsOf(result).map((row) => dot(row, u)),
            ),
            exact,
          ),
          exact,
        ),
      ),
      3e-3,
    );
  });
});

test.each([
  [{ foundation: [] }, /has no "foundation"/],
  [{ foundations: [{ shape: stripFoundation({ halfWidth: 1 }), force: [1] }] }, /over \[x, z, θ\]/],
  [{ foundations: [{ shape: stripFoundation({ halfWidth: 1 }), contact: { wall: 'smooth' } }] }, /has no "wall"/],
  [{ foundations: [{ shape: stripFoundation({ halfWidth: 1, centre: 5 }) }] }, /lies beside it/],
  [
    {
      foundations: [{ shape: stripFoundation({ halfWidth: 1 }) }],
      boundaries: [{ shape: stripFoundation({ halfWidth: 2, embedment: 1 }) }],
    },
    /touches no soil/,
  ],
  [
    { boundaries: [{ shape: arc({ centre: [0, 3], radius: 1 }), pressure: 1, displacement: [0, 0] }] },
    /one or the other/,
  ],
  [
    { boundaries: [{ shape: arc({ centre: [0, 3], radius: 1 }) }], loads: [{ point: [0, 3], force: [0, 1] }] },
    /on a boundary or inside one/,
  ],
  [
    { boundaries: [{ shape: arc({ centre: [0, 3], radius: 1 }) }], loads: [{ point: [0, 1.99], force: [0, 1] }] },
    /than the mesh resolves/,
  ],
  [{ incident: { type: 'SV', angle: 30 }, points: [[900, 0]] }, /Set its origin/],
])('a doubtful problem is refused or reported: %#', async (problem, message) => {
  await expect(at(5, problem)).rejects.toThrow(message);
});

test.each([
  ['an embedded', { halfWidth: 5, embedment: 3 }],
  ['a surface', { halfWidth: 2 }],
])('the soil at the edge of %s foundation moves with it', async (_, size) => {
  const foundations = [{ shape: stripFoundation(size), mass: 1e4, force: [1e3, 1e3, 0], reference: [0, 0] }];
  const result = await at(20, { foundations, points: [[size.halfWidth, 0]] });
  const [ux, uz, turn] = result.foundations[0].motion;
  const exact = [ux, minus(uz, product(turn, [size.halfWidth, 0]))];
  expect(worstError(pairs(result.displacements), exact)).toBeLessThan(0.01);
});

test('a slit in saturated soil is resolved, or reported', async () => {
  const saturated = { thickness: 1.7, cs: 110, cp: 1500, density: 1750, damping: 0.03 };
  const site = directStiffness({ layers: [saturated], base: { cs: 200, cp: 420, density: 1900, damping: 0.03 } });
  const beyond = (halfWidth, options) => {
    const boundaries = [{ shape: stripFoundation({ halfWidth, embedment: 3 }) }];
    return at(40, { boundaries, loads: [{ point: [-4, 0], force: [0, 1] }], points: [[6, 0]] }, options, site);
  };
  const [plain, fine] = [await beyond(0.035), await beyond(0.035, { mesh: { order: 4, refinement: 1.6 } })];
  within('saturated slit', worstError(pairs(plain.displacements), pairs(fine.displacements)), 3e-3);
  await expect(beyond(0.005)).rejects.toThrow(/is only 0.01 m from the boundary/);
});
