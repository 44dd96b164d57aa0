// A ROM's error is small against the field near a source, so it can exceed a value that damping, a cut-off or
// interference has attenuated. Its error bounds pick out the values in doubt, and direct stiffness decides.
import { offers } from '../green/abilities.js';
import { requireProvider } from '../green/check-provider.js';
import { ImageSet } from '../green/layered-kernel.js';
import type { AnyWaveProvider, GreensKernel, GreensProvider, Points } from '../green/provider.js';
import { waveTypes, type AnyWave, type WaveType } from '../green/waves.js';
import { range } from '../numerics/sequences.js';
import { bedrockDepth, layersOf } from '../soil/layers.js';
import type { Profile } from '../soil/profile.js';
import { siteCoverage } from '../stiffness/direct-kernel.js';
import { RefiningKernel } from '../stiffness/refining-kernel.js';
import { printWarning, show, type Warning, type WarningHandler } from '../support/errors.js';
import { checkOptionNames } from '../support/options.js';

/** A reported value is within 1% of itself. The rest of that is left for the errors of the check and of the loads. */
export const ALLOWED_ERROR = 0.008;
/** Of direct stiffness, against the field near a source. Pairs below `weak` of that field are integrated more finely. */
const REFERENCE = { tolerance: 1e-6, weak: 3e-4 };
/** A value this small against its terms vanishes by symmetry. */
const VANISHING = 1e-7;
/** Stresses on the free surface below this share of their terms may be all noise in the tractions, which vanish. */
const FREE_SURFACE_SHARE = 0.01;
/** Bounds working memory. */
export const PAIRS_AT_ONCE = 100_000;

/** Of each kind of value, in the order of `errorBounds`. */
const KINDS = ['displacement', 'stress'];

const imageSets = new WeakMap<Profile, Partial<Record<AnyWave, ImageSet<AnyWave>>>>();

/** A reduced model's kernel, and the site that it stands for. */
export class ReducedKernel {
  readonly waveType: WaveType;
  readonly bedrock: number;
  private readonly images: ImageSet<AnyWave>;
  private direct?: GreensKernel<AnyWave>;

  private constructor(
    readonly kernel: GreensKernel<AnyWave>,
    profile: Profile,
  ) {
    const byWave = imageSets.get(profile) ?? {};
    imageSets.set(profile, byWave);
    this.images = byWave[kernel.wave] ??= new ImageSet(kernel.wave, layersOf(profile));
    this.waveType = waveTypes[kernel.wave];
    this.bedrock = bedrockDepth(this.images.layers);
  }

  /** Nothing for a model that is not a reduced one. */
  static of({ profile }: GreensProvider, kernel: GreensKernel<AnyWave>): ReducedKernel | undefined {
    return profile && offers(kernel, 'errorBounds', 'matrix') ? new ReducedKernel(kernel, profile) : undefined;
  }

  /** The pairs by direct stiffness. */
  exact(sources: Points, receivers: Points): Float64Array {
    const { images, kernel } = this;
    const coverage = siteCoverage(images.layers, REFERENCE.tolerance);
    // Pairs too weak for direct stiffness are far below a ROM's error, and so are reported anyway.
    this.direct ??= new RefiningKernel(images, kernel.frequency, coverage, () => {}, REFERENCE.weak);
    return this.direct.matrix(sources, receivers);
  }

  /** The norm of the displacements (kind 0) or the stresses (1), whose components lie `step` doubles apart from values[at]. */
  sizeOf(kind: number, values: Float64Array, at: number, step: number, omitted?: readonly number[]): number {
    const { loads, components } = this.waveType;
    let sum = 0;
    for (let c = kind * loads.length; c < (kind ? components : loads).length; c++)
      if (!omitted?.includes(c)) sum += values[at + c * step] ** 2 + values[at + c * step + 1] ** 2;
    return Math.sqrt(sum);
  }

  /**
   * The relative error of one value at the depth z, laid out as for `sizeOf`; 0 if the true value vanishes. `gross` is
   * the size that it would have if its terms did not cancel.
   */
  missOf(
    kind: number,
    z: number,
    exact: Float64Array,
    error: Float64Array,
    at: number,
    step: number,
    gross: number,
  ): number {
    if (kind === 0 && z >= this.bedrock) return 0;
    const tractions = z <= 0 ? this.waveType.traction.map((row) => row[row.length - 1]) : undefined;
    const size = this.sizeOf(kind, exact, at, step, tractions);
    if (!(size > VANISHING * gross)) return 0;
    return this.sizeOf(kind, error, at, step, size > FREE_SURFACE_SHARE * gross ? undefined : tractions) / size;
  }

  /** The warning of a value that misses. `place` says where it is, and `outcome` what became of it. */
  warningOf(miss: number, kind: number, place: string, outcome: string): Miss {
    const amount = miss < 10 ? `${show(100 * miss, 2)}%` : `a factor of ${show(miss, 2)}`;
    return {
      name: 'AccuracyWarning',
      message: `At ${show(this.kernel.frequency)} Hz the ROM misses the ${KINDS[kind]} ${place} by ${amount}, since the field there is weak against that near a load. ${outcome}`,
      miss,
    };
  }
}

/** A warning of which a sweep gives only the worst. */
export interface Miss extends Warning {
  /** The relative error. */
  readonly miss: number;
}

export const isMiss = (warning: Warning): warning is Miss => 'miss' in warning;

/** One warning for the misses of several frequencies. */
export function warnOfWorst(misses: readonly Miss[], warn: WarningHandler): void {
  if (misses.length === 0) return;
  const { name, message } = misses.reduce((worst, next) => (next.miss > worst.miss ? next : worst));
  const others =
    misses.length > 1 ? ` This is the worst of ${misses.length} frequencies that miss by about 1% or more.` : '';
  warn({ name, message: message + others });
}

export const showPoint = (point: ArrayLike<number>): string => `(${Array.from(point, (x) => show(x, 5)).join(', ')})`;

const pointOf = (points: Points, index: number, dimension: number): number[] =>
  range(dimension).map((axis) => points[dimension * index + axis]);

/** Of some sources, those that have a value which the bounds cannot vouch for, and the receivers of those values. */
function pairsInDoubt(
  model: ReducedKernel,
  sources: number[][],
  receivers: Points,
  values: Float64Array,
): [sources: number[], receivers: number[]] {
  const { pairLength, loads, coordinates } = model.waveType;
  const count = receivers.length / coordinates.length;
  const bounds = model.kernel.errorBounds!(sources.flat(), receivers);
  const [from, to] = [new Set<number>(), new Set<number>()];
  for (let i = 0; i < bounds.length; i++) {
    for (let load = 0; load < loads.length; load++) {
      const size = model.sizeOf(i & 1, values, (i >> 1) * pairLength + 2 * load, 2 * loads.length);
      if (!(bounds[i] > ALLOWED_ERROR * size)) continue;
      from.add(Math.floor((i >> 1) / count));
      to.add((i >> 1) % count);
    }
  }
  // A load on rigid bedrock moves nothing.
  return [[...from].filter((s) => sources[s].at(-1)! < model.bedrock), [...to]];
}

/** The worst miss in a kernel's `values` for these sources and receivers, if there is one. NaN stands for no value. */
export function worstMissOf(
  soil: GreensProvider,
  kernel: GreensKernel<AnyWave>,
  allSources: Points,
  receivers: Points,
  values: Float64Array,
): Miss | undefined {
  const model = ReducedKernel.of(soil, kernel);
  if (!model || values.length === 0) return undefined;
  const { pairLength, loads, coordinates } = model.waveType;
  const [dimension, step] = [coordinates.length, 2 * loads.length];
  const count = receivers.length / dimension;
  const [own, error, atOnce] = [
    new Float64Array(pairLength),
    new Float64Array(pairLength),
    Math.ceil(PAIRS_AT_ONCE / count),
  ];
  let worst: Miss | undefined;
  for (let first = 0; dimension * first < allSources.length; first += atOnce) {
    const sources = range(Math.min(atOnce, allSources.length / dimension - first)).map((s) =>
      pointOf(allSources, first + s, dimension),
    );
    const [from, to] = pairsInDoubt(model, sources, receivers, values.subarray(first * count * pairLength));
    if (from.length === 0) continue;
    const points = to.map((r) => pointOf(receivers, r, dimension));
    const exact = model.exact(
      from.flatMap((s) => sources[s]),
      points.flat(),
    );
    for (let pair = 0; pair < from.length * to.length; pair++) {
      const [s, r] = [from[Math.floor(pair / to.length)], pair % to.length];
      for (let i = 0, at = ((first + s) * count + to[r]) * pairLength; i < pairLength; i++)
        error[i] = values[at + i] - (own[i] = exact[pair * pairLength + i]);
      for (let kind = 0; kind < KINDS.length; kind++) {
        let gross = 0;
        for (let load = 0; load < loads.length; load++) gross += model.sizeOf(kind, own, 2 * load, step);
        for (let load = 0; load < loads.length; load++) {
          const miss = model.missOf(kind, points[r][dimension - 1], own, error, 2 * load, step, gross);
          if (!(miss > (worst?.miss ?? ALLOWED_ERROR))) continue;
          const place = `at ${showPoint(points[r])} under load ${loads[load]} at ${showPoint(sources[s])}`;
          worst = model.warningOf(
            miss,
            kind,
            place,
            'Give the profile in place of the ROM for such values, or build the ROM with a tighter tolerance.',
          );
        }
      }
    }
  }
  return worst;
}

/**
 * `soil.at(wave, frequency).matrix(sources, receivers)`, for values that are read one by one. It warns unless the
 * displacements, and the stresses, of every pair under every load are within 1% of themselves.
 */
export function checkedMatrix(
  soil: GreensProvider,
  wave: AnyWave,
  frequency: number,
  sources: Points,
  receivers: Points,
  options: { /** Default: print to the console. */ readonly onWarning?: WarningHandler } = {},
): Float64Array {
  requireProvider(soil);
  checkOptionNames('checkedMatrix', options, ['onWarning']);
  const kernel = (soil as AnyWaveProvider).at(wave, frequency);
  const values = kernel.matrix(sources, receivers);
  const worst = worstMissOf(soil, kernel, sources, receivers, values);
  warnOfWorst(worst ? [worst] : [], options.onWarning ?? printWarning);
  return values;
}
