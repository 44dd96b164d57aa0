// The canonical profile, also with other spellings of its keys and with gaps for the options to fill.
import { isRecord } from '../../../src/support/checks.js';
import { describe, FileError, ProfileError } from '../../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../../src/support/limits.js';
import { toSi } from '../units.js';
import { isRemarkOnAnother, toColumn } from './columns.js';
import type { Entry } from './entries.js';
import { applyBase, checkDepths, findLayering, type Layering } from './layering.js';
import type { Reading } from './options.js';

/** The keys of a profile, and those that only describe it. */
const KNOWN_KEYS = /^(layers|base|halfspace|units|name|title|description|comments?|notes?|source|\$schema)$/i;

const valueOf = (record: Record<string, unknown>, name: string): unknown =>
  record[Object.keys(record).find((key) => key.trim().toLowerCase() === name) ?? name];

function toEntry(value: unknown, where: string, unread: Set<string>): Entry {
  if (!isRecord(value)) {
    throw new ProfileError(`${where} must be an object with cs, cp, density and damping, not ${describe(value)}.`);
  }
  const values: Entry['values'] = {};
  for (const [key, number] of Object.entries(value)) {
    const column = isRemarkOnAnother(key, Object.keys(value)) ? undefined : toColumn(key, 0);
    if (!column) unread.add(key);
    if (!column || number === null) continue;
    const { quantity, unit } = column;
    if (typeof number !== 'number' || !Number.isFinite(number)) {
      throw new ProfileError(`${where}: ${key} must be a finite number, not ${describe(number)}.`);
    }
    if (values[quantity] !== undefined) throw new ProfileError(`${where} gives ${quantity} twice. Keep one.`);
    if (!unit && /Modulus|Weight/.test(quantity)) {
      throw new FileError(`${where}: ${key} needs its unit in the key, as in "G [MPa]" or "unit weight [kN/m3]".`);
    }
    values[quantity] = unit ? toSi(number, unit) : number;
  }
  if (values.damping !== undefined && (values.dampingS ?? values.dampingP) !== undefined) {
    throw new ProfileError(`${where}: give damping, or dampingS and dampingP, but not both kinds.`);
  }
  return { where, words: [], values };
}

/** JSON is in SI. A dimensionless model stays as it is, but 1.8 beside a real velocity can only be g/cm³. */
function checkMagnitudes(entries: readonly Entry[], { assume, options }: Reading): void {
  if (options.units === 'si') return;
  const light = entries.filter(({ values: { density = NaN } }) => density >= 0.8 && density <= 3.6);
  if (light.length > 0 && entries.every(({ values }) => values.vs! >= 15)) {
    assume(
      `${light[0].where}: the density ${light[0].values.density} is read in g/cm³, the only unit that fits. --units si keeps it in kg/m³.`,
    );
    for (const { values } of light) values.density = Number((1000 * values.density!).toPrecision(15));
  }
  const odd = entries.find(
    ({ values: { density = NaN, vs = NaN } }) => density !== 1 && vs !== 1 && (density < 250 || vs < 10),
  );
  if (odd)
    assume(
      `${odd.where} is read in m/s and kg/m³, as JSON always is, though its values are far below those of soil. --units si confirms that.`,
    );
}

/** The profiles in a JSON value: itself, or each of a list. */
export function jsonModels(value: unknown): unknown[] {
  const isList =
    Array.isArray(value) && value.length > 0 && value.every((each) => isRecord(each) && valueOf(each, 'layers'));
  return isList ? value : [Array.isArray(value) ? { layers: value } : value];
}

export function jsonLayering(value: unknown, reading: Reading): Layering {
  const [list, base, halfspace, units] = ['layers', 'base', 'halfspace', 'units'].map((key) =>
    isRecord(value) ? valueOf(value, key) : undefined,
  );
  if (!Array.isArray(list))
    throw new ProfileError('A JSON profile must be an object with a list "layers" (which may be empty) and a "base".');
  requireWithinLimit('layers', list.length, limits.layers, 'Merge thin layers of similar soil.');
  const stated = [units ?? [], reading.options.units ?? []]
    .flat()
    .find((each) => typeof each !== 'string' || each.toLowerCase() !== 'si');
  if (stated !== undefined) {
    throw new FileError(
      `A JSON profile is in SI, so units of ${describe(stated)} cannot apply. Put other units in the keys, as in "thickness [ft]".`,
    );
  }
  const unread = new Set(Object.keys(value as object).filter((key) => !KNOWN_KEYS.test(key.trim())));
  if (base != null && halfspace != null) unread.add('halfspace');
  const entries = list.map((layer, index) => toEntry(layer, `Layer ${index + 1}`, unread));
  const given = base ?? halfspace ?? undefined;
  const isRigid = typeof given === 'string' && given.trim().toLowerCase() === 'rigid';
  if (given !== undefined && !isRigid && !isRecord(given)) {
    throw new ProfileError(`The base must be "rigid" or the material of a halfspace, not ${describe(given)}.`);
  }
  const below = isRecord(given) ? toEntry(given, 'The base', unread) : undefined;
  checkMagnitudes(below ? [...entries, below] : entries, reading);
  if (below?.values.thickness) reading.assume('The base is a halfspace, so its thickness is not used.');
  if (unread.size > 0) reading.passOver(`Not read: ${[...unread].slice(0, 20).map(describe).join(', ')}.`);
  if (given === undefined) return findLayering(entries, false, reading);
  const layers = entries.map((entry) => {
    if (entry.values.thickness === undefined) throw new ProfileError(`${entry.where}: thickness is missing.`);
    return { entry, thickness: entry.values.thickness };
  });
  for (const key of ['depth', 'top', 'bottom'] as const)
    checkDepths(below ? [...entries, below] : entries, key, reading);
  return applyBase({ layers, base: below ?? 'rigid' }, reading);
}
