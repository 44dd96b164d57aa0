import { zipSync } from 'fflate';
import { describe, InputError } from '../../src/support/errors.js';
import { concatenate } from './bytes.js';

/** A row-major array. If `complex`, `data` holds re, im, re, im, … */
export type NamedArray = { shape: number[]; data: Float64Array; complex?: boolean };

/** A variable name that both MATLAB and Python accept. */
const VARIABLE_NAME = /^[A-Za-z]\w{0,62}$/;

/** The number of entries, once the shape is known to fit the data. */
function entryCount(array: NamedArray, name: string): number {
  if (!Array.isArray(array?.shape) || typeof array.data?.length !== 'number')
    throw new InputError(`Give ${name} as { shape, data, complex } with flat data, not as ${describe(array)}.`);
  const { shape, data, complex } = array;
  if (shape.length > 32 || !shape.every((size) => Number.isInteger(size) && size >= 0)) {
    throw new InputError(`The shape of ${name} must be up to 32 whole numbers of 0 or more, not [${shape}].`);
  }
  const count = shape.reduce((product, size) => product * size, 1);
  const needed = complex ? 2 * count : count;
  if (data.length === needed) return count;
  throw new InputError(
    `The ${complex ? 'complex' : 'real'} shape [${shape}] of ${name} takes ${needed} numbers, not ${data.length}.`,
  );
}

function checkedEntries(arrays: Record<string, NamedArray>): [string, NamedArray][] {
  const entries = Object.entries(arrays);
  for (const [name, array] of entries) {
    if (!VARIABLE_NAME.test(name)) {
      throw new InputError(
        `An array's name must be a letter and up to 62 letters, digits or _, not ${describe(name)}.`,
      );
    }
    entryCount(array, name);
  }
  return entries;
}

/** Typed arrays are little-endian wherever WebAssembly SIMD runs, as both formats are here. */
function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

const ascii = (text: string): Uint8Array => new TextEncoder().encode(text);

/** A NumPy .npy file (format 1.0) of float64 or complex128. */
export function writeNpy(array: NamedArray): Uint8Array {
  entryCount(array, 'the array');
  const shape = array.shape.map((size) => `${size},`).join(' ');
  const fields = `{'descr': '${array.complex ? '<c16' : '<f8'}', 'fortran_order': False, 'shape': (${shape}), }`;
  // With the 10 bytes before it and its newline, the header fills a multiple of 64 bytes.
  const header = `${fields.padEnd(Math.ceil((fields.length + 11) / 64) * 64 - 11)}\n`;
  const magic = Uint8Array.of(0x93, ...ascii('NUMPY'), 1, 0);
  return concatenate([magic, bytesOf(Uint16Array.of(header.length)), ascii(header), bytesOf(array.data)]);
}

/** A NumPy .npz archive, as `numpy.savez` writes it. The same arrays give the same bytes. */
export function writeNpz(arrays: Record<string, NamedArray>): Uint8Array {
  const files = checkedEntries(arrays).map(([name, array]) => [`${name}.npy`, writeNpy(array)]);
  return zipSync(Object.fromEntries(files), { level: 0, mtime: new Date(2000, 0, 1) });
}

/** The real (`part` 0) or imaginary (1) entries, first index fastest. */
function columnMajor({ shape, data, complex }: NamedArray, part: number): Float64Array {
  const width = complex ? 2 : 1;
  const result = new Float64Array(data.length / width);
  const strides = shape.map((_, axis) => shape.slice(axis + 1).reduce((product, size) => product * size, width));
  const index = shape.map(() => 0);
  for (let to = 0, from = part; to < result.length; to++) {
    result[to] = data[from];
    for (let axis = 0; axis < shape.length; axis++) {
      from += strides[axis];
      if (++index[axis] < shape[axis]) break;
      from -= strides[axis] * shape[axis];
      index[axis] = 0;
    }
  }
  return result;
}

const MAT = { int8: 1, int32: 5, uint32: 6, double: 9, matrix: 14, doubleClass: 6, complexFlag: 0x800 };

/** A MAT data element: type, length, then the content padded to 8 bytes. */
function matElement(type: number, ...content: ArrayBufferView[]): Uint8Array[] {
  const length = content.reduce((sum, part) => sum + part.byteLength, 0);
  return [Uint32Array.of(type, length), ...content, new Uint8Array(-length & 7)].map(bytesOf);
}

/** A MATLAB level 5 .mat file. Entry [i][j] becomes `A(i+1, j+1)`; a vector becomes a row. */
export function writeMat(arrays: Record<string, NamedArray>): Uint8Array {
  const variables = checkedEntries(arrays).flatMap(([name, array]) =>
    matElement(
      MAT.matrix,
      ...matElement(MAT.uint32, Uint32Array.of(MAT.doubleClass | (array.complex ? MAT.complexFlag : 0), 0)),
      ...matElement(MAT.int32, Int32Array.from([1, 1, ...array.shape].slice(-Math.max(2, array.shape.length)))),
      ...matElement(MAT.int8, ascii(name)),
      ...(array.complex ? [0, 1] : [0]).flatMap((part) => matElement(MAT.double, columnMajor(array, part))),
    ),
  );
  const versionAndByteOrder = Uint8Array.of(0, 1, ...ascii('IM'));
  const title = ascii('MATLAB 5.0 MAT-file, written by soilgreen'.padEnd(116));
  return concatenate([title, new Uint8Array(8), versionAndByteOrder, ...variables]);
}
