// The checks that every provider makes of a query.
import { requireFinite, requireOneOf } from '../support/checks.js';
import { describe, InputError, OutOfRangeError, show } from '../support/errors.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import { checkOptionNames } from '../support/options.js';
import { layouts, WAVES, type Wave } from './fields.js';
import type { Coverage, GreensKernel, Part, Points, QueryOptions } from './provider.js';

const QUERY_KEYS = ['part', 'out'] as const;
const PARTS: readonly Part[] = ['total', 'singular', 'remainder'];
/** The end of a range still counts when arithmetic has carried a value this far past it, relatively. */
const ROUNDING = 1e-12;

export function isWithin(value: number, [min, max]: readonly [number, number]): boolean {
  return value >= min - ROUNDING * Math.abs(min) && value <= max + ROUNDING * Math.abs(max);
}

/** `statics` says whether the soil has a finite static displacement, which in 2D takes rigid bedrock. */
export function checkWaveAndFrequency(coverage: Coverage, statics: boolean, wave: Wave, frequency: number): void {
  requireOneOf('The wave type', wave, WAVES);
  requireFinite('The frequency', frequency);
  const range = coverage.frequency;
  const refuse = (message: string): never => {
    throw new OutOfRangeError(message, 'frequency', frequency, range);
  };
  if (!coverage.waves.includes(wave)) {
    throw new InputError(
      `This model holds ${coverage.waves.join(' and ')} waves, not ${wave}. Ask for that wave type, or build a model for ${wave}.`,
    );
  }
  if (frequency < 0) refuse(`The frequency is ${show(frequency)} Hz; it cannot be negative.`);
  if (frequency === 0 && !statics) {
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

/** Returns the least and greatest x. */
function checkPoints(coverage: Coverage, bedrock: number, role: string, points: Points): [number, number] {
  if (typeof points?.length !== 'number' || points.length % 2 !== 0 || Array.isArray(points[0])) {
    throw new InputError(`${role}s must be one flat list x₀, z₀, x₁, z₁, … of even length.`);
  }
  let [left, right] = [Infinity, -Infinity];
  for (let i = 0; i < points.length; i += 2) {
    const x = points[i];
    const z = points[i + 1];
    if (!Number.isFinite(x) || !Number.isFinite(z)) {
      throw new InputError(`${role} ${i / 2 + 1} must have finite coordinates, not (${describe(x)}, ${describe(z)}).`);
    }
    if (!isWithin(z, coverage.depth)) refuseDepth(coverage, bedrock, `${role} ${i / 2 + 1}`, z);
    left = Math.min(left, x);
    right = Math.max(right, x);
  }
  return [left, right];
}

function checkApart(sources: Points, receivers: Points): void {
  for (let s = 0; s < sources.length; s += 2) {
    const x = sources[s];
    const z = sources[s + 1];
    for (let r = 0; r < receivers.length; r += 2) {
      if (receivers[r] !== x || receivers[r + 1] !== z) continue;
      throw new InputError(
        `Source ${s / 2 + 1} and receiver ${r / 2 + 1} coincide at (${show(x)}, ${show(z)}), where the Green's function ` +
          'is infinite. Move one of them, or ask for the remainder, which is finite there.',
      );
    }
  }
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
export abstract class CheckedKernel implements GreensKernel {
  constructor(
    readonly wave: Wave,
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
    const from = checkPoints(coverage, bedrock, 'Source', sources);
    const to = checkPoints(coverage, bedrock, 'Receiver', receivers);
    const pairs = (sources.length * receivers.length) / 4;
    requireWithinLimit('source–receiver pairs', pairs, limits.matrixPairs, 'Ask for the matrix in blocks.');
    const maxOffset = Math.max(0, to[1] - from[0], from[1] - to[0]);
    // A difference of coordinates carries their rounding, however far they lie from the origin.
    if (pairs > 0 && !isWithin(Math.max(0, maxOffset - 1e-15 * Math.abs(from[0])), [0, coverage.maxOffset])) {
      throw new OutOfRangeError(
        `The horizontal offset ${show(maxOffset)} m is outside the model's range, 0 to ${show(coverage.maxOffset)} m. Use a model that reaches it.`,
        'offset',
        maxOffset,
        [0, coverage.maxOffset],
      );
    }
    if (part !== 'remainder') checkApart(sources, receivers);
    const length = pairs * layouts[this.wave].pairLength;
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
    for (let i = 1; i < copy.length; i += 2) copy[i] = Math.min(bottom, Math.max(top, copy[i]));
    return copy;
  }

  matrix(sources: Points, receivers: Points, options?: QueryOptions): Float64Array {
    const query = this.check(sources, receivers, options);
    if (query.out.length > 0) this.answer(query);
    return query.out;
  }

  pair(sourceX: number, sourceZ: number, x: number, z: number, options?: QueryOptions): Float64Array {
    return this.matrix([sourceX, sourceZ], [x, z], options);
  }
}
