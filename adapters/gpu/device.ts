// One WebGL2 context or WebGPU device, behind the same three operations.
import { BackendError } from './errors.js';
import { loadLibrary, type DeviceArray, type Library, type Shader, type WebGpuContext } from './library.js';
import { COPY, PRODUCT, SERIES } from './shaders.js';

export type GpuBackend = 'webgl2' | 'webgpu';

/** Work that yields what each shader returns and is given back its value, so that it serves both kinds of device. */
export type Steps<Result> = Generator<unknown, Result, unknown>;

/** Numbers in one array at most. Indices are float32, and a longer pass could trip a driver's watchdog. */
const MAX_LENGTH = 2 ** 22;

/** Sums over `terms` of left[row][k] · right[rowStarts[row] + columnStarts[column] + k · stride], all complex. */
export interface Product {
  readonly left: DeviceArray;
  readonly right: DeviceArray;
  readonly rowStarts: Float32Array;
  readonly columnStarts: Float32Array;
  readonly terms: number;
  readonly stride: number;
}

export abstract class Device {
  private readonly gpu: InstanceType<Library['GPU']>;
  private readonly shaders: Record<'copy' | 'series' | 'product' | 'readProduct', Shader>;
  /** Numbers in one array at most. */
  readonly capacity: number;
  private closed = false;
  /** A failure may have spoilt the factors on the device, so the first one stands for good. */
  private failure?: BackendError;

  constructor(
    readonly backend: GpuBackend,
    private readonly library: Library,
    settings: object,
    capacity: number,
  ) {
    this.capacity = Math.min(capacity, MAX_LENGTH);
    this.gpu = new library.GPU({ mode: backend, ...settings });
    const shader = (source: string, pipeline: boolean): Shader =>
      this.gpu.createKernel(source, {
        output: [1],
        pipeline,
        immutable: pipeline,
        dynamicOutput: true,
        dynamicArguments: true,
        precision: 'single',
        // Otherwise small arrays get 16-bit floats on some devices, and loops stop at 1000 without a word.
        tactic: 'precision',
        loopMaxIterations: MAX_LENGTH,
      });
    this.shaders = {
      copy: shader(COPY, true),
      series: shader(SERIES, true),
      product: shader(PRODUCT, true),
      readProduct: shader(PRODUCT, false),
    };
  }

  protected abstract get isLost(): boolean;

  /** Runs `steps` to their end, or throws a `BackendError`. Only WebGPU gives a promise. */
  abstract execute<Result>(steps: Steps<Result>): Result | Promise<Result>;

  protected requireAlive(): void {
    if (this.closed) throw new BackendError('This provider has been disposed of. Call accelerate again.');
    if (this.isLost) {
      throw new BackendError(
        `The ${this.backend} device was lost, and the factors on it. Call accelerate again, or use the ROM itself.`,
      );
    }
    if (this.failure) throw this.failure;
  }

  protected fail(cause: unknown): never {
    this.requireAlive();
    const detail = String((cause as Error)?.message ?? cause).split('\n')[0];
    this.failure =
      cause instanceof BackendError
        ? cause
        : new BackendError(`The ${this.backend} back end failed (${detail}). Use the ROM itself.`, { cause });
    throw this.failure;
  }

  private requireRoom(length: number): void {
    if (length <= this.capacity) return;
    throw new BackendError(
      `The ROM needs an array of ${length} numbers, but this ${this.backend} device holds ${this.capacity} in one. Use the ROM itself, or one with a looser tolerance.`,
    );
  }

  private *call<Result>(shader: Shader, length: number, ...values: Parameters<Shader>): Steps<Result> {
    this.requireRoom(length);
    shader.setOutput([length]);
    const result = (yield shader(...values)) as Result;
    const ran = shader.kernel.constructor;
    if (ran !== this.library[this.backend === 'webgpu' ? 'WebGPUKernel' : 'WebGL2Kernel'])
      this.fail(`gpu.js fell back to ${ran.mode}`);
    return result;
  }

  upload(values: ArrayLike<number>): Steps<DeviceArray> {
    return this.call(this.shaders.copy, values.length, new Float32Array(values));
  }

  /** A row of `width` Chebyshev series, of `terms` terms, for each (panel, t) of `places`. */
  series(coefficients: DeviceArray, places: Float32Array, width: number, terms: number): Steps<DeviceArray> {
    return this.call(this.shaders.series, (width * places.length) / 2, coefficients, places, width, terms);
  }

  product(product: Product): Steps<DeviceArray> {
    return this.multiply(this.shaders.product, product);
  }

  /** The same, read back. */
  readProduct(product: Product): Steps<Float32Array> {
    return this.multiply(this.shaders.readProduct, product);
  }

  private multiply<Result>(shader: Shader, product: Product): Steps<Result> {
    const { left, right, rowStarts, columnStarts, terms, stride } = product;
    const width = 2 * columnStarts.length;
    return this.call(shader, width * rowStarts.length, left, right, rowStarts, columnStarts, width, terms, stride);
  }

  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    // A lost device has nothing left to free.
    await this.gpu.destroy().catch(() => undefined);
  }
}

class WebGl2Device extends Device {
  constructor(
    library: Library,
    private readonly context: WebGL2RenderingContext,
  ) {
    // gpu.js lays an array out as a rectangle that is only nearly square.
    const side = Math.floor(context.getParameter(context.MAX_TEXTURE_SIZE) / 2);
    super('webgl2', library, { canvas: context.canvas, context }, side * side);
  }

  protected get isLost(): boolean {
    return this.context.isContextLost();
  }

  execute<Result>(steps: Steps<Result>): Result {
    try {
      this.requireAlive();
      let step = steps.next();
      while (!step.done) step = steps.next(step.value);
      // A call that fails, for want of memory or of a context, leaves zeros and throws nothing.
      const code = this.context.getError();
      if (code !== this.context.NO_ERROR || this.isLost) this.fail(`WebGL error 0x${code.toString(16)}`);
      return step.value;
    } catch (error) {
      this.fail(error);
    }
  }
}

/** All providers share one WebGPU device and its stack of error scopes, so they take turns. */
let turn: Promise<unknown> = Promise.resolve();

class WebGpuDevice extends Device {
  constructor(
    library: Library,
    private readonly context: WebGpuContext,
  ) {
    super('webgpu', library, {}, context.device.limits.maxStorageBufferBindingSize / 4);
  }

  protected get isLost(): boolean {
    return this.context.isLost;
  }

  execute<Result>(steps: Steps<Result>): Promise<Result> {
    const result = turn.then(() => this.executeNow(steps)).catch((error) => this.fail(error));
    turn = result.catch(() => undefined);
    return result;
  }

  private async executeNow<Result>(steps: Steps<Result>): Promise<Result> {
    this.requireAlive();
    const { device } = this.context;
    const filters = ['validation', 'out-of-memory'] as const;
    for (const filter of filters) device.pushErrorScope(filter);
    let step, faults;
    try {
      for (step = steps.next(); !step.done;) step = steps.next(await step.value);
    } finally {
      faults = await Promise.all(filters.map(() => device.popErrorScope()));
    }
    const fault = faults.find(Boolean);
    if (fault || this.isLost) this.fail(fault);
    return step.value;
  }
}

function missing(backend: GpuBackend, cause: string, error?: unknown): never {
  throw new BackendError(`The ${backend} back end is not available: ${cause}. Ask for "auto", or use the ROM itself.`, {
    cause: error,
  });
}

export async function openDevice(backend: GpuBackend): Promise<Device> {
  if (backend === 'webgpu') {
    if (!('gpu' in (globalThis.navigator ?? {})))
      missing(backend, 'WebGPU takes a browser that has it, on a page from HTTPS or localhost');
    const library = await loadLibrary();
    const context = await library.WebGPUContext.acquire().catch((error) =>
      missing(backend, 'the browser offers no WebGPU adapter', error),
    );
    return new WebGpuDevice(library, context);
  }
  const context =
    typeof OffscreenCanvas === 'function' &&
    new OffscreenCanvas(1, 1).getContext('webgl2', { alpha: false, depth: false, antialias: false });
  if (!context) missing(backend, 'there is no WebGL2 here');
  if (!context.getExtension('EXT_color_buffer_float')) missing(backend, 'this WebGL2 cannot compute in float32');
  return new WebGl2Device(await loadLibrary(), context);
}
