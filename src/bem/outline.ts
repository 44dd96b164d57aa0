import { GeometryError } from '../support/errors.js';
import { cleanPieces, requireApart, showPoint, type Ground, type Piece } from './pieces.js';
import {
  angleBetween,
  boundsOf,
  parameterAtDepth,
  partOf,
  piecesAtEnds,
  pointAt,
  reversed,
  sweptArea,
  tangentAt,
  type Point,
} from './segment.js';
import type { Shape } from './shapes.js';

/** Pieces end to end, directed so that `normalAt` points out of the soil, and cut at every interface. */
export interface Curve {
  readonly pieces: readonly Piece[];
  /** A closed loop; an excavation, which the surface closes; or a stretch of the surface itself. */
  readonly kind: 'loop' | 'excavation' | 'surface';
  /** Of the hole that it encloses, m². */
  readonly area: number;
}

/** The boundary of the soil, other than its free surface. */
export interface Outline {
  readonly curves: readonly Curve[];
  readonly ground: Ground;
  /** Where the field is wanted. */
  readonly fieldPoints?: readonly Point[];
}

/** Whether a point lies in what a curve encloses: a ray to the right crosses it an odd number of times. */
export function encloses({ pieces }: Pick<Curve, 'pieces'>, [x, z]: Point): boolean {
  const crossed = pieces.filter(
    (piece) => piece.start[1] <= z !== piece.end[1] <= z && pointAt(piece, parameterAtDepth(piece, z))[0] > x,
  );
  return crossed.length % 2 === 1;
}

/** Joins pieces end to end. A chain ends where `isEnd` holds or where no other piece goes on. */
export function chains<P extends Piece>(pieces: readonly P[], isEnd: (point: Point) => boolean): P[][] {
  const meeting = piecesAtEnds(pieces);
  for (const [point, met] of meeting) {
    if (met.length <= 2 || isEnd(point)) continue;
    throw new GeometryError(
      `The boundary branches at ${showPoint(point)}, where the ${met.map(({ label }) => label).join(', the ')} meet. Keep only the lines that touch the soil.`,
    );
  }
  const unused = new Set(pieces);
  const follow = (point: Point): P[] => {
    const chain: P[] = [];
    for (
      let next;
      !isEnd(point) && (next = meeting.get(point)!.find((piece) => unused.has(piece)));
      point = chain[chain.length - 1].end
    ) {
      unused.delete(next);
      chain.push(next.start === point ? next : reversed(next));
    }
    return chain;
  };
  const found: P[][] = [];
  for (const piece of unused) {
    unused.delete(piece);
    const onward = follow(piece.end);
    found.push([...follow(piece.start).map(reversed).reverse(), piece, ...onward]);
  }
  return found;
}

function buriedCurve(chain: Piece[], onSurface: (point: Point) => boolean): Curve {
  const [first, last] = [chain[0], chain[chain.length - 1]];
  const loose =
    first.start === last.end
      ? undefined
      : !onSurface(first.start)
        ? ([first, first.start] as const)
        : !onSurface(last.end)
          ? ([last, last.end] as const)
          : undefined;
  if (loose) {
    throw new GeometryError(
      `The ${loose[0].label} ends inside the soil, at ${showPoint(loose[1])}. A boundary must be closed, or start and end on the surface.`,
    );
  }
  const area = chain.reduce((sum, piece) => sum + sweptArea(piece, first.start[0]), 0);
  const kind = onSurface(first.start) ? 'excavation' : 'loop';
  return { pieces: area < 0 ? chain : chain.map(reversed).reverse(), kind, area: Math.abs(area) };
}

/** A piece of the surface, directed to the right, without what spans the mouth of an excavation and so touches no soil. */
function withoutLids(piece: Piece, mouths: readonly (readonly [Point, Point])[]): Piece[] {
  return mouths.reduce(
    (parts, [left, right]) =>
      parts.flatMap((part) => [
        ...(part.start[0] < left[0] ? [{ ...part, end: part.end[0] < left[0] ? part.end : left }] : []),
        ...(part.end[0] > right[0] ? [{ ...part, start: part.start[0] > right[0] ? part.start : right }] : []),
      ]),
    [piece.start[0] < piece.end[0] ? piece : reversed(piece)],
  );
}

/** Makes one piece of each straight run of a shape, so that the mesh need not follow a user's nodes. */
function joinRuns(pieces: readonly Piece[]): Piece[] {
  const joined = [pieces[0]];
  for (const piece of pieces.slice(1)) {
    const last = joined[joined.length - 1];
    const inLine =
      !last.sweep && !piece.sweep && Math.abs(angleBetween(tangentAt(last, 1), tangentAt(piece, -1))) < 1e-6;
    if (inLine && last.shape === piece.shape) joined[joined.length - 1] = { ...last, end: piece.end };
    else joined.push(piece);
  }
  return joined;
}

export function cutAtInterfaces<P extends Piece>(piece: P, interfaces: readonly number[]): P[] {
  const { top, bottom } = boundsOf([piece]);
  const levels = interfaces.filter((z) => z > top && z < bottom);
  if (piece.start[1] > piece.end[1]) levels.reverse();
  const breaks = [-1, ...levels.map((z) => parameterAtDepth(piece, z)), 1];
  const ends = [piece.start, ...levels.map((z, i): Point => [pointAt(piece, breaks[i + 1])[0], z]), piece.end];
  return breaks.slice(1).map((to, i) => ({ ...partOf(piece, breaks[i], to), start: ends[i], end: ends[i + 1] }));
}

/**
 * Checks shapes and makes oriented curves of them. Crossing, zero-length, airborne and loose segments are refused by
 * name. With `keepVertices`, every end of a segment stays an end of an element.
 */
export function outlineOf(shapes: readonly Shape[], ground: Ground, keepVertices = false): Outline {
  const { pieces, tolerance } = cleanPieces(shapes, ground);
  const onSurface = (point: Point): boolean => point[1] === ground.interfaces[0];
  const isFlat = (piece: Piece): boolean => onSurface(piece.start) && onSurface(piece.end);
  const below = pieces.filter((piece) => !isFlat(piece));
  requireApart(below, tolerance);
  const buried = chains(below, onSurface).map((chain) => buriedCurve(chain, onSurface));
  for (const inner of buried) {
    const outer = buried.find((curve) => curve !== inner && encloses(curve, pointAt(inner.pieces[0], 0)));
    if (!outer) continue;
    throw new GeometryError(
      `The ${inner.pieces[0].label} lies inside the boundary of the ${outer.pieces[0].label}, where there is no soil. Remove the inner boundary.`,
    );
  }
  const mouths = buried
    .filter(({ kind }) => kind === 'excavation')
    .map(({ pieces: own }) => [own[0].start, own[own.length - 1].end] as const);
  const flat = pieces.filter(isFlat).flatMap((piece) => withoutLids(piece, mouths));
  requireApart(flat, tolerance);
  const surface = chains(flat, () => false).map((chain): Curve => ({ pieces: chain, kind: 'surface', area: 0 }));
  const curves = [...buried, ...surface].map((curve) => ({
    ...curve,
    pieces: (keepVertices ? curve.pieces : joinRuns(curve.pieces)).flatMap((piece) =>
      cutAtInterfaces(piece, ground.interfaces),
    ),
  }));
  return { curves, ground };
}
