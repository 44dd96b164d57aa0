// The regions that solids make of the ground, and the faces between them.
import { GeometryError, type WarningHandler } from '../support/errors.js';
import { partsWithin, type Loop } from './loops.js';
import { cutAtInterfaces, type Curve, type Outline } from './outline.js';
import { showPoint, type Ground, type Piece } from './pieces.js';
import {
  angleBetween,
  lengthOf,
  monotoneParts,
  piecesAtEnds,
  pointAt,
  reversed,
  tangentAt,
  type Point,
} from './segment.js';
import { isElastic, liesAt, sidedEdges, type Drawing, type Fill, type SidedEdge } from './sides.js';

/** One connected part of an elastic solid. Its outer loop comes first. */
export interface SolidPart {
  readonly solid: number;
  readonly outline: Outline;
}

/** The `shape` of every piece here is the index of its face. */
export interface Layout {
  readonly faces: readonly SidedEdge[];
  readonly soil: Outline;
  readonly solids: readonly SolidPart[];
  /** Around all that is not soil, closed along the surface and the bedrock. */
  readonly excavations: readonly Loop[];
  /** The drawing's points, as the faces have them. */
  readonly points: readonly Point[];
  /** Points nearer than this are one, m. */
  readonly tolerance: number;
}

const FULL_SPACE: Ground = { interfaces: [], bedrock: Infinity };
/** Pieces that turn by less than this, in rad, at a joint are one line or arc. */
const STRAIGHT = 1e-6;

export const turned = (edge: SidedEdge): SidedEdge => ({ ...reversed(edge), sides: [edge.sides[1], edge.sides[0]] });
const isFace = ({ sides }: SidedEdge): boolean => sides[0] !== sides[1] && sides.some(isElastic);

/** Makes one edge of each run along a line or an arc, so that the mesh need not follow a user's nodes. */
function joinRuns(edges: readonly SidedEdge[], isKept: (point: Point, edge: SidedEdge) => boolean): SidedEdge[] {
  const [all, meeting] = [new Set(edges), piecesAtEnds(edges)];
  const curvature = (edge: Piece): number => (edge.sweep ?? 0) / lengthOf(edge);
  for (const [point, met] of meeting) {
    if (met.length !== 2 || isKept(point, met[0])) continue;
    const [a, b] = [met[0].end === point ? met[0] : turned(met[0]), met[1].start === point ? met[1] : turned(met[1])];
    const whole = { ...a, end: b.end, sweep: (a.sweep ?? 0) + (b.sweep ?? 0) };
    const continues =
      a.sides.every((fill, i) => fill === b.sides[i]) &&
      a.mark === b.mark &&
      a.lidOf === b.lidOf &&
      Math.abs(angleBetween(tangentAt(a, 1), tangentAt(b, -1))) < STRAIGHT &&
      Math.abs(curvature(a) - curvature(b)) * (lengthOf(a) + lengthOf(b)) < STRAIGHT &&
      monotoneParts(whole).length === 1;
    if (!continues) continue;
    for (const edge of met) all.delete(edge);
    all.add(whole);
    for (const end of [whole.start, whole.end])
      meeting.get(end)!.forEach((edge, i, list) => (list[i] = met.includes(edge) ? whole : edge));
  }
  return [...all];
}

/** Refuses a solid that no chain of solids and rigid bodies joins to the ground. */
function requireHeld({ faces, solids }: Layout, { solids: given, marks }: Drawing): void {
  const [heldFaces, heldBodies, loose] = [new Set<number>(), new Set<number | undefined>(), new Set(solids)];
  const bodyOn = ({ mark, lidOf }: SidedEdge): number | undefined => marks[mark!]?.body ?? lidOf;
  const hold = (face: SidedEdge): void => {
    heldFaces.add(face.shape);
    if (bodyOn(face) !== undefined) heldBodies.add(bodyOn(face));
  };
  faces.filter(({ sides }) => sides.includes('soil') || sides.includes('bedrock')).forEach(hold);
  const facesOf = ({ outline }: SolidPart): SidedEdge[] =>
    outline.curves.flatMap(({ pieces }) => pieces.map(({ shape }) => faces[shape]));
  const isHeld = (part: SolidPart): boolean =>
    facesOf(part).some((face) => heldFaces.has(face.shape) || heldBodies.has(bodyOn(face)));
  for (let next; (next = [...loose].find(isHeld)); loose.delete(next)) facesOf(next).forEach(hold);
  for (const part of loose) {
    throw new GeometryError(
      `${given[part.solid].owner} touches nothing that holds it: no face joins its part at ${showPoint(pointAt(facesOf(part)[0], 0))} to the ground, directly or through other bodies. Depth z points down from 0; move it into contact.`,
    );
  }
}

/** Checks a drawing, and finds its regions. */
export function layoutOf(drawing: Drawing, ground: Ground, warn: WarningHandler): Layout {
  const { edges, points, tolerance } = sidedEdges(drawing, ground, warn);
  const [surface] = ground.interfaces;
  const sideOf = (edge: SidedEdge, sense: number): Fill =>
    edge.sides[Number(sense * (edge.start[0] - edge.end[0]) > 0)];
  /** 1 where it is the top of an excavation, −1 where it is its bottom on the bedrock. */
  const closing = (edge: SidedEdge): number => {
    const sense = liesAt(edge, surface) ? 1 : liesAt(edge, ground.bedrock) ? -1 : 0;
    return sense !== 0 && sideOf(edge, sense) !== 'soil' ? sense : 0;
  };
  const isGround = (edge: SidedEdge): boolean =>
    edge.mark === undefined &&
    edge.lidOf === undefined &&
    edge.sides.includes('soil') &&
    (edge.sides.includes('bedrock')
      ? liesAt(edge, ground.bedrock)
      : liesAt(edge, surface) && edge.sides.includes('empty'));
  const isMeshed = (edge: SidedEdge): boolean => isFace(edge) && !isGround(edge);
  const sunk = edges.find((edge) => isMeshed(edge) && edge.sides.includes('soil') && liesAt(edge, ground.bedrock));
  if (sunk) {
    throw new GeometryError(
      `The ${sunk.label} takes the rigid bedrock from under the soil at ${showPoint(pointAt(sunk, 0))}. Keep rock under the soil, or model it as a stiff halfspace.`,
    );
  }
  const kept = joinRuns(
    edges.filter((edge) => isMeshed(edge) || closing(edge)),
    (point, { mark }) => points.includes(point) || (!!drawing.keepVertices && mark !== undefined),
  );
  const faces = kept
    .filter(isMeshed)
    .flatMap((edge) => (edge.sides.includes('soil') ? cutAtInterfaces(edge, ground.interfaces) : [edge]))
    .map((face, shape) => ({ ...face, shape }));
  const around = (fill: Fill): SidedEdge[] =>
    faces.filter(({ sides }) => sides.includes(fill)).map((face) => (face.sides[0] === fill ? face : turned(face)));

  const lids = kept
    .filter(closing)
    .map((edge) => ({ ...(closing(edge) * (edge.start[0] - edge.end[0]) > 0 ? edge : turned(edge)), shape: -1 }));
  const walls = around('soil').filter((face) => !liesAt(face, surface));
  const excavations = partsWithin([...walls, ...lids], -1);
  // An excavation is one curve with the soil that it surrounds, so that a ray's crossings tell the two apart.
  const buried = excavations.map((loops): Curve => {
    const pieces = loops.flatMap((loop) => loop.pieces);
    return {
      pieces: pieces.filter(({ shape }) => shape >= 0),
      kind: pieces.some(({ shape }) => shape < 0) ? 'excavation' : 'loop',
      area: -loops.reduce((sum, { area }) => sum + area, 0),
    };
  });
  const flat = around('soil').filter((face) => liesAt(face, surface));
  const onSurface: Curve[] =
    flat.length > 0 ? [{ pieces: flat.sort((a, b) => a.start[0] - b.start[0]), kind: 'surface', area: 0 }] : [];
  const solids = drawing.solids.flatMap((_, solid) =>
    partsWithin(around(solid), 1).map((loops): SolidPart => {
      const curves = loops.map(({ pieces, area }): Curve => ({ pieces, kind: 'loop', area: Math.max(0, -area) }));
      return { solid, outline: { curves, ground: FULL_SPACE } };
    }),
  );
  const soil = { curves: [...buried, ...onSurface], ground };
  const layout = { faces, soil, solids, excavations: excavations.flat(), points, tolerance };
  requireHeld(layout, drawing);
  if (soil.curves.length === 0)
    throw new GeometryError('The solids touch no soil: they lie in the rigid bedrock. Move them up.');
  return layout;
}
