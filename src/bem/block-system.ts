// The equations of one or more regions as one system. Each region gives a block row, T u − U t = incident. Boundary
// conditions, contact between regions and symmetry all lie in how the nodal values u and t follow from the unknowns.
import {
  adjoint,
  multiply,
  plus,
  rowsOf,
  stackRows,
  transpose,
  zeros,
  type ComplexMatrix,
} from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { solve, solveInPlace } from '../numerics/solve.js';
import type { Operators } from './operators.js';

/** Nodal displacements and tractions: a row for each node and direction, and a column for each load case. */
export interface BoundaryValues {
  readonly u: ComplexMatrix;
  readonly t: ComplexMatrix;
}

/** What drives a region, with a column for each load case. What is left out is zero. */
export interface Loading {
  /** The nodal values when all unknowns are zero. */
  readonly u: ComplexMatrix;
  readonly t?: ComplexMatrix;
  /** The incident displacement at the sources. */
  readonly incident?: ComplexMatrix;
}

/** A nodal value of one region, which takes `weight` times an unknown. */
export interface Term {
  readonly region: number;
  readonly field: keyof BoundaryValues;
  /** node · dofs + direction. */
  readonly dof: number;
  readonly weight: number;
}

/** Where two regions are welded, one unknown is the u of both, and another the t of one and the −t of the other. */
export type Unknown = readonly Term[];

/** The sparse matrix that takes the unknowns to one field of one region, as a list of its entries. */
interface Spread {
  readonly unknowns: Int32Array;
  readonly dofs: Int32Array;
  readonly weights: Float64Array;
}

function spreadOf(unknowns: readonly Unknown[], region: number, field: Term['field']): Spread {
  const own = unknowns.flatMap((terms, j) =>
    terms.filter((term) => term.region === region && term.field === field).map((term) => ({ j, ...term })),
  );
  return {
    unknowns: Int32Array.from(own, ({ j }) => j),
    dofs: Int32Array.from(own, ({ dof }) => dof),
    weights: Float64Array.from(own, ({ weight }) => weight),
  };
}

/** Rows in one pass over a spread; that many of both matrices stay in the cache. */
const ROWS_AT_ONCE = 16;

/** Adds sign · operator · spread to the rows of `system` from `firstRow` on. */
function addBlock(
  system: ComplexMatrix,
  firstRow: number,
  sign: number,
  operator: ComplexMatrix,
  spread: Spread,
): void {
  const [sum, data, sumStep, step] = [system.data, operator.data, 2 * system.columns, 2 * operator.columns];
  for (let first = 0; first < operator.rows; first += ROWS_AT_ONCE) {
    const end = step * Math.min(operator.rows, first + ROWS_AT_ONCE);
    for (let k = 0; k < spread.dofs.length; k++) {
      const weight = sign * spread.weights[k];
      let to = (firstRow + first) * sumStep + 2 * spread.unknowns[k];
      for (let from = first * step + 2 * spread.dofs[k]; from < end; from += step, to += sumStep) {
        sum[to] += weight * data[from];
        sum[to + 1] += weight * data[from + 1];
      }
    }
  }
}

/** given + spread · y. */
function valuesOf(rows: number, given: ComplexMatrix | undefined, spread: Spread, y: ComplexMatrix): ComplexMatrix {
  const [values, width] = [zeros(rows, y.columns), 2 * y.columns];
  if (given) values.data.set(given.data);
  for (let k = 0; k < spread.dofs.length; k++)
    for (let c = 0; c < width; c++)
      values.data[spread.dofs[k] * width + c] += spread.weights[k] * y.data[spread.unknowns[k] * width + c];
  return values;
}

/**
 * A region's block row with as many equations as nodal values. With U₂ = C U₁ for the further sources, it is the nodes'
 * rows plus Cᴴ times the others: the region's own least squares. A residual that spread into a stiff neighbour would
 * act on it as a large force.
 */
function squared(region: Operators & Loading): Operators & Loading {
  const { rows, columns } = region.singleLayer;
  if (rows === columns) return region;
  const split = (all: ComplexMatrix): ComplexMatrix[] => [rowsOf(all, 0, columns), rowsOf(all, columns, rows)];
  const [own, further] = split(region.singleLayer).map(transpose);
  const shares = adjoint(transpose(solve(own, further)));
  const folded = (all: ComplexMatrix): ComplexMatrix => {
    const [upper, sum] = [split(all)[0].data, multiply(shares, split(all)[1])];
    for (let i = 0; i < upper.length; i++) sum.data[i] += upper[i];
    return sum;
  };
  return {
    ...region,
    singleLayer: folded(region.singleLayer),
    doubleLayer: folded(region.doubleLayer),
    incident: region.incident && folded(region.incident),
  };
}

/** The unknowns of some regions' meshes. They serve every frequency. */
export class BlockSystem {
  private readonly spreads: Record<Term['field'], Spread>[];

  constructor(
    private readonly unknowns: readonly Unknown[],
    regions = 1,
  ) {
    this.spreads = range(regions).map((r) => ({ u: spreadOf(unknowns, r, 'u'), t: spreadOf(unknowns, r, 't') }));
  }

  /**
   * The nodal values of each region, by least squares if there are more sources than nodes. With u = ū + A y and
   * t = t̄ + B y, a block row reads (U B − T A) y = T ū − U t̄ − incident.
   */
  solve(given: readonly (Operators & Loading)[]): BoundaryValues[] {
    const regions = given.length > 1 ? given.map(squared) : given;
    const known = stackRows(
      regions.map(({ singleLayer, doubleLayer, u, t, incident }) => {
        const sum = t ? plus(multiply(doubleLayer, u), multiply(singleLayer, t), -1) : multiply(doubleLayer, u);
        return incident ? plus(sum, incident, -1) : sum;
      }),
    );
    const write = (system: ComplexMatrix): void => {
      for (let r = 0, row = 0; r < regions.length; row += regions[r++].singleLayer.rows) {
        addBlock(system, row, 1, regions[r].singleLayer, this.spreads[r].t);
        addBlock(system, row, -1, regions[r].doubleLayer, this.spreads[r].u);
      }
    };
    const y = solveInPlace(this.unknowns.length, write, known);
    return regions.map(({ u, t }, r) => ({
      u: valuesOf(u.rows, u, this.spreads[r].u, y),
      t: valuesOf(u.rows, t, this.spreads[r].t, y),
    }));
  }
}
