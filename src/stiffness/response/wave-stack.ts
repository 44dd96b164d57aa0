import { reflection } from '../../green/plane-waves.js';
import type { Wave } from '../../green/waves.js';
import {
  copy,
  IDENTITY,
  inverse,
  matrix2,
  MIRROR,
  mirrored,
  mirrorRows,
  pencil,
  product,
  sum,
  type Matrix2,
} from '../../numerics/two-by-two.js';
import type { Layers } from '../../soil/layers.js';
import { LayerWaves } from './layer-waves.js';

const DOWN = 0;
const UP = 1;
const ZERO = matrix2();
const [support, echo, entry, scratch] = [matrix2(), matrix2(), matrix2(), matrix2()];
const [toBottom, toTop, downgoing, upgoing] = [matrix2(), matrix2(), matrix2(), matrix2()];

/**
 * The direct stiffness solution of a site at one frequency and one wavenumber at a time. The block tridiagonal system
 * is condensed from each end, which gives every layer the stiffness of all that lies below it and above it.
 */
export class WaveStack {
  readonly waves: readonly LayerWaves[];

  /** Sources and receivers lie in the first `reach` layers. */
  constructor(
    readonly wave: Wave,
    readonly layers: Layers,
    readonly omega: number,
    readonly reach = layers.length,
  ) {
    this.waves = layers.map((layer) => new LayerWaves(wave, layer, omega));
  }

  /** Solves for the wavenumber k ≥ 0, in rad/m. */
  solve(k: number): void {
    const { waves, reach } = this;
    // Beyond those in reach, a layer that no wave crosses hides all that lies under it.
    let last = -1;
    do waves[++last].setWavenumber(k);
    while (last + 1 < waves.length && (last < reach || !isZero(waves[last].propagator)));

    sum(waves[last].reflected[DOWN], ZERO, MIRROR, -1);
    for (let i = last; i > 0; i--) this.condense(waves[i], waves[i - 1], DOWN);
    reflection(waves[0].reflected[UP], waves[0].stiffness, ZERO);
    for (let i = 1; i < reach; i++) this.condense(waves[i - 1], waves[i], UP);

    for (let i = 0; i < reach; i++) {
      const { propagator, reflected, reverberation } = waves[i];
      product(echo, reflected[UP], product(echo, propagator, product(echo, reflected[DOWN], propagator)));
      product(reverberation, inverse(echo, sum(echo, IDENTITY, echo, -1)), reflected[UP]);
    }
  }

  /** Gives `near` its reflection and transmission toward `far`, whose own reflection in that direction is known. */
  private condense(far: LayerWaves, near: LayerWaves, direction: number): void {
    // A wave a that enters `far` comes back as M a, so its face has the stiffness Z = (K − JKJ M)(I + M)⁻¹.
    mirrorRows(echo, product(echo, far.propagator, product(echo, far.reflected[direction], far.propagator)));
    inverse(entry, sum(entry, IDENTITY, echo));
    product(support, mirrored(support, far.stiffness), echo);
    product(support, sum(support, far.stiffness, support, -1), entry);
    const returned = reflection(near.reflected[direction], near.stiffness, support);
    product(near.transmitted[direction], entry, sum(scratch, IDENTITY, mirrorRows(scratch, returned)));
  }

  /** Sets `downgoing` at the top and `upgoing` at the bottom of the receiver's layer, without the direct wave. */
  private propagate(source: number, receiver: number, depthFunctions: Float64Array, at: number): void {
    const { coupling, flexibility, propagator, reflected, reverberation } = this.waves[source];
    product(toTop, pencil(toTop, depthFunctions, at, coupling), mirrorRows(scratch, flexibility));
    product(toBottom, pencil(toBottom, depthFunctions, at + 4, coupling), flexibility);
    product(scratch, propagator, product(scratch, reflected[DOWN], toBottom));
    product(downgoing, reverberation, sum(scratch, toTop, scratch));
    sum(toBottom, toBottom, product(scratch, propagator, downgoing));
    product(upgoing, reflected[DOWN], toBottom);
    if (receiver === source) return;

    const below = receiver > source;
    const direction = below ? DOWN : UP;
    const onward = below ? downgoing : upgoing;
    const arriving = below ? toBottom : sum(toTop, toTop, product(scratch, propagator, upgoing));
    for (let i = source, step = below ? 1 : -1; i !== receiver; i += step) {
      product(onward, this.waves[i].transmitted[direction], arriving);
      product(arriving, this.waves[i + step].propagator, onward);
    }
    product(below ? upgoing : downgoing, this.waves[receiver].reflected[direction], arriving);
  }

  /** The waves without the direct one: downgoing at the top of the receiver's layer, and mirrored upgoing at its bottom. */
  amplitudes(source: number, receiver: number, depthFunctions: Float64Array, down: Matrix2, up: Matrix2): void {
    this.propagate(source, receiver, depthFunctions, 0);
    copy(down, downgoing);
    copy(up, upgoing);
  }
}

function isZero(matrix: Matrix2): boolean {
  for (let i = 0; i < 8; i++) if (matrix[i] !== 0) return false;
  return true;
}
