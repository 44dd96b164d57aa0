// Times one ROM's matrices on the CPU and on each GPU back end.
import { buildRom, cpuBackend, type GreensProvider, type Profile, type Rom } from 'soilgreen';
import { accelerate } from 'soilgreen/gpu';
import groeneHart from '../../sites/groene-hart.json';
import presets from '../presets.json';
import { digits, duration } from '../page/format.js';
import { evenly } from './grid.js';

/** Takes a row of the table. */
type Report = (row: string[]) => void;

/** The first also compiles and uploads, and is not timed. */
const FREQUENCIES = [7.6, 7.7, 7.8, 7.9];
/** Of the ROM, Hz: the part of the explorer's range that holds those. */
const BAND = [7, 8] as const;

/** The relative Frobenius norm, of displacements or of stresses, whichever is larger. */
function errorOf(values: Float64Array, exact: Float64Array): number {
  const sums = new Float64Array(4);
  exact.forEach((value, i) => {
    const kind = i % 20 < 8 ? 0 : 2;
    sums[kind] += (values[i] - value) ** 2;
    sums[kind + 1] += value ** 2;
  });
  return Math.sqrt(Math.max(sums[0] / sums[1], sums[2] / sums[3]));
}

async function measure(
  soil: GreensProvider & { run?<Result>(work: () => Result): Promise<Result> },
  [sources, receivers]: number[][],
): Promise<{ seconds: number; values: Float64Array }> {
  const times = [];
  let values!: Float64Array;
  for (const frequency of FREQUENCIES) {
    const work = (): Float64Array => soil.at('psv', frequency).matrix(sources, receivers);
    const started = performance.now();
    values = await (soil.run?.(work) ?? work());
    times.push((performance.now() - started) / 1000);
  }
  return { seconds: times.slice(1).sort((a, b) => a - b)[1], values };
}

async function compare(rom: Rom, kind: string, points: number[][], report: Report): Promise<void> {
  const name = `${points[0].length / 2} × ${points[1].length / 2}, ${kind}`;
  const cpu = await measure(rom, points);
  report([name, cpuBackend(), duration(cpu.seconds), '1', '']);
  for (const backend of ['webgl2', 'webgpu'] as const) {
    try {
      const soil = await accelerate(rom, { backend });
      const { seconds, values } = await measure(soil, points).finally(() => soil.dispose());
      const error = errorOf(values, cpu.values).toExponential(1);
      report([name, Object.keys(soil.pairs).join(), duration(seconds), digits(cpu.seconds / seconds, 2), error]);
    } catch (error) {
      report([name, backend, (error as Error).message]);
    }
  }
}

/** Reports the times for `count` sources, and gives the back end that a trial would choose. */
export async function benchmark(count: number, report: Report): Promise<string> {
  const rom = await buildRom(groeneHart as Profile, { ...presets['groene-hart'].box, frequency: BAND });
  const { maxOffset, maxDepth } = rom.info;
  // Irrational steps spread points evenly, with no two at one depth.
  const scattered = (first: number, length: number): number[] =>
    evenly(first, first + length - 1, length).flatMap((i) => [
      maxOffset * ((i * Math.SQRT2) % 1),
      maxDepth * ((i * Math.E) % 1),
    ]);
  const level = (length: number, z: number): number[] => evenly(0, maxOffset, length).flatMap((x) => [x, z]);
  const grid = evenly(0, maxDepth, 20).flatMap((z) => level(count / 2, z));
  await compare(rom, 'scattered', [scattered(1, count), scattered(count + 1, 4 * count)], report);
  await compare(rom, 'grid', [level(count, 2), grid], report);
  const { backend, reason } = await accelerate(rom);
  return `The automatic choice is ${backend}. ${reason}`;
}
