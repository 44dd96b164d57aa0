// The scattered field inside the soil. It is radiated by loads alone, a layer ∫ U q ds on the boundary and point loads
// inside the excavations, so that a field point is a receiver and has its stresses from the kernel itself.
import { layouts } from '../green/fields.js';
import type { GreensKernel, Part } from '../green/provider.js';
import {
  identity,
  joinColumns,
  multiply,
  plus,
  scaleRows,
  selectColumns,
  selectRows,
  stackRows,
  zeros,
  type ComplexMatrix,
} from '../numerics/matrix.js';
import { chunks, range } from '../numerics/sequences.js';
import { solve } from '../numerics/solve.js';
import type { BoundarySystem } from './boundary-model.js';
import { remainderRule, singularRule, type BoundaryRule } from './element-rules.js';
import type { Element, Mesh } from './mesh.js';
import { encloses, type Outline } from './outline.js';
import {
  boundsOf,
  distance,
  distanceTo,
  lengthOf,
  nearestParameter,
  normalAt,
  pointAt,
  type Point,
} from './segment.js';

/** Line loads: x, z of each, and their forces, with a row for each load and direction and a column for each case. */
export interface LineLoads {
  readonly points: Float64Array;
  readonly forces: ComplexMatrix;
}

const PAIRS_AT_ONCE = 100_000;
/** The remainder is not smooth at its source, so a point beside the boundary needs loads this close together. */
const LOADS_PER_WAVELENGTH = { displacement: 24, stress: 80 };
/** A point this near the boundary, against its size, lies on it, and takes the limit from the soil's side. */
const ON_BOUNDARY = 1e-6;

/** Where to evaluate each point: in place, just inside the soil if it is on the boundary, or nowhere if there is no soil. */
export function placeInSoil(outline: Outline, points: readonly Point[]): (Point | undefined)[] {
  const pieces = outline.curves.flatMap((curve) => curve.pieces);
  const { left, right, top, bottom } = boundsOf(pieces);
  const margin = pieces.length > 0 ? ON_BOUNDARY * distance([left, top], [right, bottom]) : 0;
  const surface = outline.ground.interfaces[0] ?? -Infinity;
  return points.map((point) => {
    const [x, z] = point;
    if (z < surface || x < left - margin || x > right + margin || z < top - margin || z > bottom + margin) return point;
    const touched = pieces
      .map((piece) => ({ piece, t: nearestParameter(piece, point) }))
      .filter(({ piece, t }) => distance(point, pointAt(piece, t)) <= margin);
    if (touched.length === 0) return outline.curves.some((curve) => encloses(curve, point)) ? undefined : point;
    const normals = touched.map(({ piece, t }) => normalAt(piece, t));
    const [nx, nz] = [0, 1].map((axis) => normals.reduce((sum, normal) => sum + normal[axis], 0));
    const step = (2 * margin) / (Math.hypot(nx, nz) || 1);
    // Along a wall, a point on an interface stays on it, and so in the layer below.
    const moved: Point = [x - step * nx, Math.max(surface, z - step * (Math.abs(nz) < 1e-9 ? 0 : nz))];
    // Where a tunnel touches the surface there is no soil to move into.
    return touched.some(({ piece }) => distanceTo(piece, moved) < 1e-3 * margin) ? undefined : moved;
  });
}

/** Adds the first `components` fields of some loads to the rows of the `members` of `points` in `field`. */
export function addLoadField(
  field: ComplexMatrix,
  kernel: GreensKernel,
  part: Part,
  loads: LineLoads,
  points: readonly Point[],
  members: readonly number[] = range(points.length),
): void {
  const { pairLength, loads: directions } = layouts[kernel.wave];
  const [dofs, count, cases] = [directions.length, loads.points.length / 2, field.columns];
  const components = field.rows / points.length;
  const [forces, sum] = [loads.forces.data, field.data];
  if (count === 0) return;
  for (const batch of chunks(members, Math.ceil(PAIRS_AT_ONCE / count))) {
    const receivers = new Float64Array(2 * batch.length);
    batch.forEach((point, r) => receivers.set(points[point], 2 * r));
    const green = kernel.matrix(loads.points, receivers, { part });
    for (let s = 0; s < count; s++) {
      for (let load = 0; load < dofs; load++) {
        for (let k = 0; k < cases; k++) {
          const re = forces[2 * ((s * dofs + load) * cases + k)];
          const im = forces[2 * ((s * dofs + load) * cases + k) + 1];
          for (let r = 0; r < batch.length; r++) {
            let from = (s * batch.length + r) * pairLength + 2 * load;
            let to = 2 * (batch[r] * components * cases + k);
            for (let c = 0; c < components; c++, from += 2 * dofs, to += 2 * cases) {
              sum[to] += green[from] * re - green[from + 1] * im;
              sum[to + 1] += green[from] * im + green[from + 1] * re;
            }
          }
        }
      }
    }
  }
}

const joinLoads = (a: LineLoads, b: LineLoads): LineLoads => ({
  points: Float64Array.from([...a.points, ...b.points]),
  forces: stackRows([a.forces, b.forces]),
});

/** The line loads by which a quadrature rule stands for a layer. */
function loadsOfRule(rule: BoundaryRule, density: ComplexMatrix, dofs: number): LineLoads {
  const { firstNodes, nodeCounts, shares } = rule;
  const forces = zeros(dofs * firstNodes.length, density.columns);
  const run = 2 * dofs * density.columns;
  for (let q = 0, share = 0; q < firstNodes.length; q++) {
    for (let j = 0; j < nodeCounts[q]; j++, share++) {
      const from = run * (firstNodes[q] + j);
      for (let i = 0; i < run; i++) forces.data[run * q + i] += shares[share] * density.data[from + i];
    }
  }
  return { points: new Float64Array(rule.points), forces };
}

/** The line loads by which the nodes of some elements stand for a layer, times `sign`. */
function loadsOfNodes(mesh: Mesh, density: ComplexMatrix, dofs: number, sign: number): LineLoads {
  const nodes = mesh.elements.flatMap(({ firstNode }) => range(mesh.order + 1).map((j) => firstNode + j));
  const rows = nodes.flatMap((node) => range(dofs).map((d) => node * dofs + d));
  return {
    points: Float64Array.from(nodes.flatMap((node) => [mesh.nodes[2 * node], mesh.nodes[2 * node + 1]])),
    forces: scaleRows(
      selectRows(density, rows),
      rows.map((row) => sign * mesh.weights[Math.floor(row / dofs)]),
    ),
  };
}

/**
 * The layer density q and the interior loads p that move the nodes by `scattered`: U q + G p = scattered. A layer alone
 * fails at an excavation's eigenfrequencies, so p is chosen to make ∫ |q|² ds + |p|²/length least.
 */
function equivalentLoads(
  { mesh, sources, U }: BoundarySystem,
  kernel: GreensKernel,
  scattered: ComplexMatrix,
): { density: ComplexMatrix; interior: LineLoads } {
  const [n, cases] = [U.columns, scattered.columns];
  const points = sources.slice(mesh.nodes.length);
  const extra = U.rows - n;
  const reach = zeros(n, extra);
  const nodes = range(mesh.weights.length).map((i): Point => [mesh.nodes[2 * i], mesh.nodes[2 * i + 1]]);
  for (const part of ['singular', 'remainder'] as const)
    addLoadField(reach, kernel, part, { points, forces: identity(extra) }, nodes);
  const solved = solve(selectRows(U, range(n)), joinColumns([scattered, reach]));
  const [plain, exchange] = [range(cases), range(cases + extra).slice(cases)].map((of) => selectColumns(solved, of));
  if (extra === 0) return { density: plain, interior: { points, forces: zeros(0, cases) } };
  const length = mesh.weights.reduce((sum, weight) => sum + weight) / (points.length / 2);
  const roots = range(n).map((row) => Math.sqrt(length * mesh.weights[Math.floor((row * nodes.length) / n)]));
  const forces = solve(
    stackRows([scaleRows(exchange, roots), identity(extra)]),
    stackRows([scaleRows(plain, roots), zeros(extra, cases)]),
  );
  return { density: plus(plain, multiply(exchange, forces), -1), interior: { points, forces } };
}

/** Adds to `field` the outgoing waves that move the boundary's nodes by `scattered`, at points in the soil. */
export function addScatteredField(
  field: ComplexMatrix,
  system: BoundarySystem,
  kernel: GreensKernel,
  scattered: ComplexMatrix,
  points: readonly Point[],
  wavelength: (top: number, bottom: number) => number,
): void {
  const { mesh } = system;
  const dofs = layouts[kernel.wave].loads.length;
  const { density, interior } = equivalentLoads(system, kernel, scattered);
  const perWavelength = LOADS_PER_WAVELENGTH[field.rows > dofs * points.length ? 'stress' : 'displacement'];
  const spacingOf = (element: Element): number => {
    const z = pointAt(element, 0)[1];
    return wavelength(z, z) / perWavelength;
  };
  // Points of one depth share most of a kernel's work.
  const byDepth = range(points.length).sort((a, b) => points[a][1] - points[b][1]);
  const smooth = joinLoads(loadsOfRule(remainderRule(mesh, spacingOf), density, dofs), interior);
  addLoadField(field, kernel, 'remainder', smooth, points, byDepth);
  addLoadField(field, kernel, 'singular', joinLoads(loadsOfNodes(mesh, density, dofs, 1), interior), points, byDepth);

  // Beyond this many half lengths, an element's nodes integrate the singular part to about 1e-5.
  const clearance = Math.cosh(Math.min(4, 6 / (mesh.order + 1)));
  const zones = mesh.elements.map((element) => ({
    element,
    middle: pointAt(element, 0),
    radius: (clearance * lengthOf(element)) / 2,
  }));
  points.forEach((point, index) => {
    const elements: Element[] = [];
    for (const { element, middle, radius } of zones) if (distance(point, middle) < radius) elements.push(element);
    if (elements.length === 0) return;
    const near = { ...mesh, elements };
    const exact = loadsOfRule(singularRule(near, point), density, dofs);
    addLoadField(field, kernel, 'singular', joinLoads(exact, loadsOfNodes(near, density, dofs, -1)), points, [index]);
  });
}
