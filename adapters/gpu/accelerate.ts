import type { AnyWave } from '../../src/green/waves.js';
import type { Rom } from '../../src/rom/rom.js';
import { SpaceRom } from '../../src/rom/space/space-rom.js';
import { requireOneOf } from '../../src/support/checks.js';
import { InputError, printWarning, show, type WarningHandler } from '../../src/support/errors.js';
import { checkOptionNames } from '../../src/support/options.js';
import { DeviceContraction } from './contraction.js';
import { openDevice, type GpuBackend } from './device.js';
import { BackendError } from './errors.js';
import { DeviceRom, type AcceleratedRom, type Choice } from './provider.js';
import { FLOAT32_ERROR, gpuWins, race, timeDevice, WARM_UP } from './trial.js';

export interface AccelerateOptions {
  /** Default `auto`: a GPU only where the ROM's tolerance allows float32 and a short trial shows it faster. */
  readonly backend?: 'auto' | GpuBackend;
  /** Default: print to the console. */
  readonly onWarning?: WarningHandler;
}

const GPU_BACKENDS: readonly GpuBackend[] = ['webgpu', 'webgl2'];
/** The tightest tolerance at which float32 is a small part of a ROM's error. */
const TIGHTEST_TOLERANCE = 1e-4;

/** A device that has given right numbers on this ROM, and what `test` then makes of it. */
async function openChecked<Result>(
  rom: SpaceRom,
  backend: GpuBackend,
  test?: (rom: SpaceRom, contraction: DeviceContraction) => Promise<Result>,
): Promise<[DeviceContraction, Result | undefined]> {
  const contraction = new DeviceContraction(await openDevice(backend));
  try {
    await timeDevice(rom, contraction, WARM_UP);
    return [contraction, await test?.(rom, contraction)];
  } catch (error) {
    await contraction.close();
    throw error;
  }
}

async function choose(rom: SpaceRom): Promise<Choice> {
  const findings: string[] = [];
  for (const backend of GPU_BACKENDS) {
    try {
      const [contraction, timing] = await openChecked(rom, backend, race);
      const { pairs, gpuSeconds, cpuSeconds } = timing!;
      const reason = `On ${pairs} pairs ${backend} took ${show(1000 * gpuSeconds, 3)} ms, and the CPU ${show(1000 * cpuSeconds, 3)} ms.`;
      if (gpuWins(timing!)) return { contraction, reason, fromPairs: pairs };
      findings.push(reason);
      await contraction.close();
    } catch (error) {
      if (!(error instanceof BackendError)) throw error;
      // The cause without the remedy, which is what this choice applies.
      findings.push(error.message.replace(/\. [^.]*ROM itself.*/, '.'));
    }
  }
  return { reason: [...new Set(findings)].join(' ') };
}

/** A provider that answers as `rom` does, with its contractions on gpu.js. A missing back end is a `BackendError`. */
export async function accelerate(rom: Rom<AnyWave>, options: AccelerateOptions = {}): Promise<AcceleratedRom> {
  checkOptionNames('accelerate', options, ['backend', 'onWarning']);
  if (!(rom instanceof SpaceRom))
    throw new InputError('accelerate takes a space-domain ROM, from an awaited buildRom or loadRom.');
  const backend = requireOneOf('backend', options.backend ?? 'auto', ['auto', ...GPU_BACKENDS]);
  const { tolerance } = rom.info;
  const tooTight =
    tolerance < TIGHTEST_TOLERANCE &&
    `The ROM's tolerance is ${show(tolerance)}, and a GPU's float32 may add ${FLOAT32_ERROR} to its error.`;
  if (backend === 'auto') return new DeviceRom(rom, tooTight ? { reason: tooTight } : await choose(rom));
  const [contraction] = await openChecked(rom, backend);
  if (tooTight)
    (options.onWarning ?? printWarning)({
      name: 'AccuracyWarning',
      message: `${tooTight} Use the ROM itself to keep it.`,
    });
  return new DeviceRom(rom, { contraction, reason: `${backend} was asked for.` });
}
