// How a workbook shows its cells, where that bears on what their numbers mean.
import { plainText } from './text.js';
import { visitXml } from './xml.js';

export interface CellStyle {
  readonly kind: 'plain' | 'percent' | 'date';
  /** The text that the format puts beside the number, such as a unit. */
  readonly caption?: string;
  /** The number is shown divided by this. */
  readonly divisor?: number;
  readonly isStruck?: boolean;
}

/** The built-in formats of dates and times, with those of East Asia and Thailand (ECMA-376, 18.8.30). */
const DATE_FORMATS = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
];
const PERCENT_FORMATS = [9, 10, 67, 68];
/** Quoted or escaped text, a currency, a colour or condition, and padding. */
const LITERAL = /"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*]./g;

function builtInStyle(id: number): CellStyle {
  if (PERCENT_FORMATS.includes(id)) return { kind: 'percent' };
  return { kind: DATE_FORMATS.some(([first, last]) => id >= first && id <= last) ? 'date' : 'plain' };
}

function customStyle(format: string): CellStyle {
  // The first section is for positive numbers.
  const masked = format.replace(LITERAL, (literal) => '~'.repeat(literal.length));
  const code = masked.split(';')[0];
  if (code.includes('%')) return { kind: 'percent' };
  const digits = /^.*(?:[0#?]|general|standard)(,*)/i.exec(code.replace(/(?<=s)\.0+/i, ''));
  if (!digits) return { kind: /[dmyhs]/i.test(code) ? 'date' : 'plain' };
  const textOf = (part: string): string =>
    plainText(part.replace(LITERAL, (_, quoted, escaped, currency) => quoted ?? escaped ?? currency ?? ''))
      .replace(/[()[\]]|\.$/g, '')
      .trim();
  const caption =
    textOf(format.slice(digits[0].length, code.length)) ||
    textOf(format.slice(0, code.search(/[0#?]|general|standard/i)));
  return {
    kind: 'plain',
    caption: caption.replace(/^'$/, 'ft').replace(/^"$/, 'in'),
    divisor: 1000 ** digits[1].length,
  };
}

/** The style of each index that a cell may name. */
export function readStyles(xml: string | undefined): CellStyle[] {
  const formats = new Map<number, CellStyle>();
  const struck: boolean[] = [];
  const styles: CellStyle[] = [];
  let list: string | undefined;
  visitXml(xml, {
    open(tag, attribute) {
      if (['numFmts', 'fonts', 'cellXfs'].includes(tag)) list = tag;
      const id = Number(attribute('numFmtId'));
      if (list === 'numFmts' && tag === 'numFmt')
        formats.set(id, customStyle((attribute('formatCode') ?? '').slice(0, 255)));
      if (list === 'fonts' && tag === 'font') struck.push(false);
      if (list === 'fonts' && tag === 'strike') struck[struck.length - 1] = !/^(0|false)$/.test(attribute('val') ?? '');
      if (list === 'cellXfs' && tag === 'xf')
        styles.push({ ...(formats.get(id) ?? builtInStyle(id)), isStruck: struck[Number(attribute('fontId'))] });
    },
    close(tag) {
      if (tag === list) list = undefined;
    },
  });
  return styles;
}
