import type { Command } from 'commander';
import { readProfileFile } from '../model.js';
import { addOutputOptions, emit, type OutputFlags } from '../output.js';
import { addProfileOptions } from '../profile-options.js';
import { profileTable } from '../rom-report.js';

export function addProfile(program: Command): void {
  const command = program
    .command('profile')
    .description('show how a soil profile is read, in SI; with --json, the canonical profile')
    .argument('<file>', 'JSON, CSV, a table with tabs or spaces, .xlsx, Geopsy, CPS model96 or DEEPSOIL');
  addOutputOptions(addProfileOptions(command)).action(async (path: string, flags: OutputFlags) => {
    const profile = await readProfileFile(path, flags);
    await emit({ json: () => profile, table: () => profileTable(profile) }, flags);
  });
}
