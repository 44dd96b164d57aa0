import { waveTypes } from '../../green/waves.js';
import type { InverseTransform } from './inverse-transform.js';
import { visitSpectra, type DepthBlock, type Depths } from './spectra.js';
import type { WavenumberRule } from './wavenumber-rule.js';

/** All pairs of some source depths and receiver depths, at some offsets of 0 or more. All three ascend. */
export interface Grid {
  readonly sources: Depths;
  readonly receivers: Depths;
  readonly offsets: ArrayLike<number>;
}

/** A grid, and how many of the rule's first panels to integrate on it. */
export interface GridIntegral extends Grid {
  readonly panels: number;
}

/** For each grid, `[source depth][depth][offset][radial field]`. */
export function integrateGrids(rule: WavenumberRule, grids: readonly GridIntegral[]): Float64Array[] {
  const blocks = grids.map((grid) => new GridBlock(grid, waveTypes[rule.site.wave].radialLength));
  const distances = [...new Set(grids.map(({ offsets }) => offsets))].reduce((count, { length }) => count + length, 0);
  visitSpectra(rule, blocks, distances);
  return blocks.map(({ out }) => out);
}

class GridBlock implements DepthBlock {
  readonly sources: Depths;
  readonly receivers: Depths;
  readonly from = 0;
  readonly to: number;
  readonly images = [];
  readonly out: Float64Array;
  private readonly offsets: Float64Array;

  constructor(
    { sources, receivers, offsets, panels }: GridIntegral,
    private readonly radialLength: number,
  ) {
    this.sources = sources;
    this.receivers = receivers;
    this.to = panels;
    this.offsets = Float64Array.from(offsets);
    this.out = new Float64Array(sources.z.length * receivers.z.length * offsets.length * radialLength);
  }

  visit(i: number, j: number, transform: InverseTransform): void {
    const { offsets, radialLength } = this;
    const first = (i * this.receivers.z.length + j) * offsets.length;
    for (let a = 0; a < offsets.length; a++) transform.add(offsets[a], this.out, (first + a) * radialLength);
  }
}
