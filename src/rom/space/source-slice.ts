import { layouts, parities, type Wave } from '../../green/fields.js';
import { multiply } from '../../numerics/matrix.js';
import type { AxisModes, FrequencyBlock } from './contraction.js';

/**
 * A block summed over its source modes at one depth. A code that owns its quadrature loop asks for one pair at a time
 * and keeps the source, so this serves it without the set-up of a whole contraction.
 */
export class SourceSlice {
  /** Over (load, offset mode, receiver mode). */
  private readonly core: Float64Array;
  private readonly weights: Float64Array;
  private readonly atOffset: Float64Array;
  private readonly atDepth: Float64Array;
  private readonly overOffset: Float64Array;

  constructor(
    private readonly wave: Wave,
    private readonly block: FrequencyBlock,
    readonly sourceZ: number,
  ) {
    const { core, source, offset, receiver } = block;
    const [sourceRank, offsetRank, receiverRank] = core.shape;
    const rows = { rows: sourceRank, columns: offsetRank * receiverRank, data: core.data };
    this.core = multiply(source.axis.interpolate(source.modes, [sourceZ]), rows).data;
    this.weights = new Float64Array(1 + Math.max(offset.axis.order, receiver.axis.order));
    this.atOffset = new Float64Array(2 * offsetRank);
    this.atDepth = new Float64Array(2 * receiverRank * layouts[wave].components.length);
    this.overOffset = new Float64Array(2 * receiverRank);
  }

  private interpolate({ axis, modes: { data } }: AxisModes, value: number, target: Float64Array): void {
    const { weights } = this;
    const length = target.length;
    const first = axis.writeWeights(value, weights, 0) * length;
    for (let i = 0; i < length; i++) {
      let sum = 0;
      for (let j = 0; j <= axis.order; j++) sum += weights[j] * data[first + j * length + i];
      target[i] = sum;
    }
  }

  /** Adds the pair at offset dx and depth z to `out`. */
  add(dx: number, z: number, out: Float64Array): void {
    const { core, atOffset, atDepth, overOffset, wave } = this;
    const loads = layouts[wave].loads.length;
    const run = overOffset.length;
    this.interpolate(this.block.offset, Math.abs(dx), atOffset);
    this.interpolate(this.block.receiver, z, atDepth);
    for (let load = 0; load < loads; load++) {
      for (let m = 0; m < run; m += 2) {
        overOffset[m] = overOffset[m + 1] = 0;
        addDot(atOffset, core, (load * atOffset.length * run) / 2 + m, run, 1, overOffset, m);
      }
      for (let component = 0; component * run < atDepth.length; component++) {
        const field = component * loads + load;
        addDot(
          overOffset,
          atDepth,
          component * run,
          2,
          parities[wave].odd.includes(field) ? Math.sign(dx) : 1,
          out,
          2 * field,
        );
      }
    }
  }
}

/** out[at] += factor · Σ aᵢ b[from + i·step], in complex numbers. */
function addDot(
  a: Float64Array,
  b: Float64Array,
  from: number,
  step: number,
  factor: number,
  out: Float64Array,
  at: number,
): void {
  let re = 0;
  let im = 0;
  for (let i = 0; i < a.length; i += 2, from += step) {
    re += a[i] * b[from] - a[i + 1] * b[from + 1];
    im += a[i] * b[from + 1] + a[i + 1] * b[from];
  }
  out[at] += factor * re;
  out[at + 1] += factor * im;
}
