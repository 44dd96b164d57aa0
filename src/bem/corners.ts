import type { Curve, Outline } from './outline.js';
import type { Piece } from './pieces.js';
import { angleBetween, boundsOf, distance, lengthOf, tangentAt, type Point } from './segment.js';

/** A point where tractions may be singular, toward which the mesh is graded. */
export interface Corner {
  readonly point: Point;
  /** The length that elements next to it should have at the default refinement, m. */
  readonly size: number;
  /** Whether it is a tip that just touches an interface. */
  readonly isTip: boolean;
  /** Whether a wall meets the surface squarely here. In SH its image continues it, so the field is smooth. */
  readonly isSquare?: boolean;
}

/** Element length at each kind of corner, over the size of the curve: the stronger the singularity, the smaller. */
const GRADING = {
  /** The edge of a strip on the surface: r^(−1/2), and oscillating. */
  edge: 0.01,
  /** A right angle that points into the soil: r^(−0.45). Blunter ones are milder. */
  salient: 0.025,
  /** Where a boundary meets the surface or an interface, or the condition on it changes. */
  junction: 0.12,
  /** A tip that just touches an interface: toward r^(−1) as the ground beyond grows stiffer. */
  touchingTip: 2e-6,
};
/** A smaller turn counts as smooth, as on a polygon that stands for a curve. */
const LEAST_TURN = 0.3;
/** A wall that leans by less than this, in rad, is upright. */
const SQUARE = 0.01;

function grading(
  before: Piece | undefined,
  after: Piece | undefined,
  point: Point,
  kind: Curve['kind'],
  interfaces: readonly number[],
): number {
  if (kind === 'surface') return before?.shape === after?.shape ? Infinity : GRADING.edge;
  if (!before || !after) {
    // The flatter a wall leaves the surface, the more its end is like the edge of a strip.
    const inward = after ? tangentAt(after, -1)[0] : tangentAt(before!, 1)[0];
    return GRADING.junction * (GRADING.edge / GRADING.junction) ** Math.max(0, inward);
  }
  // The soil lies on the outside of a negative turn.
  const turn = -angleBetween(tangentAt(before, 1), tangentAt(after, -1));
  const [from, to] = [before.start[1] - point[1], after.end[1] - point[1]];
  // Walls that stand on bedrock follow each other in a curve without meeting.
  const meet = distance(before.end, point) < 1e-6 * lengthOf(after);
  if (meet && turn > LEAST_TURN && from * to > 0 && interfaces.includes(point[1])) return GRADING.touchingTip;
  const bend =
    turn > LEAST_TURN
      ? GRADING.salient * Math.max(1, (Math.PI / 2 / turn) ** 2)
      : turn < -LEAST_TURN
        ? 2 * GRADING.junction
        : Infinity;
  return Math.min(
    bend,
    interfaces.includes(point[1]) ? GRADING.junction : Infinity,
    before.shape === after.shape ? Infinity : GRADING.salient,
  );
}

export function cornersOf({ curves, ground: { interfaces } }: Outline): Corner[] {
  return curves.flatMap(({ pieces, kind }) => {
    const { left, right, top, bottom } = boundsOf(pieces);
    const extent = distance([left, top], [right, bottom]);
    const joints = pieces.map((after, i): [Piece | undefined, Piece | undefined, Point] => [
      kind === 'loop' ? pieces.at(i - 1) : pieces[i - 1],
      after,
      after.start,
    ]);
    if (kind !== 'loop') joints.push([pieces.at(-1), undefined, pieces.at(-1)!.end]);
    return joints.flatMap(([before, after, point]) => {
      const share = grading(before, after, point, kind, interfaces);
      // Near an interface, the field has that gap as a second, smaller scale.
      const gap = Math.min(...interfaces.map((z) => Math.abs(z - point[1]) || Infinity));
      const size = share * Math.min(extent, Math.max(extent / 100, 10 * gap));
      const isSquare =
        !(before && after) && Math.abs((after ? tangentAt(after, -1) : tangentAt(before!, 1))[0]) < SQUARE;
      return share === Infinity ? [] : [{ point, size, isTip: share === GRADING.touchingTip, isSquare }];
    });
  });
}

/** The field within an element's length of a corner errs by percents. Elements shorter by this share resolve it. */
const BESIDE_POINT = 0.02;

/** Grades corners more finely where the field is wanted beside them, and those that may be their mirror images. */
export function gradedForPoints(corners: readonly Corner[], dofs: number, points: readonly Point[] = []): Corner[] {
  const watched = corners.filter(
    ({ point, size, isSquare }) => !(isSquare && dofs === 1) && points.some((other) => distance(point, other) < size),
  );
  return corners.map((corner) =>
    !corner.isTip &&
    watched.some(({ point, size }) => point[1] === corner.point[1] && Math.abs(size / corner.size - 1) < 1e-6)
      ? { ...corner, size: BESIDE_POINT * corner.size }
      : corner,
  );
}

/** Directions within this angle of each other graze, rad. */
const GRAZING = 0.01;
/** Against an arc's length, how far it must part from what it grazes along its first element. Less drowns in rounding. */
const LEAST_PARTING = 5e-7;

/** The shortest element at a point, given the pieces that end there; 0 unless an arc grazes the level or another piece. */
export function shortestAt(point: Point, meeting: readonly Piece[]): number {
  const tangents = meeting.map((piece) => tangentAt(piece, piece.start === point ? -1 : 1));
  const grazes = (i: number): boolean =>
    [[1, 0] as const, ...tangents.filter((_, j) => j !== i)].some(
      (other) => Math.abs(Math.sin(angleBetween(tangents[i], other))) < GRAZING,
    );
  // Along a length s, an arc parts from its tangent by s² / (2 · radius).
  const lengths = meeting.map((piece, i) =>
    piece.sweep && grazes(i) ? lengthOf(piece) * Math.sqrt((2 * LEAST_PARTING) / Math.abs(piece.sweep)) : 0,
  );
  return Math.max(0, ...lengths);
}
