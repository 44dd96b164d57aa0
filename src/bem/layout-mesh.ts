// One mesh of all faces, of which each region takes those that bound it. Welded regions thus share their nodes.
import { groupBy, range } from '../numerics/sequences.js';
import type { WarningHandler } from '../support/errors.js';
import type { Unknown } from './block-system.js';
import type { BlockProvider } from './blocks.js';
import type { Condition } from './conditions.js';
import { cornersOf, gradedForPoints, type Corner } from './corners.js';
import { gapRules, gapsOf, warnOfSlenderMembers, type Resolution } from './gaps.js';
import type { Layout } from './layout.js';
import {
  checkMeshOptions,
  divisionsOf,
  meshFrom,
  partsOf,
  requireFewUnknowns,
  soilNodes,
  NODES_PER_WAVELENGTH,
  type Element,
  type Mesh,
} from './mesh.js';
import type { Curve, Outline } from './outline.js';
import type { Piece } from './pieces.js';
import { distanceTo, lengthOf, partOf, pointAt, reversed, type Point, type Segment } from './segment.js';
import { isElastic, type SidedEdge } from './sides.js';

/** Element length at a solid's corner, and at a line load on a face, over the distance to the nearest other face. */
const GRADING = { corner: 0.25, load: 0.004 };
/** Element length where a cut ends on a face, over the length of the cut. */
const CUT_ELEMENT = 1;
/** Waves bend a solid's members, so its faces take this many times the soil's nodes. */
const WAVE_NODES = 1.25;
/** Radians of a solid's arc for each node: half the soil's, as a curved member's bending and stretching are coupled. */
const ARC_PER_NODE = 0.09;
/** Elements along a thin member are at most this many thicknesses long. */
const MEMBER_ELEMENT = { displacements: 24, stresses: 5 };
/** A face follows the waves on another that is nearer than their length over this. */
const FELT_THROUGH = 8;
/** Against its radius, the least gap beside an arc that its mesh follows. It bounds the elements in a cusp. */
const NARROWEST_CUSP = 2e-3;

/** A gap that varies by less than this share along a piece has one width. */
const EVEN_GAP = 0.1;

export interface LayoutMesher {
  /** The mesh of the soil, then that of each part of a solid, for frequencies up to `frequency`. */
  meshes(frequency: number): Mesh[];
  /** For the soil's regular part; see `BoundaryModel`. */
  spacingOf(element: Element): number;
}

/** The runs of a curve's pieces that follow each other. `shape` tells what a piece touches, so a change is a corner. */
function runsOf(curve: Curve, contactOf: (piece: Piece) => number): Curve[] {
  const runs: Piece[][] = [];
  for (const piece of curve.pieces) {
    if (runs.at(-1)?.at(-1)!.end !== piece.start) runs.push([]);
    runs.at(-1)!.push({ ...piece, shape: contactOf(piece) });
  }
  const before = (run: Piece[]): number =>
    runs.findIndex((other) => other !== run && other.at(-1)!.end === run[0].start);
  for (const run of [...runs]) if (before(run) >= 0) run.unshift(...runs.splice(before(run), 1)[0]);
  return runs.map((pieces) => ({
    ...curve,
    pieces,
    kind: curve.kind === 'surface' ? 'surface' : pieces[0].start === pieces.at(-1)!.end ? 'loop' : 'excavation',
  }));
}

function layoutCorners({ faces, soil, solids, points }: Layout): Corner[] {
  const keys = faces.map(({ sides, mark, lidOf }) => `${sides.map(String).sort()} ${mark} ${lidOf}`);
  const contactOf = ({ shape }: Piece): number => keys.indexOf(keys[shape]);
  const touches = (point: Point) => (face: Piece) => face.start === point || face.end === point;
  const clearance = (point: Point): number =>
    faces.reduce(
      (least, face) => Math.min(least, touches(point)(face) ? lengthOf(face) : distanceTo(face, point)),
      Infinity,
    );
  const onSolids = faces.filter(({ sides }) => sides.some((fill) => typeof fill === 'number'));
  const corners = [soil, ...solids.map(({ outline }) => outline)]
    .flatMap((outline) => cornersOf({ ...outline, curves: outline.curves.flatMap((c) => runsOf(c, contactOf)) }))
    .map(({ point, size, ...kind }) => ({
      point,
      ...kind,
      size: onSolids.some(touches(point)) ? Math.min(size, GRADING.corner * clearance(point)) : size,
    }));
  const loads = points.map((point) => ({
    point,
    isTip: false,
    size: (faces.some(touches(point)) ? GRADING.load : 1) * clearance(point),
  }));
  return [...corners, ...loads];
}

/**
 * `materials` are those of the soil and of each part of a solid. `isFree` holds where a face's traction is given.
 * The mesh is graded toward the ends of `sections`, along which stresses are wanted.
 */
export function layoutMesher(
  layout: Layout,
  materials: readonly BlockProvider[],
  resolution: Resolution,
  isFree: (face: SidedEdge) => boolean,
  sections: readonly Segment[],
  warn: WarningHandler,
): LayoutMesher {
  const { faces } = layout;
  const [soil] = materials;
  const outlines = [layout.soil, ...layout.solids.map(({ outline }) => outline)];
  const unknownsPerNode = ({ shape }: Piece): number => soil.dofs * faces[shape].sides.filter(isElastic).length;
  const { order, refinement } = checkMeshOptions(resolution);
  requireFewUnknowns(faces.reduce((sum, face) => sum + (order + 1) * unknownsPerNode(face), 0));
  const piecesOf = ({ curves }: Outline): Piece[] => curves.flatMap(({ pieces }) => pieces);
  const isTurned = ({ shape, start }: Piece): boolean => start !== faces[shape].start;
  const directed = <P extends Piece>(parts: readonly P[], piece: Piece): readonly P[] =>
    isTurned(piece) ? parts.map(reversed).reverse() : parts;

  // A solid bends wherever it is thin, and the soil where it is thin and free.
  const rules = outlines.map((outline, r) =>
    gapRules(
      materials[r],
      outline,
      resolution,
      ({ shape }) => r > 0 || isFree(faces[shape]),
      r > 0 ? () => {} : warn,
      r > 0 ? MEMBER_ELEMENT[resolution.stresses ? 'stresses' : 'displacements'] : undefined,
    ),
  );
  const cutFaces = faces.map((face): readonly Piece[] => [face]);
  const regionsAt = faces.map((): number[] => []);
  outlines.forEach((outline, r) => {
    for (const piece of piecesOf(outline)) {
      cutFaces[piece.shape] = directed(directed(cutFaces[piece.shape], piece).flatMap(rules[r].cut), piece);
      regionsAt[piece.shape].push(r);
    }
  });
  // Nothing bends in SH.
  for (const outline of soil.dofs > 1 ? outlines.slice(1) : [])
    warnOfSlenderMembers(
      outline,
      piecesOf(outline).flatMap((piece) => directed(cutFaces[piece.shape], piece)),
      warn,
    );
  const options = { order, refinement: Math.max(refinement, rules[0].refinement) };
  const corners = [
    ...gradedForPoints(layoutCorners(layout), soil.dofs, resolution.fieldPoints),
    ...sections.flatMap((section) =>
      [section.start, section.end].map((point) => ({ point, size: CUT_ELEMENT * lengthOf(section), isTip: false })),
    ),
  ];
  const levels = soil.ground.interfaces.filter((z) => !faces.some(({ start, end }) => start[1] === z || end[1] === z));
  const gapOf = (piece: Piece): number => {
    if (!piece.sweep) return Infinity;
    const toLevels = regionsAt[piece.shape][0] === 0 ? levels.map((z) => Math.abs(z - pointAt(piece, 0)[1])) : [];
    // A gap of one width, as between the faces of a lining, pinches nothing.
    const [first, middle, last] = [-1, -0.1, 0.8].map((t) => gapsOf(partOf(piece, t, t + 0.2), faces, -Infinity));
    const pinches = (['soil', 'void'] as const).filter(
      (side) => ![first, last].every((end) => Math.abs(end[side] / middle[side] - 1) < EVEN_GAP),
    );
    const gap = Math.min(...pinches.map((side) => middle[side]), ...toLevels);
    return Math.max(gap, (NARROWEST_CUSP * lengthOf(piece)) / Math.abs(piece.sweep));
  };

  const build = (frequency: number): Mesh[] => {
    const wavelengths = faces.map(({ start, end, shape }) => {
      const depths = [Math.min(start[1], end[1]), Math.max(start[1], end[1])] as const;
      return Math.min(...regionsAt[shape].map((r) => materials[r].wavelength(frequency, ...depths)));
    });
    const nodesOf = (piece: Piece): { waves: number; confinement: number } => {
      const middle = pointAt(piece, 0);
      const felt = faces.reduce(
        (least, face, i) =>
          wavelengths[i] < least
            ? Math.min(least, Math.max(wavelengths[i], FELT_THROUGH * distanceTo(face, middle)))
            : least,
        wavelengths[piece.shape],
      );
      const turn = regionsAt[piece.shape].some((r) => r > 0) ? Math.abs(piece.sweep ?? 0) : 0;
      const waves = Math.max((WAVE_NODES * NODES_PER_WAVELENGTH * lengthOf(piece)) / felt, turn / ARC_PER_NODE);
      const { sides } = faces[piece.shape];
      if (!sides.includes('soil')) return { waves, confinement: 0 };
      const own = soilNodes(sides[0] === 'soil' ? piece : reversed(piece), soil, frequency);
      return { ...own, waves: Math.max(waves, own.waves) };
    };
    const divisions = divisionsOf(cutFaces.flat(), { corners, gapOf, nodesOf }, options);
    requireFewUnknowns(
      divisions.reduce((sum, { piece, count }) => sum + count * (order + 1) * unknownsPerNode(piece), 0),
    );
    const byFace = groupBy(divisions.flatMap(partsOf), ({ shape }) => shape);
    return outlines.map((outline) =>
      meshFrom(outline, order, (curve) => curve.pieces.flatMap((piece) => directed(byFace.get(piece.shape)!, piece))),
    );
  };
  let latest: { frequency: number; meshes: Mesh[] } | undefined;
  return {
    meshes(frequency) {
      if (latest?.frequency !== frequency) latest = { frequency, meshes: build(frequency) };
      return latest.meshes;
    },
    spacingOf: rules[0].spacingOf,
  };
}

/** The unknowns of the nodes that two regions share: their displacement, and the traction that one puts on the other. */
export function weldsOf(
  meshes: readonly Mesh[],
  conditions: readonly (readonly Condition[])[],
  dofs: number,
): Unknown[] {
  const nodes = meshes.flatMap(({ elements, order }, region) =>
    conditions[region].flatMap((condition, node) =>
      condition === 'welded' ? [{ region, node, face: elements[Math.floor(node / (order + 1))].shape }] : [],
    ),
  );
  // The second region runs through a face's nodes in the opposite order.
  return [...groupBy(nodes, ({ face }) => face).values()].flatMap((shared) =>
    range(shared.length / 2).flatMap((i) =>
      range(dofs).flatMap((d) =>
        (['u', 't'] as const).map((field) =>
          [shared[i], shared.at(-1 - i)!].map(({ region, node }, side) => ({
            region,
            field,
            dof: node * dofs + d,
            weight: field === 't' && side === 1 ? -1 : 1,
          })),
        ),
      ),
    ),
  );
}
