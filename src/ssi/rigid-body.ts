import type { Point } from '../bem/segment.js';
import { zeros, type ComplexMatrix } from '../numerics/matrix.js';

/**
 * The displacements of `points` (a row for each point and direction) under each unit motion of a rigid body (a column
 * each). In P-SV, ux = Ux + θ(z − z₀) and uz = Uz − θ(x − x₀) about the reference (x₀, z₀); SH has Uy alone.
 */
export function rigidBodyModes(points: Float64Array, dofs: number, [x0, z0]: Point): ComplexMatrix {
  const modes = zeros((dofs * points.length) / 2, dofs === 1 ? 1 : 3);
  for (let p = 0; 2 * p < points.length; p++) {
    if (dofs === 1) modes.data[2 * p] = 1;
    else modes.data.set([1, 0, 0, 0, points[2 * p + 1] - z0, 0, 0, 0, 1, 0, x0 - points[2 * p], 0], 12 * p);
  }
  return modes;
}
