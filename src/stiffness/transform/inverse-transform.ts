// From wavenumber to offset: a Fourier transform for line loads, and a Hankel transform for point loads.
import type { StaticImage } from '../../green/static-image.js';
import type { AnyWave } from '../../green/waves.js';
import type { Batch, Matrices } from '../../numerics/batch.js';
import type { Panel } from '../../numerics/panel-quadrature.js';
import type { Medium } from '../../soil/medium.js';
import { fourier } from './fourier.js';
import { hankel } from './hankel.js';
import type { WavenumberRule } from './wavenumber-rule.js';

/** The spectrum of one pair of depths on some panels, and its transform to any distance. */
export interface InverseTransform {
  /** Room for the response of each plane wave: all its components, a column for each load. */
  readonly spectra: readonly Matrices[];
  selectPanels(from: number, to: number): void;
  /** Takes over `spectra` once they are written. A near image is taken out, so that the integral converges on its interface. */
  prepare(receiver: Medium, nearImage: StaticImage | undefined, sourceZ: number, z: number): void;
  /** Adds the selected panels' share of the radial fields at a horizontal distance to out[at…]. */
  add(distance: number, out: Float64Array, at: number): void;
}

export interface TransformType {
  /** For the panels whose wavenumbers are `k`, and at most `distances` different distances. */
  create(
    batch: Batch,
    rule: WavenumberRule,
    panels: readonly Panel[],
    k: Matrices,
    distances: number,
  ): InverseTransform;
  /** Takes out of the radial fields at out[at…] what `prepare` left of a near image. */
  subtractNearImage(
    rule: WavenumberRule,
    image: StaticImage,
    distance: number,
    sourceZ: number,
    z: number,
    out: Float64Array,
    at: number,
  ): void;
  /** The work of the weights of a distance, against that of summing with them. */
  readonly weightsCost: number;
  /** Whether many pairs at few depths are interpolated from tables over distance. */
  readonly tabulates: boolean;
}

export const transformTypes: Readonly<Record<AnyWave, TransformType>> = { psv: fourier, sh: fourier, '3d': hankel };
