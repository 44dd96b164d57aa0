import { availableParallelism } from 'node:os';
import { requireInteger } from '../../src/support/checks.js';
import type { WorkOptions } from '../../src/support/work.js';

const DEFAULT_THREADS = 4;
const QUIET_MS = 700;

/** Shows progress on standard error once the work has run a while: in place on a terminal, by tenths in a log. */
function progressLine(label: string): { update(fraction: number): void; clear(): void } {
  const started = performance.now();
  let shown = -1;
  return {
    update(fraction) {
      if (performance.now() - started < QUIET_MS) return;
      const { stderr } = process;
      const percent = stderr.isTTY ? Math.floor(100 * fraction) : 10 * Math.floor(10 * fraction);
      if (percent === shown) return;
      // A log that is full or closed is no reason to lose the work.
      if (shown < 0) stderr.on('error', () => undefined);
      shown = percent;
      stderr.write(stderr.isTTY ? `\r${label}: ${percent}%` : `${label}: ${percent}%\n`);
    },
    clear() {
      if (shown >= 0 && process.stderr.isTTY) process.stderr.write('\r\x1b[K');
    },
  };
}

/** Runs `work` with progress and `threads` threads. If those are not given, only `long` work takes more than one. */
export async function withWork<T>(
  label: string,
  threads: number | undefined,
  long: boolean,
  work: (options: WorkOptions) => Promise<T>,
): Promise<T> {
  const count = requireInteger(
    '--threads',
    threads ?? (long ? Math.min(DEFAULT_THREADS, availableParallelism()) : 1),
    1,
    1024,
  );
  const pool = count > 1 ? (await import('../node/pool.js')).workerPool(count) : undefined;
  const progress = progressLine(label);
  try {
    return await work({ pool, onProgress: progress.update });
  } finally {
    progress.clear();
    await pool?.close();
  }
}
