// How results leave a command: a table for people, or JSON, CSV, arrays and plots.
import { access, constants, realpath, stat } from 'node:fs/promises';
import { dirname, extname, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { FileError, InputError, type WarningHandler } from '../../src/support/errors.js';
import { writeCsv, writeMat, writeNpy, writeNpz, type NamedArray } from '../formats/index.js';
import { fileFault, writeAtomically } from '../node/files.js';

export const warnOnStderr: WarningHandler = ({ name, message }) => console.error(`${name}: ${message}`);

export interface Table {
  readonly header: string[];
  readonly rows: (string | number)[][];
}

/** One result in each of its forms, made only when asked for. */
export interface Report {
  json(): object;
  /** Every value, for CSV, and for people unless there is `text`. */
  table(): Table;
  text?(): string;
  /** For .npz and .mat files; a .npy file takes the first. */
  arrays?(): Record<string, NamedArray>;
  plot?(): string;
}

export interface OutputFlags {
  readonly json?: boolean;
  readonly csv?: boolean | string;
  readonly plot?: string;
  readonly export?: string;
}

const ARRAY_WRITERS: Readonly<Record<string, (arrays: Record<string, NamedArray>) => Uint8Array>> = {
  '.npy': (arrays) => writeNpy(Object.values(arrays)[0]),
  '.npz': writeNpz,
  '.mat': writeMat,
};

/** Refuses a path that cannot be written, before the work rather than after it. */
export async function requireWritable(path: string): Promise<void> {
  try {
    const old = await stat(path).catch(() => undefined);
    if (old?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
    await access(old && !old.isFile() ? path : dirname(resolve(path)), constants.W_OK);
  } catch (error) {
    throw new FileError(fileFault('write', path, error));
  }
}

const INPUT_OPTIONS = ['sources', 'receivers', 'normals', 'mesh', 'profile'];
const OUTPUT_OPTIONS = ['output', 'csv', 'plot', 'export', 'historyCsv'];

/** Refuses to write a result over one of the command's inputs or `moreInputs`, or two results to one file. */
export async function requireDistinctFiles(command: Command, ...moreInputs: string[]): Promise<void> {
  const flags = command.opts();
  const paths = (names: string[]): string[] =>
    names.map((name) => flags[name]).filter((value) => typeof value === 'string');
  const real = (path: string): Promise<string> => realpath(path).catch(() => resolve(path));
  // A merged ROM holds all of its parts, so it may replace one.
  const taken = await Promise.all(
    [...(command.name() === 'merge' ? [] : command.args), ...paths(INPUT_OPTIONS), ...moreInputs].map(real),
  );
  for (const path of paths(OUTPUT_OPTIONS)) {
    if (taken.includes(await real(path)))
      throw new InputError(`Writing ${path} would overwrite another file of this command. Choose another name.`);
    taken.push(await real(path));
  }
}

/** Adds --json and --csv, and --plot and --export where the command has a picture or arrays. */
export function addOutputOptions(command: Command, { plot, arrays }: { plot?: string; arrays?: string } = {}): Command {
  const add = (flags: string, description: string): Command =>
    command.addOption(new Option(flags, description).helpGroup('Output:'));
  add('--json', 'print one JSON object');
  add('--csv [file]', 'print CSV, or write it to a file');
  if (plot) add('--plot <file.svg>', `draw ${plot}`);
  if (arrays) add('--export <file>', `write ${arrays} as .npy, .npz or .mat`);
  return command.hook('preAction', async () => {
    const flags = command.opts<OutputFlags>();
    await requireDistinctFiles(command);
    if (flags.json && flags.csv === true)
      throw new InputError('--json and --csv both want standard output. Give --csv a file name.');
    if (flags.export && !Object.hasOwn(ARRAY_WRITERS, extname(flags.export).toLowerCase())) {
      throw new InputError(`--export ${flags.export} must end in .npy, .npz or .mat.`);
    }
    if (flags.plot && /\.(png|jpe?g|pdf)$/i.test(flags.plot))
      throw new InputError(`--plot writes SVG; name the file .svg, not ${flags.plot}.`);
    for (const path of [flags.csv, flags.plot, flags.export]) if (typeof path === 'string') await requireWritable(path);
  });
}

function formatCell(value: string | number): string {
  // Control characters in a user's text would steer the terminal.
  if (typeof value === 'string') return value.replace(/\p{Cc}/gu, '\uFFFD');
  const size = Math.abs(value);
  return size === 0 || (size >= 1e-2 && size < 1e5) ? String(Number(value.toPrecision(6))) : value.toExponential(4);
}

/** Columns aligned to the right. */
export function formatTable({ header, rows }: Table): string {
  const cells = [header, ...rows].map((row) => row.map(formatCell));
  const widths = header.map((_, column) => cells.reduce((width, row) => Math.max(width, row[column].length), 0));
  return cells.map((row) => row.map((cell, column) => cell.padStart(widths[column])).join('  ')).join('\n');
}

/** Lines of `label  value`. */
export function formatFacts(facts: readonly (readonly [string, string])[]): string {
  const width = Math.max(...facts.map(([label]) => label.length));
  return facts.map(([label, value]) => `${label.padEnd(width)}  ${value}`).join('\n');
}

/** A flat interleaved array as nested lists of `[re, im]`. */
export function nestComplex(data: Float64Array, shape: readonly number[]): unknown {
  if (shape.length === 0) return [data[0], data[1]];
  const step = data.length / shape[0];
  return Array.from({ length: shape[0] }, (_, i) =>
    nestComplex(data.subarray(i * step, (i + 1) * step), shape.slice(1)),
  );
}

export const realArray = (values: ArrayLike<number>, shape = [values.length]): NamedArray => ({
  shape,
  data: Float64Array.from(values),
});

export async function emit(report: Report, flags: OutputFlags): Promise<void> {
  const csv = (): string => {
    const { header, rows } = report.table();
    return writeCsv(header, rows);
  };
  if (typeof flags.csv === 'string') await writeAtomically(flags.csv, csv());
  if (flags.plot) await writeAtomically(flags.plot, report.plot!());
  if (flags.export)
    await writeAtomically(flags.export, ARRAY_WRITERS[extname(flags.export).toLowerCase()](report.arrays!()));
  if (flags.json) console.log(JSON.stringify(report.json()));
  else if (flags.csv === true) process.stdout.write(csv());
  else if (!flags.export) console.log(report.text?.() ?? formatTable(report.table()));
  for (const path of [flags.csv, flags.plot, flags.export])
    if (typeof path === 'string') console.error(`Wrote ${path}`);
}
