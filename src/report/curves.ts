// Results as named curves over one axis, and what is found by comparing them: insertion loss and envelope.
import { groupBy } from '../numerics/sequences.js';
import { decibels } from './motion.js';

/** What a result is of. */
export interface Label {
  /** A foundation, a point, the input or the free field. */
  readonly item: string;
  readonly quantity: string;
  readonly unit: string;
  /** Whether a summary shows it. */
  readonly chief: boolean;
  /** If the item is one of the study's points, its index. */
  readonly point?: number;
}

export interface Curve extends Label {
  /** One for each value of the axis; NaN where there is no soil, no mode, or no motion to compare. */
  readonly values: number[];
}

export interface EnvelopeCurve extends Label {
  readonly lower: number[];
  readonly upper: number[];
}

export interface CurveSet<C = Curve> {
  readonly title: string;
  /** Peaks have no axis, and one value each. */
  readonly axis?: { readonly name: string; readonly unit: string; readonly values: number[] };
  readonly curves: C[];
}

/** A smaller motion, against the largest of its item, is what rounding and the mesh leave of a zero by symmetry. */
export const NEGLIGIBLE = 1e-5;

export const titleOf = ({ item, quantity }: Label): string => `${item} ${quantity}`;
export const isLevel = ({ unit }: Label): boolean => unit.startsWith('dB');
/** Quantities of one item whose sizes compare. A rotation counts as a displacement 1 m away. */
export const familyOf = ({ item, unit }: Label): string => `${item} ${unit.replace('rad', 'm')}`;

export function peakOf(values: ArrayLike<number>): number {
  let peak = 0;
  for (let i = 0; i < values.length; i++) peak = Math.max(peak, Math.abs(values[i]));
  return peak;
}

/** For each of `own`, the one of `others` with the same title. Those that share a title pair off in order. */
export function counterparts<L extends Label>(own: readonly Label[], others: readonly L[]): (L | undefined)[] {
  const byTitle = groupBy(others, titleOf);
  return own.map((label) => byTitle.get(titleOf(label))?.shift());
}

/** For each curve, the largest size in its family at each place of the axis. */
export function familySizes(curves: readonly Curve[]): number[][] {
  const largest = new Map<string, number[]>();
  for (const curve of curves) {
    const known = largest.get(familyOf(curve));
    largest.set(
      familyOf(curve),
      curve.values.map((value, i) => Math.max(known?.[i] ?? 0, Math.abs(value) || 0)),
    );
  }
  return curves.map((curve) => largest.get(familyOf(curve))!);
}

/** The curves with NaN for each size that is zero but for rounding, and so has no level and no phase. */
export function withoutNoise(curves: readonly Curve[]): Curve[] {
  const sizes = familySizes(curves);
  return curves.map((curve, c) => ({
    ...curve,
    values: curve.values.map((value, i) => (value > NEGLIGIBLE * sizes[c][i] ? value : NaN)),
  }));
}

/** 20 log₁₀(size without / size with), for the curves that both have: positive where the parts reduce the motion. */
export function insertionLossOf(withParts: readonly Curve[], without: readonly Curve[]): Curve[] {
  const references = counterparts(withParts, withoutNoise(without));
  return withoutNoise(withParts).flatMap((curve, c) => {
    const reference = references[c]?.values;
    // Points stay in their row or grid.
    if (!reference && curve.point === undefined) return [];
    return { ...curve, unit: 'dB', values: curve.values.map((value, i) => decibels(reference?.[i] ?? NaN, value)) };
  });
}

/** The least and the greatest value of each curve over several sets, of those that have one there. */
export function envelopeOf(sets: readonly CurveSet[]): CurveSet<EnvelopeCurve> {
  const [first] = sets;
  const matched = sets.map(({ curves }) => counterparts(first.curves, curves));
  const curves = first.curves.map(({ values, ...label }, c) => {
    const extreme = (pick: (...values: number[]) => number): number[] =>
      values.map((_, i) => {
        const known = matched.map((own) => own[c]?.values[i] ?? NaN).filter((value) => !Number.isNaN(value));
        return known.length > 0 ? known.reduce((a, b) => pick(a, b)) : NaN;
      });
    return { ...label, lower: extreme(Math.min), upper: extreme(Math.max) };
  });
  return { ...first, curves };
}
