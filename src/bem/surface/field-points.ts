// The scattered displacement at points in the soil, from the values on a surface: u(y) = ∫ U t dS − ∫ T u dS.
import { multiply, plus, zeros, type ComplexMatrix } from '../../numerics/matrix.js';
import { chunks, range } from '../../numerics/sequences.js';
import type { BoundaryValues } from '../block-system.js';
import type { BlockSource } from '../blocks.js';
import type { Operators, Quadrature } from '../operators.js';
import { gapTo, gaussCounts, gaussRule } from './element-rules.js';
import { integrateSingular, quadratureOf } from './integrals.js';
import type { SurfaceMesh } from './mesh.js';
import type { SurfaceModel } from './model.js';
import { normalAt, type Patch } from './patch.js';
import { touchedPatches, type Surface } from './surface.js';
import { length, moved, type Point3d } from './vectors.js';

/** A point this near the surface, against its size, lies on it. */
const ON_SURFACE = 1e-5;
/** Bounds working memory. */
const PAIRS_AT_ONCE = 100_000;
/** Entries of the near points' singular operators that are worth keeping between frequencies: 130 MB. */
const KEPT_ENTRIES = 4_000_000;
/** The regular part is not smooth at its source, and at a point beside the surface its errors do not average out. */
const NEAR_OVERSAMPLING = 1.5;

export interface Place {
  readonly point: Point3d;
  /** If it lies on the surface: the patch there, and a point a hair inside the soil. */
  readonly contact?: { readonly patch: Patch; readonly inside: Point3d };
}

/** Where a point lies; nothing if that is in an excavation. */
export function placeOn({ sheets }: Surface, point: Point3d): Place | undefined {
  for (const sheet of sheets) {
    const margin = ON_SURFACE * sheet.size;
    const touched = touchedPatches(sheet, point, margin);
    if (touched.length > 0) {
      const normal = touched.reduce<Point3d>(
        (sum, { patch, xi, eta }) => moved(sum, normalAt(patch, xi, eta)),
        [0, 0, 0],
      );
      const [x, y, z] = moved(point, normal, (-4 * margin) / (length(normal) || 1));
      return { point, contact: { patch: touched[0].patch, inside: [x, y, Math.max(0, z)] } };
    }
    if (gapTo(sheet, point) <= 0.1 * sheet.size && sheet.encloses(point)) return undefined;
  }
  return { point };
}

/** What the points of a quadrature carry of some nodal values. With `tractionsOnly`, those on the free surface carry none. */
function lumped(
  { firstNodes, nodeCounts, shares, hasTraction }: Quadrature,
  values: ComplexMatrix,
  tractionsOnly: boolean,
): ComplexMatrix {
  const [sum, run] = [zeros(3 * firstNodes.length, values.columns), 6 * values.columns];
  for (let q = 0, share = 0; q < firstNodes.length; share += nodeCounts[q++]) {
    if (tractionsOnly && !hasTraction[q]) continue;
    for (let j = 0; j < nodeCounts[q]; j++)
      for (let i = 0, from = run * (firstNodes[q] + j); i < run; i++)
        sum.data[run * q + i] += shares[share + j] * values.data[from + i];
  }
  return sum;
}

/** The field at fixed points, at any frequency. */
export class SurfaceField {
  private kept?: { mesh: SurfaceMesh; rows: Map<number, Operators> };

  constructor(
    private readonly model: SurfaceModel,
    private readonly points: readonly Point3d[],
  ) {}

  private singularRows(mesh: SurfaceMesh, blocks: BlockSource, p: number): Operators {
    if (this.kept?.mesh !== mesh) this.kept = { mesh, rows: new Map() };
    const { rows } = this.kept;
    const own = rows.get(p) ?? integrateSingular(mesh, blocks, Float64Array.from(this.points[p]));
    if (3 * mesh.nodes.length * rows.size < KEPT_ENTRIES) rows.set(p, own);
    return own;
  }

  /** The same integrals as a sum over points of the surface: of their displacements and stresses, times `forces`. */
  radiation(
    frequency: number,
    { u, t }: BoundaryValues,
  ): { points: Float64Array; forces: ComplexMatrix; isReciprocal: true; isSpread: true } {
    const { model } = this;
    const { components, traction } = model.soil.waveType;
    const rule = quadratureOf(
      model.mesh(frequency).elements.map((element) => gaussRule(element, model.regularCounts(element, frequency))),
    );
    const [loads, motions, run] = [lumped(rule, t, false).data, lumped(rule, u, true).data, 2 * u.columns];
    const forces = zeros(components.length * rule.firstNodes.length, u.columns);
    for (let q = 0, to = 0; q < rule.firstNodes.length; q++, to += components.length * run) {
      forces.data.set(loads.subarray(3 * run * q, 3 * run * (q + 1)), to);
      for (let d = 0; d < 3; d++)
        for (let j = 0; j < 3; j++)
          for (let i = 0; i < run; i++)
            forces.data[to + traction[d][j] * run + i] -= rule.normals[3 * q + j] * motions[(3 * q + d) * run + i];
    }
    return { points: Float64Array.from(rule.points), forces, isReciprocal: true, isSpread: true };
  }

  /** A row for each point and direction, and a column for each of the nodal values'. */
  at(frequency: number, { u, t }: BoundaryValues): ComplexMatrix {
    const { model, points } = this;
    const [mesh, blocks] = [model.mesh(frequency), model.soil.at(frequency)];
    const [field, run] = [zeros(3 * points.length, u.columns), 6 * u.columns];
    const add = (members: readonly number[], part: ComplexMatrix): void =>
      members.forEach((p, i) => range(run).forEach((k) => (field.data[run * p + k] += part.data[run * i + k])));
    const counts = mesh.elements.map((element) => model.regularCounts(element, frequency).map((count) => count + 1));
    const isNear = points.map((point) =>
      mesh.elements.some((element, e) =>
        gaussCounts(element, gapTo(element, point)).some((count, axis) => !(count <= counts[e][axis])),
      ),
    );
    // Points of one depth share most of a kernel's work.
    const byDepth = range(points.length).sort((a, b) => points[a][2] - points[b][2]);
    for (const near of [false, true]) {
      const members = byDepth.filter((p) => isNear[p] === near);
      if (members.length === 0) continue;
      const rule = quadratureOf(
        mesh.elements.map((element, e) =>
          gaussRule(
            element,
            counts[e].map((count) => Math.round(count * (near ? NEAR_OVERSAMPLING : 1))),
          ),
        ),
      );
      const [forces, motions] = [lumped(rule, t, false), lumped(rule, u, true)];
      const [receivers, normals] = [Float64Array.from(rule.points), Float64Array.from(rule.normals)];
      for (const batch of chunks(members, Math.ceil(PAIRS_AT_ONCE / rule.firstNodes.length))) {
        const { U, T } = blocks(
          near ? 'remainder' : 'total',
          Float64Array.from(batch.flatMap((p) => points[p])),
          receivers,
          normals,
        );
        add(batch, plus(multiply(U, forces), multiply(T, motions), -1));
      }
      for (const p of near ? members : []) {
        const { singleLayer, doubleLayer } = this.singularRows(mesh, blocks, p);
        add([p], plus(multiply(singleLayer, t), multiply(doubleLayer, u), -1));
      }
    }
    return field;
  }
}
