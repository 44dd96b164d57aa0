import { waveTypes } from '../../green/waves.js';
import { times, writeSqrt } from '../../numerics/complex.js';
import { pencil, writeExponentials, type Matrix2 } from '../../numerics/two-by-two.js';
import type { Wave } from '../../green/fields.js';
import { wavenumbers } from '../../soil/medium.js';
import type { PlacedLayer } from '../../soil/layers.js';

const decayed = new Float64Array(4);

/**
 * The waves of one layer at one wavenumber, in the conventions of plane-waves.ts.
 *
 * A downgoing wave obeys u(z + h) = E(h) u(z) with E(h) = exp(−νs h) I + q(h) N, where ν = √(k² − (ω/C)²),
 * q = (exp(−νp h) − exp(−νs h)) / (νp − νs), and N is (νp − νs) times the projector on the P wave. No difference of
 * nearly equal numbers is formed, so the same formulas hold from statics to any k.
 */
export class LayerWaves {
  /** νs, νp − νs, νp, then the matrices below: all that depends on the wavenumber. */
  private readonly state = new Float64Array(80);
  private readonly slot = (index: number): Matrix2 => this.state.subarray(8 * index, 8 * index + 8);
  /** N. */
  readonly coupling = this.slot(1);
  /** K, of a halfspace of this medium. */
  readonly stiffness = this.slot(2);
  /** F = (K + JKJ)⁻¹, the displacement at a load in the full space. */
  readonly flexibility = this.slot(3);
  /** E across the layer; 0 for the halfspace. */
  readonly propagator = this.slot(4);
  /** The wave that returns from the bottom (0) or the top (1), per wave that arrives there. Set by `WaveStack`. */
  readonly reflected = [this.slot(5), this.slot(6)];
  /** Likewise the wave that starts into the next layer. */
  readonly transmitted = [this.slot(7), this.slot(8)];
  /** (I − R_top E R_bottom E)⁻¹ R_top, the sum of all reverberations. */
  readonly reverberation = this.slot(9);
  /** ks², kp², γ, μ. */
  private readonly constants: Float64Array;
  private readonly dilates: boolean;

  constructor(
    wave: Wave,
    readonly layer: PlacedLayer,
    omega: number,
  ) {
    this.dilates = waveTypes[wave].dilates;
    const { ks, kp } = wavenumbers(layer, omega);
    this.constants = Float64Array.of(...times(ks, ks), ...times(kp, kp), ...layer.modulusRatio, ...layer.shearModulus);
  }

  setWavenumber(k: number): void {
    const { state, constants, stiffness, flexibility } = this;
    writeSqrt(state, 0, k * k - constants[0], -constants[1]);
    if (this.dilates) {
      this.setInPlane(k);
    } else {
      stiffness[0] = stiffness[6] = constants[6] * state[0] - constants[7] * state[1];
      stiffness[1] = stiffness[7] = constants[6] * state[1] + constants[7] * state[0];
    }
    for (let at = 0; at < 8; at += 6) {
      const over = 0.5 / (stiffness[at] ** 2 + stiffness[at + 1] ** 2);
      flexibility[at] = stiffness[at] * over;
      flexibility[at + 1] = -stiffness[at + 1] * over;
    }
    this.writeDecay(this.layer.bottom - this.layer.top, decayed, 0);
    pencil(this.propagator, decayed, 0, this.coupling);
  }

  private setInPlane(k: number): void {
    const { state, constants: c, coupling: n, stiffness } = this;
    const k2 = k * k;
    writeSqrt(state, 4, k2 - c[2], -c[3]);
    const sRe = state[0],
      sIm = state[1],
      pRe = state[4],
      pIm = state[5];
    const bothRe = pRe * sRe - pIm * sIm;
    const bothIm = pRe * sIm + pIm * sRe;
    // r = ks² / (k² − νpνs) = (k² + νpνs) / (k²(1 + γ) − kp²): whichever does not cancel.
    const rationalised = bothRe > 0;
    const topRe = rationalised ? k2 + bothRe : c[0];
    const topIm = rationalised ? bothIm : c[1];
    const lowRe = rationalised ? k2 * (1 + c[4]) - c[2] : k2 - bothRe;
    const lowIm = rationalised ? k2 * c[5] - c[3] : -bothIm;
    let over = 1 / (lowRe * lowRe + lowIm * lowIm);
    const rRe = (topRe * lowRe + topIm * lowIm) * over;
    const rIm = (topIm * lowRe - topRe * lowIm) * over;
    // w = (1 − γ) / (νp + νs), so that νp − νs = ks² w.
    over = 1 / ((pRe + sRe) ** 2 + (pIm + sIm) ** 2);
    const wRe = ((1 - c[4]) * (pRe + sRe) - c[5] * (pIm + sIm)) * over;
    const wIm = (-c[5] * (pRe + sRe) - (1 - c[4]) * (pIm + sIm)) * over;
    state[2] = c[0] * wRe - c[1] * wIm;
    state[3] = c[0] * wIm + c[1] * wRe;
    // N = w r [k², −kνs; kνp, −νpνs].
    const nRe = wRe * rRe - wIm * rIm;
    const nIm = wRe * rIm + wIm * rRe;
    n[0] = k2 * nRe;
    n[1] = k2 * nIm;
    n[2] = -k * (nRe * sRe - nIm * sIm);
    n[3] = -k * (nRe * sIm + nIm * sRe);
    n[4] = k * (nRe * pRe - nIm * pIm);
    n[5] = k * (nRe * pIm + nIm * pRe);
    n[6] = nIm * bothIm - nRe * bothRe;
    n[7] = -nRe * bothIm - nIm * bothRe;
    // K = μ [r νp, k(2 − r); k(2 − r), r νs].
    const muRRe = c[6] * rRe - c[7] * rIm;
    const muRIm = c[6] * rIm + c[7] * rRe;
    stiffness[0] = muRRe * pRe - muRIm * pIm;
    stiffness[1] = muRRe * pIm + muRIm * pRe;
    stiffness[2] = stiffness[4] = k * (2 * c[6] - muRRe);
    stiffness[3] = stiffness[5] = k * (2 * c[7] - muRIm);
    stiffness[6] = muRRe * sRe - muRIm * sIm;
    stiffness[7] = muRRe * sIm + muRIm * sRe;
  }

  /** Writes exp(−νs h) and q(h) to out[at…at + 3]. */
  writeDecay(h: number, out: Float64Array, at: number): void {
    writeExponentials(this.state, h, out, at);
  }

  /** Writes the four depth functions at z: `writeDecay` over the distance to the top, then to the bottom. */
  writeDepthFunctions(z: number, out: Float64Array, at: number): void {
    this.writeDecay(z - this.layer.top, out, at);
    this.writeDecay(this.layer.bottom - z, out, at + 4);
  }
}
