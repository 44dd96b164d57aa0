import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import type { RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, extname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Command, OptionValues } from 'commander';
import { requireInteger } from '../../../src/support/checks.js';
import { FileError, InputError } from '../../../src/support/errors.js';
import { isRemote } from '../../node/rom-files.js';
import { parseNumber } from '../arguments.js';
import { addModelArgument, isRom, readModel } from '../model.js';

const PAGE = fileURLToPath(new URL('../../../demo', import.meta.url));
const LOOPBACK = '127.0.0.1';
const USUAL_PORT = 4620;
const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.md': 'text/plain; charset=utf-8',
};

/** All that is served, by its path in the URL. No request reaches the file system. */
type Files = Map<string, Uint8Array | string>;

async function pageFiles(): Promise<Files> {
  if (!existsSync(join(PAGE, 'index.html')))
    throw new FileError('The demo page has not been built. In the checkout, run "npm run build:demo".');
  const files: Files = new Map();
  const { gunzipSync } = await import('node:zlib');
  for (const name of (await readdir(PAGE, { recursive: true })).filter(extname)) {
    // The installed package holds its scripts gzipped.
    const [bytes, path] = [await readFile(join(PAGE, name)), `/${name.replaceAll(sep, '/')}`];
    files.set(path.replace(/\.gz$/, ''), path.endsWith('.gz') ? gunzipSync(bytes) : bytes);
  }
  return files;
}

async function addModel(files: Files, source: string, flags: OptionValues): Promise<void> {
  const model = await readModel(source, flags);
  const { mu, lambda } = flags;
  const lame = isRom(model) && (mu ?? lambda) !== undefined ? { mu, lambda } : undefined;
  // A URL's credentials and query stay out of the page.
  const name = basename(isRemote(source) ? new URL(source).pathname : source);
  files.set('/model', isRom(model) ? model.toBytes() : JSON.stringify(model));
  files.set('/model.json', JSON.stringify({ name, lame }));
}

const serve =
  (files: Files): RequestListener =>
  ({ method, url = '/', headers }, response) => {
    const refuse = (status: number, text: string): void =>
      void response.writeHead(status, { 'Content-Type': 'text/plain', Allow: 'GET, HEAD' }).end(`${text}\n`);
    // Another site could point its own name at this address, and so read the model.
    if (!/^(localhost|127\.0\.0\.1)(:\d+)?$/i.test(headers.host ?? ''))
      return refuse(403, `Open this page at ${LOOPBACK} or localhost.`);
    if (method !== 'GET' && method !== 'HEAD') return refuse(405, 'Only GET and HEAD are served.');
    const path = url.replace(/\?.*/, '').replace(/^\/$/, '/index.html');
    const body = files.get(path);
    if (body === undefined) return refuse(404, 'Not found.');
    response.writeHead(200, {
      'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream',
      'Content-Length': Buffer.byteLength(body),
      // The names of assets hold a hash of their contents.
      'Cache-Control': path.startsWith('/assets/') ? 'max-age=86400' : 'no-store',
      'Cross-Origin-Resource-Policy': 'same-origin',
      'X-Content-Type-Options': 'nosniff',
    });
    response.end(body);
  };

/** The port that is served: `wanted`, or by default the usual one unless it is taken. */
async function listen(listener: RequestListener, wanted?: number): Promise<number> {
  const { createServer } = await import('node:http');
  const server = createServer(listener).listen(wanted ?? USUAL_PORT, LOOPBACK);
  try {
    await once(server, 'listening');
    return (server.address() as AddressInfo).port;
  } catch (error) {
    if (wanted === undefined) return listen(listener, 0);
    const { code } = error as NodeJS.ErrnoException;
    const cause = code === 'EADDRINUSE' ? 'is in use' : `cannot be opened (${code})`;
    throw new InputError(`Port ${wanted} ${cause}. Give another with --port, or --port 0 for any free one.`);
  }
}

export function addDemo(program: Command): void {
  const command = program
    .command('demo')
    .description('serve the foundation explorer, a page that computes in your browser, to this machine alone')
    .option('--port <number>', `0 for any free one (default: ${USUAL_PORT}, if it is free)`, parseNumber);
  addModelArgument(command).registeredArguments[0].argOptional();
  command.action(async (source: string | undefined, flags: OptionValues) => {
    const wanted = flags.port === undefined ? undefined : requireInteger('--port', flags.port, 0, 65535);
    const unused = Object.keys(flags).find((flag) => flag !== 'port');
    if (source === undefined && unused)
      throw new InputError(`--${unused} applies to a MODEL. Give one, or leave it out.`);
    const files = await pageFiles();
    if (source !== undefined) await addModel(files, source, flags);
    console.log(`The explorer is at http://${LOOPBACK}:${await listen(serve(files), wanted)}/ (Ctrl+C stops it).`);
  });
}
