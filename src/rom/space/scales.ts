// How large the field of a band typically is, which its errors are measured against.
import { waveTypes } from '../../green/waves.js';
import { norm } from '../../numerics/matrix.js';
import { range } from '../../numerics/sequences.js';
import { depthSpans, type Box, type Sizes } from './model.js';
import type { Sampler, State } from './sampler.js';

/** Displacements, then stresses. */
export const KINDS = [0, 1] as const;
export const byKind = (size: (kind: number) => number): Sizes => [size(0), size(1)];

/** Sizes are taken at these shares of the largest offset. Nearer pairs would raise them, and flatter every error. */
export const SIZED_OFFSETS = [0.12, 0.2, 0.35, 0.55, 0.77, 1];
const SOURCE_SHARES = [0.2, 0.7];
const DEPTH_SHARES = [0.05, 0.5, 0.9];
/** Two layers count as no smaller than this share of each one's own size, so that attenuated pairs of them stay cheap. */
const LEAST_BETWEEN = 0.1;
/** Offsets at which the field has decayed below 1 over this are fitted more closely, in step with it. */
const DECAY_HEADROOM = 2;
/** Decay is followed down to this share. */
const LEAST_DECAY = 1e-3;
/** What factors in float32 can hold of the regular part, whose static terms do not decay. */
const LEAST_ERROR = 1e-7;

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(Math.max(value, Number.MIN_VALUE)), 0) / values.length);
const rootMeanSquare = (values: readonly number[]): number => Math.hypot(...values) / Math.sqrt(values.length);

/** The depths at some shares of a span, once each. */
export const depthsAt = ([top, bottom]: readonly number[], shares: readonly number[]): number[] =>
  top === bottom ? [top] : shares.map((share) => (share === 1 ? bottom : top + share * (bottom - top)));

/** `[source layer][receiver layer][kind][offset]`: the geometric mean over depths of the field's size. */
export type SizeTable = number[][][][];

export interface MeasuredSizes {
  readonly table: SizeTable;
  /** The displacements within a layer over those of their regular part, up to 1. */
  readonly strength: number;
}

export function measureSizes(sampler: Sampler, state: State): MeasuredSizes {
  const spans = depthSpans(sampler.box);
  const offsets = SIZED_OFFSETS.map((share) => share * sampler.box.maxOffset);
  const [sources, receivers] = [SOURCE_SHARES, DEPTH_SHARES].map((shares) =>
    spans.map((span, layer) => ({ layer, z: depthsAt(span, shares) })),
  );
  const grids = sources.flatMap((some) => receivers.map((others) => ({ sources: some, receivers: others, offsets })));
  const regular = sampler.regular(state, grids);
  const sizes = regular.map((values, i) => sampler.sizes(state, grids[i], values));
  const table = range(spans.length).map((source) =>
    range(spans.length).map((receiver) => {
      const ofPairs = sizes[source * spans.length + receiver];
      const depthPairs = range(ofPairs.length / (2 * offsets.length));
      return KINDS.map((kind) =>
        offsets.map((_, a) => geometricMean(depthPairs.map((pair) => ofPairs[2 * (pair * offsets.length + a) + kind]))),
      );
    }),
  );
  const { radialLength, radialDisplacementLength } = waveTypes[sampler.box.wave];
  const strengths = range(spans.length).map((layer) => {
    const values = regular[layer * (spans.length + 1)];
    const ofRegular = range(values.length / radialLength).map((pair) =>
      norm(values, pair * radialLength, pair * radialLength + radialDisplacementLength),
    );
    return Math.min(1, rootMeanSquare(table[layer][layer][0]) / rootMeanSquare(ofRegular));
  });
  return { table, strength: geometricMean(strengths) };
}

/** The least share of the typical size that the tolerance can be held against. Above 1 if rounding forbids even that. */
export const leastShare = (tolerance: number, strength: number): number =>
  Math.max(LEAST_DECAY, LEAST_ERROR / (tolerance * strength));

/** `[source layer][receiver layer]`: the root mean square over offsets. */
export function layerSizes(table: SizeTable): Sizes[][] {
  const own = (source: number, receiver: number, kind: number): number => rootMeanSquare(table[source][receiver][kind]);
  return table.map((row, s) =>
    row.map((_, r) =>
      byKind((kind) => Math.max(own(s, r, kind), LEAST_BETWEEN * Math.min(own(s, s, kind), own(r, r, kind)))),
    ),
  );
}

/** The share of its typical size that errors count against, at each of `SIZED_OFFSETS`: the median over some states. */
export function decayOf(box: Box, measured: readonly MeasuredSizes[]): number[] {
  const tables = measured.map(({ table }) => table);
  const least = Math.min(1, leastShare(box.tolerance, measured[0].strength));
  let last = 1;
  return SIZED_OFFSETS.map((_, a) => {
    const shares = tables.map((table) =>
      geometricMean(table.flat(2).map((line) => line[a] / rootMeanSquare(line) || 0)),
    );
    const median = shares.sort((p, q) => p - q)[tables.length >> 1];
    return (last = Math.max(least, Math.min(last, DECAY_HEADROOM * median)));
  });
}

/** The decay at an offset, in m. Between the sized offsets it is exponential. */
export function decayAt(box: Box, decay: readonly number[], offset: number): number {
  const share = Math.min(1, offset / box.maxOffset);
  const next = SIZED_OFFSETS.findIndex((sized) => sized >= share);
  const [from, before] = next > 0 ? [SIZED_OFFSETS[next - 1], decay[next - 1]] : [0, 1];
  return before * (decay[next] / before) ** ((share - from) / (SIZED_OFFSETS[next] - from));
}

/** The field between two layers at an offset is about sizes[source][receiver] · decay. */
export interface Scales {
  readonly sizes: readonly (readonly Sizes[])[];
  readonly decay: readonly number[];
  readonly strength: number;
}
