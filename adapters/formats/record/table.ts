// A record as a table: a column of accelerations, with or without times.
import { FileError } from '../../../src/support/errors.js';
import { countNumbers, isBareNumber, isNumeric, isRunOfNumbers } from '../numbers.js';
import { findSeries, readColumn, requireUnit, type Series } from '../series.js';
import { type Row, splitTable, type Table } from '../table.js';
import { toSi, type Unit } from '../units.js';
import { checkNotes, checkPeak, checkValues, statedStep, unitFromNotes } from './agreement.js';
import { AS_WRITTEN, findColumns, labelUnit, meaningOf } from './columns.js';
import { type NumberLine, takeClosingCount, takeCountLines } from './count-line.js';
import { type Note, type Notes, readNotes } from './notes.js';
import type { Accelerogram, AccelerogramOptions } from './options.js';
import { numbersOf } from './samples.js';
import { atEvenStep, clockToSeconds, evenStep, readTimes } from './times.js';

/** Notes are looked for this far from either end of a table. */
const NOTE_ROWS = 200;

export const noteOf = ({ line, cells, text }: Row): Note => ({ line, text: text ?? cells.join(' ') });

/** One column of numbers such as -0,0307 also splits into two of whole numbers, but then the first does not rise. */
function isOneColumnWithCommas(text: string, { decimal }: AccelerogramOptions): boolean {
  if (!/^ *[-+]?\d+,\d+(e[-+]?\d+)? *$/im.test(text)) return false;
  const lines = text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  const first = lines.findIndex((line) => /^[-+]?\d+,\d+(e[-+]?\d+)?$/i.test(line));
  const rows = lines.slice(first).filter((line) => /^[-+.\d]/.test(line));
  if (first < 0 || decimal === 'point' || !rows.every((line) => /^[-+]?\d+(,\d+)?(e[-+]?\d+)?$/i.test(line)))
    return false;
  const hasLeadingZeros = rows.some((line) => /,0\d|^-0,/.test(line));
  const hasTwoLabels = /^[^#,]*\p{L}[^,]*,[^,]*\p{L}[^,]*$/u.test(lines[first - 1] ?? '');
  const rises = rows.every((line, at) => at === 0 || parseInt(line) > parseInt(rows[at - 1]));
  return !rises && (hasLeadingZeros || !hasTwoLabels);
}

export function splitRecord(text: string, options: AccelerogramOptions): Table {
  return splitTable(clockToSeconds(text), isOneColumnWithCommas(text, options) ? ';' : undefined);
}

/** "Acceleration time history" names no columns. */
const isTitle = ({ text = '' }: Row): boolean => /time[ -](history|series)/i.test(text);

/** What the rows around the samples state, and the table without those among them that could pass for samples. */
function takeNotes(table: Table, options: AccelerogramOptions): [Table, Notes] {
  const { rows } = table;
  const isText = (row: Row): boolean =>
    row.comment || row.cells.some((cell) => !isNumeric(cell) && /\p{L}{2}|[:=]|^n$/iu.test(`${cell}`));
  const numberLine = (row: Row): NumberLine | undefined => {
    const note = noteOf(row);
    const numbers = isText(row) ? undefined : numbersOf(row.cells.join(' ').replaceAll(',', '.'));
    return numbers && { ...note, numbers };
  };
  const ends = rows.length > 2 * NOTE_ROWS ? [...rows.slice(0, NOTE_ROWS), ...rows.slice(-NOTE_ROWS)] : rows;
  const notes = readNotes(
    ends
      .filter(
        (row) =>
          isText(row) &&
          (row.comment || !isNumeric(row.cells[0]) || countNumbers(row.cells) < 2 || row.text !== undefined),
      )
      .map(noteOf),
  );
  const numberLines = ends.flatMap((row) => numberLine(row) ?? []);
  const top = numberLines.slice(0, 5);
  const comments = rows.slice(NOTE_ROWS, -NOTE_ROWS).filter(({ comment }) => comment).length;
  const total = rows.length - ends.filter((row) => row.line < top[0]?.line || isText(row)).length - comments;
  const taken = top.slice(
    0,
    takeCountLines(top, total, () => 1, notes, options),
  );
  takeClosingCount(numberLines.slice(taken.length).slice(-5), total - taken.length, notes, options);
  const stating = new Set(
    [...notes.steps, ...notes.counts, ...notes.durations, ...notes.units, ...notes.unapplied].map(({ line }) => line),
  );
  const isMisleading = (row: Row): boolean => {
    const isNote =
      row.line <= (taken.at(-1)?.line ?? 0) || stating.has(row.line) || /^\W*(peak|max|pga)/i.test(`${row.cells[0]}`);
    if (isNote) return countNumbers(row.cells) > 0 || row.cells.some(isRunOfNumbers) || isTitle(row);
    return row.line < top[0]?.line && (isTitle(row) || /\p{L}.*[:=]\s*[-+.]?\d/u.test(noteOf(row).text.slice(0, 200)));
  };
  const misleading = new Set(ends.filter(isMisleading));
  return [{ ...table, rows: rows.filter((row) => !misleading.has(row)) }, notes];
}

/** The unit that follows the first number of a column that has one. */
function cellUnit({ rows, table }: Series, index: number): Unit | undefined {
  const cell = rows.slice(0, NOTE_ROWS).find(({ cells }) => isNumeric(cells[index]) && !isBareNumber(cells[index]))
    ?.cells[index];
  const where = `Column ${index + 1}${table.sheet ? ` of sheet ${table.sheet}` : ''}`;
  return cell === undefined
    ? undefined
    : requireUnit('acceleration', `${cell}`.replace(/^[-+.,\d ']+(e[-+]?\d+)?/i, ''), where);
}

export function readTable(whole: Table, options: AccelerogramOptions): Accelerogram {
  const [table, all] = takeNotes(whole, options);
  const series = findSeries(table, meaningOf, options);
  const { rows, labels } = series;
  if (rows.length < 2) {
    const remedy = countNumbers(rows[0].cells) > 2 ? ' If they run across the line, give the option "wrapped".' : '';
    throw new FileError(`An accelerogram needs at least 2 samples, one to a row, but the file has one row.${remedy}`);
  }
  const { time, counter, acceleration: column } = findColumns(series, options);
  // The labels of the columns are no notes about the one that is read.
  const isLabelLine = ({ text }: Note): boolean =>
    labels.length > 1 && labels.every((label) => text.includes(label.split(' ')[0]));
  const notes = {
    ...all,
    units: all.units.filter((note) => !isLabelLine(note)),
    otherKinds: all.otherKinds.filter((note) => !isLabelLine(note)),
  };
  const own = labelUnit(labels[column], 'acceleration') ?? cellUnit(series, column);
  const isNamed = meaningOf(labels[column] ?? '')?.quantity === 'acceleration';
  const written = readColumn(series, column, undefined, AS_WRITTEN, options);
  checkValues(written, options);
  const unit = unitFromNotes(own, isNamed, written, notes, options);
  const hasCellUnits = rows.some(({ cells }) => !isBareNumber(cells[column]));
  const acceleration = hasCellUnits
    ? readColumn(series, column, 'acceleration', unit, options)
    : written.map((value) => toSi(value, unit));
  checkPeak(acceleration, notes.peak, options);
  if (time !== undefined) {
    const times = readTimes(series, time, notes, options);
    checkNotes(notes, rows.length, evenStep(times), options);
    return atEvenStep(series, times, acceleration, options);
  }
  const timeStep = statedStep(notes, options);
  if (timeStep === undefined) {
    const why = counter === undefined ? '' : `: column ${counter + 1} is a row counter, which rises by 1`;
    throw new FileError(`The file has no column of times${why}. Give the option "timeStep", in seconds.`);
  }
  checkNotes(notes, rows.length, timeStep, options);
  return { timeStep, acceleration };
}
