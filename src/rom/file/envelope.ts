// The outer layer of every ROM file: a name, a format version, a checksum, and the model as bytes. See docs/rom-format.md.
import msgpack from 'msgpack-lite';
import { isRecord } from '../../support/checks.js';
import { describe, RomFileError } from '../../support/errors.js';
import { limits, requireWithinLimit } from '../../support/limits.js';
import { checkMsgpackShape, damaged } from './msgpack-shape.js';

const NEWEST_VERSION = 2;
const FORMAT_NAME = 'soilgreen-rom';
/** ArrayBuffers become plain `bin`, which any language reads. */
const options = { codec: msgpack.createCodec({ preset: true, binarraybuffer: true }) };

const encode = (value: unknown): Uint8Array<ArrayBuffer> => new Uint8Array(msgpack.encode(value, options));
/** Every version starts with a small map whose first entry is the format's name. */
const SIGNATURE = encode({ format: FORMAT_NAME }).subarray(1);

/** The decoder slices every `bin` and then copies the slice. Given these bytes, it copies once. */
class SharedSlices extends Uint8Array<ArrayBuffer> {
  override slice(start?: number, end?: number): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.buffer, this.byteOffset, this.length).subarray(start, end);
  }
}

function decode(bytes: Uint8Array): Record<string, unknown> {
  checkMsgpackShape(bytes);
  const value: unknown = msgpack.decode(
    new SharedSlices(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length),
    options,
  );
  if (!isRecord(value)) throw damaged('it holds no map');
  return value;
}

async function sha256(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array<ArrayBuffer>> {
  // Browsers hide their own digest from pages served over plain HTTP.
  if (globalThis.crypto?.subtle) return new Uint8Array(await crypto.subtle.digest('SHA-256', bytes));
  return new Uint8Array((await import('@noble/hashes/sha2')).sha256(bytes));
}

/** Whether a file's first bytes are those of a ROM. */
export function looksLikeRom(bytes: Uint8Array): boolean {
  return (bytes[0] & 0xf0) === 0x80 && SIGNATURE.every((byte, i) => i + 1 >= bytes.length || bytes[i + 1] === byte);
}

function requireRomSize(bytes: number): void {
  requireWithinLimit(
    'bytes of ROM file',
    bytes,
    limits.romFileBytes,
    'Use a smaller box or band, or a looser tolerance.',
  );
}

export async function seal(model: object, version: number): Promise<Uint8Array> {
  const payload = encode(model);
  const checksum = await sha256(payload);
  return encode({ format: FORMAT_NAME, version, sha256: checksum.buffer, payload: payload.buffer });
}

function refuseForeign(bytes: Uint8Array): never {
  const start = new TextDecoder().decode(bytes.subarray(0, 200)).trimStart();
  const cause =
    bytes.length === 0
      ? 'it is empty'
      : start.startsWith('<')
        ? 'it is an HTML or XML page, such as a server sends for an error or a login'
        : start.startsWith('version https://git-lfs')
          ? 'it is a Git LFS pointer; run git lfs pull'
          : 'it does not start as one, so it is another kind of file or damaged';
  throw new RomFileError(`This is not a soilgreen ROM file: ${cause}. Check the path or URL.`);
}

/** The model in a file, once its structure, version and checksum have passed. */
export async function unseal(bytes: Uint8Array): Promise<{ model: Record<string, unknown>; version: number }> {
  requireRomSize(bytes.length);
  if (!looksLikeRom(bytes)) refuseForeign(bytes);
  const envelope = decode(bytes);
  const { version, sha256: stored, payload } = envelope;
  if (Number.isInteger(version) && (version as number) > NEWEST_VERSION) {
    throw new RomFileError(
      `The ROM file has format version ${version}; this soilgreen reads up to ${NEWEST_VERSION}. Upgrade soilgreen.`,
    );
  }
  if (!(Number.isInteger(version) && (version as number) >= 1))
    throw damaged(`its format version is ${describe(version)}`);
  if (!(stored instanceof ArrayBuffer && payload instanceof ArrayBuffer) || Object.keys(envelope).length !== 4) {
    throw damaged('its envelope is not format, version, sha256 and payload');
  }
  const bytesOfModel = new Uint8Array(payload);
  // The platform hashes on another thread meanwhile. A wrong checksum is the better message, so it comes first.
  const [digest, model] = await Promise.allSettled([sha256(bytesOfModel), (async () => decode(bytesOfModel))()]);
  if (digest.status === 'rejected') throw digest.reason;
  const expected = new Uint8Array(stored);
  if (expected.length !== digest.value.length || digest.value.some((byte, i) => byte !== expected[i])) {
    throw damaged('its contents do not match its checksum');
  }
  if (model.status === 'rejected') throw model.reason;
  return { model: model.value, version: version as number };
}
