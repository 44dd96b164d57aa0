// A space-domain model as it is stored. docs/rom-format.md describes every field.
import { layouts } from '../../green/fields.js';
import { withLame } from '../../soil/lame.js';
import { materialsOf, type Profile } from '../../soil/profile.js';
import { bedrockDepth, layersOf, layerIndex, type Layers } from '../../soil/layers.js';
import { ProfileError } from '../../support/errors.js';
import { readHeader, type ModelHeader } from '../file/header.js';
import { nodeCount, type StoredAxis, type StoredTucker, type StoredValue } from '../file/stored.js';

/** One frequency band, which stands on its own. */
export interface Band {
  readonly frequency: StoredAxis;
  /** The shear modulus of the varied layer; the single point 0 if none varies. */
  readonly mu: StoredAxis;
  readonly offset: StoredAxis;
  /** One axis for each layer in the box. */
  readonly depths: readonly StoredAxis[];
  /** `[source layer][receiver layer]`, over (μ ⊗ frequency, offset, source depth ⊗ load, depth ⊗ component). */
  readonly blocks: readonly (readonly StoredTucker[])[];
  /** The largest error measured at fresh points. */
  readonly error: number;
}

/** What a model is built for, whatever its frequencies. */
export interface Box extends ModelHeader {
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
export function depthSpans(layers: Layers, maxDepth: number): [number, number][] {
  return layers.slice(0, layerIndex(layers, maxDepth) + 1).map(({ top, bottom }) => [top, Math.min(bottom, maxDepth)]);
}

/** The site at a value on the μ axis. */
export function profileAt({ profile, lame }: Box, mu: number): Profile {
  return lame ? withLame(profile, lame.layer, { mu }) : profile;
}

function readBand(band: StoredValue, box: Box, start: number | undefined): Band {
  const { loads, components } = layouts[box.wave];
  const spans = depthSpans(layersOf(box.profile), box.maxDepth);
  const frequency = band.get('frequency').axis(start);
  const mu = band.get('mu').axis(...(box.lame?.mu ?? [0, 0]));
  const offset = band.get('offset').axis(0, box.maxOffset);
  const depths = band
    .get('depths')
    .list(spans.length)
    .map((axis, i) => axis.axis(...spans[i]));
  const shape = (source: number, receiver: number): number[] => [
    nodeCount(frequency) * nodeCount(mu),
    nodeCount(offset),
    nodeCount(depths[source]) * loads.length,
    nodeCount(depths[receiver]) * components.length,
  ];
  const blocks = band
    .get('blocks')
    .list(spans.length)
    .map((row, source) => row.list(spans.length).map((block, receiver) => block.tucker(shape(source, receiver))));
  if (firstOf(frequency) < 0) band.get('frequency').refuse('an axis from 0 Hz or more');
  return { frequency, mu, offset, depths, blocks, error: band.get('error').number(0, box.tolerance) };
}

function readLame(stored: StoredValue, profile: Profile): NonNullable<Box['lame']> {
  const lame = { layer: stored.get('layer').integer(1, materialsOf(profile).length), mu: stored.get('mu').range() };
  try {
    for (const mu of lame.mu) withLame(profile, lame.layer, { mu });
  } catch (error) {
    if (error instanceof ProfileError) stored.get('mu').refuse('a range of physical moduli');
    throw error;
  }
  return lame;
}

export function readSpaceModel(model: StoredValue): SpaceModel {
  const header = readHeader(model);
  const maxDepth = model.get('maxDepth').number(0, bedrockDepth(layersOf(header.profile)));
  const lame = model.get('lame').optional();
  const box: Box = {
    ...header,
    maxOffset: model.get('maxOffset').number(0),
    maxDepth,
    imageDepth: model.get('imageDepth').number(maxDepth),
    lame: lame ? readLame(lame, header.profile) : null,
    tolerance: model.get('tolerance').number(0, 1),
  };
  const bands: Band[] = [];
  for (const band of model.get('bands').list())
    bands.push(readBand(band, box, bands.length > 0 ? lastOf(bands[bands.length - 1].frequency) : undefined));
  return { domain: 'space', ...box, bands };
}
