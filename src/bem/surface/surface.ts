// The checked surface between the soil and some foundations.
import { groupBy, range } from '../../numerics/sequences.js';
import { describe, GeometryError, InputError, show, type WarningHandler } from '../../support/errors.js';
import { limits, requireWithinLimit } from '../../support/limits.js';
import type { BlockProvider } from '../blocks.js';
import { facePatches, facesOf, type Levels } from './faces.js';
import { cylinderPatches, facetPatches } from './facet-patches.js';
import { checkedPoints, connected, isEmbedded, joinedFacets, labelOf, type JoinedFacet } from './facets.js';
import { frameAt, gridOn, nearestOn, normalAt, pointAt, type Patch } from './patch.js';
import { cylinderFoundation, type Shape3d } from './shapes.js';
import {
  boundsOf,
  cross,
  distance,
  dot,
  isInside,
  length,
  mean,
  minus,
  moved,
  showPoint,
  type Bounds,
  type Point3d,
} from './vectors.js';

/** A connected part of the surface: the wall of one excavation, or one footprint on the ground. */
export interface Sheet extends Bounds {
  readonly name: string;
  readonly patches: readonly Patch[];
  /** Its area over its diagonal: about the width of a long body, m. */
  readonly size: number;
  /** Whether a point lies in the excavation. */
  encloses(point: Point3d): boolean;
}

export interface Surface extends Bounds {
  readonly sheets: readonly Sheet[];
}

/** Against a foundation's diagonal: nearer points coincide. Mesh files keep about seven digits. */
const COINCIDENT = 1e-6;
/** A smaller ratio of shear wave velocities leaves tractions nearly smooth across an interface. */
const SINGULAR_CONTRAST = 1.25;
/** Points along each side of a patch that stand for it in a test of what lies inside. */
const SAMPLES = { flat: 2, curved: 5, cylinder: 9 };

const isCurved = ({ coefficients: a }: Patch): boolean =>
  range(3).some((c) => [2, 5, 6, 7, 8].some((k) => Math.abs(a[9 * c + k]) > 1e-9 * (1 + Math.abs(a[9 * c]))));
const samplesOf = (patch: Patch): number => SAMPLES[patch.axis ? 'cylinder' : isCurved(patch) ? 'curved' : 'flat'];

/** Triangles that follow a patch, turning about its normal. */
export function trianglesOf(patch: Patch): Point3d[][] {
  const count = samplesOf(patch);
  const grid = gridOn(patch, count);
  return range(count * (count - 1))
    .filter((k) => (k + 1) % count > 0)
    .flatMap((k) => [
      [k, k + 1, k + count + 1],
      [k, k + count + 1, k + count],
    ]) // prettier-ignore
    .map((corners) => (patch.sense > 0 ? corners : corners.reverse()).map((k) => grid[k]));
}

/** Counts the triangles under a point. The point is moved a hair, off the edges that they share. */
function enclosure(patches: readonly Patch[], hair: number): Sheet['encloses'] {
  const triangles = patches.flatMap(trianglesOf);
  return ([px, py, z]) => {
    const [x, y] = [px + 0.7548 * hair, py + 0.5698 * hair];
    let count = 0;
    for (const [a, b, c] of triangles) {
      const wa = (b[0] - x) * (c[1] - y) - (b[1] - y) * (c[0] - x);
      const wb = (c[0] - x) * (a[1] - y) - (c[1] - y) * (a[0] - x);
      const wc = (a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x);
      if (wa * wb > 0 && wa * wc > 0 && (wa * a[2] + wb * b[2] + wc * c[2]) / (wa + wb + wc) > z) count++;
    }
    return z >= 0 && count % 2 === 1;
  };
}

function sheetOf(name: string, patches: readonly Patch[], encloses: Sheet['encloses']): Sheet {
  const bounds = boundsOf(patches.flatMap((patch) => gridOn(patch, 3)));
  const area = patches.reduce((sum, patch) => {
    const [, a, b] = frameAt(patch, 0, 0);
    return sum + 4 * length(cross(a, b));
  }, 0);
  return { name, patches, encloses, ...bounds, size: area / distance(bounds.low, bounds.high) };
}

/** Each flat face is cut anew, unless its own facets are fewer. */
function patchesOf(facets: readonly JoinedFacet[], levels: Levels): Patch[] {
  const isConvex = ({ corners, normal }: JoinedFacet): boolean => {
    const side = (i: number): Point3d => minus(corners[(i + 1) % corners.length], corners[i % corners.length]);
    const turns = corners.map((_, i) => dot(cross(side(i), side(i + 1)), normal));
    return turns.every((turn) => turn * turns[0] > 0);
  };
  return facesOf(facets, levels).flatMap((face) => {
    if (!face[0].isFlat) return facetPatches(face[0], levels);
    const merged = facePatches(face, levels);
    if (merged.length <= face.length || !face.every((facet) => facet.corners.length <= 4 && isConvex(facet)))
      return merged;
    const own = face.flatMap((facet) => facetPatches(facet, levels));
    return own.length < merged.length ? own : merged;
  });
}

function facetSheets(shapes: readonly Shape3d[], facets: readonly JoinedFacet[], levels: Levels): Sheet[] {
  const nameOf = ([{ shape }]: readonly JoinedFacet[]): string => shapes[shape].name;
  const walls = connected(facets.filter(isEmbedded)).map((wall) => {
    const patches = patchesOf(wall, levels);
    // With normals into the excavation, ∫ z n_z dS is minus its volume.
    const volume = patches
      .flatMap(trianglesOf)
      .reduce((sum, [a, b, c]) => sum - ((a[2] + b[2] + c[2]) * cross(minus(b, a), minus(c, a))[2]) / 6, 0);
    const turned = volume > 0 ? patches : patches.map((patch) => ({ ...patch, sense: -patch.sense }));
    const sheet = sheetOf(nameOf(wall), turned, enclosure(patches, levels.tolerance));
    if (Math.abs(volume) > levels.tolerance * sheet.size ** 2) return sheet;
    throw new GeometryError(`${describe(sheet.name)} encloses no volume. A buried plate needs its thickness.`);
  });
  // A facet at ground level over an excavation is its lid, and touches no soil.
  const resting = facets.filter(
    (facet) => !isEmbedded(facet) && !walls.some((wall) => wall.encloses(mean(facet.corners))),
  );
  for (const facet of resting) facet.normal = [0, 0, -1];
  return [...walls, ...connected(resting).map((sole) => sheetOf(nameOf(sole), patchesOf(sole, levels), () => false))];
}

function foundationSheets(
  shapes: readonly Shape3d[],
  members: readonly number[],
  soil: BlockProvider,
  warn: WarningHandler,
): Sheet[] {
  const cylinders = members.flatMap((shape) => {
    const { cylinder, name } = shapes[shape];
    return cylinder ? [{ shape, ...cylinderFoundation({ ...cylinder, name }).cylinder! }] : [];
  });
  const points = members.flatMap((shape) =>
    shapes[shape].facets.flatMap((facet, i) =>
      [facet?.corners, ...(facet?.middles ? [facet.middles] : [])].flatMap((list) =>
        checkedPoints(labelOf(shapes[shape], i), list),
      ),
    ),
  );
  const { low, high } = boundsOf(points);
  const diagonal = Math.max(points.length > 0 ? distance(low, high) : 0, ...cylinders.map(({ radius }) => 2 * radius));
  const depths = soil.ground.interfaces;
  const isSingular = (z: number): boolean => {
    if (z === 0 || z >= soil.ground.bedrock) return true;
    const [above, below] = [1 - 1e-9, 1 + 1e-9].map((side) => soil.wavelength(1, side * z, side * z));
    return Math.max(above / below, below / above) > SINGULAR_CONTRAST;
  };
  const levels = { depths, singular: new Set(depths.filter(isSingular)), tolerance: COINCIDENT * diagonal };
  const sheets = [
    ...facetSheets(shapes, joinedFacets(shapes, members, depths, levels.tolerance), levels),
    ...cylinders.map(({ shape, ...cylinder }) => {
      const { centre, radius, embedment } = cylinder;
      const encloses = ([x, y, z]: Point3d): boolean =>
        z >= 0 && z < embedment && Math.hypot(x - centre[0], y - centre[1]) < radius;
      return sheetOf(shapes[shape].name, cylinderPatches(cylinder, shape, levels), encloses);
    }),
  ];
  const name = describe(shapes[members[0]].name);
  const upright = 'Depth z points down in a shape, and a Gmsh mesh is drawn with z up and the ground at z = 0.';
  if (sheets.length === 0) throw new GeometryError(`No facet of ${name} touches the soil. ${upright}`);
  if (low[2] < -levels.tolerance && sheets.every((sheet) => sheet.high[2] === 0)) {
    warn({
      name: 'AssumptionWarning',
      message: `${name} stands on the ground and rises ${show(-low[2], 4)} m above it, so only its footprint counts. ${upright}`,
    });
  }
  return sheets;
}

/** The nearest patch of a sheet, if a point lies within `margin` of it. */
export function touchedPatches(
  sheet: Sheet,
  point: Point3d,
  margin: number,
): { patch: Patch; xi: number; eta: number; gap: number }[] {
  if (!isInside(sheet, point, margin + 0.1 * sheet.size)) return [];
  return sheet.patches
    .filter((patch) => {
      const [middle, a, b] = frameAt(patch, 0, 0);
      return distance(middle, point) < 2 * (length(a) + length(b)) + margin;
    })
    .map((patch) => ({ patch, ...nearestOn(patch, point) }))
    .filter(({ gap }) => gap <= margin);
}

/** Where to look at a patch for another sheet: at its middle, and just within its sides. */
const CHECKED = [-0.999, -0.6, -0.2, 0.2, 0.6, 0.999];

function requireApart(sheets: readonly Sheet[]): void {
  for (const sheet of sheets) {
    for (const other of sheets) {
      const margin = COINCIDENT * other.size;
      if (
        other === sheet ||
        range(3).some((c) => sheet.low[c] > other.high[c] + margin || other.low[c] > sheet.high[c] + margin)
      )
        continue;
      const places = sheet.patches.length > 200 ? [0] : CHECKED;
      const clash = sheet.patches
        .flatMap((patch) => places.flatMap((xi) => places.map((eta) => pointAt(patch, xi, eta))))
        .find(
          (point) =>
            isInside(other, point, margin) &&
            (other.encloses(point) || touchedPatches(other, point, margin).length > 0),
        );
      if (!clash) continue;
      throw new GeometryError(
        `${describe(sheet.name)} and ${describe(other.name)} overlap or touch below ground, at ${showPoint(clash)}. Move them apart, or give their outer surface as one shape.`,
      );
    }
  }
}

/** Refuses a wall that passes through itself: the soil then lies on the wrong side of some of its patches. */
function requireUntangled(sheet: Sheet): void {
  for (const patch of sheet.high[2] > 0 ? sheet.patches : []) {
    if (samplesOf(patch) !== SAMPLES.flat) continue;
    const [middle, a, b] = frameAt(patch, 0.1, 0);
    const step = 1e-3 * Math.min(length(a), length(b), sheet.high[2] - sheet.low[2]);
    if (
      step < 10 * COINCIDENT * distance(sheet.low, sheet.high) ||
      sheet.encloses(moved(middle, normalAt(patch, 0.1, 0), step))
    )
      continue;
    throw new GeometryError(
      `${describe(sheet.name)} is inverted in part near ${showPoint(middle)}: its surface passes through itself. Mend the mesh there.`,
    );
  }
}

/** The surface of some shapes. Those with the same `foundationOf` close together, and may share edges. */
export function surfaceOf(
  shapes: readonly Shape3d[],
  soil: BlockProvider,
  warn: WarningHandler,
  foundationOf: (shape: number) => unknown = () => 0,
): Surface {
  const { interfaces, bedrock } = soil.ground;
  if (interfaces[0] !== 0)
    throw new InputError('A 3D foundation needs soil with a free surface, not a full space. Give a profile or a ROM.');
  const count = shapes.reduce((sum, { facets }) => sum + facets.length, 0);
  requireWithinLimit(
    'facets',
    count,
    limits.surfaceFacets,
    'Mesh the surface more coarsely: a flat face needs only its outline.',
  );
  const sheets = [...groupBy(range(shapes.length), foundationOf).values()].flatMap((members) =>
    foundationSheets(shapes, members, soil, warn),
  );
  const patches = sheets.reduce((sum, sheet) => sum + sheet.patches.length, 0);
  requireWithinLimit('boundary elements', patches, (2 * limits.surfaceUnknowns) / 3, TOO_FINE);
  const deep = sheets.find(({ high }) => high[2] >= bedrock);
  if (deep) {
    throw new GeometryError(
      `${describe(deep.name)} reaches ${show(deep.high[2])} m deep, to the rigid bedrock at ${show(bedrock)} m, where it could not move. Keep it above, or model the rock as a stiff halfspace.`,
    );
  }
  sheets.forEach(requireUntangled);
  requireApart(sheets);
  return { sheets, ...boundsOf(sheets.flatMap(({ low, high }) => [low, high])) };
}

export const TOO_FINE =
  'Lower the frequency or the mesh refinement, or give curved surfaces fewer facets (of second order, with gmsh -order 2).';
