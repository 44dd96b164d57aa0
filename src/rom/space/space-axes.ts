// Chooses the offset and depth panels of a band, by splitting those on which sampled values are not yet polynomials.
import { waveTypes } from '../../green/waves.js';
import { transpose } from '../../numerics/matrix.js';
import { adaptiveAxis, chebyshevTails, PanelAxis } from '../../numerics/panel-axis.js';
import { ascending, linspace, range } from '../../numerics/sequences.js';
import { fibres } from '../../numerics/tensor.js';
import { slowestVelocity } from '../../soil/layers.js';
import type { Grid } from '../../stiffness/transform/grid.js';
import { show, ToleranceError } from '../../support/errors.js';
import type { Checkpoint } from '../../support/work.js';
import { depthSpans, softestLayers } from './model.js';
import type { Sampler, State } from './sampler.js';
import { decayAt, depthsAt, KINDS, type Scales } from './scales.js';

/** The axes of the box. Each layer has a depth axis for itself and its neighbours, and a coarser one for all others. */
export interface SpaceAxes {
  readonly offset: PanelAxis;
  readonly near: readonly PanelAxis[];
  readonly far: readonly PanelAxis[];
}

const MAX_SPACE_PANELS = 400;
/** The bound on the last Chebyshev coefficients, in tolerances. */
const SPACE_TAIL = 0.6;
/** The first panels have this many nodes a shear wavelength. */
const FIRST_NODES_PER_WAVELENGTH = 4;
/** A panel at an end where source, receiver and interface can meet is cut at this share of its width from that end. */
const GRADING = 0.27;
/** Where a panel is tried: shares of the other layer's depths, and of the largest offset beside the nearest nodes. */
const TRIED_DEPTHS = [0, 0.4, 1];
const TRIED_OFFSETS = [0.35, 1];

/** The degree of the polynomials on all axes. */
export const orderFor = (tolerance: number): number => (tolerance < 1e-4 ? 12 : 8);

/** The axes of a sampled grid. */
const [SOURCE, RECEIVER, OFFSET] = [0, 1, 2];

/** The largest Chebyshev tail along one axis of a grid, against the typical size, or the pair's own if that is larger. */
function tailOf(
  sampler: Sampler,
  state: State,
  scales: Scales,
  grid: Grid,
  values: Float64Array,
  axis: number,
): number {
  const { radialLength, radialDisplacementLength } = waveTypes[sampler.box.wave];
  const { sources, receivers, offsets } = grid;
  const shape = [sources.z.length, receivers.z.length, offsets.length];
  const tails = chebyshevTails(transpose(fibres({ shape: [...shape, radialLength / 2], data: values }, axis)));
  const typical = scales.sizes[sources.layer][receivers.layer];
  const least = sampler.sizes(state, grid, values);
  for (let i = 0; i < least.length; i++)
    least[i] = Math.max(
      least[i],
      typical[i & 1] * decayAt(sampler.box, scales.decay, offsets[(i >> 1) % offsets.length]),
    );
  // Both sizes of a pair travel as one complex number.
  const sizes = fibres({ shape, data: least }, axis);
  let worst = 0;
  for (let line = 0; line < sizes.rows; line++) {
    const [first, split, end] = [0, radialDisplacementLength, radialLength].map((at) => (line * radialLength + at) / 2);
    for (const kind of KINDS) {
      const size = Math.min(
        ...range(sizes.columns).map((node) => sizes.data[2 * (line * sizes.columns + node) + kind]),
      );
      worst = Math.max(
        worst,
        Math.hypot(...(kind === 0 ? tails.subarray(first, split) : tails.subarray(split, end))) / size,
      );
    }
  }
  return worst;
}

/** Offset and depth axes for the shortest waves of a band, which `state` has. */
export async function chooseSpaceAxes(
  sampler: Sampler,
  state: State,
  scales: Scales,
  tolerance: number,
  checkpoint: Checkpoint,
): Promise<SpaceAxes> {
  const { box } = sampler;
  const layers = softestLayers(box);
  const spans = depthSpans(box);
  const order = orderFor(tolerance);
  const tried = spans.map((span, layer) => ({ layer, z: depthsAt(span, TRIED_DEPTHS) }));
  const atSteps = (layer: number, steps: readonly number[]): typeof tried =>
    steps.flatMap((step) => tried[layer + step] ?? []);

  const choose = async (
    [from, to]: readonly number[],
    wavelength: number,
    graded: readonly [start: boolean, end: boolean],
    gridsOf: (nodes: number[]) => [Grid, axis: number][],
  ): Promise<PanelAxis> => {
    if (from === to) return PanelAxis.point(from);
    let panels = 0;
    const breaks = linspace(from, to, 1 + Math.ceil((FIRST_NODES_PER_WAVELENGTH * (to - from)) / (order * wavelength)));
    return adaptiveAxis(breaks, order, async (nodes) => {
      await checkpoint();
      const grids = gridsOf(nodes);
      const tails = sampler
        .regular(
          state,
          grids.map(([grid]) => grid),
        )
        .map((values, i) => tailOf(sampler, state, scales, grids[i][0], values, grids[i][1]));
      const worst = Math.max(0, ...tails);
      if (worst <= SPACE_TAIL * tolerance) return undefined;
      if (++panels > MAX_SPACE_PANELS) {
        throw new ToleranceError(
          `At ${show(state.frequency)} Hz the field near ${show(nodes[0], 4)} m cannot be resolved to ${box.tolerance}. Use a looser tolerance or a smaller box.`,
          worst,
          box.tolerance,
        );
      }
      const [atStart, atEnd] = [graded[0] && nodes[0] === from, graded[1] && nodes[order] === to];
      return nodes[0] + (atStart === atEnd ? 0.5 : atStart ? GRADING : 1 - GRADING) * (nodes[order] - nodes[0]);
    });
  };

  const wavelength = slowestVelocity(layers, 0, box.maxDepth) / state.frequency;
  const offset = await choose([0, box.maxOffset], wavelength, [true, false], (offsets) =>
    tried.flatMap((sources) =>
      atSteps(sources.layer, [-1, 0, 1]).map((receivers): [Grid, number] => [{ sources, receivers, offsets }, OFFSET]),
    ),
  );
  const offsets = ascending([
    0,
    offset.nodes[2],
    offset.nodes[order],
    ...TRIED_OFFSETS.map((share) => share * box.maxOffset),
  ]);
  const chooseDepths = async (steps: readonly number[]): Promise<PanelAxis[]> => {
    const axes: PanelAxis[] = [];
    for (const [layer, span] of spans.entries()) {
      const graded = [true, span[1] === layers[layer].bottom] as const;
      const axis = await choose(span, layers[layer].cs / state.frequency, graded, (z) => {
        const own = { layer, z };
        return atSteps(layer, steps).flatMap((other): [Grid, number][] => [
          [{ sources: own, receivers: other, offsets }, SOURCE],
          [{ sources: other, receivers: own, offsets }, RECEIVER],
        ]);
      });
      axes.push(axis);
    }
    return axes;
  };
  return { offset, near: await chooseDepths([-1, 0, 1]), far: await chooseDepths([-2, 2]) };
}
