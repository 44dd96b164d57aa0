// Bundles the command line and its worker, with their libraries, over what tsc has written for them.
// A command needs hundreds of modules, and Node takes longer to find and link them than a small job takes to run.
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'rolldown';
import { licenceCollector } from './licences.js';

const FOLDER = 'dist/adapters/cli';
const licences = licenceCollector();

rmSync(`${FOLDER}/bundle`, { recursive: true, force: true });
await build({
  // The pool looks for worker.js beside itself, and `demo` for its page three folders up.
  input: { main: 'adapters/cli/main.ts', 'bundle/worker': 'adapters/node/worker.ts' },
  platform: 'node',
  // Tinypool starts its threads from a file of its own.
  external: ['tinypool'],
  resolve: {
    alias: {
      // Its main file is CommonJS, from which the unused factorisations cannot be dropped.
      'ml-matrix': resolve('node_modules/ml-matrix/src/index.js'),
      // Its build for Node loads worker_threads, for functions that are not used here.
      fflate: 'fflate/browser',
    },
  },
  plugins: [licences.plugin],
  checks: { bundlerTimings: false, ineffectiveDynamicImport: false },
  output: {
    dir: FOLDER,
    chunkFileNames: 'bundle/[name]-[hash].js',
    comments: false,
    // The names of functions and classes stay, for stack traces and profiles.
    minify: { mangle: { keepNames: true }, compress: false, codegen: { removeWhitespace: true } },
  },
});
writeFileSync(`${FOLDER}/bundle/licences.md`, licences.text());
// `npx soilgreen` needs the executable bit in a checkout.
chmodSync(`${FOLDER}/main.js`, 0o755);
