// A boundary element code of one's own, on any soilgreen provider: the impedance of a rigid, embedded strip in P-SV.
// For a unit load at the middle y of each constant element, with n out of the soil,
//   ½ u(y) + ∫ T u ds = ∫ U t ds.
// The ½ holds inside one layer, so the strip's base must not lie on an interface.
import { Matrix, solve } from 'ml-matrix';
import { directStiffness } from 'soilgreen';

const GAUSS = [
  [0.0694318442029737, 0.1739274225687269],
  [0.3300094782075719, 0.3260725774312731],
].flatMap(([s, weight]) => [[s, weight], [1 - s, weight]]); // prettier-ignore

/** Elements along a polyline, finer toward its corners. */
function elementsOf(corners, perSide) {
  return corners.slice(1).flatMap(([x1, z1], side) => {
    const [x0, z0] = corners[side];
    const length = Math.hypot(x1 - x0, z1 - z0);
    const [tx, tz] = [(x1 - x0) / length, (z1 - z0) / length];
    const along = (i) => (length * (1 - Math.cos((Math.PI * i) / perSide))) / 2;
    return Array.from({ length: perSide }, (_, i) => {
      const middle = (along(i) + along(i + 1)) / 2;
      return { x: x0 + middle * tx, z: z0 + middle * tz, tx, tz, length: along(i + 1) - along(i) };
    });
  });
}

/** Offsets from an element's middle, and weights. Pairs about the middle make a principal value of 1/r. */
function singularRule({ length }, isOwn) {
  const ends = isOwn ? [0, 4 ** -5, 4 ** -4, 4 ** -3, 4 ** -2, 0.25, 1] : [0, 0.5, 1];
  return ends
    .slice(1)
    .flatMap((to, i) =>
      GAUSS.flatMap(([s, weight]) =>
        [-1, 1].map((side) => [
          (side * (ends[i] + s * (to - ends[i])) * length) / 2,
          (weight * (to - ends[i]) * length) / 2,
        ]),
      ),
    );
}

export function stripImpedance(provider, frequency, halfWidth, embedment, perSide = 20) {
  const kernel = provider.at('psv', frequency);
  const [b, e] = [halfWidth, embedment];
  const elements = elementsOf([[-b, 0], [-b, e], [b, e], [b, 0]], perSide); // prettier-ignore
  const n = 2 * elements.length;
  // ml-matrix is real, so a complex matrix A is kept as [[Re A, −Im A], [Im A, Re A]].
  const [U, T] = [Matrix.zeros(2 * n, 2 * n), Matrix.eye(2 * n).mul(0.5)];
  const addTo = (matrix, row, column, re, im) => {
    for (const [i, j, value] of [
      [0, 0, re],
      [0, n, -im],
      [n, 0, im],
      [n, n, re],
    ])
      // prettier-ignore
      matrix.set(row + i, column + j, matrix.get(row + i, column + j) + value);
  };
  /** One pair of the kernel is [ux, uz, sxx, szz, szx][load][re, im]. */
  const accumulate = (source, element, weight, pair) => {
    const [nx, nz] = [elements[element].tz, -elements[element].tx];
    for (const load of [0, 1]) {
      const field = (component, part) => weight * pair[4 * component + 2 * load + part];
      const traction = (c, part) => field(c ? 4 : 2, part) * nx + field(c ? 3 : 4, part) * nz;
      for (const c of [0, 1]) {
        addTo(U, 2 * source + load, 2 * element + c, field(c, 0), field(c, 1));
        addTo(T, 2 * source + load, 2 * element + c, traction(c, 0), traction(c, 1));
      }
    }
  };

  // The remainder is bounded, so one point an element will do, all in one batch. The singular part is a closed form.
  const middles = elements.flatMap(({ x, z }) => [x, z]);
  const remainder = kernel.matrix(middles, middles, { part: 'remainder' });
  const out = new Float64Array(20);
  elements.forEach((source, i) => {
    elements.forEach((element, j) => {
      accumulate(i, j, element.length, remainder.subarray(20 * (i * elements.length + j)));
      for (const [offset, weight] of singularRule(element, i === j)) {
        const [x, z] = [element.x + offset * element.tx, element.z + offset * element.tz];
        accumulate(i, j, weight, kernel.pair(source.x, source.z, x, z, { part: 'singular', out }));
      }
    });
  });

  // The tractions t that move the boundary in the rigid modes N give K = ∫ Nᵀ t ds.
  const modes = new Matrix(elements.flatMap(({ x, z }) => [[1, 0, z], [0, 1, -x]])); // prettier-ignore
  const tractions = solve(U, T.subMatrix(0, 2 * n - 1, 0, n - 1).mmul(modes));
  const weighted = modes.transpose().mulRowVector(elements.flatMap(({ length }) => [length, length]));
  const [re, im] = [0, n].map((first) => weighted.mmul(tractions.subMatrix(first, first + n - 1, 0, 2)));
  return re.to2DArray().map((row, i) => row.map((value, j) => [value, im.get(i, j)]));
}

const soil = directStiffness({ layers: [], base: { cs: 150, cp: 300, density: 1900, damping: 0.05 } });
export const K = stripImpedance(soil, 5, 3, 3);
console.log('Kxx, Kzz and Kθθ at 5 Hz:', K[0][0], K[1][1], K[2][2]);
