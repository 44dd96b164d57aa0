// The regular part of the Green's function, less the direct wave's constant: all reflected and transmitted waves, without
// their static images.
import type { ImageSet, PointGroup } from '../../green/layered-kernel.js';
import { waveTypes } from '../../green/waves.js';
import { range } from '../../numerics/sequences.js';
import { workspace } from '../../numerics/workspace.js';
import { subtractImage } from './fourier.js';
import { integrateGrids, type Grid } from './grid.js';
import { planInterpolation, writeInterpolated } from './interpolation.js';
import { depthsOf, gridPoints, PairBlock, type GroupDepths } from './pair-block.js';
import { visitSpectra, type Depths } from './spectra.js';
import type { WavenumberRule } from './wavenumber-rule.js';

function subtractImages(
  rule: WavenumberRule,
  { sourcePoints: sources, receiverPoints: receivers, images, out }: PairBlock,
): void {
  for (const image of images) {
    for (let s = 0; s < sources.x.length; s++) {
      for (let r = 0; r < receivers.x.length; r++)
        subtractImage(
          rule,
          image,
          receivers.x[r] - sources.x[s],
          sources.z[s],
          receivers.z[r],
          out,
          sources.place[s] + receivers.place[r],
        );
    }
  }
}

function integrateBlocks(rule: WavenumberRule, blocks: readonly PairBlock[]): void {
  const plans = blocks.flatMap((block) => planInterpolation(rule, block) ?? []);
  const space = workspace();
  integrateGrids(rule, plans).forEach((values, i) =>
    space.scoped(() => writeInterpolated(space, rule, plans[i], values)),
  );
  for (const { block, panels } of plans) block.from = panels;
  visitSpectra(
    rule,
    blocks,
    blocks.reduce((count, block) => count + (block.distances?.length ?? block.pairs), 0),
  );
  for (const block of blocks) subtractImages(rule, block);
}

/** Writes it for every pair of a source and a receiver. Their places in `out` must be zero. */
export function integratePairs(
  rule: WavenumberRule,
  images: ImageSet,
  sourceGroups: readonly PointGroup[],
  receiverGroups: readonly PointGroup[],
  out: Float64Array,
): void {
  const receiverDepths = receiverGroups.map(depthsOf);
  const blocks = sourceGroups.flatMap((sources) => {
    const depths = depthsOf(sources);
    return receiverGroups.map(
      (receivers, i) =>
        new PairBlock(
          sources,
          receivers,
          depths,
          receiverDepths[i],
          images.between(sources.layer, receivers.layer),
          out,
        ),
    );
  });
  integrateBlocks(rule, blocks);
}

/** The same on each grid, as `[source depth][depth][offset][component][load]`. */
export function integrateOnGrids(rule: WavenumberRule, images: ImageSet, grids: readonly Grid[]): Float64Array[] {
  const { pairLength } = waveTypes[rule.site.wave];
  // Grids that hold the same depths share the work on them.
  const shared = new Map<Depths, Map<number, GroupDepths>>();
  const depthsFor = (depths: Depths, pointsEach: number): GroupDepths => {
    const known = shared.get(depths) ?? new Map<number, GroupDepths>();
    if (!known.has(pointsEach))
      known.set(pointsEach, { ...depths, starts: range(depths.z.length + 1).map((i) => i * pointsEach) });
    shared.set(depths, known);
    return known.get(pointsEach)!;
  };
  const blocks = grids.map((grid) => {
    const { sources, receivers, offsets } = grid;
    return new PairBlock(
      ...gridPoints(grid, pairLength),
      depthsFor(sources, 1),
      depthsFor(receivers, offsets.length),
      images.between(sources.layer, receivers.layer),
      new Float64Array(sources.z.length * receivers.z.length * offsets.length * pairLength),
      offsets,
    );
  });
  integrateBlocks(rule, blocks);
  return blocks.map(({ out }) => out);
}
