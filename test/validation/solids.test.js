import { describe, expect, test } from 'vitest';
import { directStiffness, fullSpace } from 'soilgreen';
import {
  arc,
  impedance,
  interfaceResponse,
  interfaceStiffness,
  polygon,
  response,
  stripFoundation,
  timeHistory,
} from 'soilgreen/bem';

import { solve } from '#src/numerics/solve.js';
import { minus, over, pairs, product, series, sum, within, worstError } from '../helpers/closed-forms.js';
import { relativeError } from '../helpers/errors.js';
import { invariants } from '../helpers/solid-invariants.js';
import {
  box,
  circle,
  concrete,
  level,
  referenceError,
  sand,
  solidReferences,
  steel,
  valleySeries,
  valuesOf,
} from '../helpers/solids.js';

const halfspace = directStiffness({ layers: [], base: sand });
const layered = directStiffness({ layers: [{ thickness: 2, ...sand }], base: { ...sand, cs: 250, cp: 500 } });
const quiet = { onWarning: ({ name, message }) => expect(name, message).toBe('AssumptionWarning') };
const solved = async (soil, problem, frequency, options) =>
  (await response(soil, problem, { frequencies: [frequency], ...quiet, ...options }))[0];

// test/slow has all cases under all loads.
test.each(solidReferences.filter(({ frequency }) => frequency < 13 || frequency === 20))(
  'finite elements: $name at $frequency Hz',
  async (given) => {
    for (const load of ['y', 'z']) within(`${given.name}, load ${load}`, await referenceError(given, load), 2e-3);
  },
);

test.each(Object.keys(invariants))('on random geometries: %s', async (law) => {
  for (const seed of [8, 12]) within(`${law}, seed ${seed}`, await invariants[law](seed, 'sh'), 1e-3);
});

test.each([
  [0, 0.5],
  [30, 1],
  [60, 1.531],
  [90, 2],
])('a semicircular valley under SH waves at %i°, ka = %f π (Trifunac 1971)', async (angle, eta) => {
  const [rock, fill] = [{ cs: 200, cp: 400, density: 2100, damping: 0 }, { cs: 100, cp: 200, density: 1400, damping: 0 }]; // prettier-ignore
  const [radius, frequency] = [10, (eta * rock.cs) / 20];
  const points = [...series(13, (i) => [2.5 * i - 15, 0]), [3, 4], [6, 8], [-9, 9]];
  const shape = [arc({ centre: [0, 0], radius, from: 0, to: 180 }), level(-radius, radius, 0)];
  const { displacements } = await solved(
    directStiffness({ layers: [], base: rock }),
    { solids: [{ shape, material: fill }], incident: { type: 'SH', angle, control: 'incident' }, points },
    frequency,
  );
  const expected = points.map((point) => valleySeries({ rock, fill, radius, angle, frequency }, point));
  within(`valley, ${angle}°`, worstError(pairs(displacements), expected), 2e-3);
});

test('a lining under pressure has the stresses and the hoop force of Lamé', async () => {
  const thickness = 0.4;
  const [ground, lining] = [sand, concrete].map((material) => ({ ...material, damping: 0 }));
  const [a, b] = [3, 3 + thickness];
  const radii = [0, 0.01, 0.5, 1].map((share) => a + share * thickness);
  const { displacements, stresses, cuts } = await solved(
    fullSpace(ground),
    {
      solids: [{ shape: circle(0, 0, b), material: lining }, { shape: circle(0, 0, a), material: 'void' }], // prettier-ignore
      boundaries: [{ shape: circle(0, 0, a), pressure: 1 }],
      points: radii.map((r) => [r, 0]),
      cuts: [{ from: [0, 0], to: [3, 4] }, { from: [0, b], to: [0, a] }], // prettier-ignore
    },
    0.01,
    { stresses: true },
  );
  // u = A r + B/r, with σrr = −1 at a, and at b the soil's reaction, −2μ u/b.
  const [mu, soil] = [lining, ground].map(({ density, cs }) => density * cs * cs);
  const bulk = lining.density * lining.cp ** 2 - mu;
  const B = 1 / (2 * (mu / a ** 2 - (bulk * (mu - soil)) / ((bulk + soil) * b * b)));
  const A = (B * (mu - soil)) / ((bulk + soil) * b * b);
  within('ring, displacement', worstError(pairs(displacements), radii.flatMap((r) => [A * r + B / r, 0])), 2e-4); // prettier-ignore
  const expected = radii.flatMap((r) => [-1, 1].map((sign) => 2 * bulk * A + (sign * 2 * mu * B) / r ** 2).concat(0));
  within('ring, stress', worstError(pairs(stresses), expected), 1e-3);
  const hoop = 2 * bulk * A * thickness + 2 * mu * B * (1 / a - 1 / b);
  const moment = 2 * mu * B * (Math.log(b / a) - ((a + b) / 2) * (1 / a - 1 / b));
  const found = cuts.flatMap((cut) => [cut.normal, cut.shear, over(cut.moment, thickness)]);
  within('ring, forces', worstError(found, [1, -1].flatMap((sign) => [hoop, 0, (sign * moment) / thickness])), 1e-3); // prettier-ignore
});

test.each([
  ['concrete', concrete, 0.4],
  ['steel', steel, 0.05],
])('a %s cantilever, 7 m tall, bends as a beam and carries its load', async (name, given, thickness) => {
  const material = { ...given, damping: 0, density: 1e-3 * given.density, cs: given.cs * 1e3 ** 0.5, cp: given.cp * 1e3 ** 0.5 }; // prettier-ignore
  const [height, half] = [7, thickness / 2];
  const heights = [1, 3.5, 6];
  const { displacements, cuts } = await solved(
    halfspace,
    {
      solids: [{ shape: box(-half, half, -height, 0), material }],
      foundations: [{ shape: level(-1, 1, 0) }],
      boundaries: [{ shape: level(-half, half, -height), traction: [1 / thickness, 2 / thickness] }],
      points: [[0, -height], [0, 0], [0.5, 0], [-0.5, 0]], // prettier-ignore
      cuts: heights.map((z) => ({ from: [-1, -z], to: [1, -z] })),
    },
    0.01,
  );
  const [top, , foot, , , right, , left] = pairs(displacements);
  const bent = minus(top, foot, product(height, minus(right, left)));
  const [mu, constrained] = [material.cs, material.cp].map((c) => material.density * c * c);
  const rigidity = ((4 * mu * (constrained - mu)) / constrained) * (thickness ** 3 / 12);
  const beam = height ** 3 / (3 * rigidity) + (1.2 * height) / (mu * thickness);
  within(`${name} cantilever, deflection`, worstError([bent], [beam]), 5e-3);
  const found = cuts.flatMap(({ normal, shear, moment }) => [normal, shear, moment]);
  within(`${name} cantilever, forces`, worstError(found, heights.flatMap((z) => [-2, 1, z - height])), 3e-3); // prettier-ignore
});

describe.each(['psv', 'sh'])('in %s', (wave) => {
  const force = wave === 'psv' ? [1, 2] : [1];

  test("solids of the soil's own material change nothing, however thin", async () => {
    const problem = {
      foundations: [{ shape: stripFoundation({ halfWidth: 1, embedment: 0.5 }), mass: 2000 }],
      incident: { type: wave === 'psv' ? 'SV' : 'SH', angle: 20, amplitude: 1e-8 },
      loads: [{ point: [2.5, 1], force }],
      points: [[1.5, 0], [0, 1], [3, 0.5], [4.02, 0.3], [6, 0], [2, 3]], // prettier-ignore
    };
    const stresses = wave === 'sh';
    const solids = [box(-0.5, 3, 0, 2), circle(3, 1, 0.8), box(4, 4.05, 0, 0.6)].map((shape) => ({
      shape,
      material: sand,
    }));
    const [plain, filled] = await Promise.all(
      [problem, { ...problem, solids }].map((one) => solved(layered, one, 20, { wave, stresses })),
    );
    within(`own material, ${wave}`, relativeError(filled.displacements, plain.displacements), 5e-4);
    if (stresses) within(`own material, ${wave}, stresses`, relativeError(filled.stresses, plain.stresses), 3e-3);
    within(`own material, ${wave}, impedance`, worstError(filled.impedance.flat(), plain.impedance.flat()), 5e-4);
  });

  test.each([1e4, 1e6])('a stiff solid, with Cp = %f m/s, tends to a rigid foundation', async (cs) => {
    const outline = [arc({ centre: [0, 1], radius: 2, from: 0, to: 180 }), polygon([[-2, 1], [-2, 0], [2, 0], [2, 1]])]; // prettier-ignore
    const shared = { loads: [{ point: [-5, 0], force }], points: [[2, 1], [0, 3], [5, 0]] }; // prettier-ignore
    const stiff = { cs: cs / 2, cp: cs, density: 2000, damping: 0 };
    const [half, top] = [2000 * 2 * Math.PI, 2000 * 4];
    const [halfDepth, mass] = [1 + 8 / (3 * Math.PI), half + top];
    const depth = (half * halfDepth + top / 2) / mass;
    const inertia = half * (2 - (halfDepth - 1) ** 2 + (halfDepth - depth) ** 2) + top * (17 / 12 + (depth - 0.5) ** 2);
    const foundations = [{ shape: outline, mass, inertia, centreOfMass: [0, depth] }];
    const rigid = await solved(layered, { ...shared, foundations }, 30, { wave });
    const elastic = await solved(layered, { ...shared, solids: [{ shape: outline, material: stiff }] }, 30, { wave });
    within(`rigid limit, ${wave}`, relativeError(elastic.displacements, rigid.displacements), 5e-4 + (1000 / cs) ** 2);
  });

  test('a block of the soil that rests on the bedrock moves with the free field', async () => {
    const soil = directStiffness({ layers: [{ thickness: 3, ...sand }], base: 'rigid' });
    const problem = { incident: { type: wave === 'psv' ? 'SV' : 'SH' }, points: [[0, 0], [0.5, 2], [4, 1]] }; // prettier-ignore
    const solids = [{ shape: box(-1, 1, 0, 3), material: sand }];
    const [plain, filled] = await Promise.all([problem, { ...problem, solids }].map((one) => solved(soil, one, 9)));
    within(`on bedrock, ${wave}`, relativeError(filled.displacements, plain.displacements), 5e-4);
  });

  test('a finite element model that is rigid gets the field of a rigid foundation', async () => {
    const nodes = [[-1, 0], [-1, 1], [0, 1], [1, 1], [1, 0]]; // prettier-ignore
    const incident = { type: wave === 'psv' ? 'P' : 'SH', angle: 30 };
    const points = [[0, 0.5], [1, 0.4], [2.2, 1], [5, 0], [0, 3]]; // prettier-ignore
    for (const solids of [[], [{ shape: box(0.5, 2.5, 0, 1.5), material: concrete }]]) {
      const foundations = [{ shape: polygon(nodes), mass: 3000 }];
      const rigid = await solved(layered, { foundations, solids, incident, points }, 15);
      const [Ux, Uz, turn] = rigid.foundations[0].motion;
      const moved = nodes.map(([x, z]) => (turn ? [sum(Ux, product(turn, z)), minus(Uz, product(turn, x))] : [Ux]));
      const given = { nodes, solids, incident, points, displacements: [moved] };
      const [field] = await interfaceResponse(layered, given, { frequencies: [15], ...quiet });
      expect(field.inSoil).toEqual([false, true, true, true, true]);
      within(`coupling, ${wave}`, worstError(valuesOf(field.displacements), valuesOf(rigid.displacements)), 5e-4);
    }
  });
});

test('an interface that bears no force leaves a cavity, and takes its displacements as a column', async () => {
  const nodes = series(16, (i) => [Math.cos((i * Math.PI) / 8), 4 + Math.sin((i * Math.PI) / 8)]);
  const edges = { nodes, elements: series(8, (e) => [2 * e, (2 * e + 2) % 16, 2 * e + 1]), incident: { type: 'SH' } };
  const [points, frequencies] = [[[0, 0], [2, 4]], [12, 5]]; // prettier-ignore
  const matrices = await interfaceStiffness(layered, edges, { frequencies });
  const displacements = matrices.map(({ stiffness, load }) => solve(stiffness, load));
  const found = await interfaceResponse(layered, { ...edges, displacements, points }, { frequencies, stresses: true });
  const cavity = { boundaries: [{ shape: circle(0, 4, 1) }], incident: edges.incident, points };
  const expected = await response(layered, cavity, { frequencies, stresses: true });
  for (const i of [0, 1])
    for (const key of ['displacements', 'stresses'])
      within(`free interface, ${key}`, relativeError(found[i][key], expected[i][key]), 1e-3);
});

test('a rigid block on a light raft that is very stiff has the impedance of the raft', async () => {
  const material = { cs: 5e5, cp: 1e6, density: 30, damping: 0 };
  const options = { frequencies: [10], ...quiet };
  const [K] = await impedance(layered, box(-0.5, 1, -1.5, -0.5), {
    ...options,
    solids: [{ shape: box(-2, 2, -0.5, 0), material }],
  });
  const [expected] = await impedance(layered, stripFoundation({ halfWidth: 2 }), {
    ...options,
    mesh: { refinement: 2 },
  });
  within('block on a raft', worstError(K.flat(), expected.flat()), 2e-3);
});

test('a wall on the open top of a foundation is welded to it, and adds its mass', async () => {
  const [shape, material] = [stripFoundation({ halfWidth: 1, embedment: 1 }), { ...concrete, cs: 5e5, cp: 1e6 }];
  const force = [1, 2, 3];
  const wall = await solved(
    halfspace,
    { foundations: [{ shape, force }], solids: [{ shape: box(0, 0.5, -2, 0), material }] },
    10,
  );
  const mass = { mass: 2400, inertia: (2400 * 4.25) / 12, centreOfMass: [0.25, -1] };
  const rigid = await solved(halfspace, { foundations: [{ shape, force, ...mass }] }, 10);
  within('wall on a foundation', worstError(wall.foundations[0].motion, rigid.foundations[0].motion), 1e-3);
});

test('a solid of the soil has the history of the free field', async () => {
  const acceleration = series(100, (i) => Math.exp(-(((i - 50) / 12) ** 2)) * Math.sin(0.3 * (i - 50)));
  const problem = { incident: { type: 'SH', control: 'outcrop' }, points: [[0.3, 0], [3, 0]] }; // prettier-ignore
  const solids = [{ shape: box(-1, 1, 0, 2), material: sand }];
  const { points } = await timeHistory(
    layered,
    { ...problem, solids },
    { accelerogram: { timeStep: 0.02, acceleration } },
  );
  within('history in a solid', worstError(points[0][0], points[1][0]), 2e-4);
});

test('a void is a cavity', async () => {
  const shapes = [circle(0, 2.5, 1), box(3, 4, 0, 1.5)];
  const shared = { loads: [{ point: [-3, 0], force: [1, 1] }], points: [[0, 0], [0, 2.5], [1, 2.5], [6, 0]] }; // prettier-ignore
  const voids = await solved(layered, { ...shared, solids: shapes.map((shape) => ({ shape, material: 'void' })) }, 20);
  const cavities = await solved(layered, { ...shared, boundaries: shapes.map((shape) => ({ shape })) }, 20);
  expect(voids.inSoil).toEqual([true, false, true, true]);
  within('voids', worstError(valuesOf(voids.displacements), valuesOf(cavities.displacements)), 1e-3);
});

test("line loads on a solid's faces and corners are reciprocal to one on the soil", async () => {
  const [solids, far, force] = [[{ shape: box(-2, 2, -0.4, 0.2), material: concrete }], [5, 0], [0, 1]];
  const points = [[0.7, -0.4], [2, -0.4], [-1, 0.2]]; // prettier-ignore
  const there = await solved(halfspace, { solids, loads: [{ point: far, force }], points: [...points, [3, -0.2]] }, 15);
  expect(there.inSoil).toEqual([true, true, true, false]);
  for (const [p, point] of points.entries()) {
    const back = await solved(halfspace, { solids, loads: [{ point, force }], points: [far] }, 15);
    within('load on a face', worstError([pairs(back.displacements)[1]], [pairs(there.displacements)[2 * p + 1]]), 2e-3);
  }
});

test('a ring of soil changes nothing at the eigenfrequency of its hole, nor at rest on a stratum', async () => {
  const clay = { ...sand, damping: 0 };
  const solids = [{ shape: [circle(0, 3, 1.5), circle(0, 3, 1)], material: clay }];
  const problem = { loads: [{ point: [-3, 2], force: [1] }], points: [[1.2, 3], [3, 0]] }; // prettier-ignore
  const soil = directStiffness({ layers: [{ thickness: 6, ...clay, damping: 0 }], base: 'rigid' });
  for (const frequency of [0, (2.404826 * clay.cs) / (2 * Math.PI)]) {
    const [plain, ring] = await Promise.all(
      [problem, { ...problem, solids }].map((one) => solved(soil, one, frequency, { wave: 'sh' })),
    );
    within('ring of soil', relativeError(ring.displacements, plain.displacements), 1e-3);
  }
});

test('bodies that touch in a point are reported', async () => {
  const warnings = [];
  const solids = [box(0, 1, 1, 2), box(1, 2, 2, 3)].map((shape) => ({ shape, material: concrete }));
  await solved(halfspace, { solids }, 5, { wave: 'sh', onWarning: ({ message }) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringMatching(/single point at \(1, 2\)/)]);
});

test('a density in g/cm³ gets a warning, and one of polystyrene does not', async () => {
  const warningsAt = async (density) => {
    const warnings = [];
    const solids = [{ shape: box(-1, 1, 0, 1), material: { ...concrete, density } }];
    await solved(halfspace, { solids }, 5, { wave: 'sh', onWarning: ({ message }) => warnings.push(message) });
    return warnings;
  };
  expect(await warningsAt(2.4)).toEqual([expect.stringMatching(/Solid 1.*density is taken as 2.4 kg\/m³/)]);
  expect(await warningsAt(15)).toEqual([]);
});

test('a point in a pocket of soil gets a warning only if nothing damps the pocket', async () => {
  const ring = { shape: [3.3, 3].map((radius) => arc({ centre: [0, 10], radius })), material: concrete };
  const warningsAt = async (damping, point) => {
    const messages = [];
    await response(
      fullSpace({ cs: 100, cp: 200, density: 1900, damping }),
      { solids: [ring], loads: [{ point: [8, 5], force: [1] }], points: [point] },
      { wave: 'sh', frequencies: [5], onWarning: ({ message }) => messages.push(message) },
    );
    return messages;
  };
  expect(await warningsAt(0, [0.5, 10])).toEqual([
    expect.stringMatching(/\(0.5, 10\) lies in soil that boundaries enclose/),
  ]);
  expect(await warningsAt(0, [5, 10])).toEqual([]);
  expect(await warningsAt(0.01, [0.5, 10])).toEqual([]);
});

test('a wall on bedrock is no tip, and a void under a later solid is reported', async () => {
  const site = directStiffness({ layers: [{ thickness: 3, ...sand }], base: 'rigid' });
  const warningsOf = async (solids) => {
    const messages = [];
    const options = { wave: 'sh', frequencies: [5], onWarning: ({ message }) => messages.push(message) };
    await response(site, { solids, loads: [{ point: [-4, 0], force: [1] }], points: [[4, 0]] }, options);
    return messages;
  };
  const wall = { shape: polygon([[0, 0], [1, 0], [1, 3], [0, 3]], { closed: true }), material: concrete }; // prettier-ignore
  expect(await warningsOf([wall])).toEqual([]);
  const hole = { shape: arc({ centre: [0.5, 1], radius: 0.3 }), material: 'void' };
  expect(await warningsOf([wall, hole])).toEqual([]);
  expect(await warningsOf([hole, wall])).toEqual([expect.stringMatching(/^Solid 1 .* is wholly replaced/)]);
});

describe.each(['psv', 'sh'])('an arc that grazes something, with a point at the contact, in %s', (wave) => {
  const split = directStiffness({ layers: [{ thickness: 4, ...sand }], base: sand });
  const whole = directStiffness({ layers: [], base: sand });
  const loads = [{ point: [5, 0], force: wave === 'psv' ? [1, 2] : [1] }];
  const points = [[0, 4], [0.02, 4], [2.5, 5], [-6, 0]]; // prettier-ignore

  test.each([1, 4])('an interface between equal layers changes nothing, at refinement %d', async (refinement) => {
    const problem = { boundaries: [{ shape: circle(0, 2.5, 1.5) }], loads, points };
    const grazed = await solved(split, problem, 10, { wave, mesh: { refinement } });
    const plain = await solved(whole, problem, 10, { wave, mesh: { refinement } });
    within('grazed interface', relativeError(grazed.displacements, plain.displacements), 1e-4);
  });

  test("solids of the soil's own material change nothing", async () => {
    const solids = [circle(0, 2.5, 1.5), box(-1, 1, 4, 5)].map((shape) => ({ shape, material: sand }));
    const grazed = await solved(split, { solids, loads, points }, 10, { wave, onWarning: () => {} });
    const plain = await solved(whole, { loads, points }, 10, { wave });
    within('grazed face', relativeError(grazed.displacements, plain.displacements), 1e-4);
  });
});
