import type { Command } from 'commander';
import { layouts, type Wave } from '../../../src/green/fields.js';
import { range } from '../../../src/numerics/sequences.js';
import { TuckerSlownessRom } from '../../../src/rom/slowness/slowness-rom.js';
import { checkpointOf, type WorkOptions } from '../../../src/support/work.js';
import { greenAnalysis } from '../../analysis/green.js';
import { sweep } from '../../../src/sweep/sweep.js';
import { frequenciesOption, threadsOption, toleranceOption, waveOption } from '../arguments.js';
import { addModelArgument, providerOf, readModel, waveOf } from '../model.js';
import {
  addOutputOptions,
  emit,
  PER_LINE_LOAD,
  warnOnStderr,
  nestComplex,
  realArray,
  type Report,
  type Table,
} from '../output.js';
import type { GreenValues } from '../plots/green.js';
import { addPointOptions, pointsOf, requireFewPairs, type PointFlags } from '../points.js';
import { withWork } from '../work.js';

interface Flags extends PointFlags {
  wave?: Wave;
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
  for (const frequency of frequencies) {
    matrices.push(rom.kernel(wave, frequency).held(sources, receivers));
    await checkpoint(matrices.length / frequencies.length);
  }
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
  const { components, loads } = layouts[wave];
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
    header: ['f [Hz]', 'source x [m]', 'source z [m]', 'x [m]', 'z [m]', 'component', 'load', 're', 'im'],
    rows: rows.filter((row) => !Number.isNaN(row.at(-1))),
  };
}

function reportOf(result: GreenValues): Report {
  const { wave, frequencies, sources, receivers, values } = result;
  const { components, loads } = layouts[wave];
  const shape = [frequencies.length, sources.length, receivers.length, components.length, loads.length];
  return {
    json: () => ({ wave, frequencies, sources, receivers, components, loads, values: nestComplex(values, shape) }),
    table: () => tableOf(result),
    arrays: () => ({
      values: { shape, data: values, complex: true },
      frequencies: realArray(frequencies),
      sources: realArray(sources.flat(), [sources.length, 2]),
      receivers: realArray(receivers.flat(), [receivers.length, 2]),
    }),
    note: PER_LINE_LOAD,
    plot: async () => (await import('../plots/index.js')).greenFigure(result),
  };
}

export function addGreen(program: Command): void {
  const command = program
    .command('green')
    .summary('displacements and stresses at receivers from unit line loads')
    .description(
      'Displacements and stresses at receivers from unit line loads: 1 N per metre of an endless line, not a point load. ' +
        'Unit loads act along the positive axes, so load z pushes down. Tension is positive.',
    )
    .addOption(waveOption())
    .addOption(frequenciesOption());
  addPointOptions(command).addOption(toleranceOption()).addOption(threadsOption());
  addOutputOptions(command, { plot: 'displacement amplitudes', arrays: 'the matrices' });
  addModelArgument(command).action(async (path: string, flags: Flags) => {
    const { frequency: frequencies } = flags;
    const model = await readModel(path, flags);
    const [soil, wave] = [providerOf(model, flags.tolerance), waveOf(model, flags)];
    const [sources, receivers] = [await pointsOf('source', flags), await pointsOf('receiver', flags)];
    const pairs = (frequencies.length * sources.length * receivers.length) / 4;
    requireFewPairs(pairs, flags);
    const matrices = await withWork("Green's functions", flags.threads, frequencies.length >= 100, (work) =>
      soil instanceof TuckerSlownessRom
        ? heldFields(soil, wave, frequencies, sources, receivers, work)
        : sweep(greenAnalysis, soil, { sources, receivers }, { ...work, wave, frequencies, onWarning: warnOnStderr }),
    );
    const values = new Float64Array(pairs * layouts[wave].pairLength);
    matrices.forEach((matrix, f) => values.set(matrix, f * matrix.length));
    const inPairs = (points: number[]): number[][] =>
      range(points.length / 2).map((i) => points.slice(2 * i, 2 * i + 2));
    await emit(
      reportOf({ wave, frequencies, sources: inPairs(sources), receivers: inPairs(receivers), values }),
      flags,
    );
  });
}
