import { workspace, type Workspace } from './workspace.js';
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

/** W = U G^(−1/2) on the heap, so that leverages are its squared row norms. */
class Whitened {
  private readonly first: number;
  private readonly pivot: number;
  private readonly overlap: number;
  private readonly scores: Float64Array;

  constructor(
    private readonly space: Workspace,
    private readonly rows: number,
    private readonly rank: number,
    private readonly groupSize: number,
    values: Float64Array,
  ) {
    this.first = space.upload(values);
    this.pivot = space.allocate(2 * rank);
    this.overlap = space.allocate(2 * rows);
    this.scores = new Float64Array(rows / groupSize);
  }

  /** Adds a group's rows to G. */
  take(group: number): void {
    const { rows, rank, groupSize, first, pivot, overlap } = this;
    const { heap, routines } = this.space;
    this.scores[group] = -1;
    for (let row = first + 2 * rank * groupSize * group, left = groupSize; left > 0; left--, row += 2 * rank) {
      const root = Math.sqrt(1 + norm(heap, row, row + 2 * rank) ** 2);
      routines.rowProducts(rows, rank, first, 2 * rank, row, overlap);
      for (let i = 0; i < 2 * rank; i++) heap[pivot + i] = -heap[row + i] / (root * (1 + root));
      routines.rankOneUpdate(rows, rank, overlap, 2, pivot, first, 2 * rank);
    }
  }

  /** The group not yet taken that has the highest mean leverage, or −1 if that is within `bound`. */
  highest(bound: number): number {
    const { scores, groupSize } = this;
    const { heap, routines } = this.space;
    const width = this.rank * groupSize;
    routines.rowSquares(scores.length, width, this.first, 2 * width, this.overlap);
    for (let group = 0; group < scores.length; group++)
      if (scores[group] >= 0) scores[group] = heap[this.overlap + group] / groupSize;
    const best = argmax(scores);
    return scores[best] > bound ? best : -1;
  }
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
  const { rows, columns: rank } = basis;
  const chosen: number[] = [];
  const space = workspace();
  space.scoped(() => {
    const whitened = new Whitened(space, rows, rank, groupSize, scaled(basis, PRIOR ** -0.5).data);
    for (let group = kept[0] ?? whitened.highest(leverage); group >= 0;) {
      whitened.take(group);
      group = kept[chosen.push(group)] ?? whitened.highest(leverage);
    }
  });
  return chosen;
}
