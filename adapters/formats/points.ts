import { isRecord } from '../../src/support/checks.js';
import { describe, FileError } from '../../src/support/errors.js';
import { limits } from '../../src/support/limits.js';
import { checkOptionNames } from '../../src/support/options.js';
import { bracketedUnit, COUNTER, vocabulary } from './labels.js';
import { findSeries, onlyTable, readColumn, requireUnit, type Series, type SeriesOptions } from './series.js';
import { openFile, placeOf } from './table.js';
import { type FileData, parseIfJson } from './text.js';
import { foreignUnitIn } from './units.js';

const meaningOf = vocabulary(
  {
    x: { dimension: 'length', names: 'x|offset|distance|horizontal' },
    y: { dimension: 'length', names: 'y|elevation|height' },
    z: { dimension: 'length', names: 'z|depth' },
  },
  'coord|coordinate|position|pos|point|receiver|source|in',
);

function jsonPoints(json: unknown): Float64Array {
  if (!Array.isArray(json) || json.length === 0)
    throw new FileError('Points in JSON must be a list such as [[0, 1], [2, 1]].');
  return Float64Array.from(
    json.flatMap((point: unknown, index) => {
      const pair = isRecord(point) ? [point.x ?? point.X, point.z ?? point.Z] : point;
      if (Array.isArray(pair) && pair.length === 2 && pair.every(Number.isFinite)) return pair;
      throw new FileError(`Point ${index + 1} must be [x, z] or {"x": …, "z": …}, with finite numbers.`);
    }),
  );
}

function findAxes({ table, labels, rows, numeric }: Series): number[] {
  const [x, y, z] = ['x', 'y', 'z'].map((axis) =>
    labels.flatMap((label, index) => (meaningOf(label)?.quantity === axis ? [index] : [])),
  );
  if (x.length > 1 || z.length > 1)
    throw new FileError(`The header has several columns of ${x.length > 1 ? 'x' : 'z'}. Keep one.`);
  if (y.length > 0 && (z.length === 0 || rows.some(({ cells }) => cells[y[0]] !== rows[0].cells[y[0]]))) {
    throw new FileError(
      `Column ${describe(labels[y[0]])} cannot be used: points lie in the plane of x and z, with z the depth below the surface. ` +
        'Rename it z if it holds depths, or remove it.',
    );
  }
  if (x.length > 0 && z.length > 0) return [x[0], z[0]];
  const counter = numeric.map((index) => labels[index] ?? '').find((label) => COUNTER.test(label));
  if (numeric.length === 2 && counter)
    throw new FileError(
      `Column ${describe(counter)} numbers the points, which leaves one coordinate. Give both x and z.`,
    );
  if (numeric.length === 2) return x[0] === numeric[1] || z[0] === numeric[0] ? numeric.toReversed() : [...numeric];
  const odd = rows.find(({ cells }) => cells.length !== 2) ?? rows[0];
  throw new FileError(
    `A point list needs two columns of numbers, but this one has ${numeric.length} (see ${placeOf(table, odd).toLowerCase()}). ` +
      'Keep only x and z, or name them in a header "x,z".',
  );
}

/** Reads points as x, z, x, z, … in metres, from a table (text or .xlsx) or a JSON list. */
export function readPoints(data: FileData, options: SeriesOptions = {}): Float64Array {
  checkOptionNames('readPoints', options, ['sheet', 'decimal', 'onWarning']);
  const content = openFile(data, limits.seriesFileValues);
  const json = typeof content === 'string' ? parseIfJson(content) : undefined;
  if (json !== undefined) return jsonPoints(json);
  const series = findSeries(onlyTable(content, options), meaningOf, options);
  const axes = findAxes(series);
  const labels = axes.map((index) => series.labels[index] ?? '');
  const written = labels.map((label) => meaningOf(label)?.unit ?? bracketedUnit(label));
  const mention = written.every((unit) => unit === undefined) && foreignUnitIn(series.preamble);
  if (mention)
    throw new FileError(
      `The columns have no unit, and a note in the file says ${describe(mention)}. Give the unit in a header, as in "x (m),z (m)".`,
    );
  const units = written.map((unit, axis) => requireUnit('length', unit ?? 'm', `Column ${describe(labels[axis])}`));
  if (written.includes(undefined) && units[0] !== units[1]) {
    throw new FileError(
      `Only one of the columns ${labels.map(describe).join(' and ')} has a unit. Give both in the header.`,
    );
  }
  const [x, z] = axes.map((index, axis) => readColumn(series, index, 'length', units[axis], options));
  return Float64Array.from({ length: 2 * x.length }, (_, at) => (at % 2 ? z : x)[at >> 1]);
}
