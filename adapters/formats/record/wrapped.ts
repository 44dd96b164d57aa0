// Samples that run across each line, several to a line.
import { FileError } from '../../../src/support/errors.js';
import { toSi } from '../units.js';
import { checkNotes, checkPeak, checkValues, statedStep, unitFromNotes } from './agreement.js';
import { type NumberLine, takeCountLines } from './count-line.js';
import { type Note, readNotes } from './notes.js';
import type { Accelerogram, AccelerogramOptions } from './options.js';
import { faultyLine, numbersOf } from './samples.js';

const COMMENT = /^\s*(#|%|!|\/\/)/;
const STARTS_WITH_NUMBER = /^\s*[-+]?[.,]?\d/;

/** The lines of numbers, and the text above and below them. `fault` is a line of text among the numbers. */
function splitLines(
  lines: readonly Note[],
  { decimal }: AccelerogramOptions,
): { rows: NumberLine[]; notes: Note[]; fault?: Note } {
  const numeric = lines.filter(({ text }) => /^[-+.,;\d\sed]*$/i.test(text));
  // Commas part the numbers, unless each stands within one.
  const hasDecimalCommas = decimal ? decimal === 'comma' : !numeric.some(({ text }) => /\.|,\d*,|,(\s|-|$)/.test(text));
  const parsed = lines.map((note) => ({
    ...note,
    numbers: numbersOf(note.text.replaceAll(',', hasDecimalCommas ? '.' : ' ')),
  }));
  const rows = parsed.filter((row): row is NumberLine & { numbers: number[] } => Boolean(row.numbers?.length));
  const notes = parsed.filter(({ numbers }) => !numbers);
  const [first, last] = [rows[0]?.line, rows.at(-1)?.line ?? 0];
  const isAmongRows = ({ line, text }: Note): boolean => {
    const words = text.trim().split(/[\s,;]+/);
    const isFaultyRow =
      STARTS_WITH_NUMBER.test(text) && words.filter((word) => /^[-+]?\d*\.\d/.test(word)).length > words.length / 2;
    return (
      !COMMENT.test(text) &&
      (isFaultyRow ||
        (line > first && line < last && line > (rows[1]?.line ?? 0)) ||
        (line > first && STARTS_WITH_NUMBER.test(text)))
    );
  };
  return { rows, notes, fault: notes.find(isAmongRows) };
}

/** Refuses lines in which some places, but not all, rise in even steps: those hold times or line numbers. */
function requireOnlySamples(rows: readonly NumberLine[], width: number): void {
  const full = rows.filter(({ numbers }) => numbers.length === width);
  const risesEvenly = (place: number): boolean => {
    const step = (full.at(-1)!.numbers[place] - full[0].numbers[place]) / (full.length - 1);
    return full
      .slice(1)
      .every(({ numbers }, at) => Math.abs(numbers[place] - full[at].numbers[place] - step) < 0.02 * step);
  };
  const rising = Array.from({ length: full.length < 4 ? 0 : width }, (_, place) => place).filter(risesEvenly);
  if (rising.length === 0 || rising.length === width) return;
  throw new FileError(
    `Number ${rising[0] + 1} of each line rises in even steps, like a time or a line number, so the lines hold more than samples. ` +
      'Remove that column, or drop the option "wrapped" if the file is a table.',
  );
}

/** Whether a text is worth trying without the option "wrapped": its middle line has more numbers than a time and a sample. */
export function mayBeWrapped(lines: readonly string[]): boolean {
  const numeric = lines.filter((line) => STARTS_WITH_NUMBER.test(line));
  return (numbersOf(numeric[(numeric.length - 1) >> 1]?.replaceAll(',', ' ') ?? '')?.length ?? 0) > 2;
}

/** Without the option "wrapped", a file is read so only if a stated count proves it; otherwise the result is undefined. */
export function readWrapped(lines: readonly Note[], options: AccelerogramOptions): Accelerogram | undefined {
  const { rows: all, notes: text, fault } = splitLines(lines, options);
  if (fault && options.wrapped) throw faultyLine(fault.text, fault.line - 1);
  if (fault) return undefined;
  const notes = readNotes(text.slice(0, 200));
  const sizeOf = ({ numbers }: NumberLine): number => numbers.length;
  const total = all.reduce((sum, row) => sum + sizeOf(row), 0);
  const rows = all.slice(takeCountLines(all, total, sizeOf, notes, options));
  const values = rows.flatMap(({ numbers }) => numbers);
  const width = rows[0]?.numbers.length ?? 0;
  // The last line may be filled with zeros.
  const count = notes.counts.find(
    ({ value }) => value <= values.length && value > values.length - width && !values.slice(value).some(Boolean),
  )?.value;
  if (!options.wrapped && count === undefined) return undefined;
  if (rows.length === 0) throw new FileError('The file holds no rows of numbers.');
  if (options.column !== undefined)
    throw new FileError('The option "column" does not apply to wrapped samples. Drop it.');
  const odd = rows.find((row) => (row === rows.at(-1) ? sizeOf(row) > width : sizeOf(row) !== width));
  if (odd && count === undefined) {
    throw new FileError(
      `Line ${odd.line} has ${sizeOf(odd)} numbers, but line ${rows[0].line} has ${width}. Only the last line of wrapped samples may be short. ` +
        'Restore what is missing, or start each line that holds no samples with #.',
    );
  }
  requireOnlySamples(rows, width);
  const samples = Float64Array.from(values.slice(0, count));
  checkValues(samples, options);
  const unit = unitFromNotes(undefined, false, samples, notes, options);
  const timeStep = statedStep(notes, options);
  if (timeStep === undefined)
    throw new FileError('The file gives no time step. Give the option "timeStep", in seconds.');
  checkNotes(notes, samples.length, timeStep, options);
  const record = { timeStep, acceleration: samples.map((value) => toSi(value, unit)) };
  checkPeak(record.acceleration, notes.peak, options);
  return record;
}
