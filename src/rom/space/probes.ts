import { displacementLength, layouts, type Wave } from '../../green/fields.js';
import { PanelAxis } from '../../numerics/panel-axis.js';
import { range } from '../../numerics/sequences.js';
import type { Grid, Sampler, Sizes, State } from './sampler.js';

/** The axes of the box: offsets, and the depths of each layer. */
export interface SpaceAxes {
  readonly offset: PanelAxis;
  readonly depths: readonly PanelAxis[];
}

/** Node indices, ascending, along the offset, source depth and receiver depth axes of one block. */
export type NodeGrid = readonly [
  offsets: readonly number[],
  sourceDepths: readonly number[],
  depths: readonly number[],
];

/** One block at one state: the smooth rest on its probes, and the typical size of its whole field. */
export interface BlockProbe {
  readonly values: Float64Array;
  readonly sizes: Sizes;
}

const OFFSET_FRACTIONS = [0, 0.06, 0.2, 0.42, 0.7, 1];
const SOURCE_FRACTIONS = [0, 0.55, 1];
const DEPTH_FRACTIONS = [0, 0.3, 0.7, 1];
/** A block counts as no smaller than this share of the blocks of its two layers, so that faint ones stay cheap. */
const FAINTEST = 0.1;

export const ascending = (indices: Iterable<number>): number[] => [...new Set(indices)].sort((a, b) => a - b);

export function gridOf(axes: SpaceAxes, source: number, receiver: number, nodes: NodeGrid): Grid {
  const [offsets, sourceDepths, depths] = [axes.offset, axes.depths[source], axes.depths[receiver]].map((axis, i) =>
    nodes[i].map((node) => axis.nodes[node]),
  );
  return { source, receiver, offsets, sourceDepths, depths };
}

/** 0 if the complex value at `index` of a list of pairs is a displacement, 1 if it is a stress. */
export function kindOf(wave: Wave, index: number): number {
  return Number((2 * index) % layouts[wave].pairLength >= displacementLength(wave));
}

/** A few fixed pairs of every block, solved at every state. They show how the field depends on the state. */
export class Probes {
  private readonly solved = new Map<string, BlockProbe[][]>();

  constructor(
    private readonly sampler: Sampler,
    private readonly axes: SpaceAxes,
  ) {}

  nodes(source: number, receiver: number): NodeGrid {
    const near = (axis: PanelAxis, fractions: number[]): number[] =>
      ascending(fractions.map((fraction) => axis.nodeNear(fraction)));
    const { offset, depths } = this.axes;
    return [
      near(offset, OFFSET_FRACTIONS),
      near(depths[source], SOURCE_FRACTIONS),
      near(depths[receiver], DEPTH_FRACTIONS),
    ];
  }

  /** `[source layer][receiver layer]`. */
  at(state: State): readonly (readonly BlockProbe[])[] {
    const key = `${state.frequency} ${state.mu}`;
    if (!this.solved.has(key)) this.solved.set(key, this.solve(state));
    return this.solved.get(key)!;
  }

  private solve(state: State): BlockProbe[][] {
    const layers = range(this.axes.depths.length);
    const blocks = layers.map((source) =>
      layers.map((receiver) => {
        const grid = gridOf(this.axes, source, receiver, this.nodes(source, receiver));
        const values = this.sampler.smooth(state, grid);
        return { values, sizes: typicalSizes(grid, this.sampler.sizes(state, grid, values)) };
      }),
    );
    return blocks.map((row, s) =>
      row.map(({ values, sizes }, r) => {
        const floored = (kind: number): number =>
          Math.max(sizes[kind], FAINTEST * Math.min(blocks[s][s].sizes[kind], blocks[r][r].sizes[kind]));
        return { values, sizes: [floored(0), floored(1)] };
      }),
    );
  }
}

/** Root mean squares over the pairs that lie well apart. Near pairs would raise them, and flatter every error. */
function typicalSizes({ offsets, sourceDepths, depths }: Grid, sizes: readonly Sizes[]): Sizes {
  const distances = offsets.flatMap((x) =>
    sourceDepths.flatMap((sourceZ) => depths.map((z) => Math.hypot(x, z - sourceZ))),
  );
  const reach = Math.max(...distances);
  const apart = sizes.filter((_, pair) => distances[pair] > 0.12 * reach);
  const rms = (kind: number): number => Math.sqrt(apart.reduce((sum, size) => sum + size[kind] ** 2, 0) / apart.length);
  return [rms(0), rms(1)];
}
