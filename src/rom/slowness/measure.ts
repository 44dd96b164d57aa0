// The error of a model's spectrum against exact direct stiffness, so that discretisation counts.
import { norm } from '../../numerics/matrix.js';
import { shuffled, spreadIndices, type Random } from '../../numerics/random.js';
import { range } from '../../numerics/sequences.js';
import type { Lame } from '../../soil/lame.js';
import { ExactSpectrum } from '../../stiffness/exact-spectrum.js';
import type { Checkpoint } from '../../support/work.js';
import type { LameRanges } from '../rom.js';
import { endsOf, loadIndices, type Coordinate } from './model.js';
import { allocateSpectrum } from './query.js';
import { ReducedSpectrum, type OpenTensor } from './reduced-spectrum.js';

export interface Measurement {
  /** The root mean square of the samples. */
  readonly error: number;
  /** The relative Frobenius error at one frequency each. */
  readonly samples: readonly { readonly frequency: number; readonly error: number }[];
}

const TRIALS = 40;
const COUNTS = { slowness: 128, depth: 20, source: 3 };

/** `count` values of the Lamé constants, spread over their ranges. */
export function spreadLame(lame: LameRanges | null, count: number, random: Random): Lame[] {
  const [mu, lambda] = [lame?.mu ?? [0, 0], lame?.lambda ?? [0, 0]].map(([min, max]) =>
    shuffled(
      range(count).map((i) => min + ((max - min) * (i + random())) / count),
      random,
    ),
  );
  return range(count).map((i) => ({ mu: mu[i], lambda: lambda[i] }));
}

/** On the grid that was asked for or, if `between`, anywhere that the axes cover. */
export async function measureSpectrum(
  tensor: OpenTensor,
  between: boolean,
  random: Random,
  checkpoint: Checkpoint,
): Promise<Measurement> {
  const { model, axes } = tensor;
  const draw = (name: Coordinate, count: number): number[] => {
    const values = model.grid[name];
    const [from, to] = endsOf(values);
    // Depths keep one spacing, which the exact solver takes fastest.
    const start = random();
    const shares = (length: number): number[] =>
      range(length).map((i) => (i + (name === 'depth' ? start : random())) / length);
    const anywhere = shares(count).map((share) =>
      Math.min(to, name === 'slowness' ? from * (to / from) ** share : from + (to - from) * share),
    );
    if (between && from < to && anywhere.every((value) => axes[name].covers(value))) return anywhere;
    const stride = Math.ceil(values.length / count);
    if (name === 'depth') return values.filter((_, i) => i % stride === Math.floor(start * stride));
    return spreadIndices(values.length, count, random).map((i) => values[i]);
  };
  const frequencies = draw('frequency', TRIALS);
  const trials = frequencies.length * Math.floor(TRIALS / frequencies.length);
  const samples: { frequency: number; error: number }[] = [];
  let reduced: ReducedSpectrum | undefined;
  for (const [trial, lame] of spreadLame(model.lame, trials, random).entries()) {
    if (!reduced || model.lame) reduced = new ReducedSpectrum(tensor, lame);
    const frequency = frequencies[trial % frequencies.length];
    const grid = {
      wave: model.wave,
      frequencies: [frequency],
      slownesses: draw('slowness', COUNTS.slowness),
      depths: draw('depth', COUNTS.depth),
      sources: draw('source', COUNTS.source),
      loads: loadIndices(model),
    };
    const [values, exact] = [allocateSpectrum(grid), allocateSpectrum(grid)];
    reduced.writeGrid(grid, values);
    new ExactSpectrum(reduced.layers, grid).addGrid(reduced.layers, grid.frequencies, grid.slownesses, exact);
    for (let i = 0; i < values.length; i++) values[i] -= exact[i];
    const error = norm(values) / norm(exact);
    samples.push({ frequency, error: Number.isNaN(error) ? Infinity : error });
    await checkpoint((trial + 1) / trials);
  }
  return { error: norm(samples.map(({ error }) => error)) / Math.sqrt(trials), samples };
}
