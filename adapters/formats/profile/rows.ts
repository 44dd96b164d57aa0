// Tells the layers of a model from the notes among them.
import { describe, FileError, ProfileError } from '../../../src/support/errors.js';
import { type Cell, countNumbers, isBlank, isNumeric, isRunOfNumbers } from '../numbers.js';
import { placeOf, type Row, tooManyCells } from '../table.js';
import { type Column, STIFFNESS } from './columns.js';
import type { Model } from './models.js';
import type { Reading } from './options.js';

export const HALFSPACE = /half[ _-]*space|semi[ _-]*infinite|halbraum|demi[ -]espace|semi-?espacio|semispazio/i;
export const BEDROCK = /rigid|bed[ _-]*rock|^(base|rock|basement|substratum)$/i;
const SUMMARY = /^(total|sum|summe|average|avg|mean|vs,? ?30)\W*(\(.*)?$/i;
const REMARK = /^(total|sum|vs,? ?30|notes?|source|(ground ?)?water[ _-]*(table|level)|ground ?water|gw[lt])\b/i;
const WATER = /^((sea|fresh|lake) ?)?water( (layer|column))?$|^(sea|ocean)$/i;

export const filled = ({ cells }: Row): Cell[] => cells.filter((cell) => !isBlank(cell));
export const textsOf = (row: Row): string[] => filled(row).flatMap((cell) => (isNumeric(cell) ? [] : `${cell}`));

/** Whether a row describes soil or the base, and is not a note, a total or the lower part of merged cells. */
function isLayer(row: Row, where: string, columns: readonly Column[], { assume }: Reading): boolean {
  const own = columns.filter(({ index }) => !row.copies?.includes(index)).map(({ index }) => row.cells[index] ?? '');
  const texts = textsOf(row);
  const hasNumbers = own.some(isNumeric);
  const hasStiffness = columns.some(
    ({ quantity, index }) => STIFFNESS.includes(quantity) && isNumeric(row.cells[index]),
  );
  if (hasNumbers && !hasStiffness && texts.some((text) => WATER.test(text))) throw water(where);
  const first = `${filled(row)[0]}`;
  if (SUMMARY.test(first) || (REMARK.test(first) && (!hasStiffness || countNumbers(row.cells) < 2))) {
    if (hasNumbers) assume(`${where} (${describe(first)}) is not read as a layer.`);
    return false;
  }
  const isFaulty = own.some(isRunOfNumbers) || own.filter((cell) => /^[-+.]?\d|^#[A-Z]/.test(`${cell}`)).length > 1;
  const namesBase = texts.some((text) => text.length < 30 && (HALFSPACE.test(text) || BEDROCK.test(text)));
  if (hasNumbers || isFaulty || (namesBase && new Set(texts).size <= 2 && !row.copies?.length)) return true;
  if (new Set(own.filter((cell) => !isBlank(cell))).size > 1) assume(`${where} has no numbers and is skipped.`);
  return false;
}

/** Refuses a row whose cells may have slid into the wrong columns. */
function checkAlignment({ table, labels, format }: Model, rows: readonly Row[]): void {
  const reach = ({ cells }: Row): number => cells.findLastIndex((cell) => isNumeric(cell) || isBlank(cell)) + 1;
  const hasHeader = labels.length > 0 && !format;
  for (const row of rows) {
    if (table.delimiter === ' ' && !hasHeader && format !== 'model96' && reach(row) !== reach(rows[0])) {
      throw new FileError(
        `${placeOf(table, row)} has ${reach(row)} values, but the first row has ${reach(rows[0])}. ` +
          'Write a dash for each empty cell.',
      );
    }
    const overflows = hasHeader && row.cells.slice(labels.length).some(isNumeric);
    if (table.delimiter === ',' && overflows) throw tooManyCells(table, row, labels.length);
  }
}

export function layerRows(model: Model, columns: readonly Column[], reading: Reading): Row[] {
  const { table } = model;
  const rows = model.rows.filter((row) => isLayer(row, placeOf(table, row), columns, reading));
  checkAlignment(
    model,
    rows.filter(({ cells }) => countNumbers(cells) > 0),
  );
  const width = rows[0]?.cells.length;
  const disabled = table.rows.find(
    ({ comment, cells }) => comment && cells.length === width && countNumbers(cells) > 2,
  );
  if (disabled) {
    reading.assume(`${placeOf(table, disabled)} looks like a layer, but starts as a comment and is skipped.`);
  }
  return rows;
}

export function water(where: string): ProfileError {
  return new ProfileError(`${where} is a water layer (Vs = 0). Fluid layers are not supported; remove the row.`);
}
