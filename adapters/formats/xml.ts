// The zipped XML that a workbook is made of.
import { gzipSync, Unzip, UnzipInflate } from 'fflate';
import { Parser } from 'saxen';
import { FileError, SoilgreenError } from '../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import { concatenate } from './bytes.js';
import { decodeBytes } from './text.js';

/** Packed bytes inflated at a time. Deflate expands at most 1032-fold, so the limit is overshot by 4 MB at most. */
const CHUNK = 4096;

export function damagedWorkbook(detail: string): FileError {
  return new FileError(`The workbook is damaged or cut short (${detail}). Save it again, or export it as CSV.`);
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** The CRC-32 of each entry in the central directory. fflate does not check them, and a flipped bit may be a digit. */
function listedChecksums(bytes: Uint8Array): Set<number> {
  const view = viewOf(bytes);
  const checksums = new Set<number>();
  for (let at = 0; at + 20 <= bytes.length && checksums.size < 65_536; at++) {
    if (bytes[at] === 0x50 && view.getUint32(at, true) === 0x02014b50) checksums.add(view.getUint32(at + 16, true));
  }
  return checksums;
}

/** CRC-32, which fflate gives only as the last word but one of a gzip stream. */
function checksum(bytes: Uint8Array): number {
  return viewOf(gzipSync(bytes, { level: 0 }).subarray(-8)).getUint32(0, true);
}

/** The text of each entry whose lower-case name matches `wanted`. Sizes are counted, never taken on trust. */
export function unzipTexts(bytes: Uint8Array, wanted: RegExp): Map<string, string> {
  const texts = new Map<string, string>();
  const checksums = listedChecksums(bytes);
  let unpacked = 0;
  const unzip = new Unzip((file) => {
    const name = file.name.toLowerCase().replaceAll('\\', '/');
    if (!wanted.test(name)) return;
    const chunks: Uint8Array[] = [];
    file.ondata = (error, chunk, isLast) => {
      if (error) throw error;
      unpacked += chunk.length;
      const remedy = 'Copy the table into a workbook of its own, or export it as CSV.';
      requireWithinLimit('or more unpacked bytes in a workbook', unpacked, limits.workbookBytes, remedy);
      chunks.push(chunk);
      if (!isLast) return;
      const whole = concatenate(chunks);
      if (!checksums.has(checksum(whole))) throw damagedWorkbook(`the checksum of ${name} is wrong or missing`);
      texts.set(name, decodeBytes(whole));
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  try {
    for (let at = 0; at < bytes.length; at += CHUNK)
      unzip.push(bytes.subarray(at, at + CHUNK), at + CHUNK >= bytes.length);
  } catch (error) {
    throw error instanceof SoilgreenError ? error : damagedWorkbook((error as Error).message);
  }
  return texts;
}

export interface XmlVisitor {
  /** `attribute` takes a name without its namespace prefix. */
  open?(tag: string, attribute: (name: string) => string | undefined): void;
  /** `text` is what stood since the last tag. */
  close?(tag: string, text: string): void;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

export function visitXml(xml: string | undefined, visitor: XmlVisitor): void {
  if (xml === undefined) return;
  let text = '';
  new Parser()
    .on('openTag', (name, attributes, decode) => {
      text = '';
      visitor.open?.(localName(name), (wanted) => {
        const all = attributes();
        const key = Object.keys(all).find((each) => localName(each) === wanted);
        return key && decode(all[key]);
      });
    })
    .on('text', (part, decode) => void (text += decode(part)))
    .on('cdata', (part) => void (text += part))
    .on('closeTag', (name) => {
      visitor.close?.(localName(name), text);
      text = '';
    })
    .on('error', (error) => {
      throw damagedWorkbook(error.message.split('\n')[0]);
    })
    .parse(xml);
}
