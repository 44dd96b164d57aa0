import { describe, FileError, InputError } from '../../../src/support/errors.js';
import { bracketedUnit, type Meaning, type Term, vocabulary } from '../labels.js';
import { findUnit, type Unit, unitNames } from '../units.js';
import type { Reading } from './options.js';

const SPEED = 'velocity|velocities|vel|speed|interval|vitesse|velocidad|geschwindigkeit';
const DAMPING = 'damping|damp|dampfung|daempfung|demping|amortissement|amortiguamiento|smorzamento|xi|zeta|dmin';
const DAMPING_EXTRAS = 'material|hysteretic|critical|factor|coefficient|min|minimum|beta|d|h';
const DEPTH = 'depths?|tiefe|profondeur|profundidad|profondita|diepte|z';
const SMALL_STRAIN = 'max|maximum|dynamic|dyn|0|o';
const QUALITY = 'quality|factor|attenuation';

const TERMS = {
  thickness: {
    dimension: 'length',
    names:
      'thickness(?:es)?|thick|thk|thkn|h|dz|deltaz|dicke|schichtdicke|m(?:a|ae)chtigkeit|dikte|epaisseur|espesor|spessore',
    withUnit: 'height|t|th|d',
    extras: 'i',
  },
  depth: { dimension: 'length', names: DEPTH, extras: 'range|interval|below|ground|surface|bgl|bgs|fromto' },
  top: { dimension: 'length', names: 'top|from|upper|start', extras: `${DEPTH}|to|at` },
  bottom: { dimension: 'length', names: 'bottom|bot|btm|base|to|lower|end', extras: `${DEPTH}|at` },
  vs: {
    dimension: 'velocity',
    names: `vs|cs|vsh|vsv|swv|(?:s|shear)(?:wave)?(?:${SPEED})|(?:${SPEED})(?:s|shear)|swave|shearwave|scherwellen?geschwindigkeit`,
    withUnit: 'beta|s|shear',
    extras: SPEED,
  },
  vp: {
    dimension: 'velocity',
    names: `vp|cp|(?:p|compression(?:al)?|comp|dilatational|pressure|primary|longitudinal)(?:wave(?:${SPEED})?|${SPEED})|(?:${SPEED})(?:p|comp)`,
    withUnit: 'alpha|p|compression(?:al)?',
    extras: SPEED,
  },
  shearModulus: {
    dimension: 'modulus',
    names: 'shearmod(?:ulus)?|schubmodul|gmax|g0|g',
    withUnit: 'mu|gs|gd',
    extras: SMALL_STRAIN,
  },
  youngModulus: {
    dimension: 'modulus',
    names: 'youngs?(?:modulus)?|elasticmodulus|modulusofelasticity',
    withUnit: 'e|es|ed|emodul(?:us)?',
    extras: SMALL_STRAIN,
  },
  poisson: {
    dimension: 'ratio',
    names: 'poissons?|poiss?|nu|pr|querdehnzahl|poissonzahl',
    extras: 'v|mu|sigma|coefficient|de|di',
  },
  velocityRatio: { dimension: 'ratio', names: 'vpvs|cpcs' },
  density: {
    dimension: 'density',
    names: 'density|densities|dens|den|rho|dichte|dichtheid|densite|densidad|densita|massevolumique',
    withUnit: 'ro|r|p|d|mass',
    extras: 'bulk|total|wet|moist|sat|saturated|b|t',
  },
  unitWeight: {
    dimension: 'density',
    names: '(?:unit|specific|volumetric)(?:weight|wt|w)|gamma|uw|wichte|poidsvolumique|pesounitario',
    withUnit: 'weight|wt|g|y|w',
    extras: 'bulk|total|wet|moist|sat|saturated|b|t',
  },
  damping: { dimension: 'ratio', names: `${DAMPING}|beta`, withUnit: 'd|h|d0', extras: DAMPING_EXTRAS },
  dampingS: {
    dimension: 'ratio',
    names: `(?:${DAMPING}|beta|d)(?:s|shear|vs)|(?:s|shear)(?:wave)?(?:${DAMPING})|dampingratios`,
    extras: `${DAMPING_EXTRAS}|${DAMPING}`,
  },
  dampingP: {
    dimension: 'ratio',
    names: `(?:${DAMPING}|beta|d)(?:p|vp)|(?:p|compression(?:al)?|dilatational)(?:wave)?(?:${DAMPING})|dampingratiop`,
    extras: `${DAMPING_EXTRAS}|${DAMPING}`,
  },
  q: { dimension: 'ratio', names: 'q|qualityfactor', extras: QUALITY },
  qs: { dimension: 'ratio', names: 'qs|qbeta|qmu', extras: `${QUALITY}|s|shear` },
  qp: { dimension: 'ratio', names: 'qp|qalpha', extras: `${QUALITY}|p` },
  inverseQs: { dimension: 'ratio', names: '1qs?|qs?inv|invqs?' },
  inverseQp: { dimension: 'ratio', names: '1qp|qpinv|invqp' },
} satisfies Record<string, Term>;

export type Quantity = keyof typeof TERMS;

const termOf = vocabulary<Quantity>(
  TERMS,
  'layers?|stratum|soil|of|the|in|wave|ratio|mass|small|low|strain|initial|mean|avg|average|coeff?|measured|assumed|estimated|design',
);

/** A ratio such as G/Gmax is no modulus. */
export const meaningOf: typeof termOf = (label) => termOf(/^\W*([ge])\s*\/\s*\1/i.test(label) ? '' : label);

export const dimensionOf = (quantity: Quantity): Term['dimension'] => TERMS[quantity].dimension;
export const GEOMETRY: readonly Quantity[] = ['thickness', 'depth', 'top', 'bottom'];
export const STIFFNESS: readonly Quantity[] = ['vs', 'shearModulus', 'youngModulus'];

export interface Column {
  readonly quantity: Quantity;
  readonly index: number;
  readonly label: string;
  readonly unit?: Unit;
  /** The unit comes from --columns, and holds however odd the values look. */
  readonly isForced?: boolean;
}

const LAYOUTS = new Map([
  ['pygrt', 'thickness[km],vp[km/s],vs[km/s],density[g/cm3],qp,qs'],
  ['openhvsr', 'vp,vs,density[g/cm3],thickness,qp,qs'],
  ['pyseismosoil', 'thickness,vs,damping,density,-'],
]);
export const COLUMNS_EXAMPLE = `as in --columns thickness,vs,vp,density,damping (- skips a column), or a layout: ${[...LAYOUTS.keys()].join(', ')}`;
const STATISTIC = /^(co?v|c\.o\.v\.?|std|st\.? ?dev|sd|sigma|σ|err(or)?|uncertainty|±)/i;
const SKIP = /^(|-|_|x|skip|ignore|none)$/i;

/** The column that a label stands for. `otherUnit` serves if the label has none and it fits. */
export function toColumn(label: string, index: number, otherUnit?: string): Column | undefined {
  const meaning = meaningOf(label);
  if (!meaning) return undefined;
  const { quantity } = meaning;
  const dimension = dimensionOf(quantity);
  const unit = findUnit(dimension, meaning.unit ?? otherUnit ?? '');
  if (meaning.unit !== undefined && !unit) {
    throw new FileError(
      `Column ${describe(label)} has the unknown unit ${describe(meaning.unit)}. Use one of ${unitNames(dimension)}, ` +
        'in the header or through --columns.',
    );
  }
  return { quantity, index, label, unit };
}

/** The names in --columns. The Q columns of a layout may be missing from a table of `width` columns. */
export function columnNames(columns: string | readonly string[], width: number): string[] {
  const given = [columns].flat().join(',').trim();
  const layout = LAYOUTS.get(given.toLowerCase());
  const text = (width === 4 ? layout?.replace(',qp,qs', '') : layout) ?? given;
  return text.split(/[,;]/.test(text) ? /[,;]/ : /\s+/).map((name) => name.trim());
}

/** Whether a label such as "Vs (COV)" only remarks on a quantity that another of the `labels` gives. */
export function isRemarkOnAnother(label: string, labels: readonly string[]): boolean {
  const isUsable = ({ quantity, unit }: Meaning<Quantity>): boolean =>
    unit === undefined || !!findUnit(dimensionOf(quantity), unit);
  const meaning = meaningOf(label);
  if (!meaning || isUsable(meaning)) return false;
  const alike = [GEOMETRY, STIFFNESS].find((kind) => kind.includes(meaning.quantity)) ?? [meaning.quantity];
  return (
    STATISTIC.test(meaning.unit!) ||
    labels.map(meaningOf).some((other) => other && alike.includes(other.quantity) && isUsable(other))
  );
}

/** The columns that --columns names. A unit in the header still counts, and a contradiction is reported. */
export function namedColumns(names: readonly string[], labels: readonly string[], { assume }: Reading): Column[] {
  const columns = names.flatMap((name, index) => {
    const label = labels[index] ?? '';
    const inHeader = meaningOf(label);
    const headerUnit = inHeader?.unit ?? bracketedUnit(label);
    const column = toColumn(name, index, headerUnit);
    if (!column) {
      if (!SKIP.test(name))
        assume(`${describe(name)} in --columns is not a known quantity, so column ${index + 1} is skipped.`);
      return [];
    }
    const unitInHeader = findUnit(dimensionOf(column.quantity), headerUnit ?? '');
    if ((inHeader && inHeader.quantity !== column.quantity) || (unitInHeader && unitInHeader !== column.unit)) {
      assume(`Column ${index + 1} is headed ${describe(label)}, but is read as ${name}, as --columns says.`);
    }
    return [{ ...column, isForced: meaningOf(name)?.unit !== undefined }];
  });
  const twice = columns.find((column) => columns.find(({ quantity }) => quantity === column.quantity) !== column);
  if (twice) throw new InputError(`--columns names ${twice.quantity} twice. Write - for a column to skip.`);
  return columns;
}

/** The columns of a header. Of a quantity given in two units, the first is read. */
export function headerColumns(
  labels: readonly string[],
  hasValues: (index: number) => boolean,
  { assume }: Reading,
): Column[] {
  const filled = labels.filter((_, index) => hasValues(index));
  const found = labels.flatMap((label, index) =>
    hasValues(index) && !isRemarkOnAnother(label, filled) ? (toColumn(label, index) ?? []) : [],
  );
  // "d" is a thickness in much of Europe and a depth elsewhere, so any other length comes first.
  const bareD = found.find(({ quantity, label }) => quantity === 'thickness' && /^d(?![a-z])/i.test(label));
  const isNeeded = found.every((column) => column === bareD || !GEOMETRY.includes(column.quantity));
  if (bareD && isNeeded)
    assume(`Column ${describe(bareD.label)} is read as thickness. If it is a depth, say so with --columns.`);
  const all = found.filter((column) => isNeeded || column !== bareD);
  return all.filter((column) => {
    const first = all.find(({ quantity }) => quantity === column.quantity)!;
    if (first === column) return true;
    const both = `Columns ${first.index + 1} and ${column.index + 1} (${describe(first.label)}, ${describe(column.label)}) both give ${column.quantity}`;
    if (!first.unit || !column.unit || first.unit === column.unit) {
      throw new FileError(`${both}. Choose with --columns, which names every column in order (- skips one).`);
    }
    assume(`${both}; the first is read. --columns can choose the other.`);
    return false;
  });
}
