import type { Command } from 'commander';
import { layouts, type Wave } from '../../../src/green/fields.js';
import { range } from '../../../src/numerics/sequences.js';
import { TuckerSlownessRom } from '../../../src/rom/slowness/slowness-rom.js';
import { show } from '../../../src/support/errors.js';
import { checkpointOf, type WorkOptions } from '../../../src/support/work.js';
import { greenAnalysis } from '../../analysis/green.js';
import { sweep } from '../../../src/sweep/sweep.js';
import { frequenciesOption, threadsOption, waveOption } from '../arguments.js';
import { addModelArgument, providerOf, readModel } from '../model.js';
import { addOutputOptions, emit, warnOnStderr, nestComplex, realArray, type Report, type Table } from '../output.js';
import { figure } from '../plots/figure.js';
import { linePanel } from '../plots/lines.js';
import { addPointOptions, pointsOf, requireFewPairs, type PointFlags } from '../points.js';
import { withWork } from '../work.js';

interface Flags extends PointFlags {
  wave: Wave;
  frequency: number[];
  threads?: number;
}

interface Result {
  readonly wave: Wave;
  readonly frequencies: number[];
  readonly sources: number[][];
  readonly receivers: number[][];
  /** `[frequency][source][receiver][component][load][re, im]`. */
  readonly values: Float64Array;
}

const PLOTTED_CURVES = 10;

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

function tableOf({ wave, frequencies, sources, receivers, values }: Result): Table {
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

/** Displacement amplitudes against frequency, or along the receivers if there are more of those. */
function plotOf({ wave, frequencies, sources, receivers, values }: Result): string {
  const { components, loads, pairLength } = layouts[wave];
  const alongReceivers = receivers.length > frequencies.length;
  const coordinate = receivers.every(([x]) => x === receivers[0][0]) ? 1 : 0;
  const curves = sources.flatMap((source, s) =>
    alongReceivers
      ? frequencies.map((frequency, f) => ({
          label: `(${source}) at ${show(frequency)} Hz`,
          pair: (r: number) => (f * sources.length + s) * receivers.length + r,
        }))
      : receivers.map((receiver, r) => ({
          label: `(${source}) to (${receiver})`,
          pair: (f: number) => (f * sources.length + s) * receivers.length + r,
        })),
  );
  const x = alongReceivers ? receivers.map((receiver) => receiver[coordinate]) : frequencies;
  const panels = range(loads.length ** 2).map((field) =>
    linePanel(
      `${components[Math.floor(field / loads.length)]} under load ${loads[field % loads.length]}`,
      { label: alongReceivers ? `receiver ${'xz'[coordinate]} [m]` : 'frequency [Hz]' },
      { label: '|u| [m per N/m]' },
      curves.slice(0, PLOTTED_CURVES).map(({ label, pair }) => {
        const at = (i: number): number => pair(i) * pairLength + 2 * field;
        return { label, x, y: x.map((_, i) => Math.hypot(values[at(i)], values[at(i) + 1])) };
      }),
    ),
  );
  return figure(
    `Green's displacements${curves.length > PLOTTED_CURVES ? `: the first ${PLOTTED_CURVES} of ${curves.length} curves` : ''}`,
    panels,
  );
}

function reportOf(result: Result): Report {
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
    plot: () => plotOf(result),
  };
}

export function addGreen(program: Command): void {
  const command = program
    .command('green')
    .description('displacements and stresses at receivers from unit line loads')
    .addOption(waveOption())
    .addOption(frequenciesOption());
  addPointOptions(command).addOption(threadsOption());
  addOutputOptions(command, { plot: 'displacement amplitudes', arrays: 'the matrices' });
  addModelArgument(command).action(async (path: string, flags: Flags) => {
    const { wave, frequency: frequencies } = flags;
    const soil = providerOf(await readModel(path, flags));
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
