// A 3D wavefield as a cylinder of soil around the block, with the quadrant x > 0, y > 0 cut away.
import type { Complex } from 'soilgreen';
import type { Point3d } from 'soilgreen/bem';
import { motionOf } from '../bodies.js';
import type { BlockField, Node } from '../protocol.js';
import { modeOf, MODES } from '../settings.js';
import { BEDROCK, CONCRETE, soilColour } from './colours.js';
import { FIELD, SHADE, type Drawing } from './drawing.js';
import { AT_REST, nearestOf, Scenery } from './scenery.js';

/** The signs of x and y in the quadrants that are drawn. */
const QUADRANTS = [
  [1, -1],
  [-1, -1],
  [-1, 1],
];

const times = (factor: number, [re, im]: Complex): Complex => [factor * re, factor * im];

/** Calls `visit` with the corners of each cell of a grid. */
function forCells(rows: Node[][], visit: (cell: Node[]) => void): void {
  rows.slice(1).forEach((below, j) => {
    for (let i = 1; i < below.length; i++) visit([rows[j][i - 1], rows[j][i], below[i], below[i - 1]]);
  });
}

export class Cutaway extends Scenery<BlockField> {
  readonly home: Point3d = [0.85, 0.62, 1];
  readonly ends: [number, number] = [0, this.reach];
  readonly post: [number, number] = [0, this.reach];
  private readonly grounds = this.images(this.field.quadrant.ground);
  private readonly rims = this.images(this.field.quadrant.rim);
  private readonly cuts = [this.field.quadrant.alongX, this.field.quadrant.alongY];

  constructor(field: BlockField) {
    const { x: reach, z: depth } = field.quadrant.alongX.at(-1)!.at(-1)!;
    super(field, Object.values(field.quadrant).flat(2), reach, depth);
  }

  /**
   * A face in each drawn quadrant. A mirror turns a force across it round, and a moment along it; the field under such a
   * load is minus its own mirror image.
   */
  private images(rows: Node[][]): Node[][][] {
    const { row } = MODES[modeOf(this.field.settings)];
    return QUADRANTS.map(([sx, sy]) => {
      const signs = [sx, sy, 1];
      const parity = signs[row % 3] * (row < 3 ? 1 : sx * sy);
      const mirrored = ({ x, y, z, motion }: Node): Node => ({
        x: sx * x,
        y: sy * y,
        z,
        motion: motionOf((axis) => times(parity * signs[axis], motion[axis])),
      });
      return rows.map((nodes) => nodes.map(mirrored));
    });
  }

  private inBlock({ x, y, z }: Pick<Node, 'x' | 'y' | 'z'>): boolean {
    const { width, length, embedment } = this.field.settings;
    const margin = 1e-4 * this.size;
    return Math.abs(x) <= width / 2 + margin && Math.abs(y) <= length / 2 + margin && z <= embedment + margin;
  }

  hull(): Point3d[] {
    const rim = this.rims.flatMap(([top]) => top);
    return [-this.freeboard / 2, this.depth + this.plinth].flatMap((z) => rim.map(({ x, y }): Point3d => [x, y, z]));
  }

  nearest(point: Point3d): Node & { body?: string } {
    const [x, y, z] = point;
    const node = this.inBlock({ x, y, z })
      ? { x, y, z }
      : nearestOf([this.grounds, this.rims, this.cuts].flat(3), point);
    return this.inBlock(node) ? { ...this.onFoundation(node.x, node.y, node.z), body: 'Foundation' } : (node as Node);
  }

  draw(drawing: Drawing): void {
    for (const ground of this.grounds) forCells(ground, (cell) => drawing.faces.quad(cell, FIELD, SHADE.cut));
    this.cuts.forEach((cut, index) => this.drawSide(drawing, cut, true, () => (index ? SHADE.cut : SHADE.top)));
    for (const rim of this.rims) this.drawSide(drawing, rim, false, ({ x, y }) => 1 + (0.07 * (y - x)) / this.reach);
    const corners = this.foundationCorners(-this.freeboard);
    drawing.box(corners.slice(0, 4), corners.slice(4), CONCRETE, true);
  }

  /** An upright face: a cut shows the waves, and the rim the layers. */
  private drawSide(drawing: Drawing, rows: Node[][], isCut: boolean, shadeAt: (node: Node) => number): void {
    forCells(rows, (cell) => {
      if (cell.every((node) => this.inBlock(node))) return;
      const colour = isCut ? FIELD : soilColour(this.layerAt((cell[0].z + cell[2].z) / 2));
      drawing.faces.quad(cell, colour, shadeAt(cell[0]));
      if (this.isInterface(cell[0].z)) drawing.line(cell[0], cell[1]);
      if (cell[2].z === this.depth) drawing.line(cell[2], cell[3]);
    });
    if (isCut) {
      for (const edge of [rows.map((row) => row[0]), rows.map((row) => row.at(-1)!)])
        edge.slice(1).forEach((node, j) => this.inBlock(node) || drawing.line(edge[j], node));
    }
    if (this.plinth === 0) return;
    const foot = rows.at(-1)!;
    const base = [foot, foot.map((node) => ({ ...node, z: this.depth + this.plinth, motion: AT_REST }))];
    forCells(base, (cell) => drawing.faces.quad(cell, this.onBedrock ? BEDROCK : soilColour(0), shadeAt(cell[0])));
  }
}
