// The frames of the protocol, on standard input and output. docs/languages.md defines them.
import { readSync } from 'node:fs';
import { FileError, InputError } from '../../src/support/errors.js';
import { fileFault } from '../node/files.js';
import { STANDARD_OUTPUT, writeDescriptor } from '../node/write.js';

const MAGIC = 'SGRN';
const VERSION = 1;
const HEADER_BYTES = 16;
const STANDARD_INPUT = 0;
/** One system call moves under 2 GiB, and the largest matrix is more than one byte array can view. */
const NUMBERS_PER_WRITE = 2 ** 24;
/** A frame up to the size of a pipe's buffer goes in one write, so that its reader wakes once. */
const JOINED_BYTES = 2 ** 16;
/** How long an empty input that does not block is left before the next try. */
const EMPTY_INPUT_WAIT_MS = 0.2;

export const REPLY = { result: 101, error: 102, warning: 103, working: 104 } as const;

export interface Header {
  readonly kind: number;
  readonly textBytes: number;
  readonly numberCount: number;
}

export interface Body {
  readonly text?: string;
  /** Sent one after the other. */
  readonly numbers?: readonly Float64Array[];
}

const bytesOf = ({ buffer, byteOffset, byteLength }: Float64Array): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

export function encodeHeader({ kind, textBytes, numberCount }: Header): Uint8Array {
  const header = Buffer.alloc(HEADER_BYTES, MAGIC);
  header.writeUInt16LE(VERSION, 4);
  header.writeUInt16LE(kind, 6);
  header.writeUInt32LE(textBytes, 8);
  header.writeUInt32LE(numberCount, 12);
  return header;
}

export function writeFrame(kind: number, { text = '', numbers = [] }: Body): void {
  const encoded = Buffer.from(text);
  const numberCount = numbers.reduce((sum, { length }) => sum + length, 0);
  const parts = [encodeHeader({ kind, textBytes: encoded.length, numberCount }), encoded];
  for (const array of numbers)
    for (let at = 0; at < array.length; at += NUMBERS_PER_WRITE)
      parts.push(bytesOf(array.subarray(at, at + NUMBERS_PER_WRITE)));
  try {
    for (const part of 8 * numberCount < JOINED_BYTES ? [Buffer.concat(parts)] : parts)
      writeDescriptor(STANDARD_OUTPUT, part);
  } catch (error) {
    // The client has gone, and the next read meets the end of the input.
    if ((error as NodeJS.ErrnoException).code === 'ECONNRESET') return;
    throw new FileError(fileFault('write', 'standard output', error), { cause: error });
  }
}

/** Blocks until `bytes` is full or the input ends, and gives the count read. Streams would double a small call's time. */
function fill(bytes: Uint8Array): number {
  let filled = 0;
  while (filled < bytes.length) {
    try {
      const count = readSync(STANDARD_INPUT, bytes, filled, bytes.length - filled, null);
      if (count === 0) break;
      filled += count;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // The end of the input, as Windows and as a socket report it.
      if (code === 'EOF' || code === 'ECONNRESET') break;
      if (code !== 'EAGAIN' && code !== 'EINTR')
        throw new FileError(fileFault('read', 'standard input', error), { cause: error });
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, EMPTY_INPUT_WAIT_MS);
    }
  }
  return filled;
}

const cutShort = (): InputError =>
  new InputError('The input ends inside a request. Send as many bytes as its header announces.');

/** The next header, or nothing at the end of the input. After an error, the start of the next frame is unknown. */
export function readHeader(): Header | undefined {
  const header = Buffer.alloc(HEADER_BYTES);
  const count = fill(header);
  if (count === 0) return undefined;
  if (!MAGIC.startsWith(header.toString('latin1', 0, Math.min(count, MAGIC.length)))) {
    throw new InputError(
      `A request starts with "${MAGIC}", not with the bytes ${header.toString('hex', 0, MAGIC.length)}. Use a client, or see docs/languages.md.`,
    );
  }
  if (count < HEADER_BYTES) throw cutShort();
  const version = header.readUInt16LE(4);
  if (version !== VERSION) {
    throw new InputError(
      `The request is of protocol version ${version}, but this server speaks version ${VERSION}. Use the client that came with it.`,
    );
  }
  return { kind: header.readUInt16LE(6), textBytes: header.readUInt32LE(8), numberCount: header.readUInt32LE(12) };
}

export function readBody({ textBytes, numberCount }: Header): { text: string; numbers: Float64Array } {
  // The text is placed so that the numbers after it are aligned.
  const start = -textBytes & 7;
  const bytes = Buffer.from(new ArrayBuffer(start + textBytes + 8 * numberCount), start);
  if (fill(bytes) < bytes.length) throw cutShort();
  return { text: bytes.toString('utf8', 0, textBytes), numbers: new Float64Array(bytes.buffer, start + textBytes) };
}

/** Passes over a body without holding it. */
export function skipBody({ textBytes, numberCount }: Header): void {
  const scratch = new Uint8Array(JOINED_BYTES);
  for (let left = textBytes + 8 * numberCount; left > 0; left -= scratch.length) {
    const part = scratch.subarray(0, Math.min(left, scratch.length));
    if (fill(part) < part.length) throw cutShort();
  }
}
