/** `[x, z]` in m, with z down. */
export type Point = readonly [x: number, z: number];

/** A straight line or a circular arc, run through by a parameter t from −1 to 1 at constant speed. */
export interface Segment {
  readonly start: Point;
  readonly end: Point;
  /** The angle through which an arc turns, in rad, positive from x toward z. Absent or 0 for a straight line. */
  readonly sweep?: number;
}

export const distance = (a: Point, b: Point): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
const sinc = (angle: number): number => (angle === 0 ? 1 : Math.sin(angle) / angle);

export function lengthOf({ start, end, sweep = 0 }: Segment): number {
  return distance(start, end) / sinc(sweep / 2);
}

/** The chord from start to end, turned by `angle` and scaled. */
function turnedChord({ start, end }: Segment, angle: number, factor: number): Point {
  const dx = factor * (end[0] - start[0]);
  const dz = factor * (end[1] - start[1]);
  if (angle === 0) return [dx, dz];
  return [dx * Math.cos(angle) - dz * Math.sin(angle), dx * Math.sin(angle) + dz * Math.cos(angle)];
}

export function pointAt(segment: Segment, t: number): Point {
  if (t === 1) return segment.end;
  const half = (segment.sweep ?? 0) / 2;
  const share = (t + 1) / 2;
  const step = turnedChord(segment, half * (share - 1), (share * sinc(half * share)) / sinc(half));
  return [segment.start[0] + step[0], segment.start[1] + step[1]];
}

export function tangentAt(segment: Segment, t: number): Point {
  return turnedChord(segment, ((segment.sweep ?? 0) * t) / 2, 1 / distance(segment.start, segment.end));
}

/** The unit normal (tz, −tx). On an oriented boundary it points out of the soil. */
export function normalAt(segment: Segment, t: number): Point {
  const tangent = tangentAt(segment, t);
  return [tangent[1], -tangent[0]];
}

/** The part from t = `from` to t = `to`, with all other fields kept. */
export function partOf<S extends Segment>(segment: S, from: number, to: number): S {
  return {
    ...segment,
    start: pointAt(segment, from),
    end: pointAt(segment, to),
    sweep: ((segment.sweep ?? 0) * (to - from)) / 2,
  };
}

export function reversed<S extends Segment>(segment: S): S {
  return { ...segment, start: segment.end, end: segment.start, sweep: -(segment.sweep ?? 0) };
}

/** The angle from direction a to direction b, within ±π. */
export function angleBetween(a: Point, b: Point): number {
  return Math.atan2(a[0] * b[1] - a[1] * b[0], a[0] * b[0] + a[1] * b[1]);
}

/** The parameter of the segment's point nearest to `point`. An arc must turn by less than π. */
export function nearestParameter(segment: Segment, point: Point): number {
  const [middle, tangent, length] = [pointAt(segment, 0), tangentAt(segment, 0), lengthOf(segment)];
  const along = (point[0] - middle[0]) * tangent[0] + (point[1] - middle[1]) * tangent[1];
  const across = (point[1] - middle[1]) * tangent[0] - (point[0] - middle[0]) * tangent[1];
  const curvature = (segment.sweep ?? 0) / length;
  const arcLength = curvature === 0 ? along : Math.atan2(along * curvature, 1 - across * curvature) / curvature;
  return Math.max(-1, Math.min(1, (2 * arcLength) / length));
}

export function distanceTo(segment: Segment, point: Point): number {
  return distance(point, pointAt(segment, nearestParameter(segment, point)));
}

/** Parts along which x and z each only rise or only fall: an arc is cut where it runs level or upright. */
export function monotoneParts<S extends Segment>(segment: S): S[] {
  const { sweep = 0 } = segment;
  if (sweep === 0) return [segment];
  const heading = angleBetween([1, 0], tangentAt(segment, 0));
  const cuts: number[] = [];
  for (let quarter = -6; quarter <= 6; quarter++) {
    const t = (2 * ((quarter * Math.PI) / 2 - heading)) / sweep;
    if (Math.abs(t) < 1 - 1e-6) cuts.push(t);
  }
  const breaks = [-1, ...cuts.sort((a, b) => a - b), 1];
  return breaks.slice(1).map((to, i) => partOf(segment, breaks[i], to));
}

/** The parameter at which a monotone segment reaches a depth between those of its ends. */
export function parameterAtDepth(segment: Segment, z: number): number {
  const rising = segment.end[1] > segment.start[1];
  let [low, high] = [-1, 1];
  for (let step = 0; step < 54; step++) {
    const middle = (low + high) / 2;
    if (pointAt(segment, middle)[1] < z === rising) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** ½ ∫ (x dz − z dx) along the segment, with x measured from `origin`. */
export function sweptArea(segment: Segment, origin: number): number {
  const { start, end, sweep = 0 } = segment;
  const bulge = sweep === 0 ? 0 : ((lengthOf(segment) / sweep) ** 2 * (sweep - Math.sin(sweep))) / 2;
  return ((start[0] - origin) * end[1] - (end[0] - origin) * start[1]) / 2 + bulge;
}

/** The least and greatest x and z of the ends of some segments. */
export function boundsOf(segments: readonly Segment[]): { left: number; right: number; top: number; bottom: number } {
  const bounds = { left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
  for (const [x, z] of segments.flatMap(({ start, end }) => [start, end])) {
    bounds.left = Math.min(bounds.left, x);
    bounds.right = Math.max(bounds.right, x);
    bounds.top = Math.min(bounds.top, z);
    bounds.bottom = Math.max(bounds.bottom, z);
  }
  return bounds;
}

/** The pieces that end at each point. */
export function piecesAtEnds<P extends Segment>(pieces: readonly P[]): Map<Point, P[]> {
  const meeting = new Map<Point, P[]>();
  for (const piece of pieces)
    for (const point of [piece.start, piece.end]) meeting.set(point, [...(meeting.get(point) ?? []), piece]);
  return meeting;
}
