import type { Command } from 'commander';
import type { Wave } from '../../../src/green/fields.js';
import { buildRom } from '../../../src/rom/space/build.js';
import { materialsOf } from '../../../src/soil/lame.js';
import { InputError } from '../../../src/support/errors.js';
import { saveRom } from '../../node/rom-files.js';
import { parseNumber, parseRange, threadsOption, waveOption } from '../arguments.js';
import { readProfileFile } from '../model.js';
import { addOutputOptions, emit, requireWritable, type OutputFlags } from '../output.js';
import { addProfileOptions } from '../profile-options.js';
import { romReport } from '../rom-report.js';
import { withWork } from '../work.js';

interface Flags extends OutputFlags {
  wave: Wave;
  frequency: [number, number];
  maxOffset: number;
  maxDepth: number;
  tolerance?: number;
  layer?: number;
  mu?: [number, number];
  seed?: number;
  output: string;
  threads?: number;
}

export function addBuild(program: Command): void {
  const command = program
    .command('build')
    .description('build a reduced model (ROM) of a site and write it to a file')
    .argument('<profile>', 'a soil profile')
    .addOption(waveOption())
    .requiredOption('--frequency <min:max>', 'in Hz', parseRange)
    .requiredOption('--max-offset <m>', 'the largest horizontal distance from a source to a receiver', parseNumber)
    .requiredOption('--max-depth <m>', 'the depth of the deepest source or receiver', parseNumber)
    .option('--tolerance <error>', 'relative, in the Frobenius norm (default: 1e-3)', parseNumber)
    .option('--mu <min:max>', "make a layer's shear modulus, in Pa, a further axis", parseRange)
    .option('--layer <number>', 'the layer that varies, from 1', parseNumber)
    .option('--seed <number>', 'the same seed gives the same file (default: 1)', parseNumber)
    .requiredOption('-o, --output <file>', 'the ROM file')
    .addOption(threadsOption());
  addProfileOptions(addOutputOptions(command)).action(async (path: string, flags: Flags) => {
    const { wave, frequency, maxOffset, maxDepth, tolerance, seed, mu } = flags;
    const profile = await readProfileFile(path, flags);
    const layer = flags.layer ?? (mu && materialsOf(profile).length === 1 ? 1 : undefined);
    if ((layer === undefined) !== (mu === undefined))
      throw new InputError('--layer and --mu go together. Give both or neither.');
    await requireWritable(flags.output);
    const started = performance.now();
    const rom = await withWork('Building', flags.threads, true, (work) =>
      buildRom(profile, {
        ...work,
        wave,
        frequency,
        maxOffset,
        maxDepth,
        tolerance,
        seed,
        lame: layer === undefined ? undefined : { layer, mu },
      }),
    );
    await saveRom(rom, flags.output);
    await emit(romReport(rom.info, (performance.now() - started) / 1000), flags);
  });
}
