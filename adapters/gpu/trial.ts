// A short test of a device against the float64 path, on the ROM itself.
import { fieldError } from '../../src/green/fields.js';
import { isPlane } from '../../src/green/waves.js';
import { linspace } from '../../src/numerics/sequences.js';
import type { SpaceRom } from '../../src/rom/space/space-rom.js';
import { show } from '../../src/support/errors.js';
import type { DeviceContraction } from './contraction.js';
import { BackendError } from './errors.js';

/** What float32 may add to a ROM's relative error. */
export const FLOAT32_ERROR = 1e-5;

export interface Timing {
  readonly pairs: number;
  readonly cpuSeconds: number;
  readonly gpuSeconds: number;
}

/** Times `count` sources against a grid of 4 · count receivers across the box. Throws if the device is wrong. */
export async function timeDevice(rom: SpaceRom, contraction: DeviceContraction, count: number): Promise<Timing> {
  const { wave, frequency, maxOffset, maxDepth } = rom.info;
  const kernel = rom.at(wave, frequency[1]);
  const grid = (points: number, width: number): number[] =>
    linspace(0, maxDepth, 4).flatMap((z) =>
      linspace(0, width, points / 4).flatMap((x) => (isPlane(wave) ? [x, z] : [0.6 * x, 0.8 * x, z])),
    );
  const [sources, receivers] = [grid(count, maxOffset / 3), grid(4 * count, maxOffset)];
  const query = kernel.check(sources, receivers, { part: 'remainder' });
  const started = performance.now();
  const reference = kernel.matrix(sources, receivers, { part: 'remainder' });
  const between = performance.now();
  const values = await contraction.device.execute(contraction.answer(kernel, query));
  const ended = performance.now();
  const error = Math.max(...Object.values(fieldError(wave, values, reference)));
  if (!(error <= FLOAT32_ERROR)) {
    throw new BackendError(
      `The ${contraction.device.backend} back end differs from float64 by ${show(error, 2)} on this ROM, more than ${FLOAT32_ERROR}. Use the ROM itself.`,
    );
  }
  return { pairs: 4 * count * count, cpuSeconds: (between - started) / 1000, gpuSeconds: (ended - between) / 1000 };
}

/** Sources of the run that compiles the shaders, uploads the factors and checks the numbers. */
export const WARM_UP = 8;
const LADDER = [32, 64, 128, 256];
const MARGIN = 1.2;
/** Each rung has four times the pairs, so the ladder ends once the device has taken this long. */
const PATIENCE_SECONDS = 0.1;

export const gpuWins = ({ cpuSeconds, gpuSeconds }: Timing): boolean => MARGIN * gpuSeconds < cpuSeconds;

/** The timing of the smallest matrix on which the device wins twice running, or else of the largest tried. */
export async function race(rom: SpaceRom, contraction: DeviceContraction): Promise<Timing> {
  let timing!: Timing;
  for (const count of LADDER) {
    timing = await timeDevice(rom, contraction, count);
    // The first run of a size also pays for compiling the CPU's loops.
    if (gpuWins(timing)) timing = await timeDevice(rom, contraction, count);
    if (gpuWins(timing) || timing.gpuSeconds > PATIENCE_SECONDS) break;
  }
  return timing;
}
