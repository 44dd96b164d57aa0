// Decides which columns of a model are read, from its format, its header or --columns.
import { describe, FileError } from '../../../src/support/errors.js';
import { requireWithinLimit } from '../../../src/support/limits.js';
import { countNumbers, isBlank, isNumeric } from '../numbers.js';
import { MAX_COLUMNS, placeOf } from '../table.js';
import {
  type Column,
  columnNames,
  COLUMNS_EXAMPLE,
  GEOMETRY,
  headerColumns,
  namedColumns,
  STIFFNESS,
} from './columns.js';
import type { Model } from './models.js';
import type { Reading } from './options.js';

/** Numeric columns that need no mention when they are passed over. */
const COUNTER =
  /^(|#|n[or°]?|id|index|i|unnamed.*|(layer|stratum|unit|material|bore ?hole|site|profile|model)?[ _]*(no|nr|id|num|number|index|#)?)\.?$/i;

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

export function chooseColumns(model: Model, reading: Reading): Column[] {
  const { table, rows, format } = model;
  const hasValues = (index: number): boolean => rows.some(({ cells }) => !isBlank(cells[index]));
  const hasNumbers = (index: number): boolean =>
    rows.some(({ cells }) => isNumeric(cells[index]) && countNumbers(cells) > 1);
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.findLastIndex(isNumeric) + 1), 0);
  requireWithinLimit('columns', width, MAX_COLUMNS, 'Keep only the columns of the profile.');
  const names = reading.options.columns === undefined ? undefined : columnNames(reading.options.columns, width);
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
    reading.passOver(`Not read: ${list}. If that is needed, name it with --columns.`);
  }
  return columns;
}
