// Runs one job at a time for a lane of the page.
import type { Reply, Request } from '../protocol.js';
import { jobs, type Context } from './jobs.js';

const reply = (message: Reply<unknown>): void => postMessage(message);
let controller: AbortController | undefined;
let superseded = false;
/** Long enough for the page's messages to come in. */
const PAUSE_MS = 20;

onmessage = async ({ data }: MessageEvent<Request>) => {
  if (data === 'abort') return controller?.abort();
  superseded = data === 'superseded';
  if (data === 'superseded') return;
  controller = new AbortController();
  const warnings = new Set<string>();
  const context: Context<unknown> = {
    signal: controller.signal,
    onProgress: (progress) => reply({ progress }),
    onPartial: (partial) => reply({ partial }),
    onWarning: ({ message }) => warnings.add(message),
    isSuperseded: () => new Promise((resolve) => setTimeout(() => resolve(superseded), PAUSE_MS)),
  };
  try {
    reply({ output: await jobs[data.name](data.input as never, context), warnings: [...warnings] });
  } catch (error) {
    const { name, message } = error as Error;
    reply({ fault: { name, message } });
  }
};
