import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { limits } from '../../src/support/limits.js';
import { runStudy, type StudyOptions, type StudyResult } from '../study/run.js';
import { parseStudy, type Study } from '../study/study.js';
import { readInput } from './files.js';

/** Runs a study file. The paths in it are relative to its own folder, with either kind of slash. */
export async function runStudyFile(
  file: string | URL,
  options: Omit<StudyOptions, 'readFile'> = {},
): Promise<StudyResult> {
  const path = file instanceof URL ? fileURLToPath(file) : file;
  const readFile = (named: string): Promise<Uint8Array> =>
    readInput(resolve(dirname(path), named.replaceAll('\\', '/')), limits.romFileBytes);
  return runStudy(parseStudy(await readInput(path)) as Study, { ...options, readFile });
}
