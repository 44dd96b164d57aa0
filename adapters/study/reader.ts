// The files that a study names.
import { SoilgreenError, type WarningHandler } from '../../src/support/errors.js';

export interface Reader {
  readFile(path: string): Promise<Uint8Array> | Uint8Array;
  readonly onWarning: WarningHandler;
}

/** Reads one of the study's files. A fault in it names the file, and an option as the study spells it. */
export async function fromFile<T>(
  { readFile }: Reader,
  path: string,
  parse: (bytes: Uint8Array) => T | Promise<T>,
): Promise<T> {
  const bytes = await readFile(path);
  try {
    return await parse(bytes);
  } catch (error) {
    if (error instanceof SoilgreenError) error.message = `${path}: ${asKeys(error.message)}`;
    throw error;
  }
}

/** `--time-step 0.01` as `"timeStep": 0.01`. */
export const asKeys = (message: string): string =>
  message.replace(
    /(?<![\w-])--([a-z][a-z-]*)( (?=\d))?/g,
    (_, flag: string, valued?: string) =>
      `"${flag.replace(/-(.)/g, (_, next) => next.toUpperCase())}"${valued ? ': ' : ''}`,
  );
