import type { Basis } from '../numerics/basis.js';
import {
  adjoint,
  asRows,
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
import { fibres, sizeOf, type Tensor } from '../numerics/tensor.js';
import { rowProducts } from './canonical.js';
import { crossFit, fitCore, type CrossFit, type Point, type Solve } from './cross.js';
import { Enrichment } from './enrichment.js';
import { FieldSampler, reduceFields, type SolvableTensor } from './field-sampler.js';
import type { GreedyProblem } from './greedy.js';
import type { Tucker } from './tucker.js';

export interface SamplingOptions {
  /** The error that the greedy loop aims at. */
  readonly tolerance: number;
  readonly maxRank: number;
  readonly random: Random;
}

/** Check points come in lines along the last point axis, since a model is cheap to evaluate along one. */
const CHECK_LINES = 160;
const LINE_POINTS = 10;
/** Doubles of whole fields that one step looks at, though never fewer than LEAST_FIELDS fields. */
const FIELD_DOUBLES = 2 ** 21;
const LEAST_FIELDS = 48;
const TERMS_PER_SLICE = 8;
/** How much the fit may amplify what the bases miss. */
const LEVERAGE = 1.5;
/** Each step may grow a basis by this share, and by at least LEAST_GROWTH. */
const GROWTH = 0.6;
const LEAST_GROWTH = 12;
/** A step takes the terms above these shares of the last error and of the tolerance. */
const THRESHOLD = { ofError: 0.1, ofTolerance: 0.4 };

/**
 * A tensor whose samples come as whole fields, weighted by the square roots of its shares. Random solved check points
 * find where the model is worst, slices through them give new modes, and the core is fitted on a cross grid.
 */
export class SampledProblem implements GreedyProblem {
  readonly shape: readonly number[];
  private readonly sampler: FieldSampler;
  private readonly weights: readonly Float64Array[];
  private readonly checkPoints: readonly Point[];
  /** Whole fields at some of the check points. */
  private fields?: ComplexMatrix;
  /** What the last model missed, at each check point and over all. */
  private missed: Float64Array;
  private error = 1;
  private readonly sliced = new Set<string>();
  private readonly cross: (readonly number[])[];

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
    const starts = shares.slice(0, -1).map((each) => shuffled(drawIndices(each, CHECK_LINES, random), random));
    this.checkPoints = range(CHECK_LINES).flatMap((line) =>
      drawIndices(shares[shares.length - 1], LINE_POINTS, random).map((last) => [...starts.map((s) => s[line]), last]),
    );
    this.missed = Float64Array.from(this.checkPoints, random);
  }

  /** Fresh ones each time, if not all check points fit. */
  private async drawFields(): Promise<ComplexMatrix> {
    const { checkPoints } = this;
    if (this.fields?.rows === checkPoints.length) return this.fields;
    const count = Math.max(LEAST_FIELDS, Math.floor(FIELD_DOUBLES / (2 * sizeOf(this.tensor.fieldShape))));
    const points = spreadIndices(checkPoints.length, count, this.options.random).map((i) => checkPoints[i]);
    return (this.fields = await (count < checkPoints.length ? this.tensor.solve : this.sampler.remembered)(points));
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

  /** Takes modes from slices along `axis` through the worst check points, until they bring nothing above the threshold. */
  private async enrichAxis(basis: Basis, axis: number, threshold: number, solve: Solve): Promise<void> {
    const { missed, checkPoints } = this;
    const growth = Math.max(LEAST_GROWTH, Math.ceil(GROWTH * basis.rank));
    const goal = Math.min(basis.size, this.options.maxRank, basis.rank + growth);
    if (basis.rank >= goal) return;
    const worstFirst = range(missed.length).sort((a, b) => missed[b] - missed[a]);
    const lines = [...groupBy(worstFirst, (point) => `${checkPoints[point].with(axis, -1)}`)];
    // A slice that served before brings little, but a short grid has no others.
    const unused = lines.filter(([key]) => !this.sliced.has(key));
    const candidates = unused.length > growth ? unused : lines;
    const terms = Math.max(TERMS_PER_SLICE, Math.ceil(growth / candidates.length));
    const enrichment = new Enrichment(basis, {
      quietSlices: 3 + Math.floor(growth / 8),
      inARow: false,
      rank: goal,
      terms,
    });
    for (const [key, [point]] of candidates) {
      if (enrichment.isComplete) return;
      this.sliced.add(key);
      const fields = await solve(range(basis.size).map((i) => checkPoints[point].with(axis, i)));
      enrichment.absorb(transpose(scaleRows(fields, this.weights[axis])), threshold);
    }
  }

  async enrich(bases: readonly Basis[]): Promise<void> {
    const total = (): number => bases.reduce((sum, { rank }) => sum + rank, 0);
    const [before, fieldBases] = [total(), bases.slice(-2)];
    let threshold = Math.max(THRESHOLD.ofError * this.error, THRESHOLD.ofTolerance * this.options.tolerance);
    for (let attempt = 0; attempt < 4 && total() === before; attempt++, threshold /= 4) {
      await this.enrichFields(fieldBases, threshold / 2);
      for (const basis of fieldBases) basis.ensureOneMode();
      const solve = this.sampler.onBases(
        fieldBases.map((basis) => basis.matrix()),
        false,
      );
      for (const axis of this.weights.keys()) await this.enrichAxis(bases[axis], axis, threshold, solve);
    }
    for (const basis of bases) basis.ensureOneMode();
  }

  async project(factors: readonly ComplexMatrix[]): Promise<Tensor> {
    const crosses = this.weights.map((weights, axis): CrossFit => {
      const { nodes, fit } = crossFit(factors[axis], { kept: this.cross[axis], leverage: LEVERAGE });
      this.cross[axis] = nodes;
      return {
        nodes,
        fit: transpose(
          scaleRows(
            transpose(fit),
            nodes.map((i) => weights[i]),
          ),
        ),
      };
    });
    const data = await fitCore(crosses, this.sampler.onBases(factors.slice(-2), true));
    return { shape: factors.map(({ columns }) => columns), data };
  }

  /** The model's field coefficients at the check points. */
  private atCheckPoints({ core, factors }: Tucker): ComplexMatrix {
    const rows = this.weights.map((weights, axis) => {
      const indices = this.checkPoints.map((point) => point[axis]);
      return scaleRows(
        selectRows(factors[axis], indices),
        indices.map((i) => 1 / weights[i]),
      );
    });
    const last = rows.pop()!;
    const lines = chunks(range(this.checkPoints.length), LINE_POINTS);
    return stackRows(
      chunks(lines, CHECK_LINES / 4).flatMap((some) => {
        const states = rowProducts(
          rows.map((each) =>
            selectRows(
              each,
              some.map(([first]) => first),
            ),
          ),
        );
        const cores = multiply(states, asRows(states.columns, core.data));
        return some.map((line, i) =>
          multiply(selectRows(last, line), asRows(last.columns, selectRows(cores, [i]).data)),
        );
      }),
    );
  }

  /** The error at the check points, within the field bases and outside them. */
  async measure(model: Tucker): Promise<number> {
    const fieldFactors = model.factors.slice(-2);
    const fields = await this.drawFields();
    const inside = reduceFields(fields, fieldFactors.map(adjoint));
    const outside = Math.max(0, norm(fields.data) ** 2 - norm(inside.data) ** 2) / fields.rows;
    const exact =
      fields.rows === this.checkPoints.length
        ? inside
        : await this.sampler.onBases(fieldFactors, true)(this.checkPoints);
    this.missed = rowNorms(plus(exact, this.atCheckPoints(model), -1));
    return (this.error = Math.sqrt(norm(this.missed) ** 2 / exact.rows + outside));
  }
}
