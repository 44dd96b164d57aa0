import type { Layers } from '../soil/layers.js';
import { LineImage } from './line-image.js';
import { PointImage } from './point-image.js';
import { isPlane, waveTypes, type AnyWave } from './waves.js';

/**
 * The static wave that one interface reflects or transmits. With dr and ds the distances of receiver and source from
 * the interface, its spectrum is exp(−k(dr + ds)) (A₀/k + A₁ dr + A₂ ds + A₃ k dr ds), times k for stresses.
 */
export interface StaticImage {
  /** Of the interface, m. */
  readonly depth: number;
  /** Its spectrum, for each plane wave of its wave type. */
  readonly planes: readonly LineImage[];
  /** dr + ds. */
  path(sourceZ: number, z: number): number;
  /** Adds `factor` times the radial fields at the offset x to out[at…]. */
  add(factor: number, x: number, sourceZ: number, z: number, out: Float64Array, at: number): void;
}

/**
 * The images in the singular part between two layers: both reflections within one, the transmission between
 * neighbours, and none otherwise. Interfaces deeper than `deepest` are left out.
 */
export function staticImages(
  wave: AnyWave,
  layers: Layers,
  source: number,
  receiver: number,
  deepest: number,
): StaticImage[] {
  const senses = receiver === source ? [-1, 1] : Math.abs(receiver - source) === 1 ? [receiver - source] : [];
  const { bottom } = layers[source];
  return senses
    .filter((sense) => sense < 0 || (Number.isFinite(bottom) && bottom <= deepest))
    .map((sense) => {
      const planes = waveTypes[wave].planeWaves.map((plane) => new LineImage(plane, layers, source, receiver, sense));
      return isPlane(wave) ? planes[0] : new PointImage(planes, layers[receiver]);
    });
}
