import { add, divide, modulus, scale, subtract, times, type Complex } from '../numerics/complex.js';
import { wavenumbers, type Medium } from '../soil/medium.js';
import type { DirectWave } from './direct-wave.js';
import type { Part } from './provider.js';

const FOUR_PI = 4 * Math.PI;
/** Below this |ks| r the closed form would cancel, and a power series takes over. */
const CROSSOVER = 1;
/** Terms beyond the static one, for |ks| r below (index + 1)/16, to leave out less than 1e-14. */
const termsNeeded = Uint8Array.from({ length: 16 * CROSSOVER }, (_, index) => {
  let terms = 2;
  for (let size = ((index + 1) / 16) ** 2 / 2; size > 1e-14; size *= (index + 1) / 16 / terms) terms++;
  return terms;
});
/** Doubles for Ψ/μ, X/μ, I, S and C. */
const AMPLITUDES = 10;

/**
 * Stokes' solution, as radial fields. With x = −ikr for each body wave, g = eˣ, h = (x − 1) eˣ, b = −(h + 1)/x², and n
 * the direction from the source:
 *   4πr μuᵢⱼ = Ψ δᵢⱼ + X nᵢnⱼ,   Ψ = gs + bs − γ bp,   X = γ gp − gs − 3(bs − γ bp),
 *   4πr² σᵢₖⱼ = I δᵢₖ nⱼ + S (nₖ δᵢⱼ + nᵢ δₖⱼ) + C nᵢnⱼnₖ,   I = (1 − 2γ) hp + 2X,   S = hs + 2X,   C = 2(γ hp − hs − 5X).
 * In powers of r, the first term is Kelvin's solution and the second is the `constant`. The stresses of the third are
 * bounded but depend on the direction; at the source they count as their mean, which is zero.
 */
export class StokesWave implements DirectWave {
  /** m per N. */
  readonly constant: Complex;
  private readonly size: number;
  /** The amplitudes for each power of |ks| r. */
  private readonly series: Float64Array;
  /** ks, kp, γ, 1/μ, 1/ks². */
  private readonly constants: Float64Array;
  private readonly amplitudes = new Float64Array(AMPLITUDES);

  constructor(medium: Medium, omega: number) {
    const { ks, kp } = wavenumbers(medium, omega);
    const gamma = medium.modulusRatio;
    const compliance = divide([1, 0], medium.shearModulus);
    this.size = modulus(ks);
    this.constants = Float64Array.of(...ks, ...kp, ...gamma, ...compliance, ...divide([1, 0], times(ks, ks)));
    this.series = new Float64Array(AMPLITUDES * (termsNeeded.at(-1)! + 1));
    const [stepS, stepP] = [ks, kp].map((k) => times(k, [0, -1 / (this.size || 1)]));
    let [gs, gp]: Complex[] = [
      [1, 0],
      [1, 0],
    ];
    for (let n = 0; AMPLITUDES * n < this.series.length; n++) {
      // A term of g times n − 1 is that of h, and over −(n + 2) that of b.
      const gap = subtract(times(gamma, gp), gs);
      const chi = scale(gap, (n - 1) / (n + 2));
      const terms = [
        times(add(gs, scale(gap, 1 / (n + 2))), compliance),
        times(chi, compliance),
        add(scale(times(subtract([1, 0], scale(gamma, 2)), gp), n - 1), scale(chi, 2)),
        add(scale(gs, n - 1), scale(chi, 2)),
        scale(chi, 2 * (n - 3)),
      ];
      this.series.set(terms.flat(), AMPLITUDES * n);
      [gs, gp] = [scale(times(gs, stepS), 1 / (n + 1)), scale(times(gp, stepP), 1 / (n + 1))];
    }
    this.constant = scale([this.series[AMPLITUDES], this.series[AMPLITUDES + 1]], this.size / FOUR_PI);
  }

  add(part: Part, dx: number, dz: number, out: Float64Array, at: number): void {
    const r = Math.sqrt(dx * dx + dz * dz);
    if (r === 0 && part === 'remainder') return;
    const t = this.size * r;
    if (part === 'singular') return this.addFields(this.series, dx, dz, r, out, at);
    if (t < CROSSOVER) this.bySeries(t, part === 'total' ? 1 : 0);
    else this.byExponentials(r, part === 'total' ? 0 : 1);
    this.addFields(this.amplitudes, dx, dz, r, out, at);
  }

  addConstant(out: Float64Array, at: number): void {
    for (let place = at; place <= at + 8; place += 4) {
      out[place] += this.constant[0];
      out[place + 1] += this.constant[1];
    }
  }

  /** The amplitudes with `kelvin` times their static term. */
  private bySeries(t: number, kelvin: number): void {
    const { series: c, amplitudes } = this;
    const last = AMPLITUDES * termsNeeded[(16 * t) | 0];
    for (let part = 0; part < 2; part++) {
      let psi = 0,
        chi = 0,
        isotropic = 0,
        sheared = 0,
        cubic = 0;
      for (let at = last + part; at >= 2 * AMPLITUDES; at -= AMPLITUDES) {
        psi = psi * t + c[at];
        chi = chi * t + c[at + 2];
        isotropic = isotropic * t + c[at + 4];
        sheared = sheared * t + c[at + 6];
        cubic = cubic * t + c[at + 8];
      }
      amplitudes[part] = psi * t * t + kelvin * c[part];
      amplitudes[part + 2] = chi * t * t + kelvin * c[part + 2];
      amplitudes[part + 4] = isotropic * t * t + kelvin * c[part + 4];
      amplitudes[part + 6] = sheared * t * t + kelvin * c[part + 6];
      amplitudes[part + 8] = cubic * t * t + kelvin * c[part + 8];
    }
  }

  /** The amplitudes less `kelvin` times their static term. */
  private byExponentials(r: number, kelvin: number): void {
    const { constants: c, series, amplitudes: a } = this;
    const sizeS = Math.exp(c[1] * r);
    const gsRe = sizeS * Math.cos(c[0] * r);
    const gsIm = -sizeS * Math.sin(c[0] * r);
    const sizeP = Math.exp(c[3] * r);
    const gpRe = sizeP * Math.cos(c[2] * r);
    const gpIm = -sizeP * Math.sin(c[2] * r);
    const hsRe = (c[1] * r - 1) * gsRe + c[0] * r * gsIm;
    const hsIm = (c[1] * r - 1) * gsIm - c[0] * r * gsRe;
    const hpRe = (c[3] * r - 1) * gpRe + c[2] * r * gpIm;
    const hpIm = (c[3] * r - 1) * gpIm - c[2] * r * gpRe;
    // bs − γ bp = (hs − hp)/(ks r)².
    const betaRe = ((hsRe - hpRe) * c[8] - (hsIm - hpIm) * c[9]) / (r * r);
    const betaIm = ((hsRe - hpRe) * c[9] + (hsIm - hpIm) * c[8]) / (r * r);
    const chiRe = c[4] * gpRe - c[5] * gpIm - gsRe - 3 * betaRe;
    const chiIm = c[4] * gpIm + c[5] * gpRe - gsIm - 3 * betaIm;
    const gammaHRe = c[4] * hpRe - c[5] * hpIm;
    const gammaHIm = c[4] * hpIm + c[5] * hpRe;
    a[0] = (gsRe + betaRe) * c[6] - (gsIm + betaIm) * c[7] - FOUR_PI * r * this.constant[0];
    a[1] = (gsRe + betaRe) * c[7] + (gsIm + betaIm) * c[6] - FOUR_PI * r * this.constant[1];
    a[2] = chiRe * c[6] - chiIm * c[7];
    a[3] = chiRe * c[7] + chiIm * c[6];
    a[4] = hpRe - 2 * gammaHRe + 2 * chiRe;
    a[5] = hpIm - 2 * gammaHIm + 2 * chiIm;
    a[6] = hsRe + 2 * chiRe;
    a[7] = hsIm + 2 * chiIm;
    a[8] = 2 * (gammaHRe - hsRe - 5 * chiRe);
    a[9] = 2 * (gammaHIm - hsIm - 5 * chiIm);
    if (kelvin !== 0) for (let i = 0; i < AMPLITUDES; i++) a[i] -= series[i];
  }

  private addFields(amplitudes: Float64Array, dx: number, dz: number, r: number, out: Float64Array, at: number): void {
    const overR = 1 / r;
    const nx = dx * overR;
    const nz = dz * overR;
    const ofDisplacement = overR * (1 / FOUR_PI);
    const ofStress = overR * ofDisplacement;
    for (let part = 0; part < 2; part++, at++) {
      const diagonal = amplitudes[part] * ofDisplacement;
      const radial = amplitudes[part + 2] * ofDisplacement;
      const isotropic = amplitudes[part + 4] * ofStress;
      const sheared = amplitudes[part + 6] * ofStress;
      const xx = amplitudes[part + 8] * ofStress * nx * nx;
      const zz = amplitudes[part + 8] * ofStress * nz * nz;
      out[at] += diagonal + radial * nx * nx;
      out[at + 2] += radial * nx * nz;
      out[at + 4] += diagonal;
      out[at + 6] += radial * nx * nz;
      out[at + 8] += diagonal + radial * nz * nz;
      out[at + 10] += (isotropic + 2 * sheared + xx) * nx;
      out[at + 12] += (isotropic + xx) * nz;
      out[at + 14] += isotropic * nx;
      out[at + 16] += isotropic * nz;
      out[at + 18] += (isotropic + zz) * nx;
      out[at + 20] += (isotropic + 2 * sheared + zz) * nz;
      out[at + 22] += sheared * nx;
      out[at + 24] += (sheared + xx) * nz;
      out[at + 26] += (sheared + zz) * nx;
      out[at + 28] += sheared * nz;
    }
  }
}
