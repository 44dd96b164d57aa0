// The soil's reaction to the motion of a boundary. Every analysis gets its impedance here.
import { BlockSystem, type BoundaryValues } from '../bem/block-system.js';
import type { BoundaryModel, BoundaryRows } from '../bem/boundary-model.js';
import { unknownsOf, type Condition } from '../bem/conditions.js';
import type { Mesh } from '../bem/mesh.js';
import { mirroredSolver, type Mirror } from '../bem/mirror.js';
import { warnOfStiffGround } from '../bem/stiff-ground.js';
import { modulus, subtract } from '../numerics/complex.js';
import {
  entry,
  joinColumns,
  multiply,
  norm,
  plus,
  scaled,
  scaleRows,
  selectColumns,
  selectRows,
  transpose,
  zeros,
  type ComplexMatrix,
} from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { GeometryError, show, type Warning, type WarningHandler } from '../support/errors.js';

/** More asymmetry than this shows a mesh or a soil model that is too coarse. */
const ASYMMETRY_WARNING = 0.01;

/** The largest |Aij − Bij| / √(|Bii| |Bjj|): the error of an impedance matrix A against B. */
export function impedanceError(a: ComplexMatrix, b: ComplexMatrix): number {
  const roots = range(b.rows).map((i) => Math.sqrt(modulus(entry(b, i, i))));
  let worst = 0;
  for (let i = 0; i < b.rows; i++) {
    for (let j = 0; j < b.rows; j++) {
      const difference = modulus(subtract(entry(a, i, j), entry(b, i, j)));
      // A node that touches no soil has zeros in both.
      if (difference !== 0) worst = Math.max(worst, difference / (roots[i] * roots[j]));
    }
  }
  return worst;
}

/** What moves the nodes of a mesh. */
export interface NodalConditions {
  /** The displacement modes N, a column each. */
  readonly modes: ComplexMatrix;
  /** Default: every displacement is given. */
  readonly conditions?: readonly Condition[];
  /** The displacements and tractions of one more load case. */
  readonly given?: BoundaryValues;
}

export interface Excitation {
  conditionsOn(mesh: Mesh): NodalConditions;
  /** The incident displacement at some points, as a column. It acts in the last load case. */
  incident?(frequency: number, points: Float64Array): ComplexMatrix;
  /** Halves the work if mesh and conditions are their own mirror image. The rows then cannot serve field points. */
  readonly useSymmetry?: boolean;
  /** A stiffness against which to measure asymmetry, for modes that may have none of their own. */
  floorOf?(impedance: ComplexMatrix): ComplexMatrix;
}

export interface BoundaryReaction {
  /** K = ∫ Nᵀ t ds, for the tractions t of each mode. */
  readonly impedance: ComplexMatrix;
  /** The soil's forces on the modes while they are held at rest, as a column. */
  readonly driving: ComplexMatrix;
  /** The nodal displacements less the incident ones: a column for each mode, then one for the last load case. */
  scattered(): ComplexMatrix;
  readonly rows: BoundaryRows;
}

export type ReactionSolver = (frequency: number, warn: WarningHandler) => BoundaryReaction;

/** The work that the frequencies of one mesh share. */
function solverOn(
  model: BoundaryModel,
  mesh: Mesh,
  mirror: Mirror | undefined,
  excitation: Excitation,
): ReactionSolver {
  const { dofs, waveType } = model.soil;
  const {
    modes,
    given,
    conditions = Array.from(mesh.weights, (): Condition => 'displacement'),
  } = excitation.conditionsOn(mesh);
  const lastCase = (column?: ComplexMatrix): ComplexMatrix | undefined =>
    column && joinColumns([zeros(column.rows, modes.columns), column]);
  const loading = { u: joinColumns([modes, given?.u ?? zeros(modes.rows, 1)]), t: lastCase(given?.t) };
  const unknowns = unknownsOf(conditions, mesh.normals, dofs);
  const halved = !excitation.incident && !!mirror?.images.every((image, i) => conditions[image] === conditions[i]);
  const system = halved ? mirroredSolver(mirror!, waveType, unknowns, loading) : new BlockSystem(unknowns);
  const weights = range(modes.rows).map((row) => mesh.weights[Math.floor(row / dofs)]);
  const resultants = transpose(scaleRows(modes, weights));
  return (frequency, warn) => {
    const rows = model.operators(frequency, halved);
    const incident = lastCase(excitation.incident?.(frequency, rows.sources));
    const { u, t } =
      system instanceof BlockSystem ? system.solve([{ ...rows, ...loading, incident }])[0] : system(rows);
    const forces = multiply(resultants, t);
    const computed = selectColumns(forces, range(modes.columns));
    // Reciprocity makes an impedance symmetric, so the rest is an error.
    const measured = excitation.floorOf ? plus(computed, excitation.floorOf(computed)) : computed;
    const asymmetry = impedanceError(transpose(measured), measured);
    if (!Number.isFinite(asymmetry + norm(u.data) + norm(t.data))) {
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
    return {
      impedance: scaled(plus(computed, transpose(computed)), 0.5),
      driving: scaled(selectColumns(forces, [modes.columns]), -1),
      scattered: () => (incident ? plus(u, selectRows(incident, range(u.rows)), -1) : u),
      rows,
    };
  };
}

/** The reaction of a model's soil at any frequency. */
export function reactionSolver(model: BoundaryModel, excitation: Excitation): ReactionSolver {
  const solvers = new WeakMap<Mesh, ReactionSolver>();
  const notes: Warning[] = [];
  warnOfStiffGround(model.outline, model.soil, (note) => notes.push(note));
  return (frequency, warn) => {
    notes.forEach((note) => warn(note));
    const [mesh, mirror] = [model.mesh(frequency), excitation.useSymmetry ? model.mirror(frequency) : undefined];
    if (!solvers.has(mesh)) solvers.set(mesh, solverOn(model, mesh, mirror, excitation));
    return solvers.get(mesh)!(frequency, warn);
  };
}
