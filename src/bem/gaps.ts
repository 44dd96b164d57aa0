// Free boundaries that face another across a narrow gap. The two sides of a slit have nearly the same equation, and
// a thin cover of soil bends like a plate; both magnify errors by the ratio of their length to the gap.
import { show, type WarningHandler } from '../support/errors.js';
import { BoundaryModel } from './boundary-model.js';
import type { BlockProvider } from './blocks.js';
import { checkMeshOptions, type Element, type MeshOptions } from './mesh.js';
import type { Outline } from './outline.js';
import { showPoint, type Piece } from './pieces.js';
import { distance, lengthOf, nearestParameter, normalAt, partOf, pointAt } from './segment.js';

export interface Resolution extends MeshOptions, Pick<Outline, 'fieldPoints'> {
  /** Quadrature points of the regular part for each node. Stresses beside a wall magnify that quadrature's error. */
  readonly oversampling: number;
  /** Whether stresses are wanted, which take shorter elements along a solid's thin members. */
  readonly stresses?: boolean;
}

/** Spares the tiny elements at corners. */
const MOST_OVERSAMPLED = 3000;
/** The cosine of the largest angle from a piece's normal at which something still faces it. */
const FACING = 0.9;
/** Elements under a thin cover are at most this many covers long. */
const PLATE_ELEMENT = 8;
/** Against the length of all free boundaries: the shortest such element, and the closest quadrature points. */
const SHORTEST = { element: 1 / 150, spacing: 1 / 1000 };

/** Walls nearer than `gap` of that length make a slit, which takes this much more `refinement`. */
const SLIT = { gap: 0.1, refinement: 1.5 };
/**
 * A slit magnifies errors by (length / gap) · (Cp/Cs)². Up to the first value it needs no more than that; then the
 * refinement grows as the cube root, to the second, which keeps the error near 1%. Beyond that it gets a warning.
 */
const SLIT_MAGNIFICATION = [1800, 19_000];

/** From the middle of a piece to the boundary or surface that faces it, through the soil and through the void; m. */
export function gapsOf(piece: Piece, others: readonly Piece[], surface: number): { soil: number; void: number } {
  const [middle, normal] = [pointAt(piece, 0), normalAt(piece, 0)];
  const gaps = { soil: normal[1] > FACING ? middle[1] - surface : Infinity, void: Infinity };
  for (const other of others) {
    const foot = pointAt(other, nearestParameter(other, middle));
    const gap = distance(foot, middle);
    const outward = ((foot[0] - middle[0]) * normal[0] + (foot[1] - middle[1]) * normal[1]) / gap;
    if (gap < 1e-6 * lengthOf(other) || Math.abs(outward) < FACING) continue;
    const side = outward > 0 ? 'void' : 'soil';
    gaps[side] = Math.min(gaps[side], gap);
  }
  return gaps;
}

export interface GapRules {
  /** Cuts a piece of the outline, or a part of one, into lengths that can follow the bending of a thin cover. */
  cut(piece: Piece): Piece[];
  readonly refinement: number;
  /** See `BoundaryModel`. */
  spacingOf(element: Element): number;
}

/** How to resolve the gaps beside the pieces that are `isFree`. Warns of those that are too narrow for that. */
export function gapRules(
  soil: BlockProvider,
  outline: Outline,
  { oversampling, ...options }: Resolution,
  isFree: (piece: Piece) => boolean,
  warn: WarningHandler,
  plateElement = PLATE_ELEMENT,
): GapRules {
  const { order, refinement } = checkMeshOptions(options);
  const all = outline.curves.flatMap(({ pieces }) => pieces);
  const length = all.filter(isFree).reduce((sum, piece) => sum + lengthOf(piece), 0);
  const perimeter = all.reduce((sum, piece) => sum + lengthOf(piece), 0);
  const surface = outline.ground.interfaces[0] ?? -Infinity;
  const magnificationOf = (piece: Piece, gap: number): number =>
    (length / gap) * soil.velocityRatio(pointAt(piece, 0)[1]) ** 2;
  let unresolved: { piece: Piece; gap: number } | undefined;
  const cut = (piece: Piece): Piece[] => {
    if (!isFree(piece)) return [piece];
    const gaps = gapsOf(piece, all, surface);
    const coarse = (lengthOf(piece) * refinement) / (plateElement * gaps.soil);
    // The middle of a long piece says little of its ends.
    const pinched = [partOf(piece, -1, -0.8), partOf(piece, 0.8, 1)].some(
      (end) => lengthOf(piece) * refinement > 2 * plateElement * gapsOf(end, all, surface).soil,
    );
    if ((coarse > 1 || pinched) && lengthOf(piece) * refinement > 2 * SHORTEST.element * length)
      return [{ ...partOf(piece, -1, 0), start: piece.start }, partOf(piece, 0, 1)].flatMap(cut);
    const gap = Math.min(gaps.soil, gaps.void);
    const isMagnified = magnificationOf(piece, gaps.void) > SLIT_MAGNIFICATION[1] * Math.max(1, refinement / 1.5) ** 3;
    if ((coarse > 3 || gap < SHORTEST.spacing * length || isMagnified) && gap < (unresolved?.gap ?? Infinity))
      unresolved = { piece, gap };
    return [piece];
  };
  all.forEach(cut);
  if (unresolved) {
    warn({
      name: 'AccuracyWarning',
      message: `Near ${showPoint(pointAt(unresolved.piece, 0))}, the ${unresolved.piece.label} is only ${show(unresolved.gap, 2)} m from the boundary or surface that faces it. The mesh does not resolve that, and results may err by several percent or more. Widen the gap, or close it.`,
    });
  }
  const slitRefinement = all.filter(isFree).reduce((most, piece) => {
    const gap = gapsOf(piece, all, surface).void;
    if (!(gap < SLIT.gap * length)) return most;
    const magnification = Math.min(magnificationOf(piece, gap), SLIT_MAGNIFICATION[1]);
    return Math.max(most, SLIT.refinement * Math.cbrt(Math.max(1, magnification / SLIT_MAGNIFICATION[0])));
  }, 1);
  const spacingOf = (element: Element): number => {
    const plain = Math.max(perimeter / MOST_OVERSAMPLED, (1.001 * lengthOf(element)) / (oversampling * (order + 1)));
    if (!isFree(element)) return plain;
    const gaps = gapsOf(element, all, surface);
    return Math.min(plain, Math.max(Math.min(gaps.soil, gaps.void), SHORTEST.spacing * length) / (2 * refinement));
  };
  return { cut, spacingOf, refinement: Math.min(32, refinement * slitRefinement) };
}

/** A member thinner than `thickness` of its solid's perimeter, over `share` of that, bends with an error near 1%. */
const SLENDER = { thickness: 1e-3, share: 0.1 };

/** `pieces` are all around a solid, as its rules cut them. */
export function warnOfSlenderMembers(outline: Outline, pieces: readonly Piece[], warn: WarningHandler): void {
  const all = outline.curves.flatMap((curve) => curve.pieces);
  const total = (some: readonly Piece[]): number => some.reduce((sum, piece) => sum + lengthOf(piece), 0);
  const [perimeter, thicknessOf] = [total(all), (piece: Piece): number => gapsOf(piece, all, -Infinity).soil];
  const slender = pieces.filter((piece) => thicknessOf(piece) < SLENDER.thickness * perimeter);
  if (total(slender) <= SLENDER.share * perimeter) return;
  warn({
    name: 'AccuracyWarning',
    message: `Along the ${slender[0].label}, a solid is only ${show(thicknessOf(slender[0]), 2)} m thick. Its bending may err by a percent or more. Check the result with a higher mesh order.`,
  });
}

/** A model of the soil alone that follows those rules. */
export function modelWithGaps(
  blocks: BlockProvider,
  outline: Outline,
  resolution: Resolution,
  isFree: (piece: Piece) => boolean,
  warn: WarningHandler,
): BoundaryModel {
  const { cut, refinement, spacingOf } = gapRules(blocks, outline, resolution, isFree, warn);
  const curves = outline.curves.map((curve) => ({ ...curve, pieces: curve.pieces.flatMap(cut) }));
  const { order, fieldPoints } = resolution;
  return new BoundaryModel(blocks, { ...outline, curves, fieldPoints }, { order, refinement }, spacingOf);
}
