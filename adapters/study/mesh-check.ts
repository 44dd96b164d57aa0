// How far each result of a case moves on a finer mesh.
import { modulus, subtract } from '../../src/numerics/complex.js';
import { argmax } from '../../src/numerics/sequences.js';
import { counterparts, familySizes, isLevel, peakOf, type Curve, type CurveSet } from '../../src/report/curves.js';
import { show } from '../../src/support/errors.js';
import { FREE_FIELD, historiesOf, spectraOf } from './quantities.js';
import { entriesOf, type MeshChange, type StudyAxes, type StudyCase } from './result.js';

/** A smaller value, against the largest of its item and unit, is measured against this share of that one. */
const WEAKEST = 0.01;
/** Raw values and histories stand for these. */
const REPEATS = ['amplitude', 'phase', 'level', 'dispersion'];

/** `differences` has a list for each curve of `sizes`, along the axis. */
function changesOf(result: string, { axis, curves }: Omit<CurveSet, 'title'>, differences: number[][]): MeshChange[] {
  const largest = familySizes(curves);
  return curves.flatMap((curve, c) => {
    const { item, quantity, values } = curve;
    const changes = differences[c].map((difference, i) =>
      isLevel(curve) ? difference : (100 * difference) / Math.max(values[i], WEAKEST * largest[c][i]),
    );
    const worst = argmax(changes.map((change) => (change >= 0 ? change : -1)));
    if (!(changes[worst] >= 0) || item === FREE_FIELD) return [];
    const at = axis ? `${show(axis.values[worst], 6)} ${axis.unit}` : '';
    return { result, item, quantity, change: changes[worst], unit: isLevel(curve) ? 'dB' : '%', at };
  });
}

function curveChanges(result: string, fine: Omit<CurveSet, 'title'>, coarse: readonly Curve[]): MeshChange[] {
  const before = counterparts(fine.curves, coarse);
  return changesOf(
    result,
    fine,
    fine.curves.map(({ values }, c) => values.map((value, i) => Math.abs(value - (before[c]?.values[i] ?? NaN)))),
  );
}

/** Of the complex values, so that a change of phase counts. */
function steadyChanges(axes: StudyAxes, coarse: StudyCase, fine: StudyCase): MeshChange[] {
  const { frequencies } = axes;
  const [before, after] = [spectraOf(axes, coarse), spectraOf(axes, fine)];
  const curves = after.map((one) => ({ ...one, values: frequencies.map((_, f) => modulus(one.values(f))) }));
  // Coupling terms of an impedance pass through zero, and show in the motions.
  const isCoupling = (c: number): boolean => /^K (?!(\S+) \1$)/.test(curves[c].quantity) && !fine.interface;
  const differences = after.map((one, c) =>
    frequencies.map((_, f) => (isCoupling(c) ? NaN : modulus(subtract(one.values(f), before[c].values(f))))),
  );
  return changesOf('steady', { axis: { name: 'f', unit: 'Hz', values: frequencies }, curves }, differences);
}

/** The largest difference at any time, against the peak. */
function historyChanges(axes: StudyAxes, coarse: StudyCase, fine: StudyCase): MeshChange[] {
  const [before, after] = [historiesOf(axes, coarse, false), historiesOf(axes, fine, false)];
  const curves = after.map((one) => ({ ...one, values: [peakOf(one.values)] }));
  const differences = after.map(({ values }, c) => [
    peakOf(values.slice(0, before[c].values.length).map((value, i) => value - before[c].values[i])),
  ]);
  return changesOf('history', { curves }, differences);
}

const modeCurves = ({ modes = [] }: StudyCase): Curve[] =>
  modes.flatMap(({ name: item, along, period, damping }) => [
    { item, quantity: along ? `period ${along}` : 'period', unit: 's', chief: true, values: [period] },
    { item, quantity: along ? `damping ${along}` : 'damping', unit: '-', chief: true, values: [damping] },
  ]);

export function meshChanges(axes: StudyAxes, coarse: StudyCase, fine: StudyCase): MeshChange[] {
  return [
    ...steadyChanges(axes, coarse, fine),
    ...historyChanges(axes, coarse, fine),
    ...curveChanges('modes', { curves: modeCurves(fine) }, modeCurves(coarse)),
    ...entriesOf(fine.results)
      .filter(([key]) => !REPEATS.includes(key))
      .flatMap(([key, set]) => curveChanges(key, set, coarse.results![key]!.curves)),
  ];
}
