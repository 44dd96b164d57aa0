// The sources and receivers of a command.
import type { Command, OptionValues } from 'commander';
import { InputError } from '../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import { readPoints } from '../formats/index.js';
import { collectPoints } from './arguments.js';
import { readInput } from './model.js';
import { warnOnStderr, type OutputFlags } from './output.js';

export interface PointFlags extends OutputFlags {
  source?: number[];
  receiver?: number[];
  sources?: string;
  receivers?: string;
}

export const addPointOptions = (command: Command): Command =>
  command
    .option('--source <x,z>', 'a source in m, z down; may be repeated', collectPoints)
    .option('--receiver <x,z>', 'a receiver; may be repeated', collectPoints)
    .option('--sources <file>', 'a table of more sources')
    .option('--receivers <file>', 'a table of more receivers');

export async function pointsOf(role: 'source' | 'receiver' | 'normal', flags: OptionValues): Promise<number[]> {
  const { [role]: listed = [], [`${role}s`]: file, decimal } = flags;
  const points =
    file === undefined
      ? listed
      : [...listed, ...readPoints(await readInput(file), { decimal, onWarning: warnOnStderr })];
  if (points.length === 0) throw new InputError(`There is no ${role}. Give --${role}=x,z, or --${role}s FILE.`);
  return points;
}

/** Arrays hold more pairs than text does. */
export function requireFewPairs(pairs: number, flags: OutputFlags): void {
  const printed = !flags.export || flags.json || flags.csv;
  requireWithinLimit(
    'pairs over all frequencies',
    pairs,
    printed ? limits.printedPairs : limits.matrixPairs,
    printed ? 'Write them with --export FILE.npz alone, or split the run.' : 'Split the run.',
  );
}
