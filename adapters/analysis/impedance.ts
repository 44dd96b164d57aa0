import { BoundaryModel } from '../../src/bem/boundary-model.js';
import type { MeshOptions } from '../../src/bem/mesh.js';
import { outlineOf } from '../../src/bem/outline.js';
import { boundsOf, type Point } from '../../src/bem/segment.js';
import type { Shape } from '../../src/bem/shapes.js';
import type { GreensProvider } from '../../src/green/provider.js';
import type { Complex } from '../../src/numerics/complex.js';
import { toRows } from '../../src/numerics/matrix.js';
import { referenceOf } from '../../src/ssi/bodies.js';
import { reactionSolver } from '../../src/ssi/impedance.js';
import { Interaction } from '../../src/ssi/interaction.js';
import { listOf, type Solid } from '../../src/ssi/problem.js';
import { rigidBodyModes } from '../../src/ssi/rigid-body.js';
import { blockProvider } from '../bem/blocks.js';
import { checkAnalysis, soilOf, studyMesh } from './setup.js';
import { sweep, type Analysis, type SweepOptions } from '../../src/sweep/sweep.js';

export interface ImpedanceOptions extends SweepOptions {
  /** The point about which the foundation rocks. Default `[0, 0]`. */
  readonly reference?: Point;
  /** Elastic bodies and voids under or around it. With them, the default mesh is that of `response`. */
  readonly solids?: readonly Solid[];
  readonly mesh?: MeshOptions;
}

export const impedanceAnalysis: Analysis<
  { shapes: readonly Shape[]; reference?: Point; solids?: readonly Solid[]; mesh?: MeshOptions },
  Complex[][]
> = {
  name: 'impedance',
  prepare(soil, wave, { shapes, reference: given, solids, mesh }, [highest], warn) {
    if (listOf('solids', solids).length > 0) {
      const problem = { foundations: [{ shape: shapes, reference: given }], solids };
      const site = new Interaction(soilOf(soil, wave), problem, studyMesh(mesh, problem), highest, warn);
      return (frequency, warn) => toRows(site.react(frequency, warn).impedance);
    }
    const blocks = blockProvider(soil, wave);
    const model = new BoundaryModel(blocks, outlineOf(shapes, blocks.ground), mesh);
    model.mesh(highest);
    const bounds = boundsOf(model.outline.curves.flatMap((curve) => curve.pieces));
    const reference = referenceOf('the foundation', given, bounds, wave, warn);
    const reactionAt = reactionSolver(model, {
      conditionsOn: ({ nodes }) => ({ modes: rigidBodyModes(blocks.waveType, nodes, reference) }),
      useSymmetry: true,
    });
    return (frequency, warn) => toRows(reactionAt(frequency, warn).impedance);
  },
};

/**
 * The impedance of a rigid, massless foundation welded to the soil: `K[frequency][i][j] = [re, im]`, per metre of
 * an endless strip. It is 3 × 3 over (Ux, Uz, θ) in P-SV, and 1 × 1 in SH. Several shapes move as one body.
 */
export async function impedance(
  soil: GreensProvider,
  foundation: Shape | readonly Shape[],
  options: ImpedanceOptions,
): Promise<Complex[][][]> {
  checkAnalysis('impedance', soil, options, ['frequencies', 'reference', 'solids']);
  const { reference, solids, mesh } = options;
  return sweep(impedanceAnalysis, soil, { shapes: [foundation].flat(), reference, solids, mesh }, options);
}
