export type { KernelBlocks } from '../../src/bem/kernels.js';
export type { MeshOptions } from '../../src/bem/mesh.js';
export type { Point, Segment } from '../../src/bem/segment.js';
export {
  arc,
  polygon,
  stripFoundation,
  type ArcOptions,
  type Shape,
  type ShapeSegment,
  type StripOptions,
} from '../../src/bem/shapes.js';
export { boundaryBlocks } from './blocks.js';
export { impedance, type ImpedanceOptions } from './impedance.js';
export type { SweepOptions } from './sweep.js';
