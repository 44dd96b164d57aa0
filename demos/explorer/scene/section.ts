// A wavefield as a block of soil: its sizes, its scales, and its value at any point.
import type { Complex } from 'soilgreen';
import type { Field } from '../protocol.js';
import { inFoundation, modeOf, MODES } from '../settings.js';
import { bedrockOf, topsOf } from '../sites.js';

/** ux, uy, uz, m. */
export type Motion = [Complex, Complex, Complex];
export const AT_REST: Motion = [
  [0, 0],
  [0, 0],
  [0, 0],
];
export const AXES = ['x', 'y', 'z'] as const;

/** The largest of 1, 2, 5, 10, … that is at most `value`. */
function roundDown(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([5, 2].find((step) => step * decade <= value) ?? 1);
}

export class Section {
  /** Half its width, its depth, its length along the foundation, and the height of the plinth under it; m. */
  readonly reach: number;
  readonly depth: number;
  readonly length: number;
  readonly plinth: number;
  /** How far the foundation stands above the ground, m. */
  readonly freeboard: number;
  readonly tops: number[];
  readonly onBedrock: boolean;
  /** The largest displacement, and the largest along the excitation's axis, m. */
  readonly peak: number;
  readonly peakAlong: number;
  /** Displacements are drawn this many times their size. */
  readonly exaggeration: number;

  constructor(readonly field: Field) {
    this.reach = field.x.at(-1)!;
    this.depth = field.z.at(-1)!;
    const size = Math.max(this.reach, this.depth);
    this.length = 0.6 * size;
    this.freeboard = 0.07 * size;
    this.tops = topsOf(field.profile);
    this.onBedrock = this.depth >= bedrockOf(field.profile) * (1 - 1e-9);
    this.plinth = this.onBedrock || this.depth === 0 ? 0.09 * size : 0;
    const along = this.axis;
    let [peak, peakAlong] = [Number.MIN_VALUE, Number.MIN_VALUE];
    const include = (u: ArrayLike<number>, at: number): void => {
      const squared = (axis: number): number => u[at + 2 * axis] ** 2 + u[at + 2 * axis + 1] ** 2;
      const amplitude = Math.sqrt(squared(0) + squared(1) + squared(2));

      peak = Math.max(peak, amplitude);
      peakAlong = Math.max(peakAlong, Math.sqrt(squared(along)));
    };
    for (let at = 0; at < field.u.length; at += 6) include(field.u, at);
    const { width, embedment } = field.settings;
    for (const motion of [0, embedment].flatMap((z) => [-1, 1].map((side) => this.ofFoundation((side * width) / 2, z))))
      include(motion.flat(), 0);
    [this.peak, this.peakAlong] = [peak, peakAlong];
    this.exaggeration = roundDown(Math.min(1e30, (0.045 * size) / peak));
  }

  /** Of x, y and z, the one that the excitation mostly moves. */
  get axis(): number {
    return AXES.indexOf(MODES[modeOf(this.field.settings)].axis);
  }

  /** Counted from 0; the base comes last. */
  layerAt(z: number): number {
    return this.tops.findLastIndex((top) => top <= z * (1 + 1e-9));
  }

  inFoundation(x: number, z: number): boolean {
    return inFoundation(this.field.settings, x, z);
  }

  /** ux = Ux + θz, uz = Uz − θx. */
  ofFoundation(x: number, z: number): Motion {
    const { motion } = this.field;
    if (motion.length === 1) return [[0, 0], motion[0], [0, 0]];
    const turned = ([re, im]: Complex, arm: number): Complex => [re + arm * motion[2][0], im + arm * motion[2][1]];
    return [turned(motion[0], z), [0, 0], turned(motion[1], -x)];
  }

  atNode(i: number, j: number): Motion {
    const { x, z, u } = this.field;
    if (this.inFoundation(x[i], z[j])) return this.ofFoundation(x[i], z[j]);
    const at = 6 * (j * x.length + i);
    const along = (axis: number): Complex => [u[at + 2 * axis], u[at + 2 * axis + 1]];
    return [along(0), along(1), along(2)];
  }

  /** The grid point nearest to a point, and its motion. */
  nearest(x: number, z: number): { x: number; z: number; motion: Motion } {
    const indexIn = (lines: number[], value: number): number =>
      lines.reduce((best, line, i) => (Math.abs(line - value) < Math.abs(lines[best] - value) ? i : best), 0);
    const [i, j] = [indexIn(this.field.x, x), indexIn(this.field.z, z)];
    return { x: this.field.x[i], z: this.field.z[j], motion: this.atNode(i, j) };
  }
}
