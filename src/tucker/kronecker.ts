// Rank-one corrections to the solution of 𝒜u = f by alternating least squares (Nouy 2010). Vectors are complex and
// interleaved. Test vectors enter unconjugated, as wᵀ𝒜u, which keeps every factor of 𝒜 symmetric.
import { times, type Complex } from '../numerics/complex.js';
import { asRows, multiply, norm, type ComplexMatrix } from '../numerics/matrix.js';
import type { Random } from '../numerics/random.js';
import { range } from '../numerics/sequences.js';
import type { Skyline } from '../numerics/skyline.js';
import { sizeOf } from '../numerics/tensor.js';
import { rowProducts, type Canonical } from './canonical.js';
import type { Tucker } from './tucker.js';

/** diag(d₀) ⊗ diag(d₁) ⊗ … ⊗ band ⊗ I. */
export interface KroneckerTerm {
  readonly diagonals: readonly Float64Array[];
  readonly band: Float64Array;
}

export interface KroneckerOperator {
  readonly skyline: Skyline;
  readonly terms: readonly KroneckerTerm[];
}

/** Galerkin tests with the trial vectors. Petrov–Galerkin tests with those of the adjoint problem. */
export type Projection = 'galerkin' | 'petrov-galerkin';

const SWEEPS = 8;

export const asColumn = (data: Float64Array): ComplexMatrix => ({ rows: data.length / 2, columns: 1, data });
const conjugated = (x: Float64Array): Float64Array => x.map((value, i) => (i % 2 ? -value : value));

export function entrywise(a: Float64Array, b: Float64Array): Float64Array {
  return rowProducts([asColumn(a), asColumn(b)]).data;
}

export function reciprocals(x: Float64Array): Float64Array {
  return conjugated(x).map((value, i) => value / (x[i] ** 2 + x[i ^ 1] ** 2));
}

function addMultiple(sum: Float64Array, [re, im]: Complex, x: Float64Array): void {
  for (let i = 0; i < sum.length; i += 2) {
    sum[i] += re * x[i] - im * x[i + 1];
    sum[i + 1] += re * x[i + 1] + im * x[i];
  }
}

function unit(x: Float64Array): Float64Array {
  const size = norm(x) || 1;
  return x.map((value) => value / size);
}

/** The vector along `axis` that is left of a tensor, given wᵀ·factor for each of the other axes. */
function contract(tensor: Tucker | Canonical, tested: readonly ComplexMatrix[], axis: number): Float64Array {
  const factor = tensor.factors[axis];
  if (!('core' in tensor)) {
    const others = tested.filter((_, other) => other !== axis).map(({ data }) => data);
    return multiply(factor, asColumn(others.reduce(entrywise))).data;
  }
  const { shape, data } = tensor.core;
  const one = asRows(1, Float64Array.of(1, 0));
  const after = rowProducts([one, ...tested.slice(axis + 1)]);
  const before = rowProducts([one, ...tested.slice(0, axis)]);
  const rest = multiply({ rows: sizeOf(shape.slice(0, axis + 1)), columns: after.columns, data }, asColumn(after.data));
  const weights = multiply(before, { rows: before.columns, columns: shape[axis], data: rest.data });
  return multiply(factor, asColumn(weights.data)).data;
}

/** One factor of one term, times x. */
function apply({ skyline }: KroneckerOperator, term: KroneckerTerm, axis: number, x: Float64Array): Float64Array {
  if (axis < term.diagonals.length) return entrywise(term.diagonals[axis], x);
  return axis === term.diagonals.length ? skyline.multiply(term.band, x) : x;
}

/** Solves (Σₜ weights[t] · the factor of term t along `axis`) x = b. */
function solveAlong(
  operator: KroneckerOperator,
  weights: readonly Complex[],
  axis: number,
  b: Float64Array,
): Float64Array {
  const { skyline, terms } = operator;
  if (axis !== terms[0].diagonals.length) {
    const [sum, ones] = [new Float64Array(b.length), b.map((_, i) => 1 - (i % 2))];
    terms.forEach((term, t) => addMultiple(sum, weights[t], term.diagonals[axis] ?? ones));
    return entrywise(reciprocals(sum), b);
  }
  const [sum, x] = [new Float64Array(skyline.length), b.slice()];
  terms.forEach((term, t) => addMultiple(sum, weights[t], term.band));
  skyline.factor(sum);
  skyline.substitute(sum, x);
  return x;
}

/** The vectors u₀, u₁, … for which `known` + u₀ ⊗ u₁ ⊗ … makes the residual orthogonal to a rank-one test space. */
export function rankOneCorrection(
  operator: KroneckerOperator,
  load: Canonical,
  known: Tucker | Canonical | undefined,
  projection: Projection,
  random: Random,
): Float64Array[] {
  const { terms } = operator;
  const axes = range(load.factors.length);
  const trial = load.factors.map(({ rows }) => unit(new Float64Array(2 * rows).map(() => random())));
  /** For each term and axis wᵀ A u and wᵀ A · known factor; for each axis wᵀ · load factor. */
  const products = terms.map((): Complex[] => []);
  const testedKnown = terms.map((): ComplexMatrix[] => []);
  const testedLoad: ComplexMatrix[] = [];
  const setTest = (axis: number, test: Float64Array): void => {
    testedLoad[axis] = multiply(asRows(1, test), load.factors[axis]);
    terms.forEach((term, t) => {
      const row = asRows(1, apply(operator, term, axis, test));
      const [re, im] = multiply(row, asColumn(trial[axis])).data;
      products[t][axis] = [re, im];
      if (known) testedKnown[t][axis] = multiply(row, known.factors[axis]);
    });
  };
  for (const axis of axes) setTest(axis, conjugated(trial[axis]));
  const varying = axes.filter((axis) => load.factors[axis].rows > 1);
  let size = 0;
  for (const axis of range(SWEEPS).flatMap(() => varying)) {
    const weights = products.map((each) => each.filter((_, other) => other !== axis).reduce(times));
    const residual = contract(load, testedLoad, axis);
    if (known) {
      terms.forEach((term, t) =>
        addMultiple(residual, [-1, 0], apply(operator, term, axis, contract(known, testedKnown[t], axis))),
      );
    }
    const solution = solveAlong(operator, weights, axis, residual);
    size = norm(solution);
    trial[axis] = unit(solution);
    const mirrored = conjugated(trial[axis]);
    setTest(axis, projection === 'galerkin' ? mirrored : unit(solveAlong(operator, weights, axis, mirrored)));
  }
  return trial.with(
    0,
    trial[0].map((value) => size * value),
  );
}
