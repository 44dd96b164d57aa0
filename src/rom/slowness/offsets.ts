// Which offsets a model resolves. The end of its slowness range spoils the near field, and far away the field sinks into
// the model's error. A build measures both as one noise against direct stiffness; a query compares it with the field.
import { layouts, type FieldError } from '../../green/fields.js';
import { ImageSet } from '../../green/layered-kernel.js';
import type { Random } from '../../numerics/random.js';
import { linspace, range } from '../../numerics/sequences.js';
import { slowestVelocity } from '../../soil/layers.js';
import { DirectKernel, siteCoverage } from '../../stiffness/direct-kernel.js';
import type { Checkpoint } from '../../support/work.js';
import { interpolates } from './coverage.js';
import { thinned } from './depth-axes.js';
import { spreadLame } from './measure.js';
import {
  endsOf,
  FIELD_KINDS,
  loadIndices,
  scaledOffsetRange,
  type FieldKind,
  type FieldNoise,
  type SlownessModel,
  type SlownessScope,
} from './model.js';
import type { OffsetModes } from './offset-modes.js';
import { ReducedSpectrum, type OpenTensor } from './reduced-spectrum.js';
import { Wavefield } from './wavefield.js';

/** The least and greatest horizontal distance from a source, m; null where there is none. */
export type OffsetRanges = Readonly<Record<FieldKind, readonly [number, number] | null>>;

const OFFSET_RATIO = 1.25;
/** Between the frequencies and offsets that were tried, the noise may be this much greater. */
const SAFETY = 2;
/** A narrow resonance can carry this share of the model's error, times the near field, to any offset. */
const CARRIED_SHARE = 0.6;

/** What wavefields are held to, given the error of the spectrum. Stresses are slopes of the modes, and so poorer. */
export function fieldToleranceOf(error: number): FieldError {
  const [displacement, stress] = [1, 5].map((times) =>
    Number(Math.min(0.25, times * Math.max(0.01, 10 * error)).toPrecision(2)),
  );
  return { displacement, stress };
}

/**
 * A few sources, and a column of receivers at each ξ. The column favours the poorest depths: the transform is so just
 * under a source, and slopes are so at the ends of elements.
 */
function columnsOf(
  { grid, axes }: SlownessScope,
  omega: number,
  scaledOffsets: readonly number[],
): [Float64Array, Float64Array] {
  const [top, bottom] = endsOf(grid.depth);
  const inRange = (z: number): boolean => z >= top && z <= bottom;
  const sources = thinned(grid.source, 3);
  const near = sources.flatMap((z) => [z, z + 1 / (omega * endsOf(grid.slowness)[1])]);
  const ends = thinned(
    axes.depth.pieces
      .map(([first]) => axes.depth.nodes[first])
      .filter(inRange)
      .reverse(),
    4,
  );
  const depths = [...new Set([...near.filter(inRange), ...ends, ...linspace(top, bottom, 5)])];
  return [
    Float64Array.from(sources.flatMap((z) => [0, z])),
    Float64Array.from(scaledOffsets.flatMap((xi) => depths.flatMap((z) => [xi / omega, z]))),
  ];
}

function columnFields(field: Wavefield, sources: Float64Array, receivers: Float64Array): Float64Array {
  const values = new Float64Array(
    (layouts[field.reduced.tensor.model.wave].pairLength * sources.length * receivers.length) / 4,
  );
  field.write(sources, receivers, true, values);
  return values;
}

/** The root mean square over each column, in units of ω times the size of the spectrum. */
function columnSizes(
  field: Wavefield,
  values: Float64Array,
  receivers: number,
  columns: number,
): Record<FieldKind, number[]> {
  const { tensor } = field.reduced;
  const { loads, components, pairLength } = layouts[tensor.model.wave];
  const held = loadIndices(tensor.model);
  const sums = FIELD_KINDS.map(() => new Array<number>(columns).fill(0));
  for (let pair = 0; pair * pairLength < values.length; pair++) {
    const column = Math.floor(((pair % receivers) * columns) / receivers);
    for (let component = 0; component < components.length; component++) {
      for (const load of held) {
        const at = pair * pairLength + 2 * (component * loads.length + load);
        sums[component < loads.length ? 0 : 1][column] += values[at] ** 2 + values[at + 1] ** 2;
      }
    }
  }
  const unit = field.omega * tensor.size(field.frequency) * Math.sqrt(values.length / (pairLength * columns));
  const [displacement, stress] = sums.map((each) => each.map((sum) => Math.sqrt(sum) / unit));
  return { displacement, stress };
}

export async function measureNoise(
  model: Omit<SlownessModel, 'noise' | 'maxOffset'>,
  tensor: OpenTensor,
  offsetModes: OffsetModes,
  random: Random,
  checkpoint: Checkpoint,
): Promise<FieldNoise> {
  const onGrid = !interpolates(model) || model.axes.frequency.pieces.length > 1;
  const asked = model.grid.frequency;
  // A model that is held to more is tried at more frequencies.
  const tries = model.error > 0.002 ? 8 : 24;
  const [low, high] = endsOf(asked);
  const spread = linspace(Math.sqrt(low), Math.sqrt(high), tries).map((root, i) =>
    i === 0 || low === high ? low : i === tries - 1 ? high : root ** 2,
  );
  const nearest = (f: number): number => asked.reduce((a, b) => (Math.abs(b - f) < Math.abs(a - f) ? b : a));
  const frequencies = onGrid && asked.length <= tries ? asked : [...new Set(onGrid ? spread.map(nearest) : spread)];
  const [first, last] = scaledOffsetRange(model);
  const count = Math.floor(Math.log(last / first) / Math.log(OFFSET_RATIO)) + 1;
  const scaledOffsets = range(count).map((i) => first * OFFSET_RATIO ** i);
  const trials = model.lame ? Math.ceil((2 * tries) / frequencies.length) : 1;
  const noise = { frequencies, scaledOffsets, displacement: [] as number[][], stress: [] as number[][] };
  for (const [f, frequency] of frequencies.entries()) {
    for (const lame of spreadLame(model.lame, trials, random)) {
      const field = new Wavefield(new ReducedSpectrum(tensor, lame), offsetModes, frequency);
      const { layers } = field.reduced;
      const [sources, receivers] = columnsOf(model, field.omega, scaledOffsets);
      const kernel = new DirectKernel(new ImageSet(model.wave, layers), frequency, siteCoverage(layers, 1e-5));
      const exact = kernel.matrix(sources, receivers);
      const missed = columnFields(field, sources, receivers).map((value, i) => value - exact[i]);
      const sizes = columnSizes(field, missed, receivers.length / 2, count);
      for (const kind of FIELD_KINDS) {
        noise[kind][f] = sizes[kind].map((size, i) =>
          Number.isFinite(size) ? Math.max(size, noise[kind][f]?.[i] ?? 0) : Number.MAX_VALUE,
        );
      }
      await checkpoint((f + 1) / frequencies.length);
    }
  }
  return noise;
}

/**
 * The longest run of offsets over which the noise stays within the field's tolerance, for a model of this `error`.
 * Those of stresses lie within those of displacements.
 */
export function resolvedOffsets(field: Wavefield, noise: FieldNoise, error: number): OffsetRanges {
  const { frequencies, scaledOffsets } = noise;
  const [sources, receivers] = columnsOf(field.reduced.tensor.model, field.omega, scaledOffsets);
  const sizes = columnSizes(field, columnFields(field, sources, receivers), receivers.length / 2, scaledOffsets.length);
  const below = Math.max(
    0,
    frequencies.findLastIndex((f) => f <= field.frequency),
  );
  const neighbours = frequencies[below] >= field.frequency ? 1 : 2;
  const slowest = slowestVelocity(field.reduced.layers);
  const nearField = Math.max(
    0,
    scaledOffsets.findIndex((xi) => xi >= slowest),
  );
  const isResolved = (kind: FieldKind, i: number): boolean => {
    const measured = noise[kind]
      .slice(below, below + neighbours)
      .flatMap((row) => row.slice(Math.max(0, i - 1), i + 2));
    const loudest = Math.max(CARRIED_SHARE * error * sizes[kind][nearField], ...measured);
    return SAFETY * loudest <= fieldToleranceOf(error)[kind] * sizes[kind][i];
  };
  const longestRun = (kind: FieldKind, [first, last]: readonly number[]): number[] => {
    let best = [0, 0];
    for (let i = first, start = first; i <= last; i++) {
      if (!isResolved(kind, i)) start = i + 1;
      else if (i - start > best[1] - best[0]) best = [start, i];
    }
    return best;
  };
  const inMetres = (run: readonly number[]): [number, number] | null => {
    const [from, to] = run.map((i) => Number((scaledOffsets[i] / field.omega).toPrecision(3)));
    return from < to ? [from, to] : null;
  };
  const displacement = longestRun('displacement', [0, scaledOffsets.length - 1]);
  return { displacement: inMetres(displacement), stress: inMetres(longestRun('stress', displacement)) };
}
