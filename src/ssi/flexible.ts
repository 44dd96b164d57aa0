// The soil's dynamic stiffness on the nodes of a finite element model, and its field once they have moved.
import { modelWithGaps, type Resolution } from '../bem/gaps.js';
import { weldsOf } from '../bem/layout-mesh.js';
import type { Mesh } from '../bem/mesh.js';
import { outlineOf } from '../bem/outline.js';
import { distance, distanceTo, lengthOf, monotoneParts, partOf, type Point, type Segment } from '../bem/segment.js';
import { arcThrough, type Shape } from '../bem/shapes.js';
import { asRows, matrixOf, selectColumns, stackRows, zeros, type ComplexMatrix } from '../numerics/matrix.js';
import { lagrange } from '../numerics/quadrature.js';
import { range } from '../numerics/sequences.js';
import { requireFinite, requireInteger, requireKeys } from '../support/checks.js';
import { InputError, type WarningHandler } from '../support/errors.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import { placesOf, Sources, Wavefield, type Models, type Place } from './field.js';
import type { IncidentWave } from './free-field.js';
import { reactionSolver, type NodalConditions, type ReactionSolver } from './impedance.js';
import { warnOfIncidentWave } from './incident-warnings.js';
import { freeFieldOf } from './interaction.js';
import { listOf, pointsOf, vectorOf, type Amplitude, type Problem, type Solid } from './problem.js';
import { pointValues, type Response } from './response.js';
import { plainCondition, regionModels, solidsOf, type Regions, type Soil } from './solids.js';

/** The edges along which a finite element model is welded to the soil. */
export interface FlexibleInterface {
  readonly nodes: readonly Point[];
  /**
   * Indices into `nodes`, from 0: `[start, end]` for a linear edge, or `[start, end, middle]` for a quadratic one,
   * straight or circular. Default: linear edges from each node to the next.
   */
  readonly elements?: readonly (readonly number[])[];
  readonly incident?: IncidentWave;
  /** Elastic bodies and voids around the model. It is welded to those that its edges touch. */
  readonly solids?: readonly Solid[];
}

/** The displacements of all nodes, m: `[node][direction]`, or a column or flat array over `[node][direction][re, im]`. */
type NodalDisplacements = readonly (readonly Amplitude[])[] | ComplexMatrix | ArrayLike<number>;

/** An interface whose model has been solved. */
export interface SolvedInterface extends FlexibleInterface {
  /** For each frequency. */
  readonly displacements: readonly NodalDisplacements[];
  readonly points: Problem['points'];
}

export function nodalColumn(
  name: string,
  given: NodalDisplacements,
  nodes: number,
  directions: readonly string[],
): ComplexMatrix {
  const values = Array.from<unknown>((given as ComplexMatrix)?.data ?? given ?? []);
  const isFlat = typeof values[0] === 'number';
  const rows = nodes * directions.length;
  if (values.length !== (isFlat ? 2 * rows : nodes)) {
    throw new InputError(
      `${name} have ${values.length} entries. Give a list over [${directions.join(', ')}] for each of the ${nodes} nodes, or ${2 * rows} numbers over [node][direction][re, im].`,
    );
  }
  const flat = isFlat
    ? values.map((value, i) => requireFinite(`${name}: number ${i + 1}`, value))
    : values.flatMap((value, node) => vectorOf(`${name}: node ${node}`, value ?? null, directions).flat());
  return asRows(rows, Float64Array.from(flat));
}

/** (structure's dynamic stiffness + `stiffness`) u = `load` + other forces, over node · directions + direction. */
export interface InterfaceStiffness {
  /** Hz. */
  readonly frequency: number;
  /** N/m per m. */
  readonly stiffness: ComplexMatrix;
  /** The forces of the incident wave on the nodes while they are held at rest, as a column; N/m. */
  readonly load: ComplexMatrix;
}

interface Edge {
  readonly segment: Segment;
  readonly nodes: readonly number[];
}

/** Tractions are singular where a displacement has a kink, so an edge is cut finer toward its nodes. */
const CUTS = [-1, -0.8, 0.8, 1];

function edgesOf(nodes: readonly Point[], elements: FlexibleInterface['elements']): Edge[] {
  const lists = elements === undefined ? nodes.slice(1).map((_, i) => [i, i + 1]) : listOf('elements', elements);
  if (lists.length === 0) throw new InputError('The interface has no element. Give two or more nodes.');
  return lists.map((list, e) => {
    if (!Array.isArray(list) || list.length < 2 || list.length > 3)
      throw new InputError(`Element ${e + 1} of the interface must be [start, end] or [start, end, middle].`);
    const [start, end, middle] = list.map(
      (i) => nodes[requireInteger(`A node of element ${e + 1}`, i, 0, nodes.length - 1)],
    );
    if (middle && Math.abs(distance(start, middle) - distance(middle, end)) > 0.01 * distance(start, end))
      throw new InputError(
        `The third node of element ${e + 1} is not midway between the others. List its nodes as [start, end, middle].`,
      );
    return { segment: middle ? arcThrough(start, middle, end) : { start, end }, nodes: list };
  });
}

/** The parameter of a point on a segment, from its chord to the start. */
function parameterOf(segment: Segment, point: Point): number {
  const curvature = Math.abs(segment.sweep ?? 0) / lengthOf(segment);
  const chord = distance(segment.start, point);
  const along = curvature === 0 ? chord : (2 * Math.asin(Math.min(1, (curvature * chord) / 2))) / curvature;
  return (2 * along) / lengthOf(segment) - 1;
}

export class FlexibleModel {
  private readonly edges: Edge[];
  private readonly nodeCount: number;
  private readonly regions: Regions | undefined;
  private readonly models: Models;
  private readonly sources: Sources;
  private readonly places: (Place | undefined)[];
  private readonly reactionAt: ReactionSolver;

  /** `frequencies` descend. */
  constructor(
    private readonly soil: Soil,
    given: FlexibleInterface,
    mesh: Resolution,
    frequencies: readonly number[],
    warn: WarningHandler,
    points?: Problem['points'],
  ) {
    requireKeys('The interface', given, ['nodes', 'elements', 'incident', 'solids']);
    const nodes = pointsOf(given.nodes);
    requireWithinLimit(
      'interface nodes',
      nodes.length,
      limits.boundaryUnknowns,
      'Give only those that touch the soil.',
    );
    this.nodeCount = nodes.length;
    this.edges = edgesOf(nodes, given.elements);
    const { blocks } = soil;
    const shapeWith = (cuts: number[]): Shape => ({
      name: 'the interface',
      segments: this.edges.flatMap(({ segment }, e) =>
        cuts.slice(1).map((to, i) => ({ ...partOf(segment, cuts[i], to), id: e + 1 })),
      ),
    });
    const [solids, resolution] = [solidsOf(given.solids), { ...mesh, fieldPoints: pointsOf(points) }];
    if (solids.length > 0) {
      const marks = [{ shape: shapeWith(CUTS), owner: 'The interface' }];
      this.models = this.regions = regionModels(
        soil,
        { solids, marks, keepVertices: true },
        resolution,
        () => false,
        warn,
      );
    } else {
      // Faults are found on the user's own edges, so that messages give the user's points.
      const [, outline] = [[-1, 1], CUTS].map((cuts) => outlineOf([shapeWith(cuts)], blocks.ground, true));
      this.models = { model: modelWithGaps(blocks, outline, resolution, () => false, warn), solids: [], margin: 0 };
    }
    this.models.model!.mesh(frequencies[0]);
    this.places = placesOf(soil, this.models, resolution.fieldPoints);
    const freeField = freeFieldOf(soil, given);
    const places = [...this.edges.flatMap((edge) => edge.nodes.map((i) => nodes[i])), ...pointsOf(points)];
    warnOfIncidentWave(
      freeField,
      { frequencies },
      places.map(([x]) => x),
      warn,
    );
    this.sources = new Sources(soil, this.models, freeField);
    this.reactionAt = reactionSolver(
      this.models.model!,
      {
        conditionsOn: (own) => this.conditionsOn(own),
        incident:
          freeField && ((frequency, at, region) => this.sources.at(frequency, region, pointsOf(at), blocks.dofs)),
        weldsOf: (meshes, conditions) => weldsOf(meshes, conditions, blocks.dofs),
        bedrock: this.sources.bedrockUnder(this.regions),
      },
      this.models.solids.map(({ model }) => model),
    );
  }

  /** The modes are the finite elements' shape functions at the boundary elements' nodes. */
  private conditionsOn(mesh: Mesh): NodalConditions {
    const { dofs } = this.soil.blocks;
    const modes = zeros(dofs * mesh.weights.length, dofs * this.nodeCount);
    const plainFaces = mesh.elements
      .map(({ shape }) => this.regions?.layout.faces[shape])
      .map((face) => (face?.mark === undefined ? face : undefined));
    const parts = this.edges.flatMap((edge) => monotoneParts(edge.segment).map((part) => ({ edge, part })));
    const at = (node: number): Point => [mesh.nodes[2 * node], mesh.nodes[2 * node + 1]];
    for (const { firstNode } of mesh.elements.filter((_, e) => !plainFaces[e])) {
      const gaps = parts.map(({ part }) => distanceTo(part, at(firstNode + (mesh.order >> 1))));
      const { segment, nodes } = parts[gaps.indexOf(Math.min(...gaps))].edge;
      for (let node = firstNode; node <= firstNode + mesh.order; node++) {
        lagrange([-1, 1, 0].slice(0, nodes.length), parameterOf(segment, at(node))).forEach((value, j) => {
          for (const d of range(dofs))
            modes.data[2 * ((node * dofs + d) * modes.columns + nodes[j] * dofs + d)] = value;
        });
      }
    }
    const conditions = plainFaces.flatMap((face) =>
      range(mesh.order + 1).map(() => (face ? plainCondition(face) : 'displacement')),
    );
    return { modes, conditions };
  }

  at(frequency: number, warn: WarningHandler): InterfaceStiffness {
    const { impedance, driving } = this.reactionAt(frequency, warn);
    return { frequency, stiffness: impedance, load: driving };
  }

  /** The field at the points for each column of nodal `displacements`, with the incident wave's. */
  respond(frequency: number, displacements: ComplexMatrix, stresses: boolean, warn: WarningHandler): Response[] {
    const { soil, models, sources, places } = this;
    const { dofs, waveType } = soil.blocks;
    const components = stresses ? waveType.components.length : dofs;
    const cases = stackRows([displacements, matrixOf(1, displacements.columns, () => [1, 0])]);
    const field = new Wavefield(soil, models, sources, frequency, this.reactionAt(frequency, warn), cases).at(
      places.filter((place) => place !== undefined),
      components,
      warn,
    );
    return range(cases.columns).map((c) => ({
      frequency,
      impedance: [],
      foundations: [],
      ...pointValues(selectColumns(field, [c]), places.map(Boolean), dofs, components),
    }));
  }
}
