// What the page asks of its workers, and what they answer.
import type { Complex, Profile, ProfileOptions, RomInfo, Wave } from 'soilgreen';
import type { Settings } from './settings.js';

/** What a ROM covers, and what the page shows. */
export interface Box {
  readonly frequency: readonly [number, number];
  readonly maxOffset: number;
  readonly maxDepth: number;
  readonly tolerance: number;
}

export interface RomFile {
  /** Tells a worker whether it has loaded this file already. */
  readonly key: string;
  readonly blob: Blob;
  readonly lame?: { readonly mu?: number; readonly lambda?: number };
}

/** All that a result depends on. */
export interface Study {
  readonly settings: Settings;
  readonly profile: Profile;
  readonly rom?: RomFile;
}

/** What really computed a result. */
export interface Ran {
  readonly provider: Settings['provider'];
  readonly backends: string[];
  readonly reason?: string;
  readonly seconds: number;
}

export interface Numbers {
  readonly settings: Settings;
  readonly K: Complex[][];
  readonly ran: Ran;
}

export interface Field {
  readonly settings: Settings;
  readonly profile: Profile;
  /** The grid lines, m. They include the foundation's edges and the layer interfaces. */
  readonly x: number[];
  readonly z: number[];
  /** `[z][x][ux, uy, uz][re, im]`, m; 0 in and on the foundation. */
  readonly u: Float64Array;
  /** (Ux, Uz, θ), or Uy. */
  readonly motion: Complex[];
  readonly ran: Ran;
}

export interface Sweep {
  readonly wave: Wave;
  readonly frequencies: number[];
  readonly rom?: { readonly K: Complex[][][]; readonly ran: Ran };
  readonly direct?: Sweep['rom'];
  /** Whether there is a ROM for this foundation at all of these frequencies. */
  readonly comparable: boolean;
  /** At each frequency, the largest |ΔKij| / √(|Kii| |Kjj|). */
  readonly errors?: number[];
}

export interface Dispersion {
  readonly frequencies: number[];
  /** m/s, ascending. */
  readonly velocities: number[];
  /** `[frequency][velocity]`: the surface amplitude, over its largest at that frequency. */
  readonly levels: Float64Array;
}

export interface Opened {
  readonly profile: Profile;
  /** If the file is a ROM. */
  readonly info?: RomInfo;
}

export interface Jobs {
  numbers: { input: Study; output: Numbers };
  field: { input: Study; output: Field };
  sweep: { input: Study; output: Sweep };
  dispersion: { input: { profile: Profile; wave: Wave; box: Box }; output: Dispersion };
  open: { input: { file: File; options: ProfileOptions; lame?: RomFile['lame'] }; output: Opened };
  build: { input: { profile: Profile; wave: Wave; box: Box }; output: { blob: Blob; info: RomInfo; seconds: number } };
  /** From the number of sources: each row of the table as a partial result, then the last word. */
  benchmark: { input: number; output: string[] | string };
}

export type JobName = keyof Jobs;
export type Input<Name extends JobName> = Jobs[Name]['input'];
export type Output<Name extends JobName> = Jobs[Name]['output'];

export type Request = { readonly name: JobName; readonly input: unknown } | 'abort';

export interface Fault {
  readonly name: string;
  readonly message: string;
}

export type Reply<Value> =
  | { readonly progress: number }
  | { readonly partial: Value }
  | { readonly output: Value; readonly warnings: string[] }
  | { readonly fault: Fault };
