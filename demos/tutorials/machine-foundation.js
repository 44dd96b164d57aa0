// A line of machines on an endless embedded strip. With the soil's impedance K, the strip's mass matrix M and the force F,
//   (K(ω) − ω² M) U = F,   U = (Ux, Uz, θ),
// per metre of length and with z down. The soil both supports the strip and damps it, by radiating waves.
// The strip stands for a foundation that is many times longer than wide, and loaded in phase all along. For a square
// block these results, times its length, are off about threefold.
// The same by command: soilgreen study demos/studies/machine-foundation.json
import { readFileSync } from 'node:fs';
import { directStiffness, readProfile } from 'soilgreen';
import { response, stripFoundation } from 'soilgreen/bem';

const soil = directStiffness(readProfile(readFileSync(new URL('../sites/layer-on-halfspace.json', import.meta.url))));
const strip = {
  shape: stripFoundation({ halfWidth: 3, embedment: 2 }),
  mass: 45_000,
  inertia: 170_000,
  force: [0, 20_000, 0],
};
const frequencies = Array.from({ length: 20 }, (_, i) => i + 1);

const results = await response(soil, { foundations: [strip] }, { frequencies });

export const rows = results.map(({ frequency, foundations: [{ motion }] }) => ({
  Hz: frequency,
  'heave [µm]': Number((1e6 * Math.hypot(...motion[1])).toFixed(2)),
  'velocity [mm/s]': Number((2e3 * Math.PI * frequency * Math.hypot(...motion[1])).toFixed(2)),
}));
console.table(rows);
