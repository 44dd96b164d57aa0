import type { ComplexMatrix } from '../numerics/matrix.js';
import type { Profile } from '../soil/profile.js';
import type { AnyWave, Wave } from './fields.js';

/** Points as x₀, z₀, x₁, z₁, …, or in 3D as x₀, y₀, z₀, x₁, …, in m, with z down. */
export type Points = ArrayLike<number>;

/**
 * total = singular + remainder. The singular part is a closed form that holds every singularity and does not depend on
 * frequency. The remainder is bounded, and defined where source and receiver coincide. Each provider draws the line
 * between the two in its own way: only totals compare across providers.
 */
export type Part = 'total' | 'singular' | 'remainder';

export interface QueryOptions {
  /** Default `total`. */
  readonly part?: Part;
  /** An array of the result's length to fill, in place of a new one. */
  readonly out?: Float64Array;
}

/** What a provider can answer. Ranges include their ends. */
export interface Coverage {
  /** The 2D wave types. A model that holds point loads alone lists `3d`. */
  readonly waves: readonly Wave[];
  /** Whether it answers for point loads, the wave type `3d`. */
  readonly pointLoads?: boolean;
  /** Hz. */
  readonly frequency: readonly [number, number];
  /** Of sources and receivers, m. */
  readonly depth: readonly [number, number];
  /** The largest horizontal distance from a source to a receiver, m. */
  readonly maxOffset: number;
  /** The relative error of its answers. */
  readonly tolerance: number;
  /** The depths of the free surface, the layer interfaces and rigid bedrock, ascending; none in a full space. */
  readonly interfaces: readonly number[];
}

/** The Green's functions of one wave type at one frequency: the fields of unit line loads, or in 3D of point loads. */
export interface GreensKernel<W extends AnyWave = Wave> {
  readonly wave: W;
  /** Hz. */
  readonly frequency: number;
  /** `[source][receiver][component][load][re, im]`, flat; `layouts[wave]` names the components and loads. */
  matrix(sources: Points, receivers: Points, options?: QueryOptions): Float64Array;
  /** `[component][load][re, im]` for one source and one receiver in 2D. In 3D, use `matrix`. */
  pair(sourceX: number, sourceZ: number, x: number, z: number, options?: QueryOptions): Float64Array;
  /**
   * Of a reduced model: how far each pair may be off, as `[source][receiver][displacements, stresses]`, each in the
   * Frobenius norm over components and loads, beyond the model's tolerance times the pair's own size.
   * Infinite where the model does not know.
   */
  errorBounds?(sources: Points, receivers: Points): Float64Array;
}

/** The remainder at the i-th frequency asked for is Σⱼ weights[i][j] · the remainder at frequencies[j], for every pair. */
export interface FrequencyBasis {
  /** A few of those asked for, Hz. */
  readonly frequencies: readonly number[];
  readonly weights: ComplexMatrix;
}

/** A soil model, as a boundary element code sees it. */
export interface GreensProvider {
  readonly coverage: Coverage;
  /** The site, if it is a layered one. Incident waves need it. */
  readonly profile?: Profile;
  /** The shortest shear wavelength between two depths (by default anywhere), in m; Infinity at 0 Hz. */
  wavelength(frequency: number, top?: number, bottom?: number): number;
  /** Does the work that depends on the frequency alone. Keep the result for every query at that frequency. */
  at(wave: Wave, frequency: number): GreensKernel;
  /** Of a model with few modes in frequency. An assembler need then integrate the remainder at a few frequencies only. */
  frequencyBasis?(wave: AnyWave, frequencies: ArrayLike<number>): FrequencyBasis;
}

/** A provider that may be asked for point loads too. `coverage.pointLoads` says whether it has them. */
export interface AnyWaveProvider extends GreensProvider {
  at(wave: Wave, frequency: number): GreensKernel;
  at(wave: AnyWave, frequency: number): GreensKernel<AnyWave>;
}

/** Every wave type that a provider answers for. */
export const coveredWaves = ({ waves, pointLoads }: Coverage): AnyWave[] => [
  ...new Set<AnyWave>(pointLoads ? [...waves, '3d'] : waves),
];
