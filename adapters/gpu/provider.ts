import type {
  AnyWaveProvider,
  Coverage,
  FrequencyBasis,
  GreensKernel,
  Points,
  QueryOptions,
} from '../../src/green/provider.js';
import { requirePlanePair } from '../../src/green/queries.js';
import { waveTypes, type AnyWave } from '../../src/green/waves.js';
import { cpuBackend, type CpuBackend } from '../../src/numerics/workspace.js';
import type { BandKernel } from '../../src/rom/space/band-kernel.js';
import type { SpaceRom } from '../../src/rom/space/space-rom.js';
import type { Profile } from '../../src/soil/profile.js';
import { runOnDevice } from '../../src/sweep/sweep.js';
import type { DeviceContraction } from './contraction.js';
import type { GpuBackend } from './device.js';
import { BackendError } from './errors.js';
import { Replay } from './replay.js';
import { FLOAT32_ERROR } from './trial.js';

export type Backend = GpuBackend | CpuBackend;

/** A ROM whose Tucker tensor is contracted on a chosen back end. */
export interface AcceleratedRom extends AnyWaveProvider {
  readonly profile: Profile;
  /** Where matrices go. */
  readonly backend: Backend;
  /** Why, in a sentence. */
  readonly reason: string;
  /** The source–receiver pairs that each back end has really contracted so far. */
  readonly pairs: Readonly<Partial<Record<Backend, number>>>;
  /**
   * The result of synchronous `work` that queries this provider, on any back end. On WebGPU the work is started again
   * after each new query, so it must ask the same each time and change nothing else.
   */
  run<Result>(work: () => Result): Promise<Result>;
  /** Frees the device. */
  dispose(): Promise<void>;
}

export interface Choice {
  /** None: the CPU. */
  readonly contraction?: DeviceContraction;
  readonly reason: string;
  /** Set by an automatic choice, which leaves to the CPU any smaller matrix and whatever the device cannot do. */
  readonly fromPairs?: number;
}

/** The last kernels made are kept, so that asking for a frequency again finds its core on the device. */
const KEPT_KERNELS = 8;

export class DeviceRom implements AcceleratedRom {
  readonly profile: Profile;
  readonly coverage: Coverage;
  readonly pairs: Partial<Record<Backend, number>> = {};
  private readonly replay = new Replay();
  private kernels: BandKernel[] = [];

  constructor(
    private readonly rom: SpaceRom,
    private choice: Choice,
  ) {
    this.profile = rom.profile;
    this.coverage = { ...rom.coverage, tolerance: rom.coverage.tolerance + (choice.contraction ? FLOAT32_ERROR : 0) };
  }

  get backend(): Backend {
    return this.choice.contraction?.device.backend ?? cpuBackend();
  }

  get reason(): string {
    return this.choice.reason;
  }

  wavelength(frequency: number, top?: number, bottom?: number): number {
    return this.rom.wavelength(frequency, top, bottom);
  }

  at<W extends AnyWave>(wave: W, frequency: number): GreensKernel<W> {
    const kernel =
      this.kernels.find((old) => old.wave === wave && old.frequency === frequency) ?? this.rom.at(wave, frequency);
    this.kernels = [kernel, ...this.kernels.filter((old) => old !== kernel)].slice(0, KEPT_KERNELS);
    return {
      wave,
      frequency,
      matrix: (sources, receivers, options) => this.matrix(kernel, sources, receivers, options),
      pair: (sourceX, sourceZ, x, z, options) => {
        requirePlanePair(wave, options);
        return this.matrix(kernel, [sourceX, sourceZ], [x, z], options);
      },
      errorBounds: (sources, receivers) => kernel.errorBounds(sources, receivers),
    };
  }

  frequencyBasis(wave: AnyWave, frequencies: ArrayLike<number>): FrequencyBasis {
    return this.rom.frequencyBasis(wave, frequencies);
  }

  run<Result>(work: () => Result): Promise<Result> {
    return this.replay.run(work);
  }

  /** Lets every sweep of soilgreen/bem wait for WebGPU. */
  readonly [runOnDevice] = this.run;

  async dispose(): Promise<void> {
    await this.choice.contraction?.close();
  }

  private counted(backend: Backend, pairs: number, values: Float64Array): Float64Array {
    this.pairs[backend] = (this.pairs[backend] ?? 0) + pairs;
    return values;
  }

  private matrix(kernel: BandKernel, sources: Points, receivers: Points, options?: QueryOptions): Float64Array {
    if (options?.part === 'singular') return kernel.matrix(sources, receivers, options);
    const { contraction, fromPairs } = this.choice;
    const automatic = fromPairs !== undefined;
    const pairs = (sources?.length * receivers?.length) / waveTypes[kernel.wave].coordinates.length ** 2;
    const mustWait = this.backend === 'webgpu' && !this.replay.isActive;
    if (!contraction || !(pairs >= (fromPairs ?? 1)) || (automatic && mustWait))
      return this.counted(cpuBackend(), pairs, kernel.matrix(sources, receivers, options));

    const query = kernel.check(sources, receivers, options);
    if (mustWait) {
      throw new BackendError(
        'WebGPU cannot answer a synchronous call. Write "await soil.run(() => soil.at(wave, frequency).matrix(…))", or ask for webgl2.',
      );
    }
    const { device } = contraction;
    const giveUp = (error: unknown, out: Float64Array): Float64Array => {
      if (!automatic || !(error instanceof BackendError)) throw error;
      this.choice = { reason: `Back on the CPU. ${error.message}` };
      void contraction.close();
      const values = kernel.matrix(query.sources, query.receivers, { part: query.part, out });
      return this.counted(cpuBackend(), pairs, values);
    };
    if (device.backend === 'webgpu') {
      return this.replay.answer(kernel.frequency, query, (copy) =>
        Promise.resolve(device.execute(contraction.answer(kernel, copy))).then(
          (values) => this.counted('webgpu', pairs, values),
          (error) => giveUp(error, copy.out),
        ),
      );
    }
    try {
      return this.counted('webgl2', pairs, device.execute(contraction.answer(kernel, query)) as Float64Array);
    } catch (error) {
      return giveUp(error, query.out);
    }
  }
}
