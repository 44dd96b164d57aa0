// Lines of nothing but numbers, as Fortran programs write them.
import { describe, FileError } from '../../../src/support/errors.js';

export const NUMBER = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:[ED][+-]?\d+)?`;
const VALUE = new RegExp(`^[+-]?${NUMBER}$`, 'i');

export const fortranNumber = (text: string): number => Number(text.replace(/d/i, 'e').replace(',', '.'));
const isValue = (word: string): boolean => VALUE.test(word) && Number.isFinite(fortranNumber(word));
/** Fixed-width columns leave no space before a sign. */
const wordsOf = (line: string): string[] => line.split(/[\s;]+|(?<=[\d.])(?=[-+])/).filter(Boolean);

/** The numbers of a line, or undefined if it holds anything else. Those that fill their `width` may touch. */
export function numbersOf(line: string, width?: number): number[] | undefined {
  const words = wordsOf(line);
  if (words.every(isValue)) return words.map(fortranNumber);
  // In one format, the decimal points are a field's width apart.
  const point = line.indexOf('.');
  const size = width ?? line.indexOf('.', point + 1) - point;
  const text = line.trimEnd();
  if (size < 4 || text.length % size !== 0) return undefined;
  const fields = Array.from({ length: text.length / size }, (_, at) => text.slice(at * size, (at + 1) * size).trim());
  return fields.every((field) => isValue(field) && field.includes('.')) ? fields.map(fortranNumber) : undefined;
}

export function faultyLine(line: string, index: number): FileError {
  const word = wordsOf(line).find((each) => !isValue(each));
  return new FileError(`Line ${index + 1}: ${describe(word)} is not a number.`);
}

/** The numbers on the lines from index `start` up to `end`. Comments and end marks are passed over. */
export function readSamples(lines: readonly string[], start: number, end = lines.length, width?: number): number[] {
  const values: number[] = [];
  for (let index = start; index < Math.min(end, lines.length); index++) {
    if (/^\s*(#|\*+\s*end)/i.test(lines[index])) continue;
    const numbers = numbersOf(lines[index], width);
    if (!numbers) throw faultyLine(lines[index], index);
    for (const number of numbers) values.push(number);
  }
  return values;
}

/** The `count` values that a header announces as `name`. Some records fill their last line with zeros. */
export function announced(values: number[], count: number, name = ''): number[] {
  if (values.length >= count && !values.slice(count).some(Boolean)) return values.slice(0, count);
  throw new FileError(
    `The header announces ${name && `${name} = `}${count} values, but ${values.length} follow. ` +
      (values.length < count
        ? 'The file may be cut short: fetch it again.'
        : 'Fetch the file again, or correct the count.'),
  );
}

export const peakOf = (values: ArrayLike<number>): number =>
  Float64Array.from(values).reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
