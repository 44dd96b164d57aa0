// The layer response of one plane wave, as the spectra of the fields of a line load.
import { IMAGE_POWERS, type LineImage } from '../../green/line-image.js';
import { waveTypes, type Wave } from '../../green/waves.js';
import type { Batch, Matrices } from '../../numerics/batch.js';
import type { Panel } from '../../numerics/panel-quadrature.js';
import { waveEquations } from '../response/wave-equations.js';
import { writeWavenumbers } from './wavenumber-rule.js';

/** An entry of the response. Its field is (1/π) ∫ sign · entry · cos kx dk if it is even in x, or sin kx if odd. */
export interface SpectrumEntry {
  readonly field: number;
  readonly parity: number;
  readonly sign: number;
}

function entriesOf(wave: Wave): SpectrumEntry[] {
  const { components, loads, parity } = waveTypes[wave];
  return waveEquations[wave].components.flatMap((component) =>
    loads.map((load, column) => {
      const field = components.indexOf(component) * loads.length + column;
      // The response is written for a load cos kx. One along x goes as sin kx, and a quarter wave turns cos into −sin.
      return { field, parity: parity[field], sign: parity[field] < 0 && load === 'x' ? -1 : 1 };
    }),
  );
}

export const spectrumEntries: Readonly<Record<Wave, readonly SpectrumEntry[]>> = {
  psv: entriesOf('psv'),
  sh: entriesOf('sh'),
};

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
    this.coefficients = batch.constant(spectrumEntries.psv.length, 1);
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
      spectrumEntries[image.wave].forEach(({ field, sign }, entry) =>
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
