// A wavefield as a body of soil to draw: its sizes, its scales, and the motion of its foundation.
import type { Complex } from 'soilgreen';
import type { Point3d } from 'soilgreen/bem';
import { motionOf, rectangle } from '../bodies.js';
import type { Field, Motion, Node } from '../protocol.js';
import { modeOf, MODES } from '../settings.js';
import { bedrockOf, topsOf } from '../sites.js';
import type { Drawing } from './drawing.js';

export const AXES = ['x', 'y', 'z'] as const;
const ZERO: Complex = [0, 0];
export const AT_REST: Motion = [ZERO, ZERO, ZERO];

/** The largest of 1, 2, 5, 10, … that is at most `value`. */
function roundDown(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([5, 2].find((step) => step * decade <= value) ?? 1);
}

/** A section's (Ux, Uz, θ) or Uy as (Ux, Uy, Uz, rx, ry, rz). */
function inSpace(motion: Complex[]): Complex[] {
  if (motion.length === 6) return motion;
  const rows = motion.length === 1 ? [1] : [0, 2, 4];
  return [0, 1, 2, 3, 4, 5].map((row) => motion[rows.indexOf(row)] ?? ZERO);
}

export abstract class Scenery<Kind extends Field = Field> {
  /** The larger of half its width and its depth, m. */
  readonly size: number;
  /** The height of the plinth under it, and of a foundation above the ground; m. */
  readonly plinth: number;
  readonly freeboard: number;
  readonly tops: number[];
  readonly onBedrock: boolean;
  /** The largest displacement, and the largest along the excitation's axis, m. */
  readonly peak: number;
  readonly peakAlong: number;
  /** Displacements are drawn this many times their size. */
  readonly exaggeration: number;
  /** The displacement that is at its furthest when a cycle starts. */
  readonly lead: Complex;

  /** The direction of the camera, in three's axes. */
  abstract readonly home: Point3d;
  /** The range of x on the cut y = 0, m. */
  abstract readonly ends: [number, number];
  /** The x and y of the edge that carries the depth ruler, m. */
  abstract readonly post: [number, number];
  /** Points that the first view must hold. */
  abstract hull(): Point3d[];
  abstract draw(drawing: Drawing): void;
  /** The computed point nearest to a point, and the name of the body there, if any. */
  abstract nearest(point: Point3d): Node & { body?: string };

  constructor(
    readonly field: Kind,
    nodes: Node[],
    readonly reach: number,
    readonly depth: number,
  ) {
    this.size = Math.max(reach, depth);
    this.freeboard = 0.07 * this.size;
    this.tops = topsOf(field.profile);
    this.onBedrock = depth >= bedrockOf(field.profile) * (1 - 1e-9);
    this.plinth = this.onBedrock || depth === 0 ? 0.09 * this.size : 0;
    const motions = [...nodes, ...this.foundationCorners(0)].map(({ motion }) => motion);
    const strongest = (sizeOf: (motion: Motion) => number): Motion =>
      motions.reduce((best, motion) => (sizeOf(motion) > sizeOf(best) ? motion : best));
    const { axis } = this;
    const along = strongest((motion) => Math.hypot(...motion[axis]))[axis];
    this.peak = Math.hypot(...strongest((motion) => Math.hypot(...motion.flat())).flat()) || Number.MIN_VALUE;
    this.peakAlong = Math.hypot(...along) || Number.MIN_VALUE;
    this.lead = field.motion[MODES[modeOf(field.settings)].row] ?? along;
    this.exaggeration = roundDown(Math.min(1e30, (0.045 * this.size) / this.peak));
  }

  /** Of x, y and z, the one that the excitation mostly moves. */
  get axis(): number {
    return AXES.indexOf(MODES[modeOf(this.field.settings)].axis);
  }

  /** Counted from 0; the base comes last. */
  layerAt(z: number): number {
    return this.tops.findLastIndex((top) => top <= z * (1 + 1e-9));
  }

  /** Whether two layers meet at a depth. The surface counts. */
  isInterface(z: number): boolean {
    return this.tops.some((top) => Math.abs(top - z) <= 1e-9 * top);
  }

  /** u = U + r × (x, y, z). */
  onFoundation(...point: Point3d): Node {
    const rigid = inSpace(this.field.motion);
    const motion = motionOf((i) => {
      const [j, k] = [(i + 1) % 3, (i + 2) % 3];
      const moved = (part: number): number =>
        rigid[i][part] + rigid[3 + j][part] * point[k] - rigid[3 + k][part] * point[j];
      return [moved(0), moved(1)];
    });
    return { x: point[0], y: point[1], z: point[2], motion };
  }

  /** Those of the foundation's face toward +y and then of the other, from the depth `top` down. A strip's lie at y = 0. */
  protected foundationCorners(top: number): Node[] {
    const { view, width, length, embedment } = this.field.settings;
    const [a, b] = [width / 2, view === 'block' ? length / 2 : 0];
    return [b, -b].flatMap((y) => rectangle(-a, a, top, embedment).map(([x, z]) => this.onFoundation(x, y, z)));
  }
}

export const nearestOf = (nodes: Node[], [x, y, z]: Point3d): Node => {
  const gap = (node: Node): number => (node.x - x) ** 2 + (node.y - y) ** 2 + (node.z - z) ** 2;
  return nodes.reduce((best, node) => (gap(node) < gap(best) ? node : best));
};
