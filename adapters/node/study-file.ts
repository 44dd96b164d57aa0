import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { AnyWave, Wave } from '../../src/green/waves.js';
import { limits } from '../../src/support/limits.js';
import { runStudy, type StudyOptions, type StudyResult } from '../study/run.js';
import { parseStudy, type Study } from '../study/study.js';
import { readInput } from './files.js';

export const readStudy = async (path: string): Promise<Study> => parseStudy(await readInput(path)) as Study;

/** Where a file lies that the study at `path` names: relative to its folder, with either kind of slash. */
export const besideStudy = (path: string, named: string): string => resolve(dirname(path), named.replaceAll('\\', '/'));

export const readStudyInput = (path: string): Promise<Uint8Array> => readInput(path, limits.romFileBytes);

/** Runs a study file. The paths in it are relative to its own folder. */
export async function runStudyFile<W extends AnyWave = Wave>(
  file: string | URL,
  options: Omit<StudyOptions, 'readFile'> = {},
): Promise<StudyResult<W>> {
  const path = file instanceof URL ? fileURLToPath(file) : file;
  return runStudy<W>(await readStudy(path), {
    ...options,
    readFile: (named) => readStudyInput(besideStudy(path, named)),
  });
}
