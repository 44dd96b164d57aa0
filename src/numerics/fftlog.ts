// Fourier cosine and sine transforms on logarithmic grids (Talman 1978; Hamilton 2000). √p f(p) is expanded in the
// powers p^(iη) by one FFT. Each transforms in closed form, ∫ t^(s−1) {cos, sin} t dt = Γ(s) {cos, sin}(πs/2) with
// s = ½ + iη, and a second FFT sums them.
import FFT from 'fft.js';
import { argument, divide, polar, scale, times, type Complex } from './complex.js';

const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188];
const STIRLING_FROM = 12;

/** The phase of Γ(½ + iη), up to whole turns. */
function gammaPhase(eta: number): number {
  let [x, phase] = [0.5, 0];
  for (; x * x + eta * eta < STIRLING_FROM ** 2; x++) phase -= argument([x, eta]);
  let power = divide([1, 0], [x, eta]);
  const square = times(power, power);
  for (const coefficient of STIRLING) {
    phase += coefficient * power[1];
    power = times(power, square);
  }
  return phase + (x - 0.5) * argument([x, eta]) + eta * (0.5 * Math.log(x * x + eta * eta) - 1);
}

export type Parity = 'cosine' | 'sine';

/** From f at pⱼ = firstP·exp(j·step) to ∫₀^∞ f(p) {cos, sin}(pξ) dp at ξⱼ = firstXi·exp(j·step). √p f must fade at both ends. */
export class FftLog {
  private readonly fft: FFT;
  private readonly kernels: Record<Parity, Float64Array>;
  /** √p and 1/√ξ. */
  private readonly before: Float64Array;
  private readonly after: Float64Array;

  /** `size` is a power of two. */
  constructor(
    readonly size: number,
    step: number,
    firstP: number,
    firstXi: number,
  ) {
    this.fft = new FFT(size);
    this.before = new Float64Array(size).map((_, j) => Math.sqrt(firstP) * Math.exp((j * step) / 2));
    this.after = new Float64Array(size).map((_, j) => Math.exp((-j * step) / 2) / Math.sqrt(firstXi));
    const [cosine, sine] = [new Float64Array(2 * size), new Float64Array(2 * size)];
    const put = (kernel: Float64Array, m: number, [re, im]: Complex): void => {
      const mirror = (size - m) % size;
      kernel[2 * m] = kernel[2 * mirror] = re;
      kernel[2 * mirror + 1] = -im;
      kernel[2 * m + 1] = im;
    };
    for (let m = 0; m < size / 2; m++) {
      const eta = (2 * Math.PI * m) / (size * step);
      // On Re s = ½ both kernels have the modulus √(π/2).
      const phase = gammaPhase(eta) - eta * Math.log(firstP * firstXi);
      const turn = Math.atan(Math.tanh((Math.PI * eta) / 2));
      const common = scale(polar(Math.sqrt(Math.PI / 2), phase), 1 / size);
      put(cosine, m, times(common, polar(1, -turn)));
      put(sine, m, times(common, polar(1, turn)));
    }
    this.kernels = { cosine, sine };
  }

  /** The transforms of complex, interleaved values. */
  transform(values: Float64Array, parities: readonly Parity[]): Float64Array[] {
    const { fft, size, before, after } = this;
    const [scratch, powers] = [new Float64Array(2 * size), new Float64Array(2 * size)];
    for (let i = 0; i < 2 * size; i++) scratch[i] = values[i] * before[i >> 1];
    fft.transform(powers, scratch);
    return parities.map((parity) => {
      const kernel = this.kernels[parity];
      for (let i = 0; i < 2 * size; i += 2) {
        scratch[i] = powers[i] * kernel[i] - powers[i + 1] * kernel[i + 1];
        scratch[i + 1] = powers[i] * kernel[i + 1] + powers[i + 1] * kernel[i];
      }
      const result = new Float64Array(2 * size);
      fft.transform(result, scratch);
      for (let i = 0; i < 2 * size; i++) result[i] *= after[i >> 1];
      return result;
    });
  }
}
