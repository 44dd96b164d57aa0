// The facets of one foundation, joined at their corners, checked, and turned to face out of the soil.
import { groupBy, range } from '../../numerics/sequences.js';
import { requireCoordinates } from '../../support/checks.js';
import { describe, GeometryError, InputError } from '../../support/errors.js';
import type { Shape3d } from './shapes.js';
import { areaVector, between, cross, distance, dot, length, minus, showPoint, unit, type Point3d } from './vectors.js';

export interface JoinedFacet {
  /** Its place among the shapes. */
  readonly shape: number;
  readonly label: string;
  /** Facets that meet share the very same point. */
  readonly corners: readonly Point3d[];
  readonly middles?: readonly Point3d[];
  /** Of unit length, out of the soil. */
  normal: Point3d;
  /** Whether it lies in one plane and has straight sides. */
  readonly isFlat: boolean;
  /** Across the side from each corner to the next. */
  readonly neighbours: (JoinedFacet | undefined)[];
}

const depthsOf = ({ corners, middles = [] }: Pick<JoinedFacet, 'corners' | 'middles'>): number[] =>
  [...corners, ...middles].map(([, , z]) => z);
export const isEmbedded = (facet: JoinedFacet): boolean => depthsOf(facet).some((z) => z > 0);
export const isAboveGround = (facet: JoinedFacet): boolean => depthsOf(facet).some((z) => z < 0);

/** Gives one point for all that lie within `tolerance` of it, and moves it onto a level that is as near. */
function welder(levels: readonly number[], tolerance: number): (point: Point3d) => Point3d {
  const cells = new Map<string, Point3d[]>();
  const depths = new Map(levels.map((z) => [Math.round(z / tolerance), z]));
  const cell = (value: number): number => Math.round(value / (64 * tolerance));
  return ([x, y, given]) => {
    // Equal depths make level faces exactly level, and providers fast.
    const step = Math.round(given / tolerance);
    const z = depths.get(step) ?? depths.get(step - 1) ?? depths.get(step + 1) ?? given;
    if (z === given) depths.set(step, z);
    const point: Point3d = [x, y, z];
    const known = cells.get(String(point.map(cell)))?.find((other) => distance(other, point) <= tolerance);
    if (known) return known;
    const near = range(4).map((k) =>
      String([x + (k & 1 ? 1 : -1) * tolerance, y + (k & 2 ? 1 : -1) * tolerance, z].map(cell)),
    );
    for (const key of new Set(near)) cells.set(key, [...(cells.get(key) ?? []), point]);
    return point;
  };
}

export function checkedPoints(label: string, points: unknown): Point3d[] {
  if (!Array.isArray(points) || points.length < 3)
    throw new InputError(`The ${label} needs three or more points [x, y, z], not ${describe(points)}.`);
  return points.map((point) => requireCoordinates<Point3d>(`A point of the ${label}`, point, ['x', 'y', 'z']));
}

export const labelOf = ({ name, facets }: Shape3d, index: number): string =>
  `facet ${facets[index]?.id ?? index + 1} of ${describe(name)}`;

function facetsOf(given: Shape3d, shape: number, weld: (point: Point3d) => Point3d, tolerance: number): JoinedFacet[] {
  return given.facets.map((facet, index) => {
    const [label, corners] = [labelOf(given, index), facet.corners.map(weld)];
    const next = (i: number): Point3d => corners[(i + 1) % corners.length];
    const area = areaVector(corners);
    if (new Set(corners).size < corners.length || !(length(area) > tolerance * distance(corners[0], corners[1])))
      throw new GeometryError(`The ${label}, at ${showPoint(corners[0])}, has no area. Remove it, or mesh again.`);
    if (facet.middles && (facet.middles.length !== corners.length || corners.length > 4))
      throw new InputError(`The ${label} is curved, so it needs three or four corners and as many middles.`);
    const normal = unit(area);
    const isCurved = facet.middles?.some((middle, i) => distance(middle, between(corners[i], next(i))) > 4 * tolerance);
    const isPlane = corners.every((corner) => Math.abs(dot(minus(corner, corners[0]), normal)) <= 4 * tolerance);
    if (!isPlane && corners.length > 4)
      throw new GeometryError(`The ${label} is not flat. Split it into triangles or quadrangles.`);
    const turns = corners.map((corner, i) => dot(cross(minus(next(i), corner), minus(next(i + 1), next(i))), normal));
    if (corners.length === 4 && turns.filter((turn) => turn < 0).length > (isPlane && !isCurved ? 1 : 0))
      throw new GeometryError(
        `The ${label}, at ${showPoint(corners[0])}, is folded. List its corners in order around it.`,
      );
    const middles = isCurved ? facet.middles!.map(weld) : undefined;
    return { shape, label, corners, middles, normal, isFlat: isPlane && !isCurved, neighbours: [] };
  });
}

/** Sets each facet's neighbours, and refuses a surface that does not part the soil from the foundation. */
function join(facets: readonly JoinedFacet[]): void {
  const numbers = new Map([...new Set(facets.flatMap(({ corners }) => corners))].map((corner, i) => [corner, i]));
  const sides = facets.flatMap((facet) =>
    facet.corners.map((start, i) => ({ facet, i, start, end: facet.corners[(i + 1) % facet.corners.length] })),
  );
  const edges = groupBy(sides, ({ start, end }) => String([numbers.get(start)!, numbers.get(end)!].sort()));
  for (const [first, second, ...more] of edges.values()) {
    const { facet, i, start, end } = first;
    const where = (): string => `the edge from ${showPoint(start)} to ${showPoint(end)}`;
    const isBuried = Math.max(start[2], end[2], facet.middles?.[i][2] ?? 0) > 0;
    if (!second && isBuried) {
      throw new GeometryError(
        `The surface is open below ground: ${where()} belongs to the ${facet.label} alone. Add the missing facets, and let neighbours share their corners. A buried plate needs its thickness.`,
      );
    }
    if (more.length > 0 && isBuried) {
      throw new GeometryError(
        `The surface branches: ${more.length + 2} facets share ${where()}, among them the ${facet.label}. Keep the outer surface only, with each facet once.`,
      );
    }
    if (!second || more.length > 0) continue;
    if (second.start === start) {
      throw new GeometryError(
        `The surface is inverted in part: the ${facet.label} and the ${second.facet.label} face opposite ways across ${where()}. Turn all facets the same way (in Gmsh, with ReverseMesh Surface).`,
      );
    }
    facet.neighbours[i] = second.facet;
    second.facet.neighbours[second.i] = facet;
  }
}

/** The sets of facets that hang together through pairs that are `joined`. A set's first facet is its `seed`. */
export function connected(
  facets: readonly JoinedFacet[],
  joined: (seed: JoinedFacet, other: JoinedFacet) => boolean = () => true,
): JoinedFacet[][] {
  const left = new Set(facets);
  const sets: JoinedFacet[][] = [];
  for (const seed of left) {
    const set = [seed];
    left.delete(seed);
    for (const facet of set)
      for (const other of facet.neighbours)
        if (other && left.has(other) && joined(seed, other) && left.delete(other)) set.push(other);
    sets.push(set);
  }
  return sets;
}

/**
 * The facets of the shapes `members`, which make one foundation. Those that lie wholly above the ground are left out.
 * The normals follow the order of the corners.
 */
export function joinedFacets(
  shapes: readonly Shape3d[],
  members: readonly number[],
  levels: readonly number[],
  tolerance: number,
): JoinedFacet[] {
  const weld = welder(levels, tolerance);
  const all = members.flatMap((shape) => facetsOf(shapes[shape], shape, weld, tolerance));
  const facets = all.filter((facet) => isEmbedded(facet) || !isAboveGround(facet));
  join(facets);
  return facets;
}
