import { arcThrough, type Shape } from '../../src/bem/shapes.js';
import type { Shape3d } from '../../src/bem/surface/shapes.js';
import { describe, FileError } from '../../src/support/errors.js';
import { checkOptionNames } from '../../src/support/options.js';
import { isSpatialMesh, readGmsh, readGmshSurfaces, type GmshGroup } from './gmsh.js';
import type { FileData } from './text.js';

/** The groups with these names, or all. An element that is in several stays in the smallest of them. */
function chosen<Item>(
  groups: [string, readonly Item[]][],
  names: readonly string[] | undefined,
  keyOf: (item: Item) => string,
): [string, Item[]][] {
  const missing = names?.find((name) => !groups.some(([known]) => known === name));
  if (missing !== undefined) {
    const known = groups.slice(0, 20).map(([name]) => describe(name));
    throw new FileError(`The mesh has no physical group ${describe(missing)}. It has ${known.join(', ')}.`);
  }
  const kept = groups.filter(([name]) => names?.includes(name) ?? true);
  const owners = new Map<string, string>();
  for (const [name, items] of kept.toSorted((a, b) => b[1].length - a[1].length))
    for (const item of items) owners.set(keyOf(item), name);
  return kept
    .map(([name, items]): [string, Item[]] => [name, items.filter((item) => owners.get(keyOf(item)) === name)])
    .filter(([, items]) => items.length > 0);
}

export const chooseGroups = (groups: readonly GmshGroup[], names?: readonly string[]): GmshGroup[] =>
  chosen(
    groups.map(({ name, segments }) => [name, segments]),
    names,
    ({ start, end, middle }) => `${[String(start), String(end)].sort()} ${middle}`,
  ).map(([name, segments]) => ({ name, segments }));

/**
 * The lines of an ASCII Gmsh mesh (2.2 or 4.1, y up): a shape for each physical group, or for those in `groups`.
 * Three-node lines become circular arcs.
 */
export function readShapes(data: FileData, options: { readonly groups?: readonly string[] } = {}): Shape[] {
  checkOptionNames('readShapes', options, ['groups']);
  return chooseGroups(readGmsh(data), options.groups && [options.groups].flat()).map(({ name, segments }) => ({
    name,
    segments: segments.map(({ id, start, middle, end }) => ({
      id,
      ...(middle ? arcThrough(start, middle, end) : { start, end }),
    })),
  }));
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
  ).map(([name, facets]) => ({ name, facets }));
}

/** The surfaces if 3D is expected, and the lines if 2D is. Where that is open, a mesh in the x–y plane is a section. */
export const readAnyShapes = (
  data: FileData,
  groups: readonly string[] | undefined,
  expects3d?: boolean,
): Shape[] | Shape3d[] => ((expects3d ?? isSpatialMesh(data, groups)) ? readSurfaces : readShapes)(data, { groups });
