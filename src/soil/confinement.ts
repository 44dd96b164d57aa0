import { materialsOf, type Profile } from './profile.js';
import { layersOf } from './layers.js';

/** Soil between a boundary and stiffer ground, which must flow sideways if it cannot change its volume. */
export interface Confinement {
  /** The distance to the stiffer ground, m. */
  readonly gap: number;
  /** The smaller of the soil's Cp/Cs and the ratio of the two shear wave velocities. */
  readonly strength: number;
}

/** What a mesh needs to know of a layer. Rigid bedrock lies under the last one if that has a finite bottom. */
export interface LayerOutline {
  readonly top: number;
  readonly bottom: number;
  /** m/s. Where it is unknown, any neighbour counts as rigid. */
  readonly cs?: number;
  /** Cp/Cs. */
  readonly ratio: number;
}

export function layerOutlines(profile: Profile): LayerOutline[] {
  const materials = materialsOf(profile);
  return layersOf(profile).map(({ top, bottom, cs }, i) => ({ top, bottom, cs, ratio: materials[i].cp / cs }));
}

/** The interfaces below (`sense` 1) or above (−1) a depth, with how strongly each confines the soil up to it. */
export function confinementIn(layers: readonly LayerOutline[], z: number, sense: number): Confinement[] {
  const found: Confinement[] = [];
  let [slowest, ratio] = [Infinity, 0];
  const first = sense > 0 ? layers.findIndex(({ bottom }) => bottom > z) : layers.findLastIndex(({ top }) => top < z);
  for (let i = first; layers[i] && (sense > 0 ? Number.isFinite(layers[i].bottom) : i > 0); i += sense) {
    slowest = Math.min(slowest, layers[i].cs ?? Infinity);
    ratio = Math.max(ratio, layers[i].ratio);
    const contrast = (layers[i + sense]?.cs ?? Infinity) / slowest || Infinity;
    found.push({ gap: sense > 0 ? layers[i].bottom - z : z - layers[i].top, strength: Math.min(ratio, contrast) });
  }
  return found;
}
