import { type Command, Option, type OptionValues } from 'commander';
import { InputError } from '../../src/support/errors.js';
import { DECIMAL_MARKS } from '../formats/numbers.js';
import { BASES, type ProfileOptions } from '../formats/profile/options.js';
import { UNIT_SYSTEMS } from '../formats/units.js';
import { parseNumber } from './arguments.js';
import { warnOnStderr } from './output.js';

const ratio = (text: string): number => (text.endsWith('%') ? parseNumber(text.slice(0, -1)) / 100 : parseNumber(text));

const options = (): Option[] => [
  new Option('--damping <ratio>', 'damping of rows that have none, as 0.05 or 5%').argParser(ratio),
  new Option('--poisson <ratio>', "Poisson's ratio of rows that have no Vp").argParser(parseNumber),
  new Option('--density <kg/m3>', 'density of rows that have none').argParser(parseNumber),
  new Option(
    '--columns <names>',
    'the columns in order, as in "thickness[ft],vs,-,density"; or pygrt, openhvsr, pyseismosoil',
  ),
  new Option('--model <number>', 'which of several models in the file, from 1').argParser(parseNumber),
  new Option('--base <kind>', 'what lies below the layers').choices(BASES),
  new Option('--units <system>', 'for lengths and velocities that have no unit').choices(UNIT_SYSTEMS),
  new Option('--sheet <name>', "a workbook's sheet, by name or number"),
  new Option('--decimal <mark>', 'the decimal mark, where the numbers do not show it').choices(DECIMAL_MARKS),
];

/** Adds the options that settle what a profile file leaves open. */
export function addProfileOptions(command: Command): Command {
  for (const option of options()) command.addOption(option.helpGroup('Reading a profile:'));
  return command;
}

/** The options for `readProfile` among a command's flags. Only those given are present; warnings go to standard error. */
export function profileOptions(flags: OptionValues): ProfileOptions {
  const given = options()
    .map((option) => option.attributeName())
    .filter((name) => flags[name] !== undefined);
  return {
    ...Object.fromEntries(given.map((name) => [name, flags[name]])),
    onWarning: warnOnStderr,
  };
}

/** Refuses the options of a profile on a ROM, where they would do nothing. --decimal serves point lists too. */
export function refuseProfileOptions(flags: OptionValues, rom: string): void {
  const unused = Object.keys(profileOptions(flags)).find((key) => key !== 'onWarning' && key !== 'decimal');
  if (unused)
    throw new InputError(
      `--${unused} applies to a profile, but ${rom} is a ROM, whose profile is fixed. Leave it out, or rebuild the ROM.`,
    );
}
