// The part of a field that comes from low wavenumbers is smooth. For many pairs close together it is cheaper to integrate
// it on a Chebyshev grid and interpolate, than to integrate it for every pair.
import { horizontalDistance } from '../../green/point-group.js';
import { waveTypes } from '../../green/waves.js';
import { PANEL_NODES } from '../../numerics/filon.js';
import { HeapAxis, HeapMatrix } from '../../numerics/heap-matrix.js';
import { asRows } from '../../numerics/matrix.js';
import { PanelAxis } from '../../numerics/panel-axis.js';
import type { Workspace } from '../../numerics/workspace.js';
import type { GridIntegral } from './grid.js';
import { transformTypes } from './inverse-transform.js';
import type { PairBlock } from './pair-block.js';
import { nearImage, shortestPath, type Depths } from './spectra.js';
import type { WavenumberRule } from './wavenumber-rule.js';

/** The first `panels` of a rule are integrated on the nodes of three axes: source depth, depth and offset. */
export interface InterpolationPlan extends GridIntegral {
  readonly block: PairBlock;
  readonly axes: readonly PanelAxis[];
}

/** Work at one wavenumber, against that of summing one pair: a depth's waves, and a pair of depths. */
const COST = { depth: 45, depthPair: 6 };
/** Work in the same unit, whatever the nodes: a further pass over a rule, and a pair's look-ups. */
const FIXED_COST = { pass: 5000, pair: 25 };
/** Fewer pairs never repay a grid. */
const LEAST_PAIRS = 64;
const MOST_ORDER = 200;
/** The interpolation error stays exp(−this) below the rule's tolerance. */
const MARGIN = 1.5;
/** Plans are compared at wavenumbers this factor apart. */
const PLAN_STEP = 1.3;

/** The order of the polynomial that follows exp(iθt) on [−1, 1] to exp(−digits): its coefficients are below 2(θ/2)ⁿ/n!. */
export function orderFor(theta: number, digits: number): number {
  const allowed = Math.exp(-digits);
  let order = 0;
  for (let next = theta; next > allowed && order <= MOST_ORDER; next *= theta / (2 * (order + 1))) order++;
  return order;
}

/** `count` Chebyshev nodes between two ends, or the `known` values themselves if they are no more. */
function axisOf(first: number, last: number, count: number, known?: ArrayLike<number>): PanelAxis {
  if (first === last) return PanelAxis.point(first);
  return known && known.length <= count
    ? new PanelAxis(Array.from(known), 1)
    : new PanelAxis([first, last], Math.max(1, count - 1));
}

/** For each panel, the share of some depths with these shortest paths that need it. */
function sharesNeeding(rule: WavenumberRule, paths: Float64Array): Float64Array {
  const shares = new Float64Array(rule.panels.length + 1);
  for (const path of paths) shares[rule.panelsFor(path) - 1] += 1 / paths.length;
  for (let p = rule.panels.length - 1; p >= 0; p--) shares[p] += shares[p + 1];
  return shares;
}

/** The work of integrating `panels` on a grid of s × r × x nodes, and of interpolating from it. */
function gridCost(
  weightsCost: number,
  { sources, receivers, distances, pairs }: PairBlock,
  panels: number,
  s: number,
  r: number,
  x: number,
): number {
  const termsOf = (nodes: number, known?: ArrayLike<number>): number => (nodes === known?.length ? 2 : nodes);
  const integrating = panels * PANEL_NODES * (COST.depth * (s + r) + s * r * (COST.depthPair + x) + weightsCost * x);
  const toDepths = sources.z.length * x * (termsOf(s, sources.z) * r + receivers.z.length * termsOf(r, receivers.z));
  return FIXED_COST.pass + integrating + toDepths + pairs * (2 * termsOf(x, distances) + FIXED_COST.pair);
}

/** The cheapest share of the panels to interpolate, if any. */
export function planInterpolation(rule: WavenumberRule, block: PairBlock): InterpolationPlan | undefined {
  const { sources, receivers, distances, pairs } = block;
  const [sourceCount, receiverCount] = [sources.z.length, receivers.z.length];
  if (pairs < LEAST_PAIRS) return undefined;
  const { weightsCost } = transformTypes[rule.site.wave];
  const horizontalAxes = waveTypes[rule.site.wave].coordinates.length - 1;
  const perPanel =
    PANEL_NODES *
    (COST.depth * (sourceCount + receiverCount) +
      COST.depthPair * sourceCount * receiverCount +
      pairs +
      weightsCost * (distances?.length ?? pairs));
  const [nearest, farthest] = block.distanceRange();
  const pathsOf = ({ z }: Depths, others: Depths): Float64Array =>
    new Float64Array(z).map((depth) => shortestPath(rule, block, depth, others.z));
  const paths = [pathsOf(sources, receivers), pathsOf(receivers, sources)];
  const path = paths[0].reduce((least, next) => Math.min(least, next));
  // The share of the pairs that need a panel is about the product of those of the sources and of the receivers.
  const shares = paths.map((each) => sharesNeeding(rule, each));
  const nearShare = paths.reduce(
    (share, each) => (share * each.filter((length) => length < rule.nearPath).length) / each.length,
    1,
  );
  /** The order that the depths of one side need at the wavenumber k. */
  const depthOrder = ({ layer, z }: Depths, k: number, digits: number): number =>
    orderFor(((z[z.length - 1] - z[0]) / 2) * Math.max(k, rule.site.omega / rule.site.layers[layer].cs), digits);

  const known = [sources.z, receivers.z, distances];
  let best = { saving: 0, panels: 0, counts: [0, 0, 0] };
  let [s, r, x, spared, reached] = [1, 1, 2, 0, 0];
  for (let p = 0, end = rule.panelsFor(path); p < end && (distances || x <= MOST_ORDER); p++) {
    const edge = rule.panels[p].centre + rule.panels[p].halfWidth;
    spared += perPanel * Math.max(0, shares[0][p] * shares[1][p] - nearShare);
    if (edge < PLAN_STEP * reached && p + 1 < end) continue;
    // Higher wavenumbers vary faster, but have decayed more.
    while (reached < edge) {
      const decay = Math.max(0, reached - rule.evanescentFrom) * path;
      reached = reached > 0 ? Math.min(edge, PLAN_STEP * reached) : edge;
      // Up to k, the spectrum of a stress sums to about k, and its error counts against 1/distance; in 3D, both squared.
      const digits =
        MARGIN + Math.log((1 + reached * Math.max(farthest, path)) ** horizontalAxes / rule.scope.tolerance) - decay;
      if (digits <= 0) continue;
      s = Math.max(s, 1 + depthOrder(sources, reached, digits));
      r = Math.max(r, 1 + depthOrder(receivers, reached, digits));
      x = Math.max(x, 1 + orderFor((reached * (farthest - nearest)) / 2, digits));
    }
    // No polynomial is needed where there are no more values than nodes.
    const counts = [s, r, x].map((count, axis) =>
      Math.min(count > MOST_ORDER ? Infinity : count, known[axis]?.length ?? Infinity),
    );
    const saving = spared - gridCost(weightsCost, block, p + 1, counts[0], counts[1], counts[2]);
    if (saving > best.saving) best = { saving, panels: p + 1, counts };
  }
  if (best.panels === 0) return undefined;
  const ends = [...[sources, receivers].map(({ z }) => [z[0], z[z.length - 1]]), [nearest, farthest]];
  const axes = ends.map(([first, last], axis) => axisOf(first, last, best.counts[axis], known[axis]));
  return {
    block,
    axes,
    panels: best.panels,
    sources: { layer: sources.layer, z: axes[0].nodes },
    receivers: { layer: receivers.layer, z: axes[1].nodes },
    offsets: axes[2].nodes,
  };
}

/** Writes the planned panels' share, given its `values` on the grid, for every pair that has no near image. */
export function writeInterpolated(
  space: Workspace,
  rule: WavenumberRule,
  { block, axes }: InterpolationPlan,
  values: Float64Array,
): void {
  const { sources, receivers, sourcePoints, receiverPoints, out } = block;
  const { radialFields } = waveTypes[rule.site.wave];
  const table = HeapMatrix.from(space, asRows(axes[0].nodes.length, values));
  const [sourceAxis, receiverAxis, offsetAxis] = axes.map((axis) => new HeapAxis(space, axis));
  const atSource = HeapMatrix.allocate(space, 1, table.columns).inRows(axes[1].nodes.length);
  const atDepths = HeapMatrix.allocate(space, 1, atSource.columns).inRows(axes[2].nodes.length);
  const pair = HeapMatrix.allocate(space, 1, radialFields.length);
  for (let i = 0; i < sources.z.length; i++) {
    sourceAxis.interpolate(atSource, 0, table, sources.z[i]);
    for (let j = 0; j < receivers.z.length; j++) {
      if (nearImage(rule, block.images, sources.z[i], receivers.z[j])) continue;
      receiverAxis.interpolate(atDepths, 0, atSource, receivers.z[j]);
      for (let s = sources.starts[i]; s < sources.starts[i + 1]; s++) {
        for (let r = receivers.starts[j]; r < receivers.starts[j + 1]; r++) {
          offsetAxis.interpolate(pair, 0, atDepths, horizontalDistance(sourcePoints, s, receiverPoints, r));
          pair.writeRow(0, out, sourcePoints.place[s] + receiverPoints.place[r]);
        }
      }
    }
  }
}
