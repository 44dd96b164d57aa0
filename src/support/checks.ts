import { describe, InputError } from './errors.js';

export function requireFinite(name: string, value: unknown): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  throw new InputError(`${name} must be a finite number, not ${describe(value)}.`);
}

export function requirePositive(name: string, value: unknown): number {
  if (typeof value === 'number' && Number.isFinite(value) && value > 0) return value;
  throw new InputError(`${name} must be a finite number above 0, not ${describe(value)}.`);
}

export function requireBetween(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && Number.isFinite(value) && value >= min && value <= max) return value;
  const range = max === Infinity ? `of ${min} or more` : `from ${min} to ${max}`;
  throw new InputError(`${name} must be a number ${range}, not ${describe(value)}.`);
}

export function requireInteger(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
  throw new InputError(`${name} must be a whole number from ${min} to ${max}, not ${describe(value)}.`);
}

export function requireOneOf<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new InputError(`${name} must be one of ${choices.join(', ')}, not ${describe(value)}.`);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

/** A copy of a point that has these coordinates, and no others. */
export function requireCoordinates<Point extends readonly number[]>(
  name: string,
  value: unknown,
  axes: readonly string[],
): Point {
  if (Array.isArray(value) && value.length === axes.length)
    return axes.map((axis, i) => requireFinite(`${name}: ${axis}`, value[i])) as unknown as Point;
  const isMixedUp = axes.includes('z') && Array.isArray(value) && value.length === 5 - axes.length;
  const given = isMixedUp ? `a ${value.length}D point: the problem is ${axes.length}D` : describe(value);
  throw new InputError(`${name} must be a point [${axes.join(', ')}], not ${given}.`);
}

/** A copy of `[min, max]`. */
export function requireRange(name: string, value: unknown): [number, number] {
  if (!Array.isArray(value) || value.length !== 2)
    throw new InputError(`${name} must be a range [min, max], not ${describe(value)}.`);
  const [min, max] = value.map((end) => requireFinite(`Each end of ${name}`, end));
  if (min > max) throw new InputError(`${name} runs from ${min} down to ${max}; give the smaller end first.`);
  return [min, max];
}

/** Refuses what is no object, or has a key other than `known`: a misspelt option would silently do nothing. */
export function requireKeys(name: string, value: unknown, known: readonly string[]): void {
  if (!isRecord(value)) throw new InputError(`${name} must be an object, not ${describe(value)}.`);
  const stray = Object.keys(value).find((key) => !known.includes(key));
  if (stray !== undefined) throw new InputError(`${name} has no ${describe(stray)}. It takes ${known.join(', ')}.`);
}

/** Two or more finite numbers. */
export function requireSamples(name: string, value: ArrayLike<number>): ArrayLike<number> {
  if (typeof value !== 'object' || !(value?.length >= 2))
    throw new InputError(`${name} must be a list of two or more values, not ${describe(value)}.`);
  for (let i = 0; i < value.length; i++)
    if (!Number.isFinite(value[i]))
      throw new InputError(`${name}: sample ${i + 1} is ${describe(value[i])}, not a finite number.`);
  return value;
}
