// What the summary and the plot show of a study: its chief curves, for each soil and as an envelope.
import {
  envelopeOf,
  NEGLIGIBLE,
  type Curve,
  type CurveSet,
  type EnvelopeCurve,
  type Label,
} from '../../../src/report/curves.js';
import { show } from '../../../src/support/errors.js';
import { curvesOf } from '../../study/curves.js';
import { entriesOf, type StudyCase, type StudyCurves, type AnyStudyResult } from '../../study/result.js';

export interface Shown extends Omit<CurveSet, 'curves'> {
  readonly key: keyof StudyCurves;
  /** `[case][curve]`, the same curves for each. */
  readonly cases: Curve[][];
  readonly envelope?: EnvelopeCurve[];
  /** The curves that are not chief, for each case. */
  readonly others: Curve[][];
}

export const caseName = ({ name, mu }: StudyCase): string =>
  [name, mu !== undefined && `μ = ${show(mu / 1e6, 4)} MPa`].filter(Boolean).join(', ');

/** Which of `labels` are more than what symmetry leaves of a zero, against the largest of the same unit and item. */
export function areSignificant(labels: readonly Label[], sizes: readonly number[]): boolean[] {
  const largest = new Map<string, number>();
  // Points stand or fall together, so that their table stays whole.
  const own = ({ point, item, quantity }: Label): string => `${point === undefined ? item : ''} ${quantity}`;
  const family = ({ point, item, unit }: Label): string =>
    `${point === undefined ? item : ''} [${unit.replace('rad', 'm')}]`;
  labels.forEach((label, i) => {
    for (const key of [own(label), family(label)]) largest.set(key, Math.max(largest.get(key) ?? 0, sizes[i] || 0));
  });
  return labels.map((label, i) => {
    const isKnown = label.point !== undefined || !Number.isNaN(sizes[i]);
    return isKnown && largest.get(own(label))! >= NEGLIGIBLE * largest.get(family(label))!;
  });
}

export function shownOf(result: AnyStudyResult): Shown[] {
  const all = result.cases.map((one) => one.results ?? curvesOf(result, one, {}));
  return entriesOf(all[0]).map(([key, { title, axis, curves }]) => {
    const sets = all.map((one) => one[key]!);
    const sizes = curves.map((_, c) =>
      sets
        .flatMap((set) => set.curves[c].values)
        .reduce((most, v) => (Number.isNaN(v) || most > Math.abs(v) ? most : Math.abs(v)), NaN),
    );
    // Levels and phases have NaN for a zero, and may well be 0 themselves.
    const isSize = ({ unit }: Label): boolean => !/^(dB|°)/.test(unit);
    const significant = areSignificant(
      curves,
      sizes.map((size, c) => (isSize(curves[c]) ? size : size * 0 + 1)),
    );
    const where = (chief: boolean): Curve[][] =>
      sets.map((set) => set.curves.filter((curve, c) => significant[c] && curve.chief === chief));
    const cases = where(true);
    const hasEnvelope = cases.length > 1 && key !== 'phase';
    const envelope = hasEnvelope ? envelopeOf(cases.map((own) => ({ title, curves: own }))).curves : undefined;
    return { key, title, axis, cases, envelope, others: where(false) };
  });
}
