// Where a command's results go: standard output, or the paths that its options name.
import { fileURLToPath } from 'node:url';
import type { Command, OptionValues } from 'commander';
import { FileError, InputError } from '../../src/support/errors.js';
import { fileFault } from '../node/files.js';
import {
  destinationOf,
  requireWritable,
  STANDARD_OUTPUT,
  writeDescriptor,
  writeOutput,
  type Contents,
} from '../node/write.js';

/** In place of a file name, standard output. */
const DASH = '-';
const INPUT_OPTIONS = ['sources', 'receivers', 'normals', 'mesh', 'profile'];
const OUTPUT_OPTIONS = ['output', 'csv', 'plot', 'export', 'historyCsv', 'section'];

export function print(contents: Contents): void {
  // A Windows console does not take UTF-8 bytes.
  if (process.platform === 'win32' && process.stdout.isTTY) return void process.stdout.write(contents);
  try {
    writeDescriptor(STANDARD_OUTPUT, contents);
  } catch (error) {
    throw new FileError(fileFault('write', 'standard output', error), { cause: error });
  }
}

/** Writes to the value of an output option, which is `true` for one given bare. */
export async function deliver(target: string | true, contents: Contents): Promise<void> {
  if (target === true || target === DASH) return print(contents);
  await writeOutput(target, contents);
  if (!(await leadsToStandardOutput(target))) console.error(`Wrote ${target}`);
}

async function leadsToStandardOutput(path: string): Promise<boolean> {
  const destination = await destinationOf(path).catch(() => undefined);
  return destination?.kind === 'descriptor' && destination.descriptor === STANDARD_OUTPUT;
}

const pathsOf = (flags: OptionValues, names: string[]): string[] =>
  names.map((name) => flags[name]).filter((value) => typeof value === 'string');
const outputPaths = (flags: OptionValues): string[] => pathsOf(flags, OUTPUT_OPTIONS).filter((path) => path !== DASH);
const printingOptions = (flags: OptionValues): string[] =>
  ['json', ...OUTPUT_OPTIONS].filter((name) => flags[name] === true || flags[name] === DASH);

/** Whether a result goes to standard output, where a table for people would spoil it. */
export async function standardOutputIsTaken(flags: OptionValues): Promise<boolean> {
  const throughPaths = await Promise.all(outputPaths(flags).map(leadsToStandardOutput));
  return printingOptions(flags).length > 0 || throughPaths.includes(true);
}

/** Nothing for a pipe or a device, nor for a path whose fault its reader or writer will name. */
async function identityOf(path: string): Promise<string | undefined> {
  try {
    return (await destinationOf(path.startsWith('file:') ? fileURLToPath(path) : path)).identity;
  } catch {
    return undefined;
  }
}

/** Refuses to write a result over one of the command's inputs or `moreInputs`, or two results to one file. */
export async function requireDistinctFiles(command: Command, ...moreInputs: string[]): Promise<void> {
  const flags = command.opts();
  const outputs = outputPaths(flags);
  if (outputs.length === 0) return;
  const inputs = await Promise.all([...command.args, ...pathsOf(flags, INPUT_OPTIONS), ...moreInputs].map(identityOf));
  const written = await Promise.all(outputs.map(identityOf));
  written.forEach((identity, i) => {
    // A merged ROM holds all of its parts, so it may replace one.
    const mayReplaceInput = command.name() === 'merge' && outputs[i] === flags.output;
    if (identity && (written.indexOf(identity) < i || (inputs.includes(identity) && !mayReplaceInput)))
      throw new InputError(`Writing ${outputs[i]} would overwrite another file of this command. Choose another name.`);
  });
}

/** Refuses outputs that clash or cannot be written, before the work rather than after it. */
export async function checkDestinations(command: Command): Promise<void> {
  const flags = command.opts();
  const [first, second] = printingOptions(flags).map(
    (name) => command.options.find((option) => option.attributeName() === name)!.long,
  );
  if (second) throw new InputError(`${first} and ${second} both want standard output. Give ${second} a file name.`);
  if (flags.output === DASH && process.stdout.isTTY)
    throw new InputError('A ROM is binary, and standard output is a terminal. Redirect it, or give -o a file name.');
  await requireDistinctFiles(command);
  for (const path of outputPaths(flags)) await requireWritable(path);
}
