import { IMAGE_POWERS, type LineImage } from '../../green/line-image.js';
import { planeWaves } from '../../green/plane-waves.js';
import { waveTypes } from '../../green/waves.js';
import type { Batch, Matrices } from '../../numerics/batch.js';
import type { Panel } from '../../numerics/panel-quadrature.js';
import { writeWavenumbers } from './wavenumber-rule.js';

const moments = new Float64Array(2 * IMAGE_POWERS);
const pair = new Float64Array(waveTypes.psv.pairLength);

/** Takes static images out of spectra. */
export class ImageRemover {
  /** What stands for 1/k, exp(−k·path), and a power of k times that. */
  private readonly reciprocal: Matrices;
  private readonly decay: Matrices;
  private readonly term: Matrices;
  private readonly coefficients: Matrices;
  private hasReciprocal = false;

  constructor(
    private readonly batch: Batch,
    private readonly panels: readonly Panel[],
    private readonly k: Matrices,
    private readonly reciprocalOf: (k: number) => number,
  ) {
    [this.reciprocal, this.decay, this.term] = [batch.allocate(), batch.allocate(), batch.allocate()];
    this.coefficients = batch.constant(planeWaves.psv.entries.length, 1);
  }

  /** Subtracts the terms kⁿ exp(−k·path) of an image from the selected nodes of a spectrum. */
  remove(image: LineImage, sourceZ: number, z: number, spectrum: Matrices): void {
    const { batch, reciprocal, decay, term } = this;
    const coefficients = this.coefficients.part(0, spectrum.rows, spectrum.columns);
    if (!this.hasReciprocal)
      writeWavenumbers(this.panels, (node, k) => batch.setReal(reciprocal, node, this.reciprocalOf(k)));
    this.hasReciprocal = true;
    batch.exponential(decay, this.k, image.path(sourceZ, z));
    for (let power = 0; power < IMAGE_POWERS; power++) {
      moments.fill(0);
      moments[power] = moments[IMAGE_POWERS + power] = -1;
      image.addMoments(moments, sourceZ, z, pair.fill(0), 0);
      planeWaves[image.wave].entries.forEach(({ field, sign }, entry) =>
        batch.setConstant(
          coefficients,
          entry,
          pair[2 * field] / (sign / Math.PI),
          pair[2 * field + 1] / (sign / Math.PI),
        ),
      );
      const weight =
        power === 0
          ? batch.product(term, decay, reciprocal)
          : power === 1
            ? decay
            : batch.product(decay, decay, this.k);
      batch.product(spectrum, coefficients, weight, true);
    }
  }
}
