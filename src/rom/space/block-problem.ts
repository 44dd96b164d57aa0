import { layouts } from '../../green/fields.js';
import type { Basis } from '../../numerics/basis.js';
import { chooseByLeverage } from '../../numerics/leverage.js';
import {
  asRows,
  norm,
  plus,
  rowNorms,
  scaleRows,
  selectRows,
  stackRows,
  transpose,
  type ComplexMatrix,
} from '../../numerics/matrix.js';
import { spreadIndices, type Random } from '../../numerics/random.js';
import { argmax, range } from '../../numerics/sequences.js';
import { pseudoInverse } from '../../numerics/solve.js';
import { fibres, modeProduct, modeProducts, sizeOf, zeroTensor, type Tensor } from '../../numerics/tensor.js';
import type { Checkpoint } from '../../support/work.js';
import type { GreedyProblem } from '../../tucker/greedy.js';
import { tuckerGrid, type Tucker } from '../../tucker/tucker.js';
import { ascending, gridOf, type NodeGrid, type Probes, type SpaceAxes } from './probes.js';
import type { Sampler, State } from './sampler.js';

/** What the blocks of one band share. */
export interface BandSamples {
  readonly sampler: Sampler;
  readonly probes: Probes;
  readonly axes: SpaceAxes;
  readonly states: readonly State[];
  readonly random: Random;
  readonly checkpoint: Checkpoint;
}

/** Random nodes of the other two axes that a slice passes through, beside those of the worst probe. */
const SLICE_NODES = [8, 3, 3];
const MAX_SLICES = 10;
/** The share of the tolerance that each basis may miss. */
const BASIS_SHARE = 0.25;

/**
 * The smooth rest between two layers, as a tensor over (state, offset, source depth ⊗ load, depth ⊗ component), for
 * enrichment by error. Entries are weighted so that the Frobenius norm of one state is a relative root mean square.
 */
export class BlockProblem implements GreedyProblem {
  readonly shape: readonly number[];
  /** Of every row of every axis. */
  readonly weights: readonly Float64Array[];
  /** Rows for each node of the three space axes. */
  private readonly groupSizes: readonly number[];
  private readonly nodeCounts: readonly number[];
  private readonly probeNodes: NodeGrid;
  /** A row for each state. */
  private readonly probed: ComplexMatrix;
  /** What the last model missed of `probed`. */
  private missed: ComplexMatrix;
  private readonly nodeWeights: readonly Float64Array[];
  private readonly sliced = new Set<number>();
  private threshold: number;

  constructor(
    private readonly band: BandSamples,
    private readonly source: number,
    private readonly receiver: number,
    tolerance: number,
  ) {
    const { sampler, probes, axes, states } = band;
    const { loads, components } = layouts[sampler.box.wave];
    const spaceAxes = [axes.offset, axes.depths[source], axes.depths[receiver]];
    const solved = states.map((state) => probes.at(state)[source][receiver]);
    const stressUnit = Math.exp(
      solved.reduce((sum, { sizes }) => sum + Math.log(sizes[0] / sizes[1]), 0) / states.length,
    );
    this.groupSizes = [1, loads.length, components.length];
    this.nodeCounts = spaceAxes.map(({ nodes }) => nodes.length);
    // Half by length, for points spread over the box; half by node, for the corners that a BEM probes.
    this.nodeWeights = spaceAxes.map((axis) =>
      axis.shares().map((share) => Math.sqrt((share + 1 / axis.nodes.length) / 2)),
    );
    this.weights = [
      Float64Array.from(solved, ({ sizes }) => 1 / Math.min(sizes[0], stressUnit * sizes[1])),
      ...this.nodeWeights.map((weights, axis) => {
        const size = this.groupSizes[axis];
        const unit = (row: number): number => (axis === 2 && row % size >= loads.length ? stressUnit : 1);
        return Float64Array.from(
          { length: weights.length * size },
          (_, row) => weights[Math.floor(row / size)] * unit(row),
        );
      }),
    ];
    this.shape = this.weights.map((weights) => weights.length);
    this.threshold = BASIS_SHARE * tolerance;
    this.probeNodes = probes.nodes(source, receiver);
    this.probed = stackRows(
      solved.map(({ values }, state) => asRows(1, this.weighted(state, this.probeNodes, values).data)),
    );
    this.missed = this.probed;
  }

  private rowsOf(nodes: NodeGrid): number[][] {
    return nodes.map((some, axis) =>
      some.flatMap((node) => range(this.groupSizes[axis]).map((i) => node * this.groupSizes[axis] + i)),
    );
  }

  /** The norm that a grid of entries has when every pair on it has size 1. */
  private unitNorm(nodes: NodeGrid): number {
    return nodes.reduce((product, some, axis) => product * norm(some.map((node) => this.nodeWeights[axis][node])), 1);
  }

  /** Samples, weighted and ordered as the tensor's three space axes. */
  private weighted(state: number, nodes: NodeGrid, values: Float64Array): Tensor {
    const [offsetWeights, sourceWeights, depthWeights] = this.rowsOf(nodes).map((rows, axis) =>
      rows.map((row) => this.weights[axis + 1][row]),
    );
    const loads = this.groupSizes[1];
    const tensor = zeroTensor([offsetWeights.length, sourceWeights.length, depthWeights.length]);
    const line = 2 * depthWeights.length;
    for (let a = 0, to = 0; a < offsetWeights.length; a++) {
      for (let i = 0; i < sourceWeights.length; i++) {
        const weight = this.weights[0][state] * offsetWeights[a] * sourceWeights[i];
        let from = (a * sourceWeights.length + i - (i % loads)) * line + 2 * (i % loads);
        for (let j = 0; j < depthWeights.length; j++, from += 2 * loads) {
          tensor.data[to++] = weight * depthWeights[j] * values[from];
          tensor.data[to++] = weight * depthWeights[j] * values[from + 1];
        }
      }
    }
    return tensor;
  }

  private sample(state: number, nodes: NodeGrid): Tensor {
    const { sampler, axes, states } = this.band;
    return this.weighted(state, nodes, sampler.smooth(states[state], gridOf(axes, this.source, this.receiver, nodes)));
  }

  /** The nodes of the probe that the last model missed most at a state. */
  private worstNodes(state: number): number[] {
    const [, sourceRows, depthRows] = this.rowsOf(this.probeNodes).map((rows) => rows.length);
    const index = argmax(selectRows(this.missed, [state]).data.map(Math.abs)) >> 1;
    const rows = [
      Math.floor(index / (sourceRows * depthRows)),
      Math.floor(index / depthRows) % sourceRows,
      index % depthRows,
    ];
    return rows.map((row, axis) => this.probeNodes[axis][Math.floor(row / this.groupSizes[axis])]);
  }

  /** Enriches one space axis from a slice that is whole along it. Returns the number of new modes. */
  private absorbSlice(basis: Basis, state: number, axis: number): number {
    const through = this.worstNodes(state);
    const [offsets, sourceDepths, depths] = this.nodeCounts.map((count, other) =>
      other === axis
        ? range(count)
        : ascending([through[other], ...spreadIndices(count, SLICE_NODES[other], this.band.random)]),
    );
    const nodes = [offsets, sourceDepths, depths] as const;
    return basis.absorb(fibres(this.sample(state, nodes), axis), this.threshold * this.unitNorm(nodes));
  }

  async enrich(bases: readonly Basis[], model: Tucker | undefined): Promise<void> {
    if (model) this.threshold /= 2;
    // The worst state errs about twice as much as the mean one.
    bases[0].absorb(
      transpose(this.probed),
      0.5 * this.threshold * this.unitNorm(this.probeNodes) * Math.sqrt(this.shape[0]),
    );
    // Slices go through the worst states, and through unlike ones, for as long as they bring anything new.
    const unlike = chooseByLeverage(bases[0].matrix());
    const candidates = [argmax(rowNorms(this.missed)), this.shape[0] - 1, 0, ...unlike].filter(
      (state) => !this.sliced.has(state),
    );
    const quiet = [0, 0, 0];
    for (const state of [...new Set(candidates), ...new Array<number>(MAX_SLICES).fill(this.shape[0] - 1)].slice(
      0,
      MAX_SLICES,
    )) {
      if (quiet.every((slices) => slices >= 2)) break;
      this.sliced.add(state);
      for (const axis of range(3))
        if (quiet[axis] < 2 && this.absorbSlice(bases[axis + 1], state, axis) === 0) quiet[axis]++;
      await this.band.checkpoint();
    }
    // A block that is negligible still needs one mode an axis.
    for (const basis of bases) if (basis.rank === 0) basis.add(new Float64Array(2 * basis.size).fill(1));
  }

  /** Least squares on a cross grid: point functionals at rows of high leverage are the test functions. */
  async project(factors: readonly ComplexMatrix[]): Promise<Tensor> {
    const states = chooseByLeverage(factors[0], { leverage: 2 });
    const [offsets, sourceDepths, depths] = this.groupSizes.map((groupSize, axis) =>
      ascending(chooseByLeverage(factors[axis + 1], { groupSize })),
    );
    const nodes = [offsets, sourceDepths, depths] as const;
    const fits = this.rowsOf(nodes).map((rows, axis) => pseudoInverse(selectRows(factors[axis + 1], rows)));
    const ranks = fits.map((fit) => fit.rows);
    const sampled = zeroTensor([states.length, ...ranks]);
    for (const [i, state] of states.entries()) {
      sampled.data.set(modeProducts(this.sample(state, nodes), fits).data, 2 * i * sizeOf(ranks));
      await this.band.checkpoint();
    }
    return modeProduct(sampled, 0, pseudoInverse(selectRows(factors[0], states)));
  }

  /** The error of the worst state on the probes. */
  async measure(model: Tucker): Promise<number> {
    const { data } = tuckerGrid(model, [undefined, ...this.rowsOf(this.probeNodes)]);
    this.missed = plus(this.probed, asRows(this.shape[0], data), -1);
    const errors = rowNorms(this.missed);
    return errors[argmax(errors)] / this.unitNorm(this.probeNodes);
  }

  /** The model in physical units. */
  unweighted({ core, factors }: Tucker): Tucker {
    return {
      core,
      factors: factors.map((factor, axis) =>
        scaleRows(
          factor,
          this.weights[axis].map((weight) => 1 / weight),
        ),
      ),
    };
  }
}
