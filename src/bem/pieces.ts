// From users' shapes to clean pieces: snapped to the interfaces and to each other, monotone, and checked.
import { linspace } from '../numerics/sequences.js';
import { isRecord, requireBetween } from '../support/checks.js';
import { describe, GeometryError, InputError, show } from '../support/errors.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import {
  boundsOf,
  distance,
  distanceTo,
  lengthOf,
  monotoneParts,
  nearestParameter,
  normalAt,
  pointAt,
  type Point,
  type Segment,
} from './segment.js';
import { requirePoint, type Shape } from './shapes.js';

/** A part of a user's segment. Pieces that meet share the very same `Point` object. */
export interface Piece extends Segment {
  /** The index of its shape. */
  readonly shape: number;
  /** How messages name it. */
  readonly label: string;
}

/** The depths at which the soil changes; none in a full space. */
export interface Ground {
  /** Ascending, starting with the free surface. */
  readonly interfaces: readonly number[];
  /** The depth of rigid bedrock, or Infinity. */
  readonly bedrock: number;
}

/** Points closer than this share of the whole boundary's size are one point. */
const SNAP = 1e-6;

export const showPoint = ([x, z]: Point): string => `(${show(x, 7)}, ${show(z, 7)})`;

function rawPieces(shapes: readonly Shape[]): Piece[] {
  if (shapes.length === 0) throw new InputError('There is no boundary. Give at least one shape.');
  return shapes.flatMap((given, shape) => {
    if (!isRecord(given) || !Array.isArray(given.segments) || given.segments.length === 0) {
      throw new InputError(
        `Shape ${shape + 1} must have a name and a list of segments, as stripFoundation, polygon and arc give; it is ${describe(given)}.`,
      );
    }
    requireWithinLimit(
      `segments of ${describe(given.name)}`,
      given.segments.length,
      limits.boundarySegments,
      'Use a coarser outline: the mesh is refined automatically.',
    );
    return given.segments.map((segment, index) => {
      const label = `segment ${segment?.id ?? index + 1} of ${describe(given.name)}`;
      const [start, end] = [
        requirePoint(`The start of ${label}`, segment?.start),
        requirePoint(`The end of ${label}`, segment.end),
      ];
      return {
        start,
        end,
        sweep: requireBetween(`The sweep of ${label}`, segment.sweep ?? 0, -6.2, 6.2),
        shape,
        label,
      };
    });
  });
}

function requireInSoil(piece: Piece, { interfaces, bedrock }: Ground): void {
  for (const point of [piece.start, piece.end]) {
    if (point[1] < (interfaces[0] ?? -Infinity)) {
      throw new GeometryError(
        `The ${piece.label} is airborne: it reaches ${showPoint(point)}, above the ground. Depth z points down from 0, and is −y of a Gmsh mesh; keep only what touches the soil.`,
      );
    }
    if (point[1] >= bedrock) {
      throw new GeometryError(
        `The ${piece.label} reaches ${showPoint(point)}, on or in the rigid bedrock at ${show(bedrock)} m. Keep soil under it, or model the rock as a stiff halfspace.`,
      );
    }
  }
}

/** The points of `a` that are locally nearest to `b`. An arc may touch there, or cross twice between two samples. */
function closestApproaches(a: Piece, b: Piece, steps: number): Point[] {
  const gap = (t: number): number => distanceTo(b, pointAt(a, t));
  const samples = linspace(-1, 1, steps + 1);
  const gaps = samples.map(gap);
  return samples.flatMap((t, i) => {
    if (gaps[i] > gaps[i - 1] || gaps[i] > gaps[i + 1]) return [];
    let [low, high] = [samples[i - 1] ?? t, samples[i + 1] ?? t];
    for (let step = 0; step < 40; step++) {
      const third = (high - low) / 3;
      if (gap(low + third) < gap(high - third)) high -= third;
      else low += third;
    }
    return [pointAt(a, low)];
  });
}

/** Where two pieces meet other than at a shared end, if they do. */
function contactOf(a: Piece, b: Piece, tolerance: number): Point | undefined {
  const shared = [a.start, a.end].filter((point) => point === b.start || point === b.end);
  const steps = a.sweep || b.sweep ? 16 : 2;
  const side = (t: number): number => {
    const point = pointAt(a, t);
    const nearest = nearestParameter(b, point);
    const [foot, normal] = [pointAt(b, nearest), normalAt(b, nearest)];
    return (point[0] - foot[0]) * normal[0] + (point[1] - foot[1]) * normal[1];
  };
  const candidates = [a.start, pointAt(a, 0), a.end, b.start, pointAt(b, 0), b.end];
  for (let i = 0; i < steps; i++) {
    let [low, high] = [(2 * i) / steps - 1, (2 * i + 2) / steps - 1];
    const first = side(low);
    if (first * side(high) > 0) continue;
    for (let step = 0; step < 40; step++) {
      const middle = (low + high) / 2;
      if (side(middle) * first > 0) low = middle;
      else high = middle;
    }
    candidates.push(pointAt(a, low));
  }
  if (a.sweep || b.sweep) candidates.push(...closestApproaches(a, b, steps));
  const clear = Math.min(100 * tolerance, 0.25 * Math.min(lengthOf(a), lengthOf(b)));
  return candidates.find(
    (point) =>
      shared.every((end) => distance(point, end) > clear) &&
      distanceTo(a, point) + distanceTo(b, point) < tolerance / 4,
  );
}

/** Refuses pieces that cross, touch or overlap. */
export function requireApart(pieces: readonly Piece[], tolerance: number): void {
  const boxed = pieces.map((piece) => ({ piece, ...boundsOf([piece]) })).sort((a, b) => a.left - b.left);
  boxed.forEach((a, i) => {
    for (let j = i + 1; j < boxed.length && boxed[j].left <= a.right + tolerance; j++) {
      const b = boxed[j];
      if (b.top > a.bottom + tolerance || a.top > b.bottom + tolerance) continue;
      const point = contactOf(a.piece, b.piece, tolerance);
      if (point)
        throw new GeometryError(
          `The ${a.piece.label} crosses or overlaps the ${b.piece.label} at ${showPoint(point)}. Boundaries may meet only end to end.`,
        );
    }
  });
}

/** Makes one object of all points that lie within `tolerance`, m, of each other. */
export interface Snapping {
  snap(point: Point): Point;
  readonly tolerance: number;
}

/** The monotone pieces of some shapes, wherever they lie. */
export function snappedPieces(shapes: readonly Shape[], ground: Ground): Snapping & { pieces: Piece[] } {
  const raw = rawPieces(shapes);
  const { left, right, top, bottom } = boundsOf(raw);
  const tolerance = SNAP * Math.hypot(right - left, bottom - top);
  const known = new Map<string, Point>();
  const snap = ([x, depth]: Point): Point => {
    const z = ground.interfaces.find((level) => Math.abs(level - depth) <= tolerance) ?? depth;
    const [column, row] = [Math.round(x / tolerance), Math.round(z / tolerance)];
    for (let cell = 0; cell < 9; cell++) {
      const near = known.get(`${column + (cell % 3) - 1} ${row + Math.floor(cell / 3) - 1}`);
      if (near) return near;
    }
    const point: Point = [x, z];
    known.set(`${column} ${row}`, point);
    return point;
  };
  const snapped = (piece: Piece): Piece => ({ ...piece, start: snap(piece.start), end: snap(piece.end) });
  const pieces = raw.map(snapped).flatMap((piece) => {
    if (piece.start === piece.end)
      throw new GeometryError(`The ${piece.label} has zero length, at ${showPoint(piece.start)}. Remove it.`);
    return monotoneParts(piece)
      .map(snapped)
      .filter((part) => part.start !== part.end);
  });
  return { pieces, tolerance, snap };
}

/** The pieces of some shapes in the soil, and the distance within which points were taken as one. */
export function cleanPieces(shapes: readonly Shape[], ground: Ground): { pieces: Piece[]; tolerance: number } {
  const { pieces, tolerance } = snappedPieces(shapes, ground);
  for (const piece of pieces) requireInSoil(piece, ground);
  return { pieces, tolerance };
}
