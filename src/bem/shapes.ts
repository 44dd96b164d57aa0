import { requireBetween, requireCoordinates, requireFinite, requirePositive } from '../support/checks.js';
import { InputError } from '../support/errors.js';
import { checkOptionNames } from '../support/options.js';
import { angleBetween, type Point, type Segment } from './segment.js';

/** A segment, and the number by which messages call it: by default its place in the shape, from 1. */
export interface ShapeSegment extends Segment {
  readonly id?: number;
}

/** A named part of the boundary between the soil and a foundation, cavity or trench. Segments come in any order and direction. */
export interface Shape {
  readonly name: string;
  readonly segments: readonly ShapeSegment[];
}

export const requirePoint = (name: string, value: unknown): Point => requireCoordinates<Point>(name, value, ['x', 'z']);

/** Straight lines through `points`. Unless `closed`, the ends lie on the surface or meet other shapes. */
export function polygon(
  points: readonly Point[],
  options: { readonly name?: string; readonly closed?: boolean } = {},
): Shape {
  checkOptionNames('polygon', options, ['name', 'closed']);
  const { name = 'polygon', closed = false } = options;
  if (!Array.isArray(points) || points.length < 2)
    throw new InputError(`The polygon "${name}" needs a list of two or more points [x, z].`);
  const corners = points.map((point, i) => requirePoint(`Point ${i + 1} of "${name}"`, point));
  if (closed && String(corners[0]) !== String(corners[corners.length - 1])) corners.push(corners[0]);
  return { name, segments: corners.slice(1).map((end, i) => ({ start: corners[i], end })) };
}

export interface ArcOptions {
  readonly centre: Point;
  /** m. */
  readonly radius: number;
  /** Degrees from the x axis toward z (down): 0 to 180 is the lower half. Default 0 and 360, a full circle. */
  readonly from?: number;
  readonly to?: number;
  readonly name?: string;
}

/** An exact circular arc. */
export function arc(options: ArcOptions): Shape {
  checkOptionNames('arc', options, ['centre', 'radius', 'from', 'to', 'name']);
  const { centre, radius, from = 0, to = 360, name = 'arc' } = options;
  const [x, z] = requirePoint(`The centre of "${name}"`, centre);
  requirePositive(`The radius of "${name}"`, radius);
  const turn = requireFinite(`"${name}": to`, to) - requireFinite(`"${name}": from`, from);
  if (turn === 0 || Math.abs(turn) > 360)
    throw new InputError(`The arc "${name}" turns by ${turn}°; it must turn by more than 0° and at most 360°.`);
  const at = (share: number): Point => {
    const angle = ((from + share * turn) * Math.PI) / 180;
    return [x + radius * Math.cos(angle), z + radius * Math.sin(angle)];
  };
  const sweep = (turn * Math.PI) / 360;
  return {
    name,
    segments: [
      { start: at(0), end: at(0.5), sweep },
      { start: at(0.5), end: at(1), sweep },
    ],
  };
}

/** The circular arc from `start` through `middle` to `end`; a straight line if they are in a row. */
export function arcThrough(start: Point, middle: Point, end: Point): Segment {
  const sweep =
    2 * angleBetween([middle[0] - start[0], middle[1] - start[1]], [end[0] - middle[0], end[1] - middle[1]]);
  return { start, end, sweep: Math.abs(sweep) < 1e-6 ? 0 : sweep };
}

export interface StripOptions {
  /** m. */
  readonly halfWidth: number;
  /** The depth of the base, m. Default 0: on the surface. */
  readonly embedment?: number;
  /** The x of its middle, m. Default 0. */
  readonly centre?: number;
  readonly name?: string;
}

/** A rectangular strip foundation: its base and, if embedded, its two walls. */
export function stripFoundation(options: StripOptions): Shape {
  checkOptionNames('stripFoundation', options, ['halfWidth', 'embedment', 'centre', 'name']);
  const { halfWidth, embedment = 0, centre = 0, name = 'foundation' } = options;
  const [left, right] = [requireFinite('centre', centre) - requirePositive('halfWidth', halfWidth), centre + halfWidth];
  const base: Point[] = [
    [left, requireBetween('embedment', embedment, 0, Infinity)],
    [right, embedment],
  ];
  // Walls lower than this cannot be told from the surface, and change nothing.
  const walls = embedment > 1e-5 * halfWidth;
  return polygon(
    walls
      ? [[left, 0], ...base, [right, 0]]
      : [
          [left, 0],
          [right, 0],
        ],
    { name },
  );
}
