// Reads the files that commands are given.
import { Option, type Command, type OptionValues } from 'commander';
import type { AnyWave, Wave } from '../../src/green/fields.js';
import type { GreensProvider } from '../../src/green/provider.js';
import { looksLikeRom } from '../../src/rom/file/envelope.js';
import { decodeRom } from '../../src/rom/load.js';
import type { Rom } from '../../src/rom/rom.js';
import { withLame } from '../../src/soil/lame.js';
import type { Profile } from '../../src/soil/profile.js';
import { directStiffness } from '../../src/stiffness/direct-stiffness.js';
import { FileError, InputError } from '../../src/support/errors.js';
import { limits } from '../../src/support/limits.js';
import { readProfile } from '../formats/index.js';
import { readInput } from '../node/files.js';
import { isRemote, readPathOrUrl } from '../node/rom-files.js';
import { parseNumber } from './arguments.js';
import { warnOnStderr } from './output.js';
import { addProfileOptions, profileOptions, refuseProfileOptions } from './profile-options.js';

export { readInput };

export async function readProfileFile(path: string, flags: OptionValues): Promise<Profile> {
  const bytes = await readInput(path, limits.romFileBytes);
  if (looksLikeRom(bytes))
    throw new FileError(
      `${path} is a ROM, but this command needs a soil profile. "soilgreen info --json" shows the ROM's.`,
    );
  return readProfile(bytes, profileOptions(flags));
}

/** Adds the MODEL argument and the options that bear on reading it. */
export function addModelArgument(command: Command): Command {
  const group = 'Varying a layer:';
  return addProfileOptions(
    command
      .argument('<model>', 'a soil profile, or the path or URL of a ROM')
      .addOption(new Option('--mu <Pa>', "the layer's shear modulus").argParser(parseNumber).helpGroup(group))
      .addOption(new Option('--lambda <Pa>', "the layer's Lamé constant λ").argParser(parseNumber).helpGroup(group))
      .addOption(
        new Option('--layer <number>', 'which layer, from 1 (a ROM knows its own)')
          .argParser(parseNumber)
          .helpGroup(group),
      ),
  );
}

export const isRom = (model: Profile | Rom): model is Rom => 'info' in model;

/** A profile or a ROM, told apart by content, with the flags' Lamé constants in place. */
export async function readModel(source: string, flags: OptionValues): Promise<Profile | Rom> {
  const bytes = await (isRemote(source)
    ? readPathOrUrl(source, limits.romFileBytes)
    : readInput(source, limits.romFileBytes));
  const { layer, mu, lambda } = flags as Record<string, number | undefined>;
  const varied = mu !== undefined || lambda !== undefined;
  // A damaged ROM should be refused as a ROM, not as a strange profile.
  if (
    !looksLikeRom(bytes) &&
    !isRemote(source) &&
    !new TextDecoder().decode(bytes.subarray(0, 64)).match(/soilgreen-rom|sha256/)
  ) {
    const profile = readProfile(bytes, profileOptions(flags));
    if (varied !== (layer !== undefined))
      throw new InputError('With a profile, --layer and --mu (or --lambda) go together. Give both or neither.');
    return layer === undefined ? profile : withLame(profile, layer, { mu, lambda });
  }
  const rom = await decodeRom(bytes);
  refuseProfileOptions(flags, source);
  if (layer !== undefined && layer !== rom.info.lame?.layer) {
    throw new InputError(
      `The ROM varies ${rom.info.lame ? `layer ${rom.info.lame.layer}` : 'no layer'}, not layer ${layer}. Leave --layer out, or rebuild the ROM.`,
    );
  }
  return varied ? rom.withLame({ mu, lambda }) : rom;
}

/** The wave type asked for, or else the model's own. */
export const waveOf = <W extends AnyWave = Wave>(model: Profile | Rom, { wave }: { wave?: W }): W | Wave =>
  wave ?? (isRom(model) ? model.info.wave : 'psv');

export function providerOf(model: Profile | Rom, tolerance?: number): GreensProvider {
  if (!isRom(model)) return directStiffness(model, { tolerance, onWarning: warnOnStderr });
  if (tolerance !== undefined) {
    warnOnStderr({
      name: 'AssumptionWarning',
      message: `--tolerance ${tolerance} is not used: it sets that of direct stiffness, and this ROM was built to ${model.info.tolerance}. Give a profile, or rebuild the ROM.`,
    });
  }
  return model;
}
