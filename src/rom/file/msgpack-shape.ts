import { RomFileError } from '../../support/errors.js';

const MAX_NESTING = 16;
const MAX_VALUES = 4_000_000;
const PROTO = new TextEncoder().encode('__proto__');
/** Bytes after the type byte of nil, booleans, floats and integers of up to 32 bits. */
const FIXED: Readonly<Record<number, number>> = {
  0xc0: 0,
  0xc2: 0,
  0xc3: 0,
  0xca: 4,
  0xcb: 8,
  0xcc: 1,
  0xcd: 2,
  0xce: 4,
  0xd0: 1,
  0xd1: 2,
  0xd2: 4,
};

export function damaged(cause: string): RomFileError {
  return new RomFileError(`The ROM file is damaged: ${cause}. Fetch it again, or rebuild it.`);
}

/**
 * Checks that `bytes` are exactly one msgpack value of plain types. The decoder alone would ignore trailing bytes,
 * obey a `__proto__` key, and overflow the stack on deep nesting.
 */
export function checkMsgpackShape(bytes: Uint8Array): void {
  let at = 0;
  let values = 0;
  const skip = (count: number): number => {
    if (count > bytes.length - at) throw damaged(`it is cut short after ${bytes.length} bytes`);
    return (at += count) - count;
  };
  const length = (width: number): number => bytes.subarray(skip(width), at).reduce((sum, byte) => 256 * sum + byte, 0);
  const stringLength = (type: number): number | undefined =>
    type >= 0xa0 && type <= 0xbf ? type - 0xa0 : type >= 0xd9 && type <= 0xdb ? length(1 << (type - 0xd9)) : undefined;

  const key = (): void => {
    const count = stringLength(bytes[skip(1)]);
    if (count === undefined) throw damaged(`the key at byte ${at - 1} is not text`);
    const start = skip(count);
    const text = bytes.subarray(start, at);
    // ASCII only, so that no other spelling decodes to a forbidden key.
    if (text.some((byte) => byte > 0x7f)) throw damaged(`the key at byte ${start} is not ASCII`);
    if (count === PROTO.length && text.every((byte, i) => byte === PROTO[i])) throw damaged('it has a key __proto__');
  };

  const value = (depth: number): void => {
    if (depth > MAX_NESTING) throw damaged(`it nests deeper than ${MAX_NESTING} levels`);
    if (++values > MAX_VALUES) throw damaged(`it holds more than ${MAX_VALUES} values`);
    const type = bytes[skip(1)];
    if (type < 0x80 || type >= 0xe0) return;
    const plain =
      FIXED[type] ?? stringLength(type) ?? (type >= 0xc4 && type <= 0xc6 ? length(1 << (type - 0xc4)) : undefined);
    if (plain !== undefined) return void skip(plain);
    if (type > 0x9f && type < 0xdc)
      throw damaged(`byte ${at - 1} starts a value of a type that the format does not use`);
    const isMap = type < 0x90 || type >= 0xde;
    for (let left = type < 0xa0 ? type & 0x0f : length(type % 2 ? 4 : 2); left > 0; left--) {
      if (isMap) key();
      value(depth + 1);
    }
  };

  value(0);
  if (at < bytes.length) throw damaged(`${bytes.length - at} byte(s) follow its end`);
}
