import { displacementLength, layouts } from '../../green/fields.js';
import { ImageSet, type PointGroup } from '../../green/layered-kernel.js';
import { norm } from '../../numerics/matrix.js';
import { layersOf } from '../../soil/layers.js';
import { DirectKernel, siteCoverage } from '../../stiffness/direct-kernel.js';
import type { RuleScope } from '../../stiffness/transform/wavenumber-rule.js';
import { profileAt, type Box } from './model.js';

/** Where the soil is solved: a frequency, in Hz, and a value on the μ axis. */
export interface State {
  readonly frequency: number;
  readonly mu: number;
}

/** All pairs of some source depths and receiver depths, at some offsets. Depths ascend and include a layer's ends. */
export interface Grid {
  readonly source: number;
  readonly receiver: number;
  readonly sourceDepths: readonly number[];
  readonly depths: readonly number[];
  readonly offsets: readonly number[];
}

/** The sizes of displacements and of stresses: of one pair, or their root mean square over pairs. */
export type Sizes = readonly [displacement: number, stress: number];

/** Solved states are kept up to this many doubles. */
const KEPT_DOUBLES = 12e6;

/** Direct-stiffness samples of the smooth rest, for one build. */
export class Sampler {
  private readonly images = new Map<number, ImageSet>();
  private readonly kernels = new Map<string, { kernel: DirectKernel; doubles: number }>();
  private keptDoubles = 0;
  private readonly scope: RuleScope;

  /** `tolerance` is that of the wavenumber integrals. */
  constructor(
    readonly box: Box,
    tolerance: number,
  ) {
    this.scope = { offset: box.maxOffset, depth: box.maxDepth, tolerance };
  }

  private kernel({ frequency, mu }: State): DirectKernel {
    const key = `${frequency} ${mu}`;
    const kept = this.kernels.get(key);
    if (kept) return kept.kernel;
    const { box } = this;
    if (!this.images.has(mu)) this.images.set(mu, new ImageSet(box.wave, layersOf(profileAt(box, mu)), box.imageDepth));
    const images = this.images.get(mu)!;
    const kernel = new DirectKernel(images, frequency, siteCoverage(images.layers, this.scope.tolerance));
    const { panels } = kernel.rule(this.scope);
    const doubles = panels.length * panels[0].states.length;
    this.keptDoubles += doubles;
    for (const [oldest, old] of this.kernels) {
      if (this.keptDoubles <= KEPT_DOUBLES) break;
      this.keptDoubles -= old.doubles;
      this.kernels.delete(oldest);
    }
    this.kernels.set(key, { kernel, doubles });
    return kernel;
  }

  private groups({ source, receiver, sourceDepths, depths, offsets }: Grid): [PointGroup, PointGroup] {
    const { pairLength } = layouts[this.box.wave];
    const count = depths.length * offsets.length;
    const sources = {
      layer: source,
      x: new Float64Array(sourceDepths.length),
      z: Float64Array.from(sourceDepths),
      place: Int32Array.from(sourceDepths, (_, i) => i * depths.length * pairLength),
    };
    const receivers = {
      layer: receiver,
      x: new Float64Array(count),
      z: new Float64Array(count),
      place: new Int32Array(count),
    };
    for (let j = 0, r = 0; j < depths.length; j++) {
      for (let a = 0; a < offsets.length; a++, r++) {
        receivers.x[r] = offsets[a];
        receivers.z[r] = depths[j];
        receivers.place[r] = (a * sourceDepths.length * depths.length + j) * pairLength;
      }
    }
    return [sources, receivers];
  }

  /** The smooth rest as `[offset][source depth][depth][component][load]`. */
  smooth(state: State, grid: Grid): Float64Array {
    const kernel = this.kernel(state);
    const [sources, receivers] = this.groups(grid);
    const out = new Float64Array(sources.x.length * receivers.x.length * layouts[this.box.wave].pairLength);
    const [v] = kernel.regularPart(this.scope, [
      {
        sources: { layer: grid.source, z: grid.sourceDepths },
        receivers: { layer: grid.receiver, z: grid.depths },
        offsets: grid.offsets,
      },
    ]);
    const n = layouts[this.box.wave].pairLength;
    let from = 0;
    for (const row of sources.place)
      for (const column of receivers.place) out.set(v.subarray(from, (from += n)), row + column);
    return out;
  }

  /** The sizes of the whole field of each pair, given the smooth rest; infinite where the two points coincide. */
  sizes(state: State, grid: Grid, smooth: Float64Array): Sizes[] {
    const [pairLength, split] = [layouts[this.box.wave].pairLength, displacementLength(this.box.wave)];
    const total = smooth.slice();
    this.kernel(state).addClosedForms('total', ...this.groups(grid), total);
    const size = (from: number, to: number): number => {
      const value = norm(total, from, to);
      return Number.isNaN(value) ? Infinity : value;
    };
    return Array.from({ length: total.length / pairLength }, (_, pair) => {
      const at = pair * pairLength;
      return [size(at, at + split), size(at + split, at + pairLength)];
    });
  }
}
