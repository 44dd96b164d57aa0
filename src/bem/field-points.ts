// The scattered field inside the soil. It is radiated by loads alone, a layer ∫ U q ds on the boundary and point loads
// inside the excavations, so that a field point is a receiver and has its stresses from the kernel itself.
import type { GreensKernel, Part } from '../green/provider.js';
import { waveTypes, type AnyWave } from '../green/waves.js';
import type { Complex } from '../numerics/complex.js';
import {
  identity,
  joinColumns,
  matrixOf,
  multiply,
  plus,
  rowsOf,
  scaleRows,
  selectColumns,
  stackRows,
  transpose,
  zeros,
  type ComplexMatrix,
} from '../numerics/matrix.js';
import { chunks, range } from '../numerics/sequences.js';
import { solve } from '../numerics/solve.js';
import type { BoundaryRows } from './boundary-model.js';
import { regularRule, singularRule, type BoundaryRule } from './element-rules.js';
import { lumpingOf } from './lumping.js';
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

/** Some loads as one load case. */
export function lineLoadsIn(loads: readonly { point: readonly number[]; force: readonly Complex[] }[]): LineLoads {
  const forces = loads.flatMap(({ force }) => force);
  return {
    points: Float64Array.from(loads.flatMap(({ point }) => point)),
    forces: matrixOf(forces.length, 1, (i) => forces[i]),
  };
}

/** One load case, times the factors in the last row of `cases`. */
export const inCases = ({ points, forces }: LineLoads, cases: ComplexMatrix): LineLoads => ({
  points,
  forces: multiply(forces, rowsOf(cases, cases.rows - 1, cases.rows)),
});

/** Against the boundary's length. Interior loads make the layer harder to resolve, so they are kept for resonances. */
const INTERIOR_REACH = 1e-4;
/** Bounds working memory. */
const PAIRS_AT_ONCE = 100_000;
/** The regular part is not smooth at its source, so a point beside the boundary needs loads this close together. */
const LOADS_PER_WAVELENGTH = { displacement: 24, stress: 60 };
/** Beyond this many half lengths, lumped loads stand for a run of elements to about 1e-4. */
const LUMPED_CLEARANCE = { displacement: 2.2, stress: 4 };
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

/** The values of the latest query. Fresh memory for each would keep the garbage collector busy. */
let room = new Float64Array(0);

/** Adds the first `components` fields of some loads to the rows of the `members` of `points` in `field`. */
export function addLoadField(
  field: ComplexMatrix,
  kernel: GreensKernel<AnyWave>,
  part: Part,
  loads: LineLoads,
  points: readonly (readonly number[])[],
  members: readonly number[] = range(points.length),
): void {
  const { pairLength, loads: directions, coordinates } = waveTypes[kernel.wave];
  const [dofs, count, cases] = [directions.length, loads.points.length / coordinates.length, field.columns];
  const components = field.rows / points.length;
  const [forces, sum] = [loads.forces.data, field.data];
  if (count === 0) return;
  for (const batch of chunks(members, Math.ceil(PAIRS_AT_ONCE / count))) {
    const receivers = new Float64Array(coordinates.length * batch.length);
    batch.forEach((member, i) => receivers.set(points[member], coordinates.length * i));
    const length = count * batch.length * pairLength;
    if (room.length < length) room = new Float64Array(length);
    const green = kernel.matrix(loads.points, receivers, { part, out: room.subarray(0, length) });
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

function joinLoads(a: LineLoads, b: LineLoads): LineLoads {
  const points = new Float64Array(a.points.length + b.points.length);
  points.set(a.points);
  points.set(b.points, a.points.length);
  return { points, forces: stackRows([a.forces, b.forces]) };
}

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

/** The line loads by which the nodes of a mesh's elements stand for a layer, times `sign`. */
function loadsOfNodes(mesh: Mesh, density: ComplexMatrix, dofs: number, sign: number): LineLoads {
  const count = mesh.elements.length * (mesh.order + 1);
  const loads = { points: new Float64Array(2 * count), forces: zeros(dofs * count, density.columns) };
  const run = 2 * dofs * density.columns;
  for (let q = 0; q < count; q++) {
    const node = mesh.elements[Math.floor(q / (mesh.order + 1))].firstNode + (q % (mesh.order + 1));
    for (let i = 0; i < 2; i++) loads.points[2 * q + i] = mesh.nodes[2 * node + i];
    for (let i = 0; i < run; i++)
      loads.forces.data[run * q + i] = sign * mesh.weights[node] * density.data[run * node + i];
  }
  return loads;
}

/**
 * The layer density q and the interior loads p that move the nodes by `scattered`: U q + G p = scattered. A layer alone
 * fails at an excavation's eigenfrequencies, so p is chosen to make ∫ |q|² ds + |p|²/length least.
 */
function equivalentLoads(
  mesh: Mesh,
  { sources, singleLayer: U }: BoundaryRows,
  scattered: ComplexMatrix,
): { density: ComplexMatrix; interior: LineLoads } {
  const [n, cases] = [U.columns, scattered.columns];
  const points = sources.slice(mesh.nodes.length);
  const extra = U.rows - n;
  const weights = range(n).map((row) => mesh.weights[Math.floor((row * mesh.weights.length) / n)]);
  // By reciprocity, the rows of the interior points hold what their loads do to the nodes.
  const reach = scaleRows(
    transpose(rowsOf(U, n, U.rows)),
    weights.map((weight) => 1 / weight),
  );
  const solved = solve(rowsOf(U, 0, n), joinColumns([scattered, reach]));
  const [plain, exchange] = [range(cases), range(cases + extra).slice(cases)].map((of) => selectColumns(solved, of));
  if (extra === 0) return { density: plain, interior: { points, forces: zeros(0, cases) } };
  const length = INTERIOR_REACH * mesh.weights.reduce((sum, weight) => sum + weight);
  const roots = weights.map((weight) => Math.sqrt(length * weight));
  const forces = solve(
    stackRows([scaleRows(exchange, roots), identity(extra)]),
    stackRows([scaleRows(plain, roots), zeros(extra, cases)]),
  );
  return { density: plus(plain, multiply(exchange, forces), -1), interior: { points, forces } };
}

/**
 * Adds to `field` the outgoing waves that move the boundary's nodes by `scattered`, at points in the soil. Gives
 * the loads that radiate their regular part.
 */
export function addScatteredField(
  field: ComplexMatrix,
  mesh: Mesh,
  rows: BoundaryRows,
  kernel: GreensKernel,
  scattered: ComplexMatrix,
  points: readonly Point[],
  wavelength: (top: number, bottom: number) => number,
): LineLoads & { isSpread: true } {
  const dofs = waveTypes[kernel.wave].loads.length;
  const { density, interior } = equivalentLoads(mesh, rows, scattered);
  const kind = field.rows > dofs * points.length ? 'stress' : 'displacement';
  const spacingOf = (element: Element): number => {
    const z = pointAt(element, 0)[1];
    return wavelength(z, z) / LOADS_PER_WAVELENGTH[kind];
  };
  // Points of one depth share most of a kernel's work.
  const byDepth = range(points.length).sort((a, b) => points[a][1] - points[b][1]);
  const coarse = lumpingOf(mesh, (element) => 6 * spacingOf(element));
  const lumped = coarse.project(density);
  const regular = joinLoads(loadsOfRule(regularRule(coarse.mesh, spacingOf), lumped, dofs), interior);
  addLoadField(field, kernel, 'remainder', regular, points, byDepth);
  addLoadField(field, kernel, 'singular', interior, points, byDepth);

  // The singular part: from afar a run of elements is its lumped loads, and from nearer each element is its nodes.
  const within = (element: Element, halfLengths: number): ((index: number) => boolean) => {
    const [middle, radius] = [pointAt(element, 0), (halfLengths * lengthOf(element)) / 2];
    return (index) => distance(points[index], middle) < radius;
  };
  const nodesOf = (elements: Element[], sign: number): LineLoads =>
    loadsOfNodes({ ...mesh, elements }, density, dofs, sign);
  // Beyond this many half lengths, an element's nodes integrate to about 1e-5.
  const clearance = Math.cosh(Math.min(4, 6 / (mesh.order + 1)));
  const close = new Map<number, Element[]>();
  coarse.runs.forEach((run, r) => {
    const panel = coarse.mesh.elements[r];
    const isNear = within(panel, LUMPED_CLEARANCE[kind]);
    const near = byDepth.filter(isNear);
    const lumps = loadsOfNodes({ ...coarse.mesh, elements: [panel] }, lumped, dofs, 1);
    addLoadField(
      field,
      kernel,
      'singular',
      lumps,
      points,
      byDepth.filter((index) => !isNear(index)),
    );
    addLoadField(field, kernel, 'singular', nodesOf(run, 1), points, near);
    for (const element of run)
      for (const index of near.filter(within(element, clearance)))
        close.set(index, [...(close.get(index) ?? []), element]);
  });
  for (const [index, elements] of close) {
    const exact = loadsOfRule(singularRule({ ...mesh, elements }, points[index]), density, dofs);
    addLoadField(field, kernel, 'singular', joinLoads(exact, nodesOf(elements, -1)), points, [index]);
  }
  return { ...regular, isSpread: true };
}
