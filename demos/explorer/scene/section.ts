// A 2D wavefield as a slab of soil behind the cut y = 0, with its strip, wall or tunnel.
import type { Point3d } from 'soilgreen/bem';
import { inBody, INVERT, rectangle, TRACK_HALF_WIDTH } from '../bodies.js';
import type { Node, SectionField } from '../protocol.js';
import { BEDROCK, CONCRETE, FOAM, soilColour, TRACK } from './colours.js';
import { FIELD, SHADE, type Drawing } from './drawing.js';
import { AT_REST, nearestOf, Scenery } from './scenery.js';

const BODIES = { strip: 'Foundation', block: 'Foundation', barrier: 'Barrier', tunnel: 'Lining' };

export class Section extends Scenery<SectionField> {
  readonly home: Point3d = [0.27, 0.27, 1];
  readonly ends: [number, number] = [this.field.x[0], this.field.x.at(-1)!];
  readonly post: [number, number] = [this.ends[0], 0];
  /** Of the slab along y, m. */
  private readonly length = 0.6 * this.size;
  private readonly nodes = this.field.nodes.map((row) =>
    row.map((node) =>
      this.field.settings.view === 'strip' && this.inBody(node.x, node.z) ? this.onFoundation(node.x, 0, node.z) : node,
    ),
  );

  constructor(field: SectionField) {
    super(field, field.nodes.flat(), (field.x.at(-1)! - field.x[0]) / 2, field.z.at(-1)!);
  }

  private inBody(x: number, z: number): boolean {
    return inBody(this.field.settings, x, z);
  }

  private behind = (node: Node): Node => ({ ...node, y: -this.length - node.y });
  /** Clear of the soil's face, which would show through. */
  private proud = (node: Node): Node => ({ ...node, y: 0.004 * this.length });

  hull(): Point3d[] {
    const face = rectangle(...this.ends, -this.freeboard, this.depth + this.plinth);
    return [0, -this.length].flatMap((y) => face.map(([x, z]): Point3d => [x, y, z]));
  }

  nearest([x, , z]: Point3d): Node & { body?: string } {
    const { view, fill } = this.field.settings;
    const isOpen = (node: Node): boolean => view === 'barrier' && fill === 'open' && this.inBody(node.x, node.z);
    const nodes = [...this.nodes, ...this.field.lining].flat().filter((node) => !isOpen(node));
    const node = nearestOf(nodes, [x, 0, z]);
    const inside = this.inBody(node.x, node.z) || this.field.lining.flat().includes(node);
    return { ...node, body: inside ? BODIES[view] : undefined };
  }

  draw(drawing: Drawing): void {
    this.drawSoil(drawing);
    const { view } = this.field.settings;
    const block = (face: Node[], colour: string, outlined: boolean): void =>
      drawing.box(face, face.map(this.behind), colour, outlined);
    if (view === 'strip') block(this.foundationCorners(-this.freeboard).slice(0, 4).map(this.proud), CONCRETE, true);
    if (view === 'barrier') this.drawWall(drawing);
    if (view === 'tunnel') this.drawLining(drawing);
    if (this.plinth === 0) return;
    const motion = this.onBedrock ? this.nodes.at(-1)![0].motion : AT_REST;
    // Under a ROM of the surface alone, the soil is drawn at rest and clear of the waves.
    const top = this.depth + (this.onBedrock ? 0.01 : 0.6) * this.plinth;
    const face = rectangle(...this.ends, top, this.depth + this.plinth).map(([x, z]) => ({ x, y: 0, z, motion }));
    block(face, this.onBedrock ? BEDROCK : soilColour(0), false);
  }

  private extrude(drawing: Drawing, a: Node, b: Node, colour: string | undefined, shade: number): void {
    drawing.faces.quad([a, b, this.behind(b), this.behind(a)], colour, shade);
  }

  private cap(drawing: Drawing, cell: Node[], colour: string | undefined): void {
    for (const end of [cell, cell.map(this.behind)]) drawing.faces.quad(end, colour, SHADE.cut);
  }

  private drawSoil(drawing: Drawing): void {
    const { nodes, behind } = this;
    const { x, z, settings } = this.field;
    /** Whether the cell or the edge from x[i] to x[i + 1] between two depths lies in the body. */
    const isDugOut = (i: number, top: number, bottom: number): boolean =>
      [x[i], x[i + 1]].every((across) => this.inBody(across, top) && this.inBody(across, bottom));
    nodes.forEach((row, j) => {
      const below = nodes[j + 1];
      const isLined = this.isInterface(z[j]) || !below;
      for (let i = 0; i + 1 < x.length; i++) {
        const edge = [row[i], row[i + 1]];
        if (below && !isDugOut(i, z[j], z[j + 1])) this.cap(drawing, [...edge, below[i + 1], below[i]], FIELD);
        if (isDugOut(i, z[j], z[j])) continue;
        const isTrack = settings.view === 'barrier' && Math.abs(x[i] + x[i + 1]) / 2 < TRACK_HALF_WIDTH;
        if (j === 0) this.extrude(drawing, row[i], row[i + 1], isTrack ? TRACK : FIELD, SHADE.top);
        if (isLined) drawing.line(...edge, ...edge.map(behind));
      }
      for (const i of [0, x.length - 1]) {
        if (isLined) drawing.line(row[i], behind(row[i]));
        if (!below) continue;
        this.extrude(drawing, row[i], below[i], soilColour(this.layerAt((z[j] + z[j + 1]) / 2)), SHADE.cut);
        drawing.line(row[i], below[i], behind(row[i]), behind(below[i]));
      }
    });
  }

  private drawWall(drawing: Drawing): void {
    const colour = { concrete: CONCRETE, foam: FOAM, open: undefined }[this.field.settings.fill];
    const rows = this.nodes
      .map((row) => row.filter(({ x, z }) => this.inBody(x, z)))
      .filter((row) => row.length > 0)
      .map((row) => [row[0], row.at(-1)!]);
    rows.forEach(([left, right], j) => {
      const below = rows[j + 1];
      if (j === 0) drawing.line(left, this.behind(left), right, this.behind(right));
      const soil = soilColour(this.layerAt(left.z));
      if (!below || (j === 0 && colour)) {
        this.extrude(drawing, left, right, colour ?? soil, SHADE.lid);
        drawing.line(left, right);
      }
      if (!below) return;
      drawing.line(left, below[0], right, below[1]);
      if (colour) this.cap(drawing, [left, right, below[1], below[0]], colour);
      else [left, right].forEach((side, k) => this.extrude(drawing, side, below[k], soil, SHADE.side));
    });
  }

  private drawLining(drawing: Drawing): void {
    const [outer, inner] = this.field.lining.map((ring) => ring.map(this.proud));
    outer.forEach((_, k) => {
      const next = (k + 1) % outer.length;
      const degrees = (360 * (k + 0.5)) / outer.length;
      const isTrack = degrees > INVERT.from && degrees < INVERT.to;
      // Light falls on the floor.
      const shade = 0.72 + 0.2 * Math.sin((degrees * Math.PI) / 180);
      this.cap(drawing, [outer[k], outer[next], inner[next], inner[k]], CONCRETE);
      this.extrude(drawing, inner[k], inner[next], isTrack ? TRACK : CONCRETE, shade);
      for (const ring of [outer, inner]) drawing.line(ring[k], ring[next]);
    });
  }
}
