import type { WarningHandler } from '../support/errors.js';
import { Assembler, type BoundaryRows } from './assembler.js';
import type { BlockProvider, BlockSource } from './blocks.js';
import { regularRule, type BoundaryRule } from './element-rules.js';
import { interiorPoints } from './interior-points.js';
import { checkMeshOptions, meshOf, type Element, type Mesh, type MeshOptions } from './mesh.js';
import type { Operators } from './operators.js';
import type { Outline } from './outline.js';
import { boundsOf } from './segment.js';
import { integrateSingular } from './singular.js';
import { warnOfStiffGround } from './stiff-ground.js';

export { designFrequency, type BoundaryRows } from './assembler.js';

/** The operators of one region, which an outline bounds, at any frequency. */
export interface RegionModel {
  /** The region's material. */
  readonly soil: BlockProvider;
  readonly outline: Outline;
  mesh(frequency: number): Mesh;
  operators(frequency: number): BoundaryRows;
}

/** The 2D assembler for the soil. */
export class BoundaryModel extends Assembler<Mesh> implements RegionModel {
  private readonly options: Required<MeshOptions> | ((frequency: number) => Mesh);
  private readonly rules = new WeakMap<Mesh, BoundaryRule>();

  constructor(
    soil: BlockProvider,
    readonly outline: Outline,
    /** Or else what makes the mesh for frequencies up to a given one. */
    options?: MeshOptions | ((frequency: number) => Mesh),
    /** The largest distance between the regular part's quadrature points on an element, m. */
    private readonly spacingOf?: (element: Element) => number,
  ) {
    super(soil);
    this.options = typeof options === 'function' ? options : checkMeshOptions(options);
    soil.requireCovered(boundsOf(outline.curves.flatMap((curve) => curve.pieces)));
  }

  protected meshFor(frequency: number): Mesh {
    const { options } = this;
    return typeof options === 'function' ? options(frequency) : meshOf(this.outline, options, this.soil, frequency);
  }

  protected regularRule(mesh: Mesh): BoundaryRule {
    if (!this.rules.has(mesh)) this.rules.set(mesh, regularRule(mesh, this.spacingOf));
    return this.rules.get(mesh)!;
  }

  protected nodeRows(mesh: Mesh, blocks: BlockSource, nodes: readonly number[]): BoundaryRows {
    const sources = Float64Array.from(nodes.flatMap((node) => [mesh.nodes[2 * node], mesh.nodes[2 * node + 1]]));
    return { sources, ...integrateSingular(mesh, blocks, this.soil.dofs, sources, nodes) };
  }

  protected interiorPoints(frequency: number): number[] {
    return this.outline.curves.flatMap((curve) => {
      const { top, bottom } = boundsOf(curve.pieces);
      return interiorPoints(curve, this.soil.wavelength(frequency, top, bottom)).flat();
    });
  }

  protected interiorRows(mesh: Mesh, blocks: BlockSource, points: Float64Array): Operators {
    return integrateSingular(mesh, blocks, this.soil.dofs, points);
  }

  warnOfGround(warn: WarningHandler): void {
    warnOfStiffGround(this.outline, this.soil, warn);
  }
}
