import { isRecord, requireBetween, requireInteger, requireOneOf } from '../../../src/support/checks.js';
import { describe, InputError, type WarningHandler } from '../../../src/support/errors.js';
import { DECIMAL_MARKS, type DecimalMark } from '../numbers.js';
import { UNIT_SYSTEMS, type UnitSystem } from '../units.js';

export const BASES = ['rigid', 'halfspace'] as const;

/** What a file leaves open. Each option has the name of its command-line flag, which is how messages call it. */
export interface ProfileOptions {
  /** Damping ratio (0.05 for 5%) of the rows that have none. */
  readonly damping?: number;
  /** Poisson's ratio of the rows that have neither it nor Vp. */
  readonly poisson?: number;
  /** Density in kg/m³ of the rows that have none. */
  readonly density?: number;
  /** The columns in order, as in `thickness[ft],vs,-,density`, or `pygrt`, `openhvsr` or `pyseismosoil`. */
  readonly columns?: string | readonly string[];
  /** Which of several models in the file, from 1. */
  readonly model?: number;
  /** What lies below the layers. */
  readonly base?: (typeof BASES)[number];
  /** For lengths and velocities without a unit: m and m/s, km and km/s, or ft and ft/s. */
  readonly units?: UnitSystem;
  /** The name of a workbook's sheet, or its number from 1. */
  readonly sheet?: string | number;
  /** The decimal mark, where the numbers do not show it. */
  readonly decimal?: DecimalMark;
  /** Receives each `AssumptionWarning`. They go to the console by default. */
  readonly onWarning?: WarningHandler;
}

/** The state of one reading. */
export interface Reading {
  readonly options: ProfileOptions;
  /** Records an assumption, to be reported if the reading succeeds. */
  assume(message: string): void;
  /** Records data that is not read. It is reported either way, since it may be what seems to be missing. */
  passOver(message: string): void;
  /** What the file leaves open, gathered so that one message names every option needed. */
  readonly needs: string[];
}

const NAMES = ['damping', 'poisson', 'density', 'columns', 'model', 'base', 'units', 'sheet', 'decimal', 'onWarning'];

export function checkOptions(options: ProfileOptions): void {
  if (!isRecord(options as unknown)) throw new InputError(`The options must be an object, not ${describe(options)}.`);
  for (const name of Object.keys(options)) requireOneOf('An option of readProfile', name, NAMES);
  const { damping, poisson, density, columns, model, base, units, decimal } = options;
  if (damping !== undefined) requireBetween('--damping, a ratio (0.05 for 5%),', damping, 0, 0.5);
  if (poisson !== undefined && !(typeof poisson === 'number' && poisson > -1 && poisson < 0.5)) {
    throw new InputError(`--poisson must be a number above -1 and below 0.5, not ${describe(poisson)}.`);
  }
  if (density !== undefined) requireBetween('--density, in kg/m³,', density, 0.5, 25_000);
  if (columns !== undefined && ![columns].flat().every((name) => typeof name === 'string')) {
    throw new InputError(`--columns must be names, as in thickness,vs,vp,density, not ${describe(columns)}.`);
  }
  if (model !== undefined) requireInteger('--model', model, 1, 1e9);
  if (base !== undefined) requireOneOf('--base', base, BASES);
  if (units !== undefined) requireOneOf('--units', units, UNIT_SYSTEMS);
  if (decimal !== undefined) requireOneOf('--decimal', decimal, DECIMAL_MARKS);
}
