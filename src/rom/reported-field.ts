// The check of reported-values.ts for a field that many loads radiate. Their errors add up, while their fields may cancel.
import type { AnyWaveProvider, Points } from '../green/provider.js';
import type { AnyWave } from '../green/waves.js';
import { zeros, type ComplexMatrix } from '../numerics/matrix.js';
import { chunks, range } from '../numerics/sequences.js';
import type { WarningHandler } from '../support/errors.js';
import { ALLOWED_ERROR, PAIRS_AT_ONCE, ReducedKernel, showPoint, type Miss } from './reported-values.js';

const OUTCOME =
  "Such values were computed again by direct stiffness, but from the ROM's loads on any boundaries. To confirm them, give the profile in place of the ROM, or build the ROM with a tighter tolerance.";

/**
 * The pairs of a spread load do not all reach their bounds, and in phase. On trial sites 99% of single pairs stayed
 * within about this share of theirs, and whole sums within a quarter of it.
 */
const SPREAD_SHARE = 0.2;

/** Points that radiate a field, with a column of `forces` for each load case. */
export interface Radiation {
  readonly points: Float64Array;
  /** A row for each point and direction. */
  readonly forces: ComplexMatrix;
  /**
   * The field points are the kernel's sources, and get displacements alone. `forces` then has a row for each point and
   * component: the weight of that displacement or stress.
   */
  readonly isReciprocal?: boolean;
  /** They stand for a load that is spread over a boundary. */
  readonly isSpread?: boolean;
}

/** The radiation's sum over pairs, to and from some field points. */
class Superposition {
  private readonly count: number;
  /** `[point][kind of a pair's values][case]`: the size of what multiplies those values. */
  private readonly sizes: Float64Array;

  constructor(
    private readonly model: ReducedKernel,
    readonly radiation: Radiation,
  ) {
    const { points, forces, isReciprocal } = radiation;
    const cases = forces.columns;
    this.count = points.length / model.waveType.coordinates.length;
    this.sizes = new Float64Array(2 * this.count * cases);
    for (let q = 0, to = 0; q < this.count; q++) {
      const at = (q * forces.data.length) / this.count;
      for (let kind = 0; kind < 2; kind++)
        for (let k = 0; k < cases; k++)
          this.sizes[to++] = model.sizeOf(isReciprocal ? kind : 0, forces.data, at + 2 * k, 2 * cases);
    }
  }

  /** The sources and receivers of a query. */
  pairsWith(points: Points): [Points, Points] {
    return this.radiation.isReciprocal ? [points, this.radiation.points] : [this.radiation.points, points];
  }

  /** Adds to `sums`, as `[field point][kind][case]`, the pairs' sizes `[source][receiver][kind]` times the forces'. */
  addSizes(sums: Float64Array, ofPairs: Float64Array, factor = 1): void {
    const { count, sizes } = this;
    const { forces, isReciprocal } = this.radiation;
    const [cases, points] = [forces.columns, ofPairs.length / (2 * count)];
    for (let q = 0; q < count; q++) {
      for (let p = 0; p < points; p++) {
        for (let kind = 0; kind < 2; kind++) {
          const own = factor * ofPairs[2 * (isReciprocal ? p * count + q : q * points + p) + kind];
          const from = (2 * q + kind) * cases;
          const to = (2 * p + (isReciprocal ? 0 : kind)) * cases;
          for (let k = 0; k < cases; k++) if (sizes[from + k] > 0) sums[to + k] += own * sizes[from + k];
        }
      }
    }
  }

  /** Adds the field of some pairs' values to the `components` rows of each field point. */
  addField({ data: sum, rows, columns: cases }: ComplexMatrix, components: number, values: Float64Array): void {
    const { count } = this;
    const { forces, isReciprocal } = this.radiation;
    const { pairLength, loads } = this.model.waveType;
    const [points, width, weights] = [rows / components, forces.rows / count, forces.data];
    const [fieldStep, forceStep] = isReciprocal ? [2, 2 * loads.length] : [2 * loads.length, 2];
    for (let q = 0; q < count; q++) {
      for (let p = 0; p < points; p++) {
        const pair = (isReciprocal ? p * count + q : q * points + p) * pairLength;
        for (let c = 0; c < components; c++) {
          for (let j = 0; j < width; j++) {
            const re = values[pair + c * fieldStep + j * forceStep];
            const im = values[pair + c * fieldStep + j * forceStep + 1];
            const from = 2 * (q * width + j) * cases;
            const to = 2 * (p * components + c) * cases;
            for (let k = 0; k < 2 * cases; k += 2) {
              sum[to + k] += re * weights[from + k] - im * weights[from + k + 1];
              sum[to + k + 1] += re * weights[from + k + 1] + im * weights[from + k];
            }
          }
        }
      }
    }
  }
}

/** `[source][receiver][kind]`. */
function sizesOfPairs(model: ReducedKernel, values: Float64Array): Float64Array {
  const { pairLength, loads } = model.waveType;
  const sizes = new Float64Array((2 * values.length) / pairLength);
  for (let i = 0; i < sizes.length; i++)
    for (let load = 0; load < loads.length; load++)
      sizes[i] += model.sizeOf(i & 1, values, (i >> 1) * pairLength + 2 * load, 2 * loads.length);
  return sizes;
}

/**
 * Mends the `field` that `radiations` of a ROM make, with any incident wave, at `points`: where the error bounds cannot
 * vouch for 1%, direct stiffness takes the ROM's place. The loads still come from the ROM, so it warns of a real miss.
 */
export function mendField(
  soil: AnyWaveProvider,
  wave: AnyWave,
  frequency: number,
  radiations: readonly Radiation[],
  points: readonly (readonly number[])[],
  field: ComplexMatrix,
  warn?: WarningHandler,
): void {
  const sources = radiations.filter(({ forces }) => forces.rows > 0);
  const model = points.length > 0 && sources.length > 0 && ReducedKernel.of(soil, soil.at(wave, frequency));
  if (!model) return;
  const [components, cases] = [field.rows / points.length, field.columns];
  const [kinds, run] = [range(components > model.waveType.loads.length ? 2 : 1), 2 * components * cases];
  const sums = sources.map((radiation) => new Superposition(model, radiation));
  const atOnce = Math.ceil((PAIRS_AT_ONCE * points[0].length) / Math.max(...sources.map((one) => one.points.length)));
  const inDoubt = chunks(range(points.length), atOnce).flatMap((members) => {
    const [bounds, flat] = [new Float64Array(2 * members.length * cases), members.flatMap((p) => points[p])];
    for (const sum of sums)
      sum.addSizes(
        bounds,
        model.kernel.errorBounds!(...sum.pairsWith(flat)),
        sum.radiation.isSpread ? SPREAD_SHARE : 1,
      );
    return members.filter((p, i) => {
      for (const kind of kinds)
        for (let k = 0; k < cases; k++)
          if (
            bounds[(2 * i + kind) * cases + k] >
            ALLOWED_ERROR * model.sizeOf(kind, field.data, p * run + 2 * k, 2 * cases)
          )
            return true;
      return false;
    });
  });
  // Points of one depth share most of a kernel's work.
  inDoubt.sort((a, b) => points[a].at(-1)! - points[b].at(-1)!);
  let worst: Miss | undefined;
  for (const members of chunks(inDoubt, atOnce)) {
    const flat = members.flatMap((p) => points[p]);
    const [change, gross] = [zeros(components * members.length, cases), new Float64Array(2 * members.length * cases)];
    for (const sum of sums) {
      const [exact, reduced] = [model.exact(...sum.pairsWith(flat)), model.kernel.matrix(...sum.pairsWith(flat))];
      sum.addSizes(gross, sizesOfPairs(model, exact));
      for (let i = 0; i < exact.length; i++) exact[i] -= reduced[i];
      sum.addField(change, components, exact);
    }
    members.forEach((p, i) => {
      const [own, error] = [field.data.subarray(p * run, (p + 1) * run), change.data.subarray(i * run, (i + 1) * run)];
      for (let j = 0; j < run; j++) own[j] += error[j];
      for (const kind of kinds) {
        for (let k = 0; k < cases; k++) {
          const miss = model.missOf(
            kind,
            points[p].at(-1)!,
            own,
            error,
            2 * k,
            2 * cases,
            gross[(2 * i + kind) * cases + k],
          );
          if (miss > (worst?.miss ?? ALLOWED_ERROR))
            worst = model.warningOf(miss, kind, `at ${showPoint(points[p])}`, OUTCOME);
        }
      }
    });
  }
  if (worst) warn?.(worst);
}
