// Chooses the frequency and μ panels of a band, so that the sample points are polynomials on each.
import { waveTypes } from '../../green/waves.js';
import { asRows, plus, stackRows, type ComplexMatrix } from '../../numerics/matrix.js';
import {
  adaptiveAxis,
  lastCoefficients,
  lobattoNodes,
  marchingAxis,
  PanelAxis,
  predictedError,
} from '../../numerics/panel-axis.js';
import { range } from '../../numerics/sequences.js';
import { leastDamping } from '../../soil/layers.js';
import { columnResonances, type ColumnModulus } from '../../soil/resonances.js';
import { show, ToleranceError } from '../../support/errors.js';
import type { Checkpoint } from '../../support/work.js';
import { softestLayers, type Box } from './model.js';
import type { State } from './sampler.js';
import { byKind } from './scales.js';
import { orderFor } from './space-axes.js';
import type { StateSample, StateSamples } from './state-samples.js';

const MAX_STATE_PANELS = 600;
/** A state panel this narrow, against its value, sits on a resonance that nothing damps. */
const NARROWEST = 5e-5;
/** Resonances this narrow are tried first, up to so many, so that a refusal comes at once. */
export const SHARP_WIDTH = NARROWEST / 4;
const TRIED_RESONANCES = 6;
/** The share of the tolerance that interpolation between states may take. */
const STATE_SHARE = 0.35;
/** A resonance between two nodes errs by up to about this many times what the nodes predict. */
const HIDDEN_FACTOR = 15;
/** Nodes this many damping ratios apart, against their value, cannot hide a resonance. */
const WIDEST_SAFE_GAP = 4;
/** A halfspace is logarithmic in frequency toward 0, which panels follow up to this ratio of their ends. */
const WIDEST_RATIO = 4;
/** The first panel of a band is at most this share of it. */
const FIRST_PANEL = 0.2;

type Line = (value: number) => State;

const valuesOf = (samples: readonly StateSample[]): ComplexMatrix =>
  stackRows(samples.map(({ values }) => asRows(1, values)));

/** `[group][row]`: the mean square over the pairs of each group in each row of `errors`, against the least level. */
function relativeSquares(
  { groups, pairCounts }: StateSamples,
  { rows, columns, data }: ComplexMatrix,
  samples: readonly StateSample[],
): number[][] {
  const squares = range(2 * pairCounts.length).map(() => new Array<number>(rows).fill(0));
  for (let row = 0, at = 0; row < rows; row++)
    for (let i = 0; i < columns; i++, at += 2) squares[groups[i]][row] += data[at] ** 2 + data[at + 1] ** 2;
  const least = byKind((kind) => Math.min(...samples.map(({ level }) => level[kind])));
  return squares.map((ofGroup, group) =>
    ofGroup.map((square) => square / (pairCounts[group >> 1] * least[group & 1] ** 2)),
  );
}

/**
 * How far the worst group of one sample lies from that of another of the same state. Pairs without an offset do not
 * count: the end of the wavenumber axis shows only at the source itself, where the singular part hides it.
 */
export function sampleError(all: StateSamples, sample: StateSample, exact: StateSample): number {
  const errors = sample.values.map((value, i) => (all.isApart[i >> 1] ? value - exact.values[i] : 0));
  return Math.sqrt(Math.max(...relativeSquares(all, asRows(1, errors), [exact]).flat()));
}

/**
 * The interpolation error of the worst group on one panel. The nodes predict it. Where that leaves a doubt, it is also
 * measured in the middle of every gap that is wide enough to hide a resonance.
 */
function panelError(box: Box, all: StateSamples, line: Line, nodes: readonly number[], allowed: number): number {
  const samples = nodes.map((value) => all.at(line(value)));
  const predicted = Math.max(
    ...relativeSquares(all, lastCoefficients(valuesOf(samples), 4), samples).map(predictedError),
  );
  const order = nodes.length - 1;
  const widestGap = WIDEST_SAFE_GAP * leastDamping(softestLayers(box));
  const middles = range(order)
    .filter((j) => nodes[j + 1] - nodes[j] > widestGap * nodes[j])
    .map((j) => (nodes[j] + nodes[j + 1]) / 2);
  if (predicted > allowed || HIDDEN_FACTOR * predicted < allowed || middles.length === 0) return predicted;
  const interpolated = new PanelAxis([nodes[0], nodes[order]], order).interpolate(valuesOf(samples), middles);
  const missed = plus(interpolated, valuesOf(middles.map((value) => all.at(line(value)))), -1);
  return Math.max(predicted, Math.sqrt(Math.max(...relativeSquares(all, missed, samples).flat())));
}

/** The narrowest panels about the column's sharp resonances. If one of them fails, no axis can hold. */
function sharpestPanels(box: Box, [low, high]: readonly [number, number], order: number): number[][] {
  const layers = softestLayers(box);
  if (leastDamping(layers) > SHARP_WIDTH) return [];
  const kinds: ColumnModulus[] = waveTypes[box.wave].dilates
    ? ['shearModulus', 'constrainedModulus']
    : ['shearModulus'];
  return kinds
    .flatMap((kind) => columnResonances(layers, kind, [low, high]))
    .filter(({ width }) => width < SHARP_WIDTH)
    .sort((a, b) => a.frequency - b.frequency)
    .slice(0, TRIED_RESONANCES)
    .map(({ frequency }) =>
      lobattoNodes(
        Math.max(low, frequency * (1 - NARROWEST / 4)),
        Math.min(high, frequency * (1 + NARROWEST / 3)),
        order,
      ),
    );
}

/** The frequency axis of a band and its μ axis. Their panels crowd around resonances. */
export async function chooseStateAxes(
  box: Box,
  samples: StateSamples,
  band: readonly [number, number],
  tolerance: number,
  checkpoint: Checkpoint,
): Promise<{ frequency: PanelAxis; mu: PanelAxis }> {
  const order = orderFor(tolerance);
  const allowed = STATE_SHARE * tolerance;
  let failed = 0;
  /** The worst error along some lines, against what is allowed. */
  const errorOf = async (lines: readonly Line[], nodes: readonly number[], done = 0): Promise<number> => {
    let worst = 0;
    for (const line of lines) {
      await checkpoint(done);
      worst = Math.max(worst, panelError(box, samples, line, nodes, allowed));
      if (worst <= allowed) continue;
      if (++failed <= MAX_STATE_PANELS && nodes[order] - nodes[0] >= NARROWEST * nodes[order]) break;
      throw new ToleranceError(
        `The site resonates too sharply near ${show(line(nodes[0]).frequency, 5)} Hz for a ROM of tolerance ${box.tolerance}. ` +
          'Add damping, leave that frequency out of the range, or use direct stiffness.',
        worst,
        box.tolerance,
      );
    }
    return worst / allowed;
  };
  const split = async ({ breaks, nodes }: PanelAxis, lines: readonly Line[]): Promise<PanelAxis> =>
    nodes[0] === nodes.at(-1)
      ? PanelAxis.point(nodes[0])
      : adaptiveAxis(breaks, order, async (panel) =>
          (await errorOf(lines, panel)) <= 1 ? undefined : panel[order / 2],
        );

  const moduli = box.lame?.mu ?? [0, 0];
  const alongFrequency =
    (mu: number): Line =>
    (frequency) => ({ frequency, mu });
  const alongMu =
    (frequency: number): Line =>
    (mu) => ({ frequency, mu });
  const [low, high] = band;
  for (const nodes of sharpestPanels(box, band, order)) await errorOf([alongFrequency(moduli[0])], nodes);
  const firstWidth = Math.min(FIRST_PANEL * (high - low), (WIDEST_RATIO - 1) * low || Infinity);
  let frequency =
    low === high
      ? PanelAxis.point(low)
      : await marchingAxis(band, firstWidth, order, (nodes) =>
          errorOf([alongFrequency(moduli[0])], nodes, box.lame ? 0 : Math.sqrt((nodes[0] - low) / (high - low))),
        );
  if (!box.lame) return { frequency, mu: PanelAxis.point(0) };
  // Resonances move with μ, so each axis is refined along every node of the other until both hold. A first pass along
  // a few frequencies spares most of the samples that refinement would discard.
  let mu = await split(new PanelAxis(moduli, order), frequency.breaks.map(alongMu));
  for (;;) {
    frequency = await split(frequency, [...mu.nodes].map(alongFrequency));
    const finer = await split(mu, [...frequency.nodes].map(alongMu));
    if (finer.nodes.length === mu.nodes.length) return { frequency, mu };
    mu = finer;
  }
}
