// The soil's dynamic stiffness on the nodes of a finite element model.
import { BoundaryModel } from '../bem/boundary-model.js';
import type { Mesh, MeshOptions } from '../bem/mesh.js';
import { outlineOf } from '../bem/outline.js';
import { distance, distanceTo, lengthOf, monotoneParts, partOf, type Point, type Segment } from '../bem/segment.js';
import { arcThrough } from '../bem/shapes.js';
import { zeros, type ComplexMatrix } from '../numerics/matrix.js';
import { lagrange } from '../numerics/quadrature.js';
import { range } from '../numerics/sequences.js';
import { requireInteger, requireKeys } from '../support/checks.js';
import { InputError, type WarningHandler } from '../support/errors.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import type { IncidentWave } from './free-field.js';
import { reactionSolver, type ReactionSolver } from './impedance.js';
import { warnOfIncidentWave } from './incident-warnings.js';
import { freeFieldOf } from './interaction.js';
import { listOf, pointsOf } from './problem.js';
import type { Soil } from './solids.js';

/** The edges along which a finite element model is welded to the soil. */
export interface FlexibleInterface {
  readonly nodes: readonly Point[];
  /**
   * Indices into `nodes`, from 0: `[start, end]` for a linear edge, or `[start, end, middle]` for a quadratic one,
   * straight or circular. Default: linear edges from each node to the next.
   */
  readonly elements?: readonly (readonly number[])[];
  readonly incident?: IncidentWave;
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
  private readonly model: BoundaryModel;
  private readonly reactionAt: ReactionSolver;

  /** `frequencies` descend. */
  constructor(
    soil: Soil,
    given: FlexibleInterface,
    mesh: MeshOptions,
    frequencies: readonly number[],
    warn: WarningHandler,
  ) {
    requireKeys('The interface', given, ['nodes', 'elements', 'incident']);
    const nodes = pointsOf(given.nodes);
    requireWithinLimit(
      'interface nodes',
      nodes.length,
      limits.boundaryUnknowns,
      'Give only those that touch the soil.',
    );
    this.nodeCount = nodes.length;
    this.edges = edgesOf(nodes, given.elements);
    const { ground } = soil.blocks;
    const outlineWith = (cuts: number[]): ReturnType<typeof outlineOf> => {
      const segments = this.edges.flatMap(({ segment }, e) =>
        cuts.slice(1).map((to, i) => ({ ...partOf(segment, cuts[i], to), id: e + 1 })),
      );
      return outlineOf([{ name: 'the interface', segments }], ground, true);
    };
    // Faults are found on the user's own edges, so that messages give the user's points.
    outlineWith([-1, 1]);
    this.model = new BoundaryModel(soil.blocks, outlineWith(CUTS), mesh);
    this.model.mesh(frequencies[0]);
    const freeField = freeFieldOf(soil, given);
    warnOfIncidentWave(
      freeField,
      { frequencies },
      this.edges.flatMap((edge) => edge.nodes.map((i) => nodes[i][0])),
      warn,
    );
    this.reactionAt = reactionSolver(this.model, {
      conditionsOn: (own) => ({ modes: this.shapeFunctions(own) }),
      incident: freeField && ((frequency, points) => freeField.at(frequency, points, soil.blocks.dofs)),
    });
  }

  /** The finite elements' shape functions at the boundary elements' nodes. */
  private shapeFunctions(mesh: Mesh): ComplexMatrix {
    const { dofs } = this.model.soil;
    const modes = zeros(dofs * mesh.weights.length, dofs * this.nodeCount);
    const parts = this.edges.flatMap((edge) => monotoneParts(edge.segment).map((part) => ({ edge, part })));
    const at = (node: number): Point => [mesh.nodes[2 * node], mesh.nodes[2 * node + 1]];
    for (const { firstNode } of mesh.elements) {
      const gaps = parts.map(({ part }) => distanceTo(part, at(firstNode + (mesh.order >> 1))));
      const { segment, nodes } = parts[gaps.indexOf(Math.min(...gaps))].edge;
      for (let node = firstNode; node <= firstNode + mesh.order; node++) {
        lagrange([-1, 1, 0].slice(0, nodes.length), parameterOf(segment, at(node))).forEach((value, j) => {
          for (const d of range(dofs))
            modes.data[2 * ((node * dofs + d) * modes.columns + nodes[j] * dofs + d)] = value;
        });
      }
    }
    return modes;
  }

  at(frequency: number, warn: WarningHandler): InterfaceStiffness {
    const { impedance, driving } = this.reactionAt(frequency, warn);
    return { frequency, stiffness: impedance, load: driving };
  }
}
