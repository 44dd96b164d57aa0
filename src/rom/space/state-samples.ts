import { waveTypes } from '../../green/waves.js';
import { ascending, linspace, range } from '../../numerics/sequences.js';
import type { Layers } from '../../soil/layers.js';
import type { Grid } from '../../stiffness/transform/grid.js';
import { depthSpans, softestLayers, type Sizes } from './model.js';
import type { Sampler, State } from './sampler.js';
import { byKind, decayAt, depthsAt, geometricMean, SIZED_OFFSETS, type Scales } from './scales.js';

/** The sample points at one state. */
export interface StateSample {
  /** Over the band's scales. */
  readonly values: Float64Array;
  /** The typical size of the whole field in those terms. */
  readonly level: Sizes;
}

/** Shares of the largest offset. Uneven steps give the waves many different delays. */
const OFFSETS = [0, 0.03, 0.09, 0.18, 0.3, 0.44, 0.61, 0.8, 1];
/** Sample depths in the box at least, and a further one of each for every shear wavelength down it. */
const DEPTHS = { sources: 3, receivers: 5 };
const MOST_SOFT_LAYERS = 4;
/** Distances at which the direct wave is sampled. */
const DIRECT_DISTANCES = 24;

/** The first, middle and last of the box's `count` layers, and those softer than both neighbours, which trap waves. */
function tellingLayers(layers: Layers, count: number): number[] {
  const velocity = (layer: number): number => layers[layer]?.cs ?? Infinity;
  const soft = range(count).filter((i) => velocity(i) < velocity(i - 1) && velocity(i) <= velocity(i + 1));
  return ascending([
    0,
    count >> 1,
    count - 1,
    ...soft.sort((a, b) => velocity(a) - velocity(b)).slice(0, MOST_SOFT_LAYERS),
  ]);
}

/** A few fixed pairs, solved at every state of a band. They show how the whole field depends on the state. */
export class StateSamples {
  /** Of each complex value: twice the index of its grid, plus 1 for a stress. */
  readonly groups: Int32Array;
  /** The pairs of each grid. */
  readonly pairCounts: readonly number[];
  /** Of each complex value: whether its pair has an offset. */
  readonly isApart: readonly boolean[];
  private readonly grids: readonly Grid[];
  /** The direct wave's excess is part of a remainder, so a sweep's frequency basis must span it too. */
  private readonly directGrids: readonly Grid[];
  /** For each complex value, 1 over its scale. */
  private readonly weights: Float64Array;
  private readonly solved = new Map<string, StateSample>();

  constructor(
    private readonly sampler: Sampler,
    private readonly scales: Scales,
    highest: number,
  ) {
    const { box } = sampler;
    const [layers, spans] = [softestLayers(box), depthSpans(box)];
    const telling = tellingLayers(layers, spans.length);
    const [sources, receivers] = [DEPTHS.sources, DEPTHS.receivers].map((least) =>
      telling.map((layer) => {
        const wavelengths = (highest * (spans[layer][1] - spans[layer][0])) / layers[layer].cs;
        const count = Math.ceil(least / telling.length + Math.floor(wavelengths));
        // Faces, where surface and interface waves are strongest, and steps that share no node of a standing wave.
        return {
          layer,
          z: depthsAt(
            spans[layer],
            linspace(0, 1, count).map((share) => share ** (least === DEPTHS.sources ? 1.2 : 0.9)),
          ),
        };
      }),
    );
    const offsets = OFFSETS.map((share) => share * box.maxOffset);
    this.grids = sources.flatMap((some) => receivers.map((others) => ({ sources: some, receivers: others, offsets })));
    this.directGrids = telling.map((layer) => {
      const [top, bottom] = spans[layer];
      const one = { layer, z: [top] };
      return {
        sources: one,
        receivers: one,
        offsets: linspace(0, Math.hypot(box.maxOffset, bottom - top), DIRECT_DISTANCES),
      };
    });
    const all = [...this.grids, ...this.directGrids];
    const { radialLength, radialDisplacementLength } = waveTypes[box.wave];
    const kinds = range(radialLength / 2).map((field) => Number(2 * field >= radialDisplacementLength));
    this.pairCounts = all.map((grid) => grid.sources.z.length * grid.receivers.z.length * grid.offsets.length);
    const pairs = all.flatMap((grid, index) => range(this.pairCounts[index]).map((pair) => ({ grid, index, pair })));
    this.groups = Int32Array.from(pairs.flatMap(({ index }) => kinds.map((kind) => 2 * index + kind)));
    this.isApart = pairs.flatMap(({ grid, pair }) => kinds.map(() => pair % grid.offsets.length > 0));
    this.weights = Float64Array.from(
      pairs.flatMap(({ grid, pair }) => kinds.map((kind) => 1 / this.scaleOf(grid, pair, kind))),
    );
  }

  private scaleOf({ sources, receivers, offsets }: Grid, pair: number, kind: number): number {
    const { sizes, decay } = this.scales;
    return (
      sizes[sources.layer][receivers.layer][kind] * decayAt(this.sampler.box, decay, offsets[pair % offsets.length])
    );
  }

  at(state: State): StateSample {
    const key = `${state.frequency} ${state.mu}`;
    if (!this.solved.has(key)) this.solved.set(key, this.solve(state));
    return this.solved.get(key)!;
  }

  private solve(state: State): StateSample {
    const { sampler, grids, weights } = this;
    const regular = sampler.regular(state, grids);
    const values = new Float64Array(2 * weights.length);
    let at = 0;
    for (const part of [...regular, ...this.directGrids.map((grid) => sampler.directExcess(state, grid))])
      for (let i = 0; i < part.length; i++, at++) values[at] = part[i] * weights[at >> 1];
    const sizes = grids.map((grid, i) => sampler.sizes(state, grid, regular[i]));
    const levelOf = (index: number, kind: number): number => {
      const { sources, receivers } = grids[index];
      const apart = range(this.pairCounts[index]).filter((pair) => OFFSETS[pair % OFFSETS.length] > SIZED_OFFSETS[0]);
      const meanSquare = apart.reduce((sum, pair) => sum + sizes[index][2 * pair + kind] ** 2, 0) / apart.length;
      return Math.sqrt(meanSquare) / this.scales.sizes[sources.layer][receivers.layer][kind];
    };
    // An attenuated pair of layers, which the scales have raised to a floor, says nothing of the level.
    const own = range(grids.length).filter((i) => grids[i].sources.layer === grids[i].receivers.layer);
    return { values, level: byKind((kind) => geometricMean(own.map((index) => levelOf(index, kind)))) };
  }
}
