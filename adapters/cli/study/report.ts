import { layouts } from '../../../src/green/fields.js';
import { modulus } from '../../../src/numerics/complex.js';
import { toRows } from '../../../src/numerics/matrix.js';
import { range } from '../../../src/numerics/sequences.js';
import { show } from '../../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../../src/support/limits.js';
import type { NamedArray } from '../../formats/index.js';
import type { StudyCase, StudyResult } from '../../study/run.js';
import { formatTable, nestComplex, PER_METRE, realArray, type Report, type Table } from '../output.js';
import {
  foundationSpectra,
  histories,
  interfaceSpectra,
  peakOf,
  pointSpectra,
  titleOf,
  withoutZeros,
  type Quantity,
} from './quantities.js';

/** Rows of one table that a person is shown. */
const SHOWN_ROWS = 400;

const heading = (quantity: Quantity<unknown>): string => `${titleOf(quantity)} [${quantity.unit}]`;

/** The tables of all cases as one, after a column for μ if that varies. */
function overCases({ cases }: StudyResult, tableOf: (one: StudyCase) => Table): Table {
  const tables = cases.map(tableOf);
  const lead = <T>(i: number, cell: T): T[] => (cases[i].mu === undefined ? [] : [cell]);
  return {
    header: [...lead(0, 'mu [Pa]'), ...tables[0].header],
    rows: tables.flatMap(({ rows }, i) => rows.map((row) => [...lead(i, cases[i].mu!), ...row])),
  };
}

function requirePrintable({ cases, frequencies, points }: StudyResult): void {
  const values = cases.length * frequencies.length * points.length ** (cases[0].interface ? 2 : 1);
  requireWithinLimit('values to print', values, 4 * limits.printedPairs, 'Write them with --export FILE.npz alone.');
}

/** A row for each frequency and value. */
function steadyTable(result: StudyResult): Table {
  requirePrintable(result);
  return overCases(result, (one) => {
    const spectra = [
      ...foundationSpectra(result, one),
      ...pointSpectra(result, one).flat(),
      ...interfaceSpectra(result, one),
    ];
    const rows = result.frequencies.flatMap((frequency, f) =>
      spectra.map(({ item, name, unit, values }) => [frequency, item, name, unit, ...values(f), modulus(values(f))]),
    );
    return { header: ['f [Hz]', 'item', 'quantity', 'unit', 're', 'im', 'amplitude'], rows };
  });
}

/** A row for each time step, and a column for each history. */
export const historyTable = (result: StudyResult): Table =>
  overCases(result, (one) => {
    const all = histories(result, one);
    const rows = range(all[0].values.length).map((i) => [
      Number((i * one.history!.timeStep).toPrecision(12)),
      ...all.map(({ values }) => values[i]),
    ]);
    return { header: ['t [s]', ...all.map(heading)], rows };
  });

const modeTable = (result: StudyResult): Table =>
  overCases(result, ({ modes = [] }) => ({
    header: ['building on', 'fixed-base period [s]', 'coupled period [s]', 'damping [%]'],
    rows: modes.map(({ name, fixedBasePeriod, period, damping }) => [
      name,
      ...[fixedBasePeriod, period, 100 * damping].map((v) => Number(v.toPrecision(4))),
    ]),
  }));

function textOf(result: StudyResult): string {
  const { frequencies, cases, points, title } = result;
  const chief = (one: StudyCase): ReturnType<typeof foundationSpectra> =>
    foundationSpectra(result, one).filter((q) => q.chief);
  const kept = new Set(
    withoutZeros(chief(cases[0]), (q) => peakOf(frequencies.map((_, f) => modulus(q.values(f))))).map(titleOf),
  );
  const amplitudes = overCases(result, (one) => {
    const shown = chief(one).filter((quantity) => kept.has(titleOf(quantity)));
    const rows = frequencies.map((frequency, f) => [frequency, ...shown.map(({ values }) => modulus(values(f)))]);
    return { header: ['f [Hz]', ...shown.map(heading)], rows: shown.length > 0 ? rows : [] };
  });
  const field = overCases(result, (one) => {
    const spectra = pointSpectra(result, one);
    const rows = frequencies
      .slice(0, Math.ceil((SHOWN_ROWS + 1) / Math.max(1, spectra.length)))
      .flatMap((frequency, f) =>
        spectra.map((own, p) => [
          frequency,
          ...points[p],
          ...own.map(({ values }) => modulus(values(f))).map((v) => (Number.isNaN(v) ? 'no soil' : v)),
        ]),
      );
    return {
      header: ['f [Hz]', 'x [m]', 'z [m]', ...(spectra[0] ?? []).map(({ name, unit }) => `${name} [${unit}]`)],
      rows,
    };
  });
  const diagonal = overCases(result, (one) => {
    const spectra = interfaceSpectra(result, one).filter((quantity) => quantity.chief);
    const rows = frequencies.flatMap((frequency, f) =>
      spectra.map(({ item, values }) => [frequency, item, ...values(f)]),
    );
    return { header: ['f [Hz]', 'row', 're [N/m²]', 'im [N/m²]'], rows };
  });
  const peaks = overCases(result, (one) => ({
    header: ['history', 'peak', 'at [s]'],
    rows: withoutZeros(histories(result, one), ({ values }) => peakOf(values)).map((quantity) => {
      const peak = peakOf(quantity.values);
      const time = quantity.values.findIndex((value) => Math.abs(value) === peak) * one.history!.timeStep;
      return [heading(quantity), ...(Number.isNaN(peak) ? ['no soil', ''] : [peak, time])];
    }),
  }));
  const solved = cases[0].history?.frequencies ?? [0];
  const sections: [string, Table][] = [
    ['Amplitudes of the foundations', amplitudes],
    ['Amplitudes at the points', field],
    ["The diagonal of the interface's stiffness", diagonal],
    ['Fundamental modes', modeTable(result)],
    [`Peaks in time, from ${solved.length} solutions up to ${show(solved[solved.length - 1], 3)} Hz`, peaks],
  ];
  const printed = sections
    .filter(([, { rows }]) => rows.length > 0)
    .map(([caption, { header, rows }]) => {
      const more = rows.length > SHOWN_ROWS ? '\n… --csv, --json and --export give the rest.' : '';
      return `${caption}\n${formatTable({ header, rows: rows.slice(0, SHOWN_ROWS) })}${more}`;
    });
  return [...(title ? [title.replace(/\p{Cc}/gu, ' ')] : []), ...printed].join('\n\n');
}

/** Typed arrays as lists; NaN becomes null. */
function jsonOf(result: StudyResult): object {
  requirePrintable(result);
  const count = result.points.length;
  const nested = (flat: Float64Array): unknown =>
    count === 0 ? [] : nestComplex(flat, [count, flat.length / (2 * count)]);
  const cases = result.cases.map(({ responses, interface: solved, history, ...rest }) => ({
    ...rest,
    responses: responses?.map((one) => ({
      ...one,
      displacements: nested(one.displacements),
      stresses: one.stresses && nested(one.stresses),
    })),
    interface: solved?.map(({ frequency, stiffness, load }) => ({
      frequency,
      stiffness: toRows(stiffness),
      load: toRows(load).flat(),
    })),
    history:
      history &&
      JSON.parse(JSON.stringify(history, (_, value) => (value instanceof Float64Array ? [...value] : value))),
  }));
  return { ...result, cases };
}

/** Every array has the cases as its first axis if μ varies. Histories are padded with zeros to one length. */
function arraysOf(result: StudyResult): Record<string, NamedArray> {
  const { cases, frequencies, points, wave } = result;
  const varied = cases[0].mu !== undefined;
  const arrays: Record<string, NamedArray> = {};
  const add = (
    name: string,
    shape: number[],
    partsOf: (one: StudyCase) => ArrayLike<number>[] | undefined,
    complex = true,
  ): void => {
    const parts = cases.flatMap((one) => partsOf(one) ?? []);
    const whole = varied ? [cases.length, ...shape] : shape;
    const data = new Float64Array(whole.reduce((a, b) => a * b, complex ? 2 : 1));
    if (parts.length === 0 || data.length === 0) return;
    parts.forEach((part, i) => data.set(part, (i * data.length) / parts.length));
    arrays[name] = { shape: whole, data, complex };
  };
  const { loads, components } = layouts[wave];
  const [count, motions, rows] = [
    frequencies.length,
    cases[0].responses?.[0].impedance.length ?? 0,
    loads.length * points.length,
  ];
  add('stiffness', [count, rows, rows], (one) => one.interface?.map(({ stiffness }) => stiffness.data));
  add('load', [count, rows], (one) => one.interface?.map(({ load }) => load.data));
  add('impedance', [count, motions, motions], (one) => one.responses?.map(({ impedance }) => impedance.flat(2)));
  for (const key of ['motion', 'inputMotion'] as const)
    add(key, [count, motions], (one) =>
      one.responses?.map(({ foundations }) => foundations.flatMap((own) => own[key].flat())),
    );
  const storeys = cases[0].responses?.[0].foundations.flatMap(({ building }) => building?.floors ?? []).length ?? 0;
  for (const key of ['floors', 'drifts'] as const)
    add(key, [count, storeys], (one) =>
      one.responses?.map(({ foundations }) => foundations.flatMap(({ building }) => building?.[key].flat() ?? [])),
    );
  add('displacements', [count, points.length, loads.length], (one) =>
    one.responses?.map(({ displacements }) => displacements),
  );
  add('stresses', [count, points.length, components.length - loads.length], (one) =>
    one.responses?.flatMap(({ stresses }) => (stresses ? [stresses] : [])),
  );
  add('freeField', [count, loads.length], (one) => one.freeField?.map((at) => at.flat()));
  const steps = Math.max(...cases.map((one) => histories(result, one)[0]?.values.length ?? 0));
  add(
    'histories',
    [histories(result, cases[0]).length, steps],
    (one) => histories(result, one).map(({ values }) => values),
    false,
  );
  return {
    ...arrays,
    ...(steps > 0 && { times: realArray(range(steps).map((i) => i * cases[0].history!.timeStep)) }),
    ...(varied && { mu: realArray(cases.map(({ mu }) => mu!)) }),
    frequencies: realArray(frequencies),
    points: realArray(points.flat(), [points.length, 2]),
  };
}

export function reportOf(result: StudyResult): Report {
  return {
    json: () => jsonOf(result),
    table: () =>
      (result.frequencies.length > 0 ? steadyTable : result.cases[0].history ? historyTable : modeTable)(result),
    text: () => textOf(result),
    arrays: () => arraysOf(result),
    note: PER_METRE,
    plot: async () => (await import('./plot.js')).plotOf(result),
  };
}
