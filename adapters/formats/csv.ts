import Papa from 'papaparse';

/** How a cell starts if a spreadsheet would run it as a formula. */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;

/** CSV text. Numbers keep every digit; text that a spreadsheet would run gets a leading apostrophe. */
export function writeCsv(header: string[], rows: (string | number)[][]): string {
  return `${Papa.unparse([header, ...rows], { newline: '\n', escapeFormulae: FORMULA })}\n`;
}
