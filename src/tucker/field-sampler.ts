// A tensor that is known by its solves, and those solves as coefficients on a pair of field bases.
import { adjoint, selectRows, stackRows, type ComplexMatrix } from '../numerics/matrix.js';
import { chunks, range } from '../numerics/sequences.js';
import { modeProducts, sizeOf } from '../numerics/tensor.js';
import { rowProducts } from './canonical.js';
import { crossFit, type Solve } from './cross.js';

/** A tensor whose first axes number the points of a grid. One solve at a point gives the field on the last two axes. */
export interface SolvableTensor {
  /** For each point axis, what each index counts for in the norm; they sum to 1. */
  readonly shares: readonly Float64Array[];
  readonly fieldShape: readonly number[];
  /** The fields are scaled so that their absolute error is the relative one. */
  readonly solve: Solve;
  /** If a part of a field costs less than the whole: its indices come in groups, of which `solveOn` takes some. */
  readonly parts?: {
    readonly groupSizes: readonly number[];
    solveOn(groups: readonly (readonly number[])[]): Solve;
  };
}

/** Memory, in doubles: for solves that are kept, and for one batch of them. */
const KEPT_DOUBLES = 2 ** 23;
const BATCH_DOUBLES = 2 ** 20;

/** Takes fields to their coefficients: each of the two matrices acts on one field axis. */
export function reduceFields({ rows, data }: ComplexMatrix, [left, right]: readonly ComplexMatrix[]): ComplexMatrix {
  // One column is one number: it scales the other matrix, which saves a pass.
  const matrices =
    right.columns === 1 ? [rowProducts([left, selectRows(right, range(left.rows).fill(0))])] : [left, right];
  const reduced = modeProducts({ shape: [rows, left.columns, right.columns], data }, [undefined, ...matrices]);
  return { rows, columns: left.rows * right.rows, data: reduced.data };
}

export class FieldSampler {
  /** Whole fields, by their index in the grid. */
  private readonly kept = new Map<number, Float64Array>();

  constructor(private readonly tensor: SolvableTensor) {}

  /** Whole fields, of which as many as memory allows are kept for the next time. */
  readonly remembered: Solve = async (points) => {
    const { shares, fieldShape, solve } = this.tensor;
    const width = 2 * sizeOf(fieldShape);
    const keys = points.map((point) => point.reduce((key, index, axis) => key * shares[axis].length + index, 0));
    const known = keys.map((key) => this.kept.get(key));
    const fresh = await solve(points.filter((_, i) => !known[i]));
    const keep = this.kept.size * width + fresh.data.length <= KEPT_DOUBLES;
    if (!keep && fresh.rows === points.length) return fresh;
    const data = new Float64Array(points.length * width);
    for (let i = 0, from = 0; i < points.length; i++) {
      const field = known[i] ?? fresh.data.subarray(from, (from += width));
      if (keep) this.kept.set(keys[i], field);
      data.set(field, i * width);
    }
    return { rows: points.length, columns: width / 2, data };
  };

  /**
   * Solves for the coefficients on two orthonormal `factors`: by projection, or by a fit at the indices of high leverage
   * where the tensor can solve for those alone. `again` says that the same points are likely to come back.
   */
  onBases(factors: readonly ComplexMatrix[], again: boolean): Solve {
    const { parts } = this.tensor;
    let solve = again ? this.remembered : this.tensor.solve;
    let fits = factors.map(adjoint);
    if (parts) {
      const crosses = parts.groupSizes.map((groupSize, axis) => crossFit(factors[axis], { groupSize }));
      fits = crosses.map(({ fit }) => fit);
      solve = parts.solveOn(crosses.map(({ nodes }) => nodes));
    }
    const batch = Math.ceil(BATCH_DOUBLES / (2 * fits[0].columns * fits[1].columns));
    return async (points) => {
      const reduced: ComplexMatrix[] = [];
      for (const some of chunks(points, batch)) reduced.push(reduceFields(await solve(some), fits));
      return reduced.length > 1 ? stackRows(reduced) : reduced[0];
    };
  }
}
