import { isRecord } from '../../src/support/checks.js';
import { describe, FileError, InputError, printWarning } from '../../src/support/errors.js';
import { limits } from '../../src/support/limits.js';
import { checkOptionNames } from '../../src/support/options.js';
import { bracketedUnit, COUNTER, vocabulary } from './labels.js';
import { findSeries, onlyTable, readColumn, requireUnit, type Series, type SeriesOptions } from './series.js';
import { openFile, placeOf } from './table.js';
import { type FileData, parseIfJson } from './text.js';
import { foreignUnitIn } from './units.js';

export interface PointsOptions extends SeriesOptions {
  /** 2 for points (x, z), which is the default, or 3 for (x, y, z). */
  readonly dimension?: 2 | 3;
}

const meaningOf = vocabulary(
  {
    x: { dimension: 'length', names: 'x|offset|distance|horizontal' },
    y: { dimension: 'length', names: 'y|elevation|height' },
    z: { dimension: 'length', names: 'z|depth' },
  },
  'coord|coordinate|position|pos|point|receiver|source|in',
);

/** Names of a y that points up, as in a drawing of a section. */
const UPWARD = /elev|height|altitude|level|(?<!\p{L})(?:up(?:wards?)?|r\.?l|alt)(?!\p{L})/iu;
/** Names of coordinates that are no lengths along the axes. */
const CURVILINEAR = /^(?:lat|lon|theta|phi|angle|azimuth|[θφ])/i;
/** The unit of a label that the vocabulary does not know, as in "Easting ft". */
const TRAILING_UNIT = /(?<=[\s_])(?:[cmk]?m|ft|feet)$/i;

function jsonPoints(json: unknown, axes: readonly string[]): Float64Array {
  if (!Array.isArray(json) || json.length === 0)
    throw new FileError(
      `Points in JSON must be a list such as ${axes.length === 2 ? '[[0, 1], [2, 1]]' : '[[0, 0, 1], [2, 3, 1]]'}.`,
    );
  const valueOf = (point: unknown, axis: string): unknown =>
    isRecord(point) ? (point[axis] ?? point[axis.toUpperCase()]) : undefined;
  return Float64Array.from(
    json.flatMap((point: unknown, index) => {
      const values = isRecord(point) ? axes.map((axis) => valueOf(point, axis)) : point;
      const leavesPlane = !axes.includes('y') && (valueOf(point, 'y') ?? 0) !== (valueOf(json[0], 'y') ?? 0);
      if (Array.isArray(values) && values.length === axes.length && values.every(Number.isFinite) && !leavesPlane)
        return values;
      throw new FileError(
        `Point ${index + 1} must be [${axes.join(', ')}] or {${axes.map((axis) => `"${axis}": …`).join(', ')}}, with finite numbers: ${axes.length}D points are expected.`,
      );
    }),
  );
}

function planeAxes({ table, labels, rows, numeric }: Series): number[] {
  const [x, y, z] = ['x', 'y', 'z'].map((axis) =>
    labels.flatMap((label, index) => (meaningOf(label)?.quantity === axis ? [index] : [])),
  );
  if (x.length > 1 || z.length > 1)
    throw new FileError(`The header has several columns of ${x.length > 1 ? 'x' : 'z'}. Keep one.`);
  if (y.length > 0 && (z.length === 0 || rows.some(({ cells }) => cells[y[0]] !== rows[0].cells[y[0]]))) {
    throw new FileError(
      `Column ${describe(labels[y[0]])} cannot be used: points lie in the plane of x and z, with z the depth below the surface. ` +
        'Rename it z if it holds depths, or remove it: 2D points are expected here.',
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
      '2D points are expected: keep only x and z, or name them in a header "x,z".',
  );
}

/** The columns of x, y and z: named so, or else the three columns of numbers in that order. */
function spaceAxes({ table, labels, rows, numeric }: Series): number[] {
  const upward = labels.find((label) => UPWARD.test(label) || CURVILINEAR.test(label));
  const named = ['x', 'y', 'z'].map((axis) => {
    const columns = labels.flatMap((label, index) =>
      meaningOf(label)?.quantity === axis && !UPWARD.test(label) ? [index] : [],
    );
    if (columns.length > 1) throw new FileError(`The header has several columns of ${axis}. Keep one.`);
    return columns[0];
  });
  if (named.every((column) => column !== undefined)) return named;
  if (upward)
    throw new FileError(
      `Column ${describe(upward)} cannot be used: 3D points need x, y and z, the depth below the surface. Name those three in the header.`,
    );
  const isCounted = numeric.some((index) => COUNTER.test(labels[index] ?? ''));
  if (numeric.length === 3 && !isCounted && named.every((column, axis) => (column ?? numeric[axis]) === numeric[axis]))
    return [...numeric];
  const found =
    numeric.length === 3
      ? `the columns ${labels.map(describe).join(', ')}`
      : `${numeric.length} columns of numbers (see ${placeOf(table, rows.find(({ cells }) => cells.length !== 3) ?? rows[0]).toLowerCase()})`;
  throw new FileError(
    `3D points are expected, but this list has ${found}. Give just x, y and z, or name them in a header "x,y,z".`,
  );
}

/** Reads points as x, z, x, z, … (or x, y, z, …) in metres, from a table (text or .xlsx) or a JSON list. */
export function readPoints(data: FileData, options: PointsOptions = {}): Float64Array {
  checkOptionNames('readPoints', options, ['dimension', 'sheet', 'decimal', 'onWarning']);
  const { dimension = 2 } = options;
  if (dimension !== 2 && dimension !== 3) throw new InputError(`dimension must be 2 or 3, not ${describe(dimension)}.`);
  const content = openFile(data, limits.seriesFileValues);
  const json = typeof content === 'string' ? parseIfJson(content) : undefined;
  if (json !== undefined) return jsonPoints(json, dimension === 2 ? ['x', 'z'] : ['x', 'y', 'z']);
  const series = findSeries(onlyTable(content, options), meaningOf, options);
  const axes = dimension === 2 ? planeAxes(series) : spaceAxes(series);
  const labels = axes.map((index) => series.labels[index] ?? '');
  const written = labels.map(
    (label) => meaningOf(label)?.unit ?? bracketedUnit(label) ?? TRAILING_UNIT.exec(label)?.[0],
  );
  if (UPWARD.test(labels.at(-1)!)) {
    const message = `Column ${describe(labels.at(-1))} is read as the depth below the surface, positive downward. If it holds heights, convert them.`;
    (options.onWarning ?? printWarning)({ name: 'AssumptionWarning', message });
  }
  const mention = written.every((unit) => unit === undefined) && foreignUnitIn(series.preamble);
  if (mention)
    throw new FileError(
      `The columns have no unit, and a note in the file says ${describe(mention)}. Give the unit in a header, as in "x (m),z (m)".`,
    );
  const units = written.map((unit, axis) => requireUnit('length', unit ?? 'm', `Column ${describe(labels[axis])}`));
  if (written.includes(undefined) && units.some((unit) => unit !== units[0])) {
    throw new FileError(
      `Only ${written.filter(Boolean).length > 1 ? 'two' : 'one'} of the columns ${labels.map(describe).join(' and ')} ${written.filter(Boolean).length > 1 ? 'have' : 'has'} a unit. Give each in the header.`,
    );
  }
  const columns = axes.map((index, axis) => readColumn(series, index, 'length', units[axis], options));
  return Float64Array.from(
    { length: dimension * columns[0].length },
    (_, at) => columns[at % dimension][Math.floor(at / dimension)],
  );
}
