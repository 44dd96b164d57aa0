// Quadrature over the elements of a mesh, for each kind of integrand.
import { gaussLegendre, lagrange } from '../numerics/quadrature.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import type { Element, Mesh } from './mesh.js';
import type { Quadrature } from './operators.js';
import { distance, lengthOf, nearestParameter, normalAt, pointAt, type Point } from './segment.js';

/** The Gauss rules of whole elements, by their number of points. Every far source takes one of a few. */
const wholeRules = new WeakMap<Element, BoundaryRule[]>();

/** A quadrature on a 2D mesh, filled element by element. */
export class BoundaryRule implements Quadrature {
  readonly points: number[] = [];
  readonly normals: number[] = [];
  readonly firstNodes: number[] = [];
  readonly nodeCounts: number[] = [];
  readonly hasTraction: boolean[] = [];
  readonly shares: number[] = [];
  private readonly shapes: Float64Array<ArrayBuffer>;

  constructor(readonly mesh: Mesh) {
    this.shapes = new Float64Array(mesh.order + 1);
  }

  private addPoint(element: Element, t: number, firstNode: number, nodeCount: number): void {
    const point = pointAt(element, t);
    const normal = normalAt(element, t);
    this.points.push(point[0], point[1]);
    this.normals.push(normal[0], normal[1]);
    this.addRun(element, firstNode, nodeCount);
  }

  private addRun(element: Element, firstNode: number, nodeCount: number): void {
    this.firstNodes.push(firstNode);
    this.nodeCounts.push(nodeCount);
    this.hasTraction.push(!element.onSurface);
  }

  /** One point, with its weight in t. */
  add(element: Element, t: number, weight: number): void {
    const { order } = this.mesh;
    const jacobian = lengthOf(element) / 2;
    this.addPoint(element, t, element.firstNode, order + 1);
    lagrange(gaussLegendre(order + 1).nodes, t, this.shapes);
    for (let j = 0; j <= order; j++) this.shares.push(weight * jacobian * this.shapes[j]);
  }

  addGauss(element: Element, from: number, to: number, count: number): void {
    if (from > -1 || to < 1) return this.addPanel(element, from, to, count);
    let rules = wholeRules.get(element);
    if (!rules) wholeRules.set(element, (rules = []));
    if (rules[count]?.mesh.order !== this.mesh.order)
      (rules[count] = new BoundaryRule(this.mesh)).addPanel(element, from, to, count);
    const { points, normals, shares } = rules[count];
    for (let i = 0; i < points.length; i++) {
      this.points.push(points[i]);
      this.normals.push(normals[i]);
    }
    for (let i = 0; i < shares.length; i++) this.shares.push(shares[i]);
    for (let q = 0; q < count; q++) this.addRun(element, element.firstNode, this.mesh.order + 1);
  }

  private addPanel(element: Element, from: number, to: number, count: number): void {
    const { nodes, weights } = gaussLegendre(count);
    const half = (to - from) / 2;
    for (let q = 0; q < count; q++) this.add(element, from + half * (1 + nodes[q]), half * weights[q]);
  }

  /** The element's own nodes, each of which serves itself alone. */
  addNodes(element: Element, sign = 1): void {
    gaussLegendre(this.mesh.order + 1).nodes.forEach((t, j) => {
      this.addPoint(element, t, element.firstNode + j, 1);
      this.shares.push(sign * this.mesh.weights[element.firstNode + j]);
    });
  }
}

/** Integrals of the singular part are good to about exp(−2·this). */
const SINGULAR_EXPONENT = 6;
/** Pairs of points about a source on its own element, besides one for each degree. */
const SELF_POINTS = 10;
/** A plain Gauss rule about the source: its points, which come in pairs too, and its error on the logarithm. */
const UNSMOOTHED = { points: 8, error: 0.05 };
/** A panel is halved while the source is within this many half lengths: nearer, Gauss rules converge slowly. */
const LEAST_CLEARANCE = 1.4;
/** The shortest panel, in t. Below it the points' coordinates are mostly rounding. */
const DEEPEST_SPLIT = 2 ** -40;
/**
 * The regular part of a full space varies as r ln r. Elements within this many half lengths of the source get panels
 * down to this length in t, with this exponent.
 */
const CLOSE = { clearance: 3, shortest: 1 / 16, exponent: 3 };
/** Points of the regular part along the shortest path across a layer, and the most on one panel before it is halved. */
const REGULAR_POINTS = { perPath: 2.5, perPanel: 6 };

/** Gauss panels that shrink toward `source`. Its images lie beyond an interface, so never nearer than it is. */
function addNear(
  rule: BoundaryRule,
  element: Element,
  source: Point,
  from: number,
  to: number,
  exponent: number,
  shortest = DEEPEST_SPLIT,
): void {
  const middle = (from + to) / 2;
  const clearance = distance(source, pointAt(element, middle)) / ((lengthOf(element) * (to - from)) / 4);
  if (clearance < LEAST_CLEARANCE && to - from > shortest) {
    addNear(rule, element, source, from, middle, exponent, shortest);
    addNear(rule, element, source, middle, to, exponent, shortest);
  } else {
    const count = exponent / Math.acosh(Math.max(LEAST_CLEARANCE, clearance)) + (rule.mesh.order + 1) / 2;
    rule.addGauss(element, from, to, Math.ceil(count));
  }
}

/**
 * The element that holds the source at parameter t₀. Points come in pairs t₀ ± δs³, so that the 1/r part cancels as a
 * Cauchy principal value and the logarithm is smoothed.
 */
function addSelf(rule: BoundaryRule, element: Element, source: Point, t0: number, exponent: number): void {
  // The pairs stay nearer than the source's image in any interface, which they could not resolve.
  const gap = Math.min(...rule.mesh.outline.ground.interfaces.map((z) => Math.abs(z - source[1]) || Infinity));
  const reach = Math.min((1 - Math.abs(t0)) / 2, (2 * gap) / lengthOf(element));
  const { nodes, weights } = gaussLegendre(SELF_POINTS + rule.mesh.order);
  const nearest = ((reach * lengthOf(element)) / 2) * ((1 + nodes[0]) / 2) ** 3;
  const rounding = Number.EPSILON * Math.max(Math.abs(source[0]), Math.abs(source[1]));
  if (rounding / nearest > UNSMOOTHED.error * reach) {
    // Where an arc grazes an interface, the nearest pairs would be lost in rounding. So short a reach needs no smoothing.
    rule.addGauss(element, t0 - reach, t0 + reach, UNSMOOTHED.points);
  } else {
    nodes.forEach((node, q) => {
      const s = (1 + node) / 2;
      for (const side of [-1, 1]) rule.add(element, t0 + side * reach * s ** 3, 1.5 * reach * s * s * weights[q]);
    });
  }
  addNear(rule, element, source, -1, t0 - reach, exponent);
  addNear(rule, element, source, t0 + reach, 1, exponent);
}

/** For the singular part of a load at `source`, which is the mesh's node `node` if that is given. */
export function singularRule(mesh: Mesh, source: Point, node = -1, exponent = SINGULAR_EXPONENT): BoundaryRule {
  const rule = new BoundaryRule(mesh);
  for (const element of mesh.elements) {
    const t0 = gaussLegendre(mesh.order + 1).nodes[node - element.firstNode];
    if (t0 === undefined) addNear(rule, element, source, -1, 1, exponent);
    else addSelf(rule, element, source, t0, exponent);
  }
  return rule;
}

export function nodeRule(mesh: Mesh): BoundaryRule {
  const rule = new BoundaryRule(mesh);
  for (const element of mesh.elements) rule.addNodes(element);
  return rule;
}

/** What `nodeRule` misses of the regular part of a full space, for a load at `source`. */
export function closeRule(mesh: Mesh, source: Point): BoundaryRule {
  const rule = new BoundaryRule(mesh);
  for (const element of mesh.elements) {
    if (distance(source, pointAt(element, 0)) > (CLOSE.clearance * lengthOf(element)) / 2) continue;
    const foot = nearestParameter(element, source);
    if (foot > -1) addNear(rule, element, source, -1, foot, CLOSE.exponent, CLOSE.shortest);
    if (foot < 1) addNear(rule, element, source, foot, 1, CLOSE.exponent, CLOSE.shortest);
    rule.addNodes(element, -1);
  }
  return rule;
}

/**
 * For the regular part, from any source. It holds the waves that have crossed a whole layer, which vary over the length
 * of their path; the nodes suffice unless an element is longer than that, or `spacingOf` it asks for closer points, m.
 */
export function regularRule(mesh: Mesh, spacingOf?: (element: Element) => number): BoundaryRule {
  const rule = new BoundaryRule(mesh);
  const { interfaces } = mesh.outline.ground;
  const perElement = mesh.order + 1;
  const shortestPath = (z: number): number =>
    interfaces.reduce(
      (least, bottom, i) =>
        i === 0
          ? least
          : Math.min(
              least,
              bottom - interfaces[i - 1] + Math.min(Math.abs(z - bottom), Math.abs(z - interfaces[i - 1])),
            ),
      Infinity,
    );
  const addPanel = (element: Element, from: number, to: number): void => {
    const path = Math.min(...[from, to].map((t) => shortestPath(pointAt(element, t)[1])));
    const perLength = Math.max(REGULAR_POINTS.perPath / path, 1 / (spacingOf?.(element) ?? Infinity));
    const needed = ((to - from) / 2) * Math.max(perLength * lengthOf(element), element.confined ? 2 * perElement : 0);
    if (needed <= perElement && to - from === 2) rule.addNodes(element);
    else if (needed <= REGULAR_POINTS.perPanel)
      rule.addGauss(element, from, to, Math.max(perElement, Math.ceil(needed) + 1));
    else
      for (const half of [
        [from, (from + to) / 2],
        [(from + to) / 2, to],
      ])
        addPanel(element, half[0], half[1]);
    requireWithinLimit(
      'quadrature points along a very thin layer',
      rule.firstNodes.length,
      limits.boundaryPoints,
      'Merge that layer into a neighbour.',
    );
  };
  for (const element of mesh.elements) addPanel(element, -1, 1);
  return rule;
}
