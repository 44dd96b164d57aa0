// Lets synchronous code use an asynchronous device: a query without an answer stops the work, which starts again once
// the answer is there. The work never sees a value that is not final.
import type { Query } from '../../src/green/queries.js';
import { BackendError } from './errors.js';

interface Request {
  readonly frequency: number;
  readonly query: Query;
  readonly answer: Promise<Float64Array>;
  values?: Float64Array;
}

const same = (a: Float64Array, b: Float64Array): boolean => a.length === b.length && a.every((x, i) => x === b[i]);

/** Work that still asks something new after this many starts is taken not to repeat itself. */
const MAX_STARTS = 1000;

export class Replay {
  /** Those of the work that is on the call stack. */
  private requests?: Request[];

  get isActive(): boolean {
    return this.requests !== undefined;
  }

  /** The answer to a query of the active work. If there is none yet, `start` begins it and the work is stopped. */
  answer(frequency: number, query: Query, start: (copy: Query) => Promise<Float64Array>): Float64Array {
    const requests = this.requests!;
    const known = requests.find(
      (old) =>
        old.frequency === frequency &&
        old.query.part === query.part &&
        same(old.query.sources, query.sources) &&
        same(old.query.receivers, query.receivers),
    );
    if (known?.values) {
      query.out.set(known.values);
      return query.out;
    }
    if (!known) requests.push({ frequency, query, answer: start({ ...query, out: query.out.slice() }) });
    throw new BackendError('WebGPU has not answered yet. Let this error pass: run starts the work again.');
  }

  async run<Result>(work: () => Result): Promise<Result> {
    const requests: Request[] = [];
    const waiting = (): Request[] => requests.filter(({ values }) => !values);
    for (let start = 0; start < MAX_STARTS; start++) {
      const outer = this.requests;
      this.requests = requests;
      try {
        const result = work();
        if (waiting().length === 0) return result;
        // An async function has turned the stop into a rejection.
        if (result instanceof Promise) result.catch(() => undefined);
      } catch (error) {
        if (waiting().length === 0) throw error;
      } finally {
        this.requests = outer;
      }
      await Promise.all(waiting().map(async (request) => (request.values = await request.answer)));
    }
    throw new BackendError(
      `The work given to run made over ${MAX_STARTS} different queries. Make it ask the same each time it starts, in fewer and larger matrices.`,
    );
  }
}
