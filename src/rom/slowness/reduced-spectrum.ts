import { multiply, selectRows, type ComplexMatrix } from '../../numerics/matrix.js';
import type { SampleAxis } from '../../numerics/sample-axis.js';
import { chunks } from '../../numerics/sequences.js';
import { modeProduct, sizeOf, type Tensor } from '../../numerics/tensor.js';
import type { Lame } from '../../soil/lame.js';
import { strataOf, type Strata } from '../../soil/strata.js';
import { ExactSpectrum } from '../../stiffness/exact-spectrum.js';
import { canonicalToTucker, rowProducts } from '../../tucker/canonical.js';
import type { Tucker } from '../../tucker/tucker.js';
import { restoreArray, restoreMatrix } from '../file/stored.js';
import { AXES, loadIndices, openAxis, siteAt, type Approximation, type AxisName } from './model.js';
import type { SpectrumGrid } from './query.js';

/** Small blocks stay in the cache, and in memory that is already mapped. */
const SLOWNESSES_AT_ONCE = 64;

/** A stored tensor, unpacked, with its factors as functions of their coordinates. It checks no ranges. */
export class OpenTensor {
  readonly axes: Readonly<Record<AxisName, SampleAxis>>;
  readonly tucker: Tucker;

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

  size(frequency: number): number {
    return this.model.sizes[this.axes.frequency.nodeBefore(frequency)];
  }
}

/** The tensor less its first axes, which `weights` (one row) sums. */
function contracted({ shape, data }: Tensor, axes: number, weights: ComplexMatrix): Tensor {
  const rest = shape.slice(axes);
  return { shape: rest, data: multiply(weights, { rows: weights.columns, columns: sizeOf(rest), data }).data };
}

/** A model at one value of its Lamé constants. */
export class ReducedSpectrum {
  readonly strata: Strata;
  /** Over the modes of frequency, slowness, depth and source. */
  private readonly core: Tensor;

  constructor(
    readonly tensor: OpenTensor,
    lame: Lame,
  ) {
    this.strata = strataOf(siteAt(tensor.model, lame));
    const weights = rowProducts([tensor.modes('mu', [lame.mu]), tensor.modes('lambda', [lame.lambda])]);
    this.core = contracted(tensor.tucker.core, 2, weights);
  }

  /** The core at one frequency, over the modes of slowness, depth and source. */
  coreAt(frequency: number): Tensor {
    return contracted(this.core, 1, this.tensor.modes('frequency', [frequency]));
  }

  /** Fills `out` as `ExactSpectrum.addGrid` does. */
  writeGrid(grid: SpectrumGrid, out: Float64Array): void {
    const { tensor, strata } = this;
    const held = loadIndices(tensor.model);
    const sources = selectRows(
      tensor.modes('source', grid.sources),
      grid.sources.flatMap((_, s) => grid.loads.map((load) => s * held.length + held.indexOf(load))),
    );
    const blocks = chunks(grid.slownesses, SLOWNESSES_AT_ONCE).map((some) => tensor.modes('slowness', some));
    const depths = tensor.modes('depth', grid.depths);
    // Whichever order takes fewer operations for each slowness.
    const depthsLast = depths.rows * (blocks[0].columns - depths.columns) > blocks[0].columns * depths.columns;
    let at = 0;
    for (const frequency of grid.frequencies) {
      const loaded = modeProduct(this.coreAt(frequency), 2, sources);
      const core = depthsLast ? loaded : modeProduct(loaded, 1, depths);
      for (const block of blocks) {
        const along = modeProduct(core, 0, block);
        const { data } = depthsLast ? modeProduct(along, 1, depths) : along;
        out.set(data, at);
        at += data.length;
      }
    }
    if (tensor.model.part === 'total') return;
    new ExactSpectrum(strata, { ...grid, part: 'direct' }).addGrid(strata, grid.frequencies, grid.slownesses, out);
  }
}
