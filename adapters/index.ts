// The `soilgreen` entry point: the core, and the readers and writers of other tools' files.
export * from '../src/index.js';
export {
  readAccelerogram,
  readPoints,
  type PointsOptions,
  readProfile,
  writeCsv,
  writeMat,
  writeNpy,
  writeNpz,
  type Accelerogram,
  type AccelerogramOptions,
  type NamedArray,
  type ProfileOptions,
  type SeriesOptions,
} from './formats/index.js';
export * from './ml-matrix/index.js';
