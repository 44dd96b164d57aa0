// Foundations, solids, cavities, loads and incident waves in one soil: the boundary element part of every study.
import type { BlockProvider } from '../bem/blocks.js';
import type { Condition } from '../bem/conditions.js';
import { modelWithGaps, type Resolution } from '../bem/gaps.js';
import { weldsOf } from '../bem/layout-mesh.js';
import type { Mesh } from '../bem/mesh.js';
import { outlineOf } from '../bem/outline.js';
import type { Piece } from '../bem/pieces.js';
import { boundsOf, distanceTo, lengthOf, type Point } from '../bem/segment.js';
import type { AnyWaveProvider } from '../green/provider.js';
import { add, scale, type Complex } from '../numerics/complex.js';
import { entry, stackRows, zeros, type ComplexMatrix } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { describe, GeometryError, InputError, show, type WarningHandler } from '../support/errors.js';
import { warnOfPockets } from './pockets.js';
import { asymmetryFloor, bodyOf, boxOf, leversOf, type Body } from './bodies.js';
import { cutsOf, sectionForces, type CheckedCut } from './cuts.js';
import { placesOf, Sources, Wavefield, type Models, type Place } from './field.js';
import { checkIncident, FreeField } from './free-field.js';
import { reactionSolver, type NodalConditions, type ReactionSolver } from './impedance.js';
import { lineLoadsOf, movesAlongNormals, partsOf, pointsOf, type Part, type Problem } from './problem.js';
import { marksOf } from './regions.js';
import { rigidBodyModes } from './rigid-body.js';
import { plainCondition, regionModels, solidsOf, type Regions, type Soil } from './solids.js';

/** The soil's side of a problem at one frequency: K U = driving + the other forces on the foundations. */
export interface Reaction {
  readonly impedance: ComplexMatrix;
  /** The soil's forces on the foundations while they are held at rest. */
  readonly driving: ComplexMatrix;
  /**
   * The first `components` fields at the points. Each column of `cases` holds the foundations' motions and,
   * last, a factor on the waves, line loads and boundary conditions.
   */
  field(cases: ComplexMatrix, components: number): ComplexMatrix;
  /** The normal force, shear force and moment of each cut, as rows. */
  sections(cases: ComplexMatrix): ComplexMatrix;
}

/** A problem in its soil, in 2D or in 3D, as the analyses see it. */
export interface AnyInteraction {
  readonly soil: { readonly provider: AnyWaveProvider; readonly blocks: BlockProvider };
  readonly bodies: Body[];
  /** In the upright plane along which the wave travels. */
  readonly freeField: FreeField | undefined;
  /** Whether each of the problem's points lies in the soil or a solid, and those that do. */
  readonly inSoil: boolean[];
  readonly points: readonly (readonly number[])[];
  /** Those points and the boundary's, in that plane. */
  readonly places: Point[];
  /** How far the boundary, the points and the loads spread horizontally, and how deep they reach; m. */
  readonly span: number;
  readonly depth: number;
  readonly cuts: CheckedCut[];
  /** Whether anything but the incident wave drives it. */
  readonly isLoaded: boolean;
  /** The free field's displacements on the surface at the wave's origin, as a column. */
  groundMotion(frequency: number): ComplexMatrix;
  react(frequency: number, warn: WarningHandler): Reaction;
}

export function freeFieldOf({ wave, provider }: Soil, { incident }: Pick<Problem, 'incident'>): FreeField | undefined {
  if (incident === undefined) return undefined;
  const checked = checkIncident(incident, provider.profile);
  const field = new FreeField(provider.profile!, checked);
  if (field.wave === wave) return field;
  throw new InputError(`Incident ${incident.type} waves need the wave type ${field.wave}, not ${wave}.`);
}

export class Interaction implements AnyInteraction {
  readonly bodies: Body[];
  readonly freeField: FreeField | undefined;
  readonly inSoil: boolean[];
  readonly points: Point[];
  readonly places: Point[];
  readonly span: number;
  readonly depth: number;
  readonly cuts: CheckedCut[];
  private readonly parts: Part[];
  private readonly loads: (ReturnType<typeof lineLoadsOf>[number] & Place)[];
  private readonly placed: Place[];
  private readonly regions: Regions | undefined;
  private readonly models: Models;
  private readonly sources: Sources;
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
    const [solids, loads] = [solidsOf(problem.solids), lineLoadsOf(problem, wave)];
    const shapes = this.parts.map(({ shape }) => shape);
    const isFree = (shape: number): boolean => 'traction' in this.parts[shape];
    const resolution = { ...mesh, fieldPoints: pointsOf(problem.points) };
    if (solids.length > 0) {
      const drawing = {
        solids,
        cuts: problem.cuts,
        marks: marksOf(this.parts, problem),
        points: loads.map(({ point }) => point),
      };
      this.models = this.regions = regionModels(soil, drawing, resolution, isFree, warn);
    } else {
      const outline = shapes.length > 0 ? outlineOf(shapes, blocks.ground) : undefined;
      const model = outline && modelWithGaps(blocks, outline, resolution, ({ shape }) => isFree(shape), warn);
      this.models = { model, solids: [], margin: 0 };
    }
    const { model } = this.models;
    const solidModels = this.models.solids.map((solid) => solid.model);
    this.bodies = (problem.foundations ?? []).map((given, i) =>
      bodyOf(given, i, blocks.waveType, boxOf([given.shape].flat()), warn),
    );
    const elements = [model, ...solidModels].flatMap((region) => region?.mesh(highest).elements ?? []);
    const touching = new Set(
      elements.map((one) => this.partOn(one)).map((p) => p && 'foundation' in p && p.foundation),
    );
    const floating = this.bodies.find((_, i) => !touching.has(i));
    if (floating)
      throw new GeometryError(
        `The foundation ${describe(floating.name)} spans an excavation and touches no soil. Extend it onto the ground.`,
      );
    this.freeField = freeFieldOf(soil, problem);
    this.loads = loads.map((load) => {
      const [place] = placesOf(soil, this.models, [load.point]);
      if (place?.point === load.point) return { ...load, ...place };
      throw new GeometryError(
        `${load.label} lies on a boundary or inside one. Move it into the soil${solids.length > 0 ? ' or onto a solid' : ''}, or apply it as a force or traction.`,
      );
    });
    const placed = placesOf(soil, this.models, resolution.fieldPoints);
    this.inSoil = placed.map((place) => place !== undefined);
    this.placed = placed.filter((place) => place !== undefined);
    this.points = this.placed.map(({ point }) => point);
    const inSoil = this.placed.flatMap(({ point, region }) => (region === 0 ? [point] : []));
    if (model) warnOfPockets(model.outline, () => soil.provider.at(wave, highest), inSoil, warn);
    this.cuts = this.regions?.cuts ?? cutsOf(problem.cuts, undefined);
    this.sources = new Sources(soil, this.models, this.freeField, this.loads);
    this.reactionAt =
      model &&
      reactionSolver(
        model,
        {
          conditionsOn: (mesh) => this.conditionsOn(mesh),
          weldsOf: (meshes, conditions) => weldsOf(meshes, conditions, blocks.dofs),
          incident: (frequency, sources, region) => this.sources.onBoundary(frequency, region, pointsOf(sources)),
          bedrock: this.sources.bedrockUnder(this.regions),
          floorOf: (impedance) => asymmetryFloor(this.bodies, impedance),
        },
        solidModels,
      );
    this.places = [...elements.flatMap(({ start, end }) => [start, end]), ...this.points];
    const { left, right, bottom } = boundsOf(
      [...this.places, ...loads.map(({ point }) => point)].map((start) => ({ start, end: start })),
    );
    [this.span, this.depth] = [right - left, bottom];
  }

  groundMotion(frequency: number): ComplexMatrix {
    return this.freeField!.at(frequency, [this.freeField!.incident.origin, 0], this.soil.blocks.dofs);
  }

  get isLoaded(): boolean {
    const given = this.parts.flatMap((part) =>
      'traction' in part ? [...part.traction, part.pressure] : 'displacement' in part ? part.displacement : [],
    );
    return [...given, ...[...this.bodies, ...this.loads].flatMap(({ force }) => force)].flat().some((v) => v !== 0);
  }

  /** The foundation or boundary along an element, if any. */
  private partOn({ shape }: Piece): Part | undefined {
    if (!this.regions) return this.parts[shape];
    const { mark, lidOf } = this.regions.layout.faces[shape];
    const lid = this.parts.find((part) => 'foundation' in part && part.foundation === lidOf);
    return mark === undefined ? lid && { ...lid, contact: 'welded' } : this.parts[mark];
  }

  /** Each node's condition, the foundations' unit motions, and what the boundaries give. */
  private conditionsOn(mesh: Mesh): NodalConditions {
    const { dofs, waveType } = this.soil.blocks;
    const size = dofs * mesh.weights.length;
    const [modes, u, t] = [zeros(size, leversOf(this.bodies).length), zeros(size, 1), zeros(size, 1)];
    const rigid = this.bodies.map(({ reference }) => rigidBodyModes(waveType, mesh.nodes, reference));
    const conditions = range(mesh.weights.length).map((node): Condition => {
      const element = mesh.elements[Math.floor(node / (mesh.order + 1))];
      const part = this.partOn(element);
      if (!part) return plainCondition(this.regions!.layout.faces[element.shape]);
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
    // A mesh with solids is graded toward the loads.
    for (const { point, label } of this.regions ? [] : this.loads) {
      const near = mesh.elements.find((element) => distanceTo(element, point) < 0.5 * lengthOf(element));
      if (!near) continue;
      warn({
        name: 'AccuracyWarning',
        message: `${label} lies nearer to the ${near.label} than the mesh resolves at ${show(frequency)} Hz. Raise the mesh refinement.`,
      });
    }
  }

  react(frequency: number, warn: WarningHandler): Reaction {
    const { soil, models, sources } = this;
    const { waveType } = soil.blocks;
    if (models.model) this.warnOfNearLoads(models.model.mesh(frequency), frequency, warn);
    const reaction = this.reactionAt?.(frequency, warn);
    const under = (cases: ComplexMatrix): Wavefield => new Wavefield(soil, models, sources, frequency, reaction, cases);
    return {
      impedance: reaction?.impedance ?? zeros(0, 0),
      driving: reaction?.driving ?? zeros(0, 1),
      field: (cases, components) => under(cases).at(this.placed, components, warn),
      sections: (cases) => {
        const field = under(cases);
        const forces = this.cuts.map((cut) =>
          sectionForces(
            cut,
            waveType,
            (solid) => models.solids[solid].model.mesh(frequency).elements,
            (solid, point) => field.inSolid({ point, region: solid + 1 }, waveType.components.length),
          ),
        );
        return stackRows([zeros(0, cases.columns), ...forces]);
      },
    };
  }
}
