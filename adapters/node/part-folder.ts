import { mkdir, readdir, readFile, rm, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { PartStore } from '../../src/rom/space/finished-parts.js';
import { FileError } from '../../src/support/errors.js';
import { fileFault } from './files.js';
import { writeOutput } from './write.js';

export interface PartFolder extends PartStore {
  /** Deletes the parts, and the folder unless it holds anything else. Call it once the ROM is saved. */
  clear(): Promise<void>;
}

/** A part, or the temporary file that a killed write of one has left. */
const OWN_FILE = /^\.?[\da-f-]{36}\.part(\.\w+\.tmp)?$/;

/** Keeps the finished parts of a build as files in a folder, which is made when the first one is there. */
export function partFolder(path: string): PartFolder {
  const ownFiles = async (): Promise<string[]> =>
    (await readdir(path).catch(() => [])).filter((name) => OWN_FILE.test(name)).map((name) => join(path, name));
  return {
    async load() {
      // A part that cannot be read is built again.
      const parts = await Promise.allSettled((await ownFiles()).map((file) => readFile(file)));
      return parts.flatMap((part) => (part.status === 'fulfilled' ? [new Uint8Array(part.value)] : []));
    },
    async keep(part) {
      await mkdir(path, { recursive: true }).catch((error) => {
        throw new FileError(fileFault('write', path, error), { cause: error });
      });
      await writeOutput(join(path, `${crypto.randomUUID()}.part`), part);
    },
    async clear() {
      for (const file of await ownFiles()) await rm(file, { force: true });
      await rmdir(path).catch(() => undefined);
    },
  };
}
