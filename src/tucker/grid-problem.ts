import type { Basis } from '../numerics/basis.js';
import {
  asRows,
  identity,
  multiply,
  norm,
  plus,
  rowNorms,
  selectRows,
  stackRows,
  zeros,
  type ComplexMatrix,
} from '../numerics/matrix.js';
import { spreadIndices, type Random } from '../numerics/random.js';
import { argmax, ascending, range } from '../numerics/sequences.js';
import { fibres, modeProduct, modeProducts, sizeOf, type Tensor } from '../numerics/tensor.js';
import { crossFit, fitCore, rowsOfNodes, type CrossFit } from './cross.js';
import { Enrichment } from './enrichment.js';
import type { GreedyProblem } from './greedy.js';
import { joinCarriages } from './train.js';
import type { Tucker } from './tucker.js';

/** Ascending nodes along each of three axes. */
export type NodeGrid = readonly (readonly number[])[];

/** Many tensors depend on a state, such as a frequency, in the same few ways. */
export interface StateBasis {
  /** Orthonormal columns, with a row for each state. */
  readonly modes: ComplexMatrix;
  readonly cross: CrossFit;
  /** States that are unlike each other, the most varied first. */
  readonly sliced: readonly number[];
  /** States at which errors are measured. */
  readonly checked: readonly number[];
}

/** A tensor over a state and three axes, any grid of which can be sampled at one state. */
export interface GridTensor {
  /** Rows for each node of an axis. */
  readonly groupSizes: readonly number[];
  /** What each node is multiplied by; the squares sum to 1. Samples are scaled so that absolute errors are relative. */
  readonly nodeWeights: readonly Float64Array[];
  /** Tensors that share a `StateBasis` ask for the same state in the same `turn`, and turns rise. */
  sample(turn: number, state: number, grids: readonly NodeGrid[]): Promise<Tensor[]>;
}

/** A slice passes through both ends of the other two axes, where fields are least smooth, and a random node in this many. */
const NODES_PER_RANDOM = 14;
/** Random nodes of the check points, beside the ends of each axis. */
const CHECK_NODES = [4, 2, 2];
/** An axis is complete once this many slices in a row bring nothing new. The first depends most on the state. */
const QUIET_SLICES = [2, 1, 1];
/** How much the fit along an axis may amplify what its basis misses. */
const LEVERAGE = 2;

/**
 * A tensor whose samples come in grids. Slices that are whole along one axis, later through the worst check point, give new modes, and the core
 * is fitted on a cross grid. The first axis of the model counts the modes of the state basis.
 */
export class GridProblem implements GreedyProblem {
  readonly shape: readonly number[];
  private readonly checkNodes: NodeGrid;
  /** A row for each checked state: the values, and what the last model missed of them. */
  private exact?: ComplexMatrix;
  private missed!: ComplexMatrix;
  private step = 0;

  constructor(
    private readonly tensor: GridTensor,
    private readonly states: StateBasis,
    private readonly random: Random,
    /** The relative error that each basis may leave, at first. */
    private threshold: number,
  ) {
    const counts = tensor.nodeWeights.map(({ length }) => length);
    this.shape = [states.modes.columns, ...counts.map((count, axis) => count * tensor.groupSizes[axis])];
    this.checkNodes = counts.map((count, axis) =>
      ascending([0, count - 1, ...spreadIndices(count, CHECK_NODES[axis], random)]),
    );
  }

  /** The turn of a state in one of the three lists of this step. */
  private turnOf(list: 'checked' | 'sliced' | 'cross', index: number): number {
    return (
      (3 * this.step + ['checked', 'sliced', 'cross'].indexOf(list)) *
        (2 * this.states.modes.rows + this.states.sliced.length) +
      index
    );
  }

  private rowsOf(nodes: NodeGrid): number[][] {
    return nodes.map((some, axis) => rowsOfNodes(some, this.tensor.groupSizes[axis]));
  }

  /** The norm that a grid of entries has when every pair on it has size 1. */
  private unitNorm(nodes: NodeGrid): number {
    return nodes.reduce(
      (product, some, axis) => product * norm(some.map((node) => this.tensor.nodeWeights[axis][node])),
      1,
    );
  }

  /** The nodes of the check point that the last model missed most. */
  private worstNodes(): number[] {
    const [, second, third] = this.rowsOf(this.checkNodes).map((rows) => rows.length);
    const index = (argmax(this.missed.data.map(Math.abs)) >> 1) % this.missed.columns;
    const rows = [Math.floor(index / (second * third)), Math.floor(index / third) % second, index % third];
    return rows.map((row, axis) => this.checkNodes[axis][Math.floor(row / this.tensor.groupSizes[axis])]);
  }

  private async sampleCheckPoints(): Promise<ComplexMatrix> {
    const rows: ComplexMatrix[] = [];
    for (const [i, state] of this.states.checked.entries()) {
      const [{ data }] = await this.tensor.sample(this.turnOf('checked', i), state, [this.checkNodes]);
      rows.push(asRows(1, data));
    }
    return stackRows(rows);
  }

  async enrich([stateBasis, ...bases]: readonly Basis[], model: Tucker | undefined): Promise<void> {
    if (model) {
      this.step++;
      this.threshold /= 2;
    } else {
      this.exact = await this.sampleCheckPoints();
      stateBasis.absorb(identity(stateBasis.size), 0);
    }
    const through = model ? this.worstNodes().map((node) => [node]) : [[], [], []];
    const enrichments = bases.map(
      (basis, axis) => new Enrichment(basis, { quietSlices: QUIET_SLICES[axis] * (this.step + 1), inARow: true }),
    );
    for (const [i, state] of [...(model ? this.states.checked : []), ...this.states.sliced].entries()) {
      const axes = range(3).filter((axis) => !enrichments[axis].isComplete);
      if (axes.length === 0) break;
      const grids = axes.map((axis) =>
        this.tensor.nodeWeights.map(({ length }, other) =>
          other === axis
            ? range(length)
            : ascending([
                0,
                length - 1,
                ...through[other],
                ...spreadIndices(length - 2, Math.ceil(length / NODES_PER_RANDOM), this.random).map((node) => node + 1),
              ]),
        ),
      );
      const slices = await this.tensor.sample(this.turnOf('sliced', i), state, grids);
      axes.forEach((axis, j) =>
        enrichments[axis].absorb(fibres(slices[j], axis), this.threshold * this.unitNorm(grids[j])),
      );
    }
    for (const basis of bases) basis.ensureOneMode();
  }

  async project(factors: readonly ComplexMatrix[]): Promise<Tensor> {
    const { cross } = this.states;
    const crosses = this.tensor.groupSizes.map((groupSize, axis) =>
      crossFit(factors[axis + 1], { groupSize, leverage: LEVERAGE }),
    );
    const [nodes, fits] = [crosses.map(({ nodes }) => nodes), crosses.map(({ fit }) => fit)];
    const data = await fitCore([cross], async (states) => {
      const reduced = zeros(states.length, sizeOf(fits.map((fit) => fit.rows)));
      for (const [i, [state]] of states.entries()) {
        const [samples] = await this.tensor.sample(this.turnOf('cross', i), state, [nodes]);
        reduced.data.set(modeProducts(samples, fits).data, 2 * i * reduced.columns);
      }
      return reduced;
    });
    return { shape: factors.map(({ columns }) => columns), data };
  }

  /** The error of the worst checked state. A `right` carriage makes the core the left one of a train. */
  async measure({ core, factors }: Tucker, right?: Tensor): Promise<number> {
    const { modes, checked } = this.states;
    const rows = this.rowsOf(this.checkNodes).map((some, axis) => selectRows(factors[axis + 1], some));
    const atStates = modeProduct(core, 0, multiply(selectRows(modes, checked), factors[0]));
    const { data } = modeProducts(right ? joinCarriages(atStates, right) : atStates, [undefined, ...rows]);
    this.missed = plus(this.exact!, asRows(checked.length, data), -1);
    return Math.max(...rowNorms(this.missed)) / this.unitNorm(this.checkNodes);
  }
}
