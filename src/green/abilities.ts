// The optional abilities of providers and kernels, as far as a wrapper may be trusted to have them.
import { multiply, norm, plus, asRows, stackRows, type ComplexMatrix } from '../numerics/matrix.js';
import type { AnyWaveProvider, FrequencyBasis } from './provider.js';
import { recipeOf } from './travel.js';
import { waveTypes, type AnyWave } from './waves.js';

/**
 * Whether `object` has the method `ability`, written for its present `method`. A wrapper that inherits the one and
 * replaces the other has not.
 */
export function offers<Subject extends object>(
  object: Subject,
  ability: keyof Subject,
  method: keyof Subject,
): boolean {
  if (typeof object[ability] !== 'function') return false;
  let owner: Subject | null = object;
  while (owner && !Object.hasOwn(owner, ability)) owner = Object.getPrototypeOf(owner);
  return owner?.[method] === object[method];
}

/** Whether a basis gives the remainder of one pair at every frequency, within the provider's tolerance. */
function holdsAtOnePair(
  soil: AnyWaveProvider,
  wave: AnyWave,
  frequencies: readonly number[],
  { frequencies: chosen, weights }: FrequencyBasis,
): boolean {
  if (weights?.rows !== frequencies.length || weights.columns !== chosen?.length || !chosen.length) return false;
  const { depth, maxOffset, tolerance } = soil.coverage;
  const z = Math.min(depth[1], Math.max(0, depth[0]));
  const pointAt = (x: number): number[] => waveTypes[wave].coordinates.map((c) => (c === 'x' ? x : c === 'z' ? z : 0));
  const [source, receiver] = [0, Math.min(1, maxOffset / 8)].map(pointAt);
  const displacementsAt = (list: readonly number[]): ComplexMatrix =>
    stackRows(
      list.map((frequency) => {
        const fields = soil.at(wave, frequency).matrix(source, receiver, { part: 'remainder' });
        return asRows(1, fields.subarray(0, waveTypes[wave].displacementLength));
      }),
    );
  const own = displacementsAt(frequencies);
  return norm(plus(multiply(weights, displacementsAt(chosen)), own, -1).data) <= tolerance * norm(own.data);
}

/** The frequencies of a sweep, and what gives a basis for some of them, if a sound one exists. */
export interface SweptRange {
  /** Distinct and descending, Hz. */
  readonly frequencies: readonly number[];
  basisOf(frequencies: readonly number[]): FrequencyBasis | undefined;
}

/** A provider in a sweep. Every thread knows all the frequencies, so that results do not depend on their share. */
export interface SweptProvider extends AnyWaveProvider {
  readonly swept?: SweptRange;
}

/** `soil`, for a sweep over some descending frequencies. */
export function sweptOver(
  soil: AnyWaveProvider,
  wave: AnyWave,
  frequencies: readonly number[],
  isOurs = recipeOf(soil) !== undefined,
): SweptProvider {
  const basisOf: SweptRange['basisOf'] = (some) => {
    const basis = soil.frequencyBasis!(wave, some);
    return isOurs || holdsAtOnePair(soil, wave, some, basis) ? basis : undefined;
  };
  return {
    coverage: soil.coverage,
    profile: soil.profile,
    wavelength: (frequency, top, bottom) => soil.wavelength(frequency, top, bottom),
    at: soil.at.bind(soil),
    swept: offers(soil, 'frequencyBasis', 'at') ? { frequencies: [...new Set(frequencies)], basisOf } : undefined,
  };
}
