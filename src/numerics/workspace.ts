import { InputError } from '../support/errors.js';
import { kernelBase64 } from './kernel-binary.generated.js';
import { plainBatches } from './plain/batches.js';
import { plainProducts } from './plain/products.js';
import type { Routines } from './routines.js';

export type CpuBackend = 'simd' | 'plain';

const PAGE_DOUBLES = 8192;
/** The compiled routines keep their own data in the first pages. */
const FIRST_ADDRESS = 5 * PAGE_DOUBLES;

/** The inner loops, and a stack of scratch space on their heap. `heap` is replaced when it grows: read it after allocating. */
export class Workspace {
  heap!: Float64Array;
  /** The same memory. */
  words!: Uint32Array;
  private top = FIRST_ADDRESS;
  readonly routines: Routines;

  constructor(
    readonly backend: CpuBackend,
    private readonly grow: (doubles: number, heap?: Float64Array) => Float64Array,
    routines: Routines | undefined,
  ) {
    this.setHeap(grow(2 * FIRST_ADDRESS));
    this.routines = routines ?? { ...plainProducts(this), ...plainBatches(this) };
  }

  /** The address of `doubles` uninitialised numbers, valid until the enclosing `scoped` call returns. */
  allocate(doubles: number): number {
    const address = this.top;
    // Whole cache lines.
    this.top += (doubles + 7) & ~7;
    if (this.top > this.heap.length) this.setHeap(this.grow(Math.ceil(1.25 * this.top), this.heap));
    return address;
  }

  /** Copies `values` to fresh scratch space. */
  upload(values: ArrayLike<number>): number {
    const address = this.allocate(values.length);
    this.heap.set(values, address);
    return address;
  }

  /** Copies a table of offsets, given in doubles, to fresh scratch space. The routines read it as 32-bit byte counts. */
  uploadOffsets(offsets: readonly number[]): number {
    const address = this.allocate(offsets.length);
    offsets.forEach((offset, i) => (this.words[2 * address + i] = 8 * offset));
    return address;
  }

  private setHeap(heap: Float64Array): void {
    this.heap = heap;
    this.words = new Uint32Array(heap.buffer);
  }

  /**
   * Runs synchronous `work` and frees what it allocated. Keep hot loops out of `work` itself: V8 drops a closure's
   * optimised code at every full garbage collection.
   */
  scoped<T>(work: () => T): T {
    const top = this.top;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }
}

function simdWorkspace(): Workspace | undefined {
  let instance: WebAssembly.Instance;
  try {
    const text = atob(kernelBase64);
    const binary = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) binary[i] = text.charCodeAt(i);
    instance = new WebAssembly.Instance(new WebAssembly.Module(binary));
  } catch {
    // No WebAssembly, no SIMD, or a content security policy that forbids compiling.
    return undefined;
  }
  const memory = instance.exports.memory as WebAssembly.Memory;
  const grow = (doubles: number): Float64Array => {
    memory.grow(Math.max(0, Math.ceil(doubles / PAGE_DOUBLES) - memory.buffer.byteLength / (8 * PAGE_DOUBLES)));
    return new Float64Array(memory.buffer);
  };
  return new Workspace('simd', grow, instance.exports as unknown as Routines);
}

function plainWorkspace(): Workspace {
  const grow = (doubles: number, heap?: Float64Array): Float64Array => {
    const larger = new Float64Array(doubles);
    if (heap) larger.set(heap);
    return larger;
  };
  return new Workspace('plain', grow, undefined);
}

let active: Workspace | undefined;

export function workspace(): Workspace {
  return (active ??= simdWorkspace() ?? plainWorkspace());
}

/** What this thread computes with: WebAssembly SIMD, or plain JavaScript where that cannot run. */
export function cpuBackend(): CpuBackend {
  return workspace().backend;
}

export function useCpuBackend(backend: CpuBackend): void {
  const chosen = backend === 'simd' ? simdWorkspace() : plainWorkspace();
  if (!chosen) throw new InputError('WebAssembly SIMD is not available here. Use the plain back end.');
  active = chosen;
}
