// From wavenumber to offset, for line loads: a field is (1/π) ∫ spectrum · cos kx dk if it is even in x, or sin kx if odd.
import type { StaticImage } from '../../green/static-image.js';
import { waveTypes, type Wave } from '../../green/waves.js';
import { EntrySums, type Batch, type Matrices } from '../../numerics/batch.js';
import { FilonQuadrature, type Panel } from '../../numerics/panel-quadrature.js';
import { range } from '../../numerics/sequences.js';
import { waveEquations } from '../response/wave-equations.js';
import { writeWavenumbers, type WavenumberRule } from './wavenumber-rule.js';

/** The entries of a spectrum that have one parity, where their fields stand in a pair, and ±1/π. */
interface Parity {
  readonly entries: readonly number[];
  readonly places: Int32Array;
  readonly factors: Float64Array;
}

const parities = new Map<Wave, readonly [even: Parity, odd: Parity]>();

function paritiesOf(wave: Wave): readonly [even: Parity, odd: Parity] {
  if (parities.has(wave)) return parities.get(wave)!;
  const { components, loads, parity } = waveTypes[wave];
  const rows = waveEquations[wave].components;
  const fieldOf = (entry: number): number =>
    components.indexOf(rows[Math.floor(entry / loads.length)]) * loads.length + (entry % loads.length);
  const [even, odd] = [1, -1].map((sign): Parity => {
    const entries = range(parity.length).filter((entry) => parity[fieldOf(entry)] === sign);
    // The response is written for a load cos kx. One along x goes as sin kx, and a quarter wave turns cos into −sin.
    const isTurned = (entry: number): boolean => sign < 0 && loads[entry % loads.length] === 'x';
    return {
      entries,
      places: Int32Array.from(entries, (entry) => 2 * fieldOf(entry)),
      factors: Float64Array.from(entries, (entry) => (isTurned(entry) ? -1 : 1) / Math.PI),
    };
  });
  parities.set(wave, [even, odd]);
  return [even, odd];
}

/** The powers of k in the spectrum of a static image: −1 to 2. */
const IMAGE_POWERS = 4;
const moments = new Float64Array(2 * IMAGE_POWERS);

/** The spectrum of one pair of depths on some panels, and its transform to any offset. */
export class FourierTransform {
  private readonly quadrature: FilonQuadrature;
  private readonly parities: readonly [Parity, Parity];
  private readonly sums: readonly EntrySums[];
  private from = 0;
  private to = 0;
  /** For static images: 1/k made integrable, exp(−k·path), a power of k times that, and its coefficients. */
  private readonly image: Record<'reciprocal' | 'decay' | 'term' | 'coefficients', Matrices>;
  private hasReciprocal = false;
  private readonly pair: Float64Array;

  constructor(
    private readonly batch: Batch,
    private readonly rule: WavenumberRule,
    private readonly panels: readonly Panel[],
    private readonly k: Matrices,
    readonly spectrum: Matrices,
    distances: number,
  ) {
    const { wave } = rule.site;
    this.quadrature = new FilonQuadrature(batch, panels, distances);
    this.parities = paritiesOf(wave);
    this.sums = this.parities.map(({ entries }) => new EntrySums(batch.space, entries));
    const coefficients = batch.constant(spectrum.rows, spectrum.columns);
    this.image = { reciprocal: batch.allocate(), decay: batch.allocate(), term: batch.allocate(), coefficients };
    this.pair = new Float64Array(waveTypes[wave].pairLength);
  }

  selectPanels(from: number, to: number): void {
    this.from = from;
    this.to = to;
  }

  /** Adds the selected panels' share of the field at the offset dx to the pair at out[at]. */
  add(dx: number, out: Float64Array, at: number): void {
    const { parities, sums } = this;
    this.quadrature.integrate(this.spectrum, Math.abs(dx), this.from, this.to, sums[0], sums[1]);
    sums[0].addTo(out, at, parities[0].places, parities[0].factors, 1);
    sums[1].addTo(out, at, parities[1].places, parities[1].factors, Math.sign(dx));
  }

  /**
   * Takes the spectra kⁿ exp(−k·path) of a near image out of `spectrum`, which leaves an integral that converges even on
   * the interface. 1/k is made integrable by a factor 1 − exp(−kL), with L the rule's near path.
   */
  removeImage(image: StaticImage, sourceZ: number, z: number): void {
    const { batch, pair } = this;
    const { reciprocal, decay, term, coefficients } = this.image;
    if (!this.hasReciprocal)
      writeWavenumbers(this.panels, (node, k) =>
        batch.setReal(reciprocal, node, -Math.expm1(-k * this.rule.nearPath) / k),
      );
    this.hasReciprocal = true;
    batch.exponential(decay, this.k, image.path(sourceZ, z));
    for (let power = 0; power < IMAGE_POWERS; power++) {
      moments.fill(0);
      moments[power] = moments[IMAGE_POWERS + power] = -1;
      image.addMoments(moments, sourceZ, z, pair.fill(0), 0);
      for (const { entries, places, factors } of this.parities)
        entries.forEach((entry, j) =>
          batch.setConstant(coefficients, entry, pair[places[j]] / factors[j], pair[places[j] + 1] / factors[j]),
        );
      const weight =
        power === 0
          ? batch.product(term, decay, reciprocal)
          : power === 1
            ? decay
            : batch.product(decay, decay, this.k);
      batch.product(this.spectrum, coefficients, weight, true);
    }
  }
}

/** Takes a static image out of a pair: whole if it is far, and of a near one the −ln(c + L) that `removeImage` left. */
export function subtractImage(
  rule: WavenumberRule,
  image: StaticImage,
  dx: number,
  sourceZ: number,
  z: number,
  out: Float64Array,
  at: number,
): void {
  const path = image.path(sourceZ, z);
  if (path >= rule.nearPath) return image.add(-1, dx, sourceZ, z, out, at);
  moments.fill(0);
  moments[0] = 0.5 * Math.log((path + rule.nearPath) ** 2 + dx * dx);
  moments[IMAGE_POWERS] = -Math.atan2(dx, path + rule.nearPath);
  image.addMoments(moments, sourceZ, z, out, at);
}
