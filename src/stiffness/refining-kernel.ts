import type { ImageSet } from '../green/layered-kernel.js';
import { horizontalDistance, subgroup, type PointGroup } from '../green/point-group.js';
import type { Coverage } from '../green/provider.js';
import type { Query } from '../green/queries.js';
import { waveTypes, type AnyWave } from '../green/waves.js';
import { norm } from '../numerics/matrix.js';
import { bedrockDepth } from '../soil/layers.js';
import { show, type WarningHandler } from '../support/errors.js';
import { DirectKernel } from './direct-kernel.js';

/** A pair this much weaker than the field near its source is integrated again, to the finest tolerance. */
const WEAK = 0.01;
const FINEST_TOLERANCE = 1e-13;
/** What that attains, with rounding, against the near field. */
const NOISE = 2e-12;

/** Direct stiffness whose error is small against each pair's own field, or which warns that it is not. */
export class RefiningKernel<W extends AnyWave> extends DirectKernel<W> {
  constructor(
    images: ImageSet<W>,
    frequency: number,
    coverage: Coverage,
    private readonly onWarning: WarningHandler,
    private readonly weak = WEAK,
  ) {
    super(images, frequency, coverage);
  }

  protected override answer(query: Query): void {
    super.answer(query);
    if (query.part === 'total') this.refineWeakPairs(query);
  }

  /** The displacements and stresses of a pair against those near its source: u ~ 1/πμ and σ ~ 1/πr, in 3D over 2r. */
  private strengths(
    out: Float64Array,
    sources: PointGroup,
    s: number,
    receivers: PointGroup,
    r: number,
  ): [number, number] {
    const { pairLength, displacementLength, coordinates } = waveTypes[this.wave];
    const { layers } = this.images;
    const mu = Math.max(layers[sources.layer].shearModulus[0], layers[receivers.layer].shearModulus[0]);
    const distance = Math.sqrt(
      horizontalDistance(sources, s, receivers, r) ** 2 + (receivers.z[r] - sources.z[s]) ** 2,
    );
    const at = sources.place[s] + receivers.place[r];
    const spreading = coordinates.length > 2 ? 2 * Math.PI * distance : Math.PI;
    return [
      spreading * mu * norm(out, at, at + displacementLength),
      spreading * distance * norm(out, at + displacementLength, at + pairLength),
    ];
  }

  private weakReceivers(out: Float64Array, sources: PointGroup, s: number, receivers: PointGroup): PointGroup {
    const weak: number[] = [];
    for (let r = 0; r < receivers.x.length; r++) {
      const strengths = this.strengths(out, sources, s, receivers, r);
      if (Math.min(strengths[0], strengths[1]) < this.weak) weak.push(r);
    }
    return subgroup(receivers, weak);
  }

  /** The quadrature error is absolute, so pairs that damping or a cut-off has attenuated need a finer rule. */
  private refineWeakPairs(query: Query): void {
    const { out } = query;
    const { pairLength } = waveTypes[this.wave];
    const scope = this.scopeOf(query, FINEST_TOLERANCE);
    const [sourceGroups, receiverGroups] = this.groupsOf(query);
    let [lost, weakest] = [0, Infinity];
    for (const sources of sourceGroups) {
      for (const [s, row] of sources.place.entries()) {
        const weak = receiverGroups
          .map((group) => this.weakReceivers(out, sources, s, group))
          .filter(({ x }) => x.length > 0);
        if (weak.length === 0) continue;
        for (const { place } of weak) for (const column of place) out.fill(0, row + column, row + column + pairLength);
        this.integrate(this.rule(scope), [subgroup(sources, [s])], weak, 'total', out);
        // A load on rigid bedrock moves nothing.
        if (sources.z[s] === bedrockDepth(this.images.layers)) continue;
        for (const receivers of weak) {
          for (const r of receivers.x.keys()) {
            const strength = Math.max(...this.strengths(out, sources, s, receivers, r));
            if (strength * this.tolerance > NOISE) continue;
            lost++;
            weakest = Math.min(weakest, strength);
          }
        }
      }
    }
    if (lost === 0) return;
    this.onWarning({
      name: 'AccuracyWarning',
      message:
        `At ${show(this.frequency)} Hz the field of ${lost} source–receiver pair(s) is as low as ${weakest.toExponential(0)} ` +
        `of that near the source. Those values are right to about ${NOISE} of the near field, but may miss the ` +
        `relative tolerance ${this.tolerance}: read them as zero, or use nearer points.`,
    });
  }
}
