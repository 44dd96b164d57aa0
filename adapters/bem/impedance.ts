import { BoundaryModel } from '../../src/bem/boundary-model.js';
import type { MeshOptions } from '../../src/bem/mesh.js';
import { outlineOf } from '../../src/bem/outline.js';
import type { Point } from '../../src/bem/segment.js';
import { requirePoint, type Shape } from '../../src/bem/shapes.js';
import type { GreensProvider } from '../../src/green/provider.js';
import type { Complex } from '../../src/numerics/complex.js';
import { toRows } from '../../src/numerics/matrix.js';
import { rigidImpedance } from '../../src/ssi/impedance.js';
import { boundaryKernels } from './blocks.js';
import { checkAnalysis, sweep, type Analysis, type SweepOptions } from './sweep.js';

export interface ImpedanceOptions extends SweepOptions {
  /** The point about which the foundation rocks. Default `[0, 0]`. */
  readonly reference?: Point;
  readonly mesh?: MeshOptions;
}

export const impedanceAnalysis: Analysis<
  { shapes: readonly Shape[]; reference: Point; mesh?: MeshOptions },
  Complex[][]
> = {
  name: 'impedance',
  prepare(soil, wave, { shapes, reference, mesh }, highest) {
    const kernels = boundaryKernels(soil, wave);
    const model = new BoundaryModel(kernels, outlineOf(shapes, kernels.ground), mesh);
    model.mesh(highest);
    return (frequency, warn) => toRows(rigidImpedance(model, reference, frequency, warn));
  },
};

/**
 * The impedance of a rigid, massless foundation welded to the soil: `K[frequency][i][j] = [re, im]`, per metre of
 * length. It is 3 × 3 over (Ux, Uz, θ) in P-SV, and 1 × 1 in SH. Several shapes move as one body.
 */
export async function impedance(
  soil: GreensProvider,
  foundation: Shape | readonly Shape[],
  options: ImpedanceOptions,
): Promise<Complex[][][]> {
  checkAnalysis('impedance', soil, options, ['frequencies', 'reference']);
  const reference = requirePoint('reference', options.reference ?? [0, 0]);
  return sweep(impedanceAnalysis, soil, { shapes: [foundation].flat(), reference, mesh: options.mesh }, options);
}
