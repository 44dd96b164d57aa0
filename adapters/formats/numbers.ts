import { describe, FileError } from '../../src/support/errors.js';
import { isUnit } from './units.js';

/** Text, or a number that a workbook stores as one. */
export type Cell = string | number;

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** A number with the unit written after it, if any. */
export interface Measure {
  readonly value: number;
  readonly unit?: string;
}

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const WITH_POINT = /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, ']\d{3})+)(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,\d+)?|,\d+)(?:[ed][+-]?\d+)?$/i;
/** 1,800 and 1.800: a fraction or a thousand, depending on the country. */
const TWO_READINGS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const BLANK = /^(?:[-_.?*/ ]*|n\/?a|n\.a\.?|nan|null|none|#n\/a)$/i;
const LONGEST_NUMBER = 64;

/** Empty, or one of the marks that people write for "no value". */
export function isBlank(cell: Cell | undefined): boolean {
  return cell === undefined || (typeof cell === 'string' && BLANK.test(cell));
}

function splitMeasure(text: string): { digits: string; unit?: string } | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  if (WITH_POINT.test(text) || WITH_COMMA.test(text)) return { digits: text };
  const [, digits, unit] = /^([-+.,\d][-+.,\d ']*?(?:e[+-]?\d+)?) ?([a-df-z%][\w/^ -]*)$/i.exec(text) ?? [];
  return unit && isUnit(unit) && (WITH_POINT.test(digits) || WITH_COMMA.test(digits)) ? { digits, unit } : undefined;
}

export function isNumeric(cell: Cell | undefined): boolean {
  return typeof cell === 'string'
    ? PLAIN.test(cell) || (/^[-+.,\d]/.test(cell) && splitMeasure(cell) !== undefined)
    : cell !== undefined;
}

/** A number with no unit after it. */
export function isBareNumber(cell: Cell | undefined): boolean {
  return typeof cell === 'string'
    ? /[\d.]$/.test(cell) && (PLAIN.test(cell) || splitMeasure(cell)?.unit === undefined)
    : cell !== undefined;
}

/** Several numbers run together, as when a row has another delimiter than the rest. Such a cell is never a note. */
export function isRunOfNumbers(cell: Cell): boolean {
  if (typeof cell !== 'string' || isNumeric(cell) || !/\d[\s,;|]+[-+.]?\d/.test(cell)) return false;
  return cell.replace(/\D/g, '').length > cell.replace(/\P{L}/gu, '').length && !/\d[-/:]\d/.test(cell);
}

export function countNumbers(cells: readonly Cell[]): number {
  return cells.reduce<number>((count, cell) => count + Number(isNumeric(cell)), 0);
}

/** The one mark that the unambiguous numbers use, 'both', or undefined if they are all whole. */
function markInUse(rows: readonly { cells: readonly Cell[] }[]): DecimalMark | 'both' | undefined {
  const marks = new Set<DecimalMark>();
  for (const { cells } of rows) {
    for (const cell of cells) {
      const digits = typeof cell === 'string' && /[.,]/.test(cell) && splitMeasure(cell)?.digits;
      if (digits && !TWO_READINGS.test(digits)) marks.add(WITH_POINT.test(digits) ? 'point' : 'comma');
    }
  }
  return marks.size > 1 ? 'both' : [...marks][0];
}

/** Reads a cell; undefined if it is no number. `where` names it in errors. */
export type NumberReader = (cell: Cell | undefined, where: () => string) => Measure | undefined;

/**
 * The reader of one table's numbers. A number with two readings follows `given`, else the table's other numbers,
 * else the custom of its delimiter. `option` is how the user gives the mark.
 */
export function numberReader(
  rows: readonly { cells: readonly Cell[] }[],
  delimiter: string | undefined,
  given: DecimalMark | undefined,
  option: string,
): NumberReader {
  let inUse: ReturnType<typeof markInUse> | 'none';
  const markOf = (digits: string, where: () => string): DecimalMark => {
    const written = WITH_POINT.test(digits) ? 'point' : 'comma';
    if (!TWO_READINGS.test(digits)) {
      if (!given || (given === 'point' ? WITH_POINT : WITH_COMMA).test(digits)) return given ?? written;
      throw new FileError(`${where()}: ${describe(digits)} has a decimal ${written}, but ${option} says ${given}.`);
    }
    if (given) return given;
    inUse ??= markInUse(rows) ?? 'none';
    if (inUse === 'point' || inUse === 'comma') return inUse;
    const customary = delimiter === ';' ? 'comma' : 'point';
    if (inUse === 'none' && digits.includes(customary === 'comma' ? ',' : '.')) return customary;
    throw new FileError(
      `${where()}: ${describe(digits)} may be ${digits.replace(',', '.')} or ${digits.replace(/[.,]/, '')}. ` +
        `Give the decimal mark with ${option} (point or comma), or write the number so that it has one reading.`,
    );
  };
  return (cell, where) => {
    if (typeof cell !== 'string') return cell === undefined ? undefined : { value: cell };
    if (!given && PLAIN.test(cell) && !TWO_READINGS.test(cell) && Number.isFinite(+cell)) return { value: +cell };
    const parts = splitMeasure(cell);
    if (!parts) return undefined;
    const { digits, unit } = parts;
    const plain =
      markOf(digits, where) === 'point' ? digits.replace(/[, ']/g, '') : digits.replace(/[. ']/g, '').replace(',', '.');
    const value = Number(plain.replace(/d/i, 'e'));
    return Number.isFinite(value) ? { value, unit } : undefined;
  };
}
