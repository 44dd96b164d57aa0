// What the page asks of its workers, and what they answer.
import type { AnyWave, Complex, Profile, ProfileOptions, RomInfo, Wave } from 'soilgreen';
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

export interface Solved extends Omit<Study, 'rom'> {
  readonly ran: Ran;
}

export interface Impedance extends Solved {
  readonly K: Complex[][];
}

/** Amplitudes of the vertical velocity, m/s; NaN in an open trench. */
export interface Velocities<Values = number[]> {
  readonly velocity: Values;
  /** Without the barrier. */
  readonly bare?: Values;
}

export interface Vibration extends Solved {
  /** The points of `surface`, m. */
  readonly x: number[];
  readonly surface: Velocities;
  readonly receiver: Velocities<number>;
  /** Amplitudes of the surface's velocity over the axis, m/s, and of the bending moment in the invert, N·m/m. */
  readonly tunnel?: { readonly above: number; readonly moment: number };
}

/** ux, uy, uz, m. */
export type Motion = [Complex, Complex, Complex];

export interface Node {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  /** 0 where there is neither soil nor a solid. */
  readonly motion: Motion;
}

export interface SectionField extends Solved {
  /** The grid lines, m. They include the edges of a strip or wall, and the layer interfaces. */
  readonly x: number[];
  readonly z: number[];
  /** `[z][x]`. */
  readonly nodes: Node[][];
  /** Around a tunnel's outer face, and its inner. */
  readonly lining: Node[][];
  /** Of the strip, if there is one: (Ux, Uz, θ), or Uy. */
  readonly motion: Complex[];
}

/** Grids over the faces of the soil at x, y ≥ 0: the ground by rays, and the upright ones by depths. */
export type Quadrant<Point> = Readonly<Record<'ground' | 'rim' | 'alongX' | 'alongY', Point[][]>>;

export interface BlockField extends Solved {
  readonly quadrant: Quadrant<Node>;
  /** (Ux, Uy, Uz, rx, ry, rz). */
  readonly motion: Complex[];
}

export type Field = SectionField | BlockField;

export interface Sweep {
  readonly wave: AnyWave;
  readonly frequencies: number[];
  /** Of a barrier or tunnel, in place of impedances. */
  readonly receiver?: Velocities;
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
  readonly info?: RomInfo<AnyWave>;
}

export interface Jobs {
  numbers: { input: Study; output: Impedance | Vibration };
  /** A coarse field has fewer points and elements, and comes sooner. */
  field: { input: Study & { coarse: boolean }; output: Field };
  sweep: { input: Study; output: Sweep };
  dispersion: { input: { profile: Profile; wave: Wave; box: Box }; output: Dispersion };
  open: { input: { file: File; options: ProfileOptions; lame?: RomFile['lame'] }; output: Opened };
  build: {
    input: { profile: Profile; wave: AnyWave; box: Box };
    output: { blob: Blob; info: RomInfo<AnyWave>; seconds: number };
  };
  /** From the number of sources: each row of the table as a partial result, then the last word. */
  benchmark: { input: number; output: string[] | string };
}

export type JobName = keyof Jobs;
export type Input<Name extends JobName> = Jobs[Name]['input'];
export type Output<Name extends JobName> = Jobs[Name]['output'];

/** A job that is `superseded` is still shown, but need not be refined. */
export type Request = { readonly name: JobName; readonly input: unknown } | 'abort' | 'superseded';

export interface Fault {
  readonly name: string;
  readonly message: string;
}

export type Reply<Value> =
  | { readonly progress: number }
  | { readonly partial: Value }
  | { readonly output: Value; readonly warnings: string[] }
  | { readonly fault: Fault };
