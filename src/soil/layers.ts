import { mediumOf, type Medium } from './medium.js';
import type { Material, Profile } from './profile.js';

/** A layer or the halfspace, in place. Depths are in m; the halfspace ends at Infinity. */
export interface PlacedLayer extends Medium {
  readonly top: number;
  readonly bottom: number;
}

/** From the surface down. Rigid bedrock lies under the last one if that has a finite bottom. */
export type Layers = readonly PlacedLayer[];

export function layersOf(profile: Profile): Layers {
  const layers: PlacedLayer[] = [];
  let top = 0;
  const place = (material: Material, thickness: number): void => {
    // Rounded, so that layers of 0.1 and 0.2 m meet the next one at the 0.3 that a user types.
    const bottom = Number((top + thickness).toPrecision(14));
    layers.push({ ...mediumOf(material), top, bottom });
    top = bottom;
  };
  for (const layer of profile.layers) place(layer, layer.thickness);
  if (profile.base !== 'rigid') place(profile.base, Infinity);
  return layers;
}

/** The depth of rigid bedrock, or Infinity. */
export function bedrockDepth(layers: Layers): number {
  return layers[layers.length - 1].bottom;
}

/** The index of the layer at depth z. An interface belongs to the layer below it, the bedrock's face to the soil. */
export function layerIndex(layers: Layers, z: number): number {
  let low = 0;
  for (let high = layers.length - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (z < layers[middle].bottom) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The lowest shear wave velocity between two depths, ends included. */
export function slowestVelocity(layers: Layers, top = 0, bottom = Infinity): number {
  return Math.min(...layers.filter((s) => s.bottom >= top && s.top <= bottom).map((s) => s.cs));
}

/** The lowest damping ratio β. No resonance at f is narrower than about βf. */
export function leastDamping(layers: Layers): number {
  return Math.min(...layers.map(({ damping }) => damping));
}

/**
 * ω in rad/s. On rigid bedrock statics are the limit ω → 0, taken where the dynamic terms, of order ω², fall to
 * 1e-12; the direct and reflected waves each diverge at 0 itself.
 */
export function angularFrequency(layers: Layers, frequency: number): number {
  return Math.max(2 * Math.PI * frequency, (1e-6 * slowestVelocity(layers)) / bedrockDepth(layers));
}
