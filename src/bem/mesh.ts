import { gaussLegendre } from '../numerics/quadrature.js';
import { linspace } from '../numerics/sequences.js';
import { requireBetween, requireInteger } from '../support/checks.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import { cornersOf, type Corner } from './corners.js';
import type { BlockProvider } from './blocks.js';
import type { Outline } from './outline.js';
import type { Piece } from './pieces.js';
import { boundsOf, distanceTo, lengthOf, normalAt, partOf, pointAt } from './segment.js';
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
const NODES_PER_WAVELENGTH = 10;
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

/** A mesh graded toward every corner, for frequencies up to `frequency`. */
export function meshOf(outline: Outline, options: Required<MeshOptions>, soil: BlockProvider, frequency: number): Mesh {
  const { order, refinement } = options;
  const perElement = order + 1;
  // Low orders need more nodes for the same error.
  const density = refinement * ([4, 1.5][order] ?? 1);
  const requireFew = (elements: number): void =>
    requireWithinLimit(
      'boundary unknowns',
      elements * perElement * soil.dofs,
      limits.boundaryUnknowns,
      'Lower the frequency or the mesh refinement, or simplify the outline.',
    );
  requireFew(outline.curves.reduce((sum, curve) => sum + curve.pieces.length, 0));
  const corners = cornersOf(outline).map((corner) => ({
    ...corner,
    size: (corner.size * (perElement / 3) ** 1.5) / refinement ** 3,
  }));

  const parts = outline.curves.flatMap((curve) => {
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
    return curve.pieces
      .flatMap((piece) => graded(piece, corners, GRADING_RATIO ** (1 / density), gapOf))
      .map((piece) => {
        const { bottom } = boundsOf([piece]);
        const wavelength = wavelengthAt(piece, soil, frequency);
        const waveNodes =
          (lengthOf(piece) / wavelength) *
          (bottom < wavelength / 20 ? SHALLOW_NODES_PER_WAVELENGTH : NODES_PER_WAVELENGTH);
        const confinementNodes = confinedNodes(piece, soil);
        const nodes = Math.max(waveNodes, confinementNodes, Math.abs(piece.sweep ?? 0) / ARC_PER_NODE);
        const count = Math.max(1, Math.ceil((density * nodes) / perElement - 1e-9));
        return { piece, count, onSurface: curve.kind === 'surface', confined: confinementNodes > 3 };
      });
  });
  requireFew(parts.reduce((sum, { count }) => sum + count, 0));

  const elements = parts
    .flatMap(({ piece, count, ...kind }) =>
      cutAt(piece, linspace(-1, 1, count + 1)).map((part) => ({ ...part, ...kind })),
    )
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
