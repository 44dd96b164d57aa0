// What if the soil is 20% stiffer? A ROM with the layer's shear modulus μ as a further axis is built once, and then
// gives the impedance K(ω, μ) at any μ in its range. The layer's λ, density and damping stay as they are.
// The foundation is an endless strip, and K is per metre of it.
// A sweep by command: soilgreen study demos/studies/stiffness-sweep.json, whose "soil" may be this ROM's file too.
import { readFileSync } from 'node:fs';
import { buildRom, readProfile } from 'soilgreen';
import { impedance, stripFoundation } from 'soilgreen/bem';

const profile = readProfile(readFileSync(new URL('../sites/stratum.json', import.meta.url)));
const foundation = stripFoundation({ halfWidth: 2, embedment: 2 });

export const rom = await buildRom(profile, {
  frequency: [4.5, 5.5],
  maxOffset: 4,
  maxDepth: 2,
  lame: { layer: 1, mu: [18e6, 26e6] },
});

export const rows = [];
for (const mu of [18e6, 19.8e6, 21.6e6, 23.4e6, 25.2e6]) {
  const [K] = await impedance(rom.withLame({ mu }), foundation, { frequencies: [5] });
  const [real, imaginary] = K[1][1].map((value) => Number((value / 1e6).toFixed(2)));
  rows.push({ 'μ [MPa]': mu / 1e6, 'Re Kzz [MN/m²]': real, 'Im Kzz [MN/m²]': imaginary });
}
console.table(rows);
