import type { Command } from 'commander';
import { layouts, type Wave } from '../../../src/green/fields.js';
import { chunks } from '../../../src/numerics/sequences.js';
import { sizeOf } from '../../../src/numerics/tensor.js';
import type { Load } from '../../../src/rom/slowness/query.js';
import { isSlownessRom } from '../../../src/rom/slowness/slowness-rom.js';
import { spectrum, spectrumTask } from '../../../src/rom/slowness/spectrum.js';
import { warnOfOddUnits } from '../../../src/soil/profile.js';
import { limits, requireWithinLimit } from '../../../src/support/limits.js';
import { runTasks } from '../../../src/support/work.js';
import {
  depthsOption,
  frequenciesOption,
  loadOption,
  parseNumber,
  slownessOption,
  threadsOption,
  waveOption,
} from '../arguments.js';
import { addModelArgument, isRom, readModel, waveOf } from '../model.js';
import {
  addOutputOptions,
  emit,
  PER_LINE_LOAD,
  warnOnStderr,
  nestComplex,
  realArray,
  type OutputFlags,
  type Report,
  type Table,
} from '../output.js';
import type { SpectrumValues } from '../plots/slowness.js';
import { withWork } from '../work.js';

interface Flags extends OutputFlags {
  wave?: Wave;
  frequency: number[];
  slowness: number[];
  depth: number[];
  sourceDepth: number;
  load?: Load;
  threads?: number;
}

const TASKS = 16;

function tableOf({ frequencies, slownesses, depths, components, loads, values }: SpectrumValues): Table {
  const keys = [frequencies, slownesses, depths, components, loads].reduce<Table['rows']>(
    (rows, axis) => rows.flatMap((row) => axis.map((key) => [...row, key])),
    [[]],
  );
  return {
    header: ['f [Hz]', 'p [s/m]', 'z [m]', 'component', 'load', 're', 'im'],
    rows: keys.map((key, i) => [...key, values[2 * i], values[2 * i + 1]]),
  };
}

function reportOf(result: SpectrumValues, shape: number[], flags: Flags): Report {
  const { values, frequencies, slownesses, depths } = result;
  return {
    json: () => ({ wave: flags.wave, sourceDepth: flags.sourceDepth, ...result, values: nestComplex(values, shape) }),
    table: () => tableOf(result),
    ...(flags.plot && { text: () => `${sizeOf(shape)} values drawn; --json, --csv or --export gives them.` }),
    arrays: () => ({
      values: { shape, data: values, complex: true },
      frequencies: realArray(frequencies),
      slownesses: realArray(slownesses),
      depths: realArray(depths),
    }),
    note: PER_LINE_LOAD,
    plot: async () => (await import('../plots/index.js')).spectrumFigure(result),
  };
}

export function addSpectrum(program: Command): void {
  const command = program
    .command('spectrum')
    .description(
      'displacements from a unit line load over slowness, depth and frequency, from a profile or a slowness ROM',
    )
    .addOption(waveOption())
    .addOption(frequenciesOption())
    .addOption(slownessOption().makeOptionMandatory())
    .addOption(depthsOption().makeOptionMandatory())
    .option('--source-depth <m>', 'the depth of the unit line load', parseNumber, 0)
    .addOption(loadOption())
    .addOption(threadsOption());
  addOutputOptions(command, { plot: 'dispersion images at the first depth', arrays: 'the spectrum' });
  addModelArgument(command).action(async (path: string, flags: Flags) => {
    const { frequency: frequencies, slowness: slownesses, depth: depths, sourceDepth, load } = flags;
    const model = await readModel(path, flags);
    const wave = waveOf(model, flags);
    const components = layouts[wave].components.slice(0, layouts[wave].loads.length);
    const loads = load ? [load] : isSlownessRom(model) ? model.info.loads : layouts[wave].loads;
    const shape = [frequencies, slownesses, depths, components, loads].map(({ length }) => length);
    if (flags.json || flags.csv || !(flags.export || flags.plot)) {
      const remedy = 'Write them with --export FILE.npz alone, or split the run.';
      requireWithinLimit('values to print', sizeOf(shape), limits.printedSpectrumValues, remedy);
    }
    requireWithinLimit('values of a spectrum', sizeOf(shape), limits.spectrumValues, 'Split the run.');
    const query = { wave, frequencies, slownesses, depths, sourceDepth, load };
    let values: Float64Array;
    if (isRom(model)) values = spectrum(model, { ...query, onWarning: warnOnStderr });
    else {
      warnOfOddUnits(model, warnOnStderr);
      const inputs = chunks(frequencies, Math.ceil(frequencies.length / TASKS)).map((some) => ({
        profile: model,
        query: { ...query, frequencies: some },
      }));
      const parts = await withWork('Spectrum', flags.threads, false, (work) => runTasks(spectrumTask, inputs, work));
      values = new Float64Array(2 * sizeOf(shape));
      parts.forEach((part, i) => values.set(part, i * parts[0].length));
    }
    await emit(
      reportOf({ frequencies, slownesses, depths, components, loads, values }, shape, { ...flags, wave }),
      flags,
    );
  });
}
