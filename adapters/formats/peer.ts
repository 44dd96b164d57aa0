import { describe, FileError } from '../../src/support/errors.js';

const NUMBER = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:[ED][+-]?\d+)?`;
/** "NPTS=  7995, DT=   .0050 SEC", and the older "7995   .0050   NPTS, DT". */
const COUNT_AND_STEP = [
  new RegExp(String.raw`NPTS\s*=\s*(\d+)[\s,;]+DT\s*=\s*(${NUMBER})(?![\d,]\d)`, 'i'),
  new RegExp(String.raw`^\s*(\d+)[\s,]+(${NUMBER})[\s,]+NPTS[\s,]+DT`, 'i'),
];
const VALUE = new RegExp(`^[+-]?${NUMBER}$`, 'i');
const HEADER_LINES = 30;

const fortranNumber = (text: string): number => Number(text.replace(/d/i, 'e'));

export interface PeerRecord {
  readonly timeStep: number;
  /** In the unit that the header names. */
  readonly values: Float64Array;
  readonly header: string;
}

/** A record in the AT2 format of the PEER ground motion database, or undefined if the text is something else. */
export function readPeer(text: string): PeerRecord | undefined {
  const top = text.split('\n', HEADER_LINES);
  const matches = top.map((line) =>
    /^\s*#/.test(line) ? undefined : COUNT_AND_STEP.map((pattern) => pattern.exec(line.slice(0, 200))).find(Boolean),
  );
  const last = matches.findIndex(Boolean);
  if (last < 0) return undefined;
  const [count, timeStep] = matches[last]!.slice(1).map(fortranNumber);
  const header = top.slice(0, last).join('\n');
  const kind = /(velocity|displacement) time (series|history)/i.exec(header);
  if (kind)
    throw new FileError(`The file is a PEER record of ${kind[1].toLowerCase()}. Use the .AT2 file of the same record.`);
  if (!(timeStep > 0 && timeStep < Infinity))
    throw new FileError(`Line ${last + 1}: DT must be above 0, not ${timeStep}.`);
  const values: number[] = [];
  text
    .split('\n')
    .slice(last + 1)
    .forEach((line, index) => {
      if (/^\s*(#|\*+\s*end)/i.test(line)) return;
      // Fixed-width columns leave no space before a minus sign.
      for (const word of line.split(/\s+|(?<=\d)(?=-)/).filter(Boolean)) {
        const value = VALUE.test(word) ? fortranNumber(word) : NaN;
        if (!Number.isFinite(value))
          throw new FileError(`Line ${last + index + 2}: ${describe(word)} is not a number.`);
        values.push(value);
      }
    });
  // Some records fill their last line with zeros.
  if (values.length < count || values.slice(count).some(Boolean)) {
    throw new FileError(
      `The header announces NPTS = ${count} values, but ${values.length} follow. Fetch the record again, or correct NPTS.`,
    );
  }
  return { timeStep, values: Float64Array.from(values.slice(0, count)), header };
}
