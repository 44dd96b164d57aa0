import type { Command } from 'commander';
import { loadRom } from '../../node/rom-files.js';
import { addOutputOptions, emit, type OutputFlags } from '../output.js';
import { romReport } from '../rom-report.js';

export function addInfo(program: Command): void {
  const command = program
    .command('info')
    .description("a ROM's profile, ranges, ranks, size and measured error")
    .argument('<rom>', 'a path or URL');
  addOutputOptions(command).action(async (path: string, flags: OutputFlags) =>
    emit(romReport((await loadRom(path)).info), flags),
  );
}
