import { Option, type Command } from 'commander';
import { ALL_WAVES, isPlane, type AnyWave, type Wave } from '../../../src/green/waves.js';
import type { Rom } from '../../../src/rom/rom.js';
import { buildRom, type BuildEstimate } from '../../../src/rom/space/build.js';
import { materialsOf } from '../../../src/soil/profile.js';
import { describe, InputError, show, ToleranceError } from '../../../src/support/errors.js';
import { partFolder, type PartFolder } from '../../node/part-folder.js';
import { destinationOf } from '../../node/write.js';
import { parseList, parseNumber, parseRange, threadsOption, waveOption } from '../arguments.js';
import { deliver } from '../destinations.js';
import { readProfileFile } from '../model.js';
import { addOutputOptions, emit, warnOnStderr, type OutputFlags } from '../output.js';
import { addProfileOptions } from '../profile-options.js';
import { romReport } from '../rom-report.js';
import { withWork } from '../work.js';
import { addSlownessOptions, slownessOptions, type SlownessFlags } from './build-slowness.js';

interface Flags extends OutputFlags, SlownessFlags {
  domain: 'space' | 'slowness';
  wave?: AnyWave;
  frequency: string;
  maxOffset: number;
  maxDepth: number;
  tolerance?: number;
  layer?: number;
  mu?: [number, number];
  seed?: number;
  output: string;
  threads?: number;
}

const REQUIRED = { space: ['--max-offset', '--max-depth'], slowness: ['--slowness', '--depth'] };

/** Each domain needs its own options, and refuses the other's. */
function checkDomain(command: Command, domain: Flags['domain'], options: Record<Flags['domain'], Option[]>): void {
  const given = (option: Option): boolean => command.getOptionValue(option.attributeName()) !== undefined;
  const other = domain === 'space' ? 'slowness' : 'space';
  const stray = options[other].find(given);
  if (stray) throw new InputError(`${stray.long} belongs to --domain ${other}. Leave it out, or build in that domain.`);
  const missing = options[domain].find((option) => REQUIRED[domain].includes(option.long!) && !given(option));
  if (missing) throw new InputError(`A build in the ${domain} domain needs ${missing.flags}.`);
}

/** --frequency has a form for each domain, so it is parsed once that is known. */
function parseFrequency<T>(text: string, parse: (text: string) => T): T {
  try {
    return parse(text);
  } catch (error) {
    throw new InputError(`--frequency ${describe(text)} is invalid. ${(error as Error).message}`);
  }
}

function planeWave(wave: AnyWave): Wave {
  if (isPlane(wave)) return wave;
  throw new InputError(
    'A slowness ROM is 2D, and expects --wave psv or sh. For point loads, build in the space domain.',
  );
}

/** Finished parts are kept beside an output that is a file, so that the same command goes on after it was killed. */
async function partsBeside(output: string): Promise<PartFolder | undefined> {
  if (output === '-' || (await destinationOf(output)).kind !== 'file') return undefined;
  const folder = `${output}.parts`;
  return { ...partFolder(folder), onResume: () => console.error(`Resuming from the finished parts in ${folder}`) };
}

function printEstimate({ seconds, bytes }: BuildEstimate): void {
  const time = seconds < 100 ? `${show(seconds, 1)} s` : `${show(seconds / 60, 2)} min`;
  console.error(
    `${process.stderr.isTTY ? '\r' : ''}Expect about ${time} in all, and a file of about ${show(bytes / 1e6, 1)} MB.`,
  );
}

export function addBuild(program: Command): void {
  const command = program
    .command('build')
    .description('build a reduced model (ROM) of a site and write it to a file')
    .argument('<profile>', 'a soil profile')
    .addOption(
      new Option('--domain <name>', 'space, for boundary elements; slowness, for spectra and wavefields')
        .choices(['space', 'slowness'])
        .default('space'),
    )
    .addOption(waveOption('psv', ALL_WAVES))
    .requiredOption('--frequency <values>', 'in Hz: MIN:MAX in the space domain, a list in the slowness domain')
    .option('--tolerance <error>', 'relative, in the Frobenius norm (default: 1e-3)', parseNumber)
    .option('--mu <min:max>', "make a layer's shear modulus, in Pa, a further axis", parseRange)
    .option('--layer <number>', 'the layer that varies, from 1', parseNumber)
    .option('--seed <number>', 'the same seed gives the same file (default: 1)', parseNumber)
    .requiredOption('-o, --output <file>', 'the ROM file')
    .addOption(threadsOption());
  const space = [
    new Option('--max-offset <m>', 'the largest horizontal distance from a source to a receiver'),
    new Option('--max-depth <m>', 'the depth of the deepest source or receiver'),
  ];
  for (const option of space) command.addOption(option.argParser(parseNumber).helpGroup('Space domain:'));
  const slowness = addSlownessOptions(command);
  addProfileOptions(addOutputOptions(command)).action(async (path: string, flags: Flags) => {
    const { domain, wave = 'psv', maxOffset, maxDepth, tolerance, seed, mu, lambda } = flags;
    checkDomain(command, domain, { space, slowness });
    const profile = await readProfileFile(path, flags);
    const varied = mu ?? lambda;
    const layer = flags.layer ?? (varied && materialsOf(profile).length === 1 ? 1 : undefined);
    if ((layer === undefined) !== (varied === undefined))
      throw new InputError('--layer and --mu (or --lambda) go together. Give both or neither.');
    const started = performance.now();
    const shared = {
      tolerance,
      seed,
      onWarning: warnOnStderr,
      lame: layer === undefined ? undefined : { layer, mu, lambda },
    };
    const parts = domain === 'space' ? await partsBeside(flags.output) : undefined;
    // A slowness build is mostly algebra on one thread, so more start only when asked for.
    const rom = await withWork<Rom<AnyWave>>('Building', flags.threads, domain === 'space', async (work) =>
      domain === 'space'
        ? buildRom(profile, {
            ...work,
            ...shared,
            wave,
            frequency: parseFrequency(flags.frequency, parseRange),
            maxOffset,
            maxDepth,
            parts,
            onEstimate: printEstimate,
          })
        : (await import('../../../src/rom/slowness/build.js')).buildSlownessRom(profile, {
            ...work,
            ...shared,
            wave: planeWave(wave),
            ...slownessOptions(flags, parseFrequency(flags.frequency, parseList)),
          }),
    ).catch(async (error) => {
      // The same build would be refused again.
      if (error instanceof ToleranceError) await parts?.clear();
      throw error;
    });
    await deliver(flags.output, rom.toBytes());
    await parts?.clear();
    await emit(romReport(rom, (performance.now() - started) / 1000), flags);
  });
}
