// Facets in one plane make a face, which is cut into a few large patches, however finely it was meshed.
import { groupBy } from '../../numerics/sequences.js';
import { connected, type JoinedFacet } from './facets.js';
import { bilinear, fitted, oriented, type Patch } from './patch.js';
import { between, cross, distance, distanceToLine, dot, mean, minus, unit, type Point3d } from './vectors.js';

/** The depths at which patches end. */
export interface Levels {
  /** The surface and the layer interfaces, ascending. */
  readonly depths: readonly number[];
  /** Those of them along which tractions are singular. */
  readonly singular: ReadonlySet<number>;
  /** Nearer points coincide, m. */
  readonly tolerance: number;
}

interface Side {
  readonly start: Point3d;
  readonly end: Point3d;
  readonly singular: boolean;
}

/** The cosine of the least kink that counts as an edge. At 32°, tractions grow as the distance to the power −0.15. */
const EDGE_COSINE = 0.85;

/** Whether tractions are singular along a facet's side: at a rim, at an edge, or where it runs along such a level. */
export function isSingularSide(facet: JoinedFacet, i: number, levels: Levels): boolean {
  const other = facet.neighbours[i];
  if (!other || dot(facet.normal, other.normal) < EDGE_COSINE) return true;
  const [z, next] = [i, i + 1].map((k) => facet.corners[k % facet.corners.length][2]);
  const isLevel = ({ corners }: JoinedFacet): boolean => corners.every((corner) => corner[2] === z);
  return z === next && levels.singular.has(z) && !(isLevel(facet) && isLevel(other));
}

/** The flat facets of each face, and each curved facet on its own. */
export const facesOf = (facets: readonly JoinedFacet[], { tolerance }: Levels): JoinedFacet[][] =>
  connected(
    facets,
    (seed, other) =>
      seed.isFlat &&
      other.isFlat &&
      seed.shape === other.shape &&
      dot(seed.normal, other.normal) > 0 &&
      other.corners.every((corner) => Math.abs(dot(minus(corner, seed.corners[0]), seed.normal)) <= 4 * tolerance),
  );

/** The sides around a face and its holes, with those in one line joined. */
function rimOf(face: readonly JoinedFacet[], levels: Levels): Side[] {
  const members = new Set(face);
  const sides = face.flatMap((facet) =>
    facet.corners.flatMap((start, i) =>
      members.has(facet.neighbours[i]!)
        ? []
        : [{ start, end: facet.corners[(i + 1) % facet.corners.length], singular: isSingularSide(facet, i, levels) }],
    ),
  );
  const leaving = groupBy(sides, ({ start }) => start);
  const sequel = ({ start, end, singular }: Side): Side | undefined => {
    const [next, other] = leaving.get(end) ?? [];
    const goesOn = next && !other && next.singular === singular;
    return goesOn && distanceToLine(end, start, next.end) <= 4 * levels.tolerance ? next : undefined;
  };
  const sequels = new Set(sides.map(sequel));
  return sides
    .filter((side) => !sequels.has(side))
    .map((side) => {
      let last = side;
      for (let next = sequel(last); next; next = sequel(last)) last = next;
      return { ...side, end: last.end };
    });
}

type Outline = Pick<Patch, 'singular' | 'isTriangle'> & { readonly corners: [Point3d, Point3d, Point3d, Point3d] };

/** Triangles from the middle of a convex polygon to each side; nothing if it is not convex. */
function fanOf(rim: readonly Side[]): Outline[] | undefined {
  const centre = mean(rim.map(({ start }) => start));
  const direction = ({ start, end }: Side): Point3d => unit(minus(end, start));
  const [leaving, arriving] = [new Map(rim.map((s) => [s.start, s])), new Map(rim.map((s) => [s.end, s]))];
  const turns = rim.map((side) => cross(direction(side), direction(leaving.get(side.end)!))[2]);
  if (turns.some((turn) => turn * turns[0] <= 0)) return undefined;
  const isCorner = (side: Side, other: Side): boolean => dot(direction(side), direction(other)) < EDGE_COSINE;
  return rim.map((side) => ({
    corners: [side.start, side.end, centre, centre],
    isTriangle: true,
    singular: [isCorner(side, arriving.get(side.start)!), isCorner(side, leaving.get(side.end)!), side.singular, false],
  }));
}

/**
 * Trapezoids between lines through a face's corners. On a wall the lines are level, and the interfaces are among them;
 * on a level face they run along its longest side.
 */
function trapezoidsOf(rim: readonly Side[], normal: Point3d, isLevel: boolean, levels: Levels): Outline[] {
  const { tolerance } = levels;
  const sizeOf = ({ start, end }: Side): number => distance(start, end);
  const longest = rim.reduce((a, b) => (sizeOf(b) > sizeOf(a) + tolerance ? b : a));
  const along = unit(isLevel ? minus(longest.end, longest.start) : cross(normal, [0, 0, 1]));
  const across: Point3d = isLevel ? cross([0, 0, 1], along) : [0, 0, 1];
  const height = (point: Point3d): number => dot(point, across);
  const cuts = isLevel ? [] : levels.depths;
  const lines = [...cuts, ...rim.map(({ start }) => height(start))]
    .filter((line) => isLevel || line >= 0)
    .sort((a, b) => a - b)
    .filter((line, i, all) => i === 0 || line - all[i - 1] > (isLevel ? 4 * tolerance : 0));
  const on = ({ start, end }: Side, line: number): Point3d => {
    const share = (line - height(start)) / (height(end) - height(start));
    const [x, y, z] = between(start, end, Math.min(1, Math.max(0, share)));
    return [x, y, isLevel ? z : line];
  };
  const strips: { left: Side; right: Side; from: number; to: number }[] = [];
  lines.slice(1).forEach((to, i) => {
    const [from, middle] = [lines[i], (lines[i] + to) / 2];
    const crossing = rim
      .filter(({ start, end }) => height(start) < middle !== height(end) < middle)
      .sort((a, b) => dot(minus(on(a, middle), on(b, middle)), along));
    for (let k = 0; k + 1 < crossing.length; k += 2) {
      const [left, right] = [crossing[k], crossing[k + 1]];
      const above = strips.find((strip) => strip.to === from && strip.left === left && strip.right === right);
      if (above && !cuts.includes(from)) above.to = to;
      else strips.push({ left, right, from, to });
    }
  });
  const isSingular = (a: Point3d, b: Point3d): boolean =>
    (!isLevel && levels.singular.has(a[2])) ||
    rim.some(({ start, end, singular }) => singular && distanceToLine(between(a, b), start, end) <= 8 * tolerance);
  return strips.flatMap(({ left, right, from, to }) => {
    const ends = [from, to].map((line) => [on(left, line), on(right, line)]);
    const isTriangle = ends.some(([a, b]) => distance(a, b) <= 8 * tolerance);
    if (distance(ends[0][0], ends[0][1]) <= 8 * tolerance) ends.reverse();
    // A corner on one of the lines parts what is an edge from what is not.
    const corners = ends.flatMap(([a, b]) =>
      rim
        .map(({ start }) => start)
        .filter((corner) => distanceToLine(corner, a, b) <= 8 * tolerance)
        .filter((corner) => Math.min(distance(corner, a), distance(corner, b)) > 16 * tolerance)
        .map((corner) => distance(corner, a) / distance(a, b)),
    );
    const shares = [0, ...corners, 1]
      .sort((a, b) => a - b)
      .filter((share, i, all) => i === 0 || share - all[i - 1] > 1e-6);
    return shares.slice(1).map((last, i): Outline => {
      const [[a, b], [d, c]] = ends.map(([p, q]) => [between(p, q, shares[i]), between(p, q, last)]);
      return {
        corners: [a, b, c, d],
        isTriangle,
        // Next to a corner, the cut is treated as an edge.
        singular: [
          i > 0 || left.singular,
          i + 2 < shares.length || right.singular,
          isSingular(a, b),
          !isTriangle && isSingular(d, c),
        ],
      };
    });
  });
}

/** The patches of a flat face, below the ground. */
export function facePatches(face: readonly JoinedFacet[], levels: Levels): Patch[] {
  const [{ shape, normal }, rim] = [face[0], rimOf(face, levels)];
  const isLevel = rim.every(({ start }) => start[2] === rim[0].start[2]);
  const outlines = (isLevel && rim.length > 4 && fanOf(rim)) || trapezoidsOf(rim, normal, isLevel, levels);
  return outlines.map(({ corners, ...rest }) =>
    oriented({ shape, coefficients: fitted(bilinear(...corners)), ...rest }, normal),
  );
}
