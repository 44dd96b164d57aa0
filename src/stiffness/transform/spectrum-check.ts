import type { Batch, Matrices } from '../../numerics/batch.js';
import { PANEL_NODES } from '../../numerics/filon.js';
import { LegendreCoefficients } from '../../numerics/panel-quadrature.js';
import { DIRECTIONS, DOWN, opposite, UP, type BatchedLayers, type Site } from '../response/batched-layers.js';

/** The last coefficient may vanish by symmetry. The one before it is larger by the rate of decay, about this much. */
const DECAY_RATE = 0.3;
/** A pair's field sums up to four waves like a sample, which seldom have one phase. */
const WAVES_IN_PHASE = 3;

/**
 * Shows whether polynomials follow the spectrum on a panel. It samples the reflected waves of loads on the faces of
 * every layer in reach, and the wave that the surface sends to the deepest one. Between them they hold every pole and
 * branch point, and the fastest oscillation, of any pair in scope.
 */
export class SpectrumCheck {
  private readonly samples: Matrices;
  private readonly size: number;
  /** The layer of each sampled matrix. */
  private readonly layerOf: number[] = [];
  private readonly coefficients: LegendreCoefficients;
  private readonly tails: Float64Array;
  private readonly scratch: readonly Matrices[];

  constructor(
    private readonly batch: Batch,
    private readonly solver: BatchedLayers,
    private readonly site: Site,
    private readonly scope: { readonly offset: number; readonly depth: number },
  ) {
    const { reach } = site;
    this.size = solver.states[0].flexibility.rows;
    for (let layer = 0; layer < reach; layer++) this.layerOf.push(layer, layer, layer, layer);
    this.layerOf.push(reach - 1);
    const entries = this.layerOf.length * this.size ** 2;
    this.samples = batch.allocate(entries);
    this.coefficients = new LegendreCoefficients(batch, entries);
    this.tails = new Float64Array(entries);
    this.scratch = DIRECTIONS.map(() => batch.allocate(this.size, this.size));
  }

  /** Samples the selected nodes, once they are solved. */
  sample(): void {
    const { batch, solver, size, scratch } = this;
    const { states } = solver;
    let taken = 0;
    const next = (): Matrices => this.samples.part(size * size * taken++, size, size);
    let across = scratch;
    states.forEach(({ generator, reverberation, flexibility }, layer) => {
      const { top, bottom } = this.site.layers[layer];
      across = DIRECTIONS.map((way) => solver.propagator(layer, way));
      if (bottom === Infinity) {
        across = scratch;
        batch.mirror(scratch[UP], batch.exponential(scratch[DOWN], generator, this.scope.depth - top));
      }
      for (const way of DIRECTIONS) {
        batch.product(next(), reverberation[way], flexibility);
        const far = batch.product(next(), across[opposite(way)], flexibility);
        batch.product(far, across[way], batch.product(far, reverberation[way], far));
      }
    });
    const deepest = batch.product(next(), states[0].reverberation[DOWN], states[0].flexibility);
    for (const { crossing } of states.slice(0, -1)) batch.product(deepest, crossing[DOWN], deepest);
    batch.product(deepest, across[DOWN], deepest);
  }

  /** The size of the samples' last Legendre coefficients on the panel about k, and of their first, against the near field. */
  measure(panel: number, k: number): { tail: number; largest: number } {
    const { tails, samples, coefficients, size } = this;
    const { layers, omega } = this.site;
    let sums = coefficients.of(samples, panel, PANEL_NODES - 2);
    for (let e = 0; e < tails.length; e++) tails[e] = DECAY_RATE * sums.size(e);
    sums = coefficients.of(samples, panel, PANEL_NODES - 1);
    for (let e = 0; e < tails.length; e++) tails[e] += sums.size(e);
    sums = coefficients.of(samples, panel, 0);
    // Displacements count against 1/μ, and stresses against 1 over the distance at which k matters. A plane wave has
    // the stress ωρC·u, with the C of shear for horizontal motion, and at most that of pressure for vertical motion.
    const stressScale = 1 / Math.max(k, 1 / Math.max(this.scope.offset, this.scope.depth));
    let [tail, largest, e] = [0, 0, 0];
    for (const layer of this.layerOf) {
      const { shearModulus, constrainedModulus, density } = layers[layer];
      for (let row = 0; row < size; row++) {
        const impedance = omega * Math.sqrt(density * (row === 0 ? shearModulus : constrainedModulus)[0]);
        const scale = Math.max(shearModulus[0], impedance * stressScale);
        for (const end = e + size; e < end; e++) {
          tail = Math.max(tail, scale * tails[e]);
          largest = Math.max(largest, scale * sums.size(e));
        }
      }
    }
    return { tail: WAVES_IN_PHASE * tail, largest: WAVES_IN_PHASE * largest };
  }
}
