// Which values of its coordinates a slowness model answers for.
import { isWithin } from '../../green/queries.js';
import { SampleAxis } from '../../numerics/sample-axis.js';
import { InputError, OutOfRangeError, show } from '../../support/errors.js';
import { COORDINATES, endsOf, type Coordinate, type SlownessModel } from './model.js';
import type { OpenTensor } from './reduced-spectrum.js';

type Values = Partial<Record<Coordinate, readonly number[]>>;

const NAMES: Readonly<Record<Coordinate, readonly [name: string, unit: string]>> = {
  frequency: ['frequency', 'Hz'],
  slowness: ['slowness', 's/m'],
  depth: ['depth', 'm'],
  source: ['source depth', 'm'],
};

/** A measured error within this share of the tolerance stays within it when measured afresh. */
export const MARGIN = 0.8;

/** Whether the model is about as good between the values of its grid as on them. */
export function interpolates({
  tolerance,
  error,
  errorBetween,
}: Pick<SlownessModel, 'tolerance' | 'error' | 'errorBetween'>): boolean {
  return errorBetween <= MARGIN * Math.max(tolerance, 2 * error);
}

export function isOnGrid({ grid }: SlownessModel, asked: Values): boolean {
  return COORDINATES.every((name) => {
    const given = SampleAxis.discrete(grid[name]);
    return (asked[name] ?? []).every((value) => given.covers(value));
  });
}

/** Fields in space are refused between the frequencies and source depths of a model that is poor there. */
export function requireReliable(model: SlownessModel, asked: Values): void {
  if (interpolates(model) || isOnGrid(model, asked)) return;
  throw new InputError(
    `This ROM gives fields only at the frequencies and source depths that it was built for: between them it errs by ${show(model.errorBetween, 2)}. Keep to those, or build it with a higher rank.`,
  );
}

export function requireCovered({ model, axes }: OpenTensor, asked: Values): void {
  for (const coordinate of COORDINATES) {
    const [name, unit] = NAMES[coordinate];
    const given = model.grid[coordinate];
    const range = endsOf(given);
    for (const value of asked[coordinate] ?? []) {
      if (isWithin(value, range) && axes[coordinate].covers(value)) continue;
      const next = given.findIndex((node) => node > value);
      const cause = isWithin(value, range)
        ? `lies between ${show(given[next - 1])} and ${show(given[next])} ${unit}, and this ROM holds nothing between its values`
        : `is outside the ROM's range, ${show(range[0])} to ${show(range[1])} ${unit}`;
      throw new OutOfRangeError(
        `The ${name} ${show(value)} ${unit} ${cause}. Keep to what it holds, or build a ROM that covers it.`,
        name,
        value,
        range,
      );
    }
  }
}
