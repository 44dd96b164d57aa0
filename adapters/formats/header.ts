import { FileError } from '../../src/support/errors.js';
import { requireWithinLimit } from '../../src/support/limits.js';
import { bracketedUnit, type Vocabulary } from './labels.js';
import { type Cell, countNumbers, isBlank, isNumeric } from './numbers.js';
import { fitSpaced, headerSplits, type Span } from './spaced.js';
import { MAX_COLUMNS, placeOf, type Row, type Table } from './table.js';
import { isUnit } from './units.js';

/** A header and the rows below it, up to the next header. */
export interface Section {
  readonly labels: readonly string[];
  readonly rows: readonly Row[];
}

interface Header {
  readonly labels: string[];
  readonly spans?: Span[];
  /** Its first row, and the row after its last. */
  readonly start: number;
  readonly end: number;
  readonly score: number;
}

const MAX_HEADER_ROWS = 3;
/** Rows of notes that may stand between a header and its numbers. */
const MAX_ROWS_ABOVE = 8;
const MAX_SEARCHES = 1200;
/** A comment with a word for each column is a header if it names this many quantities, whatever the other words are. */
const FEWEST_SURE_LABELS = 3;

const isData = (row: Row): boolean => !row.comment && countNumbers(row.cells) > 0;

/** One label from the cells above each other in a header: a group title, a name, a unit. */
function stackLabel<Q extends string>(parts: string[], meaningOf: Vocabulary<Q>): string {
  const distinct = [...new Set(parts)].filter((part) => !isBlank(part));
  if (distinct.length < 2) return distinct[0] ?? '';
  // A row of units may repeat the one in the label.
  if (bracketedUnit(distinct.at(-2)!) === distinct.at(-1)!.replace(/[()[\]]/g, ''))
    return stackLabel(distinct.slice(0, -1), meaningOf);
  const lowerParts = distinct.map((_, from) => distinct.slice(from).join(' '));
  const withLastAsUnit = `${distinct.slice(0, -1).join(' ')} (${distinct.at(-1)})`;
  return [...lowerParts, withLastAsUnit].find(meaningOf) ?? lowerParts[0];
}

/** The distinct ways to divide a line into labels, also with a blank one above a column that numbers the rows. */
function spacedLabels<Q extends string>(text: string, sample: readonly Row[], meaningOf: Vocabulary<Q>): Span[][] {
  const all = headerSplits(text, (label) => meaningOf(label) !== undefined);
  const splits = [...new Map(all.map((spans) => [spans.map(({ end }) => end).join(), spans])).values()];
  const indent = text.search(/\S/);
  const countsRows = sample.every(
    (row, at) =>
      Number(row.cells[0]) === Number(sample[0].cells[0]) + at && row.text!.slice(0, indent).trim() === row.cells[0],
  );
  return countsRows ? [...splits, ...splits.map((spans) => [{ text: '', start: 0, end: indent }, ...spans])] : splits;
}

/** Columns that are not read, such as remarks, may be left empty at the end of a line. */
function lacksOnlyRemarks<Q extends string>({ cells }: Row, spans: readonly Span[], meaningOf: Vocabulary<Q>): boolean {
  return cells.length < spans.length && !spans.slice(cells.length).some(({ text }) => meaningOf(text));
}

function shareThatFits<Q extends string>(
  sample: readonly Row[],
  spans: readonly Span[],
  meaningOf: Vocabulary<Q>,
): number {
  const fit = (row: Row): number =>
    fitSpaced(row.text!, spans) ? 1 : lacksOnlyRemarks(row, spans, meaningOf) ? 0.5 : 0;
  return sample.reduce((sum, row) => sum + fit(row), 0) / sample.length;
}

/** The headers that may start at row `start`, for the data that start at `firstData`. */
function headersAt<Q extends string>(
  rows: readonly Row[],
  start: number,
  firstData: number,
  meaningOf: Vocabulary<Q>,
): Header[] {
  const { text, cells } = rows[start];
  if (cells.length > MAX_COLUMNS || (text?.length ?? 0) > 20 * MAX_COLUMNS) return [];
  const sample = rows.slice(firstData, firstData + 10).filter(isData);
  const splits = text === undefined ? [undefined] : spacedLabels(text, sample, meaningOf);
  return splits.flatMap((spans) => {
    const fitting = spans ? shareThatFits(sample, spans, meaningOf) : 1;
    const stack = [spans?.map((span) => span.text) ?? cells];
    const headers: Header[] = [];
    for (let end = start + 1; fitting > 0; end++) {
      const width = Math.min(MAX_COLUMNS, Math.max(...stack.map((parts) => parts.length)));
      const labels = Array.from({ length: width }, (_, at) =>
        stackLabel(
          stack.map((parts) => `${parts[at] ?? ''}`),
          meaningOf,
        ),
      );
      const meanings = labels.map(meaningOf).filter((meaning) => meaning !== undefined);
      const known = new Set(meanings.map(({ quantity }) => quantity)).size;
      const units = meanings.filter(({ unit }) => unit && isUnit(unit)).length;
      // A sentence that mentions two quantities is no header, and nor is a line of "name, value" pairs.
      const mayBeProse = fitting < 1 || (rows[start].comment && known < FEWEST_SURE_LABELS);
      const isProse = spans !== undefined && mayBeProse && 2 * known < width;
      if (!isProse && known > countNumbers(cells))
        headers.push({ labels, spans, start, end, score: fitting * (known + units / 100) });
      if (end >= firstData || end - start >= MAX_HEADER_ROWS) break;
      const below = spans ? fitSpaced(rows[end].text!, spans) : rows[end].cells;
      if (!below) break;
      stack.push(below);
    }
    return headers;
  });
}

function fitRow<Q extends string>(table: Table, row: Row, { spans }: Header, meaningOf: Vocabulary<Q>): Row {
  if (!spans) return row;
  const cells = fitSpaced(row.text!, spans);
  if (cells) return { ...row, cells };
  if (lacksOnlyRemarks(row, spans, meaningOf)) return row;
  const numbers = countNumbers(row.cells);
  if (numbers < 2 || 2 * numbers <= row.cells.length) return { ...row, cells: [row.text!.trim()] };
  // A remark after the last column.
  if (row.cells.length > spans.length && countNumbers(row.cells.slice(spans.length)) === 0) return row;
  throw new FileError(
    `${placeOf(table, row)} has ${row.cells.length} values under ${spans.length} column names. ` +
      'Write a dash for each empty cell, or save the table as CSV.',
  );
}

/** Every header in a table whose quantities satisfy `suffices`, with its rows. Titles and notes above it are dropped. */
export function findSections<Q extends string>(
  table: Table,
  meaningOf: Vocabulary<Q>,
  suffices: (quantities: Q[]) => boolean,
): Section[] {
  const { rows } = table;
  const headers: Header[] = [];
  let wordsFrom = 0;
  let searches = 0;
  rows.forEach((row, index) => {
    const numbers = row.comment ? 0 : countNumbers(row.cells);
    // A header may have a note with a number beside it.
    const isWordy = numbers === 0 || (numbers === 1 && row.cells.filter((cell) => meaningOf(`${cell}`)).length > 2);
    if (isWordy) return;
    const from = Math.max(wordsFrom, index - MAX_ROWS_ABOVE);
    wordsFrom = index + 1;
    if (from === index) return;
    requireWithinLimit('or more headers and notes in a table', ++searches, MAX_SEARCHES, 'Keep one table in the file.');
    let best: Header | undefined;
    for (let start = index - 1; start >= from; start--) {
      for (const header of headersAt(rows, start, index, meaningOf)) {
        const quantities = header.labels.flatMap((label) => meaningOf(label)?.quantity ?? []);
        if (header.score > (best?.score ?? 0) && suffices(quantities)) best = header;
      }
    }
    if (best) headers.push(best);
    // In a spaced table, a note with a number may stand between the header and the first row that fits it.
    else if (numbers === 1 && row.text !== undefined && !isNumeric(row.cells[0])) wordsFrom = from;
  });
  return headers.map((header, index) => {
    const body = rows.slice(header.end, headers[index + 1]?.start).filter((row) => !row.comment);
    return { labels: header.labels, rows: body.map((row) => fitRow(table, row, header, meaningOf)) };
  });
}

/** The rows from the first that `startsData`, for a table whose header is missing or not understood. */
export function bareSection({ rows }: Table, startsData: (row: Row) => boolean): Section {
  const first = rows.findIndex((row) => !row.comment && startsData(row));
  if (first < 0) return { labels: [], rows: [] };
  const above = rows[first - 1];
  const width = rows[first].cells.length;
  const splits =
    above?.text === undefined
      ? [above?.cells ?? []]
      : headerSplits(above.text, () => false).map((spans) => spans.map(({ text }) => text));
  // A comment of as many words as there are columns is prose, unless it gives units.
  const isHeader = (cells: readonly Cell[]): boolean =>
    cells.length === width &&
    countNumbers(cells) === 0 &&
    (!above.comment || cells.some((cell) => bracketedUnit(`${cell}`)));
  const labels = (above && splits.find(isHeader)) ?? [];
  return { labels: labels.map(String), rows: rows.slice(first).filter((row) => !row.comment) };
}
