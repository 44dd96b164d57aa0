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
import { findUnit } from './units.js';

export interface ForceHistoryOptions extends SeriesOptions {
  /** Of a file without times, s. */
  readonly timeStep?: number;
  /** Which column holds the force, from 1. */
  readonly column?: number;
}

const PREFIXES: Record<string, number> = { '': 1, k: 1e3, K: 1e3, kilo: 1e3, M: 1e6, mega: 1e6, G: 1e9, giga: 1e9 };
/** Of the length in a unit such as kN/m², N/mm or kNm, in m. */
const LENGTHS: Record<string, number> = { m: 1, cm: 0.01, mm: 0.001 };
/** A prefix, newtons or pascals, and any length that they are divided by, to a power, or multiplied by. */
const FORCE_UNIT =
  /(?<!\p{L})((?:[kg]|kilo|mega|giga|milli) ?|m|h|da|[uµ]|)(n|newtons?|pa|pascals?)(?: ?\/ ?([cmk]?m|ft|in)\^?([2²])?|[ ·.*-]?([cm]?m))?(?!\p{L})/giu;
const OTHER_UNIT = /(?<!\p{L})(?:lbf?|lbs|kips?|[kt]g?f|tonnes?|[pk]s[if]|bar)(?!\p{L})/iu;
/** What is a unit at the end of a label, though not in a note. */
const OTHER_SUFFIX = /(?<=[\s_/[(])(?:t|tons?|kg|m?V|%)(?=[\])]?$)/i;
const SCALE =
  /(?<![\p{L}\d.])(?:[x×*] ?)?(?:10 ?(?:\^|\*\*) ?-?\d+|10[²³⁶]|1e[-+]?\d+|10+(?= ?[kKM]?(?:N|Pa)))|(?<!\p{L})[x×*] ?10+/u;
/** A unit of time in a note, with the number before it if it has one. */
const NOTED_TIME =
  /(?:(\d*\.?\d+) ?|\b(?:in|t|times?)[ _]|[([:=] ?)((?:m|milli|[uµμ]|micro)(?:s|secs?|seconds?))(?!\p{L})/giu;
/** s. Bare times that rise by this much are more likely in ms, or a count of rows. */
const LONGEST_STEP = 0.1;

const foreignUnit = (unit: string): FileError =>
  new FileError(`The force has the unit ${describe(unit)}. Convert it to N, kN, MN, Pa, kPa or MPa.`);

/** The factor to SI of each unit of force, pressure or moment in a text. */
function factorsIn(text: string): number[] {
  return [...text.replace(/(?<=\p{Ll}{2})(?=[kMG](?:N|Pa))/gu, ' ').matchAll(FORCE_UNIT)]
    .filter(([, prefix, base]) => !/^(?:n|pa|PA)$/.test(base) || /^(?:k ?|M)$/i.test(prefix))
    .map(([whole, written, , per, squared, arm]) => {
      const prefix = written.trim();
      const [above, below] = [arm, per].map((length = 'm') => LENGTHS[length.toLowerCase()]);
      const factor = (PREFIXES[prefix.length > 1 ? prefix.toLowerCase() : prefix] * above) / below ** (squared ? 2 : 1);
      if (Number.isNaN(factor)) throw foreignUnit(whole);
      return Number(factor.toPrecision(12));
    });
}

/** The factor that turns the forces into N or Pa. Their unit may stand in the header, or else in a note above. */
function forceFactor({ labels, preamble }: Series, index: number): number {
  const label = labels[index] ?? '';
  const scale = SCALE.exec(label)?.[0];
  if (scale)
    throw new FileError(`The force's header has the factor ${describe(scale)}. Apply it to the values, and remove it.`);
  const own = factorsIn(label);
  const written = bracketedUnit(label) ?? (OTHER_UNIT.exec(label) ?? OTHER_SUFFIX.exec(label))?.[0];
  if (own.length > 0) return own.at(-1)!;
  if (written !== undefined) {
    if (/^[-1]?$/.test(written)) return 1;
    throw foreignUnit(written);
  }
  const noted = new Set(factorsIn(preamble));
  if (noted.size > 1)
    throw new FileError('The text above the forces names several units. Give theirs in a header, as in "force (kN)".');
  const other = noted.size === 0 && OTHER_UNIT.exec(preamble);
  if (other) throw foreignUnit(other[0]);
  return [...noted][0] ?? 1;
}

/** The unit of the times, from their header or a note. "dt = 2 ms" counts only if the times rise by 2, or span it. */
function timeUnitOf(series: Series, index: number, options: ForceHistoryOptions): string | undefined {
  const label = series.labels[index] ?? '';
  if (/freq|(?<!\p{L})k?Hz/iu.test(label))
    throw new FileError(`Column ${describe(label)} holds frequencies. A force history needs times.`);
  const own =
    bracketedUnit(label) ?? label.split(/[\s_/()[\]]+/).findLast((word, i) => i > 0 && findUnit('time', word));
  const inMinutes = /(?<!\p{L})min(?:ute)?s?(?![\p{L}.])/iu.exec(label)?.[0];
  if (own ?? inMinutes) return own ?? inMinutes;
  const notes = [...series.preamble.matchAll(NOTED_TIME)];
  if (notes.length === 0) return undefined;
  const times = readColumn(series, index, undefined, { name: '', factor: 1 }, options);
  const lengths = [times[1] - times[0], times.at(-1)! - times[0]];
  return notes.find(
    ([, value]) => !value || lengths.some((length) => Math.abs(length / Number(value) - 1) < 0.01),
  )?.[2];
}

function stepOf(series: Series, index: number, options: ForceHistoryOptions): number {
  const written = timeUnitOf(series, index, options);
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
