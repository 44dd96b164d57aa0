import type { Command } from 'commander';
import { requireCoveredWave } from '../../../src/green/queries.js';
import { ALL_WAVES, isPlane, waveTypes, type AnyWave, type Wave } from '../../../src/green/waves.js';
import { warnOfWorst, worstMissOf, type Miss } from '../../../src/rom/reported-values.js';
import { TuckerSlownessRom } from '../../../src/rom/slowness/slowness-rom.js';
import { checkpointOf, type WorkOptions } from '../../../src/support/work.js';
import { greenAnalysis } from '../../analysis/green.js';
import { sweep } from '../../../src/sweep/sweep.js';
import { frequenciesOption, threadsOption, toleranceOption, waveOption } from '../arguments.js';
import { addModelArgument, providerOf, readModel, waveOf } from '../model.js';
import { addOutputOptions, emit, warnOnStderr, nestComplex, realArray, type Report, type Table } from '../output.js';
import type { GreenValues } from '../plots/green.js';
import { addPointOptions, loadNote, pointsOf, requireFewPairs, type PointFlags } from '../points.js';
import { withWork } from '../work.js';

interface Flags extends PointFlags {
  wave?: AnyWave;
  frequency: number[];
  tolerance?: number;
  threads?: number;
}

/** A slowness ROM may lack a load, and resolves stresses at fewer offsets than displacements. Those values are NaN. */
async function heldFields(
  rom: TuckerSlownessRom,
  wave: Wave,
  frequencies: number[],
  sources: number[],
  receivers: number[],
  work: WorkOptions,
): Promise<Float64Array[]> {
  const checkpoint = checkpointOf(work);
  const matrices: Float64Array[] = [];
  const misses: Miss[] = [];
  for (const frequency of frequencies) {
    const kernel = rom.kernel(wave, frequency);
    const values = kernel.held(sources, receivers);
    const miss = worstMissOf(rom, kernel, sources, receivers, values);
    if (miss) misses.push(miss);
    await checkpoint(matrices.push(values) / frequencies.length);
  }
  warnOfWorst(misses, warnOnStderr);
  if (matrices.some((matrix) => matrix.includes(NaN))) {
    const loads = rom.info.loads.join(' and ');
    warnOnStderr({
      name: 'AccuracyWarning',
      message: `This slowness ROM holds load ${loads}, and stresses only at the offsets that "info --frequency" states. Other values are left out: null in JSON, NaN in arrays.`,
    });
  }
  return matrices;
}

function tableOf({ wave, frequencies, sources, receivers, values }: GreenValues): Table {
  const { components, loads, coordinates } = waveTypes[wave];
  const rows: Table['rows'] = [];
  for (const frequency of frequencies) {
    for (const source of sources) {
      for (const receiver of receivers) {
        for (const component of components) {
          for (const load of loads)
            rows.push([
              frequency,
              ...source,
              ...receiver,
              component,
              load,
              values[2 * rows.length],
              values[2 * rows.length + 1],
            ]);
        }
      }
    }
  }
  return {
    header: [
      'f [Hz]',
      ...['source ', ''].flatMap((role) => coordinates.map((axis) => `${role}${axis} [m]`)),
      'component',
      'load',
      're',
      'im',
    ],
    rows: rows.filter((row) => !Number.isNaN(row.at(-1))),
  };
}

function reportOf(result: GreenValues): Report {
  const { wave, frequencies, sources, receivers, values } = result;
  const { components, loads, coordinates } = waveTypes[wave];
  const shape = [frequencies.length, sources.length, receivers.length, components.length, loads.length];
  return {
    json: () => ({ wave, frequencies, sources, receivers, components, loads, values: nestComplex(values, shape) }),
    table: () => tableOf(result),
    arrays: () => ({
      values: { shape, data: values, complex: true },
      frequencies: realArray(frequencies),
      sources: realArray(sources.flat(), [sources.length, coordinates.length]),
      receivers: realArray(receivers.flat(), [receivers.length, coordinates.length]),
    }),
    note: loadNote(wave),
    plot: async () => (await import('../plots/index.js')).greenFigure(result),
  };
}

export function addGreen(program: Command): void {
  const command = program
    .command('green')
    .summary('displacements and stresses at receivers from unit line or point loads')
    .description(
      'Displacements and stresses at receivers from unit loads: in 2D 1 N per metre of an endless line, and with --wave 3d 1 N at a point. ' +
        'Unit loads act along the positive axes, so load z pushes down. Tension is positive.',
    )
    .addOption(waveOption(undefined, ALL_WAVES))
    .addOption(frequenciesOption());
  addPointOptions(command).addOption(toleranceOption()).addOption(threadsOption());
  addOutputOptions(command, { plot: 'displacement amplitudes', arrays: 'the matrices' });
  addModelArgument(command).action(async (path: string, flags: Flags) => {
    const { frequency: frequencies } = flags;
    const model = await readModel(path, flags);
    const [soil, wave] = [providerOf(model, flags.tolerance), waveOf(model, flags)];
    requireCoveredWave(soil.coverage, wave);
    const [sources, receivers] = [await pointsOf('source', flags, wave), await pointsOf('receiver', flags, wave)];
    const flat = { sources: sources.flat(), receivers: receivers.flat() };
    const pairs = frequencies.length * sources.length * receivers.length;
    requireFewPairs(pairs, wave, flags);
    const matrices = await withWork("Green's functions", flags.threads, frequencies.length >= 100, (work) =>
      soil instanceof TuckerSlownessRom && isPlane(wave)
        ? heldFields(soil, wave, frequencies, flat.sources, flat.receivers, work)
        : sweep(greenAnalysis, soil, flat, { ...work, wave, frequencies, onWarning: warnOnStderr }),
    );
    const values = new Float64Array(pairs * waveTypes[wave].pairLength);
    matrices.forEach((matrix, f) => values.set(matrix, f * matrix.length));
    await emit(reportOf({ wave, frequencies, sources, receivers, values }), flags);
  });
}
