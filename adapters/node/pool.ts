import { availableParallelism } from 'node:os';
import { Tinypool } from 'tinypool';
import { requireInteger } from '../../src/support/checks.js';
import { reviveError, type ErrorRecord } from '../../src/support/error-record.js';
import { InputError, LimitError, SoilgreenError } from '../../src/support/errors.js';
import type { TaskPool } from '../../src/support/work.js';

export interface WorkerPool extends TaskPool {
  /** Ends the threads. */
  close(): Promise<void>;
}

export type TaskResult = { output: unknown } | { error: ErrorRecord };

/** Threads beyond one for each core end after this long without work. */
const IDLE_MS = 5000;
const INPUT_TYPE = /--input[-_]type(=|\s+)\S+/g;

/**
 * A thread inherits its parent's Node options, and cannot load a file under `--input-type`. Such a parent's threads get
 * no command-line options at all, since a list given to a thread may hold none that act on the whole process.
 */
function threadOptions(): { execArgv?: string[]; env?: Record<string, string> } {
  const { NODE_OPTIONS = '' } = process.env;
  if (![...process.execArgv, NODE_OPTIONS].join(' ').match(INPUT_TYPE)) return {};
  return { execArgv: [], env: { ...process.env, NODE_OPTIONS: NODE_OPTIONS.replace(INPUT_TYPE, '') } };
}

function threadFault(error: NodeJS.ErrnoException): SoilgreenError {
  return error.code === 'ERR_WORKER_OUT_OF_MEMORY'
    ? new LimitError("A worker thread ran out of memory. Split the work, or raise Node's --max-old-space-size.")
    : new SoilgreenError(`A worker thread has stopped: ${error.message}. Use a new pool, or one thread.`, {
        cause: error,
      });
}

/** Tinypool awaits its threads by `events.once`, which ends the process if one fails and has no `removeListener`. */
function destroy(pool: Tinypool): Promise<void> {
  for (const thread of pool.threads) Object.assign(thread, { removeListener() {} });
  return pool.destroy().catch(() => undefined);
}

/** Worker threads for builds and sweeps, passed to them as the `pool` option. By default one for each core. */
export function workerPool(threads: number = availableParallelism()): WorkerPool {
  requireInteger('threads', threads, 1, 1024);
  const pool = new Tinypool({
    ...threadOptions(),
    filename: new URL('./worker.js', import.meta.url).href,
    minThreads: Math.min(threads, availableParallelism()),
    maxThreads: threads,
    idleTimeout: IDLE_MS,
  });
  let ended: { reason: SoilgreenError; done: Promise<void> } | undefined;
  const end = (reason: SoilgreenError): Promise<void> => (ended ??= { reason, done: destroy(pool) }).done;
  // A thread that fails outside a task would end the process, or leave queued tasks waiting for ever.
  pool.on('error', (error) => void end(threadFault(error)));
  return {
    threads,
    async run(task, input, signal) {
      if (ended) throw ended.reason;
      const result: TaskResult = await pool.run({ task, input }, { signal }).catch((error) => {
        throw ended?.reason ?? (error?.code?.startsWith?.('ERR_WORKER') ? threadFault(error) : error);
      });
      if ('error' in result) throw reviveError(result.error);
      return result.output;
    },
    close: () => end(new InputError('The pool is closed. Await its work before close(), or make another.')),
  };
}
