/** Base of every error that soilgreen raises on purpose. Its message gives the cause, the value and the remedy. */
export class SoilgreenError extends Error {
  override name = 'SoilgreenError';
}

/** An argument or option that makes no sense. */
export class InputError extends SoilgreenError {
  override name = 'InputError';
}

/** A soil profile that is malformed or not physical. */
export class ProfileError extends SoilgreenError {
  override name = 'ProfileError';
}

/** A boundary that cannot be meshed or solved. */
export class GeometryError extends SoilgreenError {
  override name = 'GeometryError';
}

/** A user's file (profile, points, mesh, accelerogram, study) that cannot be read without guessing, or written. */
export class FileError extends SoilgreenError {
  override name = 'FileError';
}

/** A ROM file that is damaged, foreign, too new or out of reach. */
export class RomFileError extends SoilgreenError {
  override name = 'RomFileError';
}

/** A request beyond one of the stated limits. */
export class LimitError extends SoilgreenError {
  override name = 'LimitError';
}

/** A query outside what a provider covers. Nothing is extrapolated. */
export class OutOfRangeError extends SoilgreenError {
  override name = 'OutOfRangeError';

  constructor(
    message: string,
    readonly quantity: string,
    readonly value: number,
    readonly range: readonly [number, number],
  ) {
    super(message);
  }
}

/** A computation that could not reach the accuracy asked of it. */
export class ToleranceError extends SoilgreenError {
  override name = 'ToleranceError';

  constructor(
    message: string,
    readonly reached: number,
    readonly tolerance: number,
  ) {
    super(message);
  }
}

/** A result that stands, with something that its user should know. */
export interface Warning {
  /** `AccuracyWarning`: the tolerance may be missed. `AssumptionWarning`: input was read in the only way that fits. */
  readonly name: 'AccuracyWarning' | 'AssumptionWarning';
  readonly message: string;
}

export type WarningHandler = (warning: Warning) => void;

export const printWarning: WarningHandler = ({ name, message }) => console.warn(`soilgreen ${name}: ${message}`);

/** Passes each distinct warning on once. */
export function onceEach(handler: WarningHandler): WarningHandler {
  const seen = new Set<string>();
  return (warning: Warning) => {
    if (!seen.has(warning.message)) handler(warning);
    seen.add(warning.message);
  };
}

/** A number for a message, without the noise of binary fractions. */
export function show(value: number, digits = 10): string {
  return Number.isFinite(value) ? String(Number(value.toPrecision(digits))) : String(value);
}

/** Any value for a message, cut short. */
export function describe(value: unknown): string {
  if (typeof value === 'number') return show(value);
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (Array.isArray(value)) return value.length === 0 ? 'an empty list' : 'a list';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
