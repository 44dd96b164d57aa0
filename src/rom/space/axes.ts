// Chooses the panels of every axis of a band, by splitting those on which sampled values are not yet polynomials.
import { layouts } from '../../green/fields.js';
import { adaptiveAxis, chebyshevTails, foretoldError, lastCoefficients, PanelAxis } from '../../numerics/panel-axis.js';
import { linspace, range } from '../../numerics/sequences.js';
import { fibres } from '../../numerics/tensor.js';
import { transpose, zeros } from '../../numerics/matrix.js';
import { slowestVelocity, strataOf } from '../../soil/strata.js';
import { show, ToleranceError } from '../../support/errors.js';
import type { Checkpoint } from '../../support/work.js';
import { depthSpans, profileAt } from './model.js';
import { kindOf, Probes, type BlockProbe, type SpaceAxes } from './probes.js';
import type { Grid, Sampler, Sizes, State } from './sampler.js';

const MAX_SPACE_PANELS = 400;
const MAX_STATE_PANELS = 120;
/** A state panel this narrow, against its value, sits on a resonance that nothing damps. */
const NARROWEST = 5e-5;
/** Bounds on the last Chebyshev coefficients, in tolerances: the worst one in space, their mean over states. */
const SPACE_TAIL = 0.6;
const STATE_TAIL = 0.35;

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
  const strata = strataOf(profileAt(box, state.mu));
  const spans = depthSpans(strata, box.maxDepth);
  const order = tolerance < 1e-4 ? 12 : 8;
  const coarse = ([from, to]: readonly number[]): PanelAxis =>
    from === to ? PanelAxis.point(from) : new PanelAxis([from, to], 16);
  const typical = new Probes(sampler, { offset: coarse([0, box.maxOffset]), depths: spans.map(coarse) }).at(state);
  const some = spans.map(([top, bottom]) => (top === bottom ? [top] : [top, 0.6 * top + 0.4 * bottom, bottom]));
  const beside = (stratum: number): number[] => range(spans.length).filter((other) => Math.abs(other - stratum) <= 1);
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

  const wavelength = slowestVelocity(strata, 0, box.maxDepth) / state.frequency;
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
    const axis = await choose(span, strata[own].cs / state.frequency, span[1] === strata[own].bottom, (nodes) =>
      beside(own).flatMap((other) => [
        tail({ source: own, receiver: other, offsets, sourceDepths: nodes, depths: some[other] }, 1),
        tail({ source: other, receiver: own, offsets, sourceDepths: some[other], depths: nodes }, 2),
      ]),
    );
    depths.push(axis);
  }
  return { offset, depths };
}

/** The root mean square error foretold for one block's probes on a panel, against the block's least size. */
function stateTail(sampler: Sampler, probes: readonly BlockProbe[]): number {
  const { wave } = sampler.box;
  const values = zeros(probes.length, probes[0].values.length / 2);
  probes.forEach((probe, node) => values.data.set(probe.values, node * probe.values.length));
  const { data } = lastCoefficients(values, 4);
  const squares = [0, 1].map(() => [0, 0, 0, 0]);
  for (let degree = 0, at = 0; degree < 4; degree++) {
    for (let index = 0; index < values.columns; index++, at += 2)
      squares[kindOf(wave, index)][degree] += data[at] ** 2 + data[at + 1] ** 2;
  }
  const pairs = probes[0].values.length / layouts[wave].pairLength;
  return Math.max(
    ...squares.map(
      (ofKind, kind) => foretoldError(ofKind) / Math.sqrt(pairs) / Math.min(...probes.map(({ sizes }) => sizes[kind])),
    ),
  );
}

/** The frequency axis of a band and its μ axis. Their panels crowd around resonances. */
export async function chooseStateAxes(
  sampler: Sampler,
  probes: Probes,
  band: readonly [number, number],
  tolerance: number,
  checkpoint: Checkpoint,
): Promise<{ frequency: PanelAxis; mu: PanelAxis }> {
  const { box } = sampler;
  const order = tolerance < 1e-4 ? 12 : 8;
  const choose = async (
    [from, to]: readonly number[],
    start: readonly number[],
    lines: ((value: number) => State)[],
    reports: boolean,
  ): Promise<PanelAxis> => {
    if (from === to) return PanelAxis.point(from);
    let panels = 0;
    return adaptiveAxis(start, order, async (nodes) => {
      const [low, high] = [nodes[0], nodes[order]];
      for (const line of lines) {
        await checkpoint(reports ? (low - from) / (to - from) : 0);
        const solved = nodes.map((node) => probes.at(line(node)));
        const worst = Math.max(
          ...solved[0].flatMap((row, s) =>
            row.map((_, r) =>
              stateTail(
                sampler,
                solved.map((blocks) => blocks[s][r]),
              ),
            ),
          ),
        );
        if (worst <= STATE_TAIL * tolerance) continue;
        if (++panels + start.length > MAX_STATE_PANELS || high - low < NARROWEST * high) {
          throw new ToleranceError(
            `The site resonates too sharply near ${show(line(low).frequency, 5)} Hz for a ROM of tolerance ${box.tolerance}. ` +
              'Add damping, leave that frequency out of the range, or use direct stiffness.',
            worst,
            box.tolerance,
          );
        }
        // A halfspace is logarithmic in frequency toward 0.
        return low > 0 && high > 4 * low ? Math.sqrt(low * high) : nodes[order / 2];
      }
      return undefined;
    });
  };

  const moduli = box.lame?.mu ?? [0, 0];
  const alongFrequency =
    (mu: number) =>
    (frequency: number): State => ({ frequency, mu });
  const alongMu =
    (frequency: number) =>
    (mu: number): State => ({ frequency, mu });
  let frequency = await choose(band, band, [alongFrequency(moduli[0])], !box.lame);
  if (!box.lame) return { frequency, mu: PanelAxis.point(0) };
  // Resonances move with μ, so each axis is refined along every node of the other until both hold. A first pass along
  // a few frequencies spares most of the samples that refinement would discard.
  let mu = await choose(moduli, moduli, frequency.breaks.map(alongMu), false);
  for (;;) {
    frequency = await choose(band, frequency.breaks, [...mu.nodes].map(alongFrequency), true);
    const finer = await choose(moduli, mu.breaks, [...frequency.nodes].map(alongMu), false);
    if (finer.nodes.length === mu.nodes.length) return { frequency, mu };
    mu = finer;
  }
}
