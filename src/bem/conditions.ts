import type { Term, Unknown } from './block-system.js';

/**
 * What is given at a node: its displacement, its traction, or its normal displacement and tangential traction. A node
 * that is welded to another region shares its unknowns with that.
 */
export type Condition = 'displacement' | 'traction' | 'smooth' | 'welded';

/** Unit vectors at right angles to a normal and to each other. Those of mirror images mirror, but for their signs. */
function tangentsOf(normal: readonly number[]): number[][] {
  if (normal.length === 2) return [[normal[1], -normal[0]]];
  const [x, y, z] = normal;
  const level = Math.hypot(x, y);
  const [cos, sin] = level > 1e-9 ? [x / level, y / level] : [1, 0];
  return [[-sin, cos, 0], [z * cos, z * sin, -level]]; // prettier-ignore
}

/** What the conditions on the nodes of a region leave open. Smooth contact takes a direction for each coordinate. */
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
      const normal = [...normals.subarray(dofs * node, dofs * (node + 1))];
      const along = (field: Term['field'], direction: readonly number[]): Unknown =>
        direction.map((weight, d) => term(field, d, weight));
      unknowns.push(along('t', normal), ...tangentsOf(normal).map((tangent) => along('u', tangent)));
    } else for (let d = 0; d < dofs; d++) unknowns.push([term(condition === 'traction' ? 'u' : 't', d, 1)]);
  });
  return unknowns;
}
