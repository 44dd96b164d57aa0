// Sums over the nodes of a batch that lie on Gauss panels, PANEL_NODES to each.
import { EntrySums, type Batch, type Matrices } from './batch.js';
import { filonTables, legendreAnalysis, PANEL_NODES } from './filon.js';
import { BESSEL_ORDERS, hankelTables } from './hankel.js';
import { range } from './sequences.js';
import type { Workspace } from './workspace.js';

export interface Panel {
  readonly centre: number;
  readonly halfWidth: number;
}

/** Weights are kept up to this many doubles. Beyond the processor's cache, computing them again is as fast. */
const KEPT_DOUBLES = 2 ** 20;

/** Writes the weights of x on `count` panels, with `stride` from one function to the next. */
type WeightWriter = (count: number, panels: number, x: number, out: number, stride: number) => void;

/** Some functions of kx to integrate against. */
export interface Oscillations {
  readonly count: number;
  writer(space: Workspace): WeightWriter;
}

/** cos kx and sin kx. */
export const FILON: Oscillations = {
  count: 2,
  writer(space) {
    const tables = space.upload(filonTables());
    return (count, panels, x, out, stride) => space.routines.filonWeights(count, panels, tables, x, out, out + stride);
  },
};

/** k Jₙ(kx) for each order. */
export const HANKEL: Oscillations = {
  count: BESSEL_ORDERS,
  writer(space) {
    const [filon, tables] = [space.upload(filonTables()), space.upload(hankelTables())];
    return (count, panels, x, out, stride) =>
      space.routines.hankelWeights(count, panels, filon, tables, x, out, stride);
  },
};

/** The weights of one distance x, and the panels for which they are known. */
interface Weights {
  x: number;
  from: number;
  to: number;
  readonly address: number;
}

/** ∫ g(k) f(kx) dk over runs of panels, for g given at the nodes of a batch and each f of some oscillations. */
export class PanelQuadrature {
  private readonly panels: number;
  private readonly write: WeightWriter;
  /** Doubles for one distance. */
  private readonly size: number;
  private readonly kept = new Map<number, Weights>();
  private readonly room: number;
  private readonly passing: Weights;

  /** At most `distances` different distances will be asked for. */
  constructor(
    private readonly batch: Batch,
    panels: readonly Panel[],
    distances: number,
    oscillations: Oscillations,
  ) {
    const { space, capacity } = batch;
    this.panels = space.allocate(2 * panels.length);
    panels.forEach(({ centre, halfWidth }, p) => space.heap.set([centre, halfWidth], this.panels + 2 * p));
    this.write = oscillations.writer(space);
    this.size = oscillations.count * capacity;
    this.room = Math.min(distances, Math.floor(KEPT_DOUBLES / this.size));
    this.passing = { x: 0, from: 0, to: 0, address: space.allocate(this.size * (this.room + 1)) };
  }

  /** The weights of x ≥ 0 on the panels from `from` up to `to`. They hold until the next call. */
  private weights(x: number, from: number, to: number): Weights {
    let weights = this.kept.get(x);
    if (!weights) {
      const slot = this.kept.size + 1;
      if (slot > this.room) weights = Object.assign(this.passing, { x, from, to: from });
      else this.kept.set(x, (weights = { x, from, to: from, address: this.passing.address + this.size * slot }));
    }
    if (from < weights.from) this.compute(weights, from, weights.from);
    if (to > weights.to) this.compute(weights, weights.to, to);
    return weights;
  }

  private compute(weights: Weights, from: number, to: number): void {
    this.write(to - from, this.panels + 2 * from, weights.x, weights.address + from * PANEL_NODES, this.batch.capacity);
    weights.from = Math.min(from, weights.from);
    weights.to = Math.max(to, weights.to);
  }

  /** Integrates the entries sums[n] of `values` against function n. */
  integrate(values: Matrices, x: number, from: number, to: number, sums: readonly EntrySums[]): void {
    const { batch } = this;
    const weights = this.weights(x, from, to).address + from * PANEL_NODES;
    batch.select(from * PANEL_NODES, to * PANEL_NODES);
    for (let n = 0; n < sums.length; n++) batch.integrate(values, weights + n * batch.capacity, sums[n]);
  }
}

/** The Legendre coefficients of matrices on the panels of a batch, which show how well polynomials follow them. */
export class LegendreCoefficients {
  private readonly analysis: number;
  private readonly sums: EntrySums;

  constructor(
    private readonly batch: Batch,
    entries: number,
  ) {
    this.analysis = batch.space.upload(legendreAnalysis);
    this.sums = new EntrySums(batch.space, range(entries));
  }

  /** The coefficient of a degree on one panel, of every entry. It holds until the next call. */
  of(values: Matrices, panel: number, degree: number): EntrySums {
    this.batch.select(panel * PANEL_NODES, (panel + 1) * PANEL_NODES);
    this.batch.integrate(values, this.analysis + degree * PANEL_NODES, this.sums);
    return this.sums;
  }
}
