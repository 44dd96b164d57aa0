import { waveTypes, type AnyWave } from './waves.js';

export { WAVES, type AnyWave, type Wave } from './waves.js';

/** The order of values for one source and receiver: `[component][load][re, im]`. */
export interface FieldLayout {
  readonly loads: readonly string[];
  /** Displacements (m), one for each load, then stresses (Pa, tension positive): per N/m in 2D, and per N in 3D. */
  readonly components: readonly string[];
  /** Doubles for one pair. */
  readonly pairLength: number;
}

const layoutOf = ({ loads, components, pairLength }: FieldLayout): FieldLayout => ({ loads, components, pairLength });

/** A loop over its keys meets the 2D wave types alone; `layouts['3d']` is there for those who name it. */
export const layouts = Object.defineProperty({ psv: layoutOf(waveTypes.psv), sh: layoutOf(waveTypes.sh) }, '3d', {
  value: layoutOf(waveTypes['3d']),
}) as Readonly<Record<AnyWave, FieldLayout>>;

/** Errors in relative Frobenius norm. */
export interface FieldError {
  readonly displacement: number;
  readonly stress: number;
}

/** ‖values − reference‖ / ‖reference‖ of two source–receiver matrices, for displacements and stresses apart. */
export function fieldError(wave: AnyWave, values: Float64Array, reference: Float64Array): FieldError {
  if (reference.length === 0 || values.length !== reference.length)
    throw new RangeError(`Cannot compare ${values.length} values with ${reference.length}.`);
  const { pairLength, displacementLength: split } = waveTypes[wave];
  const sums = new Float64Array(4);
  for (let i = 0; i < reference.length; i++) {
    const kind = i % pairLength < split ? 0 : 2;
    sums[kind] += (values[i] - reference[i]) ** 2;
    sums[kind + 1] += reference[i] ** 2;
  }
  const ratio = (kind: number): number => (sums[kind] === 0 ? 0 : Math.sqrt(sums[kind] / sums[kind + 1]));
  return { displacement: ratio(0), stress: ratio(2) };
}
