// What each kind of request asks of a provider.
import { LRUCache } from 'lru-cache';
import {
  coveredWaves,
  type AnyWaveProvider,
  type GreensKernel,
  type GreensProvider,
  type Part,
} from '../../src/green/provider.js';
import { ALL_WAVES, waveTypes, type AnyWave, type WaveType } from '../../src/green/waves.js';
import { worstMissOf } from '../../src/rom/reported-values.js';
import { requireBetween, requireFinite, requireInteger, requireKeys, requireOneOf } from '../../src/support/checks.js';
import { InputError, type WarningHandler } from '../../src/support/errors.js';
import { boundaryBlocks } from '../bem/blocks.js';
import type { Body } from './frames.js';

/** Enough for a client that alternates between wave types and a few frequencies. A kernel can hold 200 MB. */
const KEPT_KERNELS = 4;
/** A matrix up to this size (128 MiB) is computed in the memory of the last, which spares the page faults of new memory. */
const KEPT_NUMBERS = 2 ** 24;
/** `checked` is the total, with the warning of `checkedMatrix` for a value that a ROM misses. */
const MATRIX_PARTS = ['total', 'singular', 'remainder', 'checked'] as const;

type Keys = Record<string, unknown>;

interface Call {
  readonly name: string;
  /** Those that the request's text may have. */
  readonly keys: readonly string[];
  answer(keys: Keys, numbers: Float64Array): Body | Promise<Body>;
}

const waveTypeOf = ({ wave }: Keys): WaveType => waveTypes[requireOneOf('The wave type', wave, ALL_WAVES)];

function requireCount(numbers: Float64Array, count: number, meaning: string): void {
  if (numbers.length !== count)
    throw new InputError(`The request has ${numbers.length} numbers, but needs ${count}: ${meaning}.`);
}

/** The numbers of a request: a frequency, then a list of points for each of `lists`, which names the key of its count. */
function pointLists(keys: Keys, numbers: Float64Array, lists: readonly string[]): Float64Array[] {
  const { name, coordinates } = waveTypeOf(keys);
  const counts = lists.map((key) => requireInteger(key, keys[key], 0, Number.MAX_SAFE_INTEGER));
  let end = 1;
  const points = counts.map((count) => numbers.subarray(end, (end += count * coordinates.length)));
  requireCount(numbers, end, `a frequency, and ${counts.join(' + ')} times (${coordinates.join(', ')}) for ${name}`);
  return points;
}

function keysOf({ name, keys }: Call, text: string): Keys {
  let value: unknown;
  try {
    value = JSON.parse(text || '{}');
  } catch (error) {
    throw new InputError(`The text of the ${name} request is not JSON: ${(error as Error).message}.`);
  }
  requireKeys(`The ${name} request`, value, keys);
  return value as Keys;
}

function callsOn(soil: GreensProvider, onWarning: WarningHandler): Call[] {
  const kernels = new LRUCache<string, GreensKernel<AnyWave>>({ max: KEPT_KERNELS });
  const kernelOf = (keys: Keys, frequency: number): GreensKernel<AnyWave> => {
    const wave = waveTypeOf(keys).name;
    const key = `${wave} ${frequency}`;
    // A model refuses by name a wave type that it lacks.
    const kernel = kernels.get(key) ?? (soil as AnyWaveProvider).at(wave, frequency);
    kernels.set(key, kernel);
    return kernel;
  };
  let kept = new Float64Array(0);
  const roomFor = (length: number): Float64Array | undefined => {
    if (length > KEPT_NUMBERS) return undefined;
    if (length > kept.length) kept = new Float64Array(length);
    return kept.subarray(0, length);
  };
  return [
    {
      name: 'coverage',
      keys: [],
      answer() {
        const { frequency, depth, maxOffset, tolerance, interfaces } = soil.coverage;
        const numbers = Float64Array.of(...frequency, ...depth, maxOffset, tolerance, ...interfaces);
        return { text: coveredWaves(soil.coverage).join(' '), numbers: [numbers] };
      },
    },
    {
      name: 'layout',
      keys: ['wave'],
      answer(keys) {
        const { coordinates, loads, components, rigidMotions } = waveTypeOf(keys);
        const lists = [coordinates, loads, components, rigidMotions.map(({ name }) => name)];
        return { text: lists.map((names) => names.join(' ')).join('\n') };
      },
    },
    { name: 'profile', keys: [], answer: () => ({ text: JSON.stringify(soil.profile ?? null) }) },
    {
      name: 'wavelength',
      keys: [],
      answer(_, numbers) {
        requireCount(numbers, 3, 'a frequency and two depths');
        const frequency = requireBetween('The frequency', numbers[0], 0, Infinity);
        const top = requireFinite('The top', numbers[1]);
        const bottom = numbers[2] === Infinity ? Infinity : requireBetween('The bottom', numbers[2], top, Infinity);
        return { numbers: [Float64Array.of(soil.wavelength(frequency, top, bottom))] };
      },
    },
    {
      name: 'matrix',
      keys: ['wave', 'part', 'sources', 'receivers'],
      answer(keys, numbers) {
        const [sources, receivers] = pointLists(keys, numbers, ['sources', 'receivers']);
        const part = requireOneOf('part', keys.part ?? 'total', MATRIX_PARTS);
        const kernel = kernelOf(keys, numbers[0]);
        const out = roomFor(Number(keys.sources) * Number(keys.receivers) * waveTypeOf(keys).pairLength);
        const values = kernel.matrix(sources, receivers, { part: part === 'checked' ? 'total' : part, out });
        const miss = part === 'checked' && worstMissOf(soil, kernel, sources, receivers, values);
        if (miss) onWarning(miss);
        return { numbers: [values] };
      },
    },
    {
      name: 'blocks',
      keys: ['wave', 'part', 'sources', 'receivers'],
      answer(keys, numbers) {
        const [sources, receivers, normals] = pointLists(keys, numbers, ['sources', 'receivers', 'receivers']);
        const kernel = kernelOf(keys, numbers[0]);
        const { U, T } = boundaryBlocks(kernel, sources, receivers, normals, {
          part: keys.part as Part,
        });
        return { numbers: [U.data, T.data] };
      },
    },
    {
      name: 'impedance',
      keys: ['wave', 'shape', 'reference', 'mesh'],
      async answer({ wave, ...keys }, frequencies) {
        const { impedanceOf } = await import('./impedance.js');
        return { numbers: [await impedanceOf(soil, waveTypeOf({ wave }).name, keys, frequencies, onWarning)] };
      },
    },
  ];
}

export type Answerer = (kind: number, text: string, numbers: Float64Array) => Body | Promise<Body>;

/** Answers requests on one soil model. A request's kind is its place among the calls, from 1, so new ones go last. */
export function answererOf(soil: GreensProvider, onWarning: WarningHandler): Answerer {
  const calls = callsOn(soil, onWarning);
  return (kind, text, numbers) => {
    const call = calls[kind - 1];
    if (call) return call.answer(keysOf(call, text), numbers);
    const kinds = calls.map(({ name }, i) => `${i + 1} (${name})`).join(', ');
    throw new InputError(`There is no request of kind ${kind}. The kinds are ${kinds}.`);
  };
}
