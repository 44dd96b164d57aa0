import { arcThrough, type Shape } from '../../src/bem/shapes.js';
import type { Shape3d } from '../../src/bem/surface/shapes.js';
import { describe, FileError } from '../../src/support/errors.js';
import { checkOptionNames } from '../../src/support/options.js';
import {
  groupNames,
  isSpatialMesh,
  readGmsh,
  readGmshSides,
  readGmshSurfaces,
  type GmshGroup,
  type GmshSegment,
} from './gmsh.js';
import type { FileData } from './text.js';

const listed = (names: readonly string[]): string => names.slice(0, 20).map(describe).join(', ');

/** The groups with these names, or all. An element that is in several stays in the smallest of them. */
function chosen<Item>(
  groups: [string, readonly Item[]][],
  names: readonly string[] | undefined,
  keyOf: (item: Item) => string,
  entity: 'curve' | 'surface',
): [string, Item[]][] {
  const missing = names?.find((name) => !groups.some(([known]) => known === name));
  if (missing !== undefined) {
    const known = listed(groups.map(([name]) => name));
    throw new FileError(
      `The mesh has no physical group ${describe(missing)}. It has ${known}. Only groups of ${entity}s count here.`,
    );
  }
  const kept = groups.filter(([name]) => names?.includes(name) ?? true);
  const owners = new Map<string, string>();
  for (const [name, items] of kept.toSorted((a, b) => b[1].length - a[1].length))
    for (const item of items) owners.set(keyOf(item), name);
  return kept
    .map(([name, items]): [string, Item[]] => [name, items.filter((item) => owners.get(keyOf(item)) === name)])
    .filter(([, items]) => items.length > 0);
}

const segmentKey = ({ start, end, middle }: GmshSegment): string => `${[String(start), String(end)].sort()} ${middle}`;

const shapeOf = ({ name, segments }: GmshGroup): Shape => ({
  name,
  segments: segments.map(({ id, start, middle, end }) => ({
    id,
    ...(middle ? arcThrough(start, middle, end) : { start, end }),
  })),
});

export const chooseGroups = (groups: readonly GmshGroup[], names?: readonly string[]): GmshGroup[] =>
  chosen(
    groups.map(({ name, segments }) => [name, segments]),
    names,
    segmentKey,
    'curve',
  ).map(([name, segments]) => ({ name, segments }));

/**
 * The lines of an ASCII Gmsh mesh (2.2 or 4.1, y up): a shape for each physical group, or for those in `groups`.
 * Three-node lines become circular arcs.
 */
export function readShapes(data: FileData, options: { readonly groups?: readonly string[] } = {}): Shape[] {
  checkOptionNames('readShapes', options, ['groups']);
  return chooseGroups(readGmsh(data), options.groups && [options.groups].flat()).map(shapeOf);
}

/** The outline of the area that some physical surfaces cover together, as a shape for each. */
function outlinesOf(data: FileData, names?: readonly string[]): Shape[] {
  const groups = chosen(readGmshSides(data), names, (sides) => String(sides.map(segmentKey).sort()), 'surface');
  const uses = new Map<string, number>();
  for (const key of groups.flatMap(([, facets]) => facets.flat().map(segmentKey)))
    uses.set(key, (uses.get(key) ?? 0) + 1);
  return groups
    .map(([name, facets]) =>
      shapeOf({ name, segments: facets.flat().filter((side) => uses.get(segmentKey(side)) === 1) }),
    )
    .filter(({ segments }) => segments.length > 0);
}

/** The shapes of a solid: its lines, or else the outline of its physical surfaces. */
export function readSolidShapes(data: FileData, groups?: readonly string[]): Shape[] {
  const { curves, surfaces } = groupNames(data);
  const hasAll = (known: string[]): boolean => known.length > 0 && (groups ?? []).every((name) => known.includes(name));
  if (hasAll(curves) || surfaces.length === 0) return readShapes(data, { groups });
  if (hasAll(surfaces) || curves.length === 0) return outlinesOf(data, groups);
  throw new FileError(
    `A solid takes groups of curves or groups of surfaces, but ${listed(groups!)} are not all of either. ` +
      `The mesh has the curves ${listed(curves)}, and the surfaces ${listed(surfaces)}.`,
  );
}

/**
 * The triangles and quadrangles of an ASCII Gmsh mesh (2.2 or 4.1, z up, the ground at z = 0): a 3D shape for each
 * physical group, or for those in `groups`. Those of second order are curved.
 */
export function readSurfaces(data: FileData, options: { readonly groups?: readonly string[] } = {}): Shape3d[] {
  checkOptionNames('readSurfaces', options, ['groups']);
  return chosen(
    readGmshSurfaces(data).map(({ name, facets }) => [name, facets]),
    options.groups && [options.groups].flat(),
    ({ corners }) => String(corners.map(String).sort()),
    'surface',
  ).map(([name, facets]) => ({ name, facets }));
}

/** The surfaces if 3D is expected, and the lines if 2D is. Where that is open, a mesh in the x–y plane is a section. */
export const readAnyShapes = (
  data: FileData,
  groups: readonly string[] | undefined,
  expects3d?: boolean,
): Shape[] | Shape3d[] => ((expects3d ?? isSpatialMesh(data, groups)) ? readSurfaces : readShapes)(data, { groups });
