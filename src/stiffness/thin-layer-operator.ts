import type { Lame } from '../soil/lame.js';
import type { KroneckerOperator, KroneckerTerm } from '../tucker/kronecker.js';
import { LayerWaves } from './response/layer-waves.js';
import { halfspaceEntries } from './thin-layer-spectrum.js';
import type { ThinLayers } from './thin-layers.js';

/** Where the coordinates are collocated: Pa, rad/s and s/m. */
export type Collocation = Readonly<Record<keyof Lame | 'omega' | 'slowness', readonly number[]>>;

const real = (values: readonly number[], power: number): Float64Array =>
  Float64Array.from(values.flatMap((value) => [value ** power, 0]));

/**
 * The thin-layer operator over (μ, λ, ω, p, depth, source) as a sum of Kronecker products, diagonal in all but depth.
 * The halfspace's stiffness is ω K(p), one term for each of its entries; its own constants do not separate.
 */
export function thinLayerOperator(model: ThinLayers, points: Collocation): KroneckerOperator {
  const { skyline, wave, layers } = model;
  const term = (band: Float64Array, slowness: Float64Array, omegaPower: number, lame?: keyof Lame): KroneckerTerm => ({
    band,
    diagonals: [
      real(points.mu, lame === 'mu' ? 1 : 0),
      real(points.lambda, lame === 'lambda' ? 1 : 0),
      real(points.omega, omegaPower),
      slowness,
    ],
  });
  const soil = model.terms.map(({ matrix, slownessPower, omegaPower, lame }) =>
    term(matrix, real(points.slowness, slownessPower), omegaPower, lame),
  );
  const waves = new LayerWaves(wave, layers[layers.length - 1], 1);
  const halfspace = halfspaceEntries(model).map(([stored, entry]) => {
    const band = new Float64Array(skyline.length);
    band[stored] = 1;
    const stiffness = points.slowness.flatMap((p) => {
      waves.setWavenumber(p);
      return [waves.stiffness[entry], waves.stiffness[entry + 1]];
    });
    return term(band, Float64Array.from(stiffness), 1);
  });
  return { skyline, terms: [...soil, ...halfspace] };
}
