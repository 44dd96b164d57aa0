// For line loads, a field is (1/π) ∫ spectrum · cos kx dk if it is even in x, or sin kx if odd.
import { IMAGE_POWERS } from '../../green/line-image.js';
import { planeWaves } from '../../green/plane-waves.js';
import type { StaticImage } from '../../green/static-image.js';
import type { Wave } from '../../green/waves.js';
import { EntrySums, type Batch, type Matrices } from '../../numerics/batch.js';
import { FILON, PanelQuadrature, type Panel } from '../../numerics/panel-quadrature.js';
import { range } from '../../numerics/sequences.js';
import type { Medium } from '../../soil/medium.js';
import { ImageRemover } from './image-remover.js';
import type { InverseTransform, TransformType } from './inverse-transform.js';
import type { WavenumberRule } from './wavenumber-rule.js';

/** The entries of a spectrum that have one parity, where their fields stand in a pair, and ±1/π. */
interface Parity {
  readonly entries: readonly number[];
  readonly places: Int32Array;
  readonly factors: Float64Array;
}

function paritiesOf(wave: Wave): Parity[] {
  const all = planeWaves[wave].entries;
  return [1, -1].map((parity) => {
    const entries = range(all.length).filter((entry) => all[entry].parity === parity);
    return {
      entries,
      places: Int32Array.from(entries, (entry) => 2 * all[entry].field),
      factors: Float64Array.from(entries, (entry) => all[entry].sign / Math.PI),
    };
  });
}

/** Even, then odd. */
const PARITIES: Readonly<Record<Wave, readonly Parity[]>> = { psv: paritiesOf('psv'), sh: paritiesOf('sh') };

class FourierTransform implements InverseTransform {
  readonly spectra: readonly Matrices[];
  private readonly quadrature: PanelQuadrature;
  private readonly parities: readonly Parity[];
  private readonly sums: readonly EntrySums[];
  private readonly remover: ImageRemover;
  private from = 0;
  private to = 0;

  constructor(batch: Batch, rule: WavenumberRule, panels: readonly Panel[], k: Matrices, distances: number) {
    const [{ wave }] = rule.planes;
    this.spectra = [batch.allocate(planeWaves[wave].components.length, planeWaves[wave].size)];
    this.quadrature = new PanelQuadrature(batch, panels, distances, FILON);
    this.parities = PARITIES[wave];
    this.sums = this.parities.map(({ entries }) => new EntrySums(batch.space, entries));
    // 1/k is made integrable by a factor 1 − exp(−kL), with L the rule's near path.
    this.remover = new ImageRemover(batch, panels, k, (value) => -Math.expm1(-value * rule.nearPath) / value);
  }

  selectPanels(from: number, to: number): void {
    this.from = from;
    this.to = to;
  }

  prepare(_: Medium, nearImage: StaticImage | undefined, sourceZ: number, z: number): void {
    if (nearImage) this.remover.remove(nearImage.planes[0], sourceZ, z, this.spectra[0]);
  }

  add(distance: number, out: Float64Array, at: number): void {
    const { parities, sums } = this;
    this.quadrature.integrate(this.spectra[0], distance, this.from, this.to, sums);
    sums[0].addTo(out, at, parities[0].places, parities[0].factors);
    sums[1].addTo(out, at, parities[1].places, parities[1].factors);
  }
}

const moments = new Float64Array(2 * IMAGE_POWERS);

export const fourier: TransformType = {
  create: (...settings) => new FourierTransform(...settings),
  // The factor on 1/k leaves −ln(c + L).
  subtractNearImage(rule, image, distance, sourceZ, z, out, at) {
    const length = image.path(sourceZ, z) + rule.nearPath;
    moments[0] = 0.5 * Math.log(length ** 2 + distance * distance);
    moments[IMAGE_POWERS] = -Math.atan2(distance, length);
    image.planes[0].addMoments(moments, sourceZ, z, out, at);
  },
  weightsCost: 1.5,
  tabulates: false,
};
