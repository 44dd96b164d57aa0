import { range } from '../numerics/sequences.js';
import { integrateSingular, withRemainder } from './assembly.js';
import { remainderRule, type BoundaryRule } from './element-rules.js';
import { interiorPoints } from './interior-points.js';
import type { BlockSource, BoundaryKernels, KernelBlocks } from './kernels.js';
import { checkMeshOptions, meshOf, type Mesh, type MeshOptions } from './mesh.js';
import type { Outline } from './outline.js';
import { boundsOf } from './segment.js';

/** T u − U t = the incident displacement at `sources`, for nodal displacements u and tractions t on the soil. */
export interface BoundarySystem extends KernelBlocks {
  readonly mesh: Mesh;
  /** The nodes, then points inside the excavations. The system is solved by least squares. */
  readonly sources: Float64Array;
  readonly kernels: BlockSource;
}

/** What a range of frequencies shares. */
interface Stage {
  readonly mesh: Mesh;
  readonly sources: Float64Array;
  readonly rule: BoundaryRule;
  readonly singular: KernelBlocks;
}

/** Meshes are made for a ladder of frequencies, so that a sweep shares them and no result depends on the others. */
const STEPS_PER_OCTAVE = 2;
const KEPT_STAGES = 4;

/** The boundary element equations of one outline in one soil, at any frequency. */
export class BoundaryModel {
  private readonly options: Required<MeshOptions>;
  private readonly stages = new Map<number, Stage>();

  constructor(
    readonly soil: BoundaryKernels,
    readonly outline: Outline,
    options?: MeshOptions,
  ) {
    this.options = checkMeshOptions(options);
    soil.requireCovered(boundsOf(outline.curves.flatMap((curve) => curve.pieces)));
  }

  /** The mesh for a frequency, in Hz. */
  mesh(frequency: number): Mesh {
    const design = designFrequency(frequency);
    return meshOf(this.outline, this.options, this.soil.dofs, (top, bottom) =>
      this.soil.wavelength(design, top, bottom),
    );
  }

  private stage(frequency: number, kernels: BlockSource): Stage {
    const design = designFrequency(frequency);
    let stage = this.stages.get(design);
    if (stage) return stage;
    const mesh = this.mesh(frequency);
    const interior = this.outline.curves.flatMap((curve) => {
      const { top, bottom } = boundsOf(curve.pieces);
      return interiorPoints(curve, this.soil.wavelength(design, top, bottom));
    });
    const sources = Float64Array.from([...mesh.nodes, ...interior.flat()]);
    stage = [...this.stages.values()].find(
      (old) => old.sources.length === sources.length && old.sources.every((value, i) => value === sources[i]),
    );
    stage ??= {
      mesh,
      sources,
      rule: remainderRule(mesh),
      singular: integrateSingular(mesh, kernels, this.soil.dofs, sources, range(mesh.weights.length)),
    };
    if (this.stages.size >= KEPT_STAGES) this.stages.delete(this.stages.keys().next().value!);
    this.stages.set(design, stage);
    return stage;
  }

  system(frequency: number): BoundarySystem {
    const kernels = this.soil.at(frequency);
    const { mesh, sources, rule, singular } = this.stage(frequency, kernels);
    return { mesh, sources, kernels, ...withRemainder(singular, rule, kernels, this.soil.dofs, sources) };
  }
}

function designFrequency(frequency: number): number {
  return 2 ** (Math.ceil(STEPS_PER_OCTAVE * Math.log2(frequency)) / STEPS_PER_OCTAVE);
}
