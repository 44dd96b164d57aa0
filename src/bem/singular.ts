// The operators of the singular part on a 2D mesh. They do not depend on frequency.
import { gaussLegendre } from '../numerics/quadrature.js';
import { range } from '../numerics/sequences.js';
import { singularRule } from './element-rules.js';
import type { BlockSource } from './blocks.js';
import type { Mesh } from './mesh.js';
import { addIntegrals, zeroOperators, type Operators } from './operators.js';
import { pointAt, type Point } from './segment.js';

/** Gauss points on the half circle of a free term. Its tractions hold harmonics up to the fourth. */
const HALF_CIRCLE_POINTS = 14;

/**
 * Adds the free term of a node: ½ in one material, 1 on the surface. On an interface it is the share of the load that
 * the soil's side carries, found from the tractions of the singular part on a vanishing half circle. That lies
 * above the interface, because a ROM may end on it.
 */
function addFreeTerm(
  { doubleLayer }: Operators,
  row: number,
  mesh: Mesh,
  node: number,
  blocks: BlockSource,
  dofs: number,
): void {
  const element = mesh.elements[Math.floor(node / (mesh.order + 1))];
  const z = mesh.nodes[2 * node + 1];
  const at = (load: number, component: number): number =>
    2 * ((row + load) * doubleLayer.columns + node * dofs + component);
  if (element.onSurface || !mesh.outline.ground.interfaces.includes(z)) {
    for (const d of range(dofs)) doubleLayer.data[at(d, d)] += element.onSurface ? 1 : 0.5;
    return;
  }
  const { nodes, weights } = gaussLegendre(HALF_CIRCLE_POINTS);
  const soilAbove = mesh.normals[2 * node + 1] > 0;
  const radius = Math.max(1e-6 * mesh.weights[node], 1e-9 * z);
  const normals = Float64Array.from(
    [...nodes].flatMap((t) => [Math.sin((Math.PI * t) / 2), Math.cos((Math.PI * t) / 2)]),
  );
  const { T } = blocks(
    'singular',
    Float64Array.of(0, z),
    normals.map((n, i) => (i % 2 ? z : 0) - radius * n),
    normals,
  );
  for (const load of range(dofs)) {
    if (!soilAbove) doubleLayer.data[at(load, load)] += 1;
    weights.forEach((weight, q) => {
      for (const i of range(2 * dofs))
        doubleLayer.data[at(load, 0) + i] +=
          (((soilAbove ? radius : -radius) * Math.PI) / 2) * weight * T.data[2 * (load * T.columns + q * dofs) + i];
    });
  }
}

/**
 * ∫ U N ds and ∫ T N ds of the singular part for loads at `sources`. Source i is the mesh's node nodes[i], and then
 * takes its free term, or lies off the boundary if `nodes` has no such entry. They are added to `sum`.
 */
export function integrateSingular(
  mesh: Mesh,
  blocks: BlockSource,
  dofs: number,
  sources: Float64Array,
  nodes: readonly number[] = [],
  exponent?: number,
  sum = zeroOperators((dofs * sources.length) / 2, dofs * mesh.weights.length),
): Operators {
  // Far from the origin, as in map coordinates, rounding would swamp the points next to a node.
  const origin = 64 * Math.round(mesh.nodes[0] / 64);
  const shifted = ([x, z]: Point): Point => [x - origin, z];
  const elements = mesh.elements.map((one) => ({ ...one, start: shifted(one.start), end: shifted(one.end) }));
  const parameters = gaussLegendre(mesh.order + 1).nodes;
  for (let s = 0; 2 * s < sources.length; s++) {
    const source =
      s < nodes.length
        ? pointAt(elements[Math.floor(nodes[s] / parameters.length)], parameters[nodes[s] % parameters.length])
        : shifted([sources[2 * s], sources[2 * s + 1]]);
    const rule = singularRule({ ...mesh, elements }, source, nodes[s], exponent);
    const values = blocks(
      'singular',
      Float64Array.from(source),
      new Float64Array(rule.points),
      new Float64Array(rule.normals),
    );
    addIntegrals(sum, s * dofs, values, rule);
    if (s < nodes.length) addFreeTerm(sum, s * dofs, mesh, nodes[s], blocks, dofs);
  }
  return sum;
}
