import type { Term, Unknown } from './block-system.js';

/**
 * What is given at a node: its displacement, its traction, or its normal displacement and tangential traction. A node
 * that is welded to another region shares its unknowns with that.
 */
export type Condition = 'displacement' | 'traction' | 'smooth' | 'welded';

/** What the conditions on the nodes of a region leave open. Smooth contact takes the directions x and z. */
export function unknownsOf(
  conditions: readonly Condition[],
  normals: Float64Array,
  dofs: number,
  region = 0,
): Unknown[] {
  const unknowns: Unknown[] = [];
  conditions.forEach((condition, node) => {
    if (condition === 'welded') return;
    const term = (field: Term['field'], d: number, weight: number): Term => ({ region, field, dof: node * dofs + d, weight }); // prettier-ignore
    if (condition === 'smooth') {
      const [nx, nz] = normals.subarray(2 * node, 2 * node + 2);
      unknowns.push([term('t', 0, nx), term('t', 1, nz)], [term('u', 0, nz), term('u', 1, -nx)]);
    } else for (let d = 0; d < dofs; d++) unknowns.push([term(condition === 'traction' ? 'u' : 't', d, 1)]);
  });
  return unknowns;
}
