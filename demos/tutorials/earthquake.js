// A three-storey building under shear waves that rise through the site. A massless basement would move by the input
// motion U₀; with the soil's impedance K and the dynamic mass M(ω) of basement and building,
//   (K(ω) − ω² M(ω)) U = K(ω) U₀.
// Sway and rocking on the soil lengthen the building's period, and radiation adds to its damping.
// The building is a slice, one metre long, of an endless one. It stands for a long building that sways across its length.
// The same by command: soilgreen study demos/studies/earthquake.json
import { readFileSync } from 'node:fs';
import { directStiffness, readAccelerogram, readProfile } from 'soilgreen';
import { coupledModes, stripFoundation, timeHistory } from 'soilgreen/bem';

const read = (path) => readFileSync(new URL(path, import.meta.url));
const soil = directStiffness(readProfile(read('../sites/layer-on-halfspace.json')));
const storey = { height: 3.5, mass: 10_000, stiffness: 2e7 };
const problem = {
  foundations: [
    {
      shape: stripFoundation({ halfWidth: 4, embedment: 2 }),
      mass: 20_000,
      inertia: 110_000,
      building: { storeys: [storey, storey, storey], damping: 0.03 },
    },
  ],
  // The record is the motion of the halfspace where it crops out.
  incident: { type: 'SV', control: 'outcrop' },
};

export const [mode] = await coupledModes(soil, problem);
console.log(`Period: ${mode.fixedBasePeriod.toFixed(3)} s on a fixed base, ${mode.period.toFixed(3)} s on the soil`);
console.log(`Damping: 3.0% on a fixed base, ${(100 * mode.damping).toFixed(1)}% on the soil`);

const history = await timeHistory(soil, problem, { accelerogram: readAccelerogram(read('../records/synthetic.csv')) });
const { floors, drifts, baseShear } = history.foundations[0].building;
const peak = (values) => Math.max(...values.map(Math.abs));
export const peaks = { roof: peak(floors[2]), drift: peak(drifts[0]), baseShear: peak(baseShear) };
console.log(`Peak roof acceleration: ${peaks.roof.toFixed(2)} m/s²`);
console.log(`Peak drift of the ground storey: ${(1e3 * peaks.drift).toFixed(2)} mm`);
console.log(`Peak base shear: ${(peaks.baseShear / 1e3).toFixed(1)} kN/m`);
