// A space-domain model as it is stored. docs/rom-format.md describes every field.
import type { AnyWave } from '../../green/waves.js';
import { withLame } from '../../soil/lame.js';
import { layerIndex, layersOf, type Layers } from '../../soil/layers.js';
import type { Profile } from '../../soil/profile.js';
import type { ModelHeader } from '../file/header.js';
import type { StoredArray, StoredAxis } from '../file/stored.js';

/** Of displacements, and of stresses. */
export type Sizes = readonly [displacement: number, stress: number];

/** A run of layers from the index `first` on, with a depth axis for each. */
export interface LayerRun {
  readonly first: number;
  readonly depths: readonly StoredAxis[];
}

/** The regular part between two runs of layers, over (state, offset, source depth ⊗ load, depth ⊗ component). */
export interface Block {
  readonly sources: LayerRun;
  readonly receivers: LayerRun;
  /** The first has a row for each of the band's state modes. */
  readonly factors: readonly StoredArray[];
  /** The two carriages of a train, or the whole core. */
  readonly core: readonly StoredArray[];
  /** Its factors of the error bound. */
  readonly bound: Sizes | null;
}

/** One frequency band, which stands on its own. A state is a node of μ ⊗ frequency. */
export interface Band {
  readonly frequency: StoredAxis;
  /** The shear modulus of the varied layer; the single point 0 if none varies. */
  readonly mu: StoredAxis;
  readonly offset: StoredAxis;
  /** The modes that all blocks share, a row for each state. Without them, each block's first factor has those rows. */
  readonly states: StoredArray | null;
  /** A pair errs by at most about its block's bound times these: `[state][kind]`, and by offset node. */
  readonly bound: { readonly states: readonly Sizes[]; readonly offsets: readonly number[] } | null;
  /** Every pair of layers in the box lies in one. */
  readonly blocks: readonly Block[];
  /** The largest error measured at fresh points. */
  readonly error: number;
}

/** What a model is built for, whatever its frequencies. */
export interface Box extends ModelHeader<AnyWave> {
  readonly maxOffset: number;
  readonly maxDepth: number;
  /** Static images are taken out for the interfaces down to this depth. */
  readonly imageDepth: number;
  readonly lame: { readonly layer: number; readonly mu: readonly [number, number] } | null;
  readonly tolerance: number;
}

export interface SpaceModel extends Box {
  readonly domain: 'space';
  /** Ascending and adjacent. */
  readonly bands: readonly Band[];
}

export const firstOf = ({ breaks }: StoredAxis): number => breaks[0];
export const lastOf = ({ breaks }: StoredAxis): number => breaks[breaks.length - 1];

/** The depths that the box spans in each layer. One that it merely touches is a single point. */
export function depthSpans({ profile, maxDepth }: Box): [number, number][] {
  const layers = layersOf(profile);
  return layers.slice(0, layerIndex(layers, maxDepth) + 1).map(({ top, bottom }) => [top, Math.min(bottom, maxDepth)]);
}

/** The site at a value on the μ axis. */
export function profileAt({ profile, lame }: Box, mu: number): Profile {
  return lame ? withLame(profile, lame.layer, { mu }) : profile;
}

/** The layers where waves are shortest: at the least μ. */
export const softestLayers = (box: Box): Layers => layersOf(profileAt(box, box.lame?.mu[0] ?? 0));
