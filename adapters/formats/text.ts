import { describe, FileError, InputError } from '../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import { startsWith } from './bytes.js';

/** A file's bytes, or its text. */
export type FileData = Uint8Array | string;

const FOREIGN_FILES: [signature: number[], message: string][] = [
  [[0xd0, 0xcf, 0x11, 0xe0], 'an old .xls or a password-protected workbook. Save it as plain .xlsx or CSV'],
  [[0x1f, 0x8b], 'packed with gzip. Unpack it first'],
  [[0x25, 0x50, 0x44, 0x46], 'a PDF. Copy its table into a CSV file'],
];

const SEPARATES = Uint8Array.from({ length: 128 }, (_, code) =>
  Number('\t\n ,;|[{'.includes(String.fromCharCode(code))),
);
const SPACE = 32;

export function checkFileData(data: FileData): void {
  if (typeof data !== 'string' && !(ArrayBuffer.isView(data) && data.BYTES_PER_ELEMENT === 1)) {
    throw new InputError(`A file's content must be a Uint8Array or a string, not ${describe(data)}.`);
  }
  requireWithinLimit('bytes in a file', data.length, limits.inputFileBytes, 'Keep only the part that is needed.');
}

/** Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, [0xff, 0xfe])) return 'utf-16le';
  if (startsWith(bytes, [0xfe, 0xff])) return 'utf-16be';
  const head = bytes.subarray(0, 1024);
  const zeros = (parity: number): number => head.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zeros(1) > head.length / 4) return 'utf-16le';
  return zeros(0) > head.length / 4 ? 'utf-16be' : undefined;
}

/** The characters of the bytes 0x80 to 0x9F in Windows-1252, for which Node 20 gives control codes. */
const WINDOWS_PUNCTUATION = '€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ';

/** UTF-8, UTF-16, or else Windows-1252: other code pages differ from it in labels only, never in digits. */
export function decodeBytes(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252')
      .decode(startsWith(bytes, [0xef, 0xbb, 0xbf]) ? bytes.subarray(3) : bytes)
      .replace(/[\x80-\x9f]/g, (code) => WINDOWS_PUNCTUATION[code.charCodeAt(0) - 0x80]);
  }
}

/** Plain forms of typographic characters: full-width digits, hard spaces, minus signs. */
export function plainText(text: string): string {
  if (!/[^ -~\t\n]/.test(text)) return text;
  return (
    text
      .replace(/\r\n?|[\f\v\u2028\u2029]/g, '\n')
      // A raised digit after a number is a power or a footnote: 10³ must not become 103.
      .replace(/(?<=\d)(?=[⁰¹²³⁴-⁹])/g, '^')
      .normalize('NFKC')
      .replace(/[\ufeff\u00ad\u200b-\u200f\u202a-\u202e\u2060]/g, '')
      .replace(/[\u2010-\u2015\u2212]/g, '-')
      .replace(/[‘’]/g, "'")
      .replaceAll('\x1a', '')
  );
}

/** The text of any input file, with \n for line ends. */
export function decodeText(data: FileData): string {
  checkFileData(data);
  if (typeof data === 'string' && data.length < 500 && /^[^\n\r]*\.[a-z][a-z\d]{1,6}$/i.test(data))
    throw new InputError(`${describe(data)} looks like a path. Pass the file's contents, as readFileSync gives them.`);
  const foreign = typeof data === 'string' ? undefined : FOREIGN_FILES.find(([start]) => startsWith(data, start));
  if (foreign) throw new FileError(`The file is ${foreign[1]}.`);
  const raw = typeof data === 'string' ? data : decodeBytes(data);
  if (raw.includes('\0')) throw new FileError('The file is binary, or text in UTF-32. Save it as UTF-8 text.');
  const text = plainText(raw);
  if (!/\S/.test(text)) throw new FileError('The file is empty.');
  if (/^\s*<(!doctype|html|\?xml)/i.test(text)) {
    throw new FileError('The file is a web page or XML, not data. Download the raw file, or save its table as CSV.');
  }
  return text;
}

/** Refuses a text of more than `limit` values before anything is allocated for them. */
export function requireFewValues(text: string, limit: number): void {
  const remedy = 'Keep only the part that is needed.';
  requireWithinLimit('characters in a file', text.length, 32 * limit, remedy);
  let count = 0;
  let previous = 0;
  for (let at = 0; at < text.length && count <= limit; at++) {
    const code = text.charCodeAt(at);
    // A run of spaces parts two values only once.
    if (SEPARATES[code] && !(code === SPACE && previous === SPACE)) count++;
    previous = code;
  }
  requireWithinLimit('or more values in a file', count, limit, remedy);
}

/** The value of a text that starts as JSON does, else undefined. */
export function parseIfJson(text: string): unknown {
  // Comments or a code fence above it make it faulty JSON rather than a table.
  const start = text
    .slice(0, 10_000)
    .replace(/^ *(\/\/|\/\*|#|```).*/gm, '')
    .trimStart();
  if (!/^(\{|\[\s*[[{\]])/.test(start)) return undefined;
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = /position (\d+)/.exec(message);
    const line = position ? ` on line ${text.slice(0, Number(position[1])).split('\n').length}` : '';
    throw new FileError(`The file is not valid JSON${line}: ${message.replace(/\s+/g, ' ')}.`);
  }
}

/** The first key that an object of a JSON text has twice, and where. JSON keeps only the last of its values. */
export function repeatedKey(json: string): string | undefined {
  const open: Set<string>[] = [];
  for (const { 0: token, 1: key, 2: colon, index } of json.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g)) {
    if (token === '{') open.push(new Set());
    else if (token === '}') open.pop();
    else if (colon && open.at(-1)!.has(key))
      return `${describe(JSON.parse(key))} a second time on line ${json.slice(0, index).split('\n').length}`;
    else if (colon) open.at(-1)!.add(key);
  }
  return undefined;
}
