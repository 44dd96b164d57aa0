// A study's results as tables with every digit, for CSV.
import { modulus } from '../../../src/numerics/complex.js';
import { range } from '../../../src/numerics/sequences.js';
import { titleOf, type Curve, type CurveSet, type Label } from '../../../src/report/curves.js';
import { limits, requireWithinLimit } from '../../../src/support/limits.js';
import { historiesOf, spectraOf, type History } from '../../study/quantities.js';
import { entriesOf, type StudyCase, type AnyStudyResult } from '../../study/result.js';
import type { Table } from '../output.js';

export const heading = (label: Label): string => `${titleOf(label)} [${label.unit}]`;

/** The columns that tell the cases apart, and a case's cells in them. */
const caseHeader = ({ name, mu }: StudyCase): string[] => [
  ...(name === undefined ? [] : ['soil']),
  ...(mu === undefined ? [] : ['mu [Pa]']),
];
const caseCells = ({ name, mu }: StudyCase): (string | number)[] => [name ?? [], mu ?? []].flat();

/** The tables of all cases as one. */
export function overCases(cases: readonly StudyCase[], tableOf: (one: StudyCase, index: number) => Table): Table {
  const tables = cases.map(tableOf);
  return {
    header: [...caseHeader(cases[0]), ...tables[0].header],
    rows: tables.flatMap(({ rows }, i) => rows.map((row) => [...caseCells(cases[i]), ...row])),
  };
}

export function requirePrintable({ cases, frequencies, points }: AnyStudyResult): void {
  const values = cases.length * frequencies.length * points.length ** (cases[0].interface ? 2 : 1);
  requireWithinLimit('values to print', values, 4 * limits.printedPairs, 'Write them with --export FILE.npz alone.');
}

/** A row for each frequency and value. */
function steadyTable(result: AnyStudyResult): Table {
  return overCases(result.cases, (one) => {
    const spectra = spectraOf(result, one);
    const rows = result.frequencies.flatMap((frequency, f) =>
      spectra.map(({ item, quantity, unit, values }) => [
        frequency,
        item,
        quantity,
        unit,
        ...values(f),
        modulus(values(f)),
      ]),
    );
    return { header: ['f [Hz]', 'item', 'quantity', 'unit', 're', 'im', 'amplitude'], rows };
  });
}

/** The input and the free field come with `results`. */
export const exportedHistories = (result: AnyStudyResult, one: StudyCase): History[] =>
  historiesOf(result, one, !!one.results);

/** A row for each time step, and a column for each history. */
export const historyTable = (result: AnyStudyResult): Table =>
  overCases(result.cases, (one) => {
    const all = exportedHistories(result, one);
    const rows = range(all[0].values.length).map((i) => [
      Number((i * one.history!.timeStep).toPrecision(12)),
      ...all.map(({ values }) => values[i]),
    ]);
    return { header: ['t [s]', ...all.map(heading)], rows };
  });

export const modeTable = ({ cases }: AnyStudyResult): Table =>
  overCases(cases, ({ modes = [] }) => ({
    header: ['building on', 'fixed-base period [s]', 'coupled period [s]', 'damping [%]'],
    rows: modes.map(({ name, along, fixedBasePeriod, period, damping }) => [
      along ? `${name}, along ${along}` : name,
      ...[fixedBasePeriod, period, 100 * damping].map((v) => Number(v.toPrecision(4))),
    ]),
  }));

/** A row for each value of each curve, then the envelope's. A cell with no value is empty. */
function curveTable({ cases, envelope }: AnyStudyResult): Table {
  const rowsOf = (key: string, { axis, curves }: CurveSet): Table['rows'] =>
    curves.flatMap(({ item, quantity, unit, values }) =>
      values.map((value, i) => [
        key,
        item,
        quantity,
        ...['Hz', 's'].map((along) => (axis?.unit === along ? axis.values[i] : '')),
        Number.isNaN(value) ? '' : value,
        unit,
      ]),
    );
  const { header, rows } = overCases(cases, ({ results }) => ({
    header: ['result', 'item', 'quantity', 'f [Hz]', 'period [s]', 'value', 'unit'],
    rows: entriesOf(results).flatMap(([key, set]) => rowsOf(key, set)),
  }));
  const bounds = (['lower', 'upper'] as const).flatMap((side) => {
    const lead = caseCells(cases[0]).map((_, i) => (i ? '' : `${side} envelope`));
    return entriesOf(envelope)
      .flatMap(([key, set]) =>
        rowsOf(key, { ...set, curves: set.curves.map((one): Curve => ({ ...one, values: one[side] })) }),
      )
      .map((row) => [...lead, ...row]);
  });
  return { header, rows: [...rows, ...bounds] };
}

export function csvTable(result: AnyStudyResult): Table {
  requirePrintable(result);
  const [{ results, history }] = result.cases;
  if (entriesOf(results).length > 0) return curveTable(result);
  return (result.frequencies.length > 0 ? steadyTable : history ? historyTable : modeTable)(result);
}
