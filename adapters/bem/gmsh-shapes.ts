import { arcThrough, type Shape } from '../../src/bem/shapes.js';
import type { GmshGroup } from '../formats/gmsh.js';

/** A shape for each physical group. Three-node lines become circular arcs. */
export function shapesOfGmsh(groups: readonly GmshGroup[]): Shape[] {
  return groups.map(({ name, segments }) => ({
    name,
    segments: segments.map(({ id, start, middle, end }) => ({
      id,
      ...(middle ? arcThrough(start, middle, end) : { start, end }),
    })),
  }));
}
