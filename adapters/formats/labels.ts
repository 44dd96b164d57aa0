import { type Dimension, findUnit, isUnit } from './units.js';

/** How one quantity is written in headers. The patterns match lower case without spaces or punctuation. */
export interface Term {
  readonly dimension: Dimension;
  readonly names: string;
  /** Names that mean this quantity only beside a fitting unit: "G (MPa)" but not "G (%)". */
  readonly withUnit?: string;
  /** Words that may stand beside a name. */
  readonly extras?: string;
}

export interface Meaning<Q extends string> {
  readonly quantity: Q;
  /** As written; it may be one that is not known. */
  readonly unit?: string;
}

export type Vocabulary<Q extends string> = (label: string) => Meaning<Q> | undefined;

interface Pattern<Q> {
  readonly quantity: Q;
  readonly dimension: Dimension;
  readonly always: RegExp;
  readonly withUnit?: RegExp;
}

const GREEK: Record<string, string> = {
  α: 'alpha',
  β: 'beta',
  γ: 'gamma',
  ζ: 'zeta',
  μ: 'mu',
  ν: 'nu',
  υ: 'nu',
  ξ: 'xi',
  ρ: 'rho',
  δ: 'delta',
};
/** The label of a column that numbers the rows. */
export const COUNTER =
  /^(#|n[or°]?\.?|i|id|idx|index|row|count(er)?|(sample|step|point)s?[ _]*(no\.?|nr|number|index|#)?|unnamed.*)$/i;
const BRACKETS = /[([{]([^)\]}]*)[)\]}]/g;
const LONGEST_LABEL = 100;

function letters(text: string): string {
  return text
    .toLowerCase()
    .normalize('NFD')
    .replace(/[α-ω]/g, (letter) => GREEK[letter] ?? letter)
    .replace(/[^\p{L}\d]/gu, '');
}

/** The known unit in a label's brackets. */
export function bracketedUnit(label: string): string | undefined {
  return Array.from(label.slice(0, LONGEST_LABEL).matchAll(BRACKETS), (match) =>
    match[1].replace(/^in +/i, ''),
  ).findLast(isUnit);
}

/** The ways to read a label as a name and a unit, likeliest first. */
function readings(label: string): [name: string, unit?: string][] {
  const unit = bracketedUnit(label);
  if (unit) return [[label.replace(BRACKETS, (whole) => (whole.includes(unit) ? ' ' : whole)), unit]];
  const suffixes = Array.from(
    label.matchAll(/[\s_,:/.-]+|(?=%)|(?<=[a-z])(?=[A-Z])/g),
    ({ 0: gap, index }): [string, string] => [label.slice(0, index), label.slice(index + gap.length)],
  ).filter(([, suffix]) => isUnit(suffix));
  const unknown = Array.from(label.matchAll(BRACKETS)).at(-1);
  const whole: [string][] = label.includes('%') ? [] : [[label]];
  return [
    ...suffixes,
    ...whole,
    ...(unknown ? [[label.replace(unknown[0], ' '), unknown[1]] as [string, string]] : []),
  ];
}

/** Recognises labels such as "Shear wave velocity, Vs (m/s)" or "vs_mps". `fillers` may stand beside any name. */
export function vocabulary<Q extends string>(terms: Record<Q, Term>, fillers: string): Vocabulary<Q> {
  const compile = (): Pattern<Q>[] =>
    (Object.entries(terms) as [Q, Term][]).map(([quantity, { dimension, names, withUnit, extras }]) => {
      const beside = [fillers, extras, withUnit].filter(Boolean).join('|');
      const around = (core: string): RegExp => new RegExp(`^(?:${beside}){0,4}(?:${core})(?:${beside}|${names}){0,5}$`);
      return { quantity, dimension, always: around(names), withUnit: withUnit ? around(withUnit) : undefined };
    });
  // Compiled on first use, since most commands read no table.
  let patterns: Pattern<Q>[] | undefined;
  const recognise: Vocabulary<Q> = (label) => {
    patterns ??= compile();
    for (const [name, unit] of readings(label)) {
      const key = letters(name);
      const found = patterns.find(({ dimension, always, withUnit }) => {
        if (unit === undefined || !isUnit(unit)) return always.test(key);
        return findUnit(dimension, unit) && (always.test(key) || withUnit?.test(key));
      });
      if (found) return { quantity: found.quantity, unit };
    }
    return undefined;
  };
  // The search for a header asks about the same labels many times.
  const seen = new Map<string, Meaning<Q> | undefined>();
  return (label) => {
    if (label.length > LONGEST_LABEL) return undefined;
    if (seen.size > 10_000) seen.clear();
    if (!seen.has(label)) seen.set(label, recognise(label));
    return seen.get(label);
  };
}
