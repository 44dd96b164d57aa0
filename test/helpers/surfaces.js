// Surfaces of triangles and quadrangles, with z down, and their Gmsh files.
import { range } from '#src/numerics/sequences.js';

const mix = (points, weights) => range(3).map((c) => points.reduce((sum, point, i) => sum + weights[i] * point[c], 0));

/** A quadrangle in n × n quadrangles, or in twice as many triangles. */
export function tiled(corners, n, triangles = false) {
  const at = (i, j) => mix(corners, [(n - i) * (n - j), i * (n - j), i * j, (n - i) * j].map((w) => w / n ** 2)); // prettier-ignore
  return range(n * n).flatMap((k) => {
    const [i, j] = [k % n, Math.floor(k / n)];
    const [a, b, c, d] = [at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)];
    return triangles ? [{ corners: [a, b, c] }, { corners: [a, c, d] }] : [{ corners: [a, b, c, d] }]; // prettier-ignore
  });
}

/** The base, four walls and lid of a box from the depth `top` to `bottom`, each as its corners. */
export function boxFaces(a, b, top, bottom) {
  const [upper, lower] = [top, bottom].map((z) => [[-a, -b, z], [a, -b, z], [a, b, z], [-a, b, z]]); // prettier-ignore
  const walls = range(4).map((i) => [upper[i], upper[(i + 1) % 4], lower[(i + 1) % 4], lower[i]]);
  return [lower, ...walls, upper.toReversed()];
}

/** A hemisphere of 4n² curved triangles. */
export function hemisphere(radius, n) {
  const rim = [[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0]]; // prettier-ignore
  const facets = rim.flatMap((first, k) => {
    const at = (i, j) => {
      const point = mix([first, rim[(k + 1) % 4], [0, 0, 1]], [n - i - j, i, j]); // prettier-ignore
      return point.map((value) => (radius * value) / Math.hypot(...point));
    };
    const triangle = (...places) => ({
      corners: places.map((place) => at(...place)),
      middles: places.map(([i, j], m) => at((i + places[(m + 1) % 3][0]) / 2, (j + places[(m + 1) % 3][1]) / 2)),
    });
    return range(n * n).flatMap((m) => {
      const [i, j] = [m % n, Math.floor(m / n)];
      return [
        ...(i + j < n ? [triangle([i, j], [i + 1, j], [i, j + 1])] : []),
        ...(i + j < n - 1 ? [triangle([i + 1, j], [i + 1, j + 1], [i, j + 1])] : []),
      ];
    });
  });
  return { name: 'hemisphere', facets };
}

/** An ASCII Gmsh file, z up, with a physical surface for each shape. */
export function gmshFile(shapes, version = 4.1) {
  const tags = new Map();
  const tagOf = ([x, y, z]) => tags.get(`${x} ${y} ${0 - z}`) ?? tags.set(`${x} ${y} ${0 - z}`, tags.size + 1).size;
  let count = 0;
  const groups = shapes.map(({ facets }) =>
    facets.map(({ corners, middles = [] }) => {
      const nodes = [...corners, ...middles].map(tagOf);
      return { id: ++count, type: { 3: 2, 4: 3, 6: 9, 8: 16 }[nodes.length], nodes: nodes.join(' ') };
    }),
  );
  const section = (name, lines) => [`$${name}`, ...lines, `$End${name}`];
  const n = tags.size;
  const body =
    version === 4.1
      ? [
          section('Entities', [`0 0 ${shapes.length} 0`, ...shapes.map((_, g) => `${g + 1} 0 0 0 0 0 0 1 ${g + 1} 0`)]),
          section('Nodes', [`1 ${n} 1 ${n}`, `2 1 0 ${n}`, ...tags.values(), ...tags.keys()]),
          section('Elements', [
            `${groups.length} ${count} 1 ${count}`,
            ...groups.flatMap((own, g) => [
              `2 ${g + 1} ${own[0].type} ${own.length}`,
              ...own.map(({ id, nodes }) => `${id} ${nodes}`),
            ]),
          ]),
        ]
      : [
          section('Nodes', [n, ...[...tags].map(([position, tag]) => `${tag} ${position}`)]),
          section('Elements', [
            count,
            ...groups.flatMap((own, g) =>
              own.map(({ id, type, nodes }) => `${id} ${type} 2 ${g + 1} ${g + 1} ${nodes}`),
            ),
          ]),
        ];
  const names = section('PhysicalNames', [shapes.length, ...shapes.map(({ name }, g) => `2 ${g + 1} "${name}"`)]);
  return `${[section('MeshFormat', [`${version} 0 8`]), names, ...body].flat().join('\n')}\n`;
}
