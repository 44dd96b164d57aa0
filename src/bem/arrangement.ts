// The planar arrangement of lines and arcs: they are split wherever they meet, and what overlaps becomes one edge.
import type { Piece, Snapping } from './pieces.js';
import {
  boundsOf,
  distance,
  distanceTo,
  lengthOf,
  nearestParameter,
  normalAt,
  pointAt,
  tangentAt,
  type Point,
  type Segment,
} from './segment.js';

/** A monotone piece, and the numbers of all that run along it. */
export interface Edge extends Piece {
  readonly tags: readonly number[];
}

/** The radius has the sign of the sweep. */
function circleOf(arc: Segment): { centre: Point; radius: number } {
  const [radius, middle, normal] = [lengthOf(arc) / arc.sweep!, pointAt(arc, 0), normalAt(arc, 0)];
  return { centre: [middle[0] - radius * normal[0], middle[1] - radius * normal[1]], radius };
}

const along = ([x, z]: Point, [dx, dz]: Point, length: number): Point => [x + length * dx, z + length * dz];

/** Where the whole lines or circles of two segments meet. Those that overlap by less than `tolerance` touch once. */
function meetings(a: Segment, b: Segment, tolerance: number): Point[] {
  if (!a.sweep && !b.sweep) {
    const [direction, normal] = [tangentAt(a, 0), normalAt(b, 0)];
    const slope = direction[0] * normal[0] + direction[1] * normal[1];
    const offset = (b.start[0] - a.start[0]) * normal[0] + (b.start[1] - a.start[1]) * normal[1];
    return Math.abs(slope) * Math.min(lengthOf(a), lengthOf(b)) < 1e-3 * tolerance
      ? []
      : [along(a.start, direction, offset / slope)];
  }
  if (!a.sweep) return meetings(b, a, tolerance);
  const { centre, radius } = circleOf(a);
  // The common chord lies `offset` from the centre along `axis`.
  let axis: Point, offset: number, overlap: number;
  if (b.sweep) {
    const other = circleOf(b);
    const [apart, r, s] = [distance(centre, other.centre), Math.abs(radius), Math.abs(other.radius)];
    if (apart < tolerance) return [];
    axis = [(other.centre[0] - centre[0]) / apart, (other.centre[1] - centre[1]) / apart];
    offset = (apart ** 2 + r * r - s * s) / (2 * apart);
    overlap = Math.min(r + s - apart, apart - Math.abs(r - s));
  } else {
    axis = normalAt(b, 0);
    offset = (b.start[0] - centre[0]) * axis[0] + (b.start[1] - centre[1]) * axis[1];
    overlap = Math.abs(radius) - Math.abs(offset);
  }
  if (overlap < -tolerance) return [];
  if (overlap < tolerance) {
    const isShared = (end: Point): boolean => distanceTo(a, end) + distanceTo(b, end) < tolerance;
    return [a.start, a.end, b.start, b.end].some(isShared)
      ? []
      : [along(centre, axis, Math.sign(offset) * Math.abs(radius))];
  }
  const [foot, half] = [along(centre, axis, offset), Math.sqrt(radius ** 2 - offset ** 2)];
  return [half, -half].map((length) => along(foot, [-axis[1], axis[0]], length));
}

/** Edges that meet only at their ends, among which are any `points` that lie on them. */
export function arrange(given: readonly Edge[], { snap, tolerance }: Snapping, points: readonly Point[] = []): Edge[] {
  const boxed = given.map((edge) => ({ edge, ...boundsOf([edge]) }));
  const vertices = new Set([...given.flatMap(({ start, end }) => [start, end]), ...points]);
  const sorted = boxed.toSorted((a, b) => a.left - b.left);
  sorted.forEach((a, i) => {
    for (let j = i + 1; j < sorted.length && sorted[j].left <= a.right + tolerance; j++) {
      const b = sorted[j];
      if (b.top > a.bottom + tolerance || a.top > b.bottom + tolerance) continue;
      for (const point of meetings(a.edge, b.edge, tolerance))
        if (distanceTo(a.edge, point) < tolerance && distanceTo(b.edge, point) < tolerance) vertices.add(snap(point));
    }
  });

  // Snapping moves a crossing by up to this much.
  const reach = 3 * tolerance;
  const [all, edges, leaving] = [[...vertices], [] as Edge[], new Map<Point, number[]>()];
  for (const { edge, left, right, top, bottom } of boxed) {
    const stops = all
      .filter(([x, z]) => x > left - reach && x < right + reach && z > top - reach && z < bottom + reach)
      .filter((point) => point !== edge.start && point !== edge.end && distanceTo(edge, point) < reach)
      .map((point) => ({ point, t: nearestParameter(edge, point) }))
      .filter(({ t }) => Math.abs(t) < 1)
      .sort((a, b) => a.t - b.t);
    [...stops, { point: edge.end, t: 1 }].forEach(({ point: end, t }, i) => {
      const { point: start, t: from } = stops[i - 1] ?? { point: edge.start, t: -1 };
      const sweep = ((edge.sweep ?? 0) * (t - from)) / 2;
      // An arc that bulges by less than the tolerance is straight: snapping may have left it far from monotone.
      const part = { ...edge, start, end, sweep: Math.abs(sweep) * distance(start, end) < 8 * tolerance ? 0 : sweep };
      const twin = leaving
        .get(start)
        ?.find(
          (k) =>
            (edges[k].start === end || edges[k].end === end) &&
            distance(pointAt(edges[k], 0), pointAt(part, 0)) < 2 * reach,
        );
      if (twin !== undefined) return void (edges[twin] = { ...edges[twin], tags: [...edges[twin].tags, ...edge.tags] });
      for (const point of [start, end]) leaving.set(point, [...(leaving.get(point) ?? []), edges.length]);
      edges.push(part);
    });
  }
  return edges;
}
