// From plane waves to a point load. For a wave vector at the azimuth φ, the P-SV response acts along it and the SH
// response across it. Turned to x and y, each field is a sum of terms in cos nφ, and its mean over φ one of Jₙ(kr).
import { divide, subtract, type Complex } from '../numerics/complex.js';
import type { Medium } from '../soil/medium.js';
import { waveTypes, type AnyWave } from './waves.js';

/** Fields as `component_load`, each with a factor. */
type Terms = Readonly<Record<string, number>>;

/**
 * H = (1/2π) ∫ (a sum of `spectra`) Jₙ(kr) k dk, which adds to some radial `fields`. The spectra are those of line loads,
 * signed so that a 2D field is (1/π) ∫ spectrum · cos kx dk, or sin kx if it is odd.
 */
export interface Harmonic {
  readonly order: number;
  readonly spectra: Terms;
  readonly fields: Terms;
}

const single = (order: number, field: string): Harmonic => ({ order, spectra: { [field]: 1 }, fields: { [field]: 1 } });

/** A field along the wave vector and one across it mix by cos²φ and sin²φ. */
const mixed = (along: string, across: string): Harmonic[] => [
  { order: 0, spectra: { [along]: 1, [across]: 1 }, fields: { [along]: 0.5, [across]: 0.5 } },
  { order: 2, spectra: { [along]: 1, [across]: -1 }, fields: { [along]: -0.5, [across]: 0.5 } },
];

export const HARMONICS: readonly Harmonic[] = [
  ...mixed('ux_x', 'uy_y'),
  ...mixed('sxx_z', 'syy_z'),
  ...mixed('szx_x', 'szy_y'),
  ...['uz_z', 'szz_z'].map((field) => single(0, field)),
  ...['ux_z', 'uz_x', 'szz_x', 'szx_z'].map((field) => single(1, field)),
  { order: 1, spectra: { sxx_x: 1, syy_x: 1 }, fields: { sxx_x: 0.5, syy_x: 0.5 } },
  { order: 1, spectra: { sxx_x: 1, syy_x: -1, sxy_y: 2 }, fields: { sxx_x: 0.25, syy_x: -0.25, sxy_y: 0.25 } },
  { order: 3, spectra: { sxx_x: 1, syy_x: -1, sxy_y: -2 }, fields: { sxx_x: -0.25, syy_x: 0.25, sxy_y: 0.25 } },
];

/** The index of `component_load` among the fields of a wave type, or −1. */
export function fieldIndex(wave: AnyWave, name: string): number {
  const { components, loads } = waveTypes[wave];
  return components.flatMap((component) => loads.map((load) => `${component}_${load}`)).indexOf(name);
}

/** In plane strain σyy = ν (σxx + σzz), with Poisson's ratio ν = (1 − 2γ) / 2(1 − γ). */
export const poissonRatio = ({ modulusRatio }: Medium): Complex =>
  divide(subtract([0.5, 0], modulusRatio), subtract([1, 0], modulusRatio));

const terms = HARMONICS.flatMap(({ fields }, harmonic) =>
  Object.entries(fields).map(([name, factor]) => ({
    from: 2 * harmonic,
    to: 2 * waveTypes['3d'].radialFields.indexOf(fieldIndex('3d', name)),
    factor: factor / (2 * Math.PI),
  })),
);
const FROM = Uint8Array.from(terms, ({ from }) => from);
const TO = Uint8Array.from(terms, ({ to }) => to);
const FACTORS = Float64Array.from(terms, ({ factor }) => factor);

/** Adds to the radial fields at out[at] those of the integrals 2πH, a complex number for each harmonic. */
export function addHarmonics(integrals: Float64Array, out: Float64Array, at: number): void {
  for (let i = 0; i < FROM.length; i++) {
    out[at + TO[i]] += FACTORS[i] * integrals[FROM[i]];
    out[at + TO[i] + 1] += FACTORS[i] * integrals[FROM[i] + 1];
  }
}
