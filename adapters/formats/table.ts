import Papa from 'papaparse';
import { describe, FileError } from '../../src/support/errors.js';
import { requireWithinLimit } from '../../src/support/limits.js';
import { type Cell, countNumbers, isNumeric, isRunOfNumbers } from './numbers.js';
import { splitSpaced } from './spaced.js';
import { decodeText, type FileData, requireFewValues } from './text.js';
import { DATE, isWorkbook, readWorkbook, UNCALCULATED } from './xlsx.js';

export interface Row {
  /** The line of the file or the row of the sheet, from 1. */
  readonly line: number;
  readonly cells: readonly Cell[];
  /** The line itself, in a table set out with spaces, whose cells are certain only once its header is known. */
  readonly text?: string;
  /** A comment may be a header, but is never data. */
  readonly comment?: boolean;
  /** Columns whose value comes from a merged cell above. */
  readonly copies?: readonly number[];
  readonly doubts?: readonly Doubt[];
}

/** Why a workbook's row, or one cell of it, may not be what its author sees or means. */
export interface Doubt {
  readonly column?: number;
  /** Follows the place in a sentence. */
  readonly text: string;
}

/** The rows of a text file or of one sheet, without the empty ones. */
export interface Table {
  readonly rows: readonly Row[];
  readonly delimiter?: string;
  readonly sheet?: string;
  readonly hidden?: boolean;
  /** Its rows were the columns of the file. */
  readonly isTransposed?: boolean;
}

/** `#REF!` is a spreadsheet's error and `%,m` a row of units: neither starts a comment. */
const COMMENT = /^ *(?:#(?![A-Z/0]+[!?]|N\/A)#*|%+(?![,;\t|%])|!|\/\/)/;
const TRAILING_COMMENT = /(?<=\d) +(?:#|!|\/\/).*/;
/** Nothing, or a ruled line. */
const EMPTY = /^(?:[-=_+:|* ]{2,})?$/;
export const MAX_COLUMNS = 200;
const SAMPLE_LINES = 100;
const LONGEST_LINE = 10_000;

export function placeOf({ sheet, isTransposed }: Table, { line }: Row): string {
  if (sheet === undefined) return `${isTransposed ? 'Column' : 'Line'} ${line}`;
  return `Sheet ${describe(sheet)}, ${isTransposed ? 'column' : 'row'} ${line}`;
}

/** A message for each kind of doubt about `rows` that `matters`, at the first place where it arises. */
export function doubtsAbout(
  table: Table,
  rows: readonly Row[],
  matters: (doubt: Doubt, row: Row) => boolean,
): string[] {
  const found = new Map<string, { place: string; count: number }>();
  for (const row of rows) {
    for (const { column, text } of row.doubts?.filter((doubt) => matters(doubt, row)) ?? []) {
      const cell = column === undefined ? '' : `, ${table.isTransposed ? 'value' : 'column'} ${column + 1}`;
      if (!found.has(text)) found.set(text, { place: placeOf(table, row) + cell, count: 0 });
      found.get(text)!.count++;
    }
  }
  return Array.from(
    found,
    ([text, { place, count }]) => `${place}${count > 1 ? ` (and ${count - 1} more)` : ''} ${text}`,
  );
}

export function notANumber(place: string, cell: Cell | undefined): FileError {
  if (cell === UNCALCULATED) {
    return new FileError(`${place}: the formula has no stored result. Open the workbook in a spreadsheet and save it.`);
  }
  if (cell === DATE) return new FileError(`${place}: the cell holds a date. Format it as a number and type it again.`);
  return new FileError(
    `${place}: ${cell ? `${describe(cell)} is not a number` : 'the value is missing'}. Correct the cell.`,
  );
}

export function tooManyCells(table: Table, row: Row, labels: number): FileError {
  return new FileError(
    `${placeOf(table, row)} has ${row.cells.length} values under ${labels} column names. ` +
      'Remove any comma within a number, or separate the columns with semicolons.',
  );
}

function splitDelimited(text: string, delimiter: string): { rows: Row[]; openQuote?: number } {
  // Quotes in a comment must not swallow the lines after it, and one after ", " still opens a cell.
  const prepared = text
    .replace(/^ *(?:#|!|\/\/).*/gm, (line) => line.replaceAll('"', ''))
    .replace(new RegExp(`(^|[${delimiter}]) +"`, 'gm'), '$1"');
  const { data, errors } = Papa.parse<string[]>(prepared, { delimiter, newline: '\n' });
  const rows: Row[] = [];
  const firstError = errors.find(({ type }) => type === 'Quotes')?.row;
  let line = 1;
  let openQuote: number | undefined;
  data.forEach((fields, index) => {
    const comment = COMMENT.test(fields.length > 1 ? fields[0] + delimiter : fields[0]);
    const cells = fields.map((field) => field.trim().replace(/\s+/g, ' '));
    if (comment) cells[0] = cells[0].replace(COMMENT, '').trim();
    cells.push(cells.pop()!.replace(TRAILING_COMMENT, ''));
    if (!cells.every((cell) => EMPTY.test(cell))) rows.push({ line, cells, comment });
    const breaks = fields.reduce((sum, field) => sum + (field.includes('\n') ? field.split('\n').length - 1 : 0), 0);
    if (index === firstError && breaks > 0) openQuote = line;
    line += 1 + breaks;
  });
  return { rows, openQuote };
}

function splitAtSpaces(text: string): Row[] {
  return text.split('\n').flatMap((raw, index) => {
    const comment = COMMENT.test(raw);
    // The marker turns into spaces so that a commented header stays above its columns.
    const line = comment
      ? raw.replace(COMMENT, (marker) => ' '.repeat(marker.length))
      : raw.replace(TRAILING_COMMENT, '');
    const cells = splitSpaced(line);
    return cells.every((cell) => EMPTY.test(cell)) ? [] : [{ line: index + 1, cells, text: line, comment }];
  });
}

const numericRows = (rows: readonly Row[]): Row[] => rows.filter((row) => !row.comment && countNumbers(row.cells) > 1);

/** Whether tabs only pad the columns: the rows are ragged as they stand, and even once runs of tabs count as one. */
function tabsArePadding(tabbed: readonly Row[]): boolean {
  const data = numericRows(tabbed);
  if (
    tabbed.some(
      ({ cells, comment }) =>
        !comment && cells.some((cell) => isRunOfNumbers(cell) && /^[\d., e+-]+$/i.test(`${cell}`)),
    )
  )
    return true;
  const above = tabbed[tabbed.indexOf(data[0]) - 1];
  const filled = ({ cells }: Row): number => cells.filter((cell) => cell !== '').length;
  const rows = above && filled(above) === filled(data[0]) ? [above, ...data] : data;
  const pattern = ({ cells }: Row): string =>
    cells
      .map((cell) => (cell === '' ? ' ' : 'x'))
      .join('')
      .trimEnd();
  const isEven = (measure: (row: Row) => unknown): boolean => new Set(rows.map(measure)).size === 1;
  return isEven(filled) && !isEven(pattern) && !isEven(({ cells }) => cells.length);
}

/** The delimiter that makes numbers of a sample of the lines; a space stands for any white space. */
function findDelimiter(lines: readonly string[]): string {
  const sample = [...lines.slice(0, SAMPLE_LINES), ...lines.slice(SAMPLE_LINES).slice(-SAMPLE_LINES)].join('\n');
  const tried = ['\t', ';', '|', ',', ' '].map((delimiter) => {
    const rows = delimiter === ' ' ? splitAtSpaces(sample) : splitDelimited(sample, delimiter).rows;
    const data = numericRows(rows);
    const digits = data
      .flatMap(({ cells }) => cells.filter(isNumeric))
      .join('')
      .replace(/\D/g, '').length;
    return { delimiter, rows, count: data.length, digits };
  });
  const most = Math.max(...tried.map(({ digits }) => digits));
  // With no two numbers on any line, the header tells.
  if (most === 0) return ['\t', ';', ','].find((delimiter) => sample.includes(delimiter)) ?? ' ';
  const [tab, semicolon, bar, comma, space] = tried;
  // Spaces also find the numbers in titles and names, so half of the digits will do.
  const plausible = ({ count, digits }: typeof tab): boolean =>
    count > 0 && (count >= Math.max(comma.count, space.count) || (2 * digits >= most && digits >= comma.digits));
  if (plausible(tab)) return tabsArePadding(tab.rows) ? ' ' : '\t';
  // Commas and spaces both occur within cells, so the one that explains more digits wins.
  return ([semicolon, bar].find(plausible) ?? (comma.digits >= space.digits ? comma : space)).delimiter;
}

/** Rows padded after each comma, below a header that has only the padding, as in KiK-net site files. */
function hasSpacedHeader(lines: readonly string[]): boolean {
  const first = lines.findIndex((line) => /^ *[\d.]+, /.test(line));
  return (
    first > 0 && /^[^,]*\S {2,}\S[^,]*$/.test(lines[first - 1].slice(0, 200)) && !lines.some((line) => /,\S/.test(line))
  );
}

export function splitTable(text: string, knownDelimiter?: string): Table {
  const lines = text.split('\n').filter((line) => /\S/.test(line));
  const longest = lines.reduce((most, { length }) => Math.max(most, length), 0);
  requireWithinLimit('characters on one line', longest, LONGEST_LINE, 'Put each row of the table on its own line.');
  const delimiter = knownDelimiter ?? findDelimiter(lines);
  if (delimiter === ',' && hasSpacedHeader(lines))
    return { rows: splitAtSpaces(text.replaceAll(',', ' ')), delimiter: ' ' };
  if (delimiter === ' ') return { rows: splitAtSpaces(text), delimiter };
  const { rows, openQuote } = splitDelimited(text, delimiter);
  if (openQuote) throw new FileError(`Line ${openQuote}: a quotation mark is never closed. Close or remove it.`);
  return { rows, delimiter };
}

/** The sheets of a workbook, or else the decoded text, of a file with at most `maxValues` values. */
export function openFile(data: FileData, maxValues: number): Table[] | string {
  if (isWorkbook(data)) return readWorkbook(data, maxValues);
  const text = decodeText(data);
  requireFewValues(text, maxValues);
  return text;
}

/** The sheet with this name or number, or else every sheet that is not hidden. */
export function chooseSheets(sheets: Table[], wanted: string | number | undefined, option: string): Table[] {
  if (wanted === undefined) return sheets.filter(({ hidden }) => !hidden);
  const byName =
    typeof wanted === 'string' &&
    sheets.find(({ sheet }) => sheet!.trim().toLowerCase() === wanted.trim().toLowerCase());
  const found = byName || sheets[Number(wanted) - 1];
  if (found) return [found];
  throw new FileError(
    `${option} is ${describe(wanted)}, but the sheets are ${sheets.map(({ sheet }) => describe(sheet)).join(', ')}.`,
  );
}
