import { isRecord } from '../support/checks.js';
import { describe, ProfileError, show, type WarningHandler } from '../support/errors.js';
import { limits, requireWithinLimit } from '../support/limits.js';

/** Hysteretic damping ratios: one for both waves, or one each. */
export type Damping = { readonly damping: number } | { readonly dampingS: number; readonly dampingP: number };

export type Material = {
  /** Shear wave velocity, m/s. */
  readonly cs: number;
  /** Dilatational wave velocity, m/s. */
  readonly cp: number;
  /** kg/m³. */
  readonly density: number;
} & Damping;

export type Layer = {
  /** m. */
  readonly thickness: number;
} & Material;

/** Horizontal layers from the surface down, on a halfspace or on rigid bedrock. */
export interface Profile {
  readonly layers: readonly Layer[];
  readonly base: Material | 'rigid';
}

const MAX_DAMPING = 0.5;
/** Wide of any soil, rock or structural material, yet far from where float64 overflows. */
const RANGES = {
  thickness: [1e-6, 1e7, 'm'],
  cs: [1e-3, 1e6, 'm/s'],
  cp: [1e-3, 1e7, 'm/s'],
  density: [1e-3, 1e7, 'kg/m³'],
} as const;

/** The layers, then the halfspace if there is one. */
export function materialsOf({ layers, base }: Profile): readonly Material[] {
  return base === 'rigid' ? layers : [...layers, base];
}

export function dampingRatios(material: Material): { shear: number; dilatational: number } {
  return 'damping' in material
    ? { shear: material.damping, dilatational: material.damping }
    : { shear: material.dampingS, dilatational: material.dampingP };
}

function field(record: Record<string, unknown>, key: string, where: string): number {
  const value = record[key];
  if (value === undefined) throw new ProfileError(`${where}: ${key} is missing.`);
  if (typeof value !== 'number' || !Number.isFinite(value)) {
    throw new ProfileError(`${where}: ${key} must be a finite number, not ${describe(value)}.`);
  }
  return value;
}

function positiveField(record: Record<string, unknown>, key: keyof typeof RANGES, where: string): number {
  const value = field(record, key, where);
  const [min, max, unit] = RANGES[key];
  if (key === 'cs' && value === 0) {
    throw new ProfileError(`${where}: cs is 0, which is water. Fluid layers are not supported; remove the layer.`);
  }
  if (value <= 0) throw new ProfileError(`${where}: ${key} must be above 0 ${unit}, not ${show(value)}.`);
  if (value < min || value > max) {
    throw new ProfileError(`${where}: ${key} is ${show(value)} ${unit}, outside ${min} to ${max}. Check its unit.`);
  }
  return value;
}

function dampingField(record: Record<string, unknown>, key: string, where: string): number {
  const value = field(record, key, where);
  if (value >= 0 && value <= MAX_DAMPING) return value;
  throw new ProfileError(
    `${where}: ${key} must be a ratio from 0 to ${MAX_DAMPING} (0.05 for 5%), not ${show(value)}.`,
  );
}

function checkDamping(record: Record<string, unknown>, where: string): Damping {
  if (record.dampingS === undefined && record.dampingP === undefined) {
    return { damping: dampingField(record, 'damping', where) };
  }
  if (record.damping !== undefined) {
    throw new ProfileError(`${where}: give damping, or dampingS and dampingP, but not both kinds.`);
  }
  return { dampingS: dampingField(record, 'dampingS', where), dampingP: dampingField(record, 'dampingP', where) };
}

function requireRecord(value: unknown, where: string): Record<string, unknown> {
  if (isRecord(value)) return value;
  throw new ProfileError(`${where} must be an object with cs, cp, density and damping, not ${describe(value)}.`);
}

/** A checked copy of a material; `where` names it in errors. */
export function checkMaterial(value: unknown, where: string): Material {
  const record = requireRecord(value, where);
  const cs = positiveField(record, 'cs', where);
  const cp = positiveField(record, 'cp', where);
  // The bulk modulus ρ(cp² − 4/3 cs²) is positive.
  const lowest = cs * Math.sqrt(4 / 3);
  if (cp <= lowest) {
    throw new ProfileError(
      `${where}: cp is ${show(cp)} m/s but must exceed ${show(lowest, 4)} m/s (1.155 cs) for a positive bulk ` +
        'modulus. Check that cs and cp are not swapped.',
    );
  }
  return { cs, cp, density: positiveField(record, 'density', where), ...checkDamping(record, where) };
}

/** A checked copy of a profile, in canonical form. Throws a `ProfileError` that names the layer and the field. */
export function checkProfile(value: unknown): Profile {
  if (!isRecord(value) || !Array.isArray(value.layers)) {
    throw new ProfileError('A profile must be an object with a list "layers" (which may be empty) and a "base".');
  }
  requireWithinLimit('layers', value.layers.length, limits.layers, 'Merge thin layers of similar soil.');
  const layers = Array.from(value.layers, (layer: unknown, index): Layer => {
    const where = `Layer ${index + 1}`;
    const thickness = positiveField(requireRecord(layer, where), 'thickness', where);
    return { thickness, ...checkMaterial(layer, where) };
  });
  if (value.base === 'rigid') {
    if (layers.length === 0) throw new ProfileError('A profile on rigid bedrock needs at least one layer.');
    return { layers, base: 'rigid' };
  }
  if (!isRecord(value.base)) {
    throw new ProfileError(`The base must be "rigid" or the material of a halfspace, not ${describe(value.base)}.`);
  }
  return { layers, base: checkMaterial(value.base, 'The base (halfspace)') };
}

/** Below these, a value is more likely in g/cm³ or kN/m³, or in km/s, than that of any soil. */
const LIKELY_LEAST = { density: 25, cs: 10 } as const;

/** The lightest fill that is built with, expanded polystyrene, has about 11 kg/m³; steel has 7.85 g/cm³. */
const LIKELY_LEAST_IN_SOLIDS = { density: 10, cs: 10 } as const;

/** Warns of a solid's material that does not look like one in SI units. */
export function warnOfOddMaterial(material: Material, where: string, warn: WarningHandler): void {
  const key = (['density', 'cs'] as const).find((name) => material[name] < LIKELY_LEAST_IN_SOLIDS[name]);
  if (!key) return;
  warn({
    name: 'AssumptionWarning',
    message: `${where}: ${key} is taken as ${show(material[key], 4)} ${RANGES[key][2]}, far below that of any building material. Unless that is meant, check its units: m/s and kg/m³.`,
  });
}

/** Warns of the first material of a checked profile that does not look like soil in SI units. */
export function warnOfOddUnits(profile: Profile, warn: WarningHandler): void {
  for (const [i, material] of materialsOf(profile).entries()) {
    const key = (['density', 'cs'] as const).find((name) => material[name] < LIKELY_LEAST[name]);
    if (!key) continue;
    return warn({
      name: 'AssumptionWarning',
      message: `${i < profile.layers.length ? `Layer ${i + 1}` : 'The base (halfspace)'}: ${key} is taken as ${show(material[key], 4)} ${RANGES[key][2]}, far below that of any soil. Unless the model is scaled, check its units: m, m/s, kg/m³, and Pa for moduli.`,
    });
  }
}
