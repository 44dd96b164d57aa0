// Quadrature on surface elements. Every rule is a product of two rules, one along each span.
import { gaussLegendre } from '../../numerics/quadrature.js';
import { coordinateAt, gaussOn, nodesOn, spanRule, stretchAt, type Element, type Span, type SpanRule } from './mesh.js';
import { evaluate, frameAt, nearestOn } from './patch.js';
import { cross, distance, length, type Bounds, type Point3d } from './vectors.js';

export interface ElementRule {
  readonly element: Element;
  readonly spans: readonly SpanRule[];
  /** x, y, z of each point, along ξ first. */
  readonly points: Float64Array;
  readonly normals: Float64Array;
  /** The area for each unit of dξ dη. */
  readonly areas: Float64Array;
}

const frame = new Float64Array(9);

function productRule(element: Element, spans: readonly SpanRule[]): ElementRule {
  const [xis, etas] = [spans[0].coordinates, spans[1].coordinates];
  const count = xis.length * etas.length;
  const memory = new Float64Array(7 * count);
  const [points, normals, areas] = [
    memory.subarray(0, 3 * count),
    memory.subarray(3 * count, 6 * count),
    memory.subarray(6 * count),
  ];
  for (let j = 0, q = 0; j < etas.length; j++) {
    for (let i = 0; i < xis.length; i++, q++) {
      evaluate(element.patch, xis[i], etas[j], frame);
      const x = frame[4] * frame[8] - frame[5] * frame[7];
      const y = frame[5] * frame[6] - frame[3] * frame[8];
      const z = frame[3] * frame[7] - frame[4] * frame[6];
      areas[q] = Math.sqrt(x * x + y * y + z * z);
      const scale = element.patch.sense / areas[q];
      points[3 * q] = frame[0];
      points[3 * q + 1] = frame[1];
      points[3 * q + 2] = Math.max(0, frame[2]);
      normals[3 * q] = scale * x;
      normals[3 * q + 1] = scale * y;
      normals[3 * q + 2] = scale * z;
    }
  }
  return { element, spans, points, normals, areas };
}

const gaussRules = new WeakMap<Element, Map<number, ElementRule>>();

/** Gauss's rule with so many points along each span. */
export function gaussRule(element: Element, counts: readonly number[]): ElementRule {
  if (!gaussRules.has(element)) gaussRules.set(element, new Map());
  const [known, key] = [gaussRules.get(element)!, counts[0] * 2 ** 20 + counts[1]];
  if (!known.has(key)) {
    const spans = element.spans.map((span, axis) => {
      const { nodes, weights } = gaussOn(span, counts[axis]);
      return spanRule(span, nodes, weights);
    });
    known.set(key, productRule(element, spans));
  }
  return known.get(key)!;
}

/** Minus the logarithm of the error at which Gauss's rule aims. */
const DIGITS = 8;
/** With more Gauss points than this along a span, points graded toward the source are fewer. */
const MOST_GAUSS_POINTS = 10;
/** Graded points for each factor e between the nearest distance and the farthest. */
const POINTS_PER_FOLD = 1;
/** Against a node's distance from its element's sides: the scale down to which its own element is resolved. */
const CORE = 1 / 40;
/** The same, against the distance to its image. */
const IMAGE_CORE = 1 / 8;

interface Line {
  readonly points: number[];
  readonly weights: number[];
}

/** Adds Gauss points in u for w = centre + scale · sinh u, from the offset `from` to `to` (Johnston and Elliott, 2005). */
function addGraded(
  line: Line,
  centre: number,
  scale: number,
  from: number,
  to: number,
  spare: number,
  density: number,
): void {
  const [first, last] = [Math.asinh(from / scale), Math.asinh(to / scale)];
  const { nodes, weights } = gaussLegendre(Math.ceil(spare + density * Math.abs(last - first)));
  for (let q = 0; q < nodes.length; q++) {
    const u = first + ((last - first) * (1 + nodes[q])) / 2;
    line.points.push(centre + scale * Math.sinh(u));
    line.weights.push((weights[q] * Math.abs(last - first) * scale * Math.cosh(u)) / 2);
  }
}

/** The points that a stretch of w needs for the span's polynomials. */
const spareFor = ({ count, power }: Span, stretch: number): number =>
  1 + (0.5 * count + power - 1) * Math.sqrt(Math.abs(stretch));

/** Skew coordinates bring the singularity nearer to the lines of integration, by the angle between them. */
function skewOf(a: Point3d, b: Point3d): number {
  const sine = length(cross(a, b)) / (length(a) * length(b));
  return sine >= 0 ? Math.min(4, 1 / sine) : 1;
}

const densityOf = ({ magnification }: Element): number => POINTS_PER_FOLD * (1 + Math.log(magnification) / DIGITS);

/** Gauss points along a span for a singularity at w = re + i·im. */
function gaussCount({ magnification }: Element, { count }: Span, re: number, im: number): number {
  const axis = Math.hypot(re, im) + Math.hypot(1 - re, im);
  return Math.max(count, Math.ceil((count - 1) / 2 + (DIGITS + Math.log(magnification)) / (2 * Math.acosh(axis))));
}

export const gapTo = ({ low, high }: Bounds, [x, y, z]: Point3d): number =>
  Math.sqrt(
    Math.max(0, low[0] - x, x - high[0]) ** 2 +
      Math.max(0, low[1] - y, y - high[1]) ** 2 +
      Math.max(0, low[2] - z, z - high[2]) ** 2,
  );

/** Gauss points along each span of an element for any source at least `gap` away. */
export const gaussCounts = (element: Element, gap: number): number[] =>
  element.spans.map((span) => gaussCount(element, span, 0.5, gap / (span.length * (span.power === 2 ? 1.5 : 1))));

/** The rule for a source that is not on the element. */
export function ruleFrom(element: Element, source: Point3d): ElementRule {
  const { patch, spans } = element;
  const clear = gapTo(element, source);
  if (clear > 0.5 * Math.max(spans[0].length, spans[1].length)) return gaussRule(element, gaussCounts(element, clear));
  const { xi, eta, gap } = nearestOn(patch, source, [spans[0].range, spans[1].range]);
  const [, ...tangents] = frameAt(patch, xi, eta);
  const skew = skewOf(tangents[0], tangents[1]);
  const density = skew * densityOf(element);
  const poles = spans.map((span, axis) => {
    const [from, to] = span.range;
    // The lines of a triangle or a trapezoid are longer elsewhere.
    const offsets = spans[1 - axis].range.map((other) => {
      const [point, ...there] = axis === 0 ? frameAt(patch, xi, other) : frameAt(patch, other, eta);
      return distance(point, source) / length(there[axis]);
    });
    const re = ((axis === 0 ? xi : eta) - from) / (to - from);
    const im = Math.min(gap / length(tangents[axis]), ...offsets) / Math.abs(to - from);
    const modulus = Math.hypot(re, im);
    const root = Math.sqrt((modulus + re) / 2);
    return span.power === 2 ? { re: root, im: im / (2 * root) } : { re, im };
  });
  const counts = poles.map(({ re, im }, axis) => gaussCount(element, spans[axis], re, im / skew));
  if (counts.every((count) => count <= MOST_GAUSS_POINTS)) return gaussRule(element, counts);
  return productRule(
    element,
    spans.map((span, axis) => {
      if (counts[axis] <= MOST_GAUSS_POINTS) {
        const { nodes, weights } = gaussOn(span, counts[axis]);
        return spanRule(span, nodes, weights);
      }
      const line: Line = { points: [], weights: [] };
      const { re, im } = poles[axis];
      // A pole this near an end is as good as at it.
      const centre = re < im / 2 ? 0 : re > 1 - im / 2 ? 1 : re;
      for (const to of [-centre, 1 - centre])
        if (to !== 0) addGraded(line, centre, im, 0, to, spareFor(span, to), density);
      return spanRule(span, line.points, line.weights);
    }),
  );
}

/** Where a node lies along each span of its element, the metres for each unit of w, and its distance from the sides. */
export function placeOf(
  element: Element,
  node: number,
): { at: number[]; tangents: Point3d[]; speeds: number[]; clearance: number } {
  const [{ patch, spans }, index] = [element, node - element.firstNode];
  const at = [nodesOn(spans[0])[index % spans[0].count], nodesOn(spans[1])[Math.floor(index / spans[0].count)]];
  const [, ...tangents] = frameAt(patch, coordinateAt(spans[0], at[0]), coordinateAt(spans[1], at[1]));
  const speeds = spans.map((span, axis) => length(tangents[axis]) * stretchAt(span, at[axis]));
  return { at, tangents, speeds, clearance: Math.min(...at.map((w, axis) => Math.min(w, 1 - w) * speeds[axis])) };
}

/**
 * The rule for a node on its own element. Near the node its points come in opposite pairs, on which the leading term
 * of the tractions cancels; that gives Cauchy's principal value. They also resolve the node's image in an interface,
 * `imageGap` away, whose tractions tend to a free term as it nears.
 */
export function ownRule(element: Element, node: number, imageGap: number): ElementRule {
  const { at, tangents, speeds, clearance } = placeOf(element, node);
  const finest = Math.min((CORE * clearance) / element.magnification, IMAGE_CORE * imageGap);
  const density = skewOf(tangents[0], tangents[1]) * densityOf(element);
  return productRule(
    element,
    element.spans.map((span, axis) => {
      const [w, scale] = [at[axis], finest / speeds[axis]];
      const line: Line = { points: [], weights: [] };
      const [near, far] = w < 0.5 ? [w, 1 - w] : [w - 1, -w];
      for (const to of [near, -near]) addGraded(line, w, scale, 0, to, spareFor(span, near), density);
      if (Math.abs(far - near) > 1e-12) addGraded(line, w, scale, near, far, spareFor(span, far - near), density);
      return spanRule(span, line.points, line.weights);
    }),
  );
}
