// An open trench between a vibration source and what should stay quiet. Its walls are free, σ·n = 0, with n out of the
// soil. The measure of screening is the amplitude reduction ratio
//   Ar = |uz with the trench| / |uz without it|,
// averaged over the surface behind it. A trench works once it is about as deep as the Rayleigh wave is long: here 5 m.
// Trench and load are endless and parallel, as beside a railway. Waves pass round the ends of a real trench.
// The deepest by command, with a map: soilgreen study demos/studies/trench.json --plot trench.svg
import { directStiffness } from 'soilgreen';
import { response, stripFoundation } from 'soilgreen/bem';

const soil = directStiffness({ layers: [], base: { cs: 150, cp: 300, density: 1900, damping: 0.02 } });
const loads = [{ point: [-15, 0], force: [0, 1000] }];
const points = Array.from({ length: 49 }, (_, i) => [1 + i / 2, 0]);

async function verticalAmplitudes(boundaries) {
  const [{ displacements }] = await response(soil, { loads, boundaries, points }, { frequencies: [28] });
  // A point holds ux and uz, each as re, im.
  return points.map((_, p) => Math.hypot(displacements[4 * p + 2], displacements[4 * p + 3]));
}

const without = await verticalAmplitudes([]);
export const rows = [];
for (const depth of [0.5, 1.25, 2.5, 5]) {
  const screened = await verticalAmplitudes([{ shape: stripFoundation({ halfWidth: 0.25, embedment: depth }) }]);
  const ratio = screened.reduce((sum, amplitude, p) => sum + amplitude / without[p], 0) / points.length;
  rows.push({ 'depth [m]': depth, Ar: Number(ratio.toFixed(3)) });
}
console.table(rows);
