// Elements with few nodes cannot follow a rotation, and on a faceted body that errs by a sixth of the squared angle
// between facets. So the double layer takes the rotation of each sheet from its nodes, and adds what the elements miss.
import { identity, matrixOf, multiply, zeros, type ComplexMatrix } from '../../numerics/matrix.js';
import { range } from '../../numerics/sequences.js';
import { solve } from '../../numerics/solve.js';
import type { ElementRule } from './element-rules.js';
import type { Element, SurfaceMesh } from './mesh.js';
import type { Sheet } from './surface.js';

/** Whether a position is no polynomial of its spans. Tractions vanish on the free surface, so there it does not matter. */
export const missesRotation = ({ spans, onSurface }: Element): boolean =>
  !onSurface && spans.some(({ count }) => count < 3);

const fits = new WeakMap<SurfaceMesh, Map<Sheet, ComplexMatrix>>();

/** The matrix that takes nodal displacements to the rotation of a sheet that fits them best: I⁻¹ Σ w p × u. */
function rotationFit(mesh: SurfaceMesh, sheet: Sheet): ComplexMatrix {
  const known = fits.get(mesh) ?? fits.set(mesh, new Map()).get(mesh)!;
  if (known.has(sheet)) return known.get(sheet)!;
  const { nodes, weights, owners } = mesh;
  const own = range(weights.length).filter((node) => owners[node].sheet === sheet);
  const integral = (f: (node: number) => number): number => own.reduce((sum, node) => sum + weights[node] * f(node), 0);
  const centre = range(3).map((c) => integral((node) => nodes[3 * node + c]) / integral(() => 1));
  const arm = (node: number, c: number): number => nodes[3 * node + (c % 3)] - centre[c % 3];
  const inertia = matrixOf(3, 3, (i, j) => [
    integral((node) => (i === j ? arm(node, i + 1) ** 2 + arm(node, i + 2) ** 2 : -arm(node, i) * arm(node, j))),
    0,
  ]);
  const moments = zeros(3, nodes.length);
  for (const node of own) {
    for (const i of range(3)) {
      moments.data[2 * (i * nodes.length + 3 * node + ((i + 2) % 3))] = weights[node] * arm(node, i + 1);
      moments.data[2 * (i * nodes.length + 3 * node + ((i + 1) % 3))] = -weights[node] * arm(node, i + 2);
    }
  }
  return known.set(sheet, multiply(solve(inertia, identity(3)), moments)).get(sheet)!;
}

/** Adds ∫ d × T dS to `moments`, a row for each load; d is the position less its interpolation between the nodes. */
export function addMissedMoments(
  moments: ComplexMatrix,
  { nodes }: SurfaceMesh,
  { element, spans, points, areas }: ElementRule,
  T: ComplexMatrix,
  firstPoint: number,
): void {
  const m = element.spans[0].count;
  const n = element.spans[1].count;
  const width = spans[0].coordinates.length;
  const sum = moments.data;
  const values = T.data;
  for (let q = 0; q < areas.length; q++) {
    let x = 0;
    let y = 0;
    let z = 0;
    for (let j = 0, at = 3 * element.firstNode; j < n; j++) {
      const across = areas[q] * spans[1].motionShares[Math.floor(q / width) * n + j];
      for (let i = 0; i < m; i++, at += 3) {
        const share = across * spans[0].motionShares[(q % width) * m + i];
        x += share * (points[3 * q] - nodes[at]);
        y += share * (points[3 * q + 1] - nodes[at + 1]);
        z += share * (points[3 * q + 2] - nodes[at + 2]);
      }
    }
    for (let load = 0; load < 3; load++) {
      for (let part = 0; part < 2; part++) {
        const from = 2 * (load * T.columns + 3 * (firstPoint + q)) + part;
        const to = 6 * load + part;
        sum[to] += y * values[from + 4] - z * values[from + 2];
        sum[to + 2] += z * values[from] - x * values[from + 4];
        sum[to + 4] += x * values[from + 2] - y * values[from];
      }
    }
  }
}

/** Adds the missed moments of a sheet, times its rotation, to three rows of the double layer. */
export function addMissedRotation(
  doubleLayer: ComplexMatrix,
  row: number,
  mesh: SurfaceMesh,
  sheet: Sheet,
  moments: ComplexMatrix,
): void {
  const { data } = multiply(moments, rotationFit(mesh, sheet));
  for (let i = 0, to = 2 * row * doubleLayer.columns; i < data.length; i++) doubleLayer.data[to + i] += data[i];
}
