import type { Checkpoint } from './work.js';

/** Requests of one turn are answered together, and earlier turns first. */
export interface Turn {
  readonly turn: number;
}

/**
 * Runs jobs side by side on this thread, so that they share the set-up of their requests. Once every job waits for an
 * answer or has ended, `answer` gets all requests of the earliest turn. A job may wait for one answer at a time.
 */
export async function inLockstep<Request extends Turn, Answer, Result>(
  jobs: readonly ((ask: (request: Request) => Promise<Answer>) => Promise<Result>)[],
  answer: (requests: readonly Request[]) => Answer[],
  checkpoint: Checkpoint,
): Promise<Result[]> {
  let waiting: { request: Request; resolve: (answer: Answer) => void }[] = [];
  let running = jobs.length;
  let wake = (): void => {};
  const allPaused = (): Promise<void> => new Promise((resolve) => (wake = resolve));
  const pause = (): void => void (--running === 0 && wake());
  const ask = (request: Request): Promise<Answer> =>
    new Promise((resolve) => {
      waiting.push({ request, resolve });
      pause();
    });
  let paused = allPaused();
  const results = Promise.all(jobs.map((job) => job(ask).then((result) => (pause(), result))));
  for (;;) {
    await Promise.race([paused, results]);
    if (waiting.length === 0) return results;
    const turn = Math.min(...waiting.map(({ request }) => request.turn));
    const served = waiting.filter(({ request }) => request.turn === turn);
    waiting = waiting.filter(({ request }) => request.turn !== turn);
    const answers = answer(served.map(({ request }) => request));
    await checkpoint();
    running = served.length;
    paused = allPaused();
    served.forEach(({ resolve }, i) => resolve(answers[i]));
  }
}
