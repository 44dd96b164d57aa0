import type { Command } from 'commander';
import { loadRom } from '../../node/rom-files.js';
import { parseNumber } from '../arguments.js';
import { addOutputOptions, emit, type OutputFlags } from '../output.js';
import { romReport } from '../rom-report.js';

export function addInfo(program: Command): void {
  const command = program
    .command('info')
    .description("a ROM's profile, ranges, ranks, size and measured error")
    .argument('<rom>', 'a path or URL')
    .option(
      '--frequency <Hz>',
      'where a slowness ROM states its offsets and draws its wavefield (default: its highest)',
      parseNumber,
    );
  addOutputOptions(command, { plot: "a slowness ROM's error against rank, dispersion image and wavefield" }).action(
    async (path: string, flags: OutputFlags & { frequency?: number }) => {
      const rom = await loadRom(path);
      await emit(romReport(rom, undefined, flags.frequency), flags);
    },
  );
}
