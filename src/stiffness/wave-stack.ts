import { layouts, type Wave } from '../green/fields.js';
import { reflection, writeFields } from '../green/plane-waves.js';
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
} from '../numerics/two-by-two.js';
import type { Strata } from '../soil/strata.js';
import { StratumWaves } from './stratum-waves.js';

const DOWN = 0;
const UP = 1;
const ZERO = matrix2();
const [support, echo, entry, scratch] = [matrix2(), matrix2(), matrix2(), matrix2()];
const [toBottom, toTop, downgoing, upgoing] = [matrix2(), matrix2(), matrix2(), matrix2()];

/**
 * The direct stiffness solution of a site at one frequency and one wavenumber at a time. The block tridiagonal system
 * is condensed from each end, which gives every stratum the stiffness of all that lies below it and above it.
 */
export class WaveStack {
  readonly waves: readonly StratumWaves[];

  /** Sources and receivers lie in the first `reach` strata. */
  constructor(
    readonly wave: Wave,
    readonly strata: Strata,
    readonly omega: number,
    readonly reach = strata.length,
  ) {
    this.waves = strata.map((stratum) => new StratumWaves(wave, stratum, omega));
  }

  /** Solves for the wavenumber k ≥ 0, in rad/m. */
  solve(k: number): void {
    const { waves, reach } = this;
    // Beyond those in reach, a stratum that no wave crosses hides all that lies under it.
    let last = -1;
    do waves[++last].setWavenumber(k);
    while (last + 1 < waves.length && (last < reach || !isZero(waves[last].passage)));

    sum(waves[last].reflected[DOWN], ZERO, MIRROR, -1);
    for (let i = last; i > 0; i--) this.condense(waves[i], waves[i - 1], DOWN);
    reflection(waves[0].reflected[UP], waves[0].stiffness, ZERO);
    for (let i = 1; i < reach; i++) this.condense(waves[i - 1], waves[i], UP);

    for (let i = 0; i < reach; i++) {
      const { passage, reflected, reverberation } = waves[i];
      product(echo, reflected[UP], product(echo, passage, product(echo, reflected[DOWN], passage)));
      product(reverberation, inverse(echo, sum(echo, IDENTITY, echo, -1)), reflected[UP]);
    }
  }

  /** Gives `near` its reflection and transmission toward `far`, whose own reflection in that direction is known. */
  private condense(far: StratumWaves, near: StratumWaves, direction: number): void {
    // A wave a that enters `far` comes back as M a, so its face has the stiffness Z = (K − JKJ M)(I + M)⁻¹.
    mirrorRows(echo, product(echo, far.passage, product(echo, far.reflected[direction], far.passage)));
    inverse(entry, sum(entry, IDENTITY, echo));
    product(support, mirrored(support, far.stiffness), echo);
    product(support, sum(support, far.stiffness, support, -1), entry);
    const returned = reflection(near.reflected[direction], near.stiffness, support);
    product(near.transmitted[direction], entry, sum(scratch, IDENTITY, mirrorRows(scratch, returned)));
  }

  /** Sets `downgoing` at the top and `upgoing` at the bottom of the receiver's stratum, without the direct wave. */
  private propagate(source: number, receiver: number, depthFunctions: Float64Array, at: number): void {
    const { coupling, flexibility, passage, reflected, reverberation } = this.waves[source];
    product(toTop, pencil(toTop, depthFunctions, at, coupling), mirrorRows(scratch, flexibility));
    product(toBottom, pencil(toBottom, depthFunctions, at + 4, coupling), flexibility);
    product(scratch, passage, product(scratch, reflected[DOWN], toBottom));
    product(downgoing, reverberation, sum(scratch, toTop, scratch));
    sum(toBottom, toBottom, product(scratch, passage, downgoing));
    product(upgoing, reflected[DOWN], toBottom);
    if (receiver === source) return;

    const below = receiver > source;
    const direction = below ? DOWN : UP;
    const onward = below ? downgoing : upgoing;
    const arriving = below ? toBottom : sum(toTop, toTop, product(scratch, passage, upgoing));
    for (let i = source, step = below ? 1 : -1; i !== receiver; i += step) {
      product(onward, this.waves[i].transmitted[direction], arriving);
      product(arriving, this.waves[i + step].passage, onward);
    }
    product(below ? upgoing : downgoing, this.waves[receiver].reflected[direction], arriving);
  }

  /**
   * Writes four rows of field spectra (see `writeFields`) for a source with the given depth functions. Weighted by a
   * receiver's depth functions, they sum to its field without the direct wave.
   */
  writeResponse(
    k: number,
    source: number,
    receiver: number,
    depthFunctions: Float64Array,
    from: number,
    out: Float64Array,
    at: number,
  ): void {
    this.propagate(source, receiver, depthFunctions, from);
    const { stratum, stiffness, coupling } = this.waves[receiver];
    const row = layouts[this.wave].pairLength;
    writeFields(this.wave, stratum, k, stiffness, downgoing, 1, out, at);
    writeFields(this.wave, stratum, k, stiffness, product(scratch, coupling, downgoing), 1, out, at + row);
    writeFields(this.wave, stratum, k, stiffness, upgoing, -1, out, at + 2 * row);
    writeFields(this.wave, stratum, k, stiffness, product(scratch, coupling, upgoing), -1, out, at + 3 * row);
  }

  /** The same waves as 2×2 amplitudes: downgoing at the top of the receiver's stratum, and mirrored upgoing at its bottom. */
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
