// How results leave a command: a table for people, or JSON, CSV, arrays and plots.
import { extname } from 'node:path';
import { Option, type Command } from 'commander';
import { InputError, type WarningHandler } from '../../src/support/errors.js';
import type { NamedArray } from '../formats/arrays.js';
import { checkDestinations, deliver, print, standardOutputIsTaken } from './destinations.js';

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
  /** What the values stand for, printed under the text for people. */
  readonly note?: string;
  /** For .npz and .mat files; a .npy file takes the first. */
  arrays?(): Record<string, NamedArray>;
  /** Imports the drawing code when it is called, so that other runs start without it. */
  plot?(): Promise<string>;
}

export interface OutputFlags {
  readonly json?: boolean;
  readonly csv?: boolean | string;
  readonly plot?: string;
  readonly export?: string;
}

const ARRAY_EXTENSIONS = ['.npy', '.npz', '.mat'];

/** The notes under 2D results, which a reader could take for those of a point load or a block. */
export const PER_LINE_LOAD = '2D: the load is 1 N per metre of an endless line, along the positive axis (z is down).';
export const PER_METRE = '2D: foundations and loads are endless along y, and values are per metre of their length.';

async function arrayFile(path: string, arrays: Record<string, NamedArray>): Promise<Uint8Array> {
  const { writeMat, writeNpy, writeNpz } = await import('../formats/arrays.js');
  const extension = extname(path).toLowerCase();
  return extension === '.npy'
    ? writeNpy(Object.values(arrays)[0])
    : (extension === '.npz' ? writeNpz : writeMat)(arrays);
}

export async function csvOf({ header, rows }: Table): Promise<string> {
  return (await import('../formats/csv.js')).writeCsv(header, rows);
}

export function requireSvg(option: string, path: string): void {
  if (/\.(png|jpe?g|pdf)$/i.test(path)) throw new InputError(`${option} writes SVG; name the file .svg, not ${path}.`);
}

/** Adds --json and --csv, and --plot and --export where the command has a picture or arrays. */
export function addOutputOptions(command: Command, { plot, arrays }: { plot?: string; arrays?: string } = {}): Command {
  const add = (flags: string, description: string): Command =>
    command.addOption(new Option(flags, description).helpGroup('Output:'));
  add('--json', 'print one JSON object');
  add('--csv [file]', 'print CSV, or write it to a file (- is standard output)');
  if (plot) add('--plot <file.svg>', `draw ${plot}`);
  if (arrays) add('--export <file>', `write ${arrays} as .npy, .npz or .mat`);
  return command.hook('preAction', async () => {
    const flags = command.opts<OutputFlags>();
    if (flags.export !== undefined && !ARRAY_EXTENSIONS.includes(extname(flags.export).toLowerCase())) {
      throw new InputError(`--export ${flags.export} must end in .npy, .npz or .mat.`);
    }
    if (flags.plot) requireSvg('--plot', flags.plot);
    await checkDestinations(command);
  });
}

/** Control characters in a user's text would steer the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, '\uFFFD');

/** One format for all the numbers of a column: with as few decimals as hold them, or five digits or more of each. */
function columnFormat(cells: readonly (string | number)[]): (value: number) => string {
  const sizes = cells.flatMap((cell) =>
    typeof cell === 'number' && Number.isFinite(cell) && cell ? Math.abs(cell) : [],
  );
  const [least, most] = [sizes.reduce((a, b) => Math.min(a, b), Infinity), sizes.reduce((a, b) => Math.max(a, b), 0)];
  const exact = [0, 1, 2, 3, 4].find((n) =>
    sizes.every((size) => Math.abs(Number(size.toFixed(n)) / size - 1) < 1e-12),
  );
  if (most >= 1e6 || (exact === undefined && least < 1e-2)) return (value) => value.toExponential(4);
  const decimals = exact ?? Math.max(0, 4 - Math.floor(Math.log10(least)));
  return (value) => value.toFixed(decimals);
}

/** Columns aligned to the right, each in one number format. A dash stands for NaN. */
export function formatTable({ header, rows }: Table): string {
  const formats = header.map((_, column) => columnFormat(rows.map((row) => row[column])));
  const cells = [header, ...rows].map((row) =>
    row.map((cell, column) =>
      typeof cell === 'string' ? printable(cell) : Number.isNaN(cell) ? '-' : formats[column](cell),
    ),
  );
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
  if (flags.csv) await deliver(flags.csv, await csvOf(report.table()));
  if (flags.export) await deliver(flags.export, await arrayFile(flags.export, report.arrays!()));
  if (flags.plot) await deliver(flags.plot, await report.plot!());
  if (flags.json) print(`${JSON.stringify(report.json())}\n`);
  else if (!flags.export && !(await standardOutputIsTaken(flags)))
    print(`${report.text?.() ?? formatTable(report.table())}\n${report.note ? `\n${report.note}\n` : ''}`);
}
