// The `soilgreen/gpu` entry point. It loads gpu.js, an optional peer, only once a device is opened.
export { accelerate, type AccelerateOptions } from './accelerate.js';
export type { GpuBackend } from './device.js';
export { BackendError } from './errors.js';
export type { AcceleratedRom, Backend } from './provider.js';
