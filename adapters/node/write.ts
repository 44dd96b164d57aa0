// Writes to whatever a path leads to: a file, a pipe, a device, or a descriptor that the process holds open.
import { constants, fstatSync, writeSync, type BigIntStats } from 'node:fs';
import { access, lstat, open, readlink, realpath, rename, rm, stat, type FileHandle } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { FileError } from '../../src/support/errors.js';
import { fileFault } from './files.js';

export type Contents = Uint8Array | string;

/** Where a path ends, after its links. `identity` is the same for all names of one file. */
export type Destination =
  | { readonly kind: 'descriptor'; readonly descriptor: number; readonly identity?: string }
  | { readonly kind: 'stream'; readonly path: string; readonly identity?: string }
  | { readonly kind: 'file'; readonly path: string; readonly identity: string; readonly old?: BigIntStats };

export const STANDARD_OUTPUT = 1;
const STANDARD_ERROR = 2;
/** As many as Linux follows. */
const MOST_LINKS = 40;
/** The folders in which Linux, macOS and the BSDs show open descriptors. /dev/stdout leads into one. */
const DESCRIPTOR_FOLDER = /^\/(?:dev|proc\/(\d+)(?:\/task\/\d+)?)\/fd$/;
/** Characters of a name that its temporary file keeps, so that it stays under 255 bytes in any script. */
const KEPT_CHARACTERS = 50;
/** How long a full pipe is left to its reader before the next try. */
const FULL_PIPE_WAIT_MS = 1;

const systemError = (code: string): Error => Object.assign(new Error(code), { code });
const identityOf = (status?: BigIntStats): string | undefined =>
  status?.isFile() ? `${status.dev}:${status.ino}` : undefined;

function unlessAbsent(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
}

/** Follows links one by one, since `realpath` fails on a dangling link and sees through a descriptor to its file. */
export async function destinationOf(path: string): Promise<Destination> {
  for (let links = 0; links <= MOST_LINKS; links++) {
    if (path === '') throw systemError('ENOENT');
    if (path.endsWith('/') || path.endsWith(sep)) throw systemError('EISDIR');
    const folder = await realpath(dirname(path));
    const end = join(folder, basename(path));
    const descriptors = DESCRIPTOR_FOLDER.exec(folder);
    if (descriptors) {
      const identity = identityOf(await stat(end, { bigint: true }));
      const own = descriptors[1] === undefined || descriptors[1] === (await readlink('/proc/self'));
      return own
        ? { kind: 'descriptor', descriptor: Number(basename(end)), identity }
        : { kind: 'stream', path: end, identity };
    }
    const old = await lstat(end, { bigint: true }).catch(unlessAbsent);
    if (!old) return { kind: 'file', path: end, identity: end };
    if (old.isDirectory()) throw systemError('EISDIR');
    if (old.isSymbolicLink()) {
      const target = await readlink(end);
      // Not `join`, which would cancel a `..` against a link before it.
      path = isAbsolute(target) ? target : folder + sep + target;
      continue;
    }
    const identity = identityOf(old);
    if (!identity) return { kind: 'stream', path: end };
    // To replace the file that output is redirected to would lose all else that is written there.
    const descriptor = [STANDARD_OUTPUT, STANDARD_ERROR].find(
      (own) => identityOf(fstatSync(own, { bigint: true })) === identity,
    );
    return descriptor ? { kind: 'descriptor', descriptor, identity } : { kind: 'file', path: end, identity, old };
  }
  throw systemError('ELOOP');
}

/** The destination of `path`, or a `FileError` that says why it cannot be written. */
export async function requireWritable(path: string): Promise<Destination> {
  try {
    const destination = await destinationOf(path);
    if (destination.kind === 'stream') await access(destination.path, constants.W_OK);
    if (destination.kind !== 'file') return destination;
    const { path: end, old } = destination;
    // A rename asks only the folder for permission, and root needs none.
    if (old && (Number(old.mode) & 0o222) === 0)
      throw new FileError(`Cannot write ${path}: the file is read-only. Make it writable, or choose another name.`);
    if (old) await access(end, constants.W_OK);
    await access(dirname(end), constants.W_OK).catch((error) => {
      throw new FileError(fileFault('write', `${path} in the folder ${dirname(end)}`, error), { cause: error });
    });
    return destination;
  } catch (error) {
    throw new FileError(fileFault('write', path, error), { cause: error });
  }
}

/** Writes every byte or throws. `process.stdout` drops the rest of a write that a full disk cuts short. */
export function writeDescriptor(descriptor: number, contents: Contents): void {
  const bytes = typeof contents === 'string' ? Buffer.from(contents) : contents;
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // A reader of standard output, such as `head`, may stop early.
      if (code === 'EPIPE' && descriptor === STANDARD_OUTPUT) return;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_WAIT_MS);
    }
  }
}

/** Only root may give a file away, a user may still keep its group, and some file systems hold none of these. */
async function keepOwnerAndMode(file: FileHandle, { uid, gid, mode }: BigIntStats): Promise<void> {
  await file
    .chown(Number(uid), Number(gid))
    .catch(() => file.chown(-1, Number(gid)))
    .catch(() => undefined);
  await file.chmod(Number(mode) & 0o777).catch(() => undefined);
}

/** Writes beside the file, flushes, then renames: whatever happens, `path` holds the old file or the new one. */
async function replaceFile(path: string, contents: Contents, old?: BigIntStats): Promise<void> {
  const unique = Math.random().toString(36).slice(2);
  const temporary = join(dirname(path), `.${basename(path).slice(0, KEPT_CHARACTERS)}.${unique}.tmp`);
  const file = await open(temporary, 'wx', old && Number(old.mode) & 0o777);
  try {
    if (old) await keepOwnerAndMode(file, old);
    await file.writeFile(contents);
    await file.sync();
    await file.close();
    await rename(temporary, path);
  } catch (error) {
    await Promise.allSettled([file.close(), rm(temporary, { force: true })]);
    throw error;
  }
}

/** Replaces a file atomically, with its mode and owner. Links stay, and pipes, devices and descriptors are added to. */
export async function writeOutput(path: string, contents: Contents): Promise<void> {
  const destination = await requireWritable(path);
  try {
    if (destination.kind === 'descriptor') return writeDescriptor(destination.descriptor, contents);
    if (destination.kind === 'file') return await replaceFile(destination.path, contents, destination.old);
    const stream = await open(destination.path, constants.O_WRONLY | constants.O_APPEND);
    await stream.writeFile(contents).finally(() => stream.close());
  } catch (error) {
    throw new FileError(fileFault('write', path, error), { cause: error });
  }
}
