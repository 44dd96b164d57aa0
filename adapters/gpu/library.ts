// Loads gpu.js, and states the part of it that is used: its own types leave out WebGPU.
import { BackendError } from './errors.js';

/** An array that stays on the device. */
export interface DeviceArray {
  delete(): void;
}

interface WebGpuDevice {
  readonly limits: { readonly maxStorageBufferBindingSize: number };
  pushErrorScope(filter: 'validation' | 'out-of-memory'): void;
  popErrorScope(): Promise<{ readonly message: string } | null>;
}

export interface WebGpuContext {
  readonly device: WebGpuDevice;
  readonly isLost: boolean;
}

export interface Shader {
  (...values: (DeviceArray | Float32Array | number)[]): unknown;
  setOutput(size: [number]): void;
  /** What really runs, whatever mode was asked for. */
  readonly kernel: { readonly constructor: { readonly mode: string } };
}

export interface Library {
  readonly GPU: new (settings: object) => {
    createKernel(source: string, settings: object): Shader;
    destroy(): Promise<void>;
  };
  readonly WebGL2Kernel: unknown;
  readonly WebGPUKernel: unknown;
  readonly WebGPUContext: { acquire(): Promise<WebGpuContext> };
}

export async function loadLibrary(): Promise<Library> {
  // Its browser build replaces the global GPU, which is WebGPU's own interface.
  const native = Object.getOwnPropertyDescriptor(globalThis, 'GPU');
  try {
    const { default: exported } = (await import('gpu.js')) as unknown as { default: Library };
    return exported;
  } catch (error) {
    throw new BackendError('gpu.js could not be loaded. It is an optional peer: run "npm install gpu.js".', {
      cause: error,
    });
  } finally {
    if (native) Object.defineProperty(globalThis, 'GPU', native);
  }
}
