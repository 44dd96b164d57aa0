import { add, divide, scale, times, type Complex } from '../numerics/complex.js';
import { CylinderWave } from '../numerics/cylinder-wave.js';
import { wavenumbers, type Medium } from '../soil/medium.js';
import type { DirectWave } from './direct-wave.js';
import type { Part } from './provider.js';

const TWO_PI = 2 * Math.PI;

/**
 * The full-space solution for a line load, whose remainder vanishes at the source.
 *
 * With g, b, h of `CylinderWave` and n the direction from the source, SH has μu = gs and σₖ = hs nₖ/r. P-SV has
 *   μuᵢⱼ = Ψ δᵢⱼ + X nᵢnⱼ,   Ψ = gs + bs − γ bp,   X = γ gp − gs − 2(bs − γ bp),
 *   r σᵢₖⱼ = ((1 − 2γ) hp + 2X) δᵢₖ nⱼ + (hs + 2X)(nₖ δᵢⱼ + nᵢ δₖⱼ) + 2(γ hp − hs − 4X) nᵢnⱼnₖ.
 */
export class LineWave implements DirectWave {
  /** m per N/m. */
  readonly constant: Complex;
  private readonly shear: CylinderWave;
  private readonly pressure: CylinderWave | undefined;
  /** 1/μ and γ. */
  private readonly moduli: Float64Array;

  constructor(medium: Medium, omega: number, inPlane: boolean) {
    const { ks, kp } = wavenumbers(medium, omega);
    const compliance = divide([1, 0], medium.shearModulus);
    this.shear = new CylinderWave(ks);
    this.pressure = inPlane ? new CylinderWave(kp) : undefined;
    this.moduli = Float64Array.of(...compliance, ...medium.modulusRatio);
    const offset = this.pressure
      ? scale(add(this.shear.logOffset, times(medium.modulusRatio, this.pressure.logOffset)), 0.5)
      : this.shear.logOffset;
    this.constant = scale(times(offset, compliance), -1 / TWO_PI);
  }

  add(part: Part, dx: number, dz: number, out: Float64Array, at: number): void {
    const r = Math.sqrt(dx * dx + dz * dz);
    if (r === 0 && part === 'remainder') return;
    const logR = Math.log(r);
    this.prepare(this.shear, part, r, logR);
    if (this.pressure) {
      this.prepare(this.pressure, part, r, logR);
      this.addInPlane(this.pressure.excess, dx / r, dz / r, 1 / r, out, at);
    } else {
      this.addAntiplane(dx / (r * r), dz / (r * r), out, at);
    }
  }

  addConstant(out: Float64Array, at: number): void {
    const [re, im] = this.constant;
    out[at] += re;
    out[at + 1] += im;
    if (!this.pressure) return;
    out[at + 6] += re;
    out[at + 7] += im;
  }

  /** Leaves the wanted part of g, b and h in `wave.excess`. */
  private prepare(wave: CylinderWave, part: Part, r: number, logR: number): void {
    const values = wave.excess;
    if (part === 'singular') for (let i = 0; i < 6; i++) values[i] = 0;
    else wave.evaluate(r, logR);
    if (part === 'remainder') return;
    values[0] -= logR * (1 / TWO_PI);
    values[2] += (2 * logR - 1) * (0.25 / TWO_PI);
    values[4] -= 1 / TWO_PI;
  }

  private addAntiplane(xOverR2: number, zOverR2: number, out: Float64Array, at: number): void {
    const s = this.shear.excess;
    const moduli = this.moduli;
    out[at] += s[0] * moduli[0] - s[1] * moduli[1];
    out[at + 1] += s[0] * moduli[1] + s[1] * moduli[0];
    for (let c = 0; c < 2; c++) {
      out[at + 2 + c] += s[4 + c] * xOverR2;
      out[at + 4 + c] += s[4 + c] * zOverR2;
    }
  }

  private addInPlane(p: Float64Array, nx: number, nz: number, overR: number, out: Float64Array, at: number): void {
    const s = this.shear.excess;
    const overMuRe = this.moduli[0],
      overMuIm = this.moduli[1],
      gammaRe = this.moduli[2],
      gammaIm = this.moduli[3];
    const betaRe = s[2] - gammaRe * p[2] + gammaIm * p[3];
    const betaIm = s[3] - gammaRe * p[3] - gammaIm * p[2];
    const psiRe = s[0] + betaRe;
    const psiIm = s[1] + betaIm;
    const chiRe = gammaRe * p[0] - gammaIm * p[1] - s[0] - 2 * betaRe;
    const chiIm = gammaRe * p[1] + gammaIm * p[0] - s[1] - 2 * betaIm;
    // c = 0 takes the real part of every product, c = 1 the imaginary part.
    for (let c = 0; c < 2; c++, at++) {
      const chi = c === 0 ? chiRe : chiIm;
      const diagonal = c === 0 ? psiRe * overMuRe - psiIm * overMuIm : psiRe * overMuIm + psiIm * overMuRe;
      const radial = c === 0 ? chiRe * overMuRe - chiIm * overMuIm : chiRe * overMuIm + chiIm * overMuRe;
      const gammaH = c === 0 ? gammaRe * p[4] - gammaIm * p[5] : gammaRe * p[5] + gammaIm * p[4];
      const isotropic = (p[4 + c] - 2 * gammaH + 2 * chi) * overR;
      const sheared = (s[4 + c] + 2 * chi) * overR;
      const cubic = 2 * (gammaH - s[4 + c] - 4 * chi) * overR;
      const xx = cubic * nx * nx;
      const zz = cubic * nz * nz;
      out[at] += diagonal + radial * nx * nx;
      out[at + 2] += radial * nx * nz;
      out[at + 4] += radial * nx * nz;
      out[at + 6] += diagonal + radial * nz * nz;
      out[at + 8] += (isotropic + 2 * sheared + xx) * nx;
      out[at + 10] += (isotropic + xx) * nz;
      out[at + 12] += (isotropic + zz) * nx;
      out[at + 14] += (isotropic + 2 * sheared + zz) * nz;
      out[at + 16] += (sheared + xx) * nz;
      out[at + 18] += (sheared + zz) * nx;
    }
  }
}
