import type { Basis } from '../numerics/basis.js';
import { chooseByLeverage } from '../numerics/leverage.js';
import {
  adjoint,
  multiply,
  norm,
  plus,
  rowNorms,
  scaleRows,
  selectRows,
  stackRows,
  transpose,
  type ComplexMatrix,
} from '../numerics/matrix.js';
import { drawIndices, shuffled, spreadIndices, type Random } from '../numerics/random.js';
import { chunks, groupBy, range } from '../numerics/sequences.js';
import { pseudoInverse } from '../numerics/solve.js';
import { fibres, sizeOf, type Tensor } from '../numerics/tensor.js';
import { rowProducts } from './canonical.js';
import { FieldSampler, reduceFields, type Point, type SolvableTensor, type Solve } from './field-sampler.js';
import type { GreedyProblem } from './greedy.js';
import type { Tucker } from './tucker.js';

export interface SamplingOptions {
  /** The error that the greedy loop aims at. */
  readonly tolerance: number;
  readonly maxRank: number;
  readonly random: Random;
}

/** Probes come in lines along the last point axis, since a model is cheap to evaluate along one. */
const PROBE_LINES = 160;
const LINE_PROBES = 10;
/** Doubles of whole fields that one step looks at, though never fewer than LEAST_FIELDS fields. */
const FIELD_DOUBLES = 2 ** 21;
const LEAST_FIELDS = 48;
const TERMS_PER_SLICE = 8;
/** How much the fit may amplify what the bases miss. */
const LEVERAGE = 1.5;
/** Each step may grow a basis by this share, and by at least LEAST_GROWTH. */
const GROWTH = 0.6;
const LEAST_GROWTH = 12;

const withRows = (rows: number, data: Float64Array): ComplexMatrix => ({
  rows,
  columns: data.length / (2 * rows),
  data,
});

/**
 * Enrichment by error, for the tensor weighted by the square roots of its shares. Random solved probes find where the
 * model is worst, and slices through them give new modes. The core is fitted on a cross grid of high leverage: point
 * functionals are the Petrov–Galerkin test functions.
 */
export class SampledProblem implements GreedyProblem {
  readonly shape: readonly number[];
  private readonly sampler: FieldSampler;
  private readonly weights: readonly Float64Array[];
  private readonly probes: readonly Point[];
  /** Whole fields at some of the probes. */
  private fields?: ComplexMatrix;
  /** What the last model missed, at each probe and over all. */
  private missed: Float64Array;
  private error = 1;
  private readonly sliced = new Set<string>();
  private readonly cross: number[][];

  constructor(
    private readonly tensor: SolvableTensor,
    private readonly options: SamplingOptions,
  ) {
    const { shares, fieldShape } = tensor;
    const { random } = options;
    this.shape = [...shares.map(({ length }) => length), ...fieldShape];
    this.sampler = new FieldSampler(tensor);
    this.weights = shares.map((each) => each.map(Math.sqrt));
    this.cross = shares.map(() => []);
    const starts = shares.slice(0, -1).map((each) => shuffled(drawIndices(each, PROBE_LINES, random), random));
    this.probes = range(PROBE_LINES).flatMap((line) =>
      drawIndices(shares[shares.length - 1], LINE_PROBES, random).map((last) => [...starts.map((s) => s[line]), last]),
    );
    this.missed = Float64Array.from(this.probes, random);
  }

  /** Fresh ones each time, if not all probes fit. */
  private async drawFields(): Promise<ComplexMatrix> {
    const { probes } = this;
    if (this.fields?.rows === probes.length) return this.fields;
    const count = Math.max(LEAST_FIELDS, Math.floor(FIELD_DOUBLES / (2 * sizeOf(this.tensor.fieldShape))));
    const points = spreadIndices(probes.length, count, this.options.random).map((i) => probes[i]);
    return (this.fields = await (count < probes.length ? this.tensor.solve : this.sampler.remembered)(points));
  }

  private async enrichFields(bases: readonly Basis[], threshold: number): Promise<void> {
    const fields = this.fields ?? (await this.drawFields());
    // A few at a time, so that most of them only confirm the basis.
    for (const some of chunks(range(fields.rows), Math.ceil(fields.rows / 8))) {
      const batch = { shape: [some.length, ...this.tensor.fieldShape], data: selectRows(fields, some).data };
      bases.forEach((basis, axis) => {
        const room = Math.min(basis.size, this.options.maxRank - 1) - basis.rank;
        if (room > 0) basis.absorb(fibres(batch, axis + 1), threshold * Math.sqrt(some.length), room);
      });
    }
  }

  /** Takes modes from slices along `axis` through the worst probes, until they bring nothing above the threshold. */
  private async enrichAxis(basis: Basis, axis: number, threshold: number, solve: Solve): Promise<void> {
    const { missed, probes } = this;
    const growth = Math.max(LEAST_GROWTH, Math.ceil(GROWTH * basis.rank));
    const goal = Math.min(basis.size, this.options.maxRank, basis.rank + growth);
    if (basis.rank >= goal) return;
    const worstFirst = range(missed.length).sort((a, b) => missed[b] - missed[a]);
    const lines = [...groupBy(worstFirst, (probe) => `${probes[probe].with(axis, -1)}`)];
    // A slice that served before brings little, but a short grid has no others.
    const unused = lines.filter(([key]) => !this.sliced.has(key));
    const candidates = unused.length > growth ? unused : lines;
    const terms = Math.max(TERMS_PER_SLICE, Math.ceil(growth / candidates.length));
    let quiet = 0;
    for (const [key, [probe]] of candidates) {
      if (basis.rank >= goal || quiet > 2 + growth / 8) return;
      this.sliced.add(key);
      const fields = await solve(range(basis.size).map((i) => probes[probe].with(axis, i)));
      const slice = transpose(scaleRows(fields, this.weights[axis]));
      if (basis.rank === 0) basis.absorb(slice, 0, 1);
      if (basis.absorb(slice, threshold, Math.min(terms, goal - basis.rank)) === 0) quiet++;
    }
  }

  async enrich(bases: readonly Basis[]): Promise<void> {
    const total = (): number => bases.reduce((sum, { rank }) => sum + rank, 0);
    const [before, fieldBases] = [total(), bases.slice(-2)];
    const fill = (basis: Basis): unknown => basis.rank > 0 || basis.add(new Float64Array(2 * basis.size).fill(1));
    let threshold = Math.max(0.1 * this.error, 0.4 * this.options.tolerance);
    for (let attempt = 0; attempt < 4 && total() === before; attempt++, threshold /= 4) {
      await this.enrichFields(fieldBases, threshold / 2);
      fieldBases.forEach(fill);
      const solve = this.sampler.onBases(
        fieldBases.map((basis) => basis.matrix()),
        false,
      );
      for (const axis of this.weights.keys()) await this.enrichAxis(bases[axis], axis, threshold, solve);
    }
    // What is negligible still needs one mode an axis.
    bases.forEach(fill);
  }

  async project(factors: readonly ComplexMatrix[]): Promise<Tensor> {
    const { cross } = this;
    const solve = this.sampler.onBases(factors.slice(-2), true);
    const fits = this.weights.map((weights, axis) => {
      cross[axis] = chooseByLeverage(factors[axis], { kept: cross[axis], leverage: LEVERAGE });
      const fit = transpose(pseudoInverse(selectRows(factors[axis], cross[axis])));
      return transpose(
        scaleRows(
          fit,
          cross[axis].map((i) => weights[i]),
        ),
      );
    });
    /** The core of all axes after those that `start` fixes, as one row. */
    const fitAfter = async (start: Point): Promise<ComplexMatrix> => {
      const axis = start.length;
      const next = cross[axis].map((i) => [...start, i]);
      const parts: ComplexMatrix[] = [];
      if (axis === cross.length - 1) parts.push(await solve(next));
      else for (const point of next) parts.push(await fitAfter(point));
      return withRows(1, multiply(fits[axis], parts.length > 1 ? stackRows(parts) : parts[0]).data);
    };
    return { shape: factors.map(({ columns }) => columns), data: (await fitAfter([])).data };
  }

  /** The model's field coefficients at the probes. */
  private atProbes({ core, factors }: Tucker): ComplexMatrix {
    const rows = this.weights.map((weights, axis) => {
      const indices = this.probes.map((probe) => probe[axis]);
      return scaleRows(
        selectRows(factors[axis], indices),
        indices.map((i) => 1 / weights[i]),
      );
    });
    const last = rows.pop()!;
    const lines = chunks(range(this.probes.length), LINE_PROBES);
    return stackRows(
      chunks(lines, PROBE_LINES / 4).flatMap((some) => {
        const states = rowProducts(
          rows.map((each) =>
            selectRows(
              each,
              some.map(([first]) => first),
            ),
          ),
        );
        const cores = multiply(states, withRows(states.columns, core.data));
        return some.map((line, i) =>
          multiply(selectRows(last, line), withRows(last.columns, selectRows(cores, [i]).data)),
        );
      }),
    );
  }

  /** The error at the probes, within the field bases and outside them. */
  async measure(model: Tucker): Promise<number> {
    const fieldFactors = model.factors.slice(-2);
    const fields = await this.drawFields();
    const inside = reduceFields(fields, fieldFactors.map(adjoint));
    const outside = Math.max(0, norm(fields.data) ** 2 - norm(inside.data) ** 2) / fields.rows;
    const exact =
      fields.rows === this.probes.length ? inside : await this.sampler.onBases(fieldFactors, true)(this.probes);
    this.missed = rowNorms(plus(exact, this.atProbes(model), -1));
    return (this.error = Math.sqrt(norm(this.missed) ** 2 / exact.rows + outside));
  }
}
