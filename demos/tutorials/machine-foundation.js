// A machine on an embedded block. With the soil's impedance K, the mass matrix M of block and machine, and the force F,
//   (K(ω) − ω² M) U = F,   U = (Ux, Uy, Uz, rx, ry, rz),
// about the middle of the block's top, with z down. The soil both supports the block and damps it, by radiating waves.
// An unbalanced rotor turns about an axis along x, so its force goes round in the y–z plane: Fy lags Fz by a quarter
// period. It acts 1 m above the ground, which adds the moment Mx = 1 m · Fy.
// The same by command: soilgreen study demos/studies/machine-foundation.json
import { readFileSync } from 'node:fs';
import { directStiffness, readProfile } from 'soilgreen';
import { boxFoundation, response } from 'soilgreen/bem';

const soil = directStiffness(readProfile(readFileSync(new URL('../sites/layer-on-halfspace.json', import.meta.url))));
const block = {
  shape: boxFoundation({ halfWidth: 3, halfLength: 2, embedment: 1.5 }),
  mass: 120_000,
  inertia: [220_000, 400_000, 480_000],
  centreOfMass: [0, 0, 0.3],
  force: [0, [0, -20_000], 20_000, [0, -20_000], 0, 0],
};
const points = [[0, 10, 0]];
const frequencies = [5, 7.5, 10, 12.5, 15, 17.5, 20];

const results = await response(soil, { foundations: [block], points }, { frequencies });

const micro = (value) => Number((1e6 * Math.hypot(...value)).toFixed(2));
export const rows = results.map(({ frequency, foundations: [{ motion }], displacements }) => ({
  Hz: frequency,
  'Uy [µm]': micro(motion[1]),
  'Uz [µm]': micro(motion[2]),
  'rx [µrad]': micro(motion[3]),
  'ground at 10 m, vertical [µm/s]': micro(displacements.slice(4, 6).map((part) => 2 * Math.PI * frequency * part)),
}));
console.table(rows);
