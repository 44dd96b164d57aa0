// The response of the layers at (k, ω, zs, z), without the direct wave. It is a product of what the source sends and what
// the receiver makes of a wave: fields(z) · waves(zs), summed over both directions in the source's own layer.
import type { Batch, Matrices } from '../../numerics/batch.js';
import { DIRECTIONS, DOWN, LayerState, opposite, UP, type Direction, type Site } from './batched-layers.js';
import { waveEquations, type WaveEquations } from './wave-equations.js';

/** The waves of a unit load, with a column for each of its directions. */
export interface SourceWaves {
  /** What sets out across the source's layer from the face behind, down and up. */
  readonly reflected: readonly Matrices[];
  /** What enters the layer below, and the layer above. */
  readonly leaving: readonly Matrices[];
}

export class LayerResponse {
  readonly equations: WaveEquations;
  /** By layer. Those between the sources and the receivers must be filled before use. */
  readonly states: LayerState[] = [];
  /** The propagators from the last depth to the face ahead, or from the face behind to that depth; down and up. */
  private readonly propagators: readonly Matrices[];
  private readonly scratch: readonly Matrices[];
  private readonly zero: Matrices;
  private readonly modulus: Matrices;

  constructor(
    private readonly batch: Batch,
    private readonly site: Site,
    private readonly k: Matrices,
    firstLayer: number,
    lastLayer: number,
  ) {
    this.equations = waveEquations[site.wave];
    for (let layer = firstLayer; layer <= lastLayer; layer++)
      this.states[layer] = new LayerState(batch, this.equations);
    this.propagators = [this.allocateWaves(), this.allocateWaves()];
    this.scratch = [this.allocateWaves(), this.allocateWaves()];
    this.zero = batch.constant(this.equations.size, this.equations.size);
    this.modulus = batch.constant(1, 1);
  }

  /** Room for the amplitudes of waves, a column for each load. */
  allocateWaves(): Matrices {
    return this.batch.allocate(this.equations.size, this.equations.size);
  }

  /** Room for all components, a column for each wave or load. */
  allocateFields(): Matrices {
    return this.batch.allocate(this.equations.components.length, this.equations.size);
  }

  private propagate(layer: number, direction: Direction, distance: number): Matrices {
    const out = this.propagators[direction];
    if (distance === Infinity) return this.batch.copy(out, this.zero);
    return this.batch.exponential(out, this.states[layer].generator, distance, direction === DOWN ? 1 : -1);
  }

  /** Writes the waves of a source at depth z. Only those that leave in the directions `leaving` are written. */
  writeSource(out: SourceWaves, layer: number, z: number, leaving: readonly Direction[]): void {
    const { batch } = this;
    const { top, bottom } = this.site.layers[layer];
    const { flexibility, reverberation, transmission, crossing, echo } = this.states[layer];
    const direct = [this.propagate(layer, DOWN, bottom - z), this.propagate(layer, UP, z - top)];
    for (const wave of direct) batch.product(wave, wave, flexibility);
    for (const way of DIRECTIONS) batch.product(out.reflected[way], reverberation[way], direct[opposite(way)]);
    for (const way of leaving) {
      const back = opposite(way);
      const entering = batch.product(this.scratch[0], echo[back], out.reflected[back]);
      batch.sum(entering, entering, out.reflected[way]);
      batch.product(out.leaving[way], transmission[way], direct[way]);
      batch.product(out.leaving[way], crossing[way], entering, true);
    }
  }

  /** Writes to out[way] the components at depth z of a unit wave that enters the layer that way, with its reflection. */
  writeReceiver(out: readonly Matrices[], layer: number, z: number, ways: readonly Direction[]): void {
    const { batch, modulus, equations } = this;
    const { size } = equations;
    const medium = this.site.layers[layer];
    const { stiffness, echo } = this.states[layer];
    const [onStrain, onTraction] = equations.lateralModuli(medium);
    const arriving = [this.propagate(layer, DOWN, z - medium.top), this.propagate(layer, UP, medium.bottom - z)];
    for (const way of ways) {
      const back = opposite(way);
      const returning = batch.product(this.scratch[0], arriving[back], echo[way]);
      const [downgoing, upgoing] = way === DOWN ? [arriving[DOWN], returning] : [returning, arriving[UP]];
      const displacements = batch.sum(out[way].someRows(0, size), downgoing, upgoing);
      const tractions = batch.product(out[way].someRows(size, size), stiffness[UP], upgoing);
      batch.sum(tractions, tractions, batch.product(this.scratch[1], stiffness[DOWN], downgoing), -1);
      const lateral = batch.product(out[way].someRows(2 * size, 1), displacements.someRows(0, 1), this.k);
      batch.setConstant(modulus, 0, onTraction[0], onTraction[1]);
      batch.product(batch.affine(lateral, lateral, onStrain), tractions.someRows(size - 1, 1), modulus, true);
    }
  }
}
