import { expect, test } from 'vitest';
import { directStiffness } from 'soilgreen';
import { coupledModes, impedance, polygon, response, stripFoundation, timeHistory } from 'soilgreen/bem';
import { confinementIn, layerOutlines } from '#src/soil/confinement.js';
import { minus, product, series, sum, within, worstError } from '../helpers/closed-forms.js';
import { layerOnHalfspace } from '../helpers/sites.js';

const soil = directStiffness(layerOnHalfspace);

test('a foundation obeys (K − ω²M) U = F, with its mass in its middle', async () => {
  const [m, inertia, force, omega] = [2e4, 5e4, [1, 2, 3], 16 * Math.PI];
  const shape = stripFoundation({ halfWidth: 2, embedment: 1, centre: 0.5 });
  const [result] = await response(soil, { foundations: [{ shape, mass: m, inertia, force }] }, { frequencies: [8] });
  const [x, z] = [0.5, 0.5];
  const M = [[m, 0, m * z], [0, m, -m * x], [m * z, -m * x, inertia + m * (x * x + z * z)]]; // prettier-ignore
  const { motion } = result.foundations[0];
  const forces = M.map((row, i) =>
    sum(...row.map((mass, j) => product(minus(result.impedance[i][j], omega ** 2 * mass), motion[j]))),
  );
  within('equation of motion', worstError(forces, force), 3e-9);
});

test('the coupled mode sways, even where heave is slower', async () => {
  // A stiff crust on soft soil stretches less readily than it bends.
  const layer = (thickness, cs) => ({ thickness, cs, cp: 2 * cs, density: 1800, damping: 0.03 });
  const site = directStiffness({ layers: [layer(0.5, 2000), layer(30, 100)], base: 'rigid' });
  const [shape, mass] = [stripFoundation({ halfWidth: 0.5 }), 3e8];
  // A light, stiff building, which stands off the middle so that heave is not left out by symmetry.
  const building = { storeys: [{ height: 1, mass: 1, stiffness: 1e5 }], damping: 0.02, base: [0.4, 0] };
  const foundation = { shape, mass, inertia: 1, building };
  const [{ period, damping }] = await coupledModes(site, { foundations: [foundation] });
  const [{ impedance: K }] = await response(site, { foundations: [foundation] }, { frequencies: [1 / period] });
  const sway = product(mass * ((2 * Math.PI) / period) ** 2, [1, 2 * damping]);
  within('sway on a crust', worstError([product(minus(K[0][0], sway), K[2][2])], [product(K[0][2], K[0][2])]), 1e-6);
  expect(K[1][1][0]).toBeLessThan(0.95 * sway[0]);
});

test('the soil under a heavy foundation has its history', async () => {
  const problem = {
    foundations: [{ shape: stripFoundation({ halfWidth: 1 }), mass: 1e5 }],
    incident: { type: 'SH', control: 'outcrop' },
    points: [[0.3, 0]],
  };
  const acceleration = series(100, (i) => Math.exp(-(((i - 50) / 12) ** 2)) * Math.sin(0.3 * (i - 50)));
  const { foundations, points } = await timeHistory(soil, problem, { accelerogram: { timeStep: 0.02, acceleration } });
  within('soil under a foundation', worstError(points[0][0], foundations[0].acceleration[0]), 4e-4);
});

test('a mesh too coarse for reciprocity is reported', async () => {
  const warnings = [];
  const wedge = polygon([[-3, 0], [2, 3], [3, 0]]); // prettier-ignore
  // It overstates its wavelengths, so the mesh does not follow the waves.
  const coarse = { coverage: soil.coverage, wavelength: () => 1000, at: (wave, f) => soil.at(wave, f) };
  await impedance(coarse, wedge, { frequencies: [90], onWarning: ({ message }) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringMatching(/asymmetric by .* refinement/)]);
});

test('soil is confined by stiffer ground above it and below it', () => {
  const layer = (thickness, cs, cp) => ({ thickness, cs, cp, density: 1900, damping: 0.03 });
  const layers = layerOutlines({ layers: [layer(1, 800, 1600), layer(4, 100, 1500)], base: 'rigid' });
  expect(confinementIn(layers, 2.5, -1)).toEqual([{ gap: 1.5, strength: 8 }]);
  expect(confinementIn(layers, 2.5, 1)).toEqual([{ gap: 2.5, strength: 15 }]);
});
