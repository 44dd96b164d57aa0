// Integrals of the regular part are linear in it. So a sweep takes them at the frequencies of a basis only, and every
// other frequency is a weighted sum of those.
import type { SweptRange } from '../green/abilities.js';
import type { FrequencyBasis } from '../green/provider.js';
import { rowsOf, type ComplexMatrix } from '../numerics/matrix.js';
import { workspace, type Workspace } from '../numerics/workspace.js';

/** Doubles in the integrals of one basis: 400 MB. A longer run of frequencies is split, since its halves need fewer. */
const MOST_KEPT_DOUBLES = 50_000_000;
/** Frequencies summed in one matrix product, which reads the integrals once for all, and the doubles that they may fill. */
const AT_ONCE = { frequencies: 8, doubles: 2_000_000 };
/** Doubles of each term in one product, so that all terms stay in the cache. */
const SLAB_DOUBLES = 1024;

/** Neighbouring frequencies that share a basis. */
interface Run {
  readonly frequencies: readonly number[];
  readonly basis: FrequencyBasis;
}

function runsOf(swept: SweptRange, frequencies: readonly number[], mostTerms: number): Run[] {
  const basis = frequencies.length > 2 && mostTerms > 1 ? swept.basisOf(frequencies) : undefined;
  if (!basis || basis.frequencies.length >= frequencies.length) return [];
  if (basis.frequencies.length <= mostTerms) return [{ frequencies, basis }];
  const half = frequencies.length >> 1;
  return [frequencies.slice(0, half), frequencies.slice(half)].flatMap((some) => runsOf(swept, some, mostTerms));
}

/** sums[i] = Σⱼ weights[i][j] terms[j], for arrays of complex numbers. */
function writeSums(
  space: Workspace,
  weights: ComplexMatrix,
  terms: readonly Float64Array[],
  sums: readonly Float64Array[],
): void {
  const [m, k, { length }] = [weights.rows, terms.length, terms[0]];
  const [a, b, c] = [space.upload(weights.data), space.allocate(k * SLAB_DOUBLES), space.allocate(m * SLAB_DOUBLES)];
  const { heap, routines } = space;
  for (let from = 0; from < length; from += SLAB_DOUBLES) {
    const n = Math.min(SLAB_DOUBLES, length - from);
    for (let j = 0; j < k; j++) heap.set(terms[j].subarray(from, from + n), b + j * n);
    // One row does not repay the packing of a product.
    if (m === 1) routines.combine(1, k, n / 2, a, 0, b, 0, c);
    else routines.product(m, n / 2, k, a, 2 * k, b, n, c, n, true, false);
    for (let i = 0; i < m; i++) sums[i].set(heap.subarray(c + i * n, c + (i + 1) * n), from);
  }
}

/** Some complex numbers that are linear in the regular part, at some of a sweep's frequencies. */
export class SweptSum {
  private readonly runs: Run[];
  /** Of the latest run: the numbers at its basis, as far as they are found, and at its frequencies from `first` on. */
  private kept?: { run: Run; terms: Float64Array[]; first: number };
  private readonly sums: Float64Array[] = [];
  /** The memory of the sums and then the terms. */
  private readonly arrays: Float64Array[];

  /** `add` adds the numbers at a frequency to `length` zeros. It takes over the memory of an `earlier` one. */
  constructor(
    swept: SweptRange,
    frequencies: readonly number[],
    private readonly length: number,
    private readonly add: (frequency: number, values: Float64Array) => void,
    earlier?: SweptSum,
  ) {
    // Smaller meshes follow larger ones, and fresh memory is slow to touch.
    this.arrays = earlier?.arrays.filter((array) => array.length >= length && array.length < 2 * length) ?? [];
    this.runs = runsOf(swept, frequencies, MOST_KEPT_DOUBLES / length);
  }

  private array(index: number): Float64Array {
    while (this.arrays.length <= index) this.arrays.push(new Float64Array(this.length));
    return this.arrays[index].subarray(0, this.length);
  }

  /** Nothing if no basis saves work at this frequency. The next call may overwrite the result. */
  at(frequency: number): Float64Array | undefined {
    const run = this.runs.find(({ frequencies }) => frequencies.includes(frequency));
    if (!run) return undefined;
    if (this.kept?.run !== run) this.kept = { run, terms: [], first: -1 };
    const { kept, sums, length } = this;
    const count = Math.max(1, Math.min(AT_ONCE.frequencies, Math.floor(AT_ONCE.doubles / length)));
    while (sums.length < count) sums.push(this.array(sums.length));
    // A device may stop this work and start it again, so a term counts only once it is whole.
    for (const own of run.basis.frequencies.slice(kept.terms.length)) {
      const values = this.array(count + kept.terms.length).fill(0);
      this.add(own, values);
      kept.terms.push(values);
    }
    const index = run.frequencies.indexOf(frequency);
    const first = index - (index % count);
    if (kept.first !== first) {
      const weights = rowsOf(run.basis.weights, first, Math.min(first + count, run.frequencies.length));
      const space = workspace();
      space.scoped(() => writeSums(space, weights, kept.terms, sums));
      kept.first = first;
    }
    return sums[index - first];
  }
}
