// Long work blocks the server's thread. A second thread sends `working` frames meanwhile: they show the client that the
// server lives, and a frame that cannot be written shows the server that the client does not.
import { Worker } from 'node:worker_threads';
import { STANDARD_OUTPUT } from '../node/write.js';
import { encodeHeader, REPLY } from './frames.js';

/** A server outlives its client by at most twice this. */
const INTERVAL_MS = 250;
/** The shared state is one of these, or else the number of the work in progress. */
const IDLE = 0;
const WRITING = -1;
const LAST_NUMBER = 2 ** 31 - 1;

/** As text, so that it needs no file beside the bundled command. Only a signal stops a thread that is computing. */
const THREAD = `
const { writeSync } = require('node:fs');
const { state, frame } = require('node:worker_threads').workerData;
let seen = ${IDLE};
setInterval(() => {
  if (seen !== ${IDLE} && Atomics.compareExchange(state, 0, seen, ${WRITING}) === seen) {
    try {
      writeSync(${STANDARD_OUTPUT}, frame);
    } catch (error) {
      if (error.code !== 'EAGAIN') process.kill(process.pid, 'SIGKILL');
    }
    Atomics.store(state, 0, seen);
    Atomics.notify(state, 0);
  }
  seen = Atomics.load(state, 0);
}, ${INTERVAL_MS});`;

export class Heartbeat {
  private readonly state = new Int32Array(new SharedArrayBuffer(4));
  private number = IDLE;

  constructor() {
    const frame = encodeHeader({ kind: REPLY.working, textBytes: 0, numberCount: 0 });
    // With streams of its own, the thread does not open `process.stdout`, which would make the output non-blocking.
    const options = { eval: true, execArgv: [], stdout: true, stderr: true };
    new Worker(THREAD, { ...options, workerData: { state: this.state, frame } }).unref();
  }

  /** Beats while `work` runs, which must write no frame. */
  async during<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    this.number = (this.number % LAST_NUMBER) + 1;
    Atomics.store(this.state, 0, this.number);
    try {
      return await work();
    } finally {
      while (Atomics.compareExchange(this.state, 0, this.number, IDLE) === WRITING)
        Atomics.wait(this.state, 0, WRITING);
    }
  }
}
