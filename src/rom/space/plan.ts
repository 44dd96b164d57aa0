// The first part of a band's build: what all its blocks share.
import { spanningRows } from '../../numerics/basis.js';
import { adjoint, asRows, multiply, scaleRows, stackRows } from '../../numerics/matrix.js';
import { range } from '../../numerics/sequences.js';
import type { Task } from '../../support/work.js';
import { unweighted } from '../../tucker/weights.js';
import { storeAxis, storeMatrix, type StoredArray, type StoredAxis } from '../file/stored.js';
import type { Box, Sizes } from './model.js';
import { Sampler, type State } from './sampler.js';
import { byKind, decayOf, layerSizes, measureSizes, type Scales } from './scales.js';
import { chooseSpaceAxes } from './space-axes.js';
import { chooseStateAxes } from './state-axes.js';
import { StateSamples } from './state-samples.js';

export interface BandRequest {
  readonly box: Box;
  readonly frequency: readonly [number, number];
  /** What this attempt aims at. */
  readonly tolerance: number;
}

export interface BandPlan {
  readonly frequency: StoredAxis;
  readonly mu: StoredAxis;
  readonly offset: StoredAxis;
  /** The depth axes of each layer. */
  readonly near: readonly StoredAxis[];
  readonly far: readonly StoredAxis[];
  /** The field at a state is about its level times these. */
  readonly scales: Scales;
  readonly levels: readonly Sizes[];
  /** The modes of the states, each as large as it is in a pair of size 1. */
  readonly states: StoredArray;
}

// Shares of the tolerance. A wavenumber rule errs by a tenth of its own tolerance or less.
const QUADRATURE_SHARE = 0.6;
const STATE_MODE_SHARE = 0.15;
/** The quadrature's share suits fields down to this strength, a few wavelengths from their source. */
const USUAL_STRENGTH = 0.02;
const FINEST_QUADRATURE = 1e-10;
/** The share of a plan's work that its state axes take. */
const STATE_AXES_WORK = 0.8;

/** A sampler whose errors are small against the most attenuated field that the band follows. */
export function samplerFor(
  { box, tolerance }: BandRequest,
  { decay, strength }: Omit<Scales, 'sizes'>,
  inOrder: boolean,
): Sampler {
  const share = Math.min(...decay) * Math.min(1, strength / USUAL_STRENGTH);
  return new Sampler(box, Math.max(FINEST_QUADRATURE, QUADRATURE_SHARE * tolerance * share), inOrder);
}

/** Row μ node · frequencies + frequency node. */
export const statesOf = (frequencies: ArrayLike<number>, moduli: ArrayLike<number>): State[] =>
  Array.from(moduli).flatMap((mu) => Array.from(frequencies, (frequency) => ({ frequency, mu })));

/** One weight serves both kinds of field, so it is that of the kind which has shrunk more. */
export const weightOf = (level: Sizes): number => 1 / Math.min(...level);

/** The modes that span the sample points over all states. */
function stateModes(samples: StateSamples, states: readonly State[], tolerance: number): StoredArray {
  const solved = states.map((state) => samples.at(state));
  const pairs = samples.pairCounts.reduce((sum, count) => sum + count);
  const weights = solved.map(({ level }) => weightOf(level));
  const rows = scaleRows(
    stackRows(solved.map(({ values }) => asRows(1, values))),
    weights.map((weight) => weight / Math.sqrt(pairs)),
  );
  // Each state is a sum of others, to within the threshold. So the worst state is held, wherever the nodes crowd.
  const { vectors } = spanningRows(rows, STATE_MODE_SHARE * tolerance);
  const modes = multiply(rows, adjoint(vectors));
  return storeMatrix(unweighted(modes, weights));
}

export const planTask: Task<BandRequest, BandPlan> = {
  name: 'band plan',
  async run(request, checkpoint) {
    const {
      box,
      frequency: [low, high],
      tolerance,
    } = request;
    // The first has the shortest waves.
    const typical = statesOf([high, (low + high) / 2, low], [box.lame?.mu[0] ?? 0]);
    const coarse = samplerFor(request, { decay: [1], strength: 1 }, true);
    const measured = typical.map((state) => measureSizes(coarse, state));
    const atHighest = {
      sizes: layerSizes(measured[0].table),
      decay: decayOf(box, measured),
      strength: measured[0].strength,
    };
    const sampler = samplerFor(request, atHighest, true);

    const samples = new StateSamples(sampler, atHighest, high);
    const stateAxes = await chooseStateAxes(box, samples, request.frequency, tolerance, (done = 0) =>
      checkpoint(STATE_AXES_WORK * done),
    );
    const { offset, near, far } = await chooseSpaceAxes(sampler, typical[0], atHighest, tolerance, () => checkpoint());
    const states = statesOf(stateAxes.frequency.nodes, stateAxes.mu.nodes);
    const levelled = measured.map(({ table }, i) => ({
      sizes: layerSizes(table),
      weight: weightOf(samples.at(typical[i]).level),
    }));
    const layers = range(near.length);
    const leastSizes = (source: number, receiver: number): Sizes =>
      byKind((kind) => Math.min(...levelled.map(({ sizes, weight }) => weight * sizes[source][receiver][kind])));
    return {
      frequency: storeAxis(stateAxes.frequency),
      mu: storeAxis(stateAxes.mu),
      offset: storeAxis(offset),
      near: near.map(storeAxis),
      far: far.map(storeAxis),
      scales: { ...atHighest, sizes: layers.map((source) => layers.map((receiver) => leastSizes(source, receiver))) },
      levels: states.map((state) => samples.at(state).level),
      states: stateModes(samples, states, tolerance),
    };
  },
};
