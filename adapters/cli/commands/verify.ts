import type { Command } from 'commander';
import type { Verification } from '../../../src/rom/rom.js';
import { show } from '../../../src/support/errors.js';
import { loadRom } from '../../node/rom-files.js';
import { parseNumber, threadsOption } from '../arguments.js';
import { readProfileFile } from '../model.js';
import { addOutputOptions, emit, type OutputFlags } from '../output.js';
import { addProfileOptions, refuseProfileOptions } from '../profile-options.js';
import { withWork } from '../work.js';

const ABOVE_TOLERANCE = 1;
/** Reported values carry a warning from this error on. */
const WARNED_ERROR = 0.01;

function pairReport({ worstPair }: Verification): string {
  if (!worstPair) return '';
  const { error, of, frequency, source, receiver } = worstPair;
  const [from, to] = [source, receiver].map((point) => `(${point.map((value) => show(value, 3)).join(', ')})`);
  const found = `\nThe worst pair is off by ${show(100 * error, 2)}% of its own ${of}, from ${from} to ${to} at ${show(frequency, 5)} Hz.`;
  if (error <= WARNED_ERROR) return found;
  return `${found} Its field is weak against the rest of its matrix. Values that are reported so far off carry a warning; for those, use direct stiffness or a tighter tolerance.`;
}

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description('measure a ROM against direct stiffness at fresh points; exit status 1 if it misses its tolerance')
    .argument('<rom>', 'a path or URL')
    .option('--profile <file>', 'also check that it was built for this profile')
    .option('--seed <number>', 'chooses the frequencies and points', parseNumber)
    .addOption(threadsOption());
  addOutputOptions(command, { plot: 'the error against frequency' });
  addProfileOptions(command).action(
    async (path: string, flags: OutputFlags & { profile?: string; seed?: number; threads?: number }) => {
      if (flags.profile === undefined) refuseProfileOptions(flags, path);
      const rom = await loadRom(path, {
        profile: flags.profile === undefined ? undefined : await readProfileFile(flags.profile, flags),
      });
      const found = await withWork('Verifying', flags.threads, false, (work) =>
        rom.verify({ ...work, seed: flags.seed }),
      );
      const { error, frequency, tolerance } = found;
      const samples = found.samples ?? [found];
      const passed = error <= tolerance;
      const verdict = passed
        ? `within the tolerance of ${tolerance}`
        : `ABOVE the tolerance of ${tolerance}. Rebuild the ROM`;
      const series = [
        {
          label: 'measured',
          style: 'dots',
          x: samples.map((one) => one.frequency),
          y: samples.map((one) => one.error),
        },
        { label: 'tolerance', style: 'reference', x: rom.info.frequency, y: [tolerance, tolerance] },
      ] as const;
      await emit(
        {
          json: () => ({ ...found, passed }),
          table: () => ({ header: ['f [Hz]', 'error'], rows: samples.map((one) => [one.frequency, one.error]) }),
          text: () =>
            rom.info.domain === 'slowness'
              ? `The error over all frequencies is ${error.toExponential(2)}, with most at ${show(frequency, 5)} Hz: ${verdict}.`
              : `The largest error is ${error.toExponential(2)}, at ${show(frequency, 5)} Hz: ${verdict}.${pairReport(found)}`,
          async plot() {
            const { figure, linePanel } = await import('../plots/index.js');
            return figure('ROM against direct stiffness', [
              linePanel('', { label: 'frequency [Hz]' }, { label: 'relative error', log: true }, series),
            ]);
          },
        },
        flags,
      );
      if (!passed) process.exitCode = ABOVE_TOLERANCE;
    },
  );
}
