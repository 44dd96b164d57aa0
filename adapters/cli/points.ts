// The sources and receivers of a command.
import type { Command, OptionValues } from 'commander';
import { pairLimit } from '../../src/green/queries.js';
import { isPlane, waveTypes, type AnyWave } from '../../src/green/waves.js';
import { chunks } from '../../src/numerics/sequences.js';
import { InputError } from '../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import { readPoints } from '../formats/index.js';
import { collectPoints } from './arguments.js';
import { readInput } from './model.js';
import { PER_LINE_LOAD, warnOnStderr, type OutputFlags } from './output.js';

export interface PointFlags extends OutputFlags {
  source?: number[][];
  receiver?: number[][];
  sources?: string;
  receivers?: string;
}

export const addPointOptions = (command: Command): Command =>
  command
    .option('--source <x,z>', 'a source in m, z down, in 3D as x,y,z; may be repeated', collectPoints)
    .option('--receiver <x,z>', 'a receiver; may be repeated', collectPoints)
    .option('--sources <file>', 'a table of more sources')
    .option('--receivers <file>', 'a table of more receivers');

/** What the values of a wave type are per. */
export const loadNote = (wave: AnyWave): string =>
  isPlane(wave) ? PER_LINE_LOAD : '3D: the load is 1 N at a point, along the positive axis (z is down).';

/** The points of the flags, and then those of their file, each with the coordinates of the wave type. */
export async function pointsOf(
  role: 'source' | 'receiver' | 'normal',
  flags: OptionValues,
  wave: AnyWave,
): Promise<number[][]> {
  const { [`${role}s`]: file, decimal } = flags;
  const listed: number[][] = flags[role] ?? [];
  const { coordinates } = waveTypes[wave];
  const dimension = isPlane(wave) ? 2 : 3;
  const stray = listed.find(({ length }) => length !== dimension);
  if (stray) {
    throw new InputError(
      `--${role}=${stray} has ${stray.length} coordinates, but the wave type ${wave} expects ${dimension}D points. ` +
        `Write it as ${coordinates}, or use --wave ${isPlane(wave) ? '3d' : 'psv or sh'} on a model that holds it.`,
    );
  }
  const read =
    file === undefined ? [] : readPoints(await readInput(file), { dimension, decimal, onWarning: warnOnStderr });
  const points = [...listed, ...chunks(Array.from(read), dimension)];
  if (points.length === 0)
    throw new InputError(`There is no ${role}. Give --${role}=${coordinates}, or --${role}s FILE.`);
  return points;
}

/** Arrays hold more pairs than text does. */
export function requireFewPairs(pairs: number, wave: AnyWave, flags: OutputFlags): void {
  const printed = !flags.export || flags.json || flags.csv;
  requireWithinLimit(
    'pairs over all frequencies',
    pairs,
    pairLimit(wave, printed ? limits.printedPairs : limits.matrixPairs),
    printed ? 'Write them with --export FILE.npz alone, or split the run.' : 'Split the run.',
  );
}
