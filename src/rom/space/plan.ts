// The first part of a band's build: what all its blocks share.
import { spanningRows } from '../../numerics/basis.js';
import { adjoint, asRows, multiply, scaleRows, stackRows } from '../../numerics/matrix.js';
import { range } from '../../numerics/sequences.js';
import type { Task } from '../../support/work.js';
import { unweighted } from '../../tucker/weights.js';
import { storeAxis, storeMatrix, type StoredArray, type StoredAxis } from '../file/stored.js';
import type { Box, Sizes } from './model.js';
import { QUADRATURE_SHARE, withQuadrature } from './quadrature.js';
import { Sampler, type State } from './sampler.js';
import { byKind, decayOf, layerSizes, measureSizes, type Scales } from './scales.js';
import { chooseSpaceAxes, type SpaceAxes } from './space-axes.js';
import { chooseStateAxes } from './state-axes.js';
import { StateSamples } from './state-samples.js';

export interface BandRequest {
  readonly box: Box;
  readonly frequency: readonly [number, number];
  /** What this attempt aims at. */
  readonly tolerance: number;
}

export interface BandPlan {
  /** The tolerance of its wavenumber integrals. */
  readonly quadrature: number;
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

interface Axes extends SpaceAxes {
  readonly quadrature: number;
  readonly samples: StateSamples;
  readonly stateAxes: Awaited<ReturnType<typeof chooseStateAxes>>;
}

/** The share of the tolerance that the modes of the states may miss. */
const STATE_MODE_SHARE = 0.15;
/** The share of a plan's work that its state axes take. */
const STATE_AXES_WORK = 0.8;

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
    const coarse = new Sampler(box, QUADRATURE_SHARE * tolerance, true);
    const measured = typical.map((state) => measureSizes(coarse, state));
    const atHighest = {
      sizes: layerSizes(measured[0].table),
      decay: decayOf(box, measured),
      strength: measured[0].strength,
    };
    const chooseAxes = async (quadrature: number): Promise<Axes> => {
      const sampler = new Sampler(box, quadrature, true);
      const samples = new StateSamples(sampler, atHighest, high);
      const onStep = (done = 0): Promise<void> => checkpoint(STATE_AXES_WORK * done);
      const stateAxes = await chooseStateAxes(box, samples, request.frequency, tolerance, onStep);
      return {
        quadrature,
        samples,
        stateAxes,
        ...(await chooseSpaceAxes(sampler, typical[0], atHighest, tolerance, () => checkpoint())),
      };
    };
    const { quadrature, samples, stateAxes, offset, near, far } = await withQuadrature(
      box,
      tolerance,
      atHighest,
      typical,
      chooseAxes,
    );
    const states = statesOf(stateAxes.frequency.nodes, stateAxes.mu.nodes);
    const levelled = measured.map(({ table }, i) => ({
      sizes: layerSizes(table),
      weight: weightOf(samples.at(typical[i]).level),
    }));
    const layers = range(near.length);
    const leastSizes = (source: number, receiver: number): Sizes =>
      byKind((kind) => Math.min(...levelled.map(({ sizes, weight }) => weight * sizes[source][receiver][kind])));
    return {
      quadrature,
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
