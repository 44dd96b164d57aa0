// A smooth piece of a surface within one layer, as a map from the square −1 ≤ ξ, η ≤ 1.
import type { PlanPoint } from './shapes.js';
import { between, cross, distance, dot, minus, moved, unit, type Point3d } from './vectors.js';

export interface Patch {
  /** Its place among the shapes. */
  readonly shape: number;
  /** Of ξⁱηʲ in each coordinate, at 9 · coordinate + 3j + i. */
  readonly coefficients: Float64Array;
  /** If given, the coordinates are the radius, angle and depth about this upright axis. */
  readonly axis?: PlanPoint;
  /** Whether the side η = 1 is a point. */
  readonly isTriangle: boolean;
  /** Whether tractions are singular along the sides ξ = −1, ξ = 1, η = −1 and η = 1. */
  readonly singular: readonly boolean[];
  /** 1 if ∂x/∂ξ × ∂x/∂η points out of the soil, and otherwise −1. */
  readonly sense: number;
}

type Geometry = Pick<Patch, 'coefficients' | 'axis'>;

/** The coefficients of the parabola through three values at −1, 0 and 1. Equal values give exact zeros. */
const parabola = ([a, b, c]: readonly number[]): number[] => [b, (c - a) / 2, (a - b + (c - b)) / 2];

/** The biquadratic map that agrees with `map` where ξ and η are −1, 0 or 1. */
export function fitted(map: (xi: number, eta: number) => Point3d): Float64Array {
  const net = [-1, 0, 1].map((eta) => [-1, 0, 1].map((xi) => map(xi, eta)));
  const coefficients = new Float64Array(27);
  for (let c = 0; c < 3; c++) {
    const rows = net.map((row) => parabola(row.map((point) => point[c])));
    for (let i = 0; i < 3; i++)
      parabola(rows.map((row) => row[i])).forEach((value, j) => (coefficients[9 * c + 3 * j + i] = value));
  }
  return coefficients;
}

/** The map of a quadrangle with the side a–b at η = −1 and d–c at η = 1. */
export const bilinear =
  (a: Point3d, b: Point3d, c: Point3d, d: Point3d) =>
  (xi: number, eta: number): Point3d =>
    between(between(a, b, (1 + xi) / 2), between(d, c, (1 + xi) / 2), (1 + eta) / 2);

/** Writes the position, ∂x/∂ξ and ∂x/∂η to `out`. */
export function evaluate({ coefficients: a, axis }: Geometry, xi: number, eta: number, out: Float64Array): void {
  for (let c = 0, k = 0; c < 3; c++, k += 9) {
    const constant = a[k] + eta * (a[k + 3] + eta * a[k + 6]);
    const linear = a[k + 1] + eta * (a[k + 4] + eta * a[k + 7]);
    const square = a[k + 2] + eta * (a[k + 5] + eta * a[k + 8]);
    out[c] = constant + xi * (linear + xi * square);
    out[3 + c] = linear + 2 * xi * square;
    out[6 + c] = a[k + 3] + xi * (a[k + 4] + xi * a[k + 5]) + 2 * eta * (a[k + 6] + xi * (a[k + 7] + xi * a[k + 8]));
  }
  if (!axis) return;
  const radius = out[0];
  const cos = Math.cos(out[1]);
  const sin = Math.sin(out[1]);
  out[0] = axis[0] + radius * cos;
  out[1] = axis[1] + radius * sin;
  for (let k = 3; k < 9; k += 3) {
    const outward = out[k];
    const around = radius * out[k + 1];
    out[k] = outward * cos - around * sin;
    out[k + 1] = outward * sin + around * cos;
  }
}

const scratch = new Float64Array(9);

/** The position, ∂x/∂ξ and ∂x/∂η. */
export function frameAt(patch: Geometry, xi: number, eta: number): [Point3d, Point3d, Point3d] {
  const v = scratch;
  evaluate(patch, xi, eta, v);
  return [[v[0], v[1], v[2]], [v[3], v[4], v[5]], [v[6], v[7], v[8]]]; // prettier-ignore
}

export const pointAt = (patch: Geometry, xi: number, eta: number): Point3d => frameAt(patch, xi, eta)[0];

/** Out of the soil. */
export function normalAt(patch: Patch, xi: number, eta: number): Point3d {
  const [, a, b] = frameAt(patch, xi, patch.isTriangle ? Math.min(eta, 1 - 1e-6) : eta);
  return unit(patch.sense > 0 ? cross(a, b) : cross(b, a));
}

/** The patch of a map, with the sense that makes its normal agree with `normal`, which points out of the soil. */
export function oriented(patch: Omit<Patch, 'sense'>, normal: Point3d): Patch {
  const [, a, b] = frameAt(patch, 0, 0);
  return { ...patch, sense: dot(cross(a, b), normal) > 0 ? 1 : -1 };
}

export type Interval = readonly [from: number, to: number];
const WHOLE: Interval = [-1, 1];
/** Enough for the curved patches; a parallelogram takes one. */
const MOST_STEPS = 12;

/** The point of a patch, or of a part of it, that is nearest to `target`, by Gauss–Newton steps. */
export function nearestOn(
  patch: Patch,
  target: Point3d,
  ranges: readonly Interval[] = [WHOLE, WHOLE],
): { xi: number; eta: number; gap: number } {
  const [clampXi, clampEta] = ranges.map(
    ([from, to]) =>
      (value: number): number =>
        Math.min(Math.max(from, to), Math.max(Math.min(from, to), value)),
  );
  let [xi, eta] = ranges.map(([from, to]) => (from + to) / 2);
  let best = { xi, eta, gap: Infinity };
  for (let step = 0; step < MOST_STEPS; step++) {
    const [point, a, b] = frameAt(patch, xi, eta);
    const gap = distance(point, target);
    if (gap < best.gap) best = { xi, eta, gap };
    const miss = minus(target, point);
    const [ab, bb] = [dot(a, b), dot(b, b)];
    // At the tip of a triangle, ξ does not move the point.
    const aa = dot(a, a) + 1e-20 * bb;
    const free = (dot(miss, a) * bb - dot(miss, b) * ab) / (aa * bb - ab * ab);
    const first = clampXi(xi + (free || 0));
    const nextEta = clampEta(eta + dot(moved(miss, a, xi - first), b) / bb);
    const nextXi = clampXi(xi + dot(moved(miss, b, eta - nextEta), a) / aa);
    const change = Math.sqrt(aa * (nextXi - xi) ** 2 + bb * (nextEta - eta) ** 2);
    if (change < 1e-3 * gap + 1e-12 * Math.sqrt(bb)) break;
    [xi, eta] = [nextXi, nextEta];
  }
  return best;
}

/** Points in rows of equal η, `count` each way, with the sides among them. */
export const gridOn = (patch: Patch, count: number, [xis, etas]: readonly Interval[] = [WHOLE, WHOLE]): Point3d[] =>
  Array.from({ length: count * count }, (_, k) =>
    pointAt(
      patch,
      xis[0] + ((xis[1] - xis[0]) * (k % count)) / (count - 1),
      etas[0] + ((etas[1] - etas[0]) * Math.floor(k / count)) / (count - 1),
    ),
  );
