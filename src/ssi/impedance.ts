import type { BoundaryModel } from '../bem/boundary-model.js';
import type { Point } from '../bem/segment.js';
import { warnOfStiffGround } from '../bem/stiff-ground.js';
import { modulus, subtract } from '../numerics/complex.js';
import { entry, multiply, plus, scaled, scaleRows, transpose, type ComplexMatrix } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { GeometryError, show, type WarningHandler } from '../support/errors.js';
import { rigidBodyModes } from './rigid-body.js';

/** More asymmetry than this shows a mesh or a soil model that is too coarse. */
const ASYMMETRY_WARNING = 0.01;

/** The largest |Aij − Bij| / √(|Bii| |Bjj|): the error of an impedance matrix A against B. */
export function impedanceError(a: ComplexMatrix, b: ComplexMatrix): number {
  const roots = range(b.rows).map((i) => Math.sqrt(modulus(entry(b, i, i))));
  return roots.reduce(
    (worst, rowRoot, i) =>
      Math.max(worst, ...roots.map((root, j) => modulus(subtract(entry(a, i, j), entry(b, i, j))) / (rowRoot * root))),
    0,
  );
}

/** The symmetric part of a computed impedance. Reciprocity makes the rest an error, which is reported if large. */
export function symmetrised(stiffness: ComplexMatrix, frequency: number, warn: WarningHandler): ComplexMatrix {
  const asymmetry = impedanceError(transpose(stiffness), stiffness);
  if (!Number.isFinite(asymmetry)) {
    throw new GeometryError(
      `At ${show(frequency)} Hz the boundary equations are singular. Check the outline for slivers, or add damping.`,
    );
  }
  if (asymmetry > ASYMMETRY_WARNING) {
    warn({
      name: 'AccuracyWarning',
      message: `At ${show(frequency)} Hz the impedance is asymmetric by ${show(100 * asymmetry, 2)}%, so it errs by about as much. Raise the mesh refinement, or tighten the soil model's tolerance.`,
    });
  }
  return scaled(plus(stiffness, transpose(stiffness)), 0.5);
}

/** K = ∫ Nᵀ t ds, where the tractions t move the whole boundary in the rigid-body modes N: U t = T N. */
export function rigidImpedance(
  model: BoundaryModel,
  reference: Point,
  frequency: number,
  warn: WarningHandler,
): ComplexMatrix {
  const { dofs } = model.soil;
  warnOfStiffGround(model.outline, model.soil, warn);
  const mesh = model.mesh(frequency);
  const modes = rigidBodyModes(mesh.nodes, dofs, reference);
  const lengths = range(modes.rows).map((row) => mesh.weights[Math.floor(row / dofs)]);
  return symmetrised(
    multiply(transpose(scaleRows(modes, lengths)), model.tractions(frequency, modes)),
    frequency,
    warn,
  );
}
