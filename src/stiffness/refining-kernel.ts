import { displacementLength, layouts } from '../green/fields.js';
import type { ImageSet, PointGroup } from '../green/layered-kernel.js';
import type { Coverage } from '../green/provider.js';
import type { Query } from '../green/queries.js';
import { modulus } from '../numerics/complex.js';
import { norm } from '../numerics/matrix.js';
import { bedrockDepth } from '../soil/strata.js';
import { show, type WarningHandler } from '../support/errors.js';
import { DirectKernel } from './direct-kernel.js';

/** A pair this much weaker than the field near its source is integrated again, to the finest tolerance. */
const WEAK = 0.01;
const FINEST_TOLERANCE = 1e-13;
/** What that attains, with rounding, against the near field. */
const NOISE = 2e-12;

/** Direct stiffness whose error is small against each pair's own field, or which warns that it is not. */
export class RefiningKernel extends DirectKernel {
  constructor(
    images: ImageSet,
    frequency: number,
    coverage: Coverage,
    private readonly onWarning: WarningHandler,
  ) {
    super(images, frequency, coverage);
  }

  protected override answer(query: Query): void {
    super.answer(query);
    if (query.part === 'total') this.refineWeakPairs(query);
  }

  /** The quadrature error is absolute, so pairs that damping or a cut-off has made faint need a finer rule. */
  private refineWeakPairs(query: Query): void {
    const { out } = query;
    const { pairLength } = layouts[this.wave];
    const split = displacementLength(this.wave);
    const scope = this.scopeOf(query, FINEST_TOLERANCE);
    let [lost, faintest] = [0, Infinity];
    this.forEachBlock(query, (sources, receivers) => {
      const mu = Math.max(
        ...[sources, receivers].map((group) => modulus(this.images.strata[group.stratum].shearModulus)),
      );
      // Both are about 1 near a source, where u ~ 1/πμ and σ ~ 1/πr.
      const displacement = (at: number): number => Math.PI * mu * norm(out, at, at + split);
      const stress = (at: number, s: number, r: number): number =>
        Math.PI *
        Math.sqrt((receivers.x[r] - sources.x[s]) ** 2 + (receivers.z[r] - sources.z[s]) ** 2) *
        norm(out, at + split, at + pairLength);
      sources.place.forEach((row, s) => {
        const weak: number[] = [];
        receivers.place.forEach((column, r) => {
          if (Math.min(displacement(row + column), stress(row + column, s, r)) < WEAK) weak.push(r);
        });
        if (weak.length === 0) return;
        const [source, faint] = [subgroup(sources, [s]), subgroup(receivers, weak)];
        for (const column of faint.place) out.fill(0, row + column, row + column + pairLength);
        this.integrate(this.rule(scope), source, faint, out);
        this.addClosedForms('total', source, faint, out);
        // A load on rigid bedrock moves nothing.
        if (source.z[0] === bedrockDepth(this.images.strata)) return;
        for (const r of weak) {
          const at = row + receivers.place[r];
          const strength = Math.max(displacement(at), stress(at, s, r));
          if (strength * this.tolerance > NOISE) continue;
          lost++;
          faintest = Math.min(faintest, strength);
        }
      });
    });
    if (lost === 0) return;
    this.onWarning({
      name: 'AccuracyWarning',
      message:
        `At ${show(this.frequency)} Hz the field of ${lost} source–receiver pair(s) is as low as ${faintest.toExponential(0)} ` +
        `of that near the source. Those values are right to about ${NOISE} of the near field, but may miss the ` +
        `relative tolerance ${this.tolerance}: read them as zero, or use nearer points.`,
    });
  }
}

function subgroup({ stratum, x, z, place }: PointGroup, members: number[]): PointGroup {
  return {
    stratum,
    x: Float64Array.from(members, (i) => x[i]),
    z: Float64Array.from(members, (i) => z[i]),
    place: Int32Array.from(members, (i) => place[i]),
  };
}
