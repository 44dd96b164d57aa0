import { workspace } from './kernel.js';
import { norm, scaled, type ComplexMatrix } from './matrix.js';
import { argmax } from './sequences.js';

/** Stands for the information in no rows at all. */
const PRIOR = 1e-10;

export interface LeverageOptions {
  /** Consecutive rows that come together. Default 1. */
  readonly groupSize?: number;
  /** Groups chosen earlier, which stay. */
  readonly kept?: readonly number[];
  /** The largest mean leverage left in any group outside the choice. Default 1. */
  readonly leverage?: number;
}

/**
 * Groups of rows of `basis` from which a least-squares fit recovers the other rows, in the order chosen. A row u has
 * the leverage u G⁻¹ uᴴ, with G the Gram matrix of the rows chosen so far: the factor by which noise in the samples
 * grows at u. The group of highest leverage is taken until none exceeds the bound.
 */
export function chooseByLeverage(
  basis: ComplexMatrix,
  { groupSize = 1, kept = [], leverage = 1 }: LeverageOptions = {},
): number[] {
  const { rows: n, columns: rank } = basis;
  const chosen: number[] = [];
  const space = workspace();
  space.scoped(() => {
    // W = U G^(−1/2), so that leverages are its squared row norms.
    const whitened = space.upload(scaled(basis, PRIOR ** -0.5).data);
    const [pivot, overlap] = [space.allocate(2 * rank), space.allocate(2 * n)];
    const { heap, kernel } = space;
    const scores = new Float64Array(n / groupSize);
    const take = (group: number): void => {
      chosen.push(group);
      scores[group] = -1;
      for (let row = whitened + 2 * rank * groupSize * group, left = groupSize; left > 0; left--, row += 2 * rank) {
        const root = Math.sqrt(1 + norm(heap, row, row + 2 * rank) ** 2);
        for (let i = 0; i < 2 * rank; i++) heap[pivot + i] = i % 2 ? -heap[row + i] : heap[row + i];
        kernel.product(n, 1, rank, whitened, 2 * rank, pivot, 2, overlap, 2, true, false);
        for (let i = 0; i < 2 * rank; i++) heap[pivot + i] = -heap[row + i] / (root * (1 + root));
        kernel.rankOneUpdate(n, rank, overlap, 2, pivot, whitened, 2 * rank);
      }
    };
    kept.forEach(take);
    for (const width = 2 * rank * groupSize; ;) {
      scores.forEach((score, group) => {
        if (score >= 0)
          scores[group] = norm(heap, whitened + group * width, whitened + (group + 1) * width) ** 2 / groupSize;
      });
      const best = argmax(scores);
      if (!(scores[best] > leverage)) break;
      take(best);
    }
  });
  return chosen;
}
