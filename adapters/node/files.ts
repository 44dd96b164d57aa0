import { open } from 'node:fs/promises';
import { FileError } from '../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder. Check the path',
  ENOTDIR: 'a part of the path is not a folder. Check the path',
  EISDIR: 'it is a folder. Name a file',
  EACCES: 'permission is denied. Check its access rights',
  EPERM: 'permission is denied. Check its access rights',
  EROFS: 'the disk is read-only. Choose another folder',
  ENOSPC: 'the disk is full. Free some space',
  EDQUOT: 'the disk quota is used up. Free some space',
  ELOOP: 'its links form a loop. Check the path',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one',
  EPIPE: 'the reader of the pipe has closed it. Check the program at its other end',
  EBADF: 'it is not open for that. Check the redirection',
  EFBIG: 'it is larger than the system allows. Raise the limit on file size',
};

/** An error of the file system in words; any other error is thrown on. */
export function fileFault(action: 'read' | 'write', path: string | URL, error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  if (typeof code !== 'string' || code === 'ABORT_ERR') throw error;
  return `Cannot ${action} ${path}: ${CAUSES[code] ?? message}.`;
}

/** The bytes of a file or pipe. `checkSize` sees every size reached, and throws to stop the reading. */
export async function readBytes(
  path: string | URL,
  checkSize: (bytes: number) => void,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  const file = await open(path);
  try {
    const status = await file.stat();
    checkSize(status.size);
    if (status.isFile()) {
      // One request for all of it; `readFile` would make one for each half megabyte.
      const bytes = new Uint8Array(status.size);
      const { bytesRead } = await file.read(bytes, 0, bytes.length, 0);
      signal?.throwIfAborted();
      if (bytesRead > 0 && bytesRead === bytes.length) return bytes;
    }
    const parts: Buffer[] = [];
    let length = 0;
    for await (const part of file.createReadStream({ autoClose: false }) as AsyncIterable<Buffer>) {
      signal?.throwIfAborted();
      checkSize((length += part.length));
      parts.push(part);
    }
    return new Uint8Array(Buffer.concat(parts));
  } finally {
    await file.close();
  }
}

/** A user's file, or a `FileError` that says why not. */
export async function readInput(path: string, limit: number = limits.inputFileBytes): Promise<Uint8Array> {
  try {
    return await readBytes(path, (bytes) =>
      requireWithinLimit(`bytes in ${path}`, bytes, limit, 'Check that it is the right file.'),
    );
  } catch (error) {
    throw new FileError(fileFault('read', path, error), { cause: error });
  }
}
