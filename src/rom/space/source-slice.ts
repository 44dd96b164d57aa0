import { waveTypes, type AnyWave } from '../../green/waves.js';
import { multiply } from '../../numerics/matrix.js';
import type { AxisModes, FrequencyBlock } from './contraction.js';
import { tensorLayouts } from './tensor-layout.js';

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
    private readonly wave: AnyWave,
    private readonly block: FrequencyBlock,
    readonly sourceZ: number,
  ) {
    const { core, source, offset, receiver } = block;
    const [sourceRank, offsetRank, receiverRank] = core.shape;
    const rows = { rows: sourceRank, columns: offsetRank * receiverRank, data: core.data };
    this.core = multiply(source.axis.interpolate(source.modes, [sourceZ]), rows).data;
    this.weights = new Float64Array(1 + Math.max(offset.axis.order, receiver.axis.order));
    this.atOffset = new Float64Array(2 * offsetRank);
    this.atDepth = new Float64Array(2 * receiverRank * tensorLayouts[wave].components);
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

  /** Writes the radial fields at a distance and the depth z to `out`, which is zero. `sign` goes on `oddPlaces`. */
  write(distance: number, sign: number, z: number, out: Float64Array): void {
    const { core, atOffset, atDepth, overOffset, wave } = this;
    const { loads, rows } = tensorLayouts[wave];
    const run = overOffset.length;
    this.interpolate(this.block.offset, distance, atOffset);
    this.interpolate(this.block.receiver, z, atDepth);
    for (let load = 0; load < loads; load++) {
      for (let m = 0; m < run; m += 2) {
        overOffset[m] = overOffset[m + 1] = 0;
        addDot(atOffset, core, (load * atOffset.length * run) / 2 + m, run, overOffset, m);
      }
      for (let field = 0; field < rows.length; field++)
        if (rows[field].load === load) addDot(overOffset, atDepth, rows[field].component * run, 2, out, 2 * field);
    }
    for (const at of waveTypes[wave].oddPlaces) {
      out[at] *= sign;
      out[at + 1] *= sign;
    }
  }
}

/** out[at] += Σ aᵢ b[from + i·step], in complex numbers. */
function addDot(a: Float64Array, b: Float64Array, from: number, step: number, out: Float64Array, at: number): void {
  let re = 0;
  let im = 0;
  for (let i = 0; i < a.length; i += 2, from += step) {
    re += a[i] * b[from] - a[i + 1] * b[from + 1];
    im += a[i] * b[from + 1] + a[i + 1] * b[from];
  }
  out[at] += re;
  out[at + 1] += im;
}
