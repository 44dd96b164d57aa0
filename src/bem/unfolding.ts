// The operators of a whole mesh from those of its mirror's part: the image of a load gives the image of its field.
import type { WaveType } from '../green/waves.js';
import type { ComplexMatrix } from '../numerics/matrix.js';
import type { Mirror } from './mirror.js';

/** Writes to the row at data[to] the image of the row at data[from]. `signs` has one for each direction. */
function reflectRow(data: Float64Array, from: number, to: number, images: readonly number[], signs: number[]): void {
  const dofs = signs.length;
  for (let d = 0; d < dofs; d++) {
    const sign = signs[d];
    for (let node = 0, at = to + 2 * d; node < images.length; node++, at += 2 * dofs) {
      const source = from + 2 * (dofs * images[node] + d);
      data[at] = sign * data[source];
      data[at + 1] = sign * data[source + 1];
    }
  }
}

/** Calls `reflect` for each node outside the part, with a node whose rows are known by then and the plane between them. */
function forImages(
  { planes, part }: Mirror,
  reflect: (node: number, image: number, plane: Mirror['planes'][number]) => void,
): void {
  const known = new Set(part);
  for (const plane of planes) {
    for (const node of [...known]) {
      if (!known.has(plane.images[node])) reflect(node, plane.images[node], plane);
      known.add(plane.images[node]);
    }
  }
}

/** Spreads the first items of `data`, of the part and then of further sources, to their places among all nodes. */
function spread(data: Float64Array, { planes, part }: Mirror, size: number): void {
  const nodes = planes[0].images.length;
  data.copyWithin(size * nodes, size * part.length);
  for (let i = part.length - 1; i >= 0; i--) data.copyWithin(size * part[i], size * i, size * (i + 1));
}

/** Completes an operator that starts with the rows of the part and of further sources, and has room for all. */
export function unfoldRows({ data, columns }: ComplexMatrix, mirror: Mirror, { loads, coordinates }: WaveType): void {
  const [dofs, width] = [loads.length, 2 * columns];
  spread(data, mirror, dofs * width);
  const turned = mirror.planes.map(({ axis }) => loads.map((load) => (load === coordinates[axis] ? -1 : 1)));
  const signs = turned.map((own) => own.map((ofLoad) => own.map((ofDirection) => ofLoad * ofDirection)));
  forImages(mirror, (node, image, plane) => {
    const byLoad = signs[mirror.planes.indexOf(plane)];
    for (let load = 0; load < dofs; load++)
      reflectRow(data, (dofs * node + load) * width, (dofs * image + load) * width, plane.images, byLoad[load]);
  });
}

/** The sources of those rows. */
export function unfoldedSources(sources: Float64Array, mirror: Mirror, nodes: Float64Array): Float64Array {
  const count = mirror.planes[0].images.length;
  const dimension = nodes.length / count;
  const all = new Float64Array(sources.length + dimension * (count - mirror.part.length));
  all.set(sources);
  spread(all, mirror, dimension);
  forImages(mirror, (node, image, { axis }) => {
    all.copyWithin(dimension * image, dimension * node, dimension * (node + 1));
    // A source may lie a little off its node.
    all[dimension * image + axis] =
      nodes[dimension * image + axis] - (all[dimension * node + axis] - nodes[dimension * node + axis]);
  });
  return all;
}
