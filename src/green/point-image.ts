import { add, scale, times, type Complex } from '../numerics/complex.js';
import { BESSEL_ORDERS } from '../numerics/hankel.js';
import type { Medium } from '../soil/medium.js';
import { addHarmonics, fieldIndex, HARMONICS, poissonRatio } from './harmonics.js';
import { IMAGE_TERMS, type LineImage } from './line-image.js';
import type { StaticImage } from './static-image.js';

/** The powers of k under the integrals: 0 to 3. */
const POWERS = 4;
const moments = new Float64Array(BESSEL_ORDERS * POWERS);
const integrals = new Float64Array(2 * HARMONICS.length);
/** Where each harmonic's first moment stands: a stress has one power of k more than a displacement. */
const FIRST_MOMENT = Uint8Array.from(
  HARMONICS,
  ({ order, fields }) => POWERS * order + (Object.keys(fields)[0].startsWith('u') ? 0 : 1),
);

/** The static image of a point load: the Hankel transform of those of line loads. With Kelvin's field, Mindlin's. */
export class PointImage implements StaticImage {
  readonly depth: number;
  /** A₀ … A₃ of each harmonic. */
  private readonly coefficients: Float64Array;

  /** `medium` is that of the receiver. */
  constructor(
    readonly planes: readonly LineImage[],
    medium: Medium,
  ) {
    this.depth = planes[0].depth;
    const coefficient = (name: string, term: number): Complex => {
      const plane = planes.find(({ wave }) => fieldIndex(wave, name) >= 0);
      if (plane) return plane.coefficient(fieldIndex(plane.wave, name), term);
      const [along, down] = ['sxx', 'szz'].map((stress) => coefficient(name.replace('syy', stress), term));
      return times(poissonRatio(medium), add(along, down));
    };
    this.coefficients = Float64Array.from(
      HARMONICS.flatMap(({ spectra }) =>
        Array.from({ length: IMAGE_TERMS }, (_, term) =>
          Object.entries(spectra)
            .map(([name, factor]) => scale(coefficient(name, term), factor))
            .reduce(add),
        ).flat(),
      ),
    );
  }

  path(sourceZ: number, z: number): number {
    return this.planes[0].path(sourceZ, z);
  }

  /**
   * Its moments are the Lipschitz–Hankel integrals ∫ kᵐ exp(−kd) Jₙ(kr) dk = (−∂/∂d)ᵐ tⁿ/R, where d = dr + ds,
   * R² = r² + d² and t = r/(R + d).
   */
  add(factor: number, r: number, sourceZ: number, z: number, out: Float64Array, at: number): void {
    const { coefficients: a } = this;
    const dr = Math.abs(z - this.depth);
    const ds = Math.abs(sourceZ - this.depth);
    const distance = Math.sqrt(r * r + (dr + ds) ** 2);
    const over = 1 / distance;
    const t = r / (distance + dr + ds);
    const c = (dr + ds) * over;
    for (let n = 0, size = factor * over; n < BESSEL_ORDERS; n++, size *= t) {
      moments[POWERS * n] = size;
      moments[POWERS * n + 1] = size * over * (n + c);
      moments[POWERS * n + 2] = size * over * over * (n * n - 1 + 3 * c * (n + c));
      moments[POWERS * n + 3] = size * over * over * over * (n * (n * n - 4) + c * (6 * n * n - 9 + 15 * c * (n + c)));
    }
    for (let h = 0, i = 0; h < FIRST_MOMENT.length; h++, i += 2 * IMAGE_TERMS) {
      const first = FIRST_MOMENT[h];
      const w0 = moments[first];
      const w1 = moments[first + 1] * dr;
      const w2 = moments[first + 1] * ds;
      const w3 = moments[first + 2] * dr * ds;
      integrals[2 * h] = a[i] * w0 + a[i + 2] * w1 + a[i + 4] * w2 + a[i + 6] * w3;
      integrals[2 * h + 1] = a[i + 1] * w0 + a[i + 3] * w1 + a[i + 5] * w2 + a[i + 7] * w3;
    }
    addHarmonics(integrals, out, at);
  }
}
