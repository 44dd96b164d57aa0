import { multiply, stackRows, type ComplexMatrix } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { solve } from '../numerics/solve.js';
import { integrateSingular, withRemainder } from './assembly.js';
import { remainderRule, type BoundaryRule } from './element-rules.js';
import { interiorPoints } from './interior-points.js';
import type { BlockSource, BlockProvider, KernelBlocks } from './blocks.js';
import { checkMeshOptions, meshOf, type Element, type Mesh, type MeshOptions } from './mesh.js';
import { mirrorOf, solveMirrored, type Mirror } from './mirror.js';
import type { Outline } from './outline.js';
import { boundsOf } from './segment.js';

/** T u − U t = the incident displacement at `sources`, for nodal displacements u and tractions t on the soil. */
export interface BoundarySystem extends KernelBlocks {
  readonly mesh: Mesh;
  /** The nodes, then points inside the excavations. The system is solved by least squares. */
  readonly sources: Float64Array;
  readonly kernels: BlockSource;
}

/** The integrals of the singular part for loads at some points. */
interface SingularRows extends KernelBlocks {
  readonly sources: Float64Array;
}

/** A mesh and the work on it that does not depend on frequency, by whether the rows are those of one half. */
interface Discretisation {
  readonly mesh: Mesh;
  readonly rule: BoundaryRule;
  readonly mirror: Mirror | undefined;
  readonly nodeRows: Map<boolean, SingularRows>;
}

/** One step of the ladder of frequencies. Its rows are the mesh's and those of its own interior points. */
interface Stage {
  readonly design: number;
  readonly discretisation: Discretisation;
  readonly rows: Map<boolean, SingularRows>;
}

/** Meshes are made for a ladder of frequencies, so that a sweep shares them and no result depends on the others. */
const STEPS_PER_OCTAVE = 2;
const KEPT_STAGES = 4;

const designFrequency = (frequency: number): number =>
  2 ** (Math.ceil(STEPS_PER_OCTAVE * Math.log2(frequency)) / STEPS_PER_OCTAVE);

/** The boundary element equations of one outline in one soil, at any frequency. */
export class BoundaryModel {
  private readonly options: Required<MeshOptions>;
  private stages: Stage[] = [];

  constructor(
    readonly soil: BlockProvider,
    readonly outline: Outline,
    options?: MeshOptions,
    /** The largest distance between the remainder's quadrature points on an element, m. */
    private readonly spacingOf?: (element: Element) => number,
  ) {
    this.options = checkMeshOptions(options);
    soil.requireCovered(boundsOf(outline.curves.flatMap((curve) => curve.pieces)));
  }

  /** The mesh for a frequency, in Hz. */
  mesh(frequency: number): Mesh {
    return this.stage(frequency).discretisation.mesh;
  }

  private stage(frequency: number): Stage {
    const design = designFrequency(frequency);
    const kept = this.stages.find((stage) => stage.design === design);
    if (kept) return kept;
    const mesh = meshOf(this.outline, this.options, this.soil, design);
    const same = ({ mesh: { nodes } }: Discretisation): boolean =>
      nodes.length === mesh.nodes.length && nodes.every((value, i) => value === mesh.nodes[i]);
    const discretisation = this.stages.map((stage) => stage.discretisation).find(same) ?? {
      mesh,
      rule: remainderRule(mesh, this.spacingOf),
      mirror: mirrorOf(mesh),
      nodeRows: new Map(),
    };
    this.stages = [{ design, discretisation, rows: new Map() }, ...this.stages.slice(0, KEPT_STAGES - 1)];
    return this.stages[0];
  }

  private singularRows({ design, discretisation, rows }: Stage, kernels: BlockSource, halved: boolean): SingularRows {
    if (rows.has(halved)) return rows.get(halved)!;
    const { mesh, mirror, nodeRows } = discretisation;
    const { dofs } = this.soil;
    if (!nodeRows.has(halved)) {
      const nodes = halved ? mirror!.half : range(mesh.weights.length);
      const sources = Float64Array.from(nodes.flatMap((node) => [mesh.nodes[2 * node], mesh.nodes[2 * node + 1]]));
      nodeRows.set(halved, { sources, ...integrateSingular(mesh, kernels, dofs, sources, nodes) });
    }
    const own = nodeRows.get(halved)!;
    const interior = this.outline.curves.flatMap((curve) => {
      const { top, bottom } = boundsOf(curve.pieces);
      return interiorPoints(curve, this.soil.wavelength(design, top, bottom)).flat();
    });
    const inside = integrateSingular(mesh, kernels, dofs, Float64Array.from(interior));
    const all =
      interior.length === 0
        ? own
        : {
            sources: Float64Array.from([...own.sources, ...interior]),
            U: stackRows([own.U, inside.U]),
            T: stackRows([own.T, inside.T]),
          };
    rows.set(halved, all);
    return all;
  }

  private assemble(frequency: number, halved: boolean): BoundarySystem {
    const [stage, kernels] = [this.stage(frequency), this.soil.at(frequency)];
    const { mesh, rule } = stage.discretisation;
    const singular = this.singularRows(stage, kernels, halved);
    return {
      mesh,
      sources: singular.sources,
      kernels,
      ...withRemainder(singular, rule, kernels, this.soil.dofs, singular.sources),
    };
  }

  system(frequency: number): BoundarySystem {
    return this.assemble(frequency, false);
  }

  /** The tractions that give the nodes of `mesh(frequency)` the displacements in each column. */
  tractions(frequency: number, displacements: ComplexMatrix): ComplexMatrix {
    const { mirror } = this.stage(frequency).discretisation;
    const { U, T } = this.assemble(frequency, mirror !== undefined);
    return mirror ? solveMirrored(mirror, this.soil.dofs, U, T, displacements) : solve(U, multiply(T, displacements));
  }
}
