import { layouts, parities, type Wave } from '../../green/fields.js';
import { depthRuns, splitGroup, type PointGroup } from '../../green/layered-kernel.js';
import { workspace } from '../../numerics/kernel.js';
import type { ComplexMatrix } from '../../numerics/matrix.js';
import type { PanelAxis } from '../../numerics/panel-axis.js';
import type { Tensor } from '../../numerics/tensor.js';

/** An axis and the modes on its nodes. */
export interface AxisModes {
  readonly axis: PanelAxis;
  readonly modes: ComplexMatrix;
}

/** The smooth rest between two strata at one frequency, as a Tucker tensor. */
export interface FrequencyBlock {
  /** Over (source mode, offset mode, receiver mode). */
  readonly core: Tensor;
  readonly source: AxisModes;
  readonly offset: AxisModes;
  readonly receiver: AxisModes;
}

/** Sources of one pass, whose partial sums stay in the L2 cache. */
const TILE_SOURCES = 256;

/**
 * Adds the block's value for every pair. The receiver and source modes are summed by matrix products, once for each
 * pair of depths; only the short sum over offset modes is left to each pair of points.
 */
export function addContraction(
  wave: Wave,
  block: FrequencyBlock,
  allSources: PointGroup,
  receivers: PointGroup,
  out: Float64Array,
): void {
  const loads = layouts[wave].loads.length;
  const components = layouts[wave].components.length;
  const [sourceRank, offsetRank, receiverRank] = block.core.shape;
  const width = offsetRank * components;
  // Sums come as [load][component] and go to [component][load].
  const places = Int32Array.from(
    { length: loads * components },
    (_, i) => 2 * ((i % components) * loads + Math.floor(i / components)),
  );
  const isOdd = Uint8Array.from(places, (place) => Number(parities[wave].odd.includes(place / 2)));
  const receiverRuns = depthRuns(receivers);
  const offsetAxis = block.offset.axis;
  const space = workspace();

  space.scoped(() => {
    const tile = Math.min(TILE_SOURCES, allSources.x.length);
    const core = space.upload(block.core.data);
    const [sourceModes, offsetModes, receiverModes] = [block.source, block.offset, block.receiver].map(({ modes }) =>
      space.upload(modes.data),
    );
    const weights = space.allocate(1 + Math.max(block.source.axis.order, offsetAxis.order, block.receiver.axis.order));
    const atSources = space.allocate(2 * tile * loads * sourceRank);
    const [atReceiver, atReceiverTransposed] = [0, 1].map(() => space.allocate(2 * components * receiverRank));
    const overReceiver = space.allocate(2 * sourceRank * width);
    const overDepths = space.allocate(2 * tile * loads * width);
    const atOffset = space.allocate(2 * offsetRank);
    const sums = space.allocate(2 * loads * components);
    const { heap, kernel } = space;
    const interpolate = (axis: PanelAxis, modes: number, length: number, value: number, target: number): void => {
      const node = axis.writeWeights(value, heap, weights);
      kernel.combineReal(axis.order + 1, length, weights, modes + 2 * length * node, 2 * length, target);
    };

    for (const sources of splitGroup(allSources, TILE_SOURCES)) {
      const sourceRuns = depthRuns(sources);
      const depths = sourceRuns.length - 1;
      for (let i = 0; i < depths; i++) {
        interpolate(
          block.source.axis,
          sourceModes,
          loads * sourceRank,
          sources.z[sourceRuns[i]],
          atSources + 2 * i * loads * sourceRank,
        );
      }
      for (let j = 0; j + 1 < receiverRuns.length; j++) {
        interpolate(
          block.receiver.axis,
          receiverModes,
          components * receiverRank,
          receivers.z[receiverRuns[j]],
          atReceiver,
        );
        for (let c = 0, from = atReceiver; c < components; c++) {
          for (let to = atReceiverTransposed + 2 * c, m = 0; m < receiverRank; m++, to += 2 * components) {
            heap[to] = heap[from++];
            heap[to + 1] = heap[from++];
          }
        }
        kernel.product(
          sourceRank * offsetRank,
          components,
          receiverRank,
          core,
          2 * receiverRank,
          atReceiverTransposed,
          2 * components,
          overReceiver,
          2 * components,
          true,
          false,
        );
        kernel.product(
          depths * loads,
          width,
          sourceRank,
          atSources,
          2 * sourceRank,
          overReceiver,
          2 * width,
          overDepths,
          2 * width,
          true,
          false,
        );
        for (let r = receiverRuns[j]; r < receiverRuns[j + 1]; r++) {
          for (let i = 0; i < depths; i++) {
            for (let s = sourceRuns[i]; s < sourceRuns[i + 1]; s++) {
              const dx = receivers.x[r] - sources.x[s];
              interpolate(offsetAxis, offsetModes, offsetRank, Math.abs(dx), atOffset);
              kernel.combine(loads, offsetRank, components, atOffset, 0, overDepths + 2 * i * loads * width, sums);
              const at = sources.place[s] + receivers.place[r];
              const sign = Math.sign(dx);
              for (let f = 0; f < places.length; f++) {
                const factor = isOdd[f] ? sign : 1;
                out[at + places[f]] += factor * heap[sums + 2 * f];
                out[at + places[f] + 1] += factor * heap[sums + 2 * f + 1];
              }
            }
          }
        }
      }
    }
  });
}
