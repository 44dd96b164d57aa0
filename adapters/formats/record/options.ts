import { requireInteger, requirePositive } from '../../../src/support/checks.js';
import { describe, InputError, printWarning } from '../../../src/support/errors.js';
import { checkOptionNames } from '../../../src/support/options.js';
import { requireUnit, type SeriesOptions } from '../series.js';
import { MAX_COLUMNS } from '../table.js';
import type { Unit } from '../units.js';

export interface AccelerogramOptions extends SeriesOptions {
  /** The unit of a file that names none: `g`, `m/s2`, `cm/s2`, `gal`, `mm/s2`, `ft/s2` or `in/s2`. */
  readonly units?: string;
  /** In s: the step of a file without times, or the step to which uneven times are interpolated. */
  readonly timeStep?: number;
  /** Which column of a table, or which channel of a record, holds the acceleration, from 1, where there are several. */
  readonly column?: number;
  /** The samples run across each line, several to a line. */
  readonly wrapped?: boolean;
}

export interface Accelerogram {
  /** s. */
  timeStep: number;
  /** m/s², from the first sample of the file. */
  acceleration: Float64Array;
}

export function checkOptions(options: AccelerogramOptions): void {
  const names = ['units', 'timeStep', 'column', 'wrapped', 'sheet', 'decimal', 'onWarning'] as const;
  checkOptionNames('readAccelerogram', options, names);
  const { timeStep, column, wrapped } = options;
  if (timeStep !== undefined) requirePositive('timeStep', timeStep);
  if (column !== undefined) requireInteger('column', column, 1, MAX_COLUMNS);
  if (wrapped !== undefined && typeof wrapped !== 'boolean')
    throw new InputError(`wrapped must be true or false, not ${describe(wrapped)}.`);
}

export function givenUnit({ units }: AccelerogramOptions): Unit | undefined {
  return units === undefined ? undefined : requireUnit('acceleration', units, 'The option "units"');
}

export function assume({ onWarning = printWarning }: AccelerogramOptions, message: string): void {
  onWarning({ name: 'AssumptionWarning', message });
}
