import { argument, modulus, polar, scale, times, type Complex } from './complex.js';

const EULER_GAMMA = 0.5772156649015329;
/** Where the power series, which loses digits, hands over to the asymptotic one; both hold 1e-10 there. */
const CROSSOVER = 12;
const SERIES_TERMS = 30;
const ASYMPTOTIC_TERMS = 22;
const TWO_PI = 2 * Math.PI;

/** Terms of the power series for |kr| below (index + 1)/4, to leave out less than 1e-14. */
const termsNeeded = Uint8Array.from({ length: 4 * CROSSOVER + 1 }, (_, index) => {
  const quarterSquare = ((index + 1) / 8) ** 2;
  let terms = 1;
  for (let size = quarterSquare; size > 1e-14 && terms < SERIES_TERMS; size *= quarterSquare / terms ** 2) terms++;
  return terms;
});

/**
 * The outgoing wave g = −(i/4) H₀⁽²⁾(kr) of a fixed complex wavenumber, and its companions
 * h = r g′ and b = (h + 1/2π)/(kr)², which has no pole. As r → 0, with L = ln r + `logOffset`:
 * g → −L/2π, h → −1/2π, b → (2L − 1)/8π. What is computed is the excess over these limits, free of cancellation.
 */
export class CylinderWave {
  /** ln(k/2) + γ + iπ/2. */
  readonly logOffset: Complex;
  /** The excess of g, b and h, interleaved, as left by `evaluate`. */
  readonly excess = new Float64Array(6);
  private readonly size: number;
  /** Per power of |kr|²: the factors of L and of 1 in g, then in b. */
  private readonly series = new Float64Array(8 * SERIES_TERMS);
  /** Per power of 1/|kr|: the coefficients of g, then of h/|kr|, without exp(−ikr)/√|kr|. */
  private readonly asymptotic = new Float64Array(4 * ASYMPTOTIC_TERMS);
  /** k, k², logOffset. */
  private readonly constants: Float64Array;

  constructor(k: Complex) {
    const angle = argument(k);
    this.size = modulus(k);
    this.logOffset = [Math.log(this.size / 2) + EULER_GAMMA, angle + Math.PI / 2];
    this.constants = Float64Array.of(...k, ...times(k, k), ...this.logOffset);

    const step = polar(-0.25, 2 * angle);
    let term: Complex = [-1 / TWO_PI, 0];
    for (let m = 1, harmonic = 1; m <= SERIES_TERMS; m++, harmonic += 1 / m) {
      term = scale(times(term, step), 1 / (m * m));
      const next = -0.25 / (m + 1) ** 2;
      const factors = [1, -harmonic, 2 * (m + 1) * next, (1 - 2 * (m + 1) * (harmonic + 1 / (m + 1))) * next];
      for (let i = 0; i < 4; i++) {
        this.series[8 * (m - 1) + 2 * i] = factors[i] * term[0];
        this.series[8 * (m - 1) + 2 * i + 1] = factors[i] * term[1];
      }
    }

    const turn = polar(1, -angle - Math.PI / 2);
    let order0 = polar(Math.sqrt(2 / Math.PI) / 4, -Math.PI / 4 - angle / 2);
    let order1 = times(order0, polar(1, angle - Math.PI / 2));
    for (let m = 0; m < ASYMPTOTIC_TERMS; m++) {
      this.asymptotic.set([order0[0], order0[1], order1[0], order1[1]], 4 * m);
      order0 = scale(times(order0, turn), -((2 * m + 1) ** 2) / (8 * (m + 1)));
      order1 = scale(times(order1, turn), (4 - (2 * m + 1) ** 2) / (8 * (m + 1)));
    }
  }

  /** Fills `excess` for the distance r > 0. */
  evaluate(r: number, logR: number): void {
    const t = this.size * r;
    if (t < CROSSOVER) this.bySeries(r, t, logR);
    else this.byAsymptotics(r, t, logR);
  }

  private bySeries(r: number, t: number, logR: number): void {
    const { series: c, constants, excess } = this;
    const s = t * t;
    let gLogRe = 0,
      gLogIm = 0,
      gRe = 0,
      gIm = 0,
      bLogRe = 0,
      bLogIm = 0,
      bRe = 0,
      bIm = 0;
    for (let at = 8 * (termsNeeded[(4 * t) | 0] - 1); at >= 0; at -= 8) {
      gLogRe = (gLogRe + c[at]) * s;
      gLogIm = (gLogIm + c[at + 1]) * s;
      gRe = (gRe + c[at + 2]) * s;
      gIm = (gIm + c[at + 3]) * s;
      bLogRe = (bLogRe + c[at + 4]) * s;
      bLogIm = (bLogIm + c[at + 5]) * s;
      bRe = (bRe + c[at + 6]) * s;
      bIm = (bIm + c[at + 7]) * s;
    }
    const logRe = logR + constants[4];
    const logIm = constants[5];
    excess[0] = gRe + gLogRe * logRe - gLogIm * logIm;
    excess[1] = gIm + gLogRe * logIm + gLogIm * logRe;
    excess[2] = bRe + bLogRe * logRe - bLogIm * logIm;
    excess[3] = bIm + bLogRe * logIm + bLogIm * logRe;
    const wholeRe = r * r * (excess[2] + (2 * logRe - 1) / (4 * TWO_PI));
    const wholeIm = r * r * (excess[3] + logIm / (2 * TWO_PI));
    excess[4] = constants[2] * wholeRe - constants[3] * wholeIm;
    excess[5] = constants[2] * wholeIm + constants[3] * wholeRe;
  }

  private byAsymptotics(r: number, t: number, logR: number): void {
    const { asymptotic: c, constants, excess } = this;
    const inverse = 1 / t;
    let gRe = 0,
      gIm = 0,
      hRe = 0,
      hIm = 0;
    for (let at = 4 * ((t < 16 ? ASYMPTOTIC_TERMS : t < 30 ? 15 : 10) - 1); at >= 0; at -= 4) {
      gRe = gRe * inverse + c[at];
      gIm = gIm * inverse + c[at + 1];
      hRe = hRe * inverse + c[at + 2];
      hIm = hIm * inverse + c[at + 3];
    }
    const amplitude = Math.exp(constants[1] * r) * Math.sqrt(inverse);
    const waveRe = amplitude * Math.cos(constants[0] * r);
    const waveIm = -amplitude * Math.sin(constants[0] * r);
    const logRe = logR + constants[4];
    const logIm = constants[5];
    excess[0] = gRe * waveRe - gIm * waveIm + logRe / TWO_PI;
    excess[1] = gRe * waveIm + gIm * waveRe + logIm / TWO_PI;
    excess[4] = t * (hRe * waveRe - hIm * waveIm) + 1 / TWO_PI;
    excess[5] = t * (hRe * waveIm + hIm * waveRe);
    const over = (r * inverse * inverse) ** 2;
    excess[2] = (excess[4] * constants[2] + excess[5] * constants[3]) * over - (2 * logRe - 1) / (4 * TWO_PI);
    excess[3] = (excess[5] * constants[2] - excess[4] * constants[3]) * over - logIm / (2 * TWO_PI);
  }
}
