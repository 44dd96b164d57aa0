import { type AbstractMatrix, Matrix } from 'ml-matrix';
import type { ComplexMatrix } from '../../src/numerics/matrix.js';
import { requireInteger } from '../../src/support/checks.js';
import { InputError } from '../../src/support/errors.js';

/** Copies a complex matrix into two ml-matrix matrices, since that library is real only. */
export function toMlMatrix({ rows, columns, data }: ComplexMatrix): { re: Matrix; im: Matrix } {
  const needed = 2 * requireInteger('rows', rows, 0, 2 ** 31) * requireInteger('columns', columns, 0, 2 ** 31);
  if (data.length !== needed) {
    throw new InputError(`A complex ${rows}×${columns} matrix takes ${needed} numbers, not ${data.length}.`);
  }
  const re = new Matrix(rows, columns);
  const im = new Matrix(rows, columns);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      re.set(i, j, data[at++]);
      im.set(i, j, data[at++]);
    }
  }
  return { re, im };
}

/** The inverse of `toMlMatrix`. Without `im` the matrix is real. */
export function fromMlMatrix({ re, im }: { re: AbstractMatrix; im?: AbstractMatrix }): ComplexMatrix {
  const { rows, columns } = re;
  if (im && (im.rows !== rows || im.columns !== columns)) {
    throw new InputError(`re is ${rows}×${columns} but im is ${im.rows}×${im.columns}. They must have one size.`);
  }
  const data = new Float64Array(2 * rows * columns);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      data[at++] = re.get(i, j);
      data[at++] = im?.get(i, j) ?? 0;
    }
  }
  return { rows, columns, data };
}
