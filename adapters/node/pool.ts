import { availableParallelism } from 'node:os';
import { Tinypool } from 'tinypool';
import { requireInteger } from '../../src/support/checks.js';
import { reviveError, type ErrorRecord } from '../../src/support/error-record.js';
import type { TaskPool } from '../../src/support/work.js';

export interface WorkerPool extends TaskPool {
  /** Ends the threads. */
  close(): Promise<void>;
}

export type TaskResult = { output: unknown } | { error: ErrorRecord };

/** Worker threads for builds and sweeps, passed to them as the `pool` option. By default one for each core. */
export function workerPool(threads: number = availableParallelism()): WorkerPool {
  requireInteger('threads', threads, 1, 1024);
  const pool = new Tinypool({
    filename: new URL('./worker.js', import.meta.url).href,
    minThreads: Math.min(threads, availableParallelism()),
    maxThreads: threads,
    idleTimeout: 5000,
  });
  return {
    threads,
    async run(task, input, signal) {
      const result: TaskResult = await pool.run({ task, input }, { signal });
      if ('error' in result) throw reviveError(result.error);
      return result.output;
    },
    close: () => pool.destroy(),
  };
}
