// Turns the rows of a model into numbers in SI.
import { describe, FileError, ProfileError } from '../../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../../src/support/limits.js';
import {
  type Cell,
  countNumbers,
  isBlank,
  isNumeric,
  isRunOfNumbers,
  type Measure,
  numberReader,
  type NumberReader,
} from '../numbers.js';
import { notANumber, placeOf, type Row, tooManyCells } from '../table.js';
import { findUnit, toSi } from '../units.js';
import {
  type Column,
  columnNames,
  COLUMNS_EXAMPLE,
  dimensionOf,
  GEOMETRY,
  headerColumns,
  namedColumns,
  type Quantity,
  STIFFNESS,
} from './columns.js';
import type { Model } from './models.js';
import type { Reading } from './options.js';
import { settleUnits } from './scales.js';

/** One row of a model. A length that the file calls endless is Infinity. */
export interface Entry {
  readonly where: string;
  /** The row's text, which may name it as the halfspace. */
  readonly words: string;
  readonly values: Partial<Record<Quantity, number>>;
}

export const HALFSPACE = /half[ _-]*space|semi[ _-]*infinite|halbraum|demi[ -]espace|semi-?espacio|semispazio/i;
export const BEDROCK = /rigid|bed[ _-]*rock|^(base|rock|basement|substratum)$/i;
const ENDLESS = /^(\+?inf(\.|inity|inite)?|∞|hs|h\.s\.|(>|below ).*|.*\d ?\+)$/i;
const SUMMARY =
  /^(total|sum|summe|average|avg|mean|vs,? ?30|notes?|source|(ground ?)?water[ _-]*(table|level)|ground ?water|gw[lt])\b/i;
const WATER = /^((sea|fresh|lake) ?)?water( (layer|column))?$|^(sea|ocean)$/i;
/** Numeric columns that need no mention when they are passed over. */
const COUNTER =
  /^(|#|n[or°]?|id|index|i|unnamed.*|(layer|stratum|unit|material|bore ?hole|site|profile|model)?[ _]*(no|nr|id|num|number|index|#)?)\.?$/i;

const filled = ({ cells }: Row): Cell[] => cells.filter((cell) => !isBlank(cell));

/** Geopsy's own documents give its two Q columns in both orders. */
function geopsyLabels({ labels, rows }: Model, { needs }: Reading): readonly string[] {
  if (rows.every(({ cells }) => isBlank(cells[4]))) return labels;
  if (rows.some(({ cells }) => cells[4] !== cells[5])) {
    needs.push(
      'The order of the two Q columns of a Geopsy file is not fixed. ' +
        'Give --columns thickness,vp,vs,density,qp,qs or --columns thickness,vp,vs,density,qs,qp.',
    );
  }
  return [...labels, 'Qp', 'Qs'];
}

function chooseColumns(model: Model, reading: Reading): Column[] {
  const { table, rows, format } = model;
  const hasValues = (index: number): boolean => rows.some(({ cells }) => !isBlank(cells[index]));
  const hasNumbers = (index: number): boolean =>
    rows.some(({ cells }) => isNumeric(cells[index]) && countNumbers(cells) > 1);
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.findLastIndex(isNumeric) + 1), 0);
  requireWithinLimit('columns', width, 200, 'Keep only the columns of the profile.');
  const names = reading.options.columns === undefined ? undefined : columnNames(reading.options.columns);
  const labels = format === 'geopsy' && !names ? geopsyLabels(model, reading) : model.labels;
  const columns = names ? namedColumns(names, labels, reading) : headerColumns(labels, hasValues, reading);
  const empty = names && columns.find(({ index }) => rows.every(({ cells }) => index >= cells.length));
  if (empty)
    throw new FileError(`--columns puts ${empty.label} in column ${empty.index + 1}, but the table has only ${width}.`);
  for (const [kind, name] of [
    [STIFFNESS, 'Vs or shear modulus'],
    [GEOMETRY, 'thickness or depth'],
  ] as const) {
    if (columns.some(({ quantity }) => kind.includes(quantity)) || (kind === GEOMETRY && rows.length === 1)) continue;
    if (names) throw new FileError(`--columns names no ${name}. List the columns in order, ${COLUMNS_EXAMPLE}.`);
    const problem =
      labels.length > 0
        ? `No column of ${name} was found among ${labels.filter(Boolean).slice(0, 20).map(describe).join(', ')}`
        : `The table has no header that names its ${width} columns (${placeOf(table, rows[0]).toLowerCase()}: ${rows[0].cells.slice(0, 8).join(' ').slice(0, 120)})`;
    const mayBeWater =
      labels.length === 0 &&
      rows.length > 1 &&
      rows[0].cells.slice(1, 3).some((cell) => cell !== '' && Number(cell) === 0);
    const note = mayBeWater ? ' If the 0 in the first row is Vs, remove that row: water layers are not supported.' : '';
    throw new FileError(`${problem}. Name the columns in order, ${COLUMNS_EXAMPLE}.${note}`);
  }
  const unread = Array.from({ length: width }, (_, index) => index)
    .filter(
      (index) =>
        index >= (names?.length ?? 0) && hasNumbers(index) && columns.every((column) => column.index !== index),
    )
    .filter((index) => format !== 'model96' && !(labels[index] !== undefined && COUNTER.test(labels[index])));
  if (unread.length > 0) {
    const list = unread.map((index) => (labels[index] ? describe(labels[index]) : `column ${index + 1}`)).join(', ');
    reading.assume(`Not read: ${list}. If that is needed, name it with --columns.`);
  }
  return columns;
}

/** The rows that describe soil or the base, without notes, totals and the lower rows of merged cells. */
function layerRows({ table, rows, labels, format }: Model, columns: readonly Column[], { assume }: Reading): Row[] {
  const kept = rows.filter((row) => {
    const own = columns.filter(({ index }) => !row.copies?.includes(index)).map(({ index }) => row.cells[index]);
    const texts = filled(row)
      .filter((cell) => !isNumeric(cell))
      .map(String);
    const hasStiffness = columns.some(
      ({ quantity, index }) => STIFFNESS.includes(quantity) && isNumeric(row.cells[index]),
    );
    if (!hasStiffness && texts.some((text) => WATER.test(text)) && own.some(isNumeric))
      throw water(placeOf(table, row));
    if (
      texts.length > 0 &&
      SUMMARY.test(`${filled(row)[0]}`) &&
      (!hasStiffness || !/^(ground|water|gw)/i.test(texts[0]) || countNumbers(row.cells) < 2)
    ) {
      if (own.some(isNumeric)) assume(`${placeOf(table, row)} (${describe(texts[0])}) is not read as a layer.`);
      return false;
    }
    if (
      own.some(isNumeric) ||
      own.some((cell) => cell !== undefined && isRunOfNumbers(cell)) ||
      own.filter((cell) => /^[-+.]?\d|^#[A-Z]/.test(`${cell}`)).length > 1
    )
      return true;
    const distinct = new Set(texts);
    if (
      distinct.size <= 2 &&
      texts.some((text) => text.length < 30 && (HALFSPACE.test(text) || BEDROCK.test(text))) &&
      !row.copies?.length
    )
      return true;
    if (new Set(own.filter((cell) => !isBlank(cell))).size > 1)
      assume(`${placeOf(table, row)} has no numbers and is skipped.`);
    return false;
  });
  // Without a header to line up with, a missing cell would shift the ones after it.
  const isUnaligned = table.delimiter === ' ' && (labels.length === 0 || format === 'geopsy');
  const data = kept.filter(({ cells }) => countNumbers(cells) > 0);
  const reach = ({ cells }: Row): number => cells.findLastIndex((cell) => isNumeric(cell) || isBlank(cell)) + 1;
  const ragged = isUnaligned && data.find((row) => reach(row) !== reach(data[0]));
  if (ragged) {
    throw new FileError(
      `${placeOf(table, ragged)} has ${reach(ragged)} values, but the first row has ${reach(data[0])}. Write a dash for each empty cell.`,
    );
  }
  // An unquoted decimal comma or a stray delimiter shifts the cells too.
  const long =
    table.delimiter === ',' &&
    labels.length > 0 &&
    !format &&
    data.find(({ cells }) => cells.slice(labels.length).some(isNumeric));
  if (long) throw tooManyCells(table, long, labels.length);
  return kept;
}

export function water(where: string): ProfileError {
  return new ProfileError(`${where} is a water layer (Vs = 0). Fluid layers are not supported; remove the row.`);
}

type Measures = Map<Quantity, Measure & { column: Column }>;

function readRow(row: Row, where: string, columns: readonly Column[], read: NumberReader): Measures {
  const measures: Measures = new Map();
  const hasNumbers = columns.some(({ index }) => isNumeric(row.cells[index]));
  for (const column of columns) {
    const { quantity, index, label } = column;
    const cell = row.cells[index];
    const text = `${cell}`;
    const place = (): string => `${where}, column ${describe(label)}`;
    const isLength = GEOMETRY.includes(quantity);
    const set = (as: Quantity, measure: Measure): void => void measures.set(as, { ...measure, column });
    if (isBlank(cell) || (!hasNumbers && (HALFSPACE.test(text) || BEDROCK.test(text)))) continue;
    if (isLength && row.copies?.includes(index) && isNumeric(cell)) {
      throw new FileError(`${place()}: the cell is merged with the one above. Give each row its own ${quantity}.`);
    }
    const measure = read(cell, place);
    // Depths as in "2 - 6.5", or "> 30" for the halfspace.
    const range =
      quantity === 'depth' &&
      !measure &&
      (/^(\d.{0,20}?) ?(?:-|to|~|\.\.) ?(.{0,20})$/i.exec(text) ??
        /^(?:>=?|≥|below) ?(.{1,20})()$/i.exec(text) ??
        /^(.{1,20}?) ?\+()$/.exec(text));
    const [top, bottom] = range ? [read(range[1], place), read(range[2], place)] : [];
    if (measure) set(quantity, measure);
    else if (range && top && (bottom || range[2] === '' || ENDLESS.test(range[2]))) {
      set('top', { value: top.value, unit: top.unit ?? bottom?.unit });
      set('bottom', bottom ?? { value: Infinity });
    } else if ((isLength || /^q/.test(quantity)) && ENDLESS.test(text)) set(quantity, { value: Infinity });
    else if (isLength && (HALFSPACE.test(text) || BEDROCK.test(text))) set(quantity, { value: Infinity });
    else throw notANumber(place(), cell);
  }
  return measures;
}

/** In a model96 file a Q column above 1 holds Q, and otherwise 1/Q. */
function asModel96(values: Entry['values']): void {
  for (const [q, inverse] of [
    ['qs', 'inverseQs'],
    ['qp', 'inverseQp'],
  ] as const) {
    if (values[q] === undefined || values[q] > 1) continue;
    values[inverse] = values[q];
    delete values[q];
  }
}

export function readEntries(model: Model, reading: Reading): Entry[] {
  const { table } = model;
  // A profile drawn as steps has two rows to a layer.
  requireWithinLimit(
    'rows of layers',
    model.rows.length,
    2 * limits.layers + 100,
    'Merge thin layers of similar soil.',
  );
  const columns = chooseColumns(model, reading);
  const rows = layerRows(model, columns, reading);
  const used = rows.map(({ cells }) => ({ cells: columns.map(({ index }) => cells[index] ?? '') }));
  const read = numberReader(used, table.delimiter, reading.options.decimal, '--decimal');
  const parsed = rows.map((row) => readRow(row, placeOf(table, row), columns, read));
  const wet = parsed.findIndex(
    (measures) =>
      STIFFNESS.some((quantity) => measures.get(quantity)?.value === 0) &&
      [...measures.values()].some(({ value }) => value > 0),
  );
  if (wet >= 0) throw water(placeOf(table, rows[wet]));
  const all = parsed.flatMap((measures) => [...measures.values()]);
  const samples = columns.map((column) => {
    const own = all.filter((each) => each.column === column);
    const written = own.find(({ unit }) => unit)?.unit;
    const values = own.filter(({ value, unit }) => !unit && value > 0 && value < Infinity).map(({ value }) => value);
    const dimension = dimensionOf(column.quantity);
    return {
      ...column,
      values,
      unit: column.unit ?? (written && dimension !== 'ratio' ? findUnit(dimension, written) : undefined),
    };
  });
  const units = settleUnits(samples, reading);
  return rows.map((row, at) => {
    const where = placeOf(table, row);
    const values: Entry['values'] = {};
    for (const [quantity, { value, unit: written, column }] of parsed[at]) {
      const unit = written ? findUnit(dimensionOf(quantity), written) : units.get(samples[columns.indexOf(column)]);
      if (written && !unit)
        throw new FileError(`${where}: ${describe(written)} is not a unit of ${describe(column.label)}.`);
      // 999 and its like mark the halfspace in any unit.
      const isMark = quantity === 'thickness' && at === rows.length - 1 && /^-?9{3,}(\.9+)?$/.test(`${value}`);
      if (isMark) reading.assume(`${where}: the thickness ${value} is read as the mark of the halfspace.`);
      values[quantity] = isMark ? Infinity : unit ? toSi(value, unit) : value;
    }
    if (model.format === 'model96') asModel96(values);
    return {
      where,
      words: filled(row)
        .filter((cell) => !isNumeric(cell))
        .join('\n'),
      values,
    };
  });
}
