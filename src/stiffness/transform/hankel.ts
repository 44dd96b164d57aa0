// For point loads, the radial fields are sums of harmonics (1/2π) ∫ spectrum · Jₙ(kr) k dk. See green/harmonics.ts.
import { addHarmonics, fieldIndex, HARMONICS, poissonRatio } from '../../green/harmonics.js';
import { planeWaves } from '../../green/plane-waves.js';
import type { StaticImage } from '../../green/static-image.js';
import { waveTypes } from '../../green/waves.js';
import { EntrySums, type Batch, type Matrices } from '../../numerics/batch.js';
import { PANEL_NODES } from '../../numerics/filon.js';
import { BESSEL_ORDERS } from '../../numerics/hankel.js';
import { HANKEL, PanelQuadrature, type Panel } from '../../numerics/panel-quadrature.js';
import { range } from '../../numerics/sequences.js';
import type { Medium } from '../../soil/medium.js';
import { ImageRemover } from './image-remover.js';
import type { InverseTransform, TransformType } from './inverse-transform.js';
import { FADING, writeWavenumbers, type WavenumberRule } from './wavenumber-rule.js';

// A node holds the entries of the P-SV response, those of the SH response, σyy for both P-SV loads, and then the
// harmonics that are sums of several of these.
const PLANES = waveTypes['3d'].planeWaves;
const RESPONSE = PLANES.flatMap((wave) => planeWaves[wave].entries.map((entry) => ({ wave, ...entry })));
const SYY = RESPONSE.length;

/** Where the spectrum of `component_load` stands in a node, and its sign. */
function placeOf(name: string): { entry: number; sign: number } {
  if (name.startsWith('syy')) {
    const { entry, sign } = placeOf(name.replace('syy', 'sxx'));
    return { entry: SYY + (entry % 2), sign };
  }
  const entry = RESPONSE.findIndex(({ wave, field }) => field === fieldIndex(wave, name));
  return { entry, sign: RESPONSE[entry].sign };
}

/** Each harmonic's spectrum is `factor` times an `entry`, which is the sum of its `terms`; the first has the factor 1. */
const SPECTRA = HARMONICS.map(({ order, spectra }, harmonic) => {
  const terms = Object.entries(spectra).map(([name, factor]) => ({ ...placeOf(name), factor }));
  const factor = terms[0].sign * terms[0].factor;
  const sumsBefore = HARMONICS.slice(0, harmonic).filter((other) => Object.keys(other.spectra).length > 1).length;
  return {
    order,
    harmonic,
    factor,
    entry: terms.length > 1 ? SYY + 2 + sumsBefore : terms[0].entry,
    terms: terms.map((term) => ({ entry: term.entry, factor: (term.sign * term.factor) / factor })),
  };
});
const ENTRIES = 1 + Math.max(...SPECTRA.map(({ entry }) => entry));
const BY_ORDER = range(BESSEL_ORDERS).map((n) => {
  const own = SPECTRA.filter(({ order }) => order === n);
  return {
    entries: own.map(({ entry }) => entry),
    places: Int32Array.from(own, ({ harmonic }) => 2 * harmonic),
    factors: Float64Array.from(own, ({ factor }) => factor),
  };
});
const [SXX, SZZ] = ['sxx_x', 'szz_x'].map((name) => placeOf(name).entry);
const integrals = new Float64Array(2 * HARMONICS.length);

/** Falls from 1 to 0 over 0 … 1, with two derivatives that vanish at both ends. */
const taper = (t: number): number => 1 - t ** 3 * (10 - 15 * t + 6 * t * t);

class HankelTransform implements InverseTransform {
  readonly spectra: readonly Matrices[];
  private readonly all: Matrices;
  private readonly entries: readonly Matrices[];
  private readonly quadrature: PanelQuadrature;
  private readonly sums: readonly EntrySums[];
  private readonly remover: ImageRemover;
  /**
   * On an interface the stress spectra fall only as 1/k², and an abrupt end would ring far along it. So they fade over
   * the rule's last panels. That also keeps them finite at the source, where they grow as ln r.
   */
  private readonly fading: Matrices;
  private readonly firstFading: number;
  private from = 0;
  private to = 0;

  constructor(
    private readonly batch: Batch,
    rule: WavenumberRule,
    panels: readonly Panel[],
    k: Matrices,
    distances: number,
  ) {
    this.all = batch.allocate(ENTRIES);
    this.entries = range(ENTRIES).map((entry) => this.all.part(entry));
    this.spectra = PLANES.map((wave) => {
      const { components, size } = planeWaves[wave];
      return this.all.part(
        RESPONSE.findIndex((entry) => entry.wave === wave),
        components.length,
        size,
      );
    });
    this.quadrature = new PanelQuadrature(batch, panels, distances, HANKEL);
    this.sums = BY_ORDER.map(({ entries }) => new EntrySums(batch.space, entries));
    this.remover = new ImageRemover(batch, panels, k, (value) => 1 / value);
    this.fading = batch.allocate();
    this.firstFading = panels.filter(({ centre }) => centre < rule.tailEnd).length;
    writeWavenumbers(panels.slice(this.firstFading), (node, value) =>
      batch.setReal(
        this.fading,
        this.firstFading * PANEL_NODES + node,
        taper((value / rule.tailEnd - 1) / (FADING - 1)),
      ),
    );
  }

  selectPanels(from: number, to: number): void {
    this.from = from;
    this.to = to;
  }

  prepare(receiver: Medium, nearImage: StaticImage | undefined, sourceZ: number, z: number): void {
    const { batch, all, entries } = this;
    nearImage?.planes.forEach((plane, i) => this.remover.remove(plane, sourceZ, z, this.spectra[i]));
    const across = batch.sum(all.part(SYY, 2), all.part(SXX, 2), all.part(SZZ, 2));
    batch.affine(across, across, poissonRatio(receiver));
    for (const { entry, terms } of SPECTRA)
      for (let i = 1; i < terms.length; i++)
        batch.sum(entries[entry], entries[i === 1 ? terms[0].entry : entry], entries[terms[i].entry], terms[i].factor);
    if (this.to <= this.firstFading) return;
    batch.select(Math.max(this.from, this.firstFading) * PANEL_NODES, this.to * PANEL_NODES);
    batch.product(all, all, this.fading);
  }

  add(distance: number, out: Float64Array, at: number): void {
    this.quadrature.integrate(this.all, distance, this.from, this.to, this.sums);
    for (let i = 0; i < integrals.length; i++) integrals[i] = 0;
    for (let n = 0; n < BESSEL_ORDERS; n++) this.sums[n].addTo(integrals, 0, BY_ORDER[n].places, BY_ORDER[n].factors);
    addHarmonics(integrals, out, at);
  }
}

export const hankel: TransformType = {
  create: (...settings) => new HankelTransform(...settings),
  // The factor k makes 1/k integrable, so the whole image was taken out.
  subtractNearImage() {},
  weightsCost: 2,
  tabulates: true,
};
