import { LRUCache } from 'lru-cache';
import { ImageSet } from '../../green/layered-kernel.js';
import { waveTypes, type AnyWave } from '../../green/waves.js';
import { norm } from '../../numerics/matrix.js';
import { layersOf } from '../../soil/layers.js';
import { DirectKernel, siteCoverage } from '../../stiffness/direct-kernel.js';
import type { Grid } from '../../stiffness/transform/grid.js';
import { gridPoints } from '../../stiffness/transform/pair-block.js';
import type { RuleScope, WavenumberRule } from '../../stiffness/transform/wavenumber-rule.js';
import { profileAt, type Box } from './model.js';

/** Where the soil is solved: a frequency, in Hz, and a value on the μ axis. */
export interface State {
  readonly frequency: number;
  readonly mu: number;
}

const KEPT_SITES = 64;

/** Direct-stiffness samples of the regular part, for one build. Grids are `[source depth][depth][offset][radial field]`. */
export class Sampler {
  private readonly images = new LRUCache<number, ImageSet<AnyWave>>({ max: KEPT_SITES });
  private readonly scope: RuleScope;
  /** Only the last state stays solved. The next one takes over its memory. */
  private last?: { kernel: DirectKernel<AnyWave>; mu: number; rule: WavenumberRule };
  private readonly spare: Float64Array[] = [];

  /** `tolerance` is that of the wavenumber integrals. If `inOrder`, each rule starts from the last, and so depends on it. */
  constructor(
    readonly box: Box,
    tolerance: number,
    private readonly inOrder: boolean,
  ) {
    this.scope = { offset: box.maxOffset, depth: box.maxDepth, tolerance };
  }

  private kernel({ frequency, mu }: State): DirectKernel<AnyWave> {
    const { last } = this;
    if (last?.kernel.frequency === frequency && last.mu === mu) return last.kernel;
    this.spare.push(...(last?.rule.panels ?? []).map(({ states }) => states));
    this.last = undefined;
    const { box } = this;
    const images = this.images.get(mu) ?? new ImageSet(box.wave, layersOf(profileAt(box, mu)), box.imageDepth);
    const kernel = new DirectKernel(images, frequency, siteCoverage(images.layers, this.scope.tolerance));
    this.images.set(mu, images);
    const rule = kernel.rule(this.scope, { like: this.inOrder ? last?.rule : undefined, spare: this.spare });
    this.last = { kernel, mu, rule };
    return kernel;
  }

  regular(state: State, grids: readonly Grid[]): Float64Array[] {
    return this.kernel(state).regularPart(this.scope, grids);
  }

  /** What the remainder has beyond the regular part: the dynamic excess of the direct wave. */
  directExcess(state: State, grid: Grid): Float64Array {
    const { radialLength } = waveTypes[this.box.wave];
    const [sources, receivers] = gridPoints(grid, radialLength);
    const excess = new Float64Array(sources.z.length * receivers.z.length * radialLength);
    this.kernel(state).addClosedForms('remainder', sources, receivers, excess);
    return excess;
  }

  /** `[pair][kind]`: the sizes of the whole field, given its `regular` part; infinite where the two points coincide. */
  sizes(state: State, grid: Grid, regular: Float64Array): Float64Array {
    const { radialLength, radialDisplacementLength } = waveTypes[this.box.wave];
    const total = regular.slice();
    this.kernel(state).addClosedForms('total', ...gridPoints(grid, radialLength), total);
    const sizes = new Float64Array((2 * total.length) / radialLength);
    for (let i = 0, at = 0; i < sizes.length; i += 2, at += radialLength) {
      sizes[i] = norm(total, at, at + radialDisplacementLength);
      sizes[i + 1] = norm(total, at + radialDisplacementLength, at + radialLength);
    }
    return sizes.map((size) => (Number.isNaN(size) ? Infinity : size));
  }
}
