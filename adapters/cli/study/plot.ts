// A panel for each chief quantity, with a curve for each soil.
import { modulus } from '../../../src/numerics/complex.js';
import { range } from '../../../src/numerics/sequences.js';
import { InputError, show } from '../../../src/support/errors.js';
import type { StudyCase, StudyResult } from '../../study/run.js';
import { figure, type Panel } from '../plots/figure.js';
import { heatMapPanel } from '../plots/heat-map.js';
import { linePanel, type Series } from '../plots/lines.js';
import {
  foundationSpectra,
  histories,
  interfaceSpectra,
  peakOf,
  pointSpectra,
  titleOf,
  withoutZeros,
  type Spectrum,
} from './quantities.js';

/** Of each kind: spectra, fields and histories. */
const MOST_PANELS = 6;
const MOST_CURVES = 10;

const labelOf = ({ mu }: StudyCase): string => (mu === undefined ? 'response' : `μ = ${show(mu / 1e6, 4)} MPa`);
/** Up to `count` indices, spread evenly. */
const spread = (length: number, count: number): number[] =>
  range(Math.min(length, count)).map((i, _, all) => Math.round((i * (length - 1)) / Math.max(1, all.length - 1)));

function spectrumPanels(result: StudyResult, spectraOf: (one: StudyCase) => Spectrum[]): Panel[] {
  const { frequencies: x, cases } = result;
  const all = cases.map(spectraOf);
  const amplitudes = ({ values }: Spectrum): number[] => x.map((_, f) => modulus(values(f)));
  const chief = withoutZeros(
    all[0].filter((one) => one.chief),
    (one) => peakOf(amplitudes(one)),
  );
  return chief.slice(0, MOST_PANELS).map((spectrum) => {
    const index = all[0].indexOf(spectrum);
    const series: Series[] = cases.map((one, c) => ({ label: labelOf(one), x, y: amplitudes(all[c][index]) }));
    const input = all[0].find(({ item, name }) => item === spectrum.item && name === `input ${spectrum.name}`);
    if (cases.length === 1 && input && peakOf(amplitudes(input)) > 0)
      series.push({ label: 'input motion', x, y: amplitudes(input), style: 'reference' });
    return linePanel(titleOf(spectrum), { label: 'frequency [Hz]' }, { label: `amplitude [${spectrum.unit}]` }, series);
  });
}

/** Maps of a grid, or curves along any other list of points. */
function fieldPanels(result: StudyResult): Panel[] {
  const { points, frequencies, cases } = result;
  const all = cases.map((one) => pointSpectra(result, one));
  if (all[0].length === 0) return [];
  const [xs, zs] = [0, 1].map((axis) => [...new Set(points.map((point) => point[axis]))]);
  const isGrid =
    xs.length > 1 &&
    zs.length > 1 &&
    points.length === xs.length * zs.length &&
    points.every(([x, z], p) => x === xs[p % xs.length] && z === zs[Math.floor(p / xs.length)]);
  const along =
    zs.length === 1
      ? { label: 'x [m]', x: points.map(([x]) => x) }
      : xs.length === 1
        ? { label: 'z [m]', x: points.map(([, z]) => z) }
        : { label: 'point', x: points.map((_, p) => p + 1) };
  return spread(frequencies.length, Math.floor(MOST_PANELS / all[0][0].length)).flatMap((f) =>
    all[0][0].map(({ name, unit }, c) => {
      const title = `|${name}| at ${show(frequencies[f])} Hz`;
      const sizes = all.map((spectra) => spectra.map((own) => modulus(own[c].values(f))));
      if (!isGrid) {
        const series = cases.map((one, i) => ({ label: labelOf(one), x: along.x, y: sizes[i] }));
        return linePanel(title, along, { label: `amplitude [${unit}]` }, series);
      }
      return heatMapPanel(
        `${title} [${unit}]${cases[0].mu === undefined ? '' : `, ${labelOf(cases[0])}`}`,
        { label: 'x [m]', values: xs },
        { label: 'z [m]', values: zs, down: true },
        (i, j) => sizes[0][j * xs.length + i],
        { scale: 'magnitude' },
      );
    }),
  );
}

function historyPanels(result: StudyResult): Panel[] {
  const all = result.cases.map((one) => histories(result, one));
  const chief = withoutZeros(
    all[0].filter((one) => one.chief),
    ({ values }) => peakOf(values),
  );
  return chief.slice(0, MOST_PANELS).map((history) => {
    const series = result.cases.map((one, c) => {
      const y = all[c][all[0].indexOf(history)].values;
      return { label: labelOf(one), x: y.map((_, i) => i * one.history!.timeStep), y };
    });
    return linePanel(titleOf(history), { label: 'time [s]' }, { label: history.unit }, series);
  });
}

export function plotOf(whole: StudyResult): string {
  const result = { ...whole, cases: spread(whole.cases.length, MOST_CURVES).map((c) => whole.cases[c]) };
  const { points, frequencies, title = 'Study' } = result;
  const inSpace = points.length > frequencies.length;
  const panels = [
    ...(frequencies.length > 1 || !inSpace || result.cases[0].interface
      ? spectrumPanels(result, (one) => [...foundationSpectra(result, one), ...interfaceSpectra(result, one)])
      : []),
    ...(inSpace ? fieldPanels(result) : spectrumPanels(result, (one) => pointSpectra(result, one).flat())),
    ...historyPanels(result),
  ];
  if (panels.length === 0)
    throw new InputError('The study has nothing to plot. Give it "frequencies" or an "accelerogram".');
  return figure(title, panels);
}
