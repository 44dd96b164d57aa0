import type { Command } from 'commander';
import { mergeRoms } from '../../../src/rom/space/merge.js';
import { loadRom } from '../../node/rom-files.js';
import { deliver } from '../destinations.js';
import { addOutputOptions, emit, type OutputFlags } from '../output.js';
import { romReport } from '../rom-report.js';

export function addMerge(program: Command): void {
  const command = program
    .command('merge')
    .description('join ROMs of one site whose frequency ranges meet end to end')
    .argument('<roms...>', 'in any order')
    .requiredOption('-o, --output <file>', 'the joined ROM');
  addOutputOptions(command).action(async (paths: string[], flags: OutputFlags & { output: string }) => {
    const roms = [];
    for (const path of paths) roms.push(await loadRom(path));
    const merged = await mergeRoms(roms);
    await deliver(flags.output, merged.toBytes());
    await emit(romReport(merged), flags);
  });
}
