import { execFileSync, spawnSync } from 'node:child_process';
import { test } from 'vitest';

const hasPackages = (candidate) => spawnSync(candidate, ['-c', 'import numpy, scipy, msgpack']).status === 0;
const python = process.env.PYTHON || ['python3', '/usr/bin/python3'].find(hasPackages);
const MISSING = 'No Python with numpy, scipy and msgpack was found. Install them, or set PYTHON.';
if (!python) console.warn(MISSING);

/** `test`, for tests that need Python. Without it they fail in CI, and are skipped elsewhere. */
export const testWithPython = test.skipIf(!python && !process.env.CI);

/** Runs Python with these arguments and returns its standard output. */
export function runPython(args, options = {}) {
  if (!python) throw new Error(MISSING);
  return execFileSync(python, args, { encoding: 'utf8', ...options });
}
