// A material from whichever of its equivalent quantities a row gives.
import { checkMaterial, type Damping, type Material } from '../../../src/soil/profile.js';
import { ProfileError, show } from '../../../src/support/errors.js';
import type { Entry } from './entries.js';
import type { Reading } from './options.js';
import { water } from './rows.js';

/** Cp/Cs = sqrt((2 − 2ν)/(1 − 2ν)). */
const velocityRatio = (poisson: number): number => Math.sqrt((2 - 2 * poisson) / (1 - 2 * poisson));
const poissonOf = (ratio: number): number => (ratio ** 2 - 2) / (2 * ratio ** 2 - 2);

const REMEDIES = {
  poisson: "no Vp or Poisson's ratio. Give --poisson, as in --poisson 0.33.",
  density: 'no density or unit weight. Give --density in kg/m³, as in --density 1900.',
  damping: 'no damping or Q. Give --damping as a ratio, as in --damping 0.02.',
};
type Gap = keyof typeof REMEDIES;
/** Stand-ins that let the reading go on to find what else is missing. They never reach a result. */
const STAND_INS = { poisson: 0.3, density: 2000, damping: 0 };

interface Sources {
  /** The option's value for a row that lacks the quantity. */
  fill(gap: Gap): number;
  /** Reports a remark once, for the first row that it applies to. */
  remark(text: string): void;
}

function checkValues({ where, values }: Entry): void {
  if (values.vs === 0 || values.shearModulus === 0) throw water(where);
  for (const [quantity, value] of Object.entries(values)) {
    const [isValid, range] =
      quantity === 'poisson'
        ? [value > -1 && value < 0.5, 'above -1 and below 0.5 (at most 0.4999 for saturated soil)']
        : /^q/.test(quantity)
          ? [value >= 1, 'at least 1 (for a column of 1/Q, write 1/qs or 1/qp in --columns)']
          : /Modulus|Weight|^density/.test(quantity)
            ? [value > 0, 'above 0']
            : [true, ''];
    if (!isValid) throw new ProfileError(`${where}: ${quantity} must be ${range}, not ${show(value)}.`);
  }
}

function dampingOf({ values }: Entry, { fill, remark }: Sources): Damping {
  // β = 1/(2Q).
  const fromQ = (q?: number, inverse?: number): number | undefined =>
    q !== undefined ? 1 / (2 * q) : inverse === undefined ? undefined : inverse / 2;
  const shearFromQ = fromQ(values.qs ?? values.q, values.inverseQs);
  const ownShear = values.dampingS ?? values.damping ?? shearFromQ;
  const shear = ownShear ?? fill('damping');
  const ownDilatational = values.dampingP ?? values.damping ?? fromQ(values.qp ?? values.q, values.inverseQp);
  const disagree = (damping = NaN, ofQ = NaN): boolean => Math.abs(damping - ofQ) > 0.1 * damping;
  if (disagree(shear, shearFromQ) || disagree(ownDilatational, fromQ(values.qp, values.inverseQp)))
    remark('the damping and Q disagree; the damping is used.');
  if (ownShear !== undefined && ownDilatational === undefined)
    remark('only the damping of S waves is given; it is used for P waves too.');
  const dilatational = ownDilatational ?? shear;
  const isOne = shear === dilatational && values.dampingP === undefined;
  return isOne ? { damping: shear } : { dampingS: shear, dampingP: dilatational };
}

function materialOf(entry: Entry, sources: Sources): Material {
  checkValues(entry);
  const { where, values } = entry;
  const { vs, vp, shearModulus, youngModulus } = values;
  const { fill, remark } = sources;
  const density =
    values.density ?? values.unitWeight ?? (vs && shearModulus ? shearModulus / vs ** 2 : fill('density'));
  const poisson = (): number =>
    values.poisson ?? (values.velocityRatio ? poissonOf(values.velocityRatio) : fill('poisson'));
  const shearFromYoung = (young: number): number => {
    if (vp === undefined || values.poisson !== undefined) return young / (2 + 2 * poisson());
    // With M = ρ Vp²: G = (3M + E − sqrt((M − E)(9M − E)))/8, the root with ν ≥ 0.
    const constrained = density * vp ** 2;
    if (constrained < young)
      throw new ProfileError(`${where}: Young's modulus exceeds ρ Vp², which no material allows. Check the units.`);
    return (3 * constrained + young - Math.sqrt((constrained - young) * (9 * constrained - young))) / 8;
  };
  const modulus = shearModulus ?? (vs === undefined && youngModulus ? shearFromYoung(youngModulus) : undefined);
  const cs = vs ?? (modulus === undefined ? undefined : Math.sqrt(modulus / density));
  if (cs === undefined)
    throw new ProfileError(`${where}: Vs (cs) or the shear modulus is missing. Fill it in, or remove the row.`);
  const cp = vp ?? cs * (values.velocityRatio ?? velocityRatio(poisson()));
  const differ = (a: number, b?: number): boolean => b !== undefined && Math.abs(a - b) > 0.05 * a;
  if (differ(density * cs ** 2, shearModulus)) remark('the shear modulus is not ρ Vs²; Vs is used.');
  if (differ(2 * density * cs ** 2 * (1 + poissonOf(cp / cs)), youngModulus))
    remark("Young's modulus does not fit the velocities and the density; these are used.");
  if (differ(cp / cs, values.velocityRatio)) remark('Vp/Vs is not the ratio of the velocities; these are used.');
  if (differ(density, values.unitWeight)) remark('the density and the unit weight disagree; the density is used.');
  if (Math.abs(poissonOf(cp / cs) - (values.poisson ?? NaN)) > 0.02)
    remark("Vp and Poisson's ratio disagree; Vp is used.");
  return checkMaterial({ cs, cp, density, ...dampingOf(entry, sources) }, where);
}

function densityOption({ options: { density }, assume }: Reading): number | undefined {
  if (density === undefined || density > 5) return density;
  assume(`--density ${density} is read in g/cm³, the only unit that fits.`);
  return 1000 * density;
}

/** The material of each entry. Options fill gaps only, and one that finds no gap is reported. */
export function findMaterials(entries: readonly Entry[], reading: Reading): Material[] {
  const { options, assume, needs } = reading;
  const given = { poisson: options.poisson, density: densityOption(reading), damping: options.damping };
  const gaps: Record<Gap, Set<Entry>> = { poisson: new Set(), density: new Set(), damping: new Set() };
  const remarks = new Set<string>();
  const materials = entries.map((entry) =>
    materialOf(entry, {
      fill(gap) {
        gaps[gap].add(entry);
        return given[gap] ?? STAND_INS[gap];
      },
      remark(text) {
        if (!remarks.has(text)) assume(`${entry.where}: ${text}`);
        remarks.add(text);
      },
    }),
  );
  for (const gap of Object.keys(gaps) as Gap[]) {
    const [first] = gaps[gap];
    const count = gaps[gap].size;
    if (given[gap] === undefined) {
      if (first) needs.push(`${count === entries.length ? 'The file' : first.where} has ${REMEDIES[gap]}`);
    } else if (count === 0) {
      assume(`--${gap} is not used: it fills gaps only, and every row has its own value.`);
    } else if (count < entries.length) {
      assume(`--${gap} is used for ${count} of ${entries.length} rows; the others keep their own values.`);
    }
  }
  return materials;
}
