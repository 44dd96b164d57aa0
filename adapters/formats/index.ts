export { type NamedArray, writeMat, writeNpy, writeNpz } from './arrays.js';
export { writeCsv } from './csv.js';
export { type GmshGroup, type GmshSegment, readGmsh } from './gmsh.js';
export { readPoints, type PointsOptions } from './points.js';
export { readAccelerogram } from './record/index.js';
export type { Accelerogram, AccelerogramOptions } from './record/options.js';
export type { SeriesOptions } from './series.js';
export { readProfile } from './profile/index.js';
export type { ProfileOptions } from './profile/options.js';
