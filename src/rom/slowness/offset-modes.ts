// û(x, ω) = ω/(2π) ∫ ũ(p, ω) exp(−ipωx) dp, so the transform of a slowness mode depends on ξ = ωx alone. One cosine and
// one sine transform of each mode serve every frequency.
import { waveTypes } from '../../green/waves.js';
import { FftLog, type Parity } from '../../numerics/fftlog.js';
import { transpose, zeros, type ComplexMatrix } from '../../numerics/matrix.js';
import { lagrange } from '../../numerics/quadrature.js';
import { SampleAxis, STENCIL } from '../../numerics/sample-axis.js';
import { range } from '../../numerics/sequences.js';
import { slowestVelocity, layersOf } from '../../soil/layers.js';
import { endsOf, scaledOffsetRange } from './model.js';
import { resolvedDamping } from './point-axes.js';
import type { OpenTensor } from './reduced-spectrum.js';

/** In ln p: the padding below the largest slowness of a wave, and the taper above the end of the range. */
const PADDING = 14;
const TAPER = 5;

/**
 * Modes continued past the ends of their range: as a parabola down to p = 0, and as a/p + b/p² + c/p³, the form of the
 * static tail, fading smoothly. A cut would ring at every offset.
 */
function continuedModes(tensor: OpenTensor, slownesses: readonly number[]): ComplexMatrix {
  const [least, most] = endsOf(tensor.model.grid.slowness);
  const spread = Math.log(most / least) / 2;
  const lowNodes = range(3).map((i) => least * Math.exp(i * Math.min(0.3, spread)));
  const highNodes = range(3).map((i) => most * Math.exp(-i * Math.min(0.1, spread)));
  const inverseNodes = highNodes.map((p) => 1 / p);
  const [low, high] = [lowNodes, highNodes].map((nodes) => tensor.modes('slowness', nodes).data);
  const inside = slownesses.filter((p) => p >= least && p <= most);
  const modes = tensor.modes('slowness', inside);
  const width = 2 * modes.columns;
  const result = zeros(slownesses.length, modes.columns);
  result.data.set(modes.data, width * slownesses.filter((p) => p < least).length);
  slownesses.forEach((p, i) => {
    if (p >= least && p <= most) return;
    const fading = Math.exp(-((Math.log(p / most) / (0.6 * TAPER)) ** 6));
    const [known, weights] =
      p < least
        ? [low, lagrange(lowNodes, p)]
        : [high, lagrange(inverseNodes, 1 / p).map((weight, j) => (fading * weight * highNodes[j]) / p)];
    for (let c = 0; c < width; c++) {
      result.data[i * width + c] =
        weights[0] * known[c] + weights[1] * known[width + c] + weights[2] * known[2 * width + c];
    }
  });
  return result;
}

/** ∫₀^∞ mode(p) {cos, sin}(pξ) dp for every slowness mode. */
export class OffsetModes {
  private readonly axis: SampleAxis;
  private readonly tables: Partial<Record<Parity, ComplexMatrix>> = {};

  constructor(tensor: OpenTensor) {
    const { model } = tensor;
    const layers = layersOf(model.profile);
    const most = endsOf(model.grid.slowness)[1];
    const firstP = Math.min(most, 1 / slowestVelocity(layers)) * Math.exp(-PADDING);
    const span = Math.log(most / firstP) + TAPER;
    const size = 2 ** Math.ceil(Math.log2(span / Math.min(0.01, resolvedDamping(layers) / 3.5)));
    const step = span / size;
    const [nearest, farthest] = scaledOffsetRange(model);
    const count = Math.min(size, Math.ceil(Math.log(farthest / nearest) / step) + STENCIL);
    // The wanted offsets lie mid-way, far from the ends that wrap around.
    const skipped = (size - count) >> 1;
    const firstXi = nearest * Math.exp(-step * (skipped + STENCIL / 2));
    this.axis = new SampleAxis(
      range(count).map((j) => firstXi * Math.exp(step * (skipped + j))),
      undefined,
      true,
    );

    const modes = transpose(
      continuedModes(
        tensor,
        range(size).map((j) => firstP * Math.exp(step * j)),
      ),
    );
    const parities: Parity[] = waveTypes[model.wave].loads.includes('x') ? ['cosine', 'sine'] : ['cosine'];
    const tables = parities.map(() => zeros(modes.rows, count));
    const fftLog = new FftLog(size, step, firstP, firstXi);
    for (let mode = 0; mode < modes.rows; mode++) {
      fftLog
        .transform(modes.data.subarray(2 * mode * size, 2 * (mode + 1) * size), parities)
        .forEach((values, i) =>
          tables[i].data.set(values.subarray(2 * skipped, 2 * (skipped + count)), 2 * mode * count),
        );
    }
    parities.forEach((parity, i) => (this.tables[parity] = transpose(tables[i])));
  }

  /** A row for each ξ; or the slopes in ξ. */
  at(parity: Parity, scaledOffsets: readonly number[], slopes: boolean): ComplexMatrix {
    return this.axis.interpolate(this.tables[parity]!, scaledOffsets, slopes);
  }
}
