// A machine shakes its neighbour through the soil. The impedance of the two foundations is one 6 × 6 matrix,
//   [K₁₁ − ω² M₁   K₁₂        ] [U₁]   [F]
//   [K₂₁           K₂₂ − ω² M₂] [U₂] = [0],
// with each U = (Ux, Uz, θ) about that foundation's own reference point.
// Both are endless parallel strips, and all is per metre. Between compact blocks, vibration fades faster with distance.
// The same by command: soilgreen study demos/studies/neighbours.json
import { readFileSync } from 'node:fs';
import { directStiffness, readProfile } from 'soilgreen';
import { response, stripFoundation } from 'soilgreen/bem';

const soil = directStiffness(readProfile(readFileSync(new URL('../sites/layer-on-halfspace.json', import.meta.url))));
const footing = (centre) => ({ shape: stripFoundation({ halfWidth: 2, centre }), reference: [centre, 0] });
const foundations = [
  { ...footing(-4), name: 'machine', mass: 20_000, force: [0, 10_000, 0] },
  { ...footing(4), name: 'neighbour', mass: 12_000 },
];
const frequencies = Array.from({ length: 12 }, (_, i) => 2 * (i + 1));

export const results = await response(soil, { foundations }, { frequencies });

const micro = (value) => Number((1e6 * Math.hypot(...value)).toFixed(2));
console.table(
  results.map(({ frequency, foundations: [machine, neighbour] }) => ({
    Hz: frequency,
    'machine heave [µm]': micro(machine.motion[1]),
    'neighbour heave [µm]': micro(neighbour.motion[1]),
    'neighbour sway [µm]': micro(neighbour.motion[0]),
    'neighbour rocking [µrad]': micro(neighbour.motion[2]),
  })),
);
