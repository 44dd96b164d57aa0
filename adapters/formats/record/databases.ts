// The formats of the strong-motion databases. Each gives the channels of a file, with all that its header states.
import { describe, FileError } from '../../../src/support/errors.js';
import { requireUnit } from '../series.js';
import { findUnit, type Unit } from '../units.js';
import { firmest, type Peak, readNotes, statedPeak } from './notes.js';
import { announced, fortranNumber, NUMBER, numbersOf, readSamples } from './samples.js';

export interface Channel {
  readonly name?: string;
  /** s. */
  readonly timeStep: number;
  readonly values: readonly number[];
  /** The units that the header names for the values. */
  readonly units: readonly Unit[];
  readonly peak?: Peak;
  /** A warning about the reading. */
  readonly doubt?: string;
}

export interface RecordFormat {
  readonly name: string;
  /** Tells the format from the first lines of a file. */
  readonly mark: RegExp;
  /** Undefined for a plain table that only kept the format's header. */
  read(lines: readonly string[]): Channel[] | undefined;
}

const accelerationUnit = (text: string): Unit => requireUnit('acceleration', text, 'The header');
const pattern = (source: string): RegExp => new RegExp(source, 'im');
const indicesOf = (lines: readonly string[], mark: RegExp): number[] =>
  lines.flatMap((line, index) => (mark.test(line) ? [index] : []));

function required(text: string | undefined, mark: RegExp, what: string): string[] {
  const match = mark.exec(text ?? '');
  if (match) return match.slice(1);
  throw new FileError(`Its header does not give ${what}.`);
}

function notAcceleration(kind: string, remedy = 'Use the file of acceleration of the same record.'): FileError {
  return new FileError(`It is a record of ${kind.trim().toLowerCase()}, not of acceleration in time. ${remedy}`);
}

/** The index of the first line from `start` on that matches `mark`, or else the end. */
function nextLine(lines: readonly string[], start: number, mark: RegExp): number {
  let index = start;
  while (index < lines.length && !mark.test(lines[index])) index++;
  return index;
}

/** Whether the lines from `start` on are `count` rows of several columns. */
function isTable(lines: readonly string[], start: number, count: number): boolean {
  const rows = lines.slice(start).filter((line) => /^\s*[-+.\d]/.test(line));
  return count > 1 && rows.length === count && rows.every((line) => /\d(\s*[\s;]\s*|,\s+|\.\d*,)[-+.\d]/.test(line));
}

/** "NPTS=  7995, DT=   .0050 SEC", and the older "7995   .0050   NPTS, DT". */
const PEER_LINE = pattern(
  String.raw`^(?! *#).{0,200}?NPTS *= *(\d+)[ \t,;]+DT *= *(${NUMBER})(?![\d,.]?\d| *ms)|^ *(\d+)[ \t,]+(${NUMBER})[ \t,]+NPTS[ \t,]+DT`,
);

const peer: RecordFormat = {
  name: 'PEER',
  mark: PEER_LINE,
  read(lines) {
    const last = nextLine(lines, 0, PEER_LINE);
    const [count, timeStep] = PEER_LINE.exec(lines[last])!.slice(1).filter(Boolean).map(fortranNumber);
    const header = lines.slice(0, last + 1);
    const kind = /(velocity|displacement) time (series|history)/i.exec(header.join('\n'));
    if (kind) throw notAcceleration(kind[1], 'Use the .AT2 file of the same record.');
    if (isTable(lines, last + 1, count)) return undefined;
    const { units, otherKinds, peak } = readNotes(header.map((text, index) => ({ line: index + 1, text })));
    if (units.length === 0 && otherKinds.length > 0) throw notAcceleration(otherKinds[0].value);
    const values = announced(readSamples(lines, last + 1), count, 'NPTS');
    return [{ timeStep, values, units: firmest(units).map(({ value }) => value), peak }];
  },
};

/** Lines "KEY: value", then one sample a line. */
const esm: RecordFormat = {
  name: 'ESM or ITACA',
  mark: /^ *SAMPLING_INTERVAL_S *:/im,
  read(lines) {
    const start = nextLine(lines, 0, /^\s*[-+]?[.,]?\d[^:]*$/);
    const header = lines.slice(0, start).join('\n');
    const field = (key: string): string | undefined =>
      pattern(String.raw`^ *${key} *:[ \t]*(\S.*)`)
        .exec(header)?.[1]
        .trim();
    const kind = field('DATA_TYPE') ?? 'acceleration';
    if (!/acc/i.test(kind) || /spectr/i.test(kind)) throw notAcceleration(kind);
    const [count, unit] = [Number(field('NDATA')), field('UNITS')];
    if (!Number.isInteger(count) || isTable(lines, start, count)) return undefined;
    const [step] = required(field('SAMPLING_INTERVAL_S'), /^([\d.,e+-]+)/i, 'SAMPLING_INTERVAL_S');
    // A spreadsheet may have written the samples with decimal commas.
    const values = readSamples(
      lines.map((line) => line.replace(',', '.')),
      start,
    );
    return [
      {
        timeStep: fortranNumber(step),
        values: announced(values, count, 'NDATA'),
        units: unit ? [accelerationUnit(unit)] : [],
        peak: statedPeak(field(String.raw`PGA_CM/S\^2`), 'cm/s2'),
      },
    ];
  },
};

/** 17 header lines, then counts. Their mean is the offset of the instrument. */
const knet: RecordFormat = {
  name: 'K-NET or KiK-net',
  mark: /^ *Sampling Freq\(Hz\)[^]*^ *Scale Factor|^ *Origin Time.*\s+Lat\./im,
  read(lines) {
    const memo = nextLine(lines, 0, /^ *Memo/i);
    const start = memo < lines.length ? memo + 1 : 17;
    const header = lines.slice(0, start).join('\n');
    const field = (key: string): string | undefined => pattern(String.raw`^ *${key}[ \t]+(\S.*)`).exec(header)?.[1];
    const rate = Number(required(field(String.raw`Sampling Freq\(Hz\)`), /^([\d.]+)/, 'the sampling frequency')[0]);
    const [range, unit, counts] = required(
      field('Scale Factor'),
      /^([\d.]+) *\((.+)\) *\/ *([\d.]+)/,
      'the scale factor',
    );
    const scale = Number(range) / Number(counts);
    if (!(scale > 0 && scale < Infinity)) throw new FileError(`Its scale factor is ${range}/${counts}.`);
    const raw = readSamples(lines, start);
    const duration = field(String.raw`Duration Time\(s\)`)?.trim() ?? '';
    const count = Math.round(rate * parseFloat(duration));
    const mismatch = `The header announces a duration of ${duration} s at ${rate} Hz, or ${count} samples, but ${raw.length} follow. The file may be cut short: fetch it again.`;
    // Less than the last printed digit of the duration may be its rounding.
    const missing = Math.abs(raw.length - count);
    if (missing > 1 && missing >= rate * 10 ** -(duration.split('.')[1]?.length ?? 0)) throw new FileError(mismatch);
    const mean = raw.reduce((sum, value) => sum + value, 0) / raw.length;
    return [
      {
        doubt: missing > 1 ? mismatch : undefined,
        timeStep: 1 / rate,
        values: raw.map((value) => (value - mean) * scale),
        units: [accelerationUnit(unit)],
        peak: statedPeak(field(String.raw`Max\. Acc\. \(gal\)`), 'gal'),
      },
    ];
  },
};

/** 11 lines of text, 48 integers on 6 lines, 50 reals on 10 lines, comments, then samples in cm/s². */
const smc: RecordFormat = {
  name: 'USGS SMC',
  mark: /^\s*[0-5] +((UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER AMPLITUDE.*|UNKNOWN) *\n/i,
  read(lines) {
    const top = nextLine(lines, 0, /\S/);
    if (!/ACCELEROGRAM/i.test(lines[top])) throw notAcceleration(lines[top].replace(/\d/, ''));
    const [integers, reals] = [readSamples(lines, top + 11, top + 17), readSamples(lines, top + 17, top + 27, 15)];
    if (integers.length !== 48 || reals.length !== 50)
      throw new FileError(`Its header has ${integers.length} integers and ${reals.length} reals, not 48 and 50.`);
    const [comments, count, rate] = [Math.max(0, integers[15]), integers[16], reals[1]];
    // 1.7e38 stands for "not known".
    if (rate > 1e30)
      throw new FileError('It has no sampling rate, as its samples are unevenly spaced. Use the corrected record.');
    const values = announced(readSamples(lines, top + 27 + comments, lines.length, 10), count);
    return [{ timeStep: 1 / rate, values, units: [accelerationUnit('cm/s2')] }];
  },
};

/** The width in a Fortran format such as (8F10.5). */
const fieldWidth = (line: string): number | undefined => Number(/\( *\d*[FEGI](\d+)/i.exec(line)?.[1]) || undefined;

/** For each channel a header, then blocks of acceleration, velocity and displacement, each below a line that describes it. */
const csmip: RecordFormat = {
  name: 'CSMIP',
  mark: /^\s*(un)?corrected accelerogram.*\bchan(nel)? *\d|\d +points of acc\w* data equally spaced|^\s*uncorrected accelerogram data\b/i,
  read(lines) {
    const starts = indicesOf(lines, /\d +points of acc\w* data/i);
    if (starts.length === 0) throw new FileError('It has no block of corrected acceleration. Use the V2 file.');
    return starts.map((start, index) => {
      const [count, step] = required(lines[start], /(\d+) +points.* at +([\d.]+) *sec/i, 'the time step');
      const [unit] = required(lines[start], /(?:\bin|units:) +([\w/^]+)/i, 'the unit');
      const header = lines.slice(starts[index - 1] ?? 0, start).join('\n');
      const end = nextLine(lines, start + 1, /points of|end of data|^\/&/i);
      const [, peak, peakUnit] = /peak acceleration *= *(\S+) +(\S+)/i.exec(header) ?? [];
      return {
        name: /^ *chan *\d+: *\S+( \S+)?/im.exec(header)?.[0],
        timeStep: Number(step),
        values: announced(readSamples(lines, start + 1, end, fieldWidth(lines[start]) ?? 10), Number(count)),
        units: [accelerationUnit(unit)],
        peak: statedPeak(peak, peakUnit),
      };
    });
  },
};

/** For each channel text, integers, reals, comments and samples, each part below a line that describes it. */
const cosmos: RecordFormat = {
  name: 'COSMOS',
  mark: /\(Format v\d\d\.\d\d with|(Integer|Real)[- ]header values follow/i,
  read(lines) {
    const starts = indicesOf(lines, /^ *\d+ +(raw +)?acc\S* +(pts|points)/i);
    const other = /velocity|displacement|response spectr\w+/i.exec(lines[0]);
    if (starts.length === 0)
      throw other ? notAcceleration(other[0]) : new FileError('It has no block of acceleration.');
    return starts.map((start, index) => {
      const [count, unit] = required(lines[start], /(\d+).*units *= *([^\s,(]+)/i, 'the unit');
      if (!findUnit('acceleration', unit))
        throw new FileError(`Its samples are in ${describe(unit)}. Use the V2 file.`);
      const header = lines.slice(starts[index - 1] ?? 0, start);
      const at = lines.findLastIndex((line, above) => above < start && /Real[- ]header values/i.test(line));
      const [rows] = required(lines[at], /follow on +(\d+)/i, 'its real values');
      const reals = readSamples(lines, at + 1, at + 1 + Number(rows), fieldWidth(lines[at]));
      // Real 62 is the step of this series in ms, and real 34 that of the recorder in s. Unknown ones are negative.
      const duration = Number(/approx\.? *([\d.]+)/i.exec(lines[start])?.[1]);
      const fits = (step: number): boolean => step > 0 && !(Math.abs(step * Number(count) - duration) > 1 + step);
      const timeStep = [reals[61] / 1000, reals[33]].find(fits);
      if (!timeStep) throw new FileError(`Its header gives no time step that fits ${count} samples in ${duration} s.`);
      const end = nextLine(lines, start + 1, /^ *End[- ]of[- ]data/i);
      return {
        name: header.map((line) => /Sta Chan *\d+: *[^(]*/i.exec(line)?.[0]).findLast(Boolean),
        timeStep,
        values: announced(readSamples(lines, start + 1, end, fieldWidth(lines[start])), Number(count)),
        units: [accelerationUnit(unit)],
      };
    });
  },
};

/** For each component 16 lines of text, 10 of numbers, then acceleration in mm/s², velocity and displacement, 10 to a line. */
const geonet: RecordFormat = {
  name: 'GeoNet',
  mark: /^ *(un)?corrected accelerogram(.*(GNS Science|Geological (and|&) Nuclear)|[^]*Accelerometer Axis)/im,
  read(lines) {
    const starts = indicesOf(lines, /^ *(un)?corrected accelerogram/i);
    return starts.map((start, index) => {
      const header = lines.slice(start, start + 16).join('\n');
      const count = Number(required(header, /Number of points +(\d+)/i, 'the number of points')[0]);
      const rounded = Number(required(header, /([\d.]+) *sec\w* intervals/i, 'the time step')[0]);
      // The text gives the step to the millisecond, and the third line of reals to a digit more.
      const exact = numbersOf(lines[start + 22] ?? '', 8)?.[5] ?? NaN;
      const [, peak, unit = 'mm/s/s'] = /Acceleration: +peak +(\S+) +(\S+)/i.exec(header) ?? [];
      const end = Math.min(start + 26 + Math.ceil(count / 10), starts[index + 1] ?? Infinity);
      return {
        name: /^Component +\S+/im.exec(header)?.[0],
        timeStep: Math.abs(exact - rounded) < 6e-4 ? exact : rounded,
        values: announced(readSamples(lines, start + 26, end, 8), count),
        units: [accelerationUnit(unit)],
        peak: statedPeak(peak, unit),
      };
    });
  },
};

/** Longer than any of these headers. */
const HEADER_LINES = 100;

export function findFormat(text: string): RecordFormat | undefined {
  const top = text.split('\n', HEADER_LINES).map((line) => line.slice(0, 300));
  return [esm, knet, smc, geonet, cosmos, csmip, peer].find(({ mark }) => mark.test(top.join('\n')));
}
