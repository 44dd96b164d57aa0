import { describe, FileError } from '../../src/support/errors.js';
import { requireWithinLimit } from '../../src/support/limits.js';
import { startsWith } from './bytes.js';
import { type Cell, isBlank, isNumeric } from './numbers.js';
import type { Doubt, Table } from './table.js';
import { checkFileData, type FileData, plainText } from './text.js';
import { type CellStyle, readStyles } from './xlsx-styles.js';
import { damagedWorkbook, unzipTexts, visitXml } from './xml.js';

/** Stands for a formula whose result is not in the file, as when a script wrote it. */
export const UNCALCULATED = '#UNCALCULATED!';
export const DATE = '#DATE!';
const PARTS = /^xl\/(workbook\.xml|_rels\/workbook\.xml\.rels|sharedstrings\.xml|styles\.xml|worksheets\/[^/]+\.xml)$/;

/** Some scripts store 0 for a formula, and leave the sum to whoever opens the file. */
export const STORED_ZERO =
  'is a formula whose stored result is 0, so it may never have been calculated. If 0 is wrong, open the workbook in a spreadsheet and save it.';
/** Every cell whose format shows a unit has this doubt, which matters if the unit does not suit the column. */
export const FORMAT_UNIT = 'has a number format whose unit does not suit its column, and is not applied.';
const HIDDEN = 'is hidden, but is read like the others. Delete it if it does not belong.';
const STRUCK = 'is struck through, but is read like the others. Delete it if it does not belong.';

type Grid = Map<number, { cells: Cell[]; copies: number[]; doubts: Doubt[] }>;

interface Shared {
  readonly strings: string[];
  readonly styles: CellStyle[];
  readonly awaitsCalculation: boolean;
  /** Counts cells against the limit. */
  spend(cells: number): void;
}

export function isWorkbook(data: FileData): data is Uint8Array {
  checkFileData(data);
  return typeof data !== 'string' && startsWith(data, [0x50, 0x4b, 3, 4]);
}

function tidy(text: string): string {
  const unescaped = text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
  return plainText(unescaped).replace(/\s+/g, ' ').trim();
}

function readStrings(xml: string | undefined): string[] {
  const strings: string[] = [];
  let runs: string[] = [];
  visitXml(xml, {
    close(tag, text) {
      if (tag === 't') runs.push(text);
      // A phonetic guide is not part of the text.
      else if (tag === 'rPh') runs.pop();
      else if (tag === 'si') {
        strings.push(tidy(runs.join('')));
        runs = [];
      }
    },
  });
  return strings;
}

/** "C7" as row 7, column 2. */
function locate(reference: string): [row: number, column: number] {
  const [, letters, row] = /^\$?([A-Z]{1,3})\$?(\d{1,7})$/i.exec(reference) ?? [];
  if (!letters) throw damagedWorkbook('a cell has no valid address');
  return [Number(row), [...letters].reduce((column, letter) => 26 * column + parseInt(letter, 36) - 9, 0) - 1];
}

function cellValue(type: string | undefined, style: CellStyle | undefined, stored: string, { strings }: Shared): Cell {
  if (type === 's') {
    const text = strings[Number(stored)];
    if (text === undefined) throw damagedWorkbook('a text is missing');
    return text;
  }
  if (type === 'b') return stored === '1' ? 'TRUE' : 'FALSE';
  const value = Number(stored);
  if ((type !== undefined && type !== 'n') || !Number.isFinite(value)) return tidy(stored);
  // A spreadsheet turns "1.5" or "2-6" into a date, whose serial number must not pass for the value.
  if (style?.kind === 'date') return DATE;
  if (style?.kind === 'percent') return `${Number((100 * value).toPrecision(15))}%`;
  const shown = `${value / (style?.divisor ?? 1)} ${style?.caption}`;
  return style?.caption && /^\D/.test(style.caption) && isNumeric(shown) && /[a-z%]/i.test(style.caption)
    ? shown
    : value;
}

/** A merged cell holds for all its rows; a merged title also for all its columns. */
function fillMerged(grid: Grid, range: string, shared: Shared): void {
  const corners = range.split(':').map(locate);
  const [[top, left], [bottom, right]] = [corners[0], corners.at(-1)!];
  const value = grid.get(top)?.cells[left];
  if (value === undefined) return;
  const last = isNumeric(value) ? left : right;
  shared.spend(Math.max(0, (bottom - top + 1) * (last - left + 1)));
  for (let line = top; line <= bottom; line++) {
    const row = grid.get(line);
    for (let column = left; row && column <= last; column++) {
      row.cells[column] = value;
      if (line > top) row.copies.push(column);
    }
  }
}

function readSheet(xml: string, shared: Shared): Table['rows'] {
  const grid: Grid = new Map();
  let [line, column] = [0, -1];
  const formulas: [cells: Cell[], column: number, stored: string][] = [];
  let cell = { type: undefined as string | undefined, style: 0, stored: '', isFormula: false };
  let isRowHidden = false;
  const hiddenColumns: [first: number, last: number][] = [];
  visitXml(xml, {
    open(tag, attribute) {
      const isHidden = (size: string): boolean =>
        /^(1|true)$/.test(attribute('hidden') ?? '') || Number(attribute(size)) === 0;
      if (tag === 'row') [line, column, isRowHidden] = [Number(attribute('r') ?? line + 1), -1, isHidden('ht')];
      else if (tag === 'col' && isHidden('width'))
        hiddenColumns.push([Number(attribute('min')) - 1, Number(attribute('max')) - 1]);
      else if (tag === 'f') cell.isFormula = true;
      else if (tag === 'mergeCell') fillMerged(grid, attribute('ref') ?? '', shared);
      else if (tag === 'c') {
        const reference = attribute('r');
        [line, column] = reference ? locate(reference) : [line, column + 1];
        cell = { type: attribute('t'), style: Number(attribute('s') ?? 0), stored: '', isFormula: false };
      }
    },
    close(tag, text) {
      if (tag === 'v' || tag === 't') cell.stored += text;
      if (tag !== 'c' || (cell.stored === '' && (!cell.isFormula || cell.type === 'str'))) return;
      const row = grid.get(line) ?? { cells: [], copies: [], doubts: isRowHidden ? [{ text: HIDDEN }] : [] };
      grid.set(line, row);
      shared.spend(Math.max(1, column + 1 - row.cells.length));
      row.cells[column] =
        cell.stored === '' ? UNCALCULATED : cellValue(cell.type, shared.styles[cell.style], cell.stored, shared);
      if (cell.isFormula) formulas.push([row.cells, column, cell.stored]);
      const { caption = '', isStruck } = shared.styles[cell.style] ?? {};
      const doubt = (text: string): void => void row.doubts.push({ column, text });
      if (cell.isFormula && cell.type !== 's' && cell.stored !== '' && Number(cell.stored) === 0) doubt(STORED_ZERO);
      if (caption && row.cells[column] !== cellValue(cell.type, undefined, cell.stored, shared)) doubt(FORMAT_UNIT);
      if (isStruck) doubt(STRUCK);
      if (hiddenColumns.some(([first, last]) => column >= first && column <= last)) doubt(HIDDEN);
      if (typeof row.cells[column] === 'number' && /[\p{L}‰]/u.test(caption))
        doubt(`has a number format that shows ${describe(caption)}, which is not a known unit and is not applied.`);
    },
  });
  if (shared.awaitsCalculation && formulas.every(([, , stored]) => Number(stored) === 0)) {
    for (const [cells, at] of formulas) cells[at] = UNCALCULATED;
  }
  return Array.from(grid, ([line, { cells, copies, doubts }]) => ({
    line,
    cells: Array.from(cells, (each) => each ?? ''),
    copies,
    doubts,
  }))
    .filter(({ cells }) => !cells.every(isBlank))
    .sort((a, b) => a.line - b.line);
}

/** The worksheets of an .xlsx file in the order of their tabs. A formula gives its stored result. */
export function readWorkbook(bytes: Uint8Array, maxValues: number): Table[] {
  const parts = unzipTexts(bytes, PARTS);
  if (!parts.has('xl/workbook.xml')) {
    throw new FileError('The file is a zip archive but not a whole .xlsx workbook. Save it as .xlsx or CSV.');
  }
  // Without its styles a percentage or a date would pass for a plain number.
  if (parts.get('xl/_rels/workbook.xml.rels')?.includes('styles.xml') && !parts.has('xl/styles.xml'))
    throw damagedWorkbook('its styles are missing');
  let count = 0;
  const shared: Shared = {
    strings: readStrings(parts.get('xl/sharedstrings.xml')),
    styles: readStyles(parts.get('xl/styles.xml')),
    awaitsCalculation: /fullCalcOnLoad="(1|true)"/.test(parts.get('xl/workbook.xml')!),
    spend: (cells) =>
      requireWithinLimit(
        'or more cells in a workbook',
        (count += cells),
        maxValues,
        'Copy the table into a workbook of its own.',
      ),
  };
  const targets = new Map<string | undefined, string>();
  visitXml(parts.get('xl/_rels/workbook.xml.rels'), {
    open: (_, attribute) =>
      void targets.set(
        attribute('Id'),
        `xl/${attribute('Target')
          ?.replace(/^\/?(xl\/)?/, '')
          .toLowerCase()}`,
      ),
  });
  const tables: Table[] = [];
  visitXml(parts.get('xl/workbook.xml'), {
    open(tag, attribute) {
      if (tag !== 'sheet') return;
      const [sheet, target] = [attribute('name') ?? '', targets.get(attribute('id'))];
      if (target && !target.startsWith('xl/worksheets/')) return;
      const xml = target && parts.get(target);
      if (!xml) throw damagedWorkbook(`sheet "${sheet}" is missing`);
      parts.delete(target);
      tables.push({ sheet, hidden: /hidden/i.test(attribute('state') ?? ''), rows: readSheet(xml, shared) });
    },
  });
  return tables;
}
