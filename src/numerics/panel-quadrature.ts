// Sums over the nodes of a batch that lie on Gauss panels, PANEL_NODES to each.
import { EntrySums, type Batch, type Matrices } from './batch.js';
import { filonTables, legendreAnalysis, PANEL_NODES } from './filon.js';
import { range } from './sequences.js';

export interface Panel {
  readonly centre: number;
  readonly halfWidth: number;
}

/** Weights are kept up to this many doubles. Beyond the processor's cache, computing them again is as fast. */
const KEPT_DOUBLES = 2 ** 20;

/** The Filon weights of one distance x, and the panels for which they are known. */
export interface FilonWeights {
  x: number;
  from: number;
  to: number;
  readonly address: number;
}

/** ∫ g(k) cos kx dk and ∫ g(k) sin kx dk over runs of panels, for g given at the nodes of a batch. */
export class FilonQuadrature {
  private readonly panels: number;
  private readonly tables: number;
  private readonly kept = new Map<number, FilonWeights>();
  private readonly room: number;
  private readonly passing: FilonWeights;

  /** At most `distances` different distances will be asked for. */
  constructor(
    private readonly batch: Batch,
    panels: readonly Panel[],
    distances: number,
  ) {
    const { space, capacity } = batch;
    this.panels = space.allocate(2 * panels.length);
    panels.forEach(({ centre, halfWidth }, p) => space.heap.set([centre, halfWidth], this.panels + 2 * p));
    this.tables = space.upload(filonTables());
    this.room = Math.min(distances, Math.floor(KEPT_DOUBLES / (2 * capacity)));
    this.passing = { x: 0, from: 0, to: 0, address: space.allocate(2 * capacity * (this.room + 1)) };
  }

  /** The weights of x ≥ 0 on the panels from `from` up to `to`. They hold until the next call. */
  weights(x: number, from: number, to: number): FilonWeights {
    let weights = this.kept.get(x);
    if (!weights) {
      const slot = this.kept.size + 1;
      if (slot > this.room) weights = Object.assign(this.passing, { x, from, to: from });
      else
        this.kept.set(
          x,
          (weights = { x, from, to: from, address: this.passing.address + 2 * this.batch.capacity * slot }),
        );
    }
    if (from < weights.from) this.compute(weights, from, weights.from);
    if (to > weights.to) this.compute(weights, weights.to, to);
    return weights;
  }

  private compute(weights: FilonWeights, from: number, to: number): void {
    const { space, capacity } = this.batch;
    const cosines = weights.address + from * PANEL_NODES;
    space.routines.filonWeights(to - from, this.panels + 2 * from, this.tables, weights.x, cosines, cosines + capacity);
    weights.from = Math.min(from, weights.from);
    weights.to = Math.max(to, weights.to);
  }

  /** Integrates the entries `even` of `values` against cos kx, and the entries `odd` against sin kx. */
  integrate(values: Matrices, x: number, from: number, to: number, even: EntrySums, odd: EntrySums): void {
    const { batch } = this;
    const cosines = this.weights(x, from, to).address + from * PANEL_NODES;
    batch.select(from * PANEL_NODES, to * PANEL_NODES);
    batch.integrate(values, cosines, even);
    batch.integrate(values, cosines + batch.capacity, odd);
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
