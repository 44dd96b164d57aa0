import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Matrix } from 'ml-matrix';
import { describe, expect, onTestFinished, test } from 'vitest';
import { writeCsv, writeMat, writeNpy, writeNpz } from '#adapters/formats/index.js';
import { fromMlMatrix, toMlMatrix } from '#adapters/ml-matrix/index.js';
import { runPython, testWithPython } from '../helpers/python.js';

const thirds = (length) => Float64Array.from({ length }, (_, i) => i / 3);

const READ_BACK = `
import numpy as np, scipy.io
thirds = lambda n: np.arange(n) / 3
expected = dict(U=thirds(48).view(complex).reshape(2, 3, 4), grid=thirds(6).reshape(3, 2), frequencies=thirds(7)[2:],
                scalar=np.array(2.5), empty=np.zeros((0, 3)))
npz, mat = np.load('all.npz'), scipy.io.loadmat('all.mat')
for name, array in expected.items():
    same = lambda a, b: a.dtype == b.dtype and np.array_equal(a, b)
    print(name, same(np.load(name + '.npy'), array), same(npz[name], array), same(mat[name], np.atleast_2d(array)))
`;

describe('array files', () => {
  testWithPython('NumPy and SciPy read back every bit', () => {
    const arrays = {
      U: { shape: [2, 3, 4], data: thirds(48), complex: true },
      grid: { shape: [3, 2], data: thirds(6) },
      frequencies: { shape: [5], data: thirds(7).subarray(2) },
      scalar: { shape: [], data: Float64Array.of(2.5) },
      empty: { shape: [0, 3], data: thirds(0) },
    };
    const folder = mkdtempSync(join(tmpdir(), 'soilgreen-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    for (const [name, array] of Object.entries(arrays)) writeFileSync(join(folder, `${name}.npy`), writeNpy(array));
    writeFileSync(join(folder, 'all.npz'), writeNpz(arrays));
    writeFileSync(join(folder, 'all.mat'), writeMat(arrays));
    const lines = runPython(['-c', READ_BACK], { cwd: folder }).trim().split(/\r?\n/);
    expect(lines).toEqual(Object.keys(arrays).map((name) => `${name} True True True`));
  });

  test('a shape that does not fit, or a name that MATLAB cannot hold, is refused', () => {
    expect(() => writeNpy({ shape: [2, 2], data: thirds(4), complex: true })).toThrow(/takes 8 numbers, not 4/);
    expect(() => writeMat({ a: { shape: [-2, -2], data: thirds(4) } })).toThrow(/whole numbers/);
    expect(() => writeNpz({ '../a': { shape: [1], data: thirds(1) } })).toThrow(/name must be a letter/);
  });
});

describe('CSV', () => {
  test('numbers keep their sign and every digit', () => {
    expect(writeCsv(['a', 'b, c'], [[-1 / 3, -1e-300]])).toBe('a,"b, c"\n-0.3333333333333333,-1e-300\n');
  });

  test.each(['=1+1', '+1', '-1+2', '@A1', '\t=1', ' =1', '=1\n+2'])('%j stays text', (text) => {
    expect(writeCsv([text], [[text]])).toBe(`"'${text}"\n"'${text}"\n`);
  });
});

describe('ml-matrix', () => {
  const matrix = { rows: 2, columns: 3, data: Float64Array.of(1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6) };

  test('splits and joins a complex matrix', () => {
    const { re, im } = toMlMatrix(matrix);
    expect(re.getRow(1)).toEqual([4, 5, 6]);
    expect(im.getColumn(2)).toEqual([-3, -6]);
    expect(fromMlMatrix({ re, im })).toEqual(matrix);
    expect([...fromMlMatrix({ re: new Matrix([[7, 8]]) }).data]).toEqual([7, 0, 8, 0]);
  });

  test('refuses sizes that disagree', () => {
    expect(() => toMlMatrix({ ...matrix, rows: 3 })).toThrow(/18 numbers, not 12/);
    expect(() => fromMlMatrix({ re: Matrix.eye(2), im: Matrix.eye(3) })).toThrow(/2×2 but im is 3×3/);
  });
});
