// The checks that every provider makes of a query.
import { requireFinite, requireOneOf } from '../support/checks.js';
import { describe, InputError, OutOfRangeError, show } from '../support/errors.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import { checkOptionNames } from '../support/options.js';
import {
  coveredWaves,
  type Coverage,
  type GreensKernel,
  type Part,
  type Points,
  type QueryOptions,
} from './provider.js';
import { ALL_WAVES, isPlane, waveTypes, type AnyWave, type Wave } from './waves.js';

const QUERY_KEYS = ['part', 'out'] as const;
const PARTS: readonly Part[] = ['total', 'singular', 'remainder'];
/** The end of a range still counts when arithmetic has carried a value this far past it, relatively. */
const ROUNDING = 1e-12;

export function isWithin(value: number, [min, max]: readonly [number, number]): boolean {
  return value >= min - ROUNDING * Math.abs(min) && value <= max + ROUNDING * Math.abs(max);
}

/** A limit on pairs. Those of 3D take nearly three times the room, so a third as many are allowed. */
export const pairLimit = (wave: AnyWave, limit: number): number => (isPlane(wave) ? limit : Math.floor(limit / 3));

/** Throws unless a provider answers for a wave type. */
export function requireCoveredWave(coverage: Coverage, wave: AnyWave): void {
  requireOneOf('The wave type', wave, ALL_WAVES);
  const held = coveredWaves(coverage);
  if (held.includes(wave)) return;
  const kind = (type: AnyWave): string => (isPlane(type) ? '2D line loads at (x, z)' : '3D point loads at (x, y, z)');
  const mixed = held.some((type) => isPlane(type) === isPlane(wave))
    ? ''
    : `: it expects ${kind(held[0])}, not ${kind(wave)}`;
  throw new InputError(
    `This model holds ${held.join(' and ')} waves, not ${wave}${mixed}. Ask for that wave type, or build a model for ${wave}.`,
  );
}

/** Without rigid bedrock, a static displacement is finite in 3D alone. */
export function checkWaveAndFrequency(coverage: Coverage, onBedrock: boolean, wave: AnyWave, frequency: number): void {
  requireCoveredWave(coverage, wave);
  requireFinite('The frequency', frequency);
  const range = coverage.frequency;
  const refuse = (message: string): never => {
    throw new OutOfRangeError(message, 'frequency', frequency, range);
  };
  if (frequency < 0) refuse(`The frequency is ${show(frequency)} Hz; it cannot be negative.`);
  if (frequency === 0 && !onBedrock && isPlane(wave)) {
    refuse(
      '0 Hz has no answer on a halfspace or in a full space: in 2D their static displacement is infinite. Use a frequency above 0, or a rigid base.',
    );
  }
  if (!isWithin(frequency, range)) {
    refuse(
      `The frequency ${show(frequency)} Hz is outside the model's range, ${show(range[0])} to ${show(range[1])} Hz. Stay inside it, or use a model that covers it.`,
    );
  }
}

function refuseDepth(coverage: Coverage, bedrock: number, point: string, z: number): never {
  const [top, bottom] = coverage.depth;
  const cause =
    z < 0
      ? 'above the ground. Depth z points down from the surface at 0'
      : z > bedrock
        ? `inside the rigid bedrock, which starts at ${show(bedrock)} m. Keep points in the soil`
        : `outside the model's depth range, ${show(top)} to ${show(bottom)} m. Use a model that reaches it`;
  throw new OutOfRangeError(`${point} is at z = ${show(z)} m, ${cause}.`, 'depth', z, coverage.depth);
}

/** The point that starts at points[first], for a message. */
const pointAt = (points: Points, first: number, dimension: number, write: (value: number) => string): string =>
  `(${Array.from({ length: dimension }, (_, i) => write(points[first + i])).join(', ')})`;

function checkPoints(coverage: Coverage, bedrock: number, role: string, points: Points, dimension: number): void {
  if (typeof points?.length !== 'number' || points.length % dimension !== 0 || Array.isArray(points[0])) {
    const found = typeof points?.[0] === 'number' ? `, not of ${points.length} numbers` : '';
    throw new InputError(
      dimension === 2
        ? `${role}s must be one flat list x₀, z₀, x₁, z₁, … of even length${found}. This kernel expects 2D points; those with a y need the wave type 3d.`
        : `${role}s must be one flat list x₀, y₀, z₀, x₁, … of three numbers a point${found}. This kernel expects 3D points; those without a y need the wave type psv or sh.`,
    );
  }
  for (let i = 0; i < points.length; i += dimension) {
    const z = points[i + dimension - 1];
    if (!Number.isFinite(points[i]) || !Number.isFinite(points[i + 1]) || !Number.isFinite(z)) {
      throw new InputError(
        `${role} ${i / dimension + 1} must have finite coordinates, not ${pointAt(points, i, dimension, describe)}.`,
      );
    }
    if (!isWithin(z, coverage.depth)) refuseDepth(coverage, bedrock, `${role} ${i / dimension + 1}`, z);
  }
}

/** The least and the greatest of one coordinate. */
function extentOf(points: Points, axis: number, dimension: number): [number, number] {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = axis; i < points.length; i += dimension) {
    least = Math.min(least, points[i]);
    greatest = Math.max(greatest, points[i]);
  }
  return [least, greatest];
}

/** The largest horizontal distance of a pair. */
function largestOffset(sources: Points, receivers: Points, dimension: number): number {
  const [left, right] = extentOf(receivers, 0, dimension);
  if (dimension === 2) {
    const [first, last] = extentOf(sources, 0, dimension);
    return Math.max(0, right - first, last - left);
  }
  const [front, back] = extentOf(receivers, 1, dimension);
  let square = 0;
  for (let s = 0; s < sources.length; s += dimension) {
    const x = sources[s];
    const y = sources[s + 1];
    // No receiver is further off than the furthest corner of their box.
    if (Math.max(right - x, x - left) ** 2 + Math.max(back - y, y - front) ** 2 <= square) continue;
    for (let r = 0; r < receivers.length; r += dimension) {
      const next = (receivers[r] - x) ** 2 + (receivers[r + 1] - y) ** 2;
      if (next > square) square = next;
    }
  }
  return Math.sqrt(square);
}

function checkApart(sources: Points, receivers: Points, dimension: number): void {
  for (let s = 0; s < sources.length; s += dimension) {
    const x = sources[s];
    for (let r = 0; r < receivers.length; r += dimension) {
      if (receivers[r] !== x || receivers[r + 1] !== sources[s + 1]) continue;
      if (receivers[r + dimension - 1] !== sources[s + dimension - 1]) continue;
      throw new InputError(
        `Source ${s / dimension + 1} and receiver ${r / dimension + 1} coincide at ${pointAt(sources, s, dimension, show)}, where the Green's function ` +
          'is infinite. Move one of them, or ask for the remainder, which is finite there.',
      );
    }
  }
}

/** `pair` is for 2D. Given two 3D points, it finds a number as its `options`. */
export function requirePlanePair(wave: AnyWave, options: unknown): void {
  if (!isPlane(wave))
    throw new InputError('pair takes 2D points, and this kernel expects 3D ones. Use matrix([x, y, z], [x, y, z]).');
  if (typeof options === 'number')
    throw new InputError(
      'pair expects 2D points, as (sourceX, sourceZ, x, z). For 3D points, use matrix of the wave type 3d.',
    );
}

/** A checked query, and the zeroed array for its answer. */
export interface Query {
  readonly sources: Float64Array;
  readonly receivers: Float64Array;
  readonly part: Part;
  /** The largest horizontal distance of any pair, m. */
  readonly maxOffset: number;
  readonly out: Float64Array;
}

/** Checks queries and hands them to `answer`. */
export abstract class CheckedKernel<W extends AnyWave = Wave> implements GreensKernel<W> {
  constructor(
    readonly wave: W,
    readonly frequency: number,
    private readonly coverage: Coverage,
    private readonly bedrock: number,
  ) {}

  protected abstract answer(query: Query): void;

  /** Throws unless the query is covered. */
  check(sources: Points, receivers: Points, options: QueryOptions = {}): Query {
    checkOptionNames('A query', options, QUERY_KEYS);
    const { coverage, bedrock } = this;
    const part = requireOneOf('part', options.part ?? 'total', PARTS);
    const { pairLength, coordinates } = waveTypes[this.wave];
    const dimension = coordinates.length;
    checkPoints(coverage, bedrock, 'Source', sources, dimension);
    checkPoints(coverage, bedrock, 'Receiver', receivers, dimension);
    const pairs = (sources.length * receivers.length) / dimension ** 2;
    requireWithinLimit(
      'source–receiver pairs',
      pairs,
      pairLimit(this.wave, limits.matrixPairs),
      'Ask for the matrix in blocks.',
    );
    const maxOffset = largestOffset(sources, receivers, dimension);
    // A difference of coordinates carries their rounding, however far they lie from the origin.
    const rounding = 1e-15 * (Math.abs(sources[0]) + Math.abs(sources[dimension - 2]));
    if (pairs > 0 && !isWithin(Math.max(0, maxOffset - rounding), [0, coverage.maxOffset])) {
      throw new OutOfRangeError(
        `The horizontal offset ${show(maxOffset)} m is outside the model's range, 0 to ${show(coverage.maxOffset)} m. Use a model that reaches it.`,
        'offset',
        maxOffset,
        [0, coverage.maxOffset],
      );
    }
    if (part !== 'remainder') checkApart(sources, receivers, dimension);
    const length = pairs * pairLength;
    if (options.out && !(options.out instanceof Float64Array && options.out.length === length)) {
      throw new InputError(
        `out must be a Float64Array of length ${length}, not a ${options.out.constructor.name} of length ${options.out.length}.`,
      );
    }
    const out = options.out?.fill(0) ?? new Float64Array(length);
    return { sources: this.clamped(sources), receivers: this.clamped(receivers), part, maxOffset, out };
  }

  private clamped(points: Points): Float64Array {
    const copy = new Float64Array(points);
    const [top, bottom] = this.coverage.depth;
    const dimension = waveTypes[this.wave].coordinates.length;
    for (let i = dimension - 1; i < copy.length; i += dimension) copy[i] = Math.min(bottom, Math.max(top, copy[i]));
    return copy;
  }

  matrix(sources: Points, receivers: Points, options?: QueryOptions): Float64Array {
    const query = this.check(sources, receivers, options);
    if (query.out.length > 0) this.answer(query);
    return query.out;
  }

  pair(sourceX: number, sourceZ: number, x: number, z: number, options?: QueryOptions): Float64Array {
    requirePlanePair(this.wave, options);
    return this.matrix([sourceX, sourceZ], [x, z], options);
  }
}
