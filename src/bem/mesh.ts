import { gaussLegendre } from '../numerics/quadrature.js';
import { linspace } from '../numerics/sequences.js';
import { requireBetween, requireInteger } from '../support/checks.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import { cornersOf, gradedForPoints, shortestAt, type Corner } from './corners.js';
import type { BlockProvider } from './blocks.js';
import type { Curve, Outline } from './outline.js';
import type { Piece } from './pieces.js';
import { boundsOf, distanceTo, lengthOf, normalAt, partOf, piecesAtEnds, pointAt } from './segment.js';
import { confinedNodes } from './stiff-ground.js';

export interface MeshOptions {
  /** The polynomial degree of displacements and tractions on an element, from 0 (constant) to 6. Default 2. */
  readonly order?: number;
  /** Divides every element length by this, and those at corners by its cube. From 0.5 to 32; default 1. */
  readonly refinement?: number;
}

/** A straight or circular element. Its nodes are its Gauss points, so fields may jump between elements. */
export interface Element extends Piece {
  /** On the free surface, where the Green's tractions vanish. */
  readonly onSurface: boolean;
  /** Over confined soil, where the field is a small difference of large terms. */
  readonly confined: boolean;
  readonly firstNode: number;
}

export interface Mesh {
  readonly outline: Outline;
  readonly order: number;
  readonly elements: readonly Element[];
  /** x, z of every node. */
  readonly nodes: Float64Array;
  /** Unit normals out of the soil. */
  readonly normals: Float64Array;
  /** The length that each node stands for: ∫ f ds = Σ weights·f, m. */
  readonly weights: Float64Array;
}

/** Along a shear wavelength: about three quadratic elements. */
export const NODES_PER_WAVELENGTH = 10;
/** At and just under the surface, where Rayleigh waves run. */
const SHALLOW_NODES_PER_WAVELENGTH = 15;
/** Each element toward a corner is this share of the way to it. */
const GRADING_RATIO = 0.14;
/** Radians of arc for each node. */
const ARC_PER_NODE = 0.18;

export function checkMeshOptions({ order = 2, refinement = 1 }: MeshOptions = {}): Required<MeshOptions> {
  return {
    order: requireInteger('The mesh order', order, 0, 6),
    refinement: requireBetween('The mesh refinement', refinement, 0.5, 32),
  };
}

/** Cuts a piece until no part is long against its distance from a corner, or from what an arc nearly touches. */
function graded(piece: Piece, corners: readonly Corner[], ratio: number, gapOf: (piece: Piece) => number): Piece[] {
  const length = lengthOf(piece);
  const near = corners.filter(
    ({ point, size }) => length > 1.001 * Math.max(size, distanceTo(piece, point) * (1 / ratio - 1)),
  );
  // Between a circle and a plane the field varies over √(gap · radius).
  const pinched = piece.sweep && length * Math.abs(piece.sweep) > Math.max(gapOf(piece) / (4 * ratio), 1e-3 * length);
  if (near.length === 0 && !pinched) return [piece];
  const [atStart, atEnd] = [piece.start, piece.end].map((end) => near.some(({ point }) => point === end));
  const step = 2 * Math.min(ratio, atStart && atEnd ? 1 / 3 : 1);
  const cuts = atStart || atEnd ? [...(atStart ? [step - 1] : []), ...(atEnd ? [1 - step] : [])] : [0];
  return cutAt(piece, [-1, ...cuts, 1]).flatMap((part) => graded(part, near, ratio, gapOf));
}

function cutAt(piece: Piece, breaks: readonly number[]): Piece[] {
  return breaks.slice(1).map((to, i) => ({ ...partOf(piece, breaks[i], to), ...(i === 0 && { start: piece.start }) }));
}

/** The shortest wavelength that a piece feels: in its own layer, or through a crust that is thin against the waves beyond. */
function wavelengthAt(piece: Piece, soil: BlockProvider, frequency: number): number {
  const { top, bottom } = boundsOf([piece]);
  return soil.ground.interfaces.reduce(
    (least, z) => Math.min(least, Math.max(soil.wavelength(frequency, z, z), 8 * Math.max(z - bottom, top - z))),
    soil.wavelength(frequency, top, bottom),
  );
}

/** The nodes that a piece of the soil's boundary needs, to follow the waves and to follow confined soil. */
export function soilNodes(piece: Piece, soil: BlockProvider, frequency: number): ReturnType<MeshRules['nodesOf']> {
  const wavelength = wavelengthAt(piece, soil, frequency);
  const isShallow = boundsOf([piece]).bottom < wavelength / 20;
  return {
    waves: (lengthOf(piece) / wavelength) * (isShallow ? SHALLOW_NODES_PER_WAVELENGTH : NODES_PER_WAVELENGTH),
    confinement: confinedNodes(piece, soil),
  };
}

export const requireFewUnknowns = (count: number): void =>
  requireWithinLimit(
    'boundary unknowns',
    count,
    limits.boundaryUnknowns,
    'Lower the frequency or the mesh refinement, or simplify the outline.',
  );

/** What sets the lengths of elements. */
export interface MeshRules {
  readonly corners: readonly Corner[];
  /** From an arc to what it nearly touches, m. */
  gapOf(piece: Piece): number;
  nodesOf(piece: Piece): { waves: number; confinement: number };
}

/** A piece that is to be cut into equal elements. */
interface Division {
  readonly piece: Piece;
  readonly count: number;
  readonly confined: boolean;
}

/** Pieces graded toward every corner. */
export function divisionsOf(pieces: readonly Piece[], rules: MeshRules, options: Required<MeshOptions>): Division[] {
  const { order, refinement } = options;
  const perElement = order + 1;
  // Low orders need more nodes for the same error.
  const density = refinement * ([4, 1.5][order] ?? 1);
  const meeting = piecesAtEnds(pieces);
  const corners = rules.corners.map((corner) => ({
    ...corner,
    size: Math.max(
      (corner.size * (perElement / 3) ** 1.5) / refinement ** 3,
      corner.isTip ? 0 : shortestAt(corner.point, meeting.get(corner.point) ?? []),
    ),
  }));
  return pieces
    .flatMap((piece) => graded(piece, corners, GRADING_RATIO ** (1 / density), rules.gapOf))
    .map((piece) => {
      const { waves, confinement } = rules.nodesOf(piece);
      const nodes = Math.max(waves, confinement, Math.abs(piece.sweep ?? 0) / ARC_PER_NODE);
      return { piece, count: Math.max(1, Math.ceil((density * nodes) / perElement - 1e-9)), confined: confinement > 3 };
    });
}

type Part = Omit<Element, 'firstNode' | 'onSurface'>;

export const partsOf = ({ piece, count, confined }: Division): Part[] =>
  cutAt(piece, linspace(-1, 1, count + 1)).map((part) => ({ ...part, confined }));

/** The mesh of the soil alone, for frequencies up to `frequency`. */
export function meshOf(outline: Outline, options: Required<MeshOptions>, soil: BlockProvider, frequency: number): Mesh {
  const perElement = (options.order + 1) * soil.dofs;
  requireFewUnknowns(perElement * outline.curves.reduce((sum, curve) => sum + curve.pieces.length, 0));
  const corners = gradedForPoints(cornersOf(outline), soil.dofs, outline.fieldPoints);
  const nodesOf: MeshRules['nodesOf'] = (piece) => soilNodes(piece, soil, frequency);
  const divisions = outline.curves.map((curve) => {
    const others = outline.curves.filter((other) => other !== curve).flatMap((other) => other.pieces);
    const gapOf = (piece: Piece): number => {
      const middle = pointAt(piece, 0);
      const levels = outline.ground.interfaces.filter(
        (z) => !curve.pieces.some(({ start, end }) => start[1] === z || end[1] === z),
      );
      return Math.min(
        ...levels.map((z) => Math.abs(z - middle[1])),
        ...others.map((other) => distanceTo(other, middle)),
      );
    };
    return divisionsOf(curve.pieces, { corners, gapOf, nodesOf }, options);
  });
  requireFewUnknowns(perElement * divisions.flat().reduce((sum, { count }) => sum + count, 0));
  return meshFrom(outline, options.order, (_, i) => divisions[i].flatMap(partsOf));
}

/** Numbers the elements along each curve, and places their nodes. */
export function meshFrom(outline: Outline, order: number, partsAlong: (curve: Curve, index: number) => Part[]): Mesh {
  const perElement = order + 1;
  const elements = outline.curves
    .flatMap((curve, i) => partsAlong(curve, i).map((part) => ({ ...part, onSurface: curve.kind === 'surface' })))
    .map((element, i) => ({ ...element, firstNode: i * perElement }));
  const rule = gaussLegendre(perElement);
  const atNodes = (value: (element: Element, t: number, weight: number) => readonly number[]): Float64Array =>
    Float64Array.from(
      elements.flatMap((element) => [...rule.nodes].flatMap((t, j) => value(element, t, rule.weights[j]))),
    );
  return {
    outline,
    order,
    elements,
    nodes: atNodes(pointAt),
    normals: atNodes(normalAt),
    weights: atNodes((element, _, weight) => [(weight * lengthOf(element)) / 2]),
  };
}
