// What the text around a record's numbers says about them: step, count, unit, peak.
import { describe, FileError } from '../../../src/support/errors.js';
import { findUnit, type Unit } from '../units.js';
import { fortranNumber } from './samples.js';

export interface Note {
  readonly line: number;
  readonly text: string;
}

export interface Statement<T> extends Note {
  readonly value: T;
  /** It comes from a sentence, which may be about something else, rather than from a key and its value. */
  readonly isLoose?: boolean;
}

/** m/s², with the rounding of its last printed digit. */
export interface Peak {
  readonly value: number;
  readonly rounding: number;
  readonly written: string;
}

export interface Notes {
  /** s. */
  readonly steps: Statement<number>[];
  readonly counts: Statement<number>[];
  /** s. */
  readonly durations: Statement<number>[];
  readonly units: Statement<Unit>[];
  readonly timeUnits: Statement<Unit>[];
  /** What the samples are instead of accelerations: velocity, counts. */
  readonly otherKinds: Statement<string>[];
  /** Factors and units that are stated but cannot be applied. */
  readonly unapplied: Note[];
  peak?: Peak;
}

/** A step this long, in s, holds nothing above 0.5 Hz, so a bare step as long is not in seconds. */
export const LONGEST_STEP = 1;

const VALUE = String.raw`(?<number>1/\d+|(?:\d+(?:[.,]\d+|\.)?|\.\d+)(?:[ed][+-]?\d+)?)`;
const UNIT = String.raw`%?[a-zμ][\w/^*]*(?: ?s\^?-2)?`;
const TIME_UNIT = String.raw`(?:m|milli|[uμ]|micro)?s(?:ec(?:ond)?s?)?\b`;
const IS = String.raw`[ \t]*(?:[:=,;]|of\b|is\b)?[ \t"]*`;
const matcher = (source: string): RegExp => new RegExp(source, 'gi');
/** "key (unit): value" or "key = value unit". */
const keyed = (keys: string, unit: string): RegExp =>
  matcher(
    String.raw`(?<![a-z])(?:${keys})(?:(?: in | ?[([]| )(?<before>${unit})\.?[)\]]?)?"?${IS}[-+]?${VALUE}(?![\d/]|[:.]\d)(?: *[([]?(?<after>${unit}))?`,
  );

const STEP = keyed(
  String.raw`dt|[Δδ]t|delta ?t|time ?(?:step|interval|increment)|sampl\w* ?(?:interval|period|step|time)|step ?size|^\W*(?:step|delta|interval)|equal spacing|spaced at|zeitschritt|pas de temps`,
  TIME_UNIT,
);
const INTERVALS = matcher(String.raw`\bat ${VALUE} *(?<after>${TIME_UNIT})\.? (?:intervals|steps)`);
const RATE = keyed(
  String.raw`sampl\w* ?(?:rate|freq\w*)|(?<!\d ?)(?:samples per second|sps)|sampled at|^\W*(?:sampling|rate|frequency(?=[ :=]+\d+ ?hz))|fs|abtastrate`,
  'k?hz|sps',
);
const PER_SECOND = matcher(
  String.raw`${VALUE} *(?:sps|(?:samples|points|pts) ?(?:per |/)s(?:ec|econd)?|Hz sampling)\b`,
);
const SAMPLES = '(?:data ?)?(?:points|samples|values|pts|(?:time ?)?steps|rows)|data';
const COUNT = matcher(
  String.raw`(?<![a-z])(?:npts?|ndata|nsamp\w*|(?:n|num|number|no\.?|total) ?(?:of )?(?:${SAMPLES})|sample ?count|^\W*(?:n|count|samples|points))"?${IS}(?<number>\d{1,3}(?:[, ]\d{3})+|\d+)(?![.,]?\d)`,
);
const LOOSE_COUNT = matcher(
  String.raw`(?<![\w.,])(?<number>\d+) +(?:data )?(?:points|samples|values)\b(?! ?(?:per|/|across|to a|in a|a line))`,
);
const DURATION = keyed(String.raw`^\W*(?:(?:total|record) )?(?:duration|length)(?: time)?`, TIME_UNIT);
const PEAK = keyed(String.raw`pga|(?:peak|max(?:imum)?\.?) ?(?:ground |abs\w* )?(?:acc\w*\.?|value)|peak|amax`, UNIT);
/** A unit, perhaps with a factor before or after it. */
const SCALED = String.raw`(?<factor>(?:[x×*] ?)?[\d.]+(?:e[+-]?\d+|\^[+-]?\d+|/\d+)? ?(?:[x×*] |of (?:an? )?)?)?(?<unit>${UNIT})(?<scale>[)\]]? *[/x×*] *[\d.]+(?:e[+-]?\d+|\^[+-]?\d+)?)?`;
const KEYED_UNIT = matcher(
  String.raw`(?:units?(?![a-z])(?: of| are| is)?(?: acc\w*| measure\w*)?(?: in)?[\s:=,"([]+|\bacc\w*[ ,:]*(?:in |[([]))${SCALED}`,
);
const LOOSE_UNIT = matcher(String.raw`(?:\bin |\bto |[([]|units?\W.{1,20}?(?:[,;]| and) ?)${SCALED}`);
/** Units that can be nothing else, wherever they stand, and a line that is only a unit. */
const BARE_UNIT = matcher(
  String.raw`(?<![\w/]|\d ?)(?<unit>[a-z]+/s(?:ec)?(?:\^?2|\*\*2|/s(?:ec)?)|gals?|(?<=^\W*)g(?=\W*$))(?![\w/])`,
);
const UNIT_OF_A_VALUE = matcher(
  String.raw`(?:[([]${UNIT}[)\]]|\bin ${UNIT}(?= *[:=]))[ :=]*[-+]?\.?\d|[:=] *[-+]?[\d.]+ ?[([]${UNIT}[)\]]`,
);
const TIME_IN = matcher(
  String.raw`\btimes?(?: ?units?)?[ :=]*(?:are |is )?(?:in |[([]|(?<=[:=] ?))(?<unit>${TIME_UNIT})(?![)\]]?[ :=]*[\d.])`,
);
const KIND =
  /(?:type|quantity|content|^\W*data)\W+(?<keyed>vel|disp)|(?<!wave |peak |initial |max\w* |ground )\b(?<titled>velocity|displacement)(?: time| record| data| series| history| in | ?[([]|\W*$)|^\W*ground (?<ground>vel|disp)/i;
const FACTOR = keyed(
  String.raw`scal(?:e|ing) ?factor|^\W*(?:scale|factor|multiplier|calibration)|(?:multipl|divid)\w* (?:\w+ )?by`,
  '(?!)',
);
/** Lines about the instrument, or about the record before it was processed. */
const ABOUT_THE_PAST = /\b(?:original\w*|raw|before|resampled from|decimated from|sensor|trigger|full.scale)\b/i;

export const placeOfNote = ({ line, text }: Note): string => `Line ${line} (${describe(text.trim())})`;

/** The firm statements, or all if none is firm. */
export function firmest<T>(statements: readonly Statement<T>[]): readonly Statement<T>[] {
  return statements.every(({ isLoose }) => isLoose) ? statements : statements.filter(({ isLoose }) => !isLoose);
}

export function statedPeak(number: string | undefined, unitName = ''): Peak | undefined {
  const unit = findUnit('acceleration', unitName);
  const value = Math.abs(fortranNumber(number ?? ''));
  if (!unit || !(value > 0)) return undefined;
  const [, decimals = '', exponent = '0'] = /(?:[.,](\d*))?(?:[ed]([+-]?\d+))?\s*$/i.exec(number!)!;
  const rounding = 0.5 * 10 ** (Number(exponent) - decimals.length);
  return { value: value * unit.factor, rounding: rounding * unit.factor, written: `${number!.trim()} ${unit.name}` };
}

/** 0.1, 1e-3, 10^-3 or 1/100. */
function factorOf(text: string): number {
  const [, base, operator, other] = /([\d.]+(?:e[+-]?\d+)?)(?:([/^])([+-]?\d+))?/i.exec(text)!;
  return operator === '^' ? Number(base) ** Number(other) : Number(base) / Number(other ?? 1);
}

/** "g/10" and "0.1 g" are a tenth of g. "g × 10" may be that or ten g, and is refused. */
function scaledUnit(groups: Record<string, string | undefined>, place: string): Unit | undefined {
  const [, name, joined] = /^(.*?)((?<!\*)[/*]\d[\d.]*)?$/.exec(groups.unit!)!;
  const unit = findUnit('acceleration', name);
  const { factor: before, scale: after = joined } = groups;
  if (!unit || (!before && !after)) return unit;
  const written = `${before ?? ''}${name}${after?.replace(/[)\]]/, '') ?? ''}`;
  const factor = (unit.factor * (before ? factorOf(before) : 1)) / (after ? factorOf(after) : 1);
  if ((!after || after.includes('/')) && factor > 0 && factor < Infinity) return { name: written, factor };
  throw new FileError(
    `${place} gives the scaled unit ${describe(written)}, whose factor may multiply or divide the samples. ` +
      `Write the size of one unit, as in "0.1 ${name}" or "${name}/10".`,
  );
}

/** The unit of acceleration in brackets in a column's label, with its factor. */
export function unitInLabel(label: string): Unit | undefined {
  const units = Array.from(label.matchAll(matcher(`[([]${SCALED}`)), ({ groups }) =>
    scaledUnit(groups!, `Column ${describe(label)}`),
  );
  return units.findLast(Boolean);
}

function readUnits(note: Note, text: string, notes: Notes): void {
  const before = notes.units.length;
  for (const { 0: phrase, groups } of text.matchAll(KEYED_UNIT)) {
    const value = scaledUnit(groups!, placeOfNote(note));
    const name = groups!.unit;
    if (value) notes.units.push({ ...note, value });
    else if (/^(counts?|volts?|m?v|lsb)$/i.test(name) || (/\/|ps$/.test(name) && findUnit('velocity', name)))
      notes.otherKinds.push({ ...note, value: `values in ${name}` });
    else if (
      /^\W*(?:\w+ ?)?units? *[:=]/i.test(text) &&
      /^unit/i.test(phrase) &&
      !findUnit('time', name) &&
      !/^si$/i.test(name)
    )
      notes.unapplied.push(note);
  }
  if (notes.units.length > before) return;
  for (const { groups } of [...text.matchAll(LOOSE_UNIT), ...text.matchAll(BARE_UNIT)]) {
    // "Scaled to 0.3 g" gives a value, and no unit.
    const value = groups!.factor ? undefined : scaledUnit(groups!, placeOfNote(note));
    if (value) notes.units.push({ ...note, value, isLoose: true });
  }
}

export function readNotes(lines: readonly Note[]): Notes {
  const notes: Notes = {
    steps: [],
    counts: [],
    durations: [],
    units: [],
    timeUnits: [],
    otherKinds: [],
    unapplied: [],
  };
  for (const note of lines) {
    let text = note.text
      .slice(0, 500)
      .replaceAll('_', ' ')
      .replace(/% g\b/, '%g')
      .replace(/\btenths of (?:an? )?/i, '0.1 ');
    const isLoose = ABOUT_THE_PAST.test(text);
    const found = (pattern: RegExp): { number: number; written: string; unit?: string }[] =>
      Array.from(text.matchAll(pattern), ({ groups }) => ({
        number: groups!.number.includes('/') ? factorOf(groups!.number) : fortranNumber(groups!.number),
        written: groups!.number,
        unit: groups!.before ?? groups!.after,
      })).filter(({ number }) => number !== 0);
    const inSeconds = ({ number, unit = 's' }: { number: number; unit?: string }): number =>
      number * (findUnit('time', unit)?.factor ?? 1);
    for (const step of [...found(STEP), ...found(INTERVALS)]) {
      // A bare step of a second or more is likely in ms, but serves only as a check.
      const isUnclear = step.unit === undefined && step.number >= LONGEST_STEP;
      notes.steps.push({
        ...note,
        value: isUnclear ? step.number / 1000 : inSeconds(step),
        isLoose: isLoose || isUnclear,
      });
    }
    for (const { number, unit } of [...found(RATE), ...found(PER_SECOND)])
      notes.steps.push({ ...note, value: (/^k/i.test(unit ?? '') ? 1e-3 : 1) / number, isLoose });
    for (const { written } of found(COUNT))
      notes.counts.push({ ...note, value: Number(written.replace(/\D/g, '')), isLoose });
    for (const { number } of found(LOOSE_COUNT)) notes.counts.push({ ...note, value: number, isLoose: true });
    for (const duration of found(DURATION)) notes.durations.push({ ...note, value: inSeconds(duration) });
    if (found(FACTOR).some(({ number }) => number !== 1)) notes.unapplied.push(note);
    for (const { written, unit } of found(PEAK)) notes.peak ??= isLoose ? undefined : statedPeak(written, unit);
    // The unit of a peak, or of any other single value, need not be that of the samples.
    text = text.replace(PEAK, ' ').replace(UNIT_OF_A_VALUE, ' ');
    readUnits(note, text, notes);
    for (const { groups } of text.matchAll(TIME_IN)) {
      const value = findUnit('time', groups!.unit);
      if (value) notes.timeUnits.push({ ...note, value });
    }
    const kind = !/\bacc/i.test(text) && KIND.exec(text)?.slice(1).find(Boolean);
    if (kind) notes.otherKinds.push({ ...note, value: /^v/i.test(kind) ? 'velocity' : 'displacement' });
  }
  return notes;
}
