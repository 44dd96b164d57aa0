// A study's results for a person to read.
import { waveTypes } from '../../../src/green/waves.js';
import { argmax, chunks, groupBy } from '../../../src/numerics/sequences.js';
import { titleOf, type Curve, type Label } from '../../../src/report/curves.js';
import { show } from '../../../src/support/errors.js';
import { historiesOf, interfaceSpectra } from '../../study/quantities.js';
import type { MeshChange, StudyCase, AnyStudyResult } from '../../study/result.js';
import { CHECK_REFINEMENT } from '../../study/run.js';
import { formatTable, printable, type Table } from '../output.js';
import { shownOf, type Shown } from './shown.js';
import { heading, modeTable, overCases } from './tables.js';

/** Of one table. */
const SHOWN_ROWS = 400;
const SHOWN_COLUMNS = 4;

type Section = [caption: string, table: Table];

/** Levels and phases to two decimals. */
const rounded = ({ unit }: Label, value: number): number =>
  /^(dB|°)/.test(unit) ? Number(value.toFixed(2)) + 0 : value;

/** The tables of one list of curves. Lists with the same labels give tables with the same headers. */
function tablesOf(result: AnyStudyResult, { key, axis }: Shown, curves: Curve[], one?: StudyCase): Section[] {
  if (!axis) {
    const histories = new Map(
      key === 'peaks' && one ? historiesOf(result, one).map((h) => [titleOf(h), h.values]) : [],
    );
    const timeOf = (curve: Curve): number =>
      curve.values[0] * 0 + argmax(histories.get(titleOf(curve))!.map(Math.abs)) * one!.history!.timeStep;
    const isTimed = histories.size > 0;
    return [...groupBy(curves, ({ unit }) => unit)].map(([unit, own]) => [
      '',
      {
        header: ['history', `${key === 'peaks' ? 'peak' : 'loss'} [${unit}]`, ...(isTimed ? ['at [s]'] : [])],
        rows: own.map((curve) => [
          titleOf(curve),
          rounded(curve, curve.values[0]),
          ...(isTimed ? [timeOf(curve)] : []),
        ]),
      },
    ]);
  }
  const along = `${axis.name} [${axis.unit}]`;
  const cells = (own: Curve[], i: number): number[] => own.map((curve) => rounded(curve, curve.values[i]));
  const isInRows = ({ point }: Curve): boolean => point !== undefined && key !== 'responseSpectra';
  const sections = chunks(
    curves.filter((curve) => !isInRows(curve)),
    SHOWN_COLUMNS,
  ).map((own): Section => [
    '',
    { header: [along, ...own.map(heading)], rows: axis.values.map((at, i) => [at, ...cells(own, i)]) },
  ]);
  const points = [...groupBy(curves.filter(isInRows), ({ point }) => point!)];
  if (points.length === 0) return sections;
  const header = [
    along,
    ...waveTypes[result.wave].coordinates.map((name) => `${name} [m]`),
    ...points[0][1].map(({ quantity, unit }) => `${quantity} [${unit}]`),
  ];
  const rows = axis.values
    .slice(0, Math.ceil((SHOWN_ROWS + 1) / points.length))
    .flatMap((at, i) => points.map(([point, own]) => [at, ...result.points[point], ...cells(own, i)]));
  return [...sections, [' at the points', { header, rows }]];
}

function sectionsOf(result: AnyStudyResult, shown: Shown): Section[] {
  const each = result.cases.map((one, c) => tablesOf(result, shown, shown.cases[c], one));
  const solved = result.cases[0].history?.frequencies ?? [];
  const title =
    shown.key === 'peaks'
      ? `Peaks in time, from ${solved.length} solutions up to ${show(solved.at(-1)!, 3)} Hz`
      : shown.title;
  const bounds = (shown.envelope ?? []).flatMap((curve) =>
    (['lower', 'upper'] as const).map((side) => ({
      ...curve,
      quantity: `${curve.quantity}, ${side}`,
      values: curve[side],
    })),
  );
  return [
    ...each[0].map(([where], t): Section => [title + where, overCases(result.cases, (_, c) => each[c][t][1])]),
    ...tablesOf(result, shown, bounds).map(([where, table]): Section => [
      `${shown.title}${where}: envelope of the soils`,
      table,
    ]),
  ];
}

function diagonalOf(result: AnyStudyResult): Table {
  return overCases(result.cases, (one) => {
    const spectra = interfaceSpectra(result, one).filter(({ chief }) => chief);
    const rows = result.frequencies.flatMap((frequency, f) =>
      spectra.map(({ item, values }) => [frequency, item, ...values(f)]),
    );
    return { header: ['f [Hz]', 'row', ...['re', 'im'].map((part) => `${part} [${spectra[0]?.unit}]`)], rows };
  });
}

const printed = (sections: Section[]): string[] =>
  sections
    .filter(([, { rows }]) => rows.length > 0)
    .map(([caption, { header, rows }]) => {
      const more = rows.length > SHOWN_ROWS ? '\n… --csv, --json and --export give the rest.' : '';
      return `${printable(caption)}\n${formatTable({ header, rows: rows.slice(0, SHOWN_ROWS) })}${more}`;
    });

/** Each result, the one that moved most first. */
export function checkText({ cases }: AnyStudyResult): string {
  const sections = (['%', 'dB'] as const).map((unit): Section => {
    const of = ({ check }: StudyCase): MeshChange[] => check!.filter((one) => one.unit === unit);
    const { header, rows } = overCases(cases, (one) => ({
      header: ['result', 'of', 'most at', `change [${unit}]`],
      rows: of(one).map((row) => [row.result, `${row.item} ${row.quantity}`, row.at, Number(row.change.toFixed(4))]),
    }));
    rows.sort((a, b) => Number(b.at(-1)) - Number(a.at(-1)));
    return [`Check: the change on a mesh ${CHECK_REFINEMENT} times finer`, { header, rows }];
  });
  return printed(sections).join('\n\n') || 'Check: no result depends on a mesh.';
}

export function textOf(result: AnyStudyResult): string {
  const [first] = result.cases;
  // The diagonal stands for the amplitudes of an interface.
  const shown = shownOf(result).filter(({ key }) => !first.interface || key === 'dispersion');
  const sections: Section[] = [
    ...shown.flatMap((one) => sectionsOf(result, one)),
    ["The diagonal of the interface's stiffness", diagonalOf(result)],
    ['Fundamental modes', modeTable(result)],
  ];
  const tables = printed(sections);
  const hasGaps = tables.some((table) => / -(\s|$)/.test(table));
  return [
    ...(result.title ? [printable(result.title)] : []),
    ...tables,
    ...(hasGaps ? ['A dash: there is no soil, no such mode, or no motion.'] : []),
    ...(first.check ? [checkText(result)] : []),
  ].join('\n\n');
}
