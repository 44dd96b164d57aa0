// Foundations, cavities, loads and incident waves in one soil: the boundary element part of every study.
import type { BoundaryModel, BoundarySystem } from '../bem/boundary-model.js';
import { addLoadField, addScatteredField, placeInSoil } from '../bem/field-points.js';
import { modelWithGaps, type Resolution } from '../bem/gaps.js';
import { warnOfStiffGround } from '../bem/stiff-ground.js';
import type { BlockProvider } from '../bem/blocks.js';
import type { Mesh } from '../bem/mesh.js';
import { solveMixed, type Condition } from '../bem/mixed.js';
import { outlineOf } from '../bem/outline.js';
import type { Piece } from '../bem/pieces.js';
import { boundsOf, distanceTo, lengthOf, type Point } from '../bem/segment.js';
import { layouts, type Wave } from '../green/fields.js';
import type { GreensKernel, GreensProvider } from '../green/provider.js';
import { add, scale, type Complex } from '../numerics/complex.js';
import {
  entry,
  joinColumns,
  matrixOf,
  multiply,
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
import { describe, GeometryError, InputError, show, type Warning, type WarningHandler } from '../support/errors.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import { bodyOf, diagonalOf, leversOf, weakSprings, type Body } from './bodies.js';
import { checkIncident, FreeField } from './free-field.js';
import { symmetrised } from './impedance.js';
import { lineLoadsOf, partsOf, pointsOf, type Part, type Problem } from './problem.js';
import { rigidBodyModes } from './rigid-body.js';

/** One soil, seen by the assembler and as a provider. */
export interface Soil {
  readonly wave: Wave;
  readonly provider: GreensProvider;
  readonly kernels: BlockProvider;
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

/** ∫ Nᵀ t ds, for displacement modes N and tractions t at the nodes. */
export function resultants(mesh: Mesh, modes: ComplexMatrix, tractions: ComplexMatrix): ComplexMatrix {
  const dofs = modes.rows / mesh.weights.length;
  const lengths = range(modes.rows).map((row) => mesh.weights[Math.floor(row / dofs)]);
  return multiply(transpose(scaleRows(modes, lengths)), tractions);
}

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
  /** What the user should know of the problem as a whole. */
  readonly notes: Warning[] = [];
  private readonly parts: Part[];
  private readonly loads: ReturnType<typeof lineLoadsOf>;
  private readonly model: BoundaryModel | undefined;

  /** Refuses at once a problem that is too large at `highest` Hz. */
  constructor(
    readonly soil: Soil,
    problem: Problem,
    mesh: Resolution,
    highest: number,
  ) {
    const { wave, kernels } = soil;
    this.parts = partsOf(problem, wave);
    const shapes = this.parts.map(({ shape }) => shape);
    const outline = shapes.length > 0 ? outlineOf(shapes, kernels.ground) : { curves: [], ground: kernels.ground };
    const isFree = ({ shape }: Piece): boolean => 'traction' in this.parts[shape];
    this.model = shapes.length > 0 ? modelWithGaps(kernels, outline, mesh, isFree, this.notes) : undefined;
    this.bodies = (problem.foundations ?? []).map((given, i) => bodyOf(given, i, wave, this.notes));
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
      kernels.requireCovered({
        ...own,
        left: Math.min(own.left, x),
        right: Math.max(own.right, x),
        bottom: Math.max(own.bottom, z),
      });
    this.inSoil = placed.map((point) => point !== undefined);
    this.points = placed.filter((point) => point !== undefined);
    this.noteFading([...elements.map(({ start }) => start), ...this.points], highest);
  }

  /** Whether anything but the incident wave drives it. */
  get isLoaded(): boolean {
    const given = this.parts.flatMap((part) =>
      'traction' in part ? [...part.traction, part.pressure] : 'displacement' in part ? part.displacement : [],
    );
    return [...given, ...[...this.bodies, ...this.loads].flatMap(({ force }) => force)].flat().some((v) => v !== 0);
  }

  /** A damped, oblique wave grows without bound toward where it came from. */
  private noteFading(places: readonly Point[], frequency: number): void {
    if (!this.freeField || places.length === 0) return;
    const { slowness, incident } = this.freeField;
    const nearest = places.reduce((least, [x]) => Math.min(least, Math.abs(x - incident.origin)), Infinity);
    const exponent = 2 * Math.PI * frequency * Math.abs(slowness[1]) * nearest;
    if (exponent < 0.5) return;
    this.notes.push({
      name: 'AssumptionWarning',
      message: `The incident wave has its amplitude at x = ${show(incident.origin)} m, ${show(nearest, 4)} m away; at ${show(frequency)} Hz damping changes it ${show(Math.exp(exponent), 2)}-fold on the way. Set its origin if that is not meant.`,
    });
  }

  /** The field of the incident wave and the line loads in soil with no boundaries, as one column. */
  private ambient(
    kernel: () => GreensKernel,
    frequency: number,
    points: readonly Point[],
    components: number,
  ): ComplexMatrix {
    const field = this.freeField?.at(frequency, points.flat(), components) ?? zeros(components * points.length, 1);
    if (this.loads.length === 0 || points.length === 0) return field;
    const forces = this.loads.flatMap(({ force }) => force);
    const loads = {
      points: Float64Array.from(this.loads.flatMap(({ point }) => point)),
      forces: matrixOf(forces.length, 1, (i) => forces[i]),
    };
    addLoadField(field, kernel(), 'total', loads, points);
    return field;
  }

  /** Each node's condition, and what it gives: a column for each unit motion of the foundations, then one for the rest. */
  private conditionsOn(mesh: Mesh): { conditions: Condition[]; given: ComplexMatrix } {
    const { dofs } = this.soil.kernels;
    const last = leversOf(this.bodies).length;
    const given = zeros(dofs * mesh.weights.length, last + 1);
    const conditions = range(mesh.weights.length).map((node): Condition => {
      const part = this.parts[mesh.elements[Math.floor(node / (mesh.order + 1))].shape];
      const set = (column: number, value: (d: number) => Complex): void =>
        range(dofs).forEach((d) => given.data.set(value(d), 2 * ((node * dofs + d) * given.columns + column)));
      if ('displacement' in part) {
        set(last, (d) => part.displacement[d]);
        return 'displacement';
      }
      if ('traction' in part) {
        set(last, (d) => add(part.traction[d], scale(part.pressure, -mesh.normals[2 * node + d])));
        return 'traction';
      }
      if (part.contact === 'smooth' && dofs === 1) return 'traction';
      const { reference, rows } = this.bodies[part.foundation];
      const modes = rigidBodyModes(mesh.nodes.subarray(2 * node, 2 * node + 2), dofs, reference);
      rows.forEach((column, j) => set(column, (d) => entry(modes, d, j)));
      return part.contact === 'smooth' ? 'smooth' : 'displacement';
    });
    return { conditions, given };
  }

  private warnOfNearLoads({ mesh }: BoundarySystem, frequency: number, warn: WarningHandler): void {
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
    const kernel = (): GreensKernel => provider.at(wave, frequency);
    const count = leversOf(this.bodies).length;
    const ambientField = (cases: ComplexMatrix, components: number): ComplexMatrix =>
      multiply(this.ambient(kernel, frequency, this.points, components), selectRows(cases, [count]));
    if (!this.model) return { impedance: zeros(0, 0), driving: zeros(0, 1), field: ambientField };

    const system = this.model.system(frequency);
    warnOfStiffGround(this.model.outline, this.model.soil, warn);
    this.warnOfNearLoads(system, frequency, warn);
    const { mesh, sources } = system;
    const { conditions, given } = this.conditionsOn(mesh);
    const places = pointsOf(sources);
    const ambient = this.ambient(kernel, frequency, places, layouts[wave].loads.length);
    const incident = joinColumns([zeros(ambient.rows, count), ambient]);
    const modes = selectColumns(given, range(count));
    const tractions = joinColumns([zeros(given.rows, count), selectColumns(given, [count])]);
    const { u, t } = solveMixed(system, conditions, { u: given, t: tractions }, incident);
    if (!t.data.every(Number.isFinite) || !u.data.every(Number.isFinite))
      throw new GeometryError(
        `At ${show(frequency)} Hz the boundary equations are singular. Check the outline for slivers, or add damping.`,
      );
    const forces = resultants(mesh, modes, t);
    const stiffness = selectColumns(forces, range(count));
    // A free motion of a smooth foundation has no stiffness against which to measure asymmetry.
    const floor = scaled(diagonalOf(weakSprings(this.bodies, stiffness)), 1e6);
    return {
      impedance: plus(symmetrised(plus(stiffness, floor), frequency, warn), floor, -1),
      driving: scaled(selectColumns(forces, [count]), -1),
      field: (cases, components) => {
        const field = ambientField(cases, components);
        if (this.points.length === 0) return field;
        const scattered = multiply(plus(u, selectRows(incident, range(u.rows)), -1), cases);
        addScatteredField(field, system, kernel(), scattered, this.points, (top, bottom) =>
          provider.wavelength(frequency, top, bottom),
        );
        return field;
      },
    };
  }
}
