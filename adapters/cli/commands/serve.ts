import { isatty } from 'node:tty';
import { CommanderError, type Command } from 'commander';
import { InputError } from '../../../src/support/errors.js';
import { STANDARD_OUTPUT } from '../../node/write.js';
import { toleranceOption } from '../arguments.js';
import { addModelArgument, providerOf, readModel } from '../model.js';

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description('answer a Python, C, Fortran or MATLAB program, in binary on standard input and output')
    .addOption(toleranceOption());
  addModelArgument(command).action(async (path: string, flags: { tolerance?: number }) => {
    if (isatty(STANDARD_OUTPUT))
      throw new InputError(
        'serve speaks binary, and standard output is a terminal. Let a client start it: see docs/languages.md.',
      );
    const { serve } = await import('../../serve/server.js');
    const served = await serve(
      async () => providerOf(await readModel(path, flags), flags.tolerance),
      `soilgreen ${program.version()}`,
    );
    // The client has been sent the cause, so only the exit status is left to give.
    if (!served) throw new CommanderError(2, 'soilgreen.serve', '');
  });
}
