// Checks a decoded space-domain model. One of format version 1 becomes the same model in the terms of version 2.
import { ALL_WAVES, WAVES } from '../../green/waves.js';
import { withLame } from '../../soil/lame.js';
import { bedrockDepth, layersOf } from '../../soil/layers.js';
import { materialsOf, type Profile } from '../../soil/profile.js';
import { ProfileError } from '../../support/errors.js';
import { readHeader } from '../file/header.js';
import { nodeCount, type StoredAxis, type StoredValue } from '../file/stored.js';
import {
  depthSpans,
  firstOf,
  lastOf,
  type Band,
  type Block,
  type Box,
  type LayerRun,
  type Sizes,
  type SpaceModel,
} from './model.js';
import { tensorLayouts } from './tensor-layout.js';

/** What a band's blocks must fit. */
interface Frame {
  readonly box: Box;
  readonly spans: readonly (readonly [number, number])[];
  readonly stateRows: number;
  readonly offset: StoredAxis;
}

function shapeOf({ box, stateRows, offset }: Frame, sources: LayerRun, receivers: LayerRun): number[] {
  const { loads, components } = tensorLayouts[box.wave];
  const nodesOf = ({ depths }: LayerRun): number => depths.reduce((count, axis) => count + nodeCount(axis), 0);
  return [stateRows, nodeCount(offset), nodesOf(sources) * loads, nodesOf(receivers) * components];
}

/** Version 1 has one Tucker tensor for each pair of layers, on one depth axis for each layer. */
function readLayerPairs(band: StoredValue, frame: Frame): Block[] {
  const { spans } = frame;
  const runs = band
    .get('depths')
    .list(spans.length)
    .map((axis, first) => ({ first, depths: [axis.axis(...spans[first])] }));
  return band
    .get('blocks')
    .list(spans.length)
    .flatMap((row, source) =>
      row.list(spans.length).map((block, receiver) => {
        const { core, factors } = block.tucker(shapeOf(frame, runs[source], runs[receiver]));
        return { sources: runs[source], receivers: runs[receiver], factors, core: [core], bound: null };
      }),
    );
}

function readRun(run: StoredValue, { spans }: Frame): LayerRun {
  const first = run.get('first').integer(0, spans.length - 1);
  const axes = run.get('depths').list();
  if (first + axes.length > spans.length) run.get('depths').refuse(`a list of at most ${spans.length - first}`);
  return { first, depths: axes.map((axis, i) => axis.axis(...spans[first + i])) };
}

function readSizes(sizes: StoredValue): Sizes {
  const [displacement, stress] = sizes.list(2).map((size) => size.number(0));
  return [displacement, stress];
}

function readBlock(block: StoredValue, frame: Frame, isBounded: boolean): Block {
  const [sources, receivers] = ['sources', 'receivers'].map((key) => readRun(block.get(key), frame));
  const shape = shapeOf(frame, sources, receivers);
  const factors = block
    .get('factors')
    .list(shape.length)
    .map((factor, axis) => factor.array([shape[axis], undefined]));
  const [a, b, c, d] = factors.map((factor) => factor.shape[1]);
  const carriages = block.get('core').list();
  if (carriages.length > 2) block.get('core').refuse('a list of 1 or 2');
  const first = carriages[0].array(carriages.length === 1 ? [a, b, c, d] : [a, b, undefined]);
  const core = [first, ...carriages.slice(1).map((right) => right.array([first.shape[2], c, d]))];
  return { sources, receivers, factors, core, bound: isBounded ? readSizes(block.get('bound')) : null };
}

function readBlocks(stored: StoredValue, frame: Frame, isBounded: boolean): Block[] {
  const blocks = stored.list().map((block) => readBlock(block, frame, isBounded));
  const count = frame.spans.length;
  const covers = new Uint32Array(count * count);
  for (const { sources, receivers } of blocks) {
    for (const i of sources.depths.keys())
      for (const j of receivers.depths.keys()) covers[(sources.first + i) * count + receivers.first + j]++;
  }
  if (covers.some((times) => times !== 1)) stored.refuse('a list that holds every pair of layers once');
  return blocks;
}

function readBand(band: StoredValue, box: Box, start: number | undefined, version: number): Band {
  const frequency = band.get('frequency').axis(start);
  if (firstOf(frequency) < 0) band.get('frequency').refuse('an axis from 0 Hz or more');
  const mu = band.get('mu').axis(...(box.lame?.mu ?? [0, 0]));
  const offset = band.get('offset').axis(0, box.maxOffset);
  const axes = { frequency, mu, offset, error: band.get('error').number(0, box.tolerance) };
  const stateCount = nodeCount(frequency) * nodeCount(mu);
  const frame = { box, spans: depthSpans(box), stateRows: stateCount, offset };
  if (version === 1) return { ...axes, states: null, bound: null, blocks: readLayerPairs(band, frame) };
  const states = band.get('states').optional()?.array([stateCount, undefined]) ?? null;
  const bound = band.get('bound').optional();
  return {
    ...axes,
    states,
    bound: bound
      ? {
          states: bound.get('states').list(stateCount).map(readSizes),
          offsets: bound
            .get('offsets')
            .list(nodeCount(offset))
            .map((factor) => factor.number(0)),
        }
      : null,
    blocks: readBlocks(
      band.get('blocks'),
      { ...frame, stateRows: states?.shape[1] ?? stateCount },
      bound !== undefined,
    ),
  };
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

export function readSpaceModel(model: StoredValue, version: number): SpaceModel {
  const header = readHeader(model, version === 1 ? WAVES : ALL_WAVES);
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
    bands.push(readBand(band, box, bands.length > 0 ? lastOf(bands[bands.length - 1].frequency) : undefined, version));
  return { domain: 'space', ...box, bands };
}
