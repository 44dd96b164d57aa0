// Foundations, cavities, loads and incident waves in one soil: the boundary element part of every study.
import type { BoundaryModel } from '../bem/boundary-model.js';
import { addLoadField, addScatteredField, placeInSoil } from '../bem/field-points.js';
import { modelWithGaps, type Resolution } from '../bem/gaps.js';
import type { BlockProvider } from '../bem/blocks.js';
import type { Mesh } from '../bem/mesh.js';
import type { Condition } from '../bem/conditions.js';
import { outlineOf } from '../bem/outline.js';
import type { Piece } from '../bem/pieces.js';
import { boundsOf, distanceTo, lengthOf, type Point } from '../bem/segment.js';
import type { GreensProvider } from '../green/provider.js';
import type { Wave } from '../green/waves.js';
import { add, scale, type Complex } from '../numerics/complex.js';
import { entry, matrixOf, multiply, scaled, selectRows, zeros, type ComplexMatrix } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { describe, GeometryError, InputError, show, type WarningHandler } from '../support/errors.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import { bodyOf, diagonalOf, leversOf, weakSprings, type Body } from './bodies.js';
import { checkIncident, FreeField } from './free-field.js';
import { reactionSolver, type NodalConditions, type ReactionSolver } from './impedance.js';
import { lineLoadsOf, movesAlongNormals, partsOf, pointsOf, type Part, type Problem } from './problem.js';
import { rigidBodyModes } from './rigid-body.js';

/** One soil, seen by the assembler and as a provider. */
export interface Soil {
  readonly wave: Wave;
  readonly provider: GreensProvider;
  readonly blocks: BlockProvider;
}

/** The soil's side of a problem at one frequency: K U = driving + the other forces on the foundations. */
export interface Reaction {
  readonly impedance: ComplexMatrix;
  /** The soil's forces on the foundations while they are held at rest. */
  readonly driving: ComplexMatrix;
  /**
   * The first `components` fields at the points in the soil. Each column of `cases` holds the foundations' motions and,
   * last, a factor on the waves, line loads and boundary conditions.
   */
  field(cases: ComplexMatrix, components: number): ComplexMatrix;
}

/** In weak springs. A smooth foundation's free motion has no stiffness of its own against which to measure asymmetry. */
const ASYMMETRY_FLOOR = 1e6;

export function freeFieldOf({ wave, provider }: Soil, { incident }: Pick<Problem, 'incident'>): FreeField | undefined {
  if (incident === undefined) return undefined;
  const checked = checkIncident(incident, provider.profile);
  const field = new FreeField(provider.profile!, checked);
  if (field.wave === wave) return field;
  throw new InputError(`Incident ${incident.type} waves need the wave type ${field.wave}, not ${wave}.`);
}

export class Interaction {
  readonly bodies: Body[];
  readonly freeField: FreeField | undefined;
  /** Whether each of the problem's points lies in the soil, and those that do. */
  readonly inSoil: boolean[];
  readonly points: Point[];
  /** Those points, and the ends of the boundary elements. */
  readonly places: Point[];
  private readonly parts: Part[];
  private readonly loads: ReturnType<typeof lineLoadsOf>;
  private readonly model: BoundaryModel | undefined;
  private readonly reactionAt: ReactionSolver | undefined;

  /** Refuses at once a problem that is too large at `highest` Hz. */
  constructor(
    readonly soil: Soil,
    problem: Problem,
    mesh: Resolution,
    highest: number,
    warn: WarningHandler,
  ) {
    const { wave, blocks } = soil;
    this.parts = partsOf(problem, wave);
    const shapes = this.parts.map(({ shape }) => shape);
    const outline = shapes.length > 0 ? outlineOf(shapes, blocks.ground) : { curves: [], ground: blocks.ground };
    const isFree = ({ shape }: Piece): boolean => 'traction' in this.parts[shape];
    this.model = shapes.length > 0 ? modelWithGaps(blocks, outline, mesh, isFree, warn) : undefined;
    this.bodies = (problem.foundations ?? []).map((given, i) => bodyOf(given, i, wave, warn));
    const elements = this.model?.mesh(highest).elements ?? [];
    const touching = new Set(
      elements.map(({ shape }) => this.parts[shape]).map((p) => 'foundation' in p && p.foundation),
    );
    const floating = this.bodies.find((_, i) => !touching.has(i));
    if (floating)
      throw new GeometryError(
        `The foundation ${describe(floating.name)} spans an excavation and touches no soil. Extend it onto the ground.`,
      );
    this.freeField = freeFieldOf(soil, problem);
    this.loads = lineLoadsOf(problem, wave);
    for (const { point, label } of this.loads) {
      if (placeInSoil(outline, [point])[0] !== point)
        throw new GeometryError(
          `${label} lies on a boundary or inside one. Move it into the soil, or apply it as a force or traction.`,
        );
    }
    const given = pointsOf(problem.points);
    requireWithinLimit('field points', given.length, limits.fieldPoints, 'Use a coarser grid.');
    const placed = placeInSoil(outline, given);
    // A point on the boundary is evaluated a hair inside the soil, so a ROM's box must reach that far.
    const moved = placed.filter((point, i): point is Point => point !== undefined && point !== given[i]);
    const own = boundsOf(elements);
    for (const [x, z] of moved)
      blocks.requireCovered({
        ...own,
        left: Math.min(own.left, x),
        right: Math.max(own.right, x),
        bottom: Math.max(own.bottom, z),
      });
    this.inSoil = placed.map((point) => point !== undefined);
    this.points = placed.filter((point) => point !== undefined);
    this.reactionAt =
      this.model &&
      reactionSolver(this.model, {
        conditionsOn: (mesh) => this.conditionsOn(mesh),
        incident: (frequency, sources) => this.incident(frequency, pointsOf(sources), blocks.dofs),
        floorOf: (impedance) => scaled(diagonalOf(weakSprings(this.bodies, impedance)), ASYMMETRY_FLOOR),
      });
    this.places = [...elements.flatMap(({ start, end }) => [start, end]), ...this.points];
  }

  /** Whether anything but the incident wave drives it. */
  get isLoaded(): boolean {
    const given = this.parts.flatMap((part) =>
      'traction' in part ? [...part.traction, part.pressure] : 'displacement' in part ? part.displacement : [],
    );
    return [...given, ...[...this.bodies, ...this.loads].flatMap(({ force }) => force)].flat().some((v) => v !== 0);
  }

  /** The field of the incident wave and the line loads in soil with no boundaries, as one column. */
  private incident(frequency: number, points: readonly Point[], components: number): ComplexMatrix {
    const field = this.freeField?.at(frequency, points.flat(), components) ?? zeros(components * points.length, 1);
    if (this.loads.length === 0 || points.length === 0) return field;
    const forces = this.loads.flatMap(({ force }) => force);
    const loads = {
      points: Float64Array.from(this.loads.flatMap(({ point }) => point)),
      forces: matrixOf(forces.length, 1, (i) => forces[i]),
    };
    addLoadField(field, this.soil.provider.at(this.soil.wave, frequency), 'total', loads, points);
    return field;
  }

  /** Each node's condition, the foundations' unit motions, and what the boundaries give. */
  private conditionsOn(mesh: Mesh): NodalConditions {
    const { dofs, waveType } = this.soil.blocks;
    const size = dofs * mesh.weights.length;
    const [modes, u, t] = [zeros(size, leversOf(this.bodies).length), zeros(size, 1), zeros(size, 1)];
    const rigid = this.bodies.map(({ reference }) => rigidBodyModes(waveType, mesh.nodes, reference));
    const conditions = range(mesh.weights.length).map((node): Condition => {
      const part = this.parts[mesh.elements[Math.floor(node / (mesh.order + 1))].shape];
      const set = (values: ComplexMatrix, column: number, value: (d: number) => Complex): void =>
        range(dofs).forEach((d) => values.data.set(value(d), 2 * ((node * dofs + d) * values.columns + column)));
      if ('displacement' in part) {
        set(u, 0, (d) => part.displacement[d]);
        return 'displacement';
      }
      if ('traction' in part) {
        set(t, 0, (d) => add(part.traction[d], scale(part.pressure, -mesh.normals[2 * node + d])));
        return 'traction';
      }
      if (part.contact === 'smooth' && !movesAlongNormals(waveType)) return 'traction';
      const own = rigid[part.foundation];
      this.bodies[part.foundation].rows.forEach((column, j) =>
        set(modes, column, (d) => entry(own, node * dofs + d, j)),
      );
      return part.contact === 'smooth' ? 'smooth' : 'displacement';
    });
    return { conditions, modes, given: { u, t } };
  }

  private warnOfNearLoads(mesh: Mesh, frequency: number, warn: WarningHandler): void {
    for (const { point, label } of this.loads) {
      const near = mesh.elements.find((element) => distanceTo(element, point) < 0.5 * lengthOf(element));
      if (!near) continue;
      warn({
        name: 'AccuracyWarning',
        message: `${label} lies nearer to the ${near.label} than the mesh resolves at ${show(frequency)} Hz. Raise the mesh refinement.`,
      });
    }
  }

  react(frequency: number, warn: WarningHandler): Reaction {
    const { wave, provider } = this.soil;
    const count = leversOf(this.bodies).length;
    const incidentField = (cases: ComplexMatrix, components: number): ComplexMatrix =>
      multiply(this.incident(frequency, this.points, components), selectRows(cases, [count]));
    if (!this.model || !this.reactionAt) return { impedance: zeros(0, 0), driving: zeros(0, 1), field: incidentField };

    const mesh = this.model.mesh(frequency);
    this.warnOfNearLoads(mesh, frequency, warn);
    const { impedance, driving, scattered, rows } = this.reactionAt(frequency, warn);
    return {
      impedance,
      driving,
      field: (cases, components) => {
        const field = incidentField(cases, components);
        if (this.points.length === 0) return field;
        addScatteredField(
          field,
          mesh,
          rows,
          provider.at(wave, frequency),
          multiply(scattered(), cases),
          this.points,
          (top, bottom) => provider.wavelength(frequency, top, bottom),
        );
        return field;
      },
    };
  }
}
