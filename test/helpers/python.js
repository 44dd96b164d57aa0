import { execFileSync, spawnSync } from 'node:child_process';

let found;

/** $PYTHON if set, else the first usual interpreter that has NumPy, SciPy and msgpack. */
export function findPython() {
  const hasPackages = (python) => spawnSync(python, ['-c', 'import numpy, scipy, msgpack']).status === 0;
  found ??= process.env.PYTHON || ['python3', '/usr/bin/python3'].find(hasPackages);
  if (!found) throw new Error('No Python with numpy, scipy and msgpack was found. Install them, or set PYTHON.');
  return found;
}

/** Runs Python with these arguments and returns its standard output. */
export function runPython(args, options = {}) {
  return execFileSync(findPython(), args, { encoding: 'utf8', ...options });
}
