import { directStiffness } from 'soilgreen';
import { arc, boxFoundation, cylinderFoundation, impedance, stripFoundation } from 'soilgreen/bem';
import { figure } from '#adapters/cli/plots/figure.js';
import { hankel, over, product } from '../../test/helpers/closed-forms.js';
import { stiffnessError } from '../../test/helpers/errors.js';
import { referenceValues } from '../../test/helpers/sites.js';
import { comparison, errorPanel, evenly } from './panels.js';

const HERTZ = 'frequency [Hz]';

function shapeOf({ radius, halfWidth, halfLength, embedment }) {
  if (radius) return cylinderFoundation({ radius, embedment });
  return halfLength ? boxFoundation({ halfWidth, halfLength, embedment }) : stripFoundation({ halfWidth, embedment });
}

const solve = (one, frequencies) =>
  impedance(directStiffness(one.profile), shapeOf(one), { wave: one.wave, frequencies });

/** Sweeps the foundation of the reference cases that match `wanted`, and gives a function that draws a diagonal entry. */
async function swept(file, wanted, label, x) {
  const cases = referenceValues(file).filter((one) => Object.keys(wanted).every((key) => one[key] === wanted[key]));
  const ours = await solve(cases[0], x);
  const theirs = { label, x: cases.map(({ frequency }) => frequency) };
  return (title, i, yLabel, unit) =>
    comparison(
      title,
      [HERTZ, yLabel],
      { x, values: ours.map((K) => K[i][i]) },
      { ...theirs, values: cases.map(({ K }) => K[i][i]) },
      unit,
    );
}

async function referenceErrors(files) {
  const groups = {};
  for (const [file, labelOf] of Object.entries(files))
    for (const one of referenceValues(file)) {
      const [K] = await solve(one, [one.frequency]);
      (groups[labelOf(one)] ??= []).push([one.uncertainty, stiffnessError(K, one.K)]);
    }
  return errorPanel('All reference values', { label: 'uncertainty of the reference value', log: true }, groups);
}

/** K = π μ ka H₁(ka) / H₀(ka) (Luco 1969). */
async function semicircle() {
  const [base, radius] = [{ cs: 100, cp: 200, density: 2000, damping: 0 }, 2];
  const [x, marked] = [evenly(0.1, 8, 60), evenly(0.1, 8, 16)];
  const frequencies = x.map((ka) => (ka * base.cs) / (2 * Math.PI * radius));
  const shape = arc({ centre: [0, 0], radius, from: 0, to: 180 });
  const ours = await impedance(directStiffness({ layers: [], base }), shape, { wave: 'sh', frequencies });
  const mu = base.density * base.cs ** 2;
  return comparison(
    'Semicircle in a halfspace, SH',
    ['ω · radius / Cs', 'Kyy / μ'],
    { x, values: ours.map((K) => K[0][0]) },
    { label: 'Luco', x: marked, values: marked.map((ka) => product(Math.PI * mu * ka, over(hankel(1, ka), hankel(0, ka)))) }, // prettier-ignore
    mu,
  );
}

/** Kzz = 4 μ a ln(3 − 4ν) / (1 − 2ν) at 0 Hz. */
async function weldedDisc() {
  const [cs, density, damping, radius] = [150, 1900, 0.05, 3];
  const [x, marked] = [evenly(0.01, 0.49, 25), evenly(0.01, 0.49, 9)];
  const values = [];
  for (const nu of x) {
    const base = { cs, cp: cs * Math.sqrt((2 - 2 * nu) / (1 - 2 * nu)), density, damping };
    const [K] = await solve({ profile: { layers: [], base }, radius }, [0]);
    values.push(K[2][2]);
  }
  const unit = density * cs ** 2 * radius;
  const exact = (nu) => product([1, 2 * damping], (4 * unit * Math.log(3 - 4 * nu)) / (1 - 2 * nu));
  return comparison(
    'Welded disc on a halfspace, static: vertical',
    ["Poisson's ratio", 'Kzz / (μ · radius)'],
    { x, values },
    { label: 'Closed form', x: marked, values: marked.map(exact) },
    unit,
  );
}

export async function stripFigure() {
  const strip = (name, x) => swept('impedance', { name, wave: 'psv', embedment: 2 }, 'MultiFEBE', x);
  const onBedrock = await strip('layer on bedrock', evenly(0.25, 11, 130));
  const onHalfspace = await strip('layer on a halfspace', evenly(1, 16, 46));
  return figure('Impedances of rigid foundations in 2D', [
    onBedrock('Embedded strip in a stratum: sway', 0, 'Kxx [MN/m per m]', 1e6),
    onHalfspace('Embedded strip in a layer on a halfspace: vertical', 1, 'Kzz [MN/m per m]', 1e6),
    await semicircle(),
    await referenceErrors({ impedance: ({ source }) => `Against ${source}` }),
  ]);
}

export async function blockFigure() {
  const wanted = { name: 'halfspace', embedment: 3 };
  const cylinder = await swept('cylinder', wanted, 'Finite elements', evenly(1, 26, 26));
  const box = await swept('box', { name: 'halfspace', embedment: 1.5 }, 'MultiFEBE', evenly(1, 21, 25));
  return figure('Impedances of rigid foundations in 3D', [
    await weldedDisc(),
    cylinder('Embedded cylinder in a halfspace: vertical', 2, 'Kzz [GN/m]', 1e9),
    box('Embedded box in a halfspace: sway', 0, 'Kxx [GN/m]', 1e9),
    await referenceErrors({ cylinder: () => 'Cylinders', box: () => 'Boxes' }),
  ]);
}
