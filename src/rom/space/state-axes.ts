// Chooses the frequency and μ panels of a band, by splitting those on which the probes are not yet polynomials.
import { layouts, type Wave } from '../../green/fields.js';
import { asRows, plus, stackRows, type ComplexMatrix } from '../../numerics/matrix.js';
import { adaptiveAxis, foretoldError, lastCoefficients, PanelAxis } from '../../numerics/panel-axis.js';
import { range } from '../../numerics/sequences.js';
import { leastDamping, layersOf } from '../../soil/layers.js';
import { show, ToleranceError } from '../../support/errors.js';
import type { Checkpoint } from '../../support/work.js';
import { kindOf, type BlockProbe, type Probes } from './probes.js';
import type { Sampler, State } from './sampler.js';

const MAX_STATE_PANELS = 120;
/** A state panel this narrow, against its value, sits on a resonance that nothing damps. */
const NARROWEST = 5e-5;
/** The share of the tolerance that interpolation between states may take. */
const STATE_SHARE = 0.35;
/** A resonance between two nodes errs by up to about this many times what the nodes foretell. */
const HIDDEN_FACTOR = 15;

const valuesOf = (probes: readonly BlockProbe[]): ComplexMatrix =>
  stackRows(probes.map(({ values }) => asRows(1, values)));

/** `[kind][row]`: the mean square over the pairs of each row of `errors`, against the least size of a block's probes. */
function relativeSquares(
  wave: Wave,
  { rows, columns, data }: ComplexMatrix,
  probes: readonly BlockProbe[],
): number[][] {
  const squares = [0, 1].map(() => new Array<number>(rows).fill(0));
  for (let row = 0, at = 0; row < rows; row++) {
    for (let index = 0; index < columns; index++, at += 2)
      squares[kindOf(wave, index)][row] += data[at] ** 2 + data[at + 1] ** 2;
  }
  const pairs = (2 * columns) / layouts[wave].pairLength;
  return squares.map((ofKind, kind) => {
    const size = Math.min(...probes.map(({ sizes }) => sizes[kind]));
    return ofKind.map((square) => square / (pairs * size ** 2));
  });
}

/**
 * The interpolation error of the worst block on one panel. The nodes foretell it. Where that leaves a doubt, it is also
 * measured in the middle of every gap that is wide enough to hide a resonance.
 */
function panelError(
  { box }: Sampler,
  blocksAt: (value: number) => readonly BlockProbe[],
  nodes: readonly number[],
  allowed: number,
): number {
  const byBlock = (values: readonly number[]): BlockProbe[][] => {
    const solved = values.map(blocksAt);
    return range(solved[0].length).map((block) => solved.map((blocks) => blocks[block]));
  };
  const blocks = byBlock(nodes);
  const foretold = Math.max(
    ...blocks.flatMap((probes) =>
      relativeSquares(box.wave, lastCoefficients(valuesOf(probes), 4), probes).map(foretoldError),
    ),
  );
  const order = nodes.length - 1;
  const widestSafeGap = 4 * leastDamping(layersOf(box.profile));
  const middles = range(order)
    .filter((j) => nodes[j + 1] - nodes[j] > widestSafeGap * nodes[j])
    .map((j) => (nodes[j] + nodes[j + 1]) / 2);
  if (foretold > allowed || HIDDEN_FACTOR * foretold < allowed || middles.length === 0) return foretold;

  const panel = new PanelAxis([nodes[0], nodes[order]], order);
  const squares = byBlock(middles).flatMap((between, block) => {
    const missed = plus(panel.interpolate(valuesOf(blocks[block]), middles), valuesOf(between), -1);
    return relativeSquares(box.wave, missed, blocks[block]).flat();
  });
  return Math.max(foretold, Math.sqrt(Math.max(...squares)));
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
        const worst = panelError(sampler, (value) => probes.at(line(value)).flat(), nodes, STATE_SHARE * tolerance);
        if (worst <= STATE_SHARE * tolerance) continue;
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
