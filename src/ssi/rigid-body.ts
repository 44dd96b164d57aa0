import type { Axis, WaveType } from '../green/waves.js';
import { zeros, type ComplexMatrix } from '../numerics/matrix.js';

const AXES: readonly Axis[] = ['x', 'y', 'z'];

/**
 * The displacements of `points` (a row for each point and direction) under each unit motion of a rigid body (a column
 * each): u = U + rotation × (point − reference). In P-SV that is ux = Ux + θ(z − z₀) and uz = Uz − θ(x − x₀).
 */
export function rigidBodyModes(
  { coordinates, loads, rigidMotions }: WaveType,
  points: ArrayLike<number>,
  reference: readonly number[],
): ComplexMatrix {
  const count = points.length / coordinates.length;
  const modes = zeros(loads.length * count, rigidMotions.length);
  rigidMotions.forEach(({ kind, axis }, column) =>
    loads.forEach((direction, d) => {
      // The cross product's component i is rⱼ xₖ, positive if i, j, k follow each other in x, y, z.
      const [i, j] = [AXES.indexOf(direction), AXES.indexOf(axis)];
      const [sign, k] = [(i + 1) % 3 === j ? 1 : -1, coordinates.indexOf(AXES[3 - i - j])];
      for (let p = 0; p < count; p++) {
        modes.data[2 * ((p * loads.length + d) * modes.columns + column)] =
          kind === 'translation'
            ? Number(i === j)
            : i === j
              ? 0
              : sign * (points[p * coordinates.length + k] - reference[k]);
      }
    }),
  );
  return modes;
}
