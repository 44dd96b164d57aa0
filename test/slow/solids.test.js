import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { buildRom, directStiffness } from 'soilgreen';
import { response } from 'soilgreen/bem';
import { runStudyFile } from 'soilgreen/node';
import { gaussLegendre } from '#src/numerics/quadrature.js';
import { pairs, product, series, size, sum, within, worstError } from '../helpers/closed-forms.js';
import { root } from '../helpers/command.js';
import { relativeError } from '../helpers/errors.js';
import { invariants } from '../helpers/solid-invariants.js';
import { box, circle, level, referenceError, sand, solidReferences, steel, valleySeries } from '../helpers/solids.js';

const layered = directStiffness({ layers: [{ thickness: 2, ...sand }], base: { ...sand, cs: 250, cp: 500 } });
const solved = async (soil, problem, frequency, options) =>
  (await response(soil, problem, { frequencies: [frequency], ...options }))[0];

test.each(solidReferences)('finite elements: $name at $frequency Hz', async (given) => {
  for (const load of 'xyz')
    within(`${given.name}, ${given.frequency} Hz, load ${load}`, await referenceError(given, load), 2e-3);
});

test('finite elements, against a ROM', async () => {
  const given = solidReferences.find(({ name }) => name.startsWith('basement'));
  const rom = await buildRom(given.profile, { frequency: [10, 14], maxOffset: 16, maxDepth: 4.5 });
  within('basement, by a ROM', await referenceError(given, 'z', rom), 4e-3);
});

describe.each(['psv', 'sh'])('in %s', (wave) => {
  const force = wave === 'psv' ? [1, 2] : [1];

  test('a steel wall, 5 cm by 7 m, has converged', async () => {
    const problem = {
      solids: [{ shape: box(4, 4.05, 0, 7), material: steel }],
      boundaries: [{ shape: level(-0.5, 0.5, 0), traction: force }],
      points: [[2, 0], [4.025, 0], [4.05, 3], [6, 0], [12, 0], [6, 5]], // prettier-ignore
    };
    const plain = await solved(layered, problem, 25, { wave });
    const fine = await solved(layered, problem, 25, { wave, mesh: { order: 5, refinement: 1.6 } });
    within(`steel wall, ${wave}`, relativeError(plain.displacements, fine.displacements), 1e-3);
  });

  test.each(Object.keys(invariants))('on random geometries: %s', async (law) => {
    const errors = [];
    for (const seed of series(wave === 'sh' ? 30 : 10, (i) => i + 1)) errors.push(await invariants[law](seed, wave));
    const found = errors.filter((error) => error !== undefined);
    expect(found.length).toBeGreaterThan(errors.length / 2);
    within(`${law}, ${wave}`, Math.max(...found), 2e-3);
  });
});

describe('the tutorials', () => {
  const pathOf = (name) => join(root, `demos/studies/${name}.json`);
  const run = async (name) => {
    const { cases, frequencies } = await runStudyFile(pathOf(name), {
      onWarning: ({ message }) => expect.unreachable(message),
    });
    const at = (frequency) => pairs(cases[0].responses[frequencies.indexOf(frequency)].displacements);
    return { ...cases[0], frequencies, at, given: JSON.parse(readFileSync(pathOf(name))) };
  };

  test('the surface over the metro tunnel moves as the reciprocal problem says', async () => {
    const { at, given } = await run('metro-tunnel');
    const { nodes, weights } = gaussLegendre(4);
    const angles = [...nodes].map((t) => ((90 + 10 * t) * Math.PI) / 180);
    const { displacements } = await solved(
      directStiffness(given.soil),
      {
        solids: given.solids.map(({ shape, material }) => ({ shape: circle(0, 15, shape.radius), material })),
        loads: [{ point: [20, 0], force: [0, 1] }],
        points: angles.map((angle) => [3 * Math.cos(angle), 15 + 3 * Math.sin(angle)]),
      },
      31.5,
    );
    const work = pairs(displacements).map((u, i) =>
      product(u, Math[i % 2 ? 'sin' : 'cos'](angles[i >> 1]), weights[i >> 1]),
    );
    const expected = product(sum(...work), (1000 * 3 * Math.PI) / 18);
    within('metro tunnel', worstError([at(31.5)[5]], [expected]), 1e-3);
    expect(2 * Math.PI * 31.5 * size(expected)).toBeCloseTo(2.09e-5, 7);
  });

  test("the wave barrier's insertion loss is that of finite elements", async () => {
    const { results, given } = await run('wave-barrier');
    const { displacements } = solidReferences.find(
      ({ name, frequency }) => name === 'concrete wall' && frequency === 25,
    );
    const kernel = directStiffness(given.soil).at('psv', 25);
    const { nodes, weights } = gaussLegendre(6);
    const free = sum(...series(6, (q) => product(pairs(kernel.pair(nodes[q] / 2, 0, 10, 0))[3], weights[q] / 2)));
    const expected = 20 * Math.log10(size(free) / size(displacements[2][2][2]));
    const { axis, curves } = results.insertionLoss;
    const { values } = curves.find(({ item, quantity }) => item === '(10, 0)' && quantity.startsWith('uz'));
    within('wave barrier, dB', Math.abs(values[axis.values.indexOf(25)] - expected), 0.02);
    expect(expected).toBeCloseTo(16.4, 1);
  });

  test('the valley amplifies as its series says', async () => {
    const { at, given, frequencies } = await run('valley');
    const valley = { rock: given.soil.base, fill: given.solids[0].material, radius: 30, angle: 30 };
    const expected = frequencies.flatMap((frequency) =>
      given.points.map((point) => product(0.5, valleySeries({ ...valley, frequency }, point))),
    );
    within('valley', worstError(frequencies.flatMap(at), expected), 1e-3);
    expect(size(at(2.5)[0])).toBeCloseTo(4.61, 2);
  });
});
