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
import { drawIndices, shuffled, type Random } from '../numerics/random.js';
import { chunks, groupBy, range } from '../numerics/sequences.js';
import { pseudoInverse } from '../numerics/solve.js';
import { fibres, modeProducts, sizeOf, type Tensor } from '../numerics/tensor.js';
import { rowProducts } from './canonical.js';
import type { GreedyProblem } from './greedy.js';
import type { Tucker } from './tucker.js';

/** An index on each point axis. */
export type Point = readonly number[];

/** A tensor whose first axes number the points of a grid. One solve at a point gives the field on the last two axes. */
export interface SolvableTensor {
  /** For each point axis, what each index counts for in the norm; they sum to 1. */
  readonly shares: readonly Float64Array[];
  readonly fieldShape: readonly [number, number];
  /** The fields, one a row, each of a norm near 1. */
  solve(points: readonly Point[]): Promise<ComplexMatrix>;
}

export interface SamplingOptions {
  /** The error that the greedy loop aims at. */
  readonly tolerance: number;
  readonly maxRank: number;
  readonly random: Random;
}

/** Probes come in lines along the last point axis, since a model is cheap to evaluate along one. */
const PROBE_LINES = 160;
const LINE_PROBES = 10;
const TERMS_PER_SLICE = 8;
/** How much the fit may amplify what the bases miss. */
const LEVERAGE = 1.5;
/** Each step may grow a basis by this share, and by at least LEAST_GROWTH. */
const GROWTH = 0.6;
const LEAST_GROWTH = 12;
/** Memory, in doubles: for the probes, for solves that are kept, and for one batch of them. */
const PROBE_DOUBLES = 2 ** 23;
const KEPT_DOUBLES = 2 ** 23;
const BATCH_DOUBLES = 2 ** 20;

/**
 * Enrichment by error, for the tensor weighted by the square roots of its shares. Random solved probes find where the
 * model is worst, and slices through them give new modes. The core is fitted on a cross grid of high leverage: point
 * functionals are the Petrov–Galerkin test functions.
 */
export class SampledProblem implements GreedyProblem {
  readonly shape: readonly number[];
  private readonly pointAxes: number;
  private readonly weights: readonly Float64Array[];
  private readonly batchSize: number;
  private readonly probes: readonly Point[];
  private probed?: ComplexMatrix;
  /** What the last model missed, at each probe and over all. */
  private missed?: Float64Array;
  private error = 1;
  private readonly sliced = new Set<string>();
  private readonly cross: number[][];
  private readonly kept = new Map<string, Map<number, Float64Array>>();
  private keptDoubles = 0;

  constructor(
    private readonly tensor: SolvableTensor,
    private readonly options: SamplingOptions,
  ) {
    const { shares, fieldShape } = tensor;
    const { random } = options;
    const doubles = 2 * sizeOf(fieldShape);
    this.pointAxes = shares.length;
    this.shape = [...shares.map(({ length }) => length), ...fieldShape];
    this.weights = shares.map((each) => each.map(Math.sqrt));
    this.cross = shares.map(() => []);
    this.batchSize = Math.ceil(BATCH_DOUBLES / doubles);
    const lines = Math.max(24, Math.min(PROBE_LINES, Math.floor(PROBE_DOUBLES / (doubles * LINE_PROBES))));
    const starts = shares.slice(0, -1).map((each) => shuffled(drawIndices(each, lines, random), random));
    this.probes = range(lines).flatMap((line) =>
      drawIndices(shares[shares.length - 1], LINE_PROBES, random).map((last) => [...starts.map((s) => s[line]), last]),
    );
  }

  private async probeFields(): Promise<ComplexMatrix> {
    return (this.probed ??= await this.tensor.solve(this.probes));
  }

  private asTensor({ rows, data }: ComplexMatrix): Tensor {
    return { shape: [rows, ...this.tensor.fieldShape], data };
  }

  /** Fields as coefficients on the last two of `factors`. */
  private reduced(fields: ComplexMatrix, factors: readonly ComplexMatrix[]): ComplexMatrix {
    const [rows, columns] = factors.slice(-2).map(adjoint);
    // One column is one number: it scales the other factor, which saves a pass.
    const matrices =
      columns.columns === 1 ? [rowProducts([rows, selectRows(columns, range(rows.rows).fill(0))])] : [rows, columns];
    const { shape, data } = modeProducts(this.asTensor(fields), [undefined, ...matrices]);
    return { rows: fields.rows, columns: shape[1] * shape[2], data };
  }

  private async enrichFields(bases: readonly Basis[], threshold: number): Promise<void> {
    const probed = await this.probeFields();
    // A few probes at a time, so that most of them only confirm the basis.
    for (const some of chunks(range(probed.rows), 16 * LINE_PROBES)) {
      const fields = this.asTensor(selectRows(probed, some));
      bases.slice(-2).forEach((basis, axis) => {
        const room = Math.min(basis.size, this.options.maxRank - 1) - basis.rank;
        if (room > 0) basis.absorb(fibres(fields, axis + 1), threshold * Math.sqrt(some.length), room);
      });
    }
  }

  /** Takes modes from slices along `axis` through the worst probes, until they bring nothing above the threshold. */
  private async enrichAxis(bases: readonly Basis[], axis: number, threshold: number): Promise<void> {
    const basis = bases[axis];
    const growth = Math.max(LEAST_GROWTH, Math.ceil(GROWTH * basis.rank));
    const goal = Math.min(basis.size, this.options.maxRank, basis.rank + growth);
    const missed = this.missed ?? rowNorms(await this.probeFields());
    const fieldFactors = bases.slice(-2).map((each) => each.matrix());
    const worstFirst = range(missed.length).sort((a, b) => missed[b] - missed[a]);
    const lines = [...groupBy(worstFirst, (probe) => `${this.probes[probe].with(axis, -1)}`)];
    // A slice that served before brings little, but a short grid has no others.
    const unused = lines.filter(([key]) => !this.sliced.has(key));
    const candidates = unused.length > growth ? unused : lines;
    const terms = Math.max(TERMS_PER_SLICE, Math.ceil(growth / candidates.length));
    let quiet = 0;
    for (const [key, [probe]] of candidates) {
      if (basis.rank >= goal || quiet > 2 + growth / 8) return;
      this.sliced.add(key);
      const parts: ComplexMatrix[] = [];
      for (const some of chunks(range(basis.size), this.batchSize)) {
        parts.push(
          this.reduced(await this.tensor.solve(some.map((i) => this.probes[probe].with(axis, i))), fieldFactors),
        );
      }
      const slice = transpose(scaleRows(parts.length > 1 ? stackRows(parts) : parts[0], this.weights[axis]));
      if (basis.absorb(slice, threshold, Math.min(terms, goal - basis.rank)) === 0) quiet++;
    }
  }

  async enrich(bases: readonly Basis[]): Promise<void> {
    const total = (): number => bases.reduce((sum, { rank }) => sum + rank, 0);
    const before = total();
    let threshold = Math.max(0.1 * this.error, 0.4 * this.options.tolerance);
    for (let attempt = 0; attempt < 4 && total() === before; attempt++, threshold /= 4) {
      await this.enrichFields(bases, threshold / 2);
      for (const basis of bases.slice(-2)) if (basis.rank === 0) basis.add(new Float64Array(2 * basis.size).fill(1));
      for (const axis of range(this.pointAxes)) await this.enrichAxis(bases, axis, bases[axis].rank ? threshold : 0);
    }
  }

  /** The fields on lines along the last point axis, at its cross points. Earlier solves are reused. */
  private async crossFields(lines: readonly Point[]): Promise<ComplexMatrix> {
    const along = this.cross[this.pointAxes - 1];
    const known = lines.map((line) => this.kept.get(`${line}`) ?? new Map<number, Float64Array>());
    const wanted = lines.flatMap((line, i) =>
      along.filter((last) => !known[i].has(last)).map((last) => [...line, last]),
    );
    const fresh = await this.tensor.solve(wanted);
    const width = 2 * sizeOf(this.tensor.fieldShape);
    const keep = this.keptDoubles + fresh.data.length <= KEPT_DOUBLES;
    if (keep) this.keptDoubles += fresh.data.length;
    const data = new Float64Array(lines.length * along.length * width);
    let [from, to] = [0, 0];
    lines.forEach((line, i) => {
      for (const last of along) {
        const field = known[i].get(last) ?? fresh.data.subarray(from, (from += width));
        if (keep) known[i].set(last, field);
        data.set(field, to);
        to += width;
      }
      if (keep) this.kept.set(`${line}`, known[i]);
    });
    return { rows: lines.length * along.length, columns: width / 2, data };
  }

  async project(factors: readonly ComplexMatrix[]): Promise<Tensor> {
    const { cross, pointAxes } = this;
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
    const along = cross[pointAxes - 1].length;
    const flat = (rows: number, data: Float64Array): ComplexMatrix => ({
      rows,
      columns: data.length / (2 * rows),
      data,
    });
    /** The core of all axes after those that `start` fixes, as one row. */
    const fitAfter = async (start: Point): Promise<ComplexMatrix> => {
      const axis = start.length;
      const next = cross[axis].map((i) => [...start, i]);
      const parts: ComplexMatrix[] = [];
      if (axis < pointAxes - 2) for (const point of next) parts.push(await fitAfter(point));
      else {
        for (const lines of chunks(next, Math.ceil(this.batchSize / along))) {
          const { columns, data } = this.reduced(await this.crossFields(lines), factors);
          for (const i of range(lines.length)) {
            const line = data.subarray(2 * i * along * columns, 2 * (i + 1) * along * columns);
            parts.push(flat(1, multiply(fits[axis + 1], flat(along, line)).data));
          }
        }
      }
      return flat(1, multiply(fits[axis], stackRows(parts)).data);
    };
    return { shape: factors.map(({ columns }) => columns), data: (await fitAfter([])).data };
  }

  /** The relative error over the probes. */
  async measure({ core, factors }: Tucker): Promise<number> {
    const probed = await this.probeFields();
    const exact = this.reduced(probed, factors);
    const rows = this.weights.map((weights, axis) => {
      const indices = this.probes.map((probe) => probe[axis]);
      return scaleRows(
        selectRows(factors[axis], indices),
        indices.map((i) => 1 / weights[i]),
      );
    });
    const last = rows.pop()!;
    const starts = range(this.probes.length / LINE_PROBES).map((line) => line * LINE_PROBES);
    const states = rowProducts(rows.map((each) => selectRows(each, starts)));
    const lines = multiply(states, { rows: states.columns, columns: last.columns * exact.columns, data: core.data });
    const modelled = starts.map((start, line) =>
      multiply(
        selectRows(
          last,
          range(LINE_PROBES).map((i) => start + i),
        ),
        {
          rows: last.columns,
          columns: exact.columns,
          data: selectRows(lines, [line]).data,
        },
      ),
    );
    const [whole, inside, misfit] = [probed, exact, plus(exact, stackRows(modelled), -1)].map(rowNorms);
    this.missed = misfit.map((value, i) => Math.sqrt(value ** 2 + Math.max(0, whole[i] ** 2 - inside[i] ** 2)));
    return (this.error = norm(this.missed) / norm(whole));
  }
}
