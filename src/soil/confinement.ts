import { materialsOf, type Profile } from './profile.js';
import { strataOf } from './strata.js';

/** Soil between a boundary and stiffer ground, which must flow sideways if it cannot change its volume. */
export interface Confinement {
  /** The distance to the stiffer ground, m. */
  readonly gap: number;
  /** The smaller of the soil's Cp/Cs and the ratio of the two shear wave velocities. */
  readonly strength: number;
}

/** The interfaces below (`sense` 1) or above (−1) a depth, with how strongly each confines the soil up to it. */
export function confinementIn(profile: Profile): (z: number, sense: number) => Confinement[] {
  const [strata, materials] = [strataOf(profile), materialsOf(profile)];
  return (z, sense) => {
    const found: Confinement[] = [];
    let [slowest, incompressibility] = [Infinity, 0];
    const first = sense > 0 ? strata.findIndex(({ bottom }) => bottom > z) : strata.findLastIndex(({ top }) => top < z);
    for (let i = first; strata[i] && (sense > 0 ? Number.isFinite(strata[i].bottom) : i > 0); i += sense) {
      slowest = Math.min(slowest, materials[i].cs);
      incompressibility = Math.max(incompressibility, materials[i].cp / materials[i].cs);
      const contrast = (materials[i + sense]?.cs ?? Infinity) / slowest;
      found.push({
        gap: sense > 0 ? strata[i].bottom - z : z - strata[i].top,
        strength: Math.min(incompressibility, contrast),
      });
    }
    return found;
  };
}
