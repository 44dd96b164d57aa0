import { Option, type Command } from 'commander';
import type { KernelBlocks } from '../../../src/bem/blocks.js';
import type { Part } from '../../../src/green/provider.js';
import { requireCoveredWave } from '../../../src/green/queries.js';
import { ALL_WAVES, waveTypes, type AnyWave } from '../../../src/green/waves.js';
import { entry, stackRows, toRows } from '../../../src/numerics/matrix.js';
import { chunks, range } from '../../../src/numerics/sequences.js';
import { blocksAnalysis, type BlocksInput } from '../../analysis/green.js';
import { sweep } from '../../../src/sweep/sweep.js';
import type { NamedArray } from '../../formats/index.js';
import { collectPoints, frequenciesOption, threadsOption, toleranceOption, waveOption } from '../arguments.js';
import { addModelArgument, providerOf, readModel, waveOf } from '../model.js';
import { addOutputOptions, emit, warnOnStderr, realArray, type Report } from '../output.js';
import { addPointOptions, loadNote, pointsOf, requireFewPairs, type PointFlags } from '../points.js';
import { withWork } from '../work.js';

interface Flags extends PointFlags {
  wave?: AnyWave;
  frequency: number[];
  normal?: number[][];
  normals?: string;
  part: Part;
  tolerance?: number;
  threads?: number;
}

function reportOf(
  wave: AnyWave,
  frequencies: number[],
  { part, ...lists }: BlocksInput,
  blocks: KernelBlocks[],
): Report {
  const { rows, columns } = blocks[0].U;
  const { loads, coordinates } = waveTypes[wave];
  const stacked = (key: 'U' | 'T'): NamedArray => ({
    shape: [blocks.length, rows, columns],
    data: stackRows(blocks.map((block) => block[key])).data,
    complex: true,
  });
  const eachList = (form: (list: number[]) => unknown): object =>
    Object.fromEntries(Object.entries(lists).map(([name, list]) => [name, form(list)]));
  const place = (index: number): (number | string)[] => [
    Math.floor(index / loads.length) + 1,
    loads[index % loads.length],
  ];
  return {
    json: () => ({
      wave,
      part,
      frequencies,
      ...eachList((list) => chunks(list, coordinates.length)),
      U: blocks.map(({ U }) => toRows(U)),
      T: blocks.map(({ T }) => toRows(T)),
    }),
    table: () => ({
      header: ['f [Hz]', 'source', 'load', 'receiver', 'component', 'Re U', 'Im U', 'Re T', 'Im T'],
      rows: blocks.flatMap(({ U, T }, f) =>
        range(rows).flatMap((i) =>
          range(columns).map((j) => [frequencies[f], ...place(i), ...place(j), ...entry(U, i, j), ...entry(T, i, j)]),
        ),
      ),
    }),
    note: loadNote(wave),
    arrays: () => ({
      U: stacked('U'),
      T: stacked('T'),
      frequencies: realArray(frequencies),
      ...eachList((list) => realArray(list, [list.length / coordinates.length, coordinates.length])),
    }),
  };
}

export function addBlocks(program: Command): void {
  const command = program
    .command('blocks')
    .description('the displacement and traction matrices U and T of unit loads, for another boundary element code')
    .addOption(waveOption(undefined, ALL_WAVES))
    .addOption(frequenciesOption());
  addPointOptions(command)
    .option(
      '--normal <nx,nz>',
      'the unit normal of each receiver in turn, or one for all; in 3D as nx,ny,nz',
      collectPoints,
    )
    .option('--normals <file>', 'a table of more normals')
    .addOption(
      new Option('--part <part>', "of the Green's function")
        .choices(['total', 'singular', 'remainder'])
        .default('total'),
    )
    .addOption(toleranceOption())
    .addOption(threadsOption());
  addOutputOptions(command, { arrays: 'U and T (.npy holds U alone)' });
  addModelArgument(command).action(async (path: string, flags: Flags) => {
    const { frequency: frequencies, part } = flags;
    const model = await readModel(path, flags);
    const [soil, wave] = [providerOf(model, flags.tolerance), waveOf(model, flags)];
    requireCoveredWave(soil.coverage, wave);
    const sources = await pointsOf('source', flags, wave);
    const receivers = await pointsOf('receiver', flags, wave);
    const given = await pointsOf('normal', flags, wave);
    const normals = given.length === 1 ? receivers.map(() => given[0]) : given;
    const input = { sources: sources.flat(), receivers: receivers.flat(), normals: normals.flat(), part };
    requireFewPairs(frequencies.length * sources.length * receivers.length, wave, flags);
    const blocks = await withWork('Blocks', flags.threads, frequencies.length >= 100, (work) =>
      sweep(blocksAnalysis, soil, input, { ...work, wave, frequencies, onWarning: warnOnStderr }),
    );
    await emit(reportOf(wave, frequencies, input, blocks), flags);
  });
}
