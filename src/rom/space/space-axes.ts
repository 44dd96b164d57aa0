// Chooses the offset and depth panels of a band, by splitting those on which sampled values are not yet polynomials.
import { layouts } from '../../green/fields.js';
import { adaptiveAxis, chebyshevTails, PanelAxis } from '../../numerics/panel-axis.js';
import { linspace, range } from '../../numerics/sequences.js';
import { fibres } from '../../numerics/tensor.js';
import { transpose } from '../../numerics/matrix.js';
import { slowestVelocity, layersOf } from '../../soil/layers.js';
import { show, ToleranceError } from '../../support/errors.js';
import type { Checkpoint } from '../../support/work.js';
import { depthSpans, profileAt } from './model.js';
import { kindOf, Probes, type SpaceAxes } from './probes.js';
import type { Grid, Sampler, Sizes, State } from './sampler.js';

const MAX_SPACE_PANELS = 400;
/** The bound on the last Chebyshev coefficients, in tolerances. */
const SPACE_TAIL = 0.6;

/** The largest Chebyshev tail along one axis of a grid, against the block's size or the pair's own if that is larger. */
function spaceTail(sampler: Sampler, state: State, grid: Grid, axis: number, typical: Sizes): number {
  const { wave } = sampler.box;
  const fields = layouts[wave].pairLength / 2;
  const shape = [grid.offsets.length, grid.sourceDepths.length, grid.depths.length];
  const data = sampler.smooth(state, grid);
  const tails = chebyshevTails(transpose(fibres({ shape: [...shape, fields], data }, axis)));
  // Both sizes of a pair travel as one complex number.
  const sizes = fibres({ shape, data: Float64Array.from(sampler.sizes(state, grid, data).flat()) }, axis);
  let worst = 0;
  for (let line = 0; line < sizes.rows; line++) {
    const squares = [0, 0];
    for (let field = 0; field < fields; field++) squares[kindOf(wave, field)] += tails[line * fields + field] ** 2;
    squares.forEach((square, kind) => {
      const least = Math.min(
        ...range(sizes.columns).map((node) => sizes.data[2 * (line * sizes.columns + node) + kind]),
      );
      worst = Math.max(worst, Math.sqrt(square) / Math.max(typical[kind], least));
    });
  }
  return worst;
}

/** Offset and depth axes for the shortest waves of a band, which `state` has. */
export async function chooseSpaceAxes(
  sampler: Sampler,
  state: State,
  tolerance: number,
  checkpoint: Checkpoint,
): Promise<SpaceAxes> {
  const { box } = sampler;
  const layers = layersOf(profileAt(box, state.mu));
  const spans = depthSpans(layers, box.maxDepth);
  const order = tolerance < 1e-4 ? 12 : 8;
  const coarse = ([from, to]: readonly number[]): PanelAxis =>
    from === to ? PanelAxis.point(from) : new PanelAxis([from, to], 16);
  const typical = new Probes(sampler, { offset: coarse([0, box.maxOffset]), depths: spans.map(coarse) }).at(state);
  const some = spans.map(([top, bottom]) => (top === bottom ? [top] : [top, 0.6 * top + 0.4 * bottom, bottom]));
  const beside = (layer: number): number[] => range(spans.length).filter((other) => Math.abs(other - layer) <= 1);
  const tail = (grid: Grid, axis: number): number =>
    spaceTail(sampler, state, grid, axis, typical[grid.source][grid.receiver].sizes);

  const choose = async (
    [from, to]: readonly number[],
    wavelength: number,
    gradedEnd: boolean,
    tails: (nodes: number[]) => number[],
  ): Promise<PanelAxis> => {
    if (from === to) return PanelAxis.point(from);
    let panels = 0;
    return adaptiveAxis(
      linspace(from, to, 1 + Math.ceil((to - from) / (0.25 * order * wavelength))),
      order,
      async (nodes) => {
        await checkpoint();
        const worst = Math.max(...tails(nodes));
        if (worst <= SPACE_TAIL * tolerance) return undefined;
        if (++panels > MAX_SPACE_PANELS) {
          throw new ToleranceError(
            `At ${show(state.frequency)} Hz the field near ${show(nodes[0], 4)} m cannot be resolved to ${box.tolerance}. Use a looser tolerance or a smaller box.`,
            worst,
            box.tolerance,
          );
        }
        // The field is least smooth where source, receiver and interface meet.
        const [atStart, atEnd] = [nodes[0] === from, gradedEnd && nodes[order] === to];
        return nodes[0] + (atStart === atEnd ? 0.5 : atStart ? 0.27 : 0.73) * (nodes[order] - nodes[0]);
      },
    );
  };

  const wavelength = slowestVelocity(layers, 0, box.maxDepth) / state.frequency;
  const offset = await choose([0, box.maxOffset], wavelength, false, (offsets) =>
    spans.flatMap((_, source) =>
      beside(source).map((receiver) =>
        tail({ source, receiver, offsets, sourceDepths: some[source], depths: some[receiver] }, 0),
      ),
    ),
  );
  const offsets = [0, offset.nodes[2], offset.nodes[order], 0.35 * box.maxOffset, box.maxOffset];
  const depths: PanelAxis[] = [];
  for (const [own, span] of spans.entries()) {
    const axis = await choose(span, layers[own].cs / state.frequency, span[1] === layers[own].bottom, (nodes) =>
      beside(own).flatMap((other) => [
        tail({ source: own, receiver: other, offsets, sourceDepths: nodes, depths: some[other] }, 1),
        tail({ source: other, receiver: own, offsets, sourceDepths: some[other], depths: nodes }, 2),
      ]),
    );
    depths.push(axis);
  }
  return { offset, depths };
}
