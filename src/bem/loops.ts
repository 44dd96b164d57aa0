// From the directed edges around a region to its closed loops, and its connected parts.
import { groupBy } from '../numerics/sequences.js';
import { GeometryError } from '../support/errors.js';
import { encloses } from './outline.js';
import { showPoint, type Piece } from './pieces.js';
import { angleBetween, lengthOf, pointAt, reversed, sweptArea, type Point } from './segment.js';

export interface Loop {
  readonly pieces: readonly Piece[];
  /** Positive if the normals point out of what it encloses, m². */
  readonly area: number;
}

/** Directions are taken this share of the shortest piece away from a vertex, which tells tangent arcs apart. */
const STEP = 0.01;

/** The direction in which a piece leaves a vertex, at which no piece is shorter than `shortest`. */
export function headingOf(piece: Piece, shortest: number): Point {
  const [x, z] = pointAt(piece, (2 * STEP * shortest) / lengthOf(piece) - 1);
  return [x - piece.start[0], z - piece.start[1]];
}

/** Of the pieces that leave the end of `last`, the one that turns furthest into the region (`sense` 1) or out of it. */
function tightestTurn(last: Piece, choices: readonly Piece[], sense: number): Piece {
  const shortest = Math.min(...[last, ...choices].map(lengthOf));
  const heading = (piece: Piece): Point => headingOf(piece, shortest);
  const back = heading(reversed(last));
  const opening = (piece: Piece): number => (2 * Math.PI - sense * angleBetween(back, heading(piece))) % (2 * Math.PI);
  return choices.reduce((best, piece) => (opening(piece) < opening(best) ? piece : best));
}

function loopsOf(pieces: readonly Piece[], sense: number): Loop[] {
  const [leaving, unused] = [groupBy(pieces, ({ start }) => start), new Set(pieces)];
  const loops: Loop[] = [];
  for (const first of unused) {
    const loop = [first];
    for (let last = first; ;) {
      const choices = (leaving.get(last.end) ?? []).filter((piece) => unused.has(piece));
      if (choices.length === 0) {
        throw new GeometryError(
          `The outlines at ${showPoint(last.end)}, by the ${last.label}, are too close to tell apart. Make them meet exactly, or move them apart.`,
        );
      }
      last = choices.length === 1 ? choices[0] : tightestTurn(last, choices, sense);
      unused.delete(last);
      if (last === first) break;
      loop.push(last);
    }
    loops.push({ pieces: loop, area: loop.reduce((sum, piece) => sum + sweptArea(piece, first.start[0]), 0) });
  }
  return loops;
}

/**
 * The connected parts of the region out of which the normals point (`sense` 1), or into which they point (−1). Each is
 * its outer loop, then those of its holes.
 */
export function partsWithin(pieces: readonly Piece[], sense: number): Loop[][] {
  const loops = loopsOf(pieces, sense);
  const outer = loops.filter(({ area }) => sense * area > 0).sort((a, b) => sense * (a.area - b.area));
  const parts = outer.map((loop) => [loop]);
  for (const hole of loops.filter((loop) => !outer.includes(loop)))
    parts.find(([loop]) => encloses(loop, pointAt(hole.pieces[0], 0)))?.push(hole);
  return parts;
}
