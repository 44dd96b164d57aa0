// A worker that runs one kind of job. It holds at most one job in waiting, so a drag never builds a queue.
import type { Fault, Input, JobName, Output, Reply, Request } from './protocol.js';

export interface Handlers<Name extends JobName> {
  /** `final` is false for a part of the result, and for one that a newer job is about to replace. */
  onOutput(output: Output<Name>, warnings: string[], final: boolean): void;
  onFault(fault: Fault): void;
  onProgress?(fraction: number): void;
}

/** A worker still deep in an unwanted job after this long is replaced. */
const PATIENCE_MS = 3000;

export class Lane<Name extends JobName> {
  private worker?: Worker;
  private running?: { handlers?: Handlers<Name>; deadline?: ReturnType<typeof setTimeout> };
  private waiting?: { input: Input<Name>; handlers: Handlers<Name> };

  constructor(private readonly name: Name) {}

  /** Drops the waiting job, and whatever the running one still says. */
  cancel(): void {
    this.waiting = undefined;
    if (!this.running?.handlers) return;
    this.running.handlers = undefined;
    this.post('abort');
    this.hurry();
  }

  /** Runs a job once the running one has ended, in place of any that waits. */
  follow(input: Input<Name>, handlers: Handlers<Name>): void {
    this.waiting = { input, handlers };
    if (!this.running) return this.finish(false);
    this.post('superseded');
    this.hurry();
  }

  /** Runs a job in place of all others. */
  replace(input: Input<Name>, handlers: Handlers<Name>): void {
    this.cancel();
    this.follow(input, handlers);
  }

  private hurry(): void {
    this.running!.deadline ??= setTimeout(() => this.finish(true), PATIENCE_MS);
  }

  private post(request: Request): void {
    if (!this.worker) {
      this.worker = new Worker(new URL('./worker/main.ts', import.meta.url), { type: 'module' });
      this.worker.onmessage = ({ data }) => this.receive(data);
      this.worker.onerror = () => {
        const handlers = this.running?.handlers;
        this.finish(true);
        handlers?.onFault({ name: 'Error', message: 'A worker has stopped. Check that the server runs, and reload.' });
      };
    }
    this.worker.postMessage(request);
  }

  private finish(discardWorker: boolean): void {
    if (discardWorker) {
      this.worker?.terminate();
      this.worker = undefined;
    }
    clearTimeout(this.running?.deadline);
    const next = this.waiting;
    this.waiting = undefined;
    this.running = next && { handlers: next.handlers };
    if (next) this.post({ name: this.name, input: next.input });
  }

  private receive(reply: Reply<Output<Name>>): void {
    const handlers = this.running?.handlers;
    if ('progress' in reply) return handlers?.onProgress?.(reply.progress);
    if ('partial' in reply) return handlers?.onOutput(reply.partial, [], false);
    const final = !this.waiting;
    this.finish(false);
    if ('output' in reply) handlers?.onOutput(reply.output, reply.warnings, final);
    else if (final) handlers?.onFault(reply.fault);
  }
}
