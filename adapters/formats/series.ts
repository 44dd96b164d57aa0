// What point lists and accelerograms share: one long table of numbers, with or without a header.
import { requireOneOf } from '../../src/support/checks.js';
import { describe, FileError, printWarning, type WarningHandler } from '../../src/support/errors.js';
import { bareSection, findSections, type Section } from './header.js';
import { bracketedUnit, type Vocabulary } from './labels.js';
import {
  type Cell,
  countNumbers,
  DECIMAL_MARKS,
  type DecimalMark,
  isBlank,
  isNumeric,
  isRunOfNumbers,
  numberReader,
} from './numbers.js';
import {
  chooseSheets,
  type Doubt,
  doubtsAbout,
  MAX_COLUMNS,
  notANumber,
  placeOf,
  type Row,
  splitTable,
  type Table,
  tooManyCells,
} from './table.js';
import { type Dimension, findUnit, isUnit, toSi, type Unit, unitNames } from './units.js';
import { FORMAT_UNIT, STORED_ZERO } from './xlsx.js';

export interface SeriesOptions {
  /** The name of a workbook's sheet, or its number from 1. */
  readonly sheet?: string | number;
  /** The decimal mark, where the numbers do not show it. */
  readonly decimal?: DecimalMark;
  /** Receives each `AssumptionWarning`. They go to the console by default. */
  readonly onWarning?: WarningHandler;
}

export interface Series extends Section {
  readonly table: Table;
  /** The indices of the columns that hold numbers. */
  readonly numeric: readonly number[];
  /** The text above the numbers. */
  readonly preamble: string;
}

/** The rows of a text, or of the one sheet of a workbook that holds numbers. */
export function onlyTable(content: Table[] | string, { sheet }: SeriesOptions): Table {
  if (typeof content === 'string') {
    if (sheet !== undefined) throw new FileError('The option "sheet" is given, but the file is not a workbook.');
    return splitTable(content);
  }
  const sheets = chooseSheets(content, sheet, 'The option "sheet"');
  const tables = sheets.filter(({ rows }) => rows.some(({ cells }) => countNumbers(cells) > 1));
  if (tables.length < 2)
    return tables[0] ?? sheets.find(({ rows }) => rows.some(({ cells }) => countNumbers(cells) > 0)) ?? { rows: [] };
  throw new FileError(
    `The sheets ${tables.map(({ sheet }) => describe(sheet)).join(', ')} all hold numbers. Choose one with the option "sheet".`,
  );
}

function isMostlyNumbers(cells: readonly Cell[]): boolean {
  const filled = cells.filter((cell) => !isBlank(cell));
  return 2 * countNumbers(filled) > filled.length;
}

/** Whether a row at either end of the table is data, if faulty, rather than a title or a note. */
function looksLikeData({ cells }: Row, width: number | undefined, isSpaced: boolean): boolean {
  if (isMostlyNumbers(cells) || cells.every(isBlank) || cells.some(isRunOfNumbers)) return true;
  // Spaces cut "Survey of 2021" into a word and a number too.
  const isSentence = /[:=]$/.test(`${cells[0]}`) || (isSpaced && /^\p{L}{2}/u.test(`${cells[0]}`));
  return cells.length === width && cells.some(isNumeric) && !isSentence;
}

/** The numbers of a table. Titles above it and notes below it are dropped; anything else must be a row of it. */
export function findSeries<Q extends string>(table: Table, meaningOf: Vocabulary<Q>, options: SeriesOptions): Series {
  if (options.decimal !== undefined) requireOneOf('decimal', options.decimal, DECIMAL_MARKS);
  const sections = findSections(table, meaningOf, (quantities) => new Set(quantities).size > 1);
  if (sections.length > 1) {
    throw new FileError(`${placeOf(table, sections[1].rows[0])} starts a second table. Keep one table in the file.`);
  }
  const width = table.rows.findLast(({ cells, comment }) => !comment && isMostlyNumbers(cells))?.cells.length;
  const isData = (row: Row): boolean => looksLikeData(row, width, table.delimiter === ' ');
  const { labels, rows: all } = sections[0] ?? bareSection(table, isData);
  // Below a header, a row of units or dashes is still part of it.
  const first = all.findIndex(
    ({ cells }) => !sections[0] || !cells.every((cell) => /^[-[\]() ]*$/.test(`${cell}`) || isUnit(`${cell}`)),
  );
  const rows = all.slice(first, all.findLastIndex(isData) + 1);
  // A count of the rows above them.
  if (
    rows.length > 1 &&
    countNumbers(rows[1].cells) > 1 &&
    rows[0].cells.filter((cell) => cell !== '').join() === `${rows.length - 1}`
  )
    rows.shift();
  if (rows.length === 0) throw new FileError('The file holds no rows of numbers.');
  const neighbours = [
    sections[0] ? undefined : table.rows[table.rows.indexOf(all[0]) - 1],
    all[all.lastIndexOf(rows.at(-1)!) + 1],
  ];
  for (const row of neighbours) {
    if (!row || row.comment || row.cells.length !== width || !row.cells.some(isNumeric)) continue;
    const message = `${placeOf(table, row)} (${describe(row.cells.join(' '))}) is read as a note, not as data.`;
    (options.onWarning ?? printWarning)({ name: 'AssumptionWarning', message });
  }
  // A formula may well give 0, but hardly in every row. A unit that does not suit is refused later.
  const matters = ({ column, text }: Doubt): boolean =>
    text === STORED_ZERO ? !rows.some(({ cells }) => cells[column!]) : text !== FORMAT_UNIT;
  for (const message of doubtsAbout(table, rows, matters))
    (options.onWarning ?? printWarning)({ name: 'AssumptionWarning', message });
  const numeric = new Set<number>();
  for (const { cells } of rows) {
    for (let index = 0; index < cells.length && numeric.size <= MAX_COLUMNS; index++) {
      if (!numeric.has(index) && isNumeric(cells[index])) numeric.add(index);
    }
  }
  const beyond =
    table.delimiter === ',' &&
    labels.length > 0 &&
    rows.find(({ cells }) => cells.length > labels.length && cells.slice(labels.length).some(isNumeric));
  if (beyond) throw tooManyCells(table, beyond, labels.length);
  const above = table.rows.slice(0, 100).filter(({ line }) => line < rows[0].line);
  const preamble = above.map(({ cells, text }) => text ?? cells.join(' ')).join('\n');
  return { table, labels, rows, numeric: [...numeric].sort((a, b) => a - b), preamble };
}

/** The unit that `text` names. `where` says where it was written. */
export function requireUnit(dimension: Dimension, text: string, where: string): Unit {
  const unit = typeof text === 'string' ? findUnit(dimension, text) : undefined;
  if (unit) return unit;
  throw new FileError(`${where} has the unit ${describe(text)}, which is not one of ${unitNames(dimension)}.`);
}

/** One column in SI. `unit` is that of the cells that carry none; without a `dimension`, it is that of all. */
export function readColumn(
  { table, rows, labels }: Series,
  index: number,
  dimension: Dimension | undefined,
  unit: Unit,
  { decimal, onWarning = printWarning }: SeriesOptions,
): Float64Array {
  let isHeaded = bracketedUnit(labels[index] ?? '') !== undefined;
  const read = numberReader(rows, table.delimiter, decimal, 'the option "decimal"');
  return Float64Array.from(rows, (row) => {
    const place = (): string => `${placeOf(table, row)}, column ${labels[index] ? describe(labels[index]) : index + 1}`;
    const measure = read(row.cells[index], place);
    if (!measure) throw notANumber(place(), row.cells[index]);
    const own = measure.unit && dimension ? requireUnit(dimension, measure.unit, place()) : unit;
    if (isHeaded && own.factor !== unit.factor) {
      onWarning({
        name: 'AssumptionWarning',
        message: `${place()}: the value has its own unit, and is read in ${own.name}.`,
      });
      isHeaded = false;
    }
    return toSi(measure.value, own);
  });
}
