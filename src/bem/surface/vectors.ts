import { show } from '../../support/errors.js';

/** `[x, y, z]` in m, right-handed, with z down. */
export type Point3d = readonly [x: number, y: number, z: number];

export const minus = (a: Point3d, b: Point3d): Point3d => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const dot = (a: Point3d, b: Point3d): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a: Point3d, b: Point3d): Point3d => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
export const length = (a: Point3d): number => Math.sqrt(dot(a, a));
export const distance = (a: Point3d, b: Point3d): number => length(minus(a, b));

/** a + factor · b. */
export const moved = (a: Point3d, b: Point3d, factor = 1): Point3d => [
  a[0] + factor * b[0],
  a[1] + factor * b[1],
  a[2] + factor * b[2],
];
export const unit = (a: Point3d): Point3d => moved([0, 0, 0], a, 1 / length(a));
export const between = (a: Point3d, b: Point3d, share = 0.5): Point3d => moved(a, minus(b, a), share);

/** The mean, which keeps exactly any coordinate that the points share. */
export const mean = (points: readonly Point3d[]): Point3d =>
  points.reduce((sum, point) => moved(sum, minus(point, points[0]), 1 / points.length), points[0]);

/** Normal to a polygon by the right-hand rule, and as long as its area. */
export const areaVector = (corners: readonly Point3d[]): Point3d =>
  corners
    .slice(2)
    .reduce<Point3d>(
      (sum, corner, i) => moved(sum, cross(minus(corners[i + 1], corners[0]), minus(corner, corners[0])), 0.5),
      [0, 0, 0],
    );

export function distanceToLine(point: Point3d, start: Point3d, end: Point3d): number {
  const along = minus(end, start);
  return distance(
    point,
    moved(start, along, Math.min(1, Math.max(0, dot(minus(point, start), along) / dot(along, along)))),
  );
}

/** The corners of a box with the least and the greatest coordinates. */
export interface Bounds {
  readonly low: Point3d;
  readonly high: Point3d;
}

export function boundsOf(points: readonly Point3d[]): Bounds {
  const extreme = (pick: typeof Math.min, start: number): Point3d =>
    points.reduce<Point3d>((a, b) => [pick(a[0], b[0]), pick(a[1], b[1]), pick(a[2], b[2])], [start, start, start]);
  return { low: extreme(Math.min, Infinity), high: extreme(Math.max, -Infinity) };
}

export const isInside = ({ low, high }: Bounds, point: Point3d, margin: number): boolean =>
  point.every((value, axis) => value >= low[axis] - margin && value <= high[axis] + margin);

export const showPoint = (point: readonly number[]): string => `(${point.map((value) => show(value, 7)).join(', ')})`;
