// The checks of a grid in the slowness domain, for queries and builds alike.
import { layouts, WAVES, type Wave } from '../../green/fields.js';
import { isWithin } from '../../green/queries.js';
import { range } from '../../numerics/sequences.js';
import { bedrockDepth, type Layers } from '../../soil/layers.js';
import { requireFinite, requireOneOf } from '../../support/checks.js';
import { describe, InputError, OutOfRangeError, show, type WarningHandler } from '../../support/errors.js';
import { limits, requireWithinLimit } from '../../support/limits.js';

/** The direction of a unit line load: `x` or `z` in P-SV, `y` in SH. */
export type Load = 'x' | 'y' | 'z';

export interface SpectrumQuery {
  /** Default: the ROM's own, or `psv` for a profile. */
  readonly wave?: Wave;
  /** Hz, above 0. */
  readonly frequencies: ArrayLike<number>;
  /** p = k/ω, s/m. */
  readonly slownesses: ArrayLike<number>;
  /** Of the receivers, m. */
  readonly depths: ArrayLike<number>;
  /** m. Default 0. */
  readonly sourceDepth?: number;
  /** One load alone. Default: all that the model has. */
  readonly load?: Load;
  /** Default: print to the console. */
  readonly onWarning?: WarningHandler;
}

export interface SpectrumGrid {
  readonly wave: Wave;
  readonly frequencies: readonly number[];
  readonly slownesses: readonly number[];
  readonly depths: readonly number[];
  readonly sources: readonly number[];
  /** Indices into the wave's loads. */
  readonly loads: readonly number[];
}

function checkList(name: string, values: ArrayLike<number>): number[] {
  if (typeof values !== 'object' || !(values?.length > 0)) {
    throw new InputError(`${name} must be a list of one or more numbers, not ${describe(values)}.`);
  }
  requireWithinLimit(name, values.length, limits.listLength, 'Use a coarser grid.');
  return Array.from(values, (value) => requireFinite(`Each of ${name}`, value));
}

function checkLoads(wave: Wave, load: Load | undefined): number[] {
  const { loads } = layouts[wave];
  return load === undefined ? range(loads.length) : [loads.indexOf(requireOneOf(`The load for ${wave}`, load, loads))];
}

function checkDepth(layers: Layers, role: string, z: number): number {
  const bedrock = bedrockDepth(layers);
  if (isWithin(z, [0, bedrock])) return Math.min(z, bedrock);
  const cause =
    z < 0
      ? 'above the ground. Depth z points down from the surface at 0'
      : `inside the rigid bedrock, which starts at ${show(bedrock)} m. Keep points in the soil`;
  throw new OutOfRangeError(`The ${role} ${show(z)} m is ${cause}.`, role, z, [0, bedrock]);
}

/** Far past any wave in soil, yet short of where float64 overflows. */
export const FREQUENCIES = [1e-9, 1e9] as const;
export const SLOWNESSES = [0, 1e9] as const;

export function checkGrid(layers: Layers, query: SpectrumQuery, sourceDepths: ArrayLike<number>): SpectrumGrid {
  const wave = requireOneOf('The wave type', query.wave ?? 'psv', WAVES);
  const frequencies = checkList('frequencies', query.frequencies);
  const slownesses = checkList('slownesses', query.slownesses);
  for (const frequency of frequencies) {
    if (isWithin(frequency, FREQUENCIES)) continue;
    const remedy =
      frequency === 0 ? 'Slowness k/ω is undefined at 0 Hz: start one step above it' : 'Use 1e-9 to 1e9 Hz';
    throw new OutOfRangeError(
      `The frequency is ${show(frequency)} Hz. ${remedy}.`,
      'frequency',
      frequency,
      FREQUENCIES,
    );
  }
  for (const slowness of slownesses) {
    if (isWithin(slowness, SLOWNESSES)) continue;
    throw new OutOfRangeError(
      `The slowness is ${show(slowness)} s/m. Use 0 to 1e9 s/m.`,
      'slowness',
      slowness,
      SLOWNESSES,
    );
  }
  return {
    wave,
    frequencies,
    slownesses,
    depths: checkList('depths', query.depths).map((z) => checkDepth(layers, 'depth', z)),
    sources: checkList('source depths', sourceDepths).map((z) => checkDepth(layers, 'source depth', z)),
    loads: checkLoads(wave, query.load),
  };
}

/** The zeroed answer to a query. */
export function allocateSpectrum({
  wave,
  frequencies,
  slownesses,
  depths,
  sources,
  loads,
}: SpectrumGrid): Float64Array {
  const count =
    frequencies.length * slownesses.length * depths.length * layouts[wave].loads.length * sources.length * loads.length;
  requireWithinLimit('values of a spectrum', count, limits.spectrumValues, 'Ask for a few frequencies at a time.');
  return new Float64Array(2 * count);
}
