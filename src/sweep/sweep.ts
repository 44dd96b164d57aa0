// Runs an analysis over a list of frequencies, here or on a pool of threads.
import { designFrequency } from '../bem/assembler.js';
import { sweptOver } from '../green/abilities.js';
import type { GreensProvider } from '../green/provider.js';
import { checkWaveAndFrequency } from '../green/queries.js';
import { recipeOf, type Recipe } from '../green/travel.js';
import type { AnyWave, Wave } from '../green/waves.js';
import { chunks, groupBy, range } from '../numerics/sequences.js';
import { isMiss, warnOfWorst, type Miss } from '../rom/reported-values.js';
import { providerFrom } from '../rom/revive.js';
import { describe, InputError, onceEach, printWarning, type Warning, type WarningHandler } from '../support/errors.js';
import { limits, requireWithinLimit } from '../support/limits.js';
import { checkpointOf, runTasks, type Task, type WorkOptions } from '../support/work.js';

export interface SweepOptions<W extends AnyWave = Wave> extends WorkOptions {
  /** Default: that of the incident wave, or else the model's own if it holds just one, or else `psv`. */
  readonly wave?: W;
  /** Hz, in any order. */
  readonly frequencies: ArrayLike<number>;
  /** Default: print to the console. */
  readonly onWarning?: WarningHandler;
}

export const defaultWave = ({ coverage: { waves } }: GreensProvider): Wave => (waves.length === 1 ? waves[0] : 'psv');

/** Something computed frequency by frequency. Its input and output survive structured cloning. */
export interface Analysis<Input, Output, W extends AnyWave = Wave> {
  readonly name: string;
  /**
   * Checks the input, refuses at once if it is too large at the first of the descending `frequencies`, warns of what
   * concerns them all, and does the work that they share.
   */
  prepare(
    soil: GreensProvider,
    wave: W,
    input: Input,
    frequencies: readonly number[],
    warn: WarningHandler,
  ): (frequency: number, warn: WarningHandler) => Output;
}

interface Batch<Input, W> {
  /** The same for all batches of one sweep. */
  readonly sweep: string;
  readonly soil: Recipe;
  readonly wave: W;
  readonly input: Input;
  /** The sweep's frequencies, and this batch's. */
  readonly all: Float64Array;
  readonly frequencies: readonly number[];
}

interface Outcome<Output> {
  readonly output: Output;
  readonly warnings: Warning[];
}

function withWarnings<Output>(
  solve: (frequency: number, warn: WarningHandler) => Output,
  frequency: number,
): Outcome<Output> {
  const warnings: Warning[] = [];
  return { output: solve(frequency, (warning) => warnings.push(warning)), warnings };
}

/** A provider on an asynchronous device (soilgreen/gpu) has this method, which may start its work more than once. */
export const runOnDevice = Symbol('runOnDevice');

function settle<Result>(
  soil: GreensProvider & { [runOnDevice]?(work: () => Result): Promise<Result> },
  work: () => Result,
): Result | Promise<Result> {
  return soil[runOnDevice]?.(work) ?? work();
}

/** The task that runs batches of an analysis on a pool's thread, which keeps its preparation between batches. */
export function sweepTask<Input, Output, W extends AnyWave>(
  analysis: Analysis<Input, Output, W>,
): Task<Batch<Input, W>, Outcome<Output>[]> {
  let prepared: { sweep: string; solve: ReturnType<typeof analysis.prepare> } | undefined;
  return {
    name: analysis.name,
    async run({ sweep, soil, wave, input, all, frequencies }) {
      // The calling thread has prepared too, and given the warnings of that.
      if (prepared?.sweep !== sweep) {
        const swept = sweptOver(await providerFrom(soil), wave, [...all]);
        prepared = { sweep, solve: analysis.prepare(swept, wave, input, frequencies, () => {}) };
      }
      const { solve } = prepared;
      return frequencies.map((frequency) => withWarnings(solve, frequency));
    },
  };
}

/** Enough for threads to end together, and few enough that sending the soil along costs little. */
const BATCHES_PER_THREAD = 12;
let sweeps = 0;

/** With a frequency basis, every thread that shares in a mesh integrates it anew, so a mesh is split only if it must be. */
function batchesOf(frequencies: readonly number[], threads: number, hasBasis: boolean): number[][] {
  if (!hasBasis) return chunks(frequencies, Math.ceil(frequencies.length / (BATCHES_PER_THREAD * threads)));
  const share = Math.ceil(frequencies.length / threads);
  return [...groupBy(frequencies, designFrequency).values()].flatMap((step) =>
    chunks(step, Math.ceil(step.length / Math.ceil(step.length / share))),
  );
}

export async function sweep<Input, Output, W extends AnyWave>(
  analysis: Analysis<Input, Output, W>,
  soil: GreensProvider,
  input: Input,
  options: SweepOptions<W>,
): Promise<Output[]> {
  const { wave = defaultWave(soil) as W, pool, frequencies: given } = options;
  const checkpoint = checkpointOf(options);
  const onWarning = onceEach(options.onWarning ?? printWarning);
  if (typeof given !== 'object' || !(given?.length > 0))
    throw new InputError(`frequencies must be a list of one or more values in Hz, not ${describe(given)}.`);
  requireWithinLimit('frequencies', given.length, limits.listLength, 'Use a coarser list, or several sweeps.');
  const frequencies = Array.from(given);
  for (const frequency of frequencies)
    checkWaveAndFrequency(soil.coverage, !soil.profile || soil.profile.base === 'rigid', wave, frequency);
  // Neighbouring frequencies share a mesh, and the dearest go first so that threads end together.
  const order = range(frequencies.length).sort((a, b) => frequencies[b] - frequencies[a]);
  const descending = order.map((i) => frequencies[i]);
  const recipe = recipeOf(soil);
  const swept = sweptOver(soil, wave, descending, !!recipe || runOnDevice in soil);
  const solve = analysis.prepare(swept, wave, input, descending, onWarning);
  const outputs = new Array<Output>(frequencies.length);
  const misses: Miss[] = [];
  const take = ({ output, warnings }: Outcome<Output>, done: number): void => {
    outputs[order[done]] = output;
    for (const warning of warnings) {
      if (isMiss(warning)) misses.push(warning);
      else onWarning(warning);
    }
  };
  if (pool && recipe) {
    const id = `${performance.timeOrigin} ${++sweeps}`;
    const all = Float64Array.from(swept.swept?.frequencies ?? []);
    const batches = batchesOf(descending, pool.threads, all.length > 0);
    const inputs = batches.map((batch) => ({ sweep: id, soil: recipe, wave, input, all, frequencies: batch }));
    (await runTasks(sweepTask(analysis), inputs, options)).flat().forEach(take);
  } else {
    await checkpoint();
    for (const [done, frequency] of descending.entries()) {
      take(await settle(soil, () => withWarnings(solve, frequency)), done);
      await checkpoint((done + 1) / order.length);
    }
  }
  warnOfWorst(misses, onWarning);
  return outputs;
}
