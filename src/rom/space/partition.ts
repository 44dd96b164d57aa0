import { range } from '../../numerics/sequences.js';

/** Some source layers and some receiver layers, each a run of indices. */
export interface LayerBlock {
  readonly sources: readonly number[];
  readonly receivers: readonly number[];
  /** One layer with itself or a neighbour, where the field is least smooth. */
  readonly isNear: boolean;
}

const run = (from: number, to: number): number[] => range(to - from).map((i) => from + i);

/** All pairs of the layers `from` up to `to` with a layer between them. The middle layer parts those of one block. */
function farBlocks(from: number, to: number): LayerBlock[] {
  if (to - from < 3) return [];
  const middle = (from + to - 1) >> 1;
  const [above, below] = [run(from, middle), run(middle + 1, to)];
  return [
    { sources: above, receivers: below, isNear: false },
    { sources: below, receivers: above, isNear: false },
    ...farBlocks(from, middle + 1),
    ...farBlocks(middle, to),
  ];
}

/**
 * Blocks that hold every pair of `count` layers once. Layers that are not neighbours have a smooth field between them, and
 * are joined, so that there are fewer than five blocks a layer.
 */
export function partitionLayers(count: number): LayerBlock[] {
  const near = range(count).flatMap((source) =>
    run(Math.max(0, source - 1), Math.min(count, source + 2)).map((receiver) => ({
      sources: [source],
      receivers: [receiver],
      isNear: true,
    })),
  );
  return [...near, ...farBlocks(0, count)];
}
