import { directWaves } from '../../green/direct-wave.js';
import { layouts } from '../../green/fields.js';
import { add, scale, subtract, times, type Complex } from '../../numerics/complex.js';
import { multiply, type ComplexMatrix } from '../../numerics/matrix.js';
import { chunks, range } from '../../numerics/sequences.js';
import { modeProduct, type Tensor } from '../../numerics/tensor.js';
import type { Medium } from '../../soil/medium.js';
import { layerIndex } from '../../soil/layers.js';
import { loadIndices } from './model.js';
import type { OffsetModes } from './offset-modes.js';
import type { ReducedSpectrum } from './reduced-spectrum.js';

const RECEIVERS_AT_ONCE = 8192;

/** The distinct values, and the place of each value among them. */
function distinct(values: readonly number[]): { values: number[]; places: number[] } {
  const known = new Map<number, number>();
  const places = values.map((value) => known.get(value) ?? known.set(value, known.size).size - 1);
  return { values: [...known.keys()], places };
}

/** Hooke's law, in the order of `layouts`, from the x and z derivatives of each displacement. */
function stressesOf({ shearModulus, constrainedModulus }: Medium, dx: Complex[], dz: Complex[]): Complex[] {
  if (dx.length === 1) return [times(shearModulus, dx[0]), times(shearModulus, dz[0])];
  const pressure = times(constrainedModulus, add(dx[0], dz[1]));
  const shear = scale(shearModulus, 2);
  return [
    subtract(pressure, times(shear, dz[1])),
    subtract(pressure, times(shear, dx[0])),
    times(shearModulus, add(dz[0], dx[1])),
  ];
}

/** The fields in space at one frequency. It checks no ranges. */
export class Wavefield {
  readonly omega: number;
  private readonly core: Tensor;

  constructor(
    readonly reduced: ReducedSpectrum,
    private readonly offsetModes: OffsetModes,
    readonly frequency: number,
  ) {
    this.omega = 2 * Math.PI * frequency;
    this.core = reduced.coreAt(frequency);
  }

  /** Fills a zeroed `out` as `GreensKernel.matrix` does, but only for the model's loads, and stresses only if asked. */
  write(sources: Float64Array, receivers: Float64Array, stresses: boolean, out: Float64Array): void {
    const { tensor, layers } = this.reduced;
    const { pairLength } = layouts[tensor.model.wave];
    for (let s = 0; s < sources.length; s += 2) {
      const { shape, data } = modeProduct(this.core, 2, tensor.modes('source', [sources[s + 1]]));
      const core = { rows: shape[0], columns: shape[1] * shape[2], data };
      const layer = layerIndex(layers, sources[s + 1]);
      const direct = tensor.model.part === 'reflected' && directWaves[tensor.model.wave](layers[layer], this.omega);
      for (const some of chunks(range(receivers.length / 2), RECEIVERS_AT_ONCE)) {
        const offsets = some.map((r) => receivers[2 * r] - sources[s]);
        const depths = some.map((r) => receivers[2 * r + 1]);
        const block = out.subarray(pairLength * ((s * receivers.length) / 4 + some[0]));
        this.writeBlock(core, offsets, depths, stresses, block);
        if (!direct) continue;
        depths.forEach((z, r) => {
          if (layerIndex(layers, z) !== layer) return;
          direct.add('total', offsets[r], z - sources[s + 1], block, r * pairLength);
          direct.addConstant(block, r * pairLength);
        });
      }
    }
  }

  /** `core` is that of one source, over the slowness modes and (depth modes ⊗ loads). */
  private writeBlock(
    core: ComplexMatrix,
    offsets: number[],
    depths: number[],
    stresses: boolean,
    out: Float64Array,
  ): void {
    const { omega, offsetModes } = this;
    const { tensor, layers } = this.reduced;
    const { loads: allLoads, pairLength } = layouts[tensor.model.wave];
    const [loads, components] = [loadIndices(tensor.model), range(allLoads.length)];
    const [across, down] = [distinct(offsets.map((x) => omega * Math.abs(x))), distinct(depths)];
    const slopes = stresses ? [false, true] : [false];
    const depthModes = slopes.map((slope) => tensor.modes('depth', down.values, slope).data);
    // A displacement along the load is even in x; one across it is odd.
    const transformed = components.map((odd) =>
      slopes.map((slope) => multiply(offsetModes.at(odd ? 'sine' : 'cosine', across.values, slope), core).data),
    );
    const rank = core.columns / loads.length;
    const field = (r: number, component: number, l: number, xOrder: number, zOrder: number): Complex => {
      const odd = component === loads[l] ? 0 : 1;
      const [a, b] = [transformed[odd][xOrder], depthModes[zOrder]];
      let [re, im] = [0, 0];
      let i = 2 * (across.places[r] * core.columns + l);
      for (let j = 2 * rank * (down.places[r] * components.length + component), left = rank; left > 0; left--) {
        re += a[i] * b[j] - a[i + 1] * b[j + 1];
        im += a[i] * b[j + 1] + a[i + 1] * b[j];
        i += 2 * loads.length;
        j += 2;
      }
      const factor = ((odd === xOrder ? 1 : Math.sign(offsets[r])) * omega * (xOrder ? omega : 1)) / Math.PI;
      return odd ? [factor * im, -factor * re] : [factor * re, factor * im];
    };
    depths.forEach((z, r) =>
      loads.forEach((load, l) => {
        const all = (xOrder: number, zOrder: number): Complex[] =>
          components.map((c) => field(r, c, l, xOrder, zOrder));
        const values = all(0, 0);
        if (stresses) values.push(...stressesOf(layers[layerIndex(layers, z)], all(1, 0), all(0, 1)));
        values.forEach(([re, im], component) => {
          const at = r * pairLength + 2 * (component * components.length + load);
          out[at] = re;
          out[at + 1] = im;
        });
      }),
    );
  }
}
