import { divide, scale, type Complex } from '../numerics/complex.js';
import { IDENTITY, matrix2, MIRROR, mirrorRows, product, sum, type Matrix2 } from '../numerics/two-by-two.js';
import type { Medium } from '../soil/medium.js';
import type { Layers } from '../soil/layers.js';
import { planeWaves, reflection, responseOf } from './plane-waves.js';
import type { StaticImage } from './static-image.js';
import { waveTypes, type Wave } from './waves.js';

/** At ω = 0 and k = 1: the halfspace stiffness K, the full-space flexibility F, and S in E(h) = exp(−h)(I + hS). */
function staticWaves(wave: Wave, medium: Medium): { stiffness: Matrix2; flexibility: Matrix2; slope: Matrix2 } {
  const [diagonal, coupling, kappa] = planeWaves[wave].statics(medium);
  const flexibility = divide([0.5, 0], diagonal);
  return {
    stiffness: matrix2(diagonal, coupling, coupling, diagonal),
    flexibility: matrix2(flexibility, undefined, undefined, flexibility),
    slope: matrix2(scale(kappa, -1), kappa, scale(kappa, -1), kappa),
  };
}

/** A₀ … A₃. */
export const IMAGE_TERMS = 4;
/** The powers of k in a spectrum: −1 to 2. */
export const IMAGE_POWERS = 4;
const moments = new Float64Array(2 * IMAGE_POWERS);

/** The static image of a line load. */
export class LineImage implements StaticImage {
  readonly planes = [this];
  readonly depth: number;
  /** A₀ … A₃ of each field, over π. */
  private readonly coefficients: Float64Array;
  /** Where each field's first moment stands among the moments. */
  private readonly firstMoment: Uint8Array;

  /** The wave leaves layer `source` downward (`sense` 1) or upward (−1), and comes back or goes on into `receiver`. */
  constructor(
    readonly wave: Wave,
    layers: Layers,
    source: number,
    receiver: number,
    sense: number,
  ) {
    this.depth = sense > 0 ? layers[source].bottom : layers[source].top;
    const from = staticWaves(wave, layers[source]);
    const to = staticWaves(wave, layers[receiver]);
    const beyond = layers[source + sense];
    const crossing = matrix2();
    if (beyond) reflection(crossing, from.stiffness, staticWaves(wave, beyond).stiffness);
    else if (sense < 0) reflection(crossing, from.stiffness, matrix2());
    else sum(crossing, crossing, MIRROR, -1);
    if (receiver !== source) sum(crossing, IDENTITY, mirrorRows(crossing, crossing));

    const launched = sense > 0 ? from.flexibility : product(matrix2(), from.flexibility, MIRROR);
    const chain = (...factors: Matrix2[]): Matrix2 => factors.reduce((a, b) => product(matrix2(), a, b));
    const amplitudes = [
      chain(crossing, launched),
      chain(to.slope, crossing, launched),
      chain(crossing, from.slope, launched),
      chain(to.slope, crossing, from.slope, launched),
    ];
    const { parity, pairLength, displacementLength } = waveTypes[wave];
    this.coefficients = new Float64Array(IMAGE_TERMS * pairLength);
    amplitudes.forEach((amplitude, term) => {
      const response = responseOf(
        wave,
        layers[receiver],
        to.stiffness,
        amplitude,
        receiver === source ? -sense : sense,
      );
      planeWaves[wave].entries.forEach(({ field, sign }, entry) =>
        this.coefficients.set(scale(response[entry], sign / Math.PI), 2 * (IMAGE_TERMS * field + term)),
      );
    });
    this.firstMoment = Uint8Array.from(
      parity,
      (sign, field) => (sign < 0 ? IMAGE_POWERS : 0) + (2 * field < displacementLength ? 0 : 1),
    );
  }

  /** One of A₀ … A₃ of a field. */
  coefficient(field: number, term: number): Complex {
    const at = 2 * (IMAGE_TERMS * field + term);
    return [Math.PI * this.coefficients[at], Math.PI * this.coefficients[at + 1]];
  }

  path(sourceZ: number, z: number): number {
    return Math.abs(z - this.depth) + Math.abs(sourceZ - this.depth);
  }

  /** Its moments are −ln c, 1/c, 1/c², 2/c³, c = dr + ds − ix. */
  add(factor: number, x: number, sourceZ: number, z: number, out: Float64Array, at: number): void {
    const d = this.path(sourceZ, z);
    const square = d * d + x * x;
    const re = d / square;
    const im = x / square;
    const squareRe = re * re - im * im;
    const squareIm = 2 * re * im;
    moments[0] = -0.5 * factor * Math.log(square);
    moments[1] = factor * re;
    moments[2] = factor * squareRe;
    moments[3] = 2 * factor * (squareRe * re - squareIm * im);
    moments[4] = factor * Math.atan(x / d);
    moments[5] = factor * im;
    moments[6] = factor * squareIm;
    moments[7] = 2 * factor * (squareRe * im + squareIm * re);
    this.addMoments(moments, sourceZ, z, out, at);
  }

  /** Adds the field with the given moments ∫ kⁿ exp(−k(dr + ds)) cos kx dk for n = −1 … 2, then those with sin kx. */
  addMoments(given: Float64Array, sourceZ: number, z: number, out: Float64Array, at: number): void {
    const { coefficients: a, firstMoment } = this;
    const dr = Math.abs(z - this.depth);
    const ds = Math.abs(sourceZ - this.depth);
    for (let field = 0, c = 0; field < firstMoment.length; field++, c += 8, at += 2) {
      const first = firstMoment[field];
      const w0 = given[first];
      const w1 = given[first + 1] * dr;
      const w2 = given[first + 1] * ds;
      const w3 = given[first + 2] * dr * ds;
      out[at] += a[c] * w0 + a[c + 2] * w1 + a[c + 4] * w2 + a[c + 6] * w3;
      out[at + 1] += a[c + 1] * w0 + a[c + 3] * w1 + a[c + 5] * w2 + a[c + 7] * w3;
    }
  }
}
