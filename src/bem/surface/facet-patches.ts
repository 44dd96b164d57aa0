// The patches of single triangles and quadrangles, flat or curved, and of cylinders.
import { range } from '../../numerics/sequences.js';
import { isSingularSide, type Levels } from './faces.js';
import type { JoinedFacet } from './facets.js';
import { bilinear, fitted, oriented, type Patch } from './patch.js';
import type { Cylinder } from './shapes.js';
import { areaVector, between, distance, length, minus, moved, type Point3d } from './vectors.js';

/** A corner of a part of a facet. */
interface Vertex {
  /** Its two coordinates within the facet, and then its depth, which is exact on a level. */
  readonly at: Point3d;
  /** Of the side to the next corner. */
  readonly singular: boolean;
}

/** A facet's map from the unit triangle or square: that of its corners, and a parabolic bulge for each side. */
function mapOf({ corners, middles }: JoinedFacet): (at: Point3d) => Point3d {
  const bulges = (middles ?? []).map((middle, i) =>
    minus(middle, between(corners[i], corners[(i + 1) % corners.length])),
  );
  const [a, b, c, d] = corners;
  return ([u, v]) => {
    const flat = d ? bilinear(a, b, c, d)(2 * u - 1, 2 * v - 1) : moved(between(a, b, u), minus(c, a), v);
    const [p, q, w] = [u * (1 - u), v * (1 - v), 1 - u - v];
    const shares = d ? [p * (1 - v), q * u, p * v, q * (1 - u)] : [w * u, u * v, v * w];
    return bulges.reduce((sum, bulge, i) => moved(sum, bulge, 4 * shares[i]), flat);
  };
}

/** Halvings that find where a side crosses a level, to rounding. */
const BISECTIONS = 50;

/** The part of a polygon below (`sense` 1) or above (−1) a level. */
function clipped(
  polygon: readonly Vertex[],
  level: number,
  sense: number,
  singular: boolean,
  map: (at: Point3d) => Point3d,
): Vertex[] {
  const side = ({ at }: Vertex): number => Math.sign(sense * (at[2] - level));
  if (!polygon.some((vertex) => side(vertex) > 0)) return [];
  return polygon.flatMap((vertex, i) => {
    const next = polygon[(i + 1) % polygon.length];
    const kept =
      side(vertex) > 0 ? [vertex] : side(vertex) === 0 ? [side(next) < 0 ? { ...vertex, singular } : vertex] : [];
    if (side(vertex) * side(next) >= 0) return kept;
    let [near, far] = [vertex.at, next.at];
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = between(near, far);
      if (map(middle)[2] < level === vertex.at[2] < level) near = middle;
      else far = middle;
    }
    return [...kept, { at: [near[0], near[1], level], singular: side(vertex) > 0 ? singular : vertex.singular }];
  });
}

/** Triangles and quadrangles that make up a convex polygon. */
const simpleParts = (polygon: readonly Vertex[]): (readonly Vertex[])[] =>
  polygon.length <= 4
    ? [polygon]
    : [
        [...polygon.slice(0, 3), { ...polygon[3], singular: false }],
        ...simpleParts([{ ...polygon[0], singular: false }, ...polygon.slice(3)]),
      ];

/** The patches of a triangle or a quadrangle, below the ground. */
export function facetPatches(facet: JoinedFacet, levels: Levels): Patch[] {
  const map = mapOf(facet);
  const places = facet.corners.length === 3 ? [[0, 0], [1, 0], [0, 1]] : [[0, 0], [1, 0], [1, 1], [0, 1]]; // prettier-ignore
  let rest = facet.corners.map(([, , z], i): Vertex => ({ at: [places[i][0], places[i][1], z], singular: isSingularSide(facet, i, levels) })); // prettier-ignore
  const parts: Vertex[][] = [];
  for (const level of levels.depths) {
    if (!rest.some(({ at }) => at[2] < level)) continue;
    const [above, below] = [-1, 1].map((sense) => clipped(rest, level, sense, levels.singular.has(level), map));
    if (level > 0) parts.push(above);
    rest = below;
  }
  return [...parts, rest]
    .flatMap(simpleParts)
    .filter((part) => part.length > 2 && length(areaVector(part.map(({ at }) => map(at)))) > levels.tolerance ** 2)
    .map((part) => {
      const isTriangle = part.length === 3;
      const sizes = part.map(({ at }, i) => distance(map(at), map(part[(i + 1) % part.length].at)));
      // A triangle stands on its singular side, or else on its shortest.
      const singularSide = part.findIndex(({ singular }) => singular);
      const first = !isTriangle ? 0 : singularSide >= 0 ? singularSide : sizes.indexOf(Math.min(...sizes));
      const [a, b, c, d = c] = range(part.length).map((i) => part[(first + i) % part.length]);
      const place = bilinear(a.at, b.at, c.at, d.at);
      const coefficients = fitted((xi, eta) => {
        const at = place(xi, eta);
        const [x, y, z] = map(at);
        // A side on a level stays on it.
        return [x, y, levels.depths.includes(at[2]) && (xi !== 0 || eta !== 0) ? at[2] : z];
      });
      const singular = [d.singular, b.singular, a.singular, !isTriangle && c.singular];
      return oriented({ shape: facet.shape, coefficients, isTriangle, singular }, facet.normal);
    });
}

/** The base and the walls of a cylinder, in quarters. */
export function cylinderPatches({ centre, radius, embedment }: Cylinder, shape: number, levels: Levels): Patch[] {
  const base = levels.depths.find((z) => Math.abs(z - embedment) <= levels.tolerance) ?? embedment;
  const depths = [...levels.depths.filter((z) => z < base), base];
  return range(4).flatMap((quarter) => {
    const [first, last] = [quarter, quarter + 1].map((turns) => (turns * Math.PI) / 2);
    const ring = (from: number, to: number, inner: number): Patch => ({
      shape,
      axis: centre,
      coefficients: fitted(
        bilinear([radius, first, from], [radius, last, from], [inner, last, to], [inner, first, to]),
      ),
      isTriangle: inner === 0,
      singular: [
        false,
        false,
        inner === 0 || levels.singular.has(from),
        inner > 0 && (to === base || levels.singular.has(to)),
      ],
      sense: -1,
    });
    return [...depths.slice(1).map((to, i) => ring(depths[i], to, radius)), ring(base, base, 0)];
  });
}
