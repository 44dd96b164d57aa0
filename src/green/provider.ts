import type { Profile } from '../soil/profile.js';
import type { Wave } from './fields.js';

/** Points as x₀, z₀, x₁, z₁, … in m, with z down. */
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
  readonly waves: readonly Wave[];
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

/** The Green's functions of one wave type at one frequency: the fields of unit line loads. */
export interface GreensKernel {
  readonly wave: Wave;
  /** Hz. */
  readonly frequency: number;
  /** `[source][receiver][component][load][re, im]`, flat; `layouts[wave]` names the components and loads. */
  matrix(sources: Points, receivers: Points, options?: QueryOptions): Float64Array;
  /** `[component][load][re, im]` for one source and one receiver. */
  pair(sourceX: number, sourceZ: number, x: number, z: number, options?: QueryOptions): Float64Array;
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
}
