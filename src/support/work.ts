// Long work: progress, cancelling, and threads.
import { describe, InputError } from './errors.js';

/** Runs named tasks on other threads. `workerPool` of soilgreen/node makes one. */
export interface TaskPool {
  readonly threads: number;
  run(task: string, input: unknown, signal?: AbortSignal): Promise<unknown>;
}

export interface WorkOptions {
  /** Rejects the call with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called with the share of the work that is done, rising to 1. */
  readonly onProgress?: (fraction: number) => void;
  /** Spreads the work over threads. The result does not depend on their number. */
  readonly pool?: TaskPool;
}

/** Reports the share done of one task, if given, and lets the event loop turn. Throws once the work is cancelled. */
export type Checkpoint = (fraction?: number) => Promise<void>;

/** A piece of work whose input and output survive structured cloning. Pools know it by `name`. */
export interface Task<Input, Output> {
  readonly name: string;
  run(input: Input, checkpoint: Checkpoint): Promise<Output>;
}

const PAUSE_EVERY_MS = 50;

export function checkpointOf({ signal, onProgress, pool }: WorkOptions): Checkpoint {
  if (pool && !(typeof pool.run === 'function' && pool.threads >= 1))
    throw new InputError(`pool must come from workerPool(threads) of soilgreen/node, not be ${describe(pool)}.`);
  let paused = performance.now();
  let done = 0;
  return async (fraction = 0) => {
    if (fraction > done) onProgress?.((done = fraction));
    if (signal && performance.now() - paused > PAUSE_EVERY_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      paused = performance.now();
    }
    signal?.throwIfAborted();
  };
}

/** The outputs of a task for every input, in order. `onOutput` has each as soon as it is there. */
export async function runTasks<Input, Output>(
  task: Task<Input, Output>,
  inputs: readonly Input[],
  options: WorkOptions,
  onOutput?: (output: Output, index: number) => Promise<void>,
): Promise<Output[]> {
  const checkpoint = checkpointOf(options);
  const { pool, signal } = options;
  const outputs = new Array<Output>(inputs.length);
  let [started, finished] = [0, 0];
  await checkpoint();
  const lane = async (): Promise<void> => {
    try {
      while (started < inputs.length) {
        const index = started++;
        outputs[index] = pool
          ? ((await pool.run(task.name, inputs[index], signal)) as Output)
          : await task.run(inputs[index], (fraction = 0) => checkpoint((index + fraction) / inputs.length));
        await onOutput?.(outputs[index], index);
        await checkpoint(++finished / inputs.length);
      }
    } catch (error) {
      started = inputs.length;
      throw signal?.aborted ? signal.reason : error;
    }
  };
  await Promise.all(Array.from({ length: pool?.threads ?? 1 }, lane));
  return outputs;
}
