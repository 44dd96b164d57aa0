// The direct stiffness solution of a site at one frequency, for a batch of wavenumbers. wave-stack.ts is its twin for one
// wavenumber at a time. Amplitudes are the (U, W) of plane-waves.ts, here in their true sense for upgoing waves too.
import type { AnyWave, Wave } from '../../green/waves.js';
import type { Batch, Matrices } from '../../numerics/batch.js';
import type { Layers } from '../../soil/layers.js';
import { waveEquations, type WaveEquations } from './wave-equations.js';

export const DOWN = 0;
export const UP = 1;
export type Direction = typeof DOWN | typeof UP;
export const DIRECTIONS: readonly Direction[] = [DOWN, UP];
export const opposite = (direction: Direction): Direction => (1 - direction) as Direction;

/** A site in motion at the angular frequency ω, rad/s. Sources and receivers lie in its first `reach` layers. */
export interface Site<W extends AnyWave = Wave> {
  readonly wave: W;
  readonly layers: Layers;
  readonly omega: number;
  readonly reach: number;
}

/** One matrix for a wave that travels down, and one for a wave that travels up. */
type EachWay = readonly [Matrices, Matrices];

/** All that sources and receivers need of their layer. E is the propagator across it, R a reflection at a face. */
export class LayerState {
  /** The whole record, for keeping and restoring. */
  readonly all: Matrices;
  /** Of the propagator E(h) = exp(−h(νs I + N)): νs, and in P-SV νp − νs and N. */
  readonly generator: Matrices;
  /** K of a halfspace of this medium. A wave u has the traction −K u going down, and K u going up. */
  readonly stiffness: EachWay;
  /** F = (K↓ + K↑)⁻¹, the displacement at a load in the full space. */
  readonly flexibility: Matrices;
  /** R E: what leaves the far face, per wave that enters the layer. */
  readonly echo: EachWay;
  /** (I − R E R E)⁻¹ R: what leaves the face behind, with all reverberations, per direct wave that arrives there. */
  readonly reverberation: EachWay;
  /** T: what enters the next layer, per wave that arrives at the face ahead. */
  readonly transmission: EachWay;
  /** T E: what enters the next layer, per wave that enters this one. */
  readonly crossing: EachWay;

  constructor(batch: Batch, { size, generatorEntries }: WaveEquations) {
    this.all = batch.allocate(generatorEntries + 11 * size * size);
    this.generator = this.all.part(0, generatorEntries);
    let taken = 0;
    const next = (): Matrices => this.all.part(generatorEntries + size * size * taken++, size, size);
    this.flexibility = next();
    this.stiffness = [next(), next()];
    this.echo = [next(), next()];
    this.reverberation = [next(), next()];
    this.transmission = [next(), next()];
    this.crossing = [next(), next()];
  }
}

/** A layer while the system is being solved. */
interface SolvingLayer {
  readonly state: LayerState;
  readonly propagator: EachWay;
  readonly reflection: EachWay;
  /** K↓ + K↑. */
  readonly fullStiffness: Matrices;
}

/** A layer that a wave reaches only after decaying by exp(−this), down and back, cannot be felt. */
const HIDDEN_EXPONENT = 40;

/** Condenses the block tridiagonal system from each end, which gives every layer its reflections from all the others. */
export class BatchedLayers {
  /** Of the layers in reach. */
  readonly states: readonly LayerState[];
  private readonly equations: WaveEquations;
  private readonly inReach: readonly SolvingLayer[];
  /** Layers out of reach take turns in these. */
  private readonly passing: readonly SolvingLayer[];
  private readonly identity: Matrices;
  private readonly zero: Matrices;
  private readonly scratch: EachWay;
  private readonly writeHalfspace: ReturnType<WaveEquations['halfspaceWriter']>;

  constructor(
    private readonly batch: Batch,
    private readonly site: Site,
    k: Matrices,
  ) {
    this.equations = waveEquations[site.wave];
    const { size } = this.equations;
    const square = (): Matrices => batch.allocate(size, size);
    const solving = (): SolvingLayer => ({
      state: new LayerState(batch, this.equations),
      propagator: [square(), square()],
      reflection: [square(), square()],
      fullStiffness: square(),
    });
    this.inReach = Array.from({ length: site.reach }, solving);
    this.passing = [solving(), solving()];
    this.states = this.inReach.map(({ state }) => state);
    this.identity = batch.identity(size);
    this.zero = batch.constant(size, size);
    this.scratch = [square(), square()];
    this.writeHalfspace = this.equations.halfspaceWriter(batch, k);
  }

  private layer(index: number): SolvingLayer {
    return this.inReach[index] ?? this.passing[index % 2];
  }

  /** E across a layer in reach. */
  propagator(index: number, direction: Direction): Matrices {
    return this.inReach[index].propagator[direction];
  }

  /** For every layer, how many of the ascending runs of nodes can feel it. Run i has no wavenumber below least[i]. */
  private runsFeeling(least: readonly number[]): number[] {
    const { layers, omega, reach } = this.site;
    const decays = least.map(() => 0);
    let runs = least.length;
    return layers.map(({ top, bottom, cs }, index) => {
      while (runs > 0 && decays[runs - 1] > HIDDEN_EXPONENT) runs--;
      for (let i = 0; index >= reach && i < runs; i++)
        decays[i] += 2 * (bottom - top) * Math.sqrt(Math.max(0, least[i] ** 2 - (omega / cs) ** 2)) || 0;
      return runs;
    });
  }

  /** Solves at the first nodes of the batch: a run of `runLength` for each of the ascending wavenumbers `least`. */
  solve(least: readonly number[], runLength: number): void {
    const { batch, identity, inReach } = this;
    const { layers } = this.site;
    const nodes = this.runsFeeling(least).map((runs) => runs * runLength);
    for (let index = nodes.findLastIndex((count) => count > 0); index >= 0; index--) {
      const layer = this.layer(index);
      const { state, propagator, reflection } = layer;
      const below = nodes[index + 1] ?? 0;
      batch.select(0, nodes[index]);
      this.writeMedium(index);
      // Rigid bedrock reflects all. From a halfspace, or from hidden layers, nothing returns.
      const isOnBedrock = index === layers.length - 1 && Number.isFinite(layers[index].bottom);
      batch.select(below, nodes[index]);
      batch.sum(reflection[DOWN], this.zero, identity, isOnBedrock ? -1 : 0);
      batch.copy(state.transmission[DOWN], this.zero);
      batch.select(0, below);
      if (below > 0) this.condense(this.layer(index + 1), layer, DOWN);
      batch.select(0, nodes[index]);
      batch.product(state.echo[DOWN], reflection[DOWN], propagator[DOWN]);
    }
    inReach.forEach((layer, index) => {
      const { state, propagator, reflection } = layer;
      if (index > 0) {
        this.condense(inReach[index - 1], layer, UP);
      } else {
        // The free surface has no traction: K↑ = K↓ R.
        batch.product(reflection[UP], batch.inverse(reflection[UP], state.stiffness[DOWN]), state.stiffness[UP]);
        batch.copy(state.transmission[UP], this.zero);
      }
      batch.product(state.echo[UP], reflection[UP], propagator[UP]);
      batch.inverse(state.flexibility, layer.fullStiffness);
      for (const direction of DIRECTIONS) {
        const back = opposite(direction);
        const roundTrip = batch.product(this.scratch[0], state.echo[back], state.echo[direction]);
        batch.inverse(roundTrip, batch.sum(roundTrip, identity, roundTrip, -1));
        batch.product(state.reverberation[direction], roundTrip, reflection[back]);
        batch.product(state.crossing[direction], state.transmission[direction], propagator[direction]);
      }
    });
  }

  private writeMedium(index: number): void {
    const { batch } = this;
    const medium = this.site.layers[index];
    const { state, propagator, fullStiffness } = this.layer(index);
    this.writeHalfspace(medium, this.site.omega, state.generator, state.stiffness[DOWN]);
    batch.mirror(state.stiffness[UP], state.stiffness[DOWN]);
    batch.sum(fullStiffness, state.stiffness[DOWN], state.stiffness[UP]);
    if (medium.bottom === Infinity) batch.copy(propagator[DOWN], this.zero);
    else batch.exponential(propagator[DOWN], state.generator, medium.bottom - medium.top);
    batch.mirror(propagator[UP], propagator[DOWN]);
  }

  /**
   * Gives `near` its transmission and reflection toward `far`, whose echo is known. A wave that enters `far` comes back
   * as M = E R E. With K′ the stiffness against the way back, displacements and tractions match when
   *   T = [K′near + Kfar + (K′near − K′far) M]⁻¹ (Knear + K′near),   R = (I + M) T − I.
   */
  private condense(far: SolvingLayer, near: SolvingLayer, direction: Direction): void {
    const { batch, identity } = this;
    const back = opposite(direction);
    const [returning, system] = this.scratch;
    const transmission = near.state.transmission[direction];
    const reflection = near.reflection[direction];
    batch.product(returning, far.propagator[back], far.state.echo[direction]);
    batch.sum(system, near.state.stiffness[back], far.state.stiffness[direction]);
    batch.product(
      system,
      batch.sum(reflection, near.state.stiffness[back], far.state.stiffness[back], -1),
      returning,
      true,
    );
    batch.product(transmission, batch.inverse(system, system), near.fullStiffness);
    batch.product(batch.sum(reflection, transmission, identity, -1), returning, transmission, true);
  }
}
