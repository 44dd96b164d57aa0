// Turns the rows of a model into numbers in SI.
import { describe, FileError } from '../../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../../src/support/limits.js';
import { countNumbers, isBlank, isNumeric, type Measure, numberReader, type NumberReader } from '../numbers.js';
import { type Doubt, doubtsAbout, notANumber, placeOf, type Row } from '../table.js';
import { findUnit, toSi } from '../units.js';
import { FORMAT_UNIT, STORED_ZERO } from '../xlsx.js';
import { chooseColumns } from './choice.js';
import { type Column, dimensionOf, GEOMETRY, type Quantity, STIFFNESS } from './columns.js';
import type { Model } from './models.js';
import type { Reading } from './options.js';
import { BEDROCK, HALFSPACE, layerRows, textsOf, water } from './rows.js';
import { settleUnits } from './scales.js';

/** One row of a model. A length that the file calls endless is Infinity. */
export interface Entry {
  readonly where: string;
  /** The row's text, which may name it as the halfspace. */
  readonly words: readonly string[];
  readonly values: Partial<Record<Quantity, number>>;
}

const ENDLESS = /^(\+?inf(\.|inity|inite)?|∞|\.{2,}|hs|h\.s\.|(>|below ).*|.*\d ?\+)$/i;

type Measures = Map<Quantity, Measure & { column: Column }>;

/** Whether a workbook's cell took its number format from a column of another kind. */
function hasStrayFormat({ cells, doubts }: Row, { index, quantity }: Column): boolean {
  const isFormatted = doubts?.some(({ column, text }) => column === index && text === FORMAT_UNIT);
  return !!isFormatted && !findUnit(dimensionOf(quantity), `${cells[index]}`.replace(/^\S+ /, ''));
}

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
    if (measure) set(quantity, hasStrayFormat(row, column) ? { value: measure.value } : measure);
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
  const matters = ({ column, text }: Doubt, row: Row): boolean => {
    const used = columns.find(({ index }) => index === column);
    if (!used) return column === undefined;
    if (text !== STORED_ZERO) return text !== FORMAT_UNIT || hasStrayFormat(row, used);
    // Formulas rightly give 0 for the first depth, and throughout the spare rows of a template.
    const isSpare = !columns.some(
      (each) => STIFFNESS.includes(each.quantity) && parseFloat(`${row.cells[each.index]}`),
    );
    return used.quantity !== 'top' && used.quantity !== 'depth' && !isSpare;
  };
  doubtsAbout(table, rows, matters).forEach(reading.passOver);
  const wet = parsed.findIndex(
    (measures) =>
      STIFFNESS.some((quantity) => measures.get(quantity)?.value === 0) &&
      (['thickness', 'vp', 'density'] as const).some((quantity) => measures.get(quantity)?.value),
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
  const notes = table.rows
    .filter(({ cells }) => countNumbers(cells) < 2)
    .flatMap(({ cells }) => cells)
    .join(' ');
  const units = settleUnits(samples, notes, reading);
  const overruled = new Set<Column>();
  return rows.map((row, at) => {
    const where = placeOf(table, row);
    const values: Entry['values'] = {};
    for (const [quantity, { value, unit: written, column }] of parsed[at]) {
      const unit = written ? findUnit(dimensionOf(quantity), written) : units.get(samples[columns.indexOf(column)]);
      if (written && !unit)
        throw new FileError(`${where}: ${describe(written)} is not a unit of ${describe(column.label)}.`);
      if (written && column.unit && unit !== column.unit && !overruled.has(column)) {
        overruled.add(column);
        reading.assume(
          `${where}: the value in ${describe(column.label)} has its own unit, and is read in ${unit!.name}.`,
        );
      }
      // 999 and its like mark the halfspace in any unit.
      const isMark = quantity === 'thickness' && at === rows.length - 1 && /^-?9{3,}(\.9+)?$/.test(`${value}`);
      if (isMark) reading.assume(`${where}: the thickness ${value} is read as the mark of the halfspace.`);
      values[quantity] = isMark ? Infinity : unit ? toSi(value, unit) : value;
    }
    if (model.format === 'model96') asModel96(values);
    return { where, words: textsOf(row), values };
  });
}
