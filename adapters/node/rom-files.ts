import { fileURLToPath } from 'node:url';
import { fetchBytes, requireAtMost } from '../../src/rom/file/fetch.js';
import { loadRomWith, type LoadOptions, type RomSource } from '../../src/rom/load.js';
import type { Rom } from '../../src/rom/rom.js';
import { describe, InputError, RomFileError } from '../../src/support/errors.js';
import { fileFault, readBytes } from './files.js';
import { writeOutput } from './write.js';

export const isRemote = (source: string | URL): boolean => /^(https?|data|blob):/i.test(String(source));

export async function readPathOrUrl(source: string | URL, maxBytes: number, signal?: AbortSignal): Promise<Uint8Array> {
  if (isRemote(source)) return fetchBytes(source, maxBytes, signal);
  try {
    const path = String(source).startsWith('file:') ? new URL(source) : source;
    return await readBytes(path, (bytes) => requireAtMost(bytes, maxBytes, String(source)), signal);
  } catch (error) {
    signal?.throwIfAborted();
    throw new RomFileError(fileFault('read', source, error), { cause: error });
  }
}

/** Reads a ROM from a path, a URL or bytes. A file that is not whole gives a `RomFileError`. */
export function loadRom(source: RomSource, options: LoadOptions = {}): Promise<Rom> {
  return loadRomWith(readPathOrUrl, source, options);
}

/** Writes a ROM's file atomically: a crash or a full disk leaves an old file at `path` whole. */
export async function saveRom(rom: Rom, path: string | URL): Promise<void> {
  if (typeof rom?.toBytes !== 'function')
    throw new InputError(`saveRom takes an awaited ROM and then a path, not ${describe(rom)} first.`);
  if (typeof path !== 'string' && path?.protocol !== 'file:')
    throw new InputError(`saveRom writes to a path or a file URL, not to ${describe(path)}.`);
  return writeOutput(typeof path === 'string' ? path : fileURLToPath(path), rom.toBytes());
}
