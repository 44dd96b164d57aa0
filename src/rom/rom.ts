import type { AnyWave, Wave } from '../green/fields.js';
import type { AnyWaveProvider } from '../green/provider.js';
import type { Lame } from '../soil/lame.js';
import type { Profile } from '../soil/profile.js';
import type { WorkOptions } from '../support/work.js';

/** The Lamé constants of one layer as further axes of a model. */
export interface LameRanges {
  /** Counted from 1 at the surface; the halfspace comes last. */
  readonly layer: number;
  /** The shear modulus, Pa. */
  readonly mu?: readonly [number, number];
  /** λ, Pa. */
  readonly lambda?: readonly [number, number];
}

/** What `soilgreen info` prints of any ROM. */
export interface RomInfo<W extends AnyWave = Wave> {
  readonly formatVersion: number;
  readonly domain: 'space' | 'slowness';
  readonly wave: W;
  readonly profile: Profile;
  /** Hz. */
  readonly frequency: readonly [number, number];
  /** m. */
  readonly maxOffset: number;
  /** m. */
  readonly maxDepth: number;
  readonly lame?: LameRanges;
  readonly tolerance: number;
  /** The relative error that the build measured against direct stiffness at fresh points. */
  readonly error: number;
  /** The largest Tucker rank along each of `axes`. */
  readonly ranks: readonly number[];
  readonly axes: readonly string[];
  /** The size of the file. */
  readonly bytes: number;
}

export interface VerifyOptions extends WorkOptions {
  /** Chooses the frequencies and points. */
  readonly seed?: number;
}

/** A source and a receiver, and the relative error of their displacements or stresses. */
export interface PairError {
  readonly error: number;
  readonly of: 'displacements' | 'stresses';
  /** Hz. */
  readonly frequency: number;
  readonly source: readonly number[];
  readonly receiver: readonly number[];
}

export interface Verification {
  /** The largest relative error found; of a slowness ROM, the root mean square over frequencies. */
  readonly error: number;
  /** Where the largest was found, Hz. */
  readonly frequency: number;
  readonly tolerance: number;
  /** Of a space-domain ROM: the pair that is furthest off against its own field, however attenuated that is. */
  readonly worstPair?: PairError;
  /** The error at every frequency tried. */
  readonly samples?: readonly { readonly frequency: number; readonly error: number }[];
}

/** A reduced model of a site's Green's functions. Hold one that may be 3D as a `Rom<AnyWave>`. */
export interface Rom<W extends AnyWave = Wave> extends AnyWaveProvider {
  readonly profile: Profile;
  readonly info: RomInfo<W>;
  /** The contents of its file. */
  toBytes(): Uint8Array;
  /** The same model at other values of its Lamé axes; `profile` shows the changed layer. */
  withLame(values: Partial<Lame>): Rom<W>;
  /** Measures its error against direct stiffness at fresh points. */
  verify(options?: VerifyOptions): Promise<Verification>;
}
