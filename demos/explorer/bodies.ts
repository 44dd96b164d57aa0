// What stands in the soil in each view, for the workers that solve it and the scene that draws it.
import type { Complex, Material } from 'soilgreen';
import type { Point } from 'soilgreen/bem';
import type { Motion } from './protocol.js';
import type { Settings } from './settings.js';

/** On the loaded strip beside the barrier and on the tunnel's invert, Pa. */
export const PRESSURE = 1e3;
/** Of the loaded strip, m. */
export const TRACK_HALF_WIDTH = 0.5;
/** The loaded arc of the invert, in degrees from the x axis toward z. */
export const INVERT = { from: 80, to: 100 };
/** m. */
export const LINING_THICKNESS = 0.3;
/** Sides of the lining as it is drawn. The solver takes true circles. */
const LINING_SIDES = 36;

export const FILLS: Record<Settings['fill'], Material | 'void'> = {
  concrete: { cs: 2300, cp: 3750, density: 2400, damping: 0.02 },
  foam: { cs: 300, cp: 480, density: 60, damping: 0.05 },
  open: 'void',
};

export const motionOf = (along: (axis: number) => Complex): Motion => [along(0), along(1), along(2)];

export const rectangle = (left: number, right: number, top: number, bottom: number): Point[] => [
  [left, top],
  [right, top],
  [right, bottom],
  [left, bottom],
];

export const wallOf = ({ distance, thickness, wallDepth }: Settings): Point[] =>
  rectangle(distance, distance + thickness, 0, wallDepth);

export function tunnelOf({ position, cover, radius }: Settings): { centre: Point; inner: number; outer: number } {
  const outer = radius + LINING_THICKNESS;
  return { centre: [position, cover + outer], inner: radius, outer };
}

/** Points around the outer face of the lining, and around the inner. */
export function liningOf(settings: Settings): Point[][] {
  const { centre, inner, outer } = tunnelOf(settings);
  return [outer, inner].map((radius) =>
    Array.from({ length: LINING_SIDES }, (_, k): Point => {
      const angle = (2 * Math.PI * k) / LINING_SIDES;
      return [centre[0] + radius * Math.cos(angle), centre[1] + radius * Math.sin(angle)];
    }),
  );
}

/** Whether a point of a section lies in the view's foundation, wall or tunnel, or on its outline. */
export function inBody(settings: Settings, x: number, z: number): boolean {
  const { view, width, embedment, distance, thickness, wallDepth } = settings;
  if (view === 'barrier') return x >= distance && x <= distance + thickness && z <= wallDepth;
  if (view !== 'tunnel') return Math.abs(x) <= width / 2 && z <= embedment;
  const { centre, outer } = tunnelOf(settings);
  return Math.hypot(x - centre[0], z - centre[1]) <= outer;
}

/** Where a node of a section's grid lies. One inside the tunnel moves out to the lining, so that the cells close on it. */
export function nodeAt(settings: Settings, x: number, z: number): Point {
  if (settings.view !== 'tunnel' || !inBody(settings, x, z)) return [x, z];
  const { centre, outer } = tunnelOf(settings);
  const angle = Math.atan2(z - centre[1], x - centre[0]);
  return [centre[0] + outer * Math.cos(angle), centre[1] + outer * Math.sin(angle)];
}
