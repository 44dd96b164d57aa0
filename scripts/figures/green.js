import { directStiffness } from 'soilgreen';
import { figure } from '#adapters/cli/plots/figure.js';
import { pairs } from '../../test/helpers/closed-forms.js';
import { matrixError } from '../../test/helpers/errors.js';
import { modeSum } from '../../test/helpers/mode-sum.js';
import { mindlin } from '../../test/helpers/point-loads.js';
import { referenceValues, stratum } from '../../test/helpers/sites.js';
import { sand } from '../../test/helpers/solids.js';
import { comparison, errorPanel, evenly } from './panels.js';

const along = (x, value) => ({ x, values: x.map(value) });

function loveModes() {
  const kernel = directStiffness(stratum).at('sh', 6);
  return comparison(
    'Line load 2 m deep in a stratum, SH, 6 Hz',
    ['x [m], at a depth of 7 m', 'uy [nm per N/m]'],
    along(evenly(1, 80, 160), (x) => pairs(kernel.pair(0, 2, x, 7))[0]),
    { label: 'Sum of Love modes', ...along(evenly(1, 80, 28), (x) => modeSum(6, x, 2, 7)) },
    1e-9,
  );
}

function buriedPointLoad() {
  const kernel = directStiffness({ layers: [], base: sand }).at('3d', 0);
  const source = [0, 0, 3];
  return comparison(
    'Static point load 3 m deep in a halfspace',
    ['z [m], 1 m from its axis', 'uz [nm per N]'],
    along(evenly(0, 10, 100), (z) => pairs(kernel.matrix(source, [1, 0, z]))[8]),
    { label: 'Mindlin', ...along(evenly(0, 10, 21), (z) => mindlin(sand)(source, [1, 0, z])[2][2]) },
    1e-9,
  );
}

function referenceErrors(title, name) {
  const groups = { Static: [], Dynamic: [] };
  for (const { profile, samples } of referenceValues(name)) {
    const soil = directStiffness(profile);
    for (const { wave = '3d', frequency, source, receiver, values } of samples) {
      const distance = Math.hypot(...receiver.map((value, i) => value - source[i]));
      const error = matrixError(wave, soil.at(wave, frequency).matrix(source, receiver), values.flat(2));
      groups[frequency > 0 ? 'Dynamic' : 'Static'].push([distance, error]);
    }
  }
  return errorPanel(title, { label: 'distance from the load [m]', log: true }, groups);
}

export const greenFigure = () =>
  figure("Green's functions by direct stiffness", [
    loveModes(),
    buriedPointLoad(),
    referenceErrors('All reference values, line loads', 'green'),
    referenceErrors('All reference values, point loads', 'green-3d'),
  ]);
