// The boundary equations under any mixture of given displacements and given tractions.
import { multiply, plus, zeros, type ComplexMatrix } from '../numerics/matrix.js';
import { solve } from '../numerics/solve.js';
import type { BoundarySystem } from './boundary-model.js';

/** What is given at a node: its displacement, its traction, or its normal displacement and tangential traction. */
export type Condition = 'displacement' | 'traction' | 'smooth';

/** Nodal displacements and tractions: a row for each node and direction, and a column for each load case. */
export interface BoundaryValues {
  readonly u: ComplexMatrix;
  readonly t: ComplexMatrix;
}

/**
 * P a + (I − P) b, where P projects each node's vector on the directions in which its displacement is given.
 * The vectors run along the rows of a and b, or down their columns.
 */
function blend(
  conditions: readonly Condition[],
  normals: Float64Array,
  along: 'rows' | 'columns',
  [a, b]: readonly [ComplexMatrix, ComplexMatrix],
): ComplexMatrix {
  const out = zeros(a.rows, a.columns);
  const [lines, lineStep, step] = along === 'rows' ? [a.rows, 2 * a.columns, 2] : [a.columns, 2, 2 * a.columns];
  const dofs = (along === 'rows' ? a.columns : a.rows) / conditions.length;
  const [first, second, result] = [a.data, b.data, out.data];
  for (let line = 0; line < lines; line++) {
    for (let node = 0; node < conditions.length; node++) {
      const from = conditions[node] === 'displacement' ? first : second;
      const start = line * lineStep + node * dofs * step;
      for (let x = start; x < start + 2; x++) {
        for (let d = 0; d < dofs; d++) result[x + d * step] = from[x + d * step];
        if (conditions[node] !== 'smooth') continue;
        const [nx, nz, z] = [normals[2 * node], normals[2 * node + 1], x + step];
        const change = nx * (first[x] - second[x]) + nz * (first[z] - second[z]);
        result[x] += change * nx;
        result[z] += change * nz;
      }
    }
  }
  return out;
}

/**
 * Solves T u − U t = `incident` for whatever `conditions` leave open; the other entries of `given` are ignored. Each
 * node's unknown y holds its traction in the directions P and its displacement in the others.
 */
export function solveMixed(
  { mesh, U, T }: BoundarySystem,
  conditions: readonly Condition[],
  given: BoundaryValues,
  incident: ComplexMatrix,
): BoundaryValues {
  const mix = (a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix => blend(conditions, mesh.normals, 'columns', [a, b]);
  const none = zeros(given.u.rows, given.u.columns);
  const known = plus(multiply(T, mix(given.u, none)), multiply(U, mix(none, given.t)), -1);
  // (U P + T (I − P)) y = known − incident, for y = P t − (I − P) u.
  const y = solve(blend(conditions, mesh.normals, 'rows', [U, T]), plus(known, incident, -1));
  return { u: mix(given.u, plus(none, y, -1)), t: mix(y, given.t) };
}
