// Reads a slowness-domain model from a file, and checks every field.
import { layouts, WAVES } from '../../green/fields.js';
import { SampleAxis, type Piece } from '../../numerics/sample-axis.js';
import { sizeOf } from '../../numerics/tensor.js';
import { materialsOf, type Profile } from '../../soil/profile.js';
import { bedrockDepth, layersOf } from '../../soil/layers.js';
import { ProfileError } from '../../support/errors.js';
import { limits } from '../../support/limits.js';
import { readHeader } from '../file/header.js';
import type { StoredValue } from '../file/stored.js';
import type { LameRanges } from '../rom.js';
import {
  COORDINATES,
  endsOf,
  ENRICHMENTS,
  lameCorners,
  LEAST_SLOWNESS,
  scaledOffsetRange,
  shapeOf,
  siteAt,
  type Approximation,
  type AxisName,
  type Coordinate,
  type FieldKind,
  type FieldNoise,
  type SlownessModel,
  type SlownessScope,
  type StoredSamples,
} from './model.js';
import { FREQUENCIES, SLOWNESSES, type Load } from './query.js';

function readLame(stored: StoredValue, profile: Profile): LameRanges {
  const [mu, lambda] = ['mu', 'lambda'].map((key) => stored.get(key).optional()?.range(-Infinity));
  const layer = stored.get('layer').integer(1, materialsOf(profile).length);
  const lame = { layer, ...(mu && { mu }), ...(lambda && { lambda }) };
  try {
    for (const corner of lameCorners(lame)) siteAt({ profile, lame }, corner);
  } catch (error) {
    if (error instanceof ProfileError) stored.refuse('ranges of physical moduli');
    throw error;
  }
  return lame;
}

function readAscending(stored: StoredValue, min: number, max: number): number[] {
  const values = stored.ascending(min);
  stored.list().at(-1)!.number(min, max);
  return values;
}

/** An axis within [min, max] that covers all the `wanted` values. */
function readSamples(stored: StoredValue, wanted: readonly number[], min: number, max: number): StoredSamples {
  const nodes: number[] = [];
  for (const node of stored.get('nodes').list()) nodes.push(node.number(nodes.at(-1) ?? min, max));
  const pieces: Piece[] = [];
  for (const piece of stored.get('pieces').list()) {
    const [from, to] = piece.list(2);
    const [start, end] = pieces.at(-1) ?? [-1, -1];
    const first = from.integer(Math.max(start + 1, end), end + 1);
    const last = to.integer(first, nodes.length - 1);
    for (let i = first; i < last; i++) if (nodes[i] === nodes[i + 1]) piece.refuse('a run of distinct nodes');
    pieces.push([first, last]);
  }
  if (pieces.at(-1)![1] !== nodes.length - 1) stored.get('pieces').refuse('a list that reaches the last node');
  const axis = new SampleAxis(nodes, pieces);
  if (!wanted.every((value) => axis.covers(value))) stored.refuse("an axis that covers the model's grid");
  return { nodes, pieces };
}

function readScope(model: StoredValue): SlownessScope {
  const header = readHeader(model, WAVES);
  const allLoads = layouts[header.wave].loads as readonly Load[];
  const storedLoads = model.get('loads').list();
  const loads = storedLoads.map((load, i) => load.oneOf(storedLoads.length > 1 ? allLoads.slice(i, i + 1) : allLoads));
  const storedLame = model.get('lame').optional();
  const lame = storedLame ? readLame(storedLame, header.profile) : null;
  const soil = [0, bedrockDepth(layersOf(header.profile))] as const;
  const bounds = { frequency: FREQUENCIES, slowness: SLOWNESSES, depth: soil, source: soil };
  const grid = {} as Record<Coordinate, number[]>;
  const axes = {} as Record<AxisName, StoredSamples>;
  for (const name of ['mu', 'lambda'] as const) {
    const range = lame?.[name] ?? [0, 0];
    axes[name] = readSamples(model.get('axes').get(name), range, ...range);
  }
  for (const name of COORDINATES) {
    const [min, max] = name === 'slowness' ? [LEAST_SLOWNESS, SLOWNESSES[1]] : bounds[name];
    grid[name] = readAscending(model.get('grid').get(name), min, max);
    axes[name] = readSamples(model.get('axes').get(name), grid[name], min, max);
  }
  return { ...header, loads, grid, lame, part: model.get('part').oneOf(['total', 'reflected']), axes };
}

function readTensor(stored: StoredValue, shape: readonly number[]): Approximation['tensor'] {
  const { core, factors } = stored.get('core').optional() ? stored.tucker(shape) : { core: null, factors: [] };
  const storedFactors = stored.get('factors').list(shape.length);
  if (core) {
    // No axis has more modes than rows.
    storedFactors.forEach((factor, axis) => factor.get('shape').list(2)[1].integer(1, shape[axis]));
    return { core, factors };
  }
  const rank = storedFactors[0].get('shape').list(2)[1].integer(1, limits.slownessRank);
  if (sizeOf(shape.map((rows) => Math.min(rows, rank))) > limits.slownessCore) stored.refuse('of a lower rank');
  return { core, factors: storedFactors.map((factor, axis) => factor.array([shape[axis], rank])) };
}

function readNoise(stored: StoredValue, scope: SlownessScope): FieldNoise {
  const { grid, axes } = scope;
  if (axes.slowness.pieces.length > 1 || axes.slowness.nodes.length < 2) stored.refuse('nil, for this slowness axis');
  const frequencies = readAscending(stored.get('frequencies'), ...endsOf(grid.frequency));
  const scaledOffsets = readAscending(stored.get('scaledOffsets'), ...scaledOffsetRange(scope));
  const table = (kind: FieldKind): number[][] =>
    stored
      .get(kind)
      .list(frequencies.length)
      .map((row) => row.list(scaledOffsets.length).map((value) => value.number(0)));
  return { frequencies, scaledOffsets, displacement: table('displacement'), stress: table('stress') };
}

export function readSlownessModel(model: StoredValue): SlownessModel {
  const scope = readScope(model);
  const noise = model.get('noise').optional();
  return {
    domain: 'slowness',
    ...scope,
    tensor: readTensor(model.get('tensor'), shapeOf(scope)),
    sizes: model
      .get('sizes')
      .list(scope.axes.frequency.nodes.length)
      .map((size) => size.number(Number.MIN_VALUE)),
    enrichment: model.get('enrichment').oneOf(ENRICHMENTS),
    history: model
      .get('history')
      .list()
      .map((step) => ({ rank: step.get('rank').integer(1, 2 ** 31), error: step.get('error').number(0) })),
    tolerance: model.get('tolerance').number(0),
    error: model.get('error').number(0),
    errorBetween: model.get('errorBetween').number(0),
    noise: noise ? readNoise(noise, scope) : null,
    maxOffset: model.get('maxOffset').number(0),
  };
}
