// Faces and lines that move with the waves. three's X is x, its Y is −z, and its Z is y.
import { BufferGeometry, Color, Float32BufferAttribute, LinearSRGBColorSpace, Vector3 } from 'three';
import type { Point3d } from 'soilgreen/bem';
import type { Node } from '../protocol.js';

/** The colour of the wavefield, in place of a material's. */
export const FIELD = undefined;
/** A negative shade marks a line. */
export const SHADE = { lid: 1.14, cut: 1, top: 0.93, side: 0.84, line: -1 };
const INK = '#26303a';

export const toThree = ([x, y, z]: Point3d): Vector3 => new Vector3(x, -z, y);

/** Corners that move with a complex amplitude, and take a colour or else that of the field. */
class Corners {
  private readonly values = { position: [] as number[], re: [] as number[], im: [] as number[], paint: [] as number[] };

  private readonly triangles: number[] = [];

  /** Amplitudes are stored in units of `peak`. */
  constructor(private readonly peak: number) {}

  add(corners: Node[], colour: string | undefined, shade = SHADE.line): void {
    const { position, re, im, paint } = this.values;
    const { peak } = this;
    // The shader works in sRGB, as the legend does.
    const { r, g, b } = colour ? new Color().setStyle(colour, LinearSRGBColorSpace) : { r: -1, g: -1, b: -1 };
    for (const { x, y, z, motion } of corners) {
      position.push(x, -z, y);
      re.push(motion[0][0] / peak, -motion[2][0] / peak, motion[1][0] / peak);
      im.push(motion[0][1] / peak, -motion[2][1] / peak, motion[1][1] / peak);
      paint.push(r, g, b, shade);
    }
  }

  quad(corners: Node[], colour: string | undefined, shade: number): void {
    const first = this.values.position.length / 3;
    this.triangles.push(first, first + 1, first + 2, first, first + 2, first + 3);
    this.add(corners, colour, shade);
  }

  geometry(): BufferGeometry {
    const geometry = new BufferGeometry();
    for (const [name, values] of Object.entries(this.values)) {
      geometry.setAttribute(name, new Float32BufferAttribute(values, name === 'paint' ? 4 : 3));
    }
    return this.triangles.length > 0 ? geometry.setIndex(this.triangles) : geometry;
  }
}

export class Drawing {
  readonly faces: Corners;
  readonly lines: Corners;

  constructor(peak: number) {
    [this.faces, this.lines] = [new Corners(peak), new Corners(peak)];
  }

  /** A line between each pair of `ends`. */
  line(...ends: Node[]): void {
    this.lines.add(ends, INK);
  }

  /** A box between two faces, whose first edges lie on top. */
  box(front: Node[], back: Node[], colour: string, outlined: boolean): void {
    for (const end of [front, back]) this.faces.quad(end, colour, SHADE.cut);
    front.forEach((corner, k) => {
      const next = (k + 1) % 4;
      this.faces.quad([corner, front[next], back[next], back[k]], colour, k === 0 ? SHADE.lid : SHADE.side);
      if (outlined) this.line(corner, front[next], back[k], back[next], corner, back[k]);
    });
  }
}
