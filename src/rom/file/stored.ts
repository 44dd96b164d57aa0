// The values inside a ROM file: how arrays, axes and Tucker tensors are stored, and the checks that reading makes.
import type { ComplexMatrix } from '../../numerics/matrix.js';
import { PanelAxis } from '../../numerics/panel-axis.js';
import { sizeOf, type Tensor } from '../../numerics/tensor.js';
import { isRecord } from '../../support/checks.js';
import { describe } from '../../support/errors.js';
import type { Tucker } from '../../tucker/tucker.js';
import { damaged } from './msgpack-shape.js';
import { countVarints, decodeSteps, encodeSteps } from './varint.js';

/** Row-major and complex: in pairs of little-endian float32, or in whole numbers of steps (see varint.ts). */
export type StoredArray = { readonly shape: readonly number[]; readonly data: ArrayBuffer } & (
  { readonly dtype: 'complex64' } | { readonly dtype: 'varint'; readonly steps: readonly number[] }
);

export interface StoredTucker {
  readonly core: StoredArray;
  readonly factors: readonly StoredArray[];
}

export interface StoredAxis {
  readonly breaks: readonly number[];
  readonly order: number;
}

const MAX_AXIS_ORDER = 64;
/** Keeps rounded values, like those in float32, far from overflow in any product. */
const LARGEST_STEP = 1e20;
const BIG_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 0;

/** Between little-endian words and this machine's. */
function swapIfBigEndian(buffer: ArrayBuffer): ArrayBuffer {
  if (!BIG_ENDIAN) return buffer;
  const view = new DataView(buffer);
  return Uint32Array.from({ length: buffer.byteLength / 4 }, (_, i) => view.getUint32(4 * i, true)).buffer;
}

export function storeArray({ shape, data }: Tensor): StoredArray {
  return { dtype: 'complex64', shape, data: swapIfBigEndian(new Float32Array(data).buffer) };
}

/** Rounded to one step, or to one for each index of the first axis. Most entries of a core are a few steps, and take a byte. */
export function storeRounded({ shape, data }: Tensor, steps: readonly number[]): StoredArray {
  return { dtype: 'varint', shape, steps, data: encodeSteps(data, steps) };
}

export function restoreArray(stored: StoredArray): Tensor {
  const { shape, data } = stored;
  if (stored.dtype === 'varint') return { shape, data: decodeSteps(data, 2 * sizeOf(shape), stored.steps) };
  return { shape, data: new Float64Array(new Float32Array(swapIfBigEndian(data))) };
}

export const storeMatrix = ({ rows, columns, data }: ComplexMatrix): StoredArray =>
  storeArray({ shape: [rows, columns], data });

export function restoreMatrix(stored: StoredArray): ComplexMatrix {
  return { rows: stored.shape[0], columns: stored.shape[1], data: restoreArray(stored).data };
}

export const storeTucker = ({ core, factors }: Tucker): StoredTucker => ({
  core: storeArray(core),
  factors: factors.map(storeMatrix),
});
export const restoreTucker = ({ core, factors }: StoredTucker): Tucker => ({
  core: restoreArray(core),
  factors: factors.map(restoreMatrix),
});
export const storeAxis = ({ breaks, order }: PanelAxis): StoredAxis => ({ breaks, order });
export const restoreAxis = ({ breaks, order }: StoredAxis): PanelAxis => new PanelAxis(breaks, order);
export const nodeCount = ({ breaks, order }: StoredAxis): number => (breaks.length - 1) * order + 1;

function allFinite(data: ArrayBuffer): boolean {
  const words = new Int32Array(swapIfBigEndian(data));
  for (let i = 0; i < words.length; i++) if ((words[i] & 0x7f800000) === 0x7f800000) return false;
  return true;
}

/** A value of a decoded file and its path there. Each method returns it as one type, or throws a `RomFileError`. */
export class StoredValue {
  constructor(
    readonly value: unknown,
    private readonly path = '',
  ) {}

  refuse(expected: string): never {
    throw damaged(`${this.path || 'the model'} should be ${expected}, but is ${describe(this.value)}`);
  }

  get(key: string): StoredValue {
    if (!isRecord(this.value)) this.refuse('a map');
    return new StoredValue(
      Object.hasOwn(this.value, key) ? this.value[key] : undefined,
      this.path ? `${this.path}.${key}` : key,
    );
  }

  /** Undefined for a missing value or nil. */
  optional(): StoredValue | undefined {
    return this.value === undefined || this.value === null ? undefined : this;
  }

  list(length?: number): StoredValue[] {
    const { value } = this;
    if (!Array.isArray(value) || value.length === 0 || value.length !== (length ?? value.length)) {
      this.refuse(length === undefined ? 'a list with entries' : `a list of ${length}`);
    }
    return value.map((item, i) => new StoredValue(item, `${this.path}[${i}]`));
  }

  number(min = -Infinity, max = Infinity): number {
    const { value } = this;
    if (typeof value === 'number' && Number.isFinite(value) && value >= min && value <= max) return value;
    this.refuse(min === max ? String(min) : `a finite number from ${min} to ${max}`);
  }

  integer(min: number, max: number): number {
    if (!Number.isInteger(this.value)) this.refuse('a whole number');
    return this.number(min, max);
  }

  oneOf<T extends string>(choices: readonly T[]): T {
    if (!choices.includes(this.value as T)) this.refuse(choices.map((choice) => `"${choice}"`).join(' or '));
    return this.value as T;
  }

  /** Strictly ascending numbers from `min` on. */
  ascending(min = -Infinity): number[] {
    const values = this.list().map((item) => item.number(min));
    if (values.some((value, i) => i > 0 && value <= values[i - 1])) this.refuse('ascending');
    return values;
  }

  range(min = 0): [number, number] {
    const [first, last] = this.list(2);
    return [first.number(min), last.number(first.number())];
  }

  /** An axis that starts at `from` and ends at `to`, where those are given. */
  axis(from?: number, to?: number): StoredAxis {
    const order = this.get('order').integer(0, MAX_AXIS_ORDER);
    const stored = this.get('breaks');
    const breaks = order === 0 ? stored.range() : stored.ascending();
    const [first, last] = [breaks[0], breaks[breaks.length - 1]];
    if ((order === 0) !== (first === last)) stored.refuse(order === 0 ? 'one point twice' : 'two or more points');
    if (first !== (from ?? first) || last !== (to ?? last))
      stored.refuse(`a list from ${from ?? first} to ${to ?? last}`);
    return { breaks, order };
  }

  /** An array of the given shape; an undefined length may be any. */
  array(lengths: readonly (number | undefined)[]): StoredArray {
    const dtype = this.get('dtype').oneOf(['complex64', 'varint']);
    const shape = this.get('shape')
      .list(lengths.length)
      .map((item, axis) => item.integer(lengths[axis] ?? 1, lengths[axis] ?? 2 ** 31));
    const stored: StoredValue = this.get('data');
    const data = stored.value;
    if (dtype === 'varint') {
      if (!(data instanceof ArrayBuffer) || countVarints(data) !== 2 * sizeOf(shape))
        stored.refuse(`${2 * sizeOf(shape)} whole numbers, for the shape ${shape.join(' × ')}`);
      const steps = this.get('steps')
        .list()
        .map((step) => step.number(0, LARGEST_STEP));
      if (steps.length !== 1 && steps.length !== shape[0]) this.get('steps').refuse(`a list of 1 or ${shape[0]}`);
      return { dtype, shape, steps, data };
    }
    if (!(data instanceof ArrayBuffer) || data.byteLength !== 8 * sizeOf(shape))
      stored.refuse(`${8 * sizeOf(shape)} bytes, for the shape ${shape.join(' × ')}`);
    if (!allFinite(data)) throw damaged(`${stored.path} holds a number that is not finite`);
    return { dtype, shape, data };
  }

  /** A Tucker tensor of the given shape. */
  tucker(shape: readonly number[]): StoredTucker {
    const core = this.get('core').array(shape.map(() => undefined));
    return {
      core,
      factors: this.get('factors')
        .list(shape.length)
        .map((factor, axis) => factor.array([shape[axis], core.shape[axis]])),
    };
  }
}
