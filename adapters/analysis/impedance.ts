import { BoundaryModel } from '../../src/bem/boundary-model.js';
import type { MeshOptions } from '../../src/bem/mesh.js';
import { outlineOf } from '../../src/bem/outline.js';
import type { Point } from '../../src/bem/segment.js';
import type { Shape } from '../../src/bem/shapes.js';
import { isShape3d, type Shape3d } from '../../src/bem/surface/shapes.js';
import type { Point3d } from '../../src/bem/surface/vectors.js';
import { isPlane, type AnyWave, type Wave } from '../../src/green/waves.js';
import type { GreensProvider } from '../../src/green/provider.js';
import type { Complex } from '../../src/numerics/complex.js';
import { toRows } from '../../src/numerics/matrix.js';
import { boxOf, referenceOf } from '../../src/ssi/bodies.js';
import { reactionSolver } from '../../src/ssi/impedance.js';
import { listOf, type Solid } from '../../src/ssi/problem.js';
import type { AnyProblem } from '../../src/ssi/problem-3d.js';
import { rigidBodyModes } from '../../src/ssi/rigid-body.js';
import { blockProvider } from '../bem/blocks.js';
import { checkAnalysis, interactionOf } from './setup.js';
import { sweep, type Analysis, type SweepOptions } from '../../src/sweep/sweep.js';

export interface ImpedanceOptions<W extends AnyWave = Wave> extends SweepOptions<W> {
  /** The point about which the foundation rocks. Default: the origin. */
  readonly reference?: W extends Wave ? Point : Point3d;
  /** Elastic bodies and voids under or around it, in 2D. With them, the default mesh is that of `response`. */
  readonly solids?: readonly Solid[];
  readonly mesh?: MeshOptions;
}

interface Input extends Pick<ImpedanceOptions<AnyWave>, 'reference' | 'solids' | 'mesh'> {
  readonly shapes: readonly (Shape | Shape3d)[];
}

const problemOf = ({ shapes, reference, solids }: Input): AnyProblem =>
  ({ foundations: [{ shape: shapes, reference }], solids }) as AnyProblem;

export const impedanceAnalysis: Analysis<Input, Complex[][], AnyWave> = {
  name: 'impedance',
  prepare(soil, wave, input, [highest], warn) {
    const { shapes, reference: given, solids, mesh } = input;
    if (!isPlane(wave) || shapes.some(isShape3d) || listOf('solids', solids).length > 0) {
      const site = interactionOf(soil, wave, problemOf(input), { mesh }, highest, warn);
      return (frequency, warn) => toRows(site.react(frequency, warn).impedance);
    }
    const blocks = blockProvider(soil, wave);
    const model = new BoundaryModel(blocks, outlineOf(shapes as Shape[], blocks.ground), mesh);
    model.mesh(highest);
    const box = boxOf(model.outline.curves.map(({ pieces }) => ({ segments: pieces })));
    const reference = referenceOf('the foundation', given, box, blocks.waveType, warn);
    const reactionAt = reactionSolver(model, {
      conditionsOn: ({ nodes }) => ({ modes: rigidBodyModes(blocks.waveType, nodes, reference) }),
      useSymmetry: true,
    });
    return (frequency, warn) => toRows(reactionAt(frequency, warn).impedance);
  },
};

/**
 * The impedance of a rigid, massless foundation welded to the soil: `K[frequency][i][j] = [re, im]`. For a 3D shape it
 * is 6 × 6 over (Ux, Uy, Uz, rx, ry, rz). Per metre of an endless strip, it is 3 × 3 over (Ux, Uz, θ) in P-SV, and
 * 1 × 1 in SH. Several shapes move as one body.
 */
export async function impedance(
  soil: GreensProvider,
  foundation: Shape | Shape3d | readonly Shape[] | readonly Shape3d[],
  options: ImpedanceOptions<AnyWave>,
): Promise<Complex[][][]> {
  const shapes = [foundation].flat();
  const wave = checkAnalysis('impedance', soil, options, ['frequencies', 'reference', 'solids'], problemOf({ shapes }));
  const { reference, solids, mesh } = options;
  return sweep(impedanceAnalysis, soil, { shapes, reference, solids, mesh }, { ...options, wave });
}
