// Tables set out with spaces, where a space may also sit inside a label or stand for an empty cell.
import { bracketedUnit } from './labels.js';
import { isBlank, isNumeric } from './numbers.js';
import { isUnit } from './units.js';

/** A piece of a line, with the character positions that it covers. */
export interface Span {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const WORD = /"[^"]{0,80}"|(?:\([^()]{0,40}\)|\[[^[\]]{0,40}\]|\S)+/g;

function words(line: string): Span[] {
  return Array.from(line.matchAll(WORD), ({ 0: text, index }) => ({
    text: text.replace(/^"(.*)"$/, '$1'),
    start: index,
    end: index + text.length,
  }));
}

const join = (spans: readonly Span[]): Span => ({
  text: spans.map(({ text }) => text).join(' '),
  start: spans[0].start,
  end: spans.at(-1)!.end,
});

function joinWhere(spans: readonly Span[], belongs: (left: Span, right: Span) => boolean): Span[] {
  const groups: Span[][] = [];
  spans.forEach((span, index) => {
    if (index > 0 && belongs(spans[index - 1], span)) groups.at(-1)!.push(span);
    else groups.push([span]);
  });
  return groups.map(join);
}

const isWord = ({ text }: Span): boolean => !isNumeric(text) && !isBlank(text) && /^\D/.test(text);
const adjacent = (line: string, left: Span, right: Span): boolean => line.slice(left.end, right.start) === ' ';

/** Words, with a unit kept beside its number. Capitals such as M and GM are soil classes. */
function values(line: string): Span[] {
  return joinWhere(
    words(line),
    (left, right) => /^[a-z%]|Pa$/.test(right.text) && isUnit(right.text) && isNumeric(left.text),
  );
}

const phrases = (line: string): Span[] => joinWhere(values(line), (left, right) => isWord(left) && isWord(right));
const blocks = (line: string): Span[] => joinWhere(words(line), (left, right) => adjacent(line, left, right));

/** The likeliest cells of a line on its own: each number, and each run of words. */
export function splitSpaced(line: string): string[] {
  if (/^[\s\d.,eE+-]*$/.test(line)) return line.trim().split(/\s+/);
  return phrases(line).map(({ text }) => text);
}

/** The ways in which a line may divide into labels. */
export function headerSplits(line: string, isKnown: (label: string) => boolean): Span[][] {
  const single = joinWhere(words(line), (_, right) => /^[([]/.test(right.text));
  const longestKnown: Span[] = [];
  for (let at = 0; at < single.length;) {
    // A label ends with its unit.
    const ahead = single.slice(at, at + 6);
    let count = ahead.findIndex(({ text }) => bracketedUnit(text)) + 1 || ahead.length;
    while (count > 1 && !isKnown(join(single.slice(at, at + count)).text)) count--;
    longestKnown.push(join(single.slice(at, (at += count))));
  }
  const unknownJoined = joinWhere(longestKnown, (left, right) => !isKnown(left.text) && !isKnown(right.text));
  return [blocks(line), single, longestKnown, unknownJoined];
}

/** Each word under the label that it touches, or undefined if the line is not lined up with the labels. */
function byPosition(line: string, labels: readonly Span[]): string[] | undefined {
  if (line.includes('\t') || !line.includes('  ')) return undefined;
  const cells = labels.map(() => '');
  const spans = joinWhere(
    values(line),
    (left, right) =>
      adjacent(line, left, right) &&
      (isWord(left) || isWord(right)) &&
      !labels.some(({ start }) => start > left.start && start < right.end),
  );
  for (const { text, start, end } of spans) {
    const touched = labels.flatMap((label, index) => (start < label.end && end > label.start ? [index] : []));
    if (touched.length !== 1 || cells[touched[0]] !== '') return undefined;
    cells[touched[0]] = text;
  }
  return cells;
}

/** One cell for each label, or undefined if it cannot be told which belongs where. */
export function fitSpaced(line: string, labels: readonly Span[]): string[] | undefined {
  const counted = (spans: Span[]): string[] | undefined =>
    spans.length === labels.length ? spans.map(({ text }) => text) : undefined;
  if (/^[\s\d.,eE+-]*$/.test(line)) {
    const numbers = splitSpaced(line);
    if (numbers.length === labels.length) return numbers;
  }
  return (
    byPosition(line, labels) ??
    counted(phrases(line)) ??
    counted(values(line)) ??
    counted(blocks(line)) ??
    counted(
      joinWhere(phrases(line), (left) => left.start === line.search(/\S/) && /^(layer|unit|no\.?)$/i.test(left.text)),
    )
  );
}
