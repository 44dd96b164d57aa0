import type { Basis } from '../numerics/basis.js';
import type { ComplexMatrix } from '../numerics/matrix.js';

export interface EnrichmentLimits {
  /** The axis is complete once this many slices have brought nothing new, in a row or in all. */
  readonly quietSlices: number;
  readonly inARow: boolean;
  /** The rank to stop at, and the most terms to take from one slice. By default there is no such limit. */
  readonly rank?: number;
  readonly terms?: number;
}

/** Enrichment by error of one axis, in one greedy step: rank-one terms of what its basis misses of slices along it. */
export class Enrichment {
  private quiet = 0;

  constructor(
    private readonly basis: Basis,
    private readonly limits: EnrichmentLimits,
  ) {}

  private get room(): number {
    return Math.min(this.basis.size, this.limits.rank ?? Infinity) - this.basis.rank;
  }

  get isComplete(): boolean {
    return this.room <= 0 || this.quiet >= this.limits.quietSlices;
  }

  /** Takes terms from the rows of `fibres` until the Frobenius norm of the rest is within `threshold`. */
  absorb(fibres: ComplexMatrix, threshold: number): void {
    const { basis, limits } = this;
    if (basis.rank === 0) basis.absorb(fibres, 0, 1);
    if (basis.absorb(fibres, threshold, Math.min(limits.terms ?? Infinity, this.room)) === 0) this.quiet++;
    else if (limits.inARow) this.quiet = 0;
  }
}
