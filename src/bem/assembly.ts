// The boundary integral equation for a load at y, with n out of the soil and t = σ·n:
//   c u(y) + ∫ T u ds − ∫ U t ds = the incident displacement at y,
// where c is 1 in the soil, 0 outside it, and the free term on the boundary.
import { zeros } from '../numerics/matrix.js';
import { gaussLegendre } from '../numerics/quadrature.js';
import { range } from '../numerics/sequences.js';
import { singularRule, type BoundaryRule } from './element-rules.js';
import type { BlockSource, KernelBlocks } from './blocks.js';
import type { Mesh } from './mesh.js';
import { pointAt, type Point } from './segment.js';

/** Pairs in one call of the kernels, which bounds working memory. */
const PAIRS_AT_ONCE = 200_000;

/** Adds rows of kernel values at a rule's points, integrated against the shape functions, to `sum` from `firstRow` on. */
function accumulate(sum: KernelBlocks, firstRow: number, values: KernelBlocks, rule: BoundaryRule, dofs: number): void {
  const { firstNodes, nodeCounts, hasTraction, shares } = rule;
  const [sumU, sumT, valueU, valueT] = [sum.U.data, sum.T.data, values.U.data, values.T.data];
  const run = 2 * dofs;
  for (let row = 0, from = 0; row < values.U.rows; row++) {
    const start = 2 * (firstRow + row) * sum.U.columns;
    for (let q = 0, share = 0; q < firstNodes.length; q++, from += run) {
      for (let j = 0, to = start + run * firstNodes[q]; j < nodeCounts[q]; j++, to += run) {
        const weight = shares[share++];
        const tractionWeight = hasTraction[q] ? weight : 0;
        for (let i = 0; i < run; i++) {
          sumU[to + i] += weight * valueU[from + i];
          sumT[to + i] += tractionWeight * valueT[from + i];
        }
      }
    }
  }
}

/**
 * Adds the free term of a node: ½ in one material, 1 on the surface. On an interface it is the share of the load that
 * the soil's side carries, found from the tractions of the singular part on a vanishing half circle. That lies
 * above the interface, because a ROM may end on it.
 */
function addFreeTerm(
  sum: KernelBlocks,
  row: number,
  mesh: Mesh,
  node: number,
  kernels: BlockSource,
  dofs: number,
): void {
  const element = mesh.elements[Math.floor(node / (mesh.order + 1))];
  const z = mesh.nodes[2 * node + 1];
  const at = (load: number, component: number): number => 2 * ((row + load) * sum.T.columns + node * dofs + component);
  if (element.onSurface || !mesh.outline.ground.interfaces.includes(z)) {
    for (const d of range(dofs)) sum.T.data[at(d, d)] += element.onSurface ? 1 : 0.5;
    return;
  }
  const { nodes, weights } = gaussLegendre(14);
  const soilAbove = mesh.normals[2 * node + 1] > 0;
  const radius = Math.max(1e-6 * mesh.weights[node], 1e-9 * z);
  const normals = Float64Array.from(
    [...nodes].flatMap((t) => [Math.sin((Math.PI * t) / 2), Math.cos((Math.PI * t) / 2)]),
  );
  const { T } = kernels(
    'singular',
    Float64Array.of(0, z),
    normals.map((n, i) => (i % 2 ? z : 0) - radius * n),
    normals,
  );
  for (const load of range(dofs)) {
    if (!soilAbove) sum.T.data[at(load, load)] += 1;
    weights.forEach((weight, q) => {
      for (const i of range(2 * dofs))
        sum.T.data[at(load, 0) + i] +=
          (((soilAbove ? radius : -radius) * Math.PI) / 2) * weight * T.data[2 * (load * T.columns + q * dofs) + i];
    });
  }
}

/**
 * ∫ U N ds and ∫ T N ds of the singular part for loads at `sources`. Source i is the mesh's node nodes[i], and then
 * takes its free term, or lies off the boundary if `nodes` has no such entry.
 */
export function integrateSingular(
  mesh: Mesh,
  kernels: BlockSource,
  dofs: number,
  sources: Float64Array,
  nodes: readonly number[] = [],
): KernelBlocks {
  const [rows, columns] = [(dofs * sources.length) / 2, dofs * mesh.weights.length];
  const sum = { U: zeros(rows, columns), T: zeros(rows, columns) };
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
    const rule = singularRule({ ...mesh, elements }, source, nodes[s]);
    const values = kernels(
      'singular',
      Float64Array.from(source),
      new Float64Array(rule.points),
      new Float64Array(rule.normals),
    );
    accumulate(sum, s * dofs, values, rule, dofs);
    if (s < nodes.length) addFreeTerm(sum, s * dofs, mesh, nodes[s], kernels, dofs);
  }
  return sum;
}

/** The `singular` integrals of some sources plus those of the remainder. */
export function withRemainder(
  singular: KernelBlocks,
  rule: BoundaryRule,
  kernels: BlockSource,
  dofs: number,
  sources: Float64Array,
): KernelBlocks {
  const sum = {
    U: { ...singular.U, data: singular.U.data.slice() },
    T: { ...singular.T, data: singular.T.data.slice() },
  };
  const [points, normals] = [new Float64Array(rule.points), new Float64Array(rule.normals)];
  const step = Math.ceil(PAIRS_AT_ONCE / rule.firstNodes.length);
  for (let first = 0; 2 * first < sources.length; first += step) {
    accumulate(
      sum,
      first * dofs,
      kernels('remainder', sources.subarray(2 * first, 2 * (first + step)), points, normals),
      rule,
      dofs,
    );
  }
  return sum;
}
