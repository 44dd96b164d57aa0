// Between two depths the regular part is a function of the distance alone. Where many pairs share their depths, it is
// integrated on the nodes of an axis of distances, and interpolated.
import { horizontalDistance } from '../../green/point-group.js';
import { waveTypes } from '../../green/waves.js';
import { HeapAxis, HeapMatrix } from '../../numerics/heap-matrix.js';
import { PanelAxis } from '../../numerics/panel-axis.js';
import type { Workspace } from '../../numerics/workspace.js';
import { orderFor } from './interpolation.js';
import { transformTypes } from './inverse-transform.js';
import type { PairBlock } from './pair-block.js';
import { shortestPath } from './spectra.js';
import type { WavenumberRule } from './wavenumber-rule.js';

/** The field is singular at r = ±i·path. On a panel from r to 2r, each order then gains at least this factor. */
const GAIN = 3 + Math.sqrt(8);
/** And likewise on a first panel that ends at this share of the path. */
const FIRST_PANEL = 0.7;
/** Orders beyond those that the gain asks for, since the singularities are of high order. */
const EXTRA_ORDERS = 2;
/** The regular part may be this many times the whole field, where it cancels the closed forms: in a soft layer on rock. */
const CANCELLATION = 100;
/** Against the whole field, the regular part varies by (kr)² near the source: the grading ends at kr = this · √tolerance. */
const FINEST = 0.1;
/** A table may have this many nodes for each pair, since they share their weights and their low wavenumbers. */
const NODES_PER_PAIR = 1.5;

/** The least distance above 0 of any pair, m. */
function nearestDistance({ sourcePoints: sources, receiverPoints: receivers }: PairBlock, enough: number): number {
  let nearest = Infinity;
  for (let s = 0; s < sources.x.length && nearest > enough; s++) {
    for (let r = 0; r < receivers.x.length; r++) {
      const distance = horizontalDistance(sources, s, receivers, r);
      if (distance > 0 && distance < nearest) nearest = distance;
    }
  }
  return nearest;
}

/** The distances on which to tabulate a block, graded toward 0, if a table saves work. */
export function distanceAxis(rule: WavenumberRule, block: PairBlock): PanelAxis | undefined {
  const { sources, receivers, pairs } = block;
  const { tabulates, weightsCost } = transformTypes[rule.site.wave];
  const { tolerance } = rule.scope;
  const digits = Math.log(CANCELLATION / tolerance);
  const order = Math.ceil(digits / Math.log(GAIN)) + EXTRA_ORDERS;
  const mostPanels = (NODES_PER_PAIR * pairs) / (sources.z.length * receivers.z.length + weightsCost) / order;
  if (!tabulates || mostPanels < 2) return undefined;

  const [nearest, farthest] = block.distanceRange();
  const path = Math.min(
    ...[sources.z[0], sources.z[sources.z.length - 1]].map((z) => shortestPath(rule, block, z, receivers.z)),
  );
  const finest = Math.max(
    FIRST_PANEL * path,
    Math.min(rule.nearPath, (FINEST * Math.sqrt(tolerance)) / rule.evanescentFrom),
  );
  const least = nearestDistance(block, finest);
  if (!(farthest > nearest) || least === Infinity) return undefined;
  let phase = order;
  while (orderFor(phase, digits) > order) phase *= 0.9;
  const widest = (2 * phase) / rule.evanescentFrom;
  // A first panel that ends at the least distance is asked for its ends alone.
  const breaks = nearest === 0 && least > finest ? [0, least] : [nearest];
  for (let end = breaks[breaks.length - 1]; end < farthest; breaks.push(end)) {
    if (breaks.length > mostPanels) return undefined;
    end = Math.min(farthest, end + Math.min(widest, Math.max(end, finest)));
  }
  return new PanelAxis(breaks, order);
}

/** Writes the radial fields of a block's pairs, given their `values` as `[source depth][depth][node]`. */
export function writeFromTable(
  space: Workspace,
  rule: WavenumberRule,
  { sources, receivers, sourcePoints, receiverPoints, out }: PairBlock,
  axis: PanelAxis,
  values: Float64Array,
): void {
  const table = HeapMatrix.allocate(space, axis.nodes.length, waveTypes[rule.site.wave].radialFields.length);
  const length = 2 * table.rows * table.columns;
  const pair = HeapMatrix.allocate(space, 1, table.columns);
  const distances = new HeapAxis(space, axis);
  for (let i = 0, from = 0; i < sources.z.length; i++) {
    for (let j = 0; j < receivers.z.length; j++) {
      space.heap.set(values.subarray(from, (from += length)), table.address);
      for (let s = sources.starts[i]; s < sources.starts[i + 1]; s++) {
        for (let r = receivers.starts[j]; r < receivers.starts[j + 1]; r++) {
          distances.interpolate(pair, 0, table, horizontalDistance(sourcePoints, s, receiverPoints, r));
          pair.writeRow(0, out, sourcePoints.place[s] + receiverPoints.place[r]);
        }
      }
    }
  }
}
