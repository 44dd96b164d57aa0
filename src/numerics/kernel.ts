import { InputError } from '../support/errors.js';
import { kernelBase64 } from './kernel-binary.generated.js';
import { plainKernel } from './plain-kernel.js';

/**
 * The inner loops. Arrays are row-major with complex numbers interleaved, and live on the workspace's heap:
 * addresses and strides count doubles, sizes count entries.
 */
export interface Kernel {
  /** C (m × n) = A (m × k) B (k × n), plus C if `add`. B and C are complex; A is complex or real. k ≥ 1. */
  product(
    m: number,
    n: number,
    k: number,
    a: number,
    aStride: number,
    b: number,
    bStride: number,
    c: number,
    cStride: number,
    complexA: boolean,
    add: boolean,
  ): void;
  /** out[i][j] = Σₜ weights[i][t] rows[i][t][j] for i < count, t < terms, j < n; all complex. terms ≥ 1. */
  combine(
    count: number,
    terms: number,
    n: number,
    weights: number,
    weightStride: number,
    rows: number,
    itemStride: number,
    out: number,
  ): void;
  /** out[j] = Σₜ weights[t] rows[t][j] with real weights. */
  combineReal(terms: number, n: number, weights: number, rows: number, rowStride: number, out: number): void;
  /** A (m × n) += x yᵀ. */
  rankOneUpdate(m: number, n: number, x: number, xStride: number, y: number, a: number, aStride: number): void;
  /**
   * out[i][f] = Σᵣ modeᵣ(xᵢ) tableᵢ[r · modeStride + columns[f]], where `points` holds xᵢ and the address of tableᵢ,
   * and the `rank` modes are given on the nodes of a `PanelAxis`. `scratch` takes 2·rank + order + 1 doubles.
   */
  sumModes(
    count: number,
    points: number,
    nodes: number,
    order: number,
    panels: number,
    modes: number,
    rank: number,
    modeStride: number,
    fields: number,
    columns: number,
    scratch: number,
    out: number,
  ): void;
}

export type CpuBackend = 'simd' | 'plain';

const PAGE_DOUBLES = 8192;
/** The compiled kernel keeps its own data in the first pages. */
const FIRST_ADDRESS = 5 * PAGE_DOUBLES;

/** A kernel and a stack of scratch space on its heap. `heap` is replaced when it grows: read it after allocating. */
export class Workspace {
  heap: Float64Array;
  private top = FIRST_ADDRESS;
  readonly kernel: Kernel;

  constructor(
    readonly backend: CpuBackend,
    private readonly grow: (doubles: number, heap?: Float64Array) => Float64Array,
    kernel: Kernel | undefined,
  ) {
    this.heap = grow(2 * FIRST_ADDRESS);
    this.kernel = kernel ?? plainKernel(this);
  }

  /** The address of `doubles` uninitialised numbers, valid until the enclosing `scoped` call returns. */
  allocate(doubles: number): number {
    const address = this.top;
    this.top += doubles + (doubles & 1);
    if (this.top > this.heap.length) this.heap = this.grow(Math.ceil(1.25 * this.top), this.heap);
    return address;
  }

  /** Copies `values` to fresh scratch space. */
  upload(values: ArrayLike<number>): number {
    const address = this.allocate(values.length);
    this.heap.set(values, address);
    return address;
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
    const binary = Uint8Array.from(atob(kernelBase64), (character) => character.charCodeAt(0));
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
  return new Workspace('simd', grow, instance.exports as unknown as Kernel);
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

/** The kernel that this thread computes with: WebAssembly SIMD, or plain JavaScript where that cannot run. */
export function cpuBackend(): CpuBackend {
  return workspace().backend;
}

export function useCpuBackend(backend: CpuBackend): void {
  const chosen = backend === 'simd' ? simdWorkspace() : plainWorkspace();
  if (!chosen) throw new InputError('WebAssembly SIMD is not available here. Use the plain back end.');
  active = chosen;
}
