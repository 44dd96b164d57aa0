import { requireInteger } from '../support/checks.js';
import { checkProfile, dampingRatios, materialsOf, type Material, type Profile } from './profile.js';

/** The Lamé constants of an undamped material, Pa. */
export interface Lame {
  readonly mu: number;
  readonly lambda: number;
}

export function lameOf({ cs, cp, density }: Material): Lame {
  return { mu: density * cs * cs, lambda: density * (cp * cp - 2 * cs * cs) };
}

/**
 * The profile with other Lamé constants in one layer. Layers count from 1 at the surface, and the halfspace comes
 * last. A constant that is not given stays as it is, as do density and damping.
 */
export function withLame(profile: Profile, layer: number, change: Partial<Lame>): Profile {
  const materials = materialsOf(profile);
  const old = materials[requireInteger('The layer', layer, 1, materials.length) - 1];
  const { mu = lameOf(old).mu, lambda = lameOf(old).lambda } = change;
  const changed = { ...old, cs: Math.sqrt(mu / old.density), cp: Math.sqrt((lambda + 2 * mu) / old.density) };
  return checkProfile({
    layers: profile.layers.map((kept, i) => (i === layer - 1 ? changed : kept)),
    base: layer > profile.layers.length ? changed : profile.base,
  });
}

/** The first way in which two profiles differ by more than rounding, in words; undefined if they are the same site. */
export function profileDifference(a: Profile, b: Profile): string | undefined {
  if (a.layers.length !== b.layers.length) return `${a.layers.length} layer(s) against ${b.layers.length}`;
  if ((a.base === 'rigid') !== (b.base === 'rigid')) return 'rigid bedrock against a halfspace';
  const values = (profile: Profile, i: number): Record<string, number> => {
    const { cs, cp, density } = materialsOf(profile)[i];
    const { shear, dilatational } = dampingRatios(materialsOf(profile)[i]);
    return { thickness: profile.layers[i]?.thickness ?? 0, cs, cp, density, dampingS: shear, dampingP: dilatational };
  };
  for (let i = 0; i < materialsOf(a).length; i++) {
    const other = values(b, i);
    for (const [key, value] of Object.entries(values(a, i))) {
      if (Math.abs(value - other[key]) <= 1e-9 * value) continue;
      return `${i < a.layers.length ? `layer ${i + 1}` : 'the halfspace'} has ${key} ${value} against ${other[key]}`;
    }
  }
  return undefined;
}
