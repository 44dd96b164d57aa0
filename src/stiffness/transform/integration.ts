// The regular part of the Green's function, less the direct wave's constant: all reflected and transmitted waves, without
// their static images.
import type { ImageSet, PointGroup } from '../../green/layered-kernel.js';
import { waveTypes } from '../../green/waves.js';
import { workspace } from '../../numerics/workspace.js';
import { subtractImage } from './fourier.js';
import { integrateGrids, type Grid } from './grid.js';
import { planInterpolation, writeInterpolated } from './interpolation.js';
import { depthsOf, PairBlock } from './pair-block.js';
import { visitSpectra } from './spectra.js';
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
  const plans = blocks.flatMap((block) => planInterpolation(rule, block) ?? []);
  const space = workspace();
  integrateGrids(rule, plans).forEach((values, i) =>
    space.scoped(() => writeInterpolated(space, rule, plans[i], values)),
  );
  for (const { block, panels } of plans) block.from = panels;
  visitSpectra(
    rule,
    blocks,
    blocks.reduce((pairs, block) => pairs + block.pairs, 0),
  );
  for (const block of blocks) subtractImages(rule, block);
}

/** The same on each grid, as `[source depth][depth][offset][component][load]`. */
export function integrateOnGrids(rule: WavenumberRule, images: ImageSet, grids: readonly Grid[]): Float64Array[] {
  const { pairLength } = waveTypes[rule.site.wave];
  const integrals = grids.map((grid) => ({
    ...grid,
    panels: Infinity,
    images: images.between(grid.sources.layer, grid.receivers.layer),
  }));
  const values = integrateGrids(rule, integrals);
  integrals.forEach((grid, index) => {
    const { sources, receivers, offsets } = grid;
    for (const image of grid.images) {
      for (let i = 0, at = 0; i < sources.z.length; i++) {
        for (let j = 0; j < receivers.z.length; j++) {
          for (let a = 0; a < offsets.length; a++, at += pairLength)
            subtractImage(rule, image, offsets[a], sources.z[i], receivers.z[j], values[index], at);
        }
      }
    }
  });
  return values;
}
