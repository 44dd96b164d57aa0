import { multiply, selectRows, zeros, type ComplexMatrix } from '../../numerics/matrix.js';
import type { SampleAxis } from '../../numerics/sample-axis.js';
import { modeProduct, sizeOf, type Tensor } from '../../numerics/tensor.js';
import type { Lame } from '../../soil/lame.js';
import { layersOf, type Layers } from '../../soil/layers.js';
import { ExactSpectrum } from '../../stiffness/exact-spectrum.js';
import { canonicalToTucker, rowProducts } from '../../tucker/canonical.js';
import type { Tucker } from '../../tucker/tucker.js';
import { restoreArray, restoreMatrix } from '../file/stored.js';
import { AXES, loadIndices, openAxis, siteAt, type Approximation, type AxisName } from './model.js';
import type { SpectrumGrid } from './query.js';

/** A stored tensor, unpacked, with its factors as functions of their coordinates. It checks no ranges. */
export class OpenTensor {
  readonly axes: Readonly<Record<AxisName, SampleAxis>>;
  readonly tucker: Tucker;
  private readonly lastGrid = new Map<AxisName, { values: readonly number[]; modes: ComplexMatrix }>();

  constructor(readonly model: Approximation) {
    const { core } = model.tensor;
    const factors = model.tensor.factors.map(restoreMatrix);
    this.tucker = core ? { core: restoreArray(core), factors } : canonicalToTucker({ factors });
    this.axes = Object.fromEntries(AXES.map((name) => [name, openAxis(model, name)])) as Record<AxisName, SampleAxis>;
  }

  /** The modes of an axis at some values, or their slopes: a row for each value, and each component or load. */
  modes(name: AxisName, values: readonly number[], slopes = false): ComplexMatrix {
    return this.axes[name].interpolate(this.tucker.factors[AXES.indexOf(name)], values, slopes);
  }

  /** `modes`, kept for the next call: a large spectrum is asked for a few frequencies at a time, on one grid. */
  modesOnGrid(name: AxisName, values: readonly number[]): ComplexMatrix {
    let last = this.lastGrid.get(name);
    if (last?.values.length !== values.length || last.values.some((value, i) => value !== values[i]))
      this.lastGrid.set(name, (last = { values: [...values], modes: this.modes(name, values) }));
    return last.modes;
  }

  size(frequency: number): number {
    return this.model.sizes[this.axes.frequency.nodeBefore(frequency)];
  }
}

/** The tensor less its first axes, which `weights` (one row) sums. */
function contracted({ shape, data }: Tensor, axes: number, weights: ComplexMatrix): Tensor {
  const rest = shape.slice(axes);
  return { shape: rest, data: multiply(weights, { rows: weights.columns, columns: sizeOf(rest), data }).data };
}

/** Aᵀ ⊗ I, with an identity of `size`. */
function spread({ rows, columns, data }: ComplexMatrix, size: number): ComplexMatrix {
  const result = zeros(columns * size, rows * size);
  for (let i = 0, from = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++, from += 2) {
      for (let k = 0; k < size; k++) {
        const to = 2 * ((j * size + k) * result.columns + i * size + k);
        result.data[to] = data[from];
        result.data[to + 1] = data[from + 1];
      }
    }
  }
  return result;
}

/** A model at one value of its Lamé constants. */
export class ReducedSpectrum {
  readonly layers: Layers;
  /** Over the modes of frequency, slowness, depth and source. */
  private readonly core: Tensor;

  constructor(
    readonly tensor: OpenTensor,
    lame: Lame,
  ) {
    this.layers = layersOf(siteAt(tensor.model, lame));
    const weights = rowProducts([tensor.modes('mu', [lame.mu]), tensor.modes('lambda', [lame.lambda])]);
    this.core = contracted(tensor.tucker.core, 2, weights);
  }

  /** The core at one frequency, over the modes of slowness, depth and source. */
  coreAt(frequency: number): Tensor {
    return contracted(this.core, 1, this.tensor.modes('frequency', [frequency]));
  }

  /** Fills `out` as `ExactSpectrum.addGrid` does. */
  writeGrid(grid: SpectrumGrid, out: Float64Array): void {
    const { tensor, layers } = this;
    const held = loadIndices(tensor.model);
    const sources = selectRows(
      tensor.modes('source', grid.sources),
      grid.sources.flatMap((_, s) => grid.loads.map((load) => s * held.length + held.indexOf(load))),
    );
    const [slownesses, depths] = [
      tensor.modesOnGrid('slowness', grid.slownesses),
      tensor.modesOnGrid('depth', grid.depths),
    ];
    const [rank, inner, columns] = [slownesses.columns, depths.columns * sources.rows, depths.rows * sources.rows];
    // Summing the depth modes last takes fewer operations when they are much fewer than those of slowness.
    const overDepths = inner * (rank + columns) < rank * columns && spread(depths, sources.rows);
    const length = 2 * slownesses.rows * columns;
    grid.frequencies.forEach((frequency, f) => {
      const loaded = modeProduct(this.coreAt(frequency), 2, sources);
      const slab = { rows: slownesses.rows, columns, data: out.subarray(f * length, (f + 1) * length) };
      if (overDepths)
        multiply(multiply(slownesses, { rows: rank, columns: inner, data: loaded.data }), overDepths, slab);
      else multiply(slownesses, { rows: rank, columns, data: modeProduct(loaded, 1, depths).data }, slab);
    });
    if (tensor.model.part === 'total') return;
    new ExactSpectrum(layers, { ...grid, part: 'direct' }).addGrid(layers, grid.frequencies, grid.slownesses, out);
  }
}
