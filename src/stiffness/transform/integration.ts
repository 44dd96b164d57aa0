// The regular part of the Green's function, less the direct wave's constant: all reflected and transmitted waves, without
// their static images. It is written as radial fields, at the start of each pair.
import type { ImageSet } from '../../green/layered-kernel.js';
import { horizontalDistance, sliceGroup, type PointGroup } from '../../green/point-group.js';
import { waveTypes, type AnyWave } from '../../green/waves.js';
import type { PanelAxis } from '../../numerics/panel-axis.js';
import { range } from '../../numerics/sequences.js';
import { workspace } from '../../numerics/workspace.js';
import { distanceAxis, writeFromTable } from './distance-table.js';
import { integrateGrids, type Grid } from './grid.js';
import { planInterpolation, writeInterpolated } from './interpolation.js';
import { transformTypes } from './inverse-transform.js';
import { depthsOf, gridPoints, PairBlock, type GroupDepths } from './pair-block.js';
import { visitSpectra, type Depths } from './spectra.js';
import type { WavenumberRule } from './wavenumber-rule.js';

/** Tables over distance are made for this many nodes at a time, which take 50 MB in 3D. */
const TABLE_NODES = 200_000;

function subtractImages(
  rule: WavenumberRule,
  { sourcePoints: sources, receiverPoints: receivers, images, out }: PairBlock,
): void {
  const { subtractNearImage } = transformTypes[rule.site.wave];
  for (const image of images) {
    for (let s = 0; s < sources.x.length; s++) {
      const sourceZ = sources.z[s];
      for (let r = 0; r < receivers.x.length; r++) {
        const distance = horizontalDistance(sources, s, receivers, r);
        const z = receivers.z[r];
        const at = sources.place[s] + receivers.place[r];
        if (image.path(sourceZ, z) < rule.nearPath) subtractNearImage(rule, image, distance, sourceZ, z, out, at);
        else image.add(-1, distance, sourceZ, z, out, at);
      }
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

/** Integrates a block on an axis of distances, some source depths at a time, and interpolates its pairs. */
function tabulate(rule: WavenumberRule, images: ImageSet<AnyWave>, block: PairBlock, axis: PanelAxis): void {
  const { sourcePoints, receiverPoints, sources, receivers, out } = block;
  const space = workspace();
  const step = Math.ceil(TABLE_NODES / (receivers.z.length * axis.nodes.length));
  for (let i = 0; i < sources.z.length; i += step) {
    const points = sliceGroup(sourcePoints, sources.starts[i], sources.starts[Math.min(i + step, sources.z.length)]);
    const part = new PairBlock(points, receiverPoints, depthsOf(points), receivers, block.images, out);
    const [values] = integrateOnGrids(rule, images, [{ sources: part.sources, receivers, offsets: axis.nodes }]);
    space.scoped(() => writeFromTable(space, rule, part, axis, values));
  }
}

/** Writes it for every pair of a source and a receiver. Their places in `out` must be zero. */
export function integratePairs(
  rule: WavenumberRule,
  images: ImageSet<AnyWave>,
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
  const axes = blocks.map((block) => distanceAxis(rule, block));
  axes.forEach((axis, i) => axis && tabulate(rule, images, blocks[i], axis));
  integrateBlocks(
    rule,
    blocks.filter((_, i) => !axes[i]),
  );
}

/** The same on each grid, as `[source depth][depth][offset][radial field]`. */
export function integrateOnGrids(
  rule: WavenumberRule,
  images: ImageSet<AnyWave>,
  grids: readonly Grid[],
): Float64Array[] {
  const { radialLength } = waveTypes[rule.site.wave];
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
      ...gridPoints(grid, radialLength),
      depthsFor(sources, 1),
      depthsFor(receivers, offsets.length),
      images.between(sources.layer, receivers.layer),
      new Float64Array(sources.z.length * receivers.z.length * offsets.length * radialLength),
      offsets,
    );
  });
  integrateBlocks(rule, blocks);
  return blocks.map(({ out }) => out);
}
