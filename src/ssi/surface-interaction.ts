// Three-dimensional foundations, point loads and incident waves in one soil.
import type { Condition } from '../bem/conditions.js';
import { addLoadField, inCases, lineLoadsIn } from '../bem/field-points.js';
import type { MeshOptions } from '../bem/mesh.js';
import type { Point } from '../bem/segment.js';
import { gapTo } from '../bem/surface/element-rules.js';
import { placeOn, SurfaceField, type Place } from '../bem/surface/field-points.js';
import type { SurfaceMesh } from '../bem/surface/mesh.js';
import { spreadOf, SurfaceModel } from '../bem/surface/model.js';
import { nearestOn } from '../bem/surface/patch.js';
import { surfaceOf } from '../bem/surface/surface.js';
import { boundsOf, type Point3d } from '../bem/surface/vectors.js';
import { waveTypes } from '../green/waves.js';
import { entry, multiply, plus, rowsOf, zeros, type ComplexMatrix } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { mendField } from '../rom/reported-field.js';
import { GeometryError, InputError, show, type WarningHandler } from '../support/errors.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import { asymmetryFloor, bodyOf, leversOf, type Body } from './bodies.js';
import { checkIncident, FreeField } from './free-field.js';
import { reactionSolver, type NodalConditions, type ReactionSolver } from './impedance.js';
import type { AnyInteraction, Reaction } from './interaction.js';
import { loadsOf, pointsIn } from './problem.js';
import { surfacePartsOf, type Problem3d, type SurfacePart } from './problem-3d.js';
import { rigidBodyModes } from './rigid-body.js';
import { TurnedField } from './turned-field.js';

const waveType = waveTypes['3d'];

export class SurfaceInteraction implements AnyInteraction {
  readonly bodies: Body[];
  readonly freeField: FreeField | undefined;
  readonly inSoil: boolean[];
  readonly points: Point3d[];
  readonly places: Point[];
  readonly span: number;
  readonly depth: number;
  readonly cuts = [];
  private readonly parts: SurfacePart[];
  private readonly wave: TurnedField | undefined;
  private readonly loads: ReturnType<typeof loadsOf<Point3d>>;
  /** For each of `points`, the foundation to which it is welded, if any. The others are `free`. */
  private readonly carriers: (Body | undefined)[];
  private readonly free: Point3d[];
  private readonly model: SurfaceModel | undefined;
  private readonly scattering: SurfaceField | undefined;
  private readonly reactionAt: ReactionSolver | undefined;

  /** Refuses at once a problem that is too large at `highest` Hz. */
  constructor(
    readonly soil: AnyInteraction['soil'],
    problem: Problem3d,
    mesh: MeshOptions | undefined,
    highest: number,
    warn: WarningHandler,
  ) {
    const { blocks, provider } = soil;
    const parts = (this.parts = surfacePartsOf(problem));
    const shapes = parts.map(({ shape }) => shape);
    const surface = shapes.length > 0 ? surfaceOf(shapes, blocks, warn, (shape) => parts[shape].foundation) : undefined;
    const sheets = surface?.sheets ?? [];
    this.bodies = (problem.foundations ?? []).map((given, i) => {
      const own = sheets.filter(({ patches }) => parts[patches[0].shape].foundation === i);
      return bodyOf(given, i, waveType, boundsOf(own.flatMap(({ low, high }) => [low, high])), warn);
    });
    this.model = surface && new SurfaceModel(blocks, surface, mesh);
    this.model?.mesh(highest);
    if (problem.incident !== undefined) {
      const incident = checkIncident(problem.incident, provider.profile, true);
      this.freeField = new FreeField(provider.profile!, incident);
      this.wave = new TurnedField(this.freeField);
    }

    const placeOf = (point: Point3d): Place | undefined => (surface ? placeOn(surface, point) : { point });
    this.loads = loadsOf<Point3d>(problem, waveType);
    for (const { point, label } of this.loads) {
      const place = placeOf(point);
      if (!place || place.contact)
        throw new GeometryError(
          `${label} lies on a foundation or inside one. Move it into the soil, or apply it as the foundation's force.`,
        );
    }
    const given = pointsIn<Point3d>(waveType, problem.points);
    requireWithinLimit('field points', given.length, limits.fieldPoints, 'Use a coarser grid.');
    const above = given.findIndex(([, , z]) => z < 0);
    if (above >= 0)
      throw new InputError(
        `Point ${above + 1} is at z = ${show(given[above][2])} m, above the ground. Depth z points down from the surface at 0.`,
      );
    const all = given.map(placeOf);
    const placed = all.filter((place) => place !== undefined);
    this.inSoil = all.map((place) => place !== undefined);
    this.points = placed.map(({ point }) => point);
    this.carriers = placed.map(({ contact }) => {
      const part = contact && parts[contact.patch.shape];
      return part?.contact === 'welded' ? this.bodies[part.foundation] : undefined;
    });
    this.free = placed.filter((_, p) => !this.carriers[p]).map(({ point, contact }) => contact?.inside ?? point);
    const others = [...this.free, ...this.loads.map(({ point }) => point)];
    if (surface && others.length > 0) {
      const right = Math.max(spreadOf(surface), spreadOf(surface, others));
      blocks.requireCovered({ left: 0, right, top: 0, bottom: Math.max(surface.high[2], boundsOf(others).high[2]) });
    }
    this.scattering = this.model && new SurfaceField(this.model, this.free);
    this.reactionAt =
      this.model &&
      reactionSolver(this.model, {
        conditionsOn: (mesh) => this.conditionsOn(mesh),
        incident:
          this.wave || this.loads.length > 0
            ? (frequency, sources) => this.onBoundary(frequency, pointsIn(waveType, sources))
            : undefined,
        useSymmetry: true,
        floorOf: (impedance) => asymmetryFloor(this.bodies, impedance),
      });
    const corners = sheets.flatMap(({ low, high }) =>
      range(8).map((k): Point3d => [(k & 1 ? low : high)[0], (k & 2 ? low : high)[1], (k & 4 ? low : high)[2]]),
    );
    this.places = [...corners, ...this.points].map((point) => this.wave?.inPlane(point) ?? [point[0], point[2]]);
    const { low, high } = boundsOf([...corners, ...this.points, ...this.loads.map(({ point }) => point)]);
    this.span = Math.hypot(high[0] - low[0], high[1] - low[1]);
    this.depth = high[2];
  }

  get isLoaded(): boolean {
    return [...this.bodies, ...this.loads].some(({ force }) => force.flat().some((value) => value !== 0));
  }

  groundMotion(frequency: number): ComplexMatrix {
    return this.wave!.at(frequency, [this.wave!.origin]);
  }

  /** The field of the incident wave and the point loads in soil with no foundations, as one column. */
  private incident(frequency: number, points: readonly Point3d[], components: number): ComplexMatrix {
    const field = this.wave?.at(frequency, points) ?? zeros(components * points.length, 1);
    if (this.loads.length === 0 || points.length === 0) return field;
    addLoadField(field, this.soil.provider.at('3d', frequency), 'total', lineLoadsIn(this.loads), points);
    return field;
  }

  /** The same at the sources of the equations. A load may lie too far off for a ROM. */
  private onBoundary(frequency: number, points: readonly Point3d[]): ComplexMatrix {
    const field = this.incident(frequency, points, 3);
    mendField(this.soil.provider, '3d', frequency, [lineLoadsIn(this.loads)], points, field);
    return field;
  }

  private conditionsOn({ nodes, owners }: SurfaceMesh): NodalConditions {
    const modes = zeros(nodes.length, leversOf(this.bodies).length);
    const conditions = owners.map(({ patch }, node): Condition => {
      const { foundation, contact } = this.parts[patch.shape];
      this.writeModes(modes, node, this.bodies[foundation], nodes.subarray(3 * node, 3 * node + 3));
      return contact === 'smooth' ? 'smooth' : 'displacement';
    });
    return { conditions, modes };
  }

  /** Writes the displacements of a body's point under its unit motions to that point's three rows. */
  private writeModes(modes: ComplexMatrix, index: number, { reference, rows }: Body, point: ArrayLike<number>): void {
    const own = rigidBodyModes(waveType, point, reference);
    for (const d of range(3))
      rows.forEach((column, j) => modes.data.set(entry(own, d, j), 2 * ((3 * index + d) * modes.columns + column)));
  }

  private warnOfNearLoads({ elements }: SurfaceMesh, frequency: number, warn: WarningHandler): void {
    for (const { point, label } of this.loads) {
      const near = elements.find((element) => {
        const spacing = Math.max(...element.spans.map(({ length, count }) => length / count));
        const ranges = element.spans.map((span) => span.range);
        return gapTo(element, point) < spacing && nearestOn(element.patch, point, ranges).gap < spacing;
      });
      if (!near) continue;
      warn({
        name: 'AccuracyWarning',
        message: `${label} lies nearer to "${this.parts[near.patch.shape].shape.name}" than the mesh resolves at ${show(frequency)} Hz. Raise the mesh refinement.`,
      });
    }
  }

  react(frequency: number, warn: WarningHandler): Reaction {
    if (this.model) this.warnOfNearLoads(this.model.mesh(frequency), frequency, warn);
    const reaction = this.reactionAt?.(frequency, warn);
    return {
      impedance: reaction?.impedance ?? zeros(0, 0),
      driving: reaction?.driving ?? zeros(0, 1),
      sections: (cases) => zeros(0, cases.columns),
      field: (cases, components) => {
        let free = multiply(this.incident(frequency, this.free, components), rowsOf(cases, cases.rows - 1, cases.rows));
        const radiations = [inCases(lineLoadsIn(this.loads), cases)];
        if (reaction && this.free.length > 0) {
          const values = { u: multiply(reaction.values[0].u, cases), t: multiply(reaction.values[0].t, cases) };
          free = plus(free, this.scattering!.at(frequency, values));
          radiations.push(this.scattering!.radiation(frequency, values));
        }
        mendField(this.soil.provider, '3d', frequency, radiations, this.free, free, warn);
        if (!reaction) return free;
        const modes = zeros(3 * this.points.length, cases.rows);
        this.carriers.forEach((body, p) => body && this.writeModes(modes, p, body, this.points[p]));
        const [field, run] = [multiply(modes, cases), 6 * cases.columns];
        let next = 0;
        this.carriers.forEach(
          (body, p) => body || field.data.set(free.data.subarray(run * next, run * ++next), run * p),
        );
        return field;
      },
    };
  }
}
