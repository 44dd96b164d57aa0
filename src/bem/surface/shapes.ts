// Three-dimensional foundations, as a user describes them.
import { requireBetween, requireCoordinates, requirePositive } from '../../support/checks.js';
import { describe, GeometryError, InputError } from '../../support/errors.js';
import { limits, requireWithinLimit } from '../../support/limits.js';
import { checkOptionNames } from '../../support/options.js';
import { areaVector, boundsOf, cross, distance, distanceToLine, minus, showPoint, type Point3d } from './vectors.js';

/** `[x, y]` in m. */
export type PlanPoint = readonly [x: number, y: number];

/** A triangle, a quadrangle, or a flat polygon. */
export interface Facet {
  /** The number by which messages call it: by default its place in the shape, from 1. */
  readonly id?: number;
  /** In order around it. All facets of a body turn the same way, seen from outside. */
  readonly corners: readonly Point3d[];
  /** Of a curved triangle or quadrangle: the middle of the side from each corner to the next. */
  readonly middles?: readonly Point3d[];
}

export interface Cylinder {
  readonly centre: PlanPoint;
  readonly radius: number;
  readonly embedment: number;
}

/** A named part of the surface of a three-dimensional foundation. */
export interface Shape3d {
  readonly name: string;
  readonly facets: readonly Facet[];
  /** An exact upright cylinder, besides the facets. */
  readonly cylinder?: Cylinder;
}

export const isShape3d = (shape: unknown): shape is Shape3d => Array.isArray((shape as Shape3d | undefined)?.facets);

const planPoint = (name: string, value: unknown): PlanPoint => requireCoordinates<PlanPoint>(name, value, ['x', 'y']);

/** Against a foundation's width. Lower walls cannot be told from the surface, and change nothing. */
const LOWEST_WALL = 1e-5;

function embedmentOf(given: unknown, width: number): number {
  const embedment = requireBetween('embedment', given ?? 0, 0, Infinity);
  return embedment > LOWEST_WALL * width ? embedment : 0;
}

function requireSimple(name: string, corners: readonly Point3d[], size: number): void {
  const next = (i: number): Point3d => corners[(i + 1) % corners.length];
  const side = (point: Point3d, i: number): number => cross(minus(next(i), corners[i]), minus(point, corners[i]))[2];
  const straddles = (i: number, j: number): boolean => side(corners[i], j) * side(next(i), j) < 0;
  corners.forEach((corner, i) => {
    for (let j = 0; j < corners.length; j++) {
      if (j === i || next(j) === corner) continue;
      if (distanceToLine(corner, corners[j], next(j)) > LOWEST_WALL * size && !(straddles(i, j) && straddles(j, i)))
        continue;
      throw new GeometryError(
        `The plan of ${describe(name)} crosses or touches itself at its side from ${showPoint(corners[j].slice(0, 2))} to ${showPoint(next(j).slice(0, 2))}. List each corner once, in order around it.`,
      );
    }
  });
}

export interface PrismOptions {
  /** The corners `[x, y]`, in order around it, either way. */
  readonly plan: readonly PlanPoint[];
  /** The depth of the base, m. Default 0: on the surface. */
  readonly embedment?: number;
  readonly name?: string;
}

/** A polygon, extruded from the surface down: its base and, if embedded, its walls. */
export function prismFoundation(options: PrismOptions): Shape3d {
  checkOptionNames('prismFoundation', options, ['plan', 'embedment', 'name']);
  const { plan, name = 'foundation' } = options;
  const given = Array.isArray(plan) ? plan : [];
  requireWithinLimit('corners of a plan', given.length, limits.planCorners, 'Simplify the plan.');
  const all = given.map((point, i): Point3d => [...planPoint(`Corner ${i + 1} of "${name}"`, point), 0]);
  const top = all.filter((point, i) => distance(point, all[(i + 1) % all.length]) > 0);
  if (top.length < 3) throw new InputError(`The plan of "${name}" needs a list of three or more corners [x, y].`);
  const { low, high } = boundsOf(top);
  requireSimple(name, top, distance(low, high));
  if (areaVector(top)[2] < 0) top.reverse();
  const depth = embedmentOf(options.embedment, distance(low, high));
  const base = top.map(([x, y]): Point3d => [x, y, depth]);
  const walls = top.map((corner, i) => {
    const next = (i + 1) % top.length;
    return { corners: [corner, top[next], base[next], base[i]] };
  });
  return { name, facets: [{ corners: base }, ...(depth > 0 ? walls : [])] };
}

export interface BoxOptions {
  /** Along x, m. */
  readonly halfWidth: number;
  /** Along y, m. */
  readonly halfLength: number;
  /** The depth of the base, m. Default 0: on the surface. */
  readonly embedment?: number;
  /** The `[x, y]` of its middle, m. Default `[0, 0]`. */
  readonly centre?: PlanPoint;
  readonly name?: string;
}

/** A rectangular foundation: its base and, if embedded, its four walls. */
export function boxFoundation(options: BoxOptions): Shape3d {
  checkOptionNames('boxFoundation', options, ['halfWidth', 'halfLength', 'embedment', 'centre', 'name']);
  const [x, y] = planPoint('centre', options.centre ?? [0, 0]);
  const [a, b] = [requirePositive('halfWidth', options.halfWidth), requirePositive('halfLength', options.halfLength)];
  const plan: PlanPoint[] = [[x - a, y - b], [x + a, y - b], [x + a, y + b], [x - a, y + b]]; // prettier-ignore
  return prismFoundation({ plan, embedment: options.embedment, name: options.name });
}

export interface CylinderOptions {
  /** m. */
  readonly radius: number;
  /** The depth of the base, m. Default 0: a disc on the surface. */
  readonly embedment?: number;
  /** The `[x, y]` of its axis, m. Default `[0, 0]`. */
  readonly centre?: PlanPoint;
  readonly name?: string;
}

/** An upright cylinder, with its true curvature. */
export function cylinderFoundation(options: CylinderOptions): Shape3d {
  checkOptionNames('cylinderFoundation', options, ['radius', 'embedment', 'centre', 'name']);
  const radius = requirePositive('radius', options.radius);
  const [centre, embedment] = [
    planPoint('centre', options.centre ?? [0, 0]),
    embedmentOf(options.embedment, 2 * radius),
  ];
  return { name: options.name ?? 'foundation', facets: [], cylinder: { centre, radius, embedment } };
}
