// The section's faces and lines. three's X is x, its Y is −z, and its Z is y, with the cut at Z = 0.
import { BufferGeometry, Color, Float32BufferAttribute, LinearSRGBColorSpace } from 'three';
import { BEDROCK, CONCRETE, soilColour } from './colours.js';
import { AT_REST, type Motion, type Section } from './section.js';

interface Corner {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly motion: Motion;
}

/** The colour of the wavefield, in place of a material's. */
const FIELD = undefined;
/** A negative shade marks a line. */
const SHADE = { cut: 1, top: 0.93, side: 0.84, line: -1 };
const INK = '#26303a';

/** Corners that move with a complex amplitude, and take a colour or else that of the field. */
class Corners {
  private readonly values = { position: [] as number[], re: [] as number[], im: [] as number[], paint: [] as number[] };

  private readonly triangles: number[] = [];

  /** Amplitudes are stored in units of `peak`. */
  constructor(private readonly peak: number) {}

  add(corners: Corner[], colour: string | undefined, shade = SHADE.line): void {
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

  quad(corners: Corner[], colour: string | undefined, shade: number): void {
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

export function geometryOf(section: Section): { faces: BufferGeometry; lines: BufferGeometry } {
  const [faces, lines] = [new Corners(section.peak), new Corners(section.peak)];
  const { reach, depth, length, plinth, tops, field } = section;
  const { x, z, settings } = field;
  const behind = ({ x, y, z, motion }: Corner): Corner => ({ x, y: -length - y, z, motion });
  const extrude = (a: Corner, b: Corner, colour: string | undefined, shade: number): void =>
    faces.quad([a, b, behind(b), behind(a)], colour, shade);
  const block = (corners: Corner[], colour: string, outlined: boolean): void => {
    const back = corners.map(behind);
    for (const end of [corners, back]) faces.quad(end, colour, SHADE.cut);
    corners.forEach((corner, k) => {
      const next = (k + 1) % 4;
      faces.quad([corner, corners[next], back[next], back[k]], colour, k === 0 ? 1.14 : SHADE.side);
      if (outlined) lines.add([corner, corners[next], back[k], back[next], corner, back[k]], INK);
    });
  };
  const nodes = z.map((_, j) => x.map((_, i): Corner => ({ x: x[i], y: 0, z: z[j], motion: section.atNode(i, j) })));

  nodes.forEach((row, j) => {
    const below = nodes[j + 1];
    const isInterface = tops.some((top) => Math.abs(top - z[j]) <= 1e-9 * top);
    for (let i = 0; i + 1 < x.length; i++) {
      const middle = (x[i] + x[i + 1]) / 2;
      const edge = [row[i], row[i + 1]];
      if (below && !section.inFoundation(middle, (z[j] + z[j + 1]) / 2)) {
        const cell = [...edge, below[i + 1], below[i]];
        for (const end of [cell, cell.map(behind)]) faces.quad(end, FIELD, SHADE.cut);
      }
      if (section.inFoundation(middle, z[j])) continue;
      if (j === 0) extrude(row[i], row[i + 1], FIELD, SHADE.top);
      if (isInterface || !below) lines.add([...edge, ...edge.map(behind)], INK);
    }
    for (const i of [0, x.length - 1]) {
      if (isInterface || !below) lines.add([row[i], behind(row[i])], INK);
      if (!below) continue;
      extrude(row[i], below[i], soilColour(section.layerAt((z[j] + z[j + 1]) / 2)), 1);
      lines.add([row[i], below[i], behind(row[i]), behind(below[i])], INK);
    }
  });

  const rectangle = (half: number, top: number, bottom: number): [number, number][] => [
    [-half, top],
    [half, top],
    [half, bottom],
    [-half, bottom],
  ];
  const body = rectangle(settings.width / 2, -section.freeboard, settings.embedment);
  block(
    body.map(([x, z]) => ({ x, y: 0.004 * length, z, motion: section.ofFoundation(x, z) })),
    CONCRETE,
    true,
  );
  if (plinth > 0) {
    const motion = section.onBedrock ? nodes[z.length - 1][0].motion : AT_REST;
    // Under a ROM of the surface alone, the soil is drawn at rest and clear of the waves.
    const corners = rectangle(reach, depth + (section.onBedrock ? 0.01 : 0.6) * plinth, depth + plinth);
    block(
      corners.map(([x, z]) => ({ x, y: 0, z, motion })),
      section.onBedrock ? BEDROCK : soilColour(0),
      false,
    );
  }
  return { faces: faces.geometry(), lines: lines.geometry() };
}
