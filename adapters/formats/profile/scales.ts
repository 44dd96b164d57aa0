// Settles the unit of each column, from its label, the options, its neighbours or its magnitude.
import { describe, FileError, show } from '../../../src/support/errors.js';
import { type Dimension, findUnit, foreignUnitIn, type Unit, type UnitSystem } from '../units.js';
import { type Column, dimensionOf } from './columns.js';
import type { Reading } from './options.js';

/** A column with its finite values above zero that have no unit of their own. */
export interface Sample extends Column {
  readonly values: readonly number[];
}

const unit = (dimension: Dimension, name: string): Unit => findUnit(dimension, name)!;
const SYSTEM_UNITS = { si: ['m', 'm/s'], km: ['km', 'km/s'], ft: ['ft', 'ft/s'] } as const;
/** In SI, what soil and rock may have. Each range is narrow enough for its usual units not to overlap. */
const USUAL = { density: [800, 3600], velocity: [15, 15_000], vs: [30, 4500] } as const;
/** Hardly any soil has less damping than this, in percent. */
const LEAST_PERCENT = 0.1;
const DENSITY_UNITS = ['kg/m³', 'g/cm³', 'kN/m³', 'pcf', 'N/m³', 'kcf'];

const largest = ({ values }: Sample): number => Math.max(...values);
const smallest = ({ values }: Sample): number => Math.min(...values);
const within = (value: number, [min, max]: readonly number[]): boolean => value >= min && value <= max;

function summary(sample: Sample): string {
  const [min, max] = [smallest(sample), largest(sample)].map((value) => show(value, 4));
  return `${describe(sample.label)} (${min === max ? min : `${min} to ${max}`})`;
}

function unclear(sample: Sample, problem: string, example: string): FileError {
  return new FileError(
    `Column ${summary(sample)} ${problem}. Give its unit in the header, or in --columns, as in ${sample.quantity}[${example}].`,
  );
}

function densityUnit(sample: Sample, { assume }: Reading): Unit {
  if (sample.unit) {
    // Light fill and concrete are welcome where the unit is stated; a slip of ten or more in the column is not.
    const { factor, name } = sample.unit;
    if (sample.isForced || (within(largest(sample) * factor, [300, 9000]) && smallest(sample) * factor >= 5))
      return sample.unit;
    throw new FileError(
      `Column ${summary(sample)} is not soil or rock in ${name}. Correct the values or the header, ` +
        `or confirm the unit in --columns, as in ${sample.quantity}[${name}].`,
    );
  }
  const found = DENSITY_UNITS.map((name) => unit('density', name)).find(({ factor }) =>
    sample.values.every((value) => within(value * factor, USUAL.density)),
  );
  if (!found) throw unclear(sample, 'fits no single unit of density', 'kg/m3');
  if (found.factor !== 1 || sample.quantity !== 'density') {
    assume(`Column ${summary(sample)} has no unit and is read in ${found.name}, the only one that fits.`);
  }
  return found;
}

function dampingUnit(sample: Sample, notes: string, { assume }: Reading): Unit {
  const [ratio, percent] = [unit('ratio', 'ratio'), unit('ratio', '%')];
  const [min, max] = [smallest(sample), largest(sample)];
  if (sample.unit === percent && max <= LEAST_PERCENT && !sample.isForced) {
    assume(
      `Column ${summary(sample)} is read in percent, as headed, which is very little. If it holds ratios, say so in --columns: damping[ratio].`,
    );
  }
  if (sample.unit) return sample.unit;
  if (/\bdamping( ratios?)?( is| are)?( given)?[ :]*(in |[([])(%|per ?cent)/i.test(notes)) {
    const reading =
      max > LEAST_PERCENT
        ? 'in percent, as a note in the file says'
        : 'as a ratio, though a note in the file says percent';
    assume(
      `Column ${summary(sample)} has no unit and is read ${reading}. --columns can say damping[%] or damping[ratio].`,
    );
    return max > LEAST_PERCENT ? percent : ratio;
  }
  if (max <= 0.2) return ratio;
  if (max <= 0.5 && min < 0.1) {
    assume(`Column ${summary(sample)} has no unit and is read as a ratio. For percent, write damping[%] in --columns.`);
    return ratio;
  }
  if (max <= 0.5 || min < 0.1 || max > 30) throw unclear(sample, 'may hold ratios or percentages', '%');
  assume(`Column ${summary(sample)} has no unit and is read in percent, since a ratio cannot exceed 0.5.`);
  return percent;
}

/** The unit in which the modulus gives the velocities of soil or rock, if there is only one. */
function modulusUnit(sample: Sample, isImperial: boolean, { assume }: Reading): Unit {
  const stiffness = sample.quantity === 'youngModulus' ? 1 / 2.7 : 1;
  const fits = ({ factor }: Unit): boolean =>
    sample.values.every((value) => within(Math.sqrt((stiffness * value * factor) / 2000), USUAL.vs));
  if (sample.unit) {
    if (sample.isForced || within(Math.sqrt((largest(sample) * sample.unit.factor) / 2000), [10, 10_000]))
      return sample.unit;
    throw unclear(sample, `is not soil or rock in ${sample.unit.name}`, 'MPa');
  }
  const names = isImperial ? ['psf', 'psi', 'ksf', 'ksi'] : ['Pa', 'kPa', 'MPa', 'GPa'];
  const fitting = names.map((name) => unit('modulus', name)).filter(fits);
  if (fitting.length !== 1) {
    throw unclear(
      sample,
      fitting.length ? `may be in ${fitting.map(({ name }) => name).join(' or ')}` : 'has no unit',
      'MPa',
    );
  }
  if (fitting[0].factor !== 1)
    assume(`Column ${summary(sample)} has no unit and is read in ${fitting[0].name}, the only one that fits.`);
  return fitting[0];
}

/** The unit of a length or a velocity that has none: SI, unless anything in the table speaks against it. */
function systemUnit(
  sample: Sample,
  known: ReadonlyMap<Sample, Unit>,
  notes: string,
  { options, assume }: Reading,
): Unit {
  const dimension = dimensionOf(sample.quantity);
  const inSystem = (system: UnitSystem): Unit => unit(dimension, SYSTEM_UNITS[system][dimension === 'length' ? 0 : 1]);
  if (options.units) {
    const noted = foreignUnitIn(notes) ?? /\bin (met(re|er)s|m\/s)\b|\bSI units\b/i.exec(notes)?.[0];
    const system = noted && (/km/i.test(noted) ? 'km' : /f|imperial|customary|inches/i.test(noted) ? 'ft' : 'si');
    if (system && system !== options.units)
      assume(`A note in the file says ${describe(noted)}, but --units ${options.units} is used.`);
    return inSystem(options.units);
  }
  if (dimension === 'velocity' && largest(sample) < USUAL.velocity[0]) {
    assume(`Column ${summary(sample)} has no unit and is read in km/s, the only one that fits.`);
    return inSystem('km');
  }
  const sibling = [...known].find(([other]) => other.unit && dimensionOf(other.quantity) === dimension);
  if (sibling && !(sibling[1].system === 'km' && dimension === 'velocity')) {
    if (sibling[1].factor !== 1)
      assume(
        `Column ${describe(sample.label)} has no unit and is read in ${sibling[1].name}, like ${describe(sibling[0].label)}.`,
      );
    return sibling[1];
  }
  // Velocities of 15 or more are not in km/s, whatever the lengths are in.
  const foreign = [...known].find(([, { system }]) => system === 'ft' || (system === 'km' && dimension === 'length'));
  const mention = [...known].every(([other, { system }]) => !other.unit || system !== 'si') && foreignUnitIn(notes);
  if (!foreign && mention) {
    throw new FileError(
      `Column ${summary(sample)} has no unit, and a note in the file says ${describe(mention)}. Give --units si, km or ft.`,
    );
  }
  if (!foreign) return inSystem('si');
  const [other, { name, system }] = foreign;
  throw new FileError(
    `Column ${summary(sample)} has no unit, and ${describe(other.label)} is in ${name}. ` +
      `Give --units ${system} if it is in ${inSystem(system!).name}, or --units si if it is in ${inSystem('si').name}.`,
  );
}

/** The unit of each sample. `notes` is the text around the table. */
export function settleUnits(samples: readonly Sample[], notes: string, reading: Reading): Map<Sample, Unit> {
  const { units } = reading.options;
  const known = new Map<Sample, Unit>();
  const of = (dimension: Dimension): Sample[] =>
    samples.filter(({ quantity, values }) => dimensionOf(quantity) === dimension && values.length > 0);
  for (const sample of samples) if (sample.unit) known.set(sample, sample.unit);
  for (const sample of of('density')) known.set(sample, densityUnit(sample, reading));
  const open = [...of('velocity'), ...of('length')].filter((sample) => !sample.unit);
  for (const sample of open) known.set(sample, systemUnit(sample, known, notes, reading));
  if (units && open.length === 0)
    reading.assume(`--units ${units} is not used: every length and velocity has its own unit.`);
  for (const sample of of('velocity')) {
    const { factor, name } = known.get(sample)!;
    if (sample.isForced || (within(largest(sample) * factor, USUAL.velocity) && smallest(sample) * factor >= 5))
      continue;
    throw new FileError(
      `Column ${summary(sample)} is not soil or rock in ${name}. Correct the values or the unit, ` +
        `or confirm it in --columns, as in ${sample.quantity}[${name}].`,
    );
  }
  const isImperial = [...known.values()].some(({ system }) => system === 'ft');
  for (const sample of of('modulus')) known.set(sample, modulusUnit(sample, isImperial, reading));
  for (const sample of of('ratio'))
    if (sample.quantity.startsWith('damping')) known.set(sample, dampingUnit(sample, notes, reading));
  return known;
}
