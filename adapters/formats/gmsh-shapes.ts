import { arcThrough, type Shape } from '../../src/bem/shapes.js';
import { describe, FileError } from '../../src/support/errors.js';
import { checkOptionNames } from '../../src/support/options.js';
import { readGmsh, type GmshGroup, type GmshSegment } from './gmsh.js';
import type { FileData } from './text.js';

/** The groups with these names, or all. A line that is in several stays in the smallest of them. */
export function chooseGroups(groups: readonly GmshGroup[], names?: readonly string[]): GmshGroup[] {
  const missing = names?.find((name) => !groups.some((group) => group.name === name));
  if (missing !== undefined) {
    const known = groups.slice(0, 20).map(({ name }) => describe(name));
    throw new FileError(`The mesh has no physical group ${describe(missing)}. It has ${known.join(', ')}.`);
  }
  const chosen = groups.filter(({ name }) => names?.includes(name) ?? true);
  const keyOf = ({ start, end, middle }: GmshSegment): string => `${[String(start), String(end)].sort()} ${middle}`;
  const owners = new Map<string, GmshGroup>();
  for (const group of chosen.toSorted((a, b) => b.segments.length - a.segments.length))
    for (const segment of group.segments) owners.set(keyOf(segment), group);
  return chosen
    .map((group) => ({ ...group, segments: group.segments.filter((segment) => owners.get(keyOf(segment)) === group) }))
    .filter(({ segments }) => segments.length > 0);
}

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
