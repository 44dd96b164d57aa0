// Answers requests from standard input, one at a time, until it ends.
import { setImmediate } from 'node:timers/promises';
import type { GreensProvider } from '../../src/green/provider.js';
import { SoilgreenError, type WarningHandler } from '../../src/support/errors.js';
import { requireWithinLimit } from '../../src/support/limits.js';
import { answererOf, type Answerer } from './calls.js';
import { readBody, readHeader, REPLY, skipBody, writeFrame, type Body, type Header } from './frames.js';
import { Heartbeat } from './heartbeat.js';

/** Room for a polygon with as many segments as a boundary may have. */
const REQUEST_TEXT_BYTES = 4 * 2 ** 20;
/** 128 MiB: millions of points. */
const REQUEST_NUMBERS = 2 ** 24;
const PRINTED_WARNING = /^(?:soilgreen )?(\w+Warning: .*)$/s;

/** Gathers the warnings that readers and providers print, wherever they arise. Nothing else may reach the frames. */
function divertConsole(warnings: Set<string>): void {
  const { error } = console;
  console.log = console.info = error;
  console.warn = console.error = (...items: unknown[]): void => {
    const printed = PRINTED_WARNING.exec(String(items[0]));
    if (printed) warnings.add(printed[1]);
    else error(...items);
  };
}

function requireSmall({ textBytes, numberCount }: Header): void {
  requireWithinLimit('bytes of text in a request', textBytes, REQUEST_TEXT_BYTES, 'Give the shape fewer points.');
  requireWithinLimit('numbers in a request', numberCount, REQUEST_NUMBERS, 'Send the points in several requests.');
}

class Server {
  private readonly warnings = new Set<string>();
  private readonly heartbeat = new Heartbeat();
  private readonly warn: WarningHandler = ({ name, message }) => this.warnings.add(`${name}: ${message}`);

  async run(open: () => Promise<GreensProvider>, greeting: string): Promise<boolean> {
    divertConsole(this.warnings);
    try {
      const answer = answererOf(await this.heartbeat.during(open), this.warn);
      this.reply(REPLY.result, { text: greeting });
      for (let header = readHeader(); header; header = readHeader()) {
        await this.respond(header, answer);
        // Finalisers, and the engine's own tasks, run only between turns of the event loop.
        await setImmediate();
      }
      return true;
    } catch (error) {
      this.refuse(error);
      return false;
    }
  }

  /** Throws only if the next frame cannot be found. */
  private async respond(header: Header, answer: Answerer): Promise<void> {
    try {
      requireSmall(header);
    } catch (error) {
      this.refuse(error);
      return skipBody(header);
    }
    const { text, numbers } = readBody(header);
    await this.heartbeat
      .during(() => answer(header.kind, text, numbers))
      .then(
        (body) => this.reply(REPLY.result, body),
        (error) => this.refuse(error),
      );
  }

  private reply(kind: number, body: Body): void {
    for (const text of this.warnings) writeFrame(REPLY.warning, { text });
    this.warnings.clear();
    writeFrame(kind, body);
  }

  private refuse(error: unknown): void {
    const text =
      error instanceof SoilgreenError
        ? `${error.name}: ${error.message}`
        : `ServerError: The server failed with ${(error as Error)?.stack ?? error}`;
    this.reply(REPLY.error, { text });
  }
}

/** Serves the model that `open` gives. False if that failed, or if the input was not made of frames. */
export const serve = (open: () => Promise<GreensProvider>, greeting: string): Promise<boolean> =>
  new Server().run(open, greeting);
