// The soil's reaction to the motion of a boundary. Every analysis gets its impedance here.
import type { Assembler, BoundaryRows, NodalMesh } from '../bem/assembler.js';
import { BlockSystem, type BoundaryValues, type Unknown } from '../bem/block-system.js';
import { unknownsOf, type Condition } from '../bem/conditions.js';
import { mirroredSolver, type Mirror } from '../bem/mirror.js';
import { modulus, subtract } from '../numerics/complex.js';
import {
  entry,
  joinColumns,
  multiply,
  norm,
  plus,
  rowsOf,
  scaled,
  scaleRows,
  selectColumns,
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

/** Columns over the nodes of a mesh. */
export interface MovingBedrock<Mesh> {
  /** The displacements of those that rest on the bedrock. */
  motion(frequency: number, mesh: Mesh): ComplexMatrix;
  /** The incident tractions on the soil's. */
  traction(frequency: number, mesh: Mesh): ComplexMatrix;
}

/** Region 0 is the soil; the solids follow. */
export interface Excitation<Mesh> {
  conditionsOn(mesh: Mesh): NodalConditions;
  /** The unknowns that the regions share. */
  weldsOf?(meshes: readonly Mesh[], conditions: (readonly Condition[])[]): Unknown[];
  /** The incident displacement at some points, as a column. It acts in the last load case. */
  incident?(frequency: number, points: Float64Array, region: number): ComplexMatrix | undefined;
  /** For a wave in a problem whose excavations reach rigid bedrock. */
  readonly bedrock?: MovingBedrock<Mesh>;
  /** Saves work if mesh and conditions are their own mirror image. `rows` and `scattered` then serve no field points. */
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
  /** The nodal values of each region, in those columns. */
  readonly values: readonly BoundaryValues[];
}

export type ReactionSolver = (frequency: number, warn: WarningHandler) => BoundaryReaction;

type Solid<Mesh extends NodalMesh> = Pick<Assembler<Mesh>, 'mesh' | 'operators'>;

/** The work that the frequencies of one mesh share. */
function solverOn<Mesh extends NodalMesh>(
  model: Assembler<Mesh>,
  solids: readonly Solid<Mesh>[],
  meshes: readonly Mesh[],
  mirror: Mirror | undefined,
  excitation: Excitation<Mesh>,
): ReactionSolver {
  const { dofs, waveType } = model.soil;
  const regions = meshes.map((mesh) => {
    const {
      modes,
      given,
      conditions = Array.from(mesh.weights, (): Condition => 'displacement'),
    } = excitation.conditionsOn(mesh);
    const weights = range(modes.rows).map((row) => mesh.weights[Math.floor(row / dofs)]);
    return { modes, given, conditions, resultants: transpose(scaleRows(modes, weights)) };
  });
  const [{ modes, conditions }] = regions;
  const lastCase = (column?: ComplexMatrix): ComplexMatrix | undefined =>
    column && joinColumns([zeros(column.rows, modes.columns), column]);
  const loadings = regions.map(({ modes, given }) => ({
    u: joinColumns([modes, given?.u ?? zeros(modes.rows, 1)]),
    t: lastCase(given?.t),
  }));
  const unknowns = [
    ...regions.flatMap(({ conditions }, r) => unknownsOf(conditions, meshes[r].normals, dofs, r)),
    ...(excitation.weldsOf?.(
      meshes,
      regions.map(({ conditions }) => conditions),
    ) ?? []),
  ];
  const halved = !!mirror?.planes.every(({ images }) =>
    images.every((image, i) => conditions[image] === conditions[i]),
  );
  const system = halved
    ? mirroredSolver(mirror!, waveType, unknowns, loadings[0])
    : new BlockSystem(unknowns, regions.length);
  return (frequency, warn) => {
    const rows = model.operators(frequency, halved);
    const incidentAt = (points: Float64Array, region = 0): ComplexMatrix | undefined =>
      lastCase(excitation.incident?.(frequency, points, region));
    const equations = [rows, ...solids.map((solid) => solid.operators(frequency))].map((own, r) => {
      const [{ u, t }, moved] = [loadings[r], lastCase(excitation.bedrock?.motion(frequency, meshes[r]))];
      const incident = halved ? undefined : incidentAt(own.sources, r);
      return { ...own, u: moved ? plus(u, moved) : u, t, incident };
    });
    const [{ incident }] = equations;
    if (excitation.bedrock) {
      // The wave would also act through the bedrock under an excavation, so only the scattered field obeys T u = U t.
      const traction = lastCase(excitation.bedrock.traction(frequency, meshes[0]))!;
      const moved = multiply(rows.doubleLayer, rowsOf(incident!, 0, traction.rows));
      equations[0].incident = plus(moved, multiply(rows.singleLayer, traction), -1);
    }
    const values = system instanceof BlockSystem ? system.solve(equations) : [system(rows, incidentAt)];
    const [{ u, t }] = values;
    const forces = regions.map(({ resultants }, r) => multiply(resultants, values[r].t)).reduce((a, b) => plus(a, b));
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
        message: `At ${show(frequency)} Hz the impedance is asymmetric by ${show(100 * asymmetry, 2)}%, so it errs by as much or more. Raise the mesh refinement, or tighten the soil model's tolerance.`,
      });
    }
    return {
      impedance: scaled(plus(computed, transpose(computed)), 0.5),
      driving: scaled(selectColumns(forces, [modes.columns]), -1),
      scattered: () => (incident ? plus(u, rowsOf(incident, 0, u.rows), -1) : u),
      rows,
      values,
    };
  };
}

/** The reaction of a model's soil, and of any solids that are welded to it, at any frequency. */
export function reactionSolver<Mesh extends NodalMesh>(
  model: Assembler<Mesh>,
  excitation: Excitation<Mesh>,
  solids: readonly Solid<Mesh>[] = [],
): ReactionSolver {
  const solvers = new WeakMap<Mesh, { meshes: Mesh[]; solver: ReactionSolver }>();
  const notes: Warning[] = [];
  model.warnOfGround((note) => notes.push(note));
  return (frequency, warn) => {
    notes.forEach((note) => warn(note));
    const meshes = [model, ...solids].map((region) => region.mesh(frequency));
    if (!solvers.get(meshes[0])?.meshes.every((mesh, r) => mesh === meshes[r])) {
      const mirror = excitation.useSymmetry && solids.length === 0 ? model.mirror(frequency) : undefined;
      solvers.set(meshes[0], { meshes, solver: solverOn(model, solids, meshes, mirror, excitation) });
    }
    return solvers.get(meshes[0])!.solver(frequency, warn);
  };
}
