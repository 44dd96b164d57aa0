// The float64 SIMD routines, in AssemblyScript. ../routines.ts documents each; ../plain holds their twins.
// Arguments address the heap in doubles.
export {
  combine,
  combineReal,
  interpolate,
  product,
  rankOneUpdate,
  rowProducts,
  rowSquares,
  sumModes,
} from './products';
export {
  batchAffine,
  batchChoose,
  batchExponential,
  batchInverse,
  batchProduct,
  batchQuadrature,
  batchScale,
  batchSqrt,
  batchSum,
} from './batches';
export { filonWeights } from './filon';
export { hankelWeights } from './hankel';
