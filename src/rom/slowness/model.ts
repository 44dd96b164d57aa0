// A slowness-domain model as it is stored. docs/slowness-rom.md describes every field.
import { layouts } from '../../green/fields.js';
import { SampleAxis, type Piece } from '../../numerics/sample-axis.js';
import { withLame, type Lame } from '../../soil/lame.js';
import type { Profile } from '../../soil/profile.js';
import { slowestVelocity, layersOf } from '../../soil/layers.js';
import type { ModelHeader } from '../file/header.js';
import type { StoredArray } from '../file/stored.js';
import type { LameRanges } from '../rom.js';
import type { Load } from './query.js';

/** How new modes are found: from solved slices, from the residual (Petrov–Galerkin or Galerkin), or by PGD. */
export type Enrichment = 'error' | 'residual' | 'galerkin' | 'pgd';
export const ENRICHMENTS: readonly Enrichment[] = ['error', 'residual', 'galerkin', 'pgd'];

/** The tensor's axes, in order. Components ride on `depth` and loads on `source`. */
export const AXES = ['mu', 'lambda', 'frequency', 'slowness', 'depth', 'source'] as const;
export type AxisName = (typeof AXES)[number];
export const COORDINATES = ['frequency', 'slowness', 'depth', 'source'] as const;
export type Coordinate = (typeof COORDINATES)[number];

export interface StoredSamples {
  readonly nodes: readonly number[];
  readonly pieces: readonly Piece[];
}

/** What a model is built for. */
export interface SlownessScope extends ModelHeader {
  readonly loads: readonly Load[];
  /** The values that were asked for, ascending. */
  readonly grid: Readonly<Record<Coordinate, readonly number[]>>;
  readonly lame: LameRanges | null;
  /** `reflected` leaves out the direct wave in the source's layer. */
  readonly part: 'total' | 'reflected';
  /** A Lamé constant that does not vary has the single node 0. */
  readonly axes: Readonly<Record<AxisName, StoredSamples>>;
}

export interface Approximation extends SlownessScope {
  /** Tucker, or CP if there is no core. */
  readonly tensor: { readonly core: StoredArray | null; readonly factors: readonly StoredArray[] };
  /** The root mean square of the spectrum at each frequency node. */
  readonly sizes: readonly number[];
}

export const FIELD_KINDS = ['displacement', 'stress'] as const;
export type FieldKind = (typeof FIELD_KINDS)[number];

/** The error of the transform to space, as measured against direct stiffness at a few frequencies. */
export interface FieldNoise extends Readonly<Record<FieldKind, readonly (readonly number[])[]>> {
  readonly frequencies: readonly number[];
  /** ωx, m/s. */
  readonly scaledOffsets: readonly number[];
}

export interface SlownessModel extends Approximation {
  readonly domain: 'slowness';
  readonly enrichment: Enrichment;
  readonly history: readonly { readonly rank: number; readonly error: number }[];
  readonly tolerance: number;
  /** Measured on the grid, and between its values. */
  readonly error: number;
  readonly errorBetween: number;
  /** None if the slowness axis has gaps. */
  readonly noise: FieldNoise | null;
  readonly maxOffset: number;
}

export const endsOf = (values: readonly number[]): [number, number] => [values[0], values[values.length - 1]];

export function openAxis({ axes }: Pick<SlownessScope, 'axes'>, name: AxisName): SampleAxis {
  return new SampleAxis(axes[name].nodes, axes[name].pieces, name === 'frequency' || name === 'slowness');
}

export function loadIndices({ wave, loads }: Pick<SlownessScope, 'wave' | 'loads'>): number[] {
  return loads.map((load) => layouts[wave].loads.indexOf(load));
}

/** The site at values on the Lamé axes. */
export function siteAt({ profile, lame }: Pick<SlownessScope, 'profile' | 'lame'>, values: Partial<Lame>): Profile {
  if (!lame) return profile;
  return withLame(profile, lame.layer, { mu: lame.mu && values.mu, lambda: lame.lambda && values.lambda });
}

/** The combinations of the ends of the Lamé ranges, softest first. */
export function lameCorners(lame: LameRanges | null): Lame[] {
  return (lame?.mu ?? [0]).flatMap((mu) => (lame?.lambda ?? [0]).map((lambda) => ({ mu, lambda })));
}

/** The farthest offset, in radians of the slowest shear wave. */
const FARTHEST = 400;

/** The least and greatest ξ = ωx that the slowness modes are transformed to, m/s. */
export function scaledOffsetRange({ profile, grid }: SlownessScope): [number, number] {
  const slowest = slowestVelocity(layersOf(profile));
  const nearest = Math.max(1.5 / endsOf(grid.slowness)[1], 1e-3 * slowest);
  return [nearest, Math.max(2 * nearest, FARTHEST * slowest)];
}

/** The slowness axis is logarithmic. s/m. */
export const LEAST_SLOWNESS = 1e-12;

/** The rows of each factor. */
export function shapeOf({ axes, wave, loads }: SlownessScope): number[] {
  const rowsPerNode = { depth: layouts[wave].loads.length, source: loads.length } as Partial<Record<AxisName, number>>;
  return AXES.map((name) => axes[name].nodes.length * (rowsPerNode[name] ?? 1));
}
