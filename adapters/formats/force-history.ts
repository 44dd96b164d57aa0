// A table of time and force, or of force alone.
import type { ForceHistory } from '../../src/ssi/record.js';
import { describe, FileError, printWarning, show } from '../../src/support/errors.js';
import { limits } from '../../src/support/limits.js';
import { bracketedUnit, COUNTER, vocabulary } from './labels.js';
import { isBareNumber } from './numbers.js';
import { evenStep } from './record/times.js';
import { findSeries, onlyTable, readColumn, requireUnit, type Series, type SeriesOptions } from './series.js';
import { openFile, placeOf } from './table.js';
import type { FileData } from './text.js';

export interface ForceHistoryOptions extends SeriesOptions {
  /** Of a file without times, s. */
  readonly timeStep?: number;
  /** Which column holds the force, from 1. */
  readonly column?: number;
}

const PREFIXES: Record<string, number> = { '': 1, k: 1e3, K: 1e3, M: 1e6 };
const FORCE_UNIT = /(?<!\p{L})([kKM]?)(?:N|Pa)(?!\p{L})/u;
const OTHER_UNIT = /(?<!\p{L})(?:lbf?|lbs|kips?|[kt]g?f|daN|tonnes?|ps[if]|bar|kn|kpa|mpa|mN)(?!\p{L})/u;
const TIME_UNIT = /(?<!\p{L})(?:ms|[uµ]s)(?!\p{L})/u;
/** s. Bare times that rise by this much are more likely in ms, or a count of rows. */
const LONGEST_STEP = 0.1;

/** The factor that turns the forces into N or Pa. Their unit may stand in the header, or else in a note above. */
function forceFactor({ labels, preamble }: Series, index: number): number {
  const label = labels[index] ?? '';
  const where = bracketedUnit(label) !== undefined || FORCE_UNIT.test(label) ? label : preamble;
  const [unit, written] = [FORCE_UNIT.exec(where), bracketedUnit(label) ?? OTHER_UNIT.exec(where)?.[0]];
  if (unit) return PREFIXES[unit[1]];
  if (written === undefined || /^[-1]?$/.test(written)) return 1;
  throw new FileError(`The force has the unit ${describe(written)}. Convert it to N, kN, MN, Pa, kPa or MPa.`);
}

function stepOf(series: Series, index: number, options: ForceHistoryOptions): number {
  const label = series.labels[index] ?? '';
  const written = bracketedUnit(label) ?? TIME_UNIT.exec(series.preamble)?.[0];
  const unit = requireUnit('time', written ?? 's', `Column ${index + 1}`);
  const step = evenStep(readColumn(series, index, 'time', unit, options));
  if (step === undefined || step <= 0)
    throw new FileError(`The times in column ${index + 1} do not rise evenly. Resample the force at one time step.`);
  if (options.timeStep !== undefined && Math.abs(step / options.timeStep - 1) > 1e-3)
    throw new FileError(`The times rise by ${show(step)} s, but "timeStep" is ${show(options.timeStep)}. Correct one.`);
  if (written === undefined && step >= LONGEST_STEP && options.timeStep === undefined)
    throw new FileError(`The times have no unit and rise by ${show(step)}. Name it in a header, as in "time (ms)".`);
  return step;
}

export function readForceHistory(data: FileData, options: ForceHistoryOptions = {}): ForceHistory {
  const meaningOf = vocabulary(
    {
      time: { dimension: 'time', names: 't|time' },
      force: { dimension: 'ratio', names: 'f|force|load|factor|pressure' },
    },
    'in|hammer|impact',
  );
  const series = findSeries(onlyTable(openFile(data, limits.seriesFileValues), options), meaningOf, options);
  const { labels, rows, table } = series;
  const numeric = series.numeric.filter((index) => !COUNTER.test(labels[index] ?? ''));
  const named = numeric.find((index) => meaningOf(labels[index] ?? '')?.quantity === 'time');
  const time = named ?? (numeric.length > 1 && options.timeStep === undefined ? numeric[0] : undefined);
  const others = numeric.filter((index) => index !== time);
  const index = options.column === undefined ? (others.length === 1 ? others[0] : -1) : options.column - 1;
  if (!others.includes(index))
    throw new FileError(
      others.length === 0
        ? 'The file has times, but no column of forces.'
        : `The force may be in column ${others.map((one) => one + 1).join(' or ')}. Choose with "column".`,
    );
  const timeStep = time === undefined ? options.timeStep : stepOf(series, time, options);
  if (timeStep === undefined) throw new FileError('The file has no column of times. Give "timeStep".');
  const withUnit = rows.find(({ cells }) => /\d\s*[a-df-z]/i.test(`${cells[index]}`) && !isBareNumber(cells[index]));
  if (withUnit) throw new FileError(`${placeOf(table, withUnit)} has a unit in its cell. Move it to the header.`);
  const factor = forceFactor(series, index);
  if (factor !== 1) {
    const message = `The force history is multiplied by ${factor}, into N or Pa. It is a factor on the loads, so give those as 1 in their direction.`;
    (options.onWarning ?? printWarning)({ name: 'AssumptionWarning', message });
  }
  return { timeStep, values: readColumn(series, index, undefined, { name: 'N', factor }, options) };
}
