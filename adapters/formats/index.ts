export { type NamedArray, writeMat, writeNpy, writeNpz } from './arrays.js';
export { writeCsv } from './csv.js';
