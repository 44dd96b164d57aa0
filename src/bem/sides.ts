// What lies on either side of every edge. Solids fill their outlines in order; foundations and cavities are then dug
// out of the result.
import { range } from '../numerics/sequences.js';
import { GeometryError, show, type WarningHandler } from '../support/errors.js';
import { arrange, type Edge } from './arrangement.js';
import { chains, encloses } from './outline.js';
import { requireApart, showPoint, snappedPieces, type Ground, type Piece } from './pieces.js';
import { boundsOf, distance, normalAt, piecesAtEnds, pointAt, type Point } from './segment.js';
import type { Shape } from './shapes.js';

/** A shape along which something is given. `owner` is how messages name what it belongs to. */
export interface Mark {
  readonly shape: Shape;
  readonly owner: string;
  /** The rigid body that it bounds, if any. */
  readonly body?: number;
}

export interface Drawing {
  readonly solids: readonly { readonly owner: string; readonly shapes: readonly Shape[]; readonly isVoid: boolean }[];
  readonly marks: readonly Mark[];
  /** Those that lie on an edge become ends of edges. */
  readonly points?: readonly Point[];
  /** Whether every end of a mark's segments stays an end of an edge. */
  readonly keepVertices?: boolean;
}

/** A number is the index of an elastic solid. */
export type Fill = number | 'soil' | 'bedrock' | 'empty';

export interface SidedEdge extends Piece {
  /** What lies behind it, and where its normal points. */
  readonly sides: readonly [Fill, Fill];
  /** The index of the mark along it. */
  readonly mark?: number;
  /** The rigid body whose open top it closes. */
  readonly lidOf?: number;
}

export const isElastic = (fill: Fill): boolean => fill === 'soil' || typeof fill === 'number';
export const liesAt = ({ start, end }: Piece, z: number | undefined): boolean => start[1] === z && end[1] === z;

/** A side is sampled this share of the snapping distance from its edge, where no other edge can be. */
const SIDE_STEP = 0.01;

function requireClosed(owner: string, pieces: readonly Piece[], tolerance: number): void {
  const loose = [...piecesAtEnds(pieces)].filter(([, met]) => met.length === 1);
  if (loose.length > 0) {
    const [[point, [{ label }]], ...others] = loose;
    const gap = others.reduce((least, [other]) => Math.min(least, distance(point, other)), Infinity);
    const nearest = others.length > 0 ? `, ${show(gap, 3)} m from the nearest other end` : '';
    throw new GeometryError(
      `${owner} has an open outline: the ${label} ends at ${showPoint(point)}${nearest}. Make the polygon closed, or add the shape that closes it.`,
    );
  }
  try {
    requireApart(pieces, tolerance);
    chains(pieces, () => false);
  } catch (error) {
    if (!(error instanceof GeometryError)) throw error;
    throw new GeometryError(`${owner} has an outline that crosses or touches itself. ${error.message}`);
  }
}

/** The edges of a drawing and of the ground's top and bottom, with their sides, and the distance that counts as none. */
export function sidedEdges(
  { solids, marks, points = [] }: Drawing,
  ground: Ground,
  warn: WarningHandler,
): { edges: SidedEdge[]; tolerance: number; points: Point[] } {
  // Tags count the marks, then the solids, then the excavations.
  const tagOfShape = [...marks.keys(), ...solids.flatMap(({ shapes }, i) => shapes.map(() => marks.length + i))];
  const shapes = [...marks.map(({ shape }) => shape), ...solids.flatMap((solid) => solid.shapes)];
  const { pieces, ...snapping } = snappedPieces(shapes, ground);
  const { snap, tolerance } = snapping;
  const drawn = pieces.map((piece): Edge => ({ ...piece, tags: [tagOfShape[piece.shape]] }));
  const tagged = (edges: readonly Edge[], tag: number): Edge[] =>
    edges.filter(({ tags }) => tags.filter((own) => own === tag).length % 2 === 1);
  solids.forEach(({ owner }, i) => requireClosed(owner, tagged(drawn, marks.length + i), tolerance));

  const [surface = -Infinity] = ground.interfaces;
  const { left, right, top, bottom } = boundsOf(drawn);
  const level = (z: number, label: string): Edge[] => {
    if (z < top || z > bottom) return [];
    const [start, end] = [2 * left - right, 2 * right - left].map((x) => snap([x, z]));
    return start === end ? [] : [{ start, end, shape: -1, label, tags: [] }];
  };
  const vertices = points.map(snap);
  const levels = [...level(surface, 'ground surface'), ...level(ground.bedrock, 'top of the bedrock')];
  let edges = arrange([...drawn, ...levels], snapping, vertices);

  const samplesOf = (edge: Piece): Point[] => {
    const [[x, z], [nx, nz]] = [pointAt(edge, 0), normalAt(edge, 0)];
    return [-1, 1].map((side) => [x + side * SIDE_STEP * tolerance * nx, z + side * SIDE_STEP * tolerance * nz]);
  };
  const outlinesFrom = (first: number, count: number): { pieces: Edge[] }[] =>
    range(count).map((i) => ({ pieces: tagged(edges, first + i) }));
  let outlines = outlinesFrom(marks.length, solids.length);
  const fillAt = (point: Point, before = solids.length): Fill => {
    const last = outlines.findLastIndex((outline, i) => i < before && encloses(outline, point));
    if (last >= 0) return solids[last].isVoid ? 'empty' : last;
    return point[1] < surface ? 'empty' : point[1] > ground.bedrock ? 'bedrock' : 'soil';
  };
  const undug = new Map(edges.map((edge) => [edge, samplesOf(edge).map((point) => fillAt(point))]));
  solids.forEach(({ owner, isVoid }, i) => {
    const removes = (point: Point): boolean =>
      encloses(outlines[i], point) && (point[1] > surface || fillAt(point, i) !== 'empty');
    if (isVoid && !edges.flatMap(samplesOf).some(removes))
      throw new GeometryError(`${owner} is a void in the air, and touches nothing. Depth z points down from 0.`);
  });

  const markOf = (edge: Edge): number | undefined => {
    const [first, second] = edge.tags.filter((tag) => tag < marks.length);
    if (second === undefined) return first;
    throw new GeometryError(
      `${marks[first].owner} overlaps ${marks[first].owner === marks[second].owner ? 'itself' : marks[second].owner} at ${showPoint(pointAt(edge, 0))}. Give each face one condition.`,
    );
  };
  const onNoFace = (edge: Edge, where: string): GeometryError =>
    new GeometryError(
      `${marks[markOf(edge)!].owner} lies on no free face at ${showPoint(pointAt(edge, 0))}: the ${edge.label} is ${where} there. Draw it along a free face or the surface, or close it around an excavation.`,
    );

  // Marks that run through soil or solids bound excavations, which the surface or a chord between free faces closes.
  const filledSides = (edge: Edge): number => undug.get(edge)!.filter(isElastic).length;
  const marked = edges.filter((edge) => markOf(edge) !== undefined && !liesAt(edge, surface));
  const ownerOf = (edge: Edge): string => marks[markOf(edge)!].owner;
  const digging = new Set(marked.filter((edge) => filledSides(edge) === 2).map(ownerOf));
  for (const edge of marked.filter((one) => filledSides(one) === 1 && marks[markOf(one)!].body === undefined)) {
    const buried = marked.find((other) => filledSides(other) === 2 && ownerOf(other) === ownerOf(edge));
    if (buried) throw onNoFace(buried, 'covered on both sides');
  }
  const walls = marked.filter((edge) => digging.has(ownerOf(edge)));
  const [wallsAt, edgesAt] = [piecesAtEnds(walls), piecesAtEnds(edges)];
  const isOpenTo = (point: Point): boolean => edgesAt.get(point)!.some((edge) => undug.get(edge)!.includes('empty'));
  const firstPit = marks.length + solids.length;
  const [bodies, chords, pitOf] = [[] as (number | undefined)[], [] as Edge[], new Map<readonly number[], number>()];
  // Each wall has a list of tags of its own, by which it is known again once it is turned round.
  for (const wall of walls) Object.assign(wall, { tags: [...wall.tags] });
  for (const chain of chains(walls, (point) => point[1] === surface && wallsAt.get(point)!.length > 2)) {
    const [start, end, tag] = [chain[0].start, chain.at(-1)!.end, firstPit + bodies.length];
    if (start !== end) {
      if (![start, end].every((point) => point[1] === surface || isOpenTo(point))) continue;
      chords.push({ ...chain[0], start, end, sweep: 0, tags: [tag] });
    }
    const owners = new Set(chain.map((edge) => marks[markOf(edge)!].body));
    bodies.push(owners.size === 1 ? [...owners][0] : undefined);
    for (const { tags } of chain) pitOf.set(tags, tag);
  }
  const withPit = (edge: Edge): Edge =>
    pitOf.has(edge.tags) ? { ...edge, tags: [...edge.tags, pitOf.get(edge.tags)!] } : edge;
  if (bodies.length > 0) edges = arrange([...edges.map(withPit), ...chords], snapping);
  outlines = outlinesFrom(marks.length, solids.length);
  const pits = outlinesFrom(firstPit, bodies.length);

  const sided = edges.map((edge): SidedEdge => {
    const [samples, mark] = [samplesOf(edge), markOf(edge)];
    const dug = samples.map((point) => pits.findIndex((pit) => encloses(pit, point)));
    const [behind, ahead] = samples.map((point, side) => (dug[side] < 0 ? fillAt(point) : 'empty'));
    const { tags, ...piece } = edge;
    const sides = [behind, ahead] as const;
    const filled = sides.filter(isElastic).length;
    if (mark === undefined)
      return { ...piece, sides, lidOf: tags.some((tag) => tag >= firstPit) ? bodies[Math.max(...dug)] : undefined };
    const isRigid = marks[mark].body !== undefined;
    if (sides.includes('bedrock')) throw onNoFace(edge, 'on or in the rigid bedrock');
    if (filled === 2 && (!isRigid || behind === ahead)) throw onNoFace(edge, 'covered on both sides');
    if (filled === 0 && dug[0] >= 0 && dug[1] >= 0) throw onNoFace(edge, 'inside an excavation');
    if (filled === 0 && !isRigid && !liesAt(edge, surface) && dug[0] === dug[1]) throw onNoFace(edge, 'in empty space');
    return filled === 0 ? { ...piece, sides } : { ...piece, sides, mark };
  });
  const touching = new Set(sided.map(({ mark }) => marks[mark!]?.owner));
  const floating = marks.find(({ owner }) => !touching.has(owner));
  if (floating)
    throw new GeometryError(`${floating.owner} lies on no free face: it touches neither soil nor a solid. Move it.`);
  solids.forEach(({ owner, isVoid }, i) => {
    const isLast = (point: Point): boolean => outlines.findLastIndex((outline) => encloses(outline, point)) === i;
    if (isVoid ? edges.flatMap(samplesOf).some(isLast) : sided.some(({ sides }) => sides.includes(i))) return;
    if ([...undug.values()].some((sides) => sides.includes(i))) {
      throw new GeometryError(
        `${owner} lies wholly inside a foundation or a boundary, which digs it out. To fill an excavation, give the solid alone, after a void if it is the smaller.`,
      );
    }
    warn({
      name: 'AssumptionWarning',
      message: `${owner} is wholly replaced by later solids, and has no effect. List it after those that it should replace.`,
    });
  });
  return { edges: sided, tolerance, points: vertices };
}
