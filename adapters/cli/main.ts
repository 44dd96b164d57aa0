#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { SoilgreenError } from '../../src/support/errors.js';
import { addBlocks } from './commands/blocks.js';
import { addBuild } from './commands/build.js';
import { addDemo } from './commands/demo.js';
import { addGreen } from './commands/green.js';
import { addImpedance } from './commands/impedance.js';
import { addInfo } from './commands/info.js';
import { addMerge } from './commands/merge.js';
import { addProfile } from './commands/profile.js';
import { addSpectrum } from './commands/spectrum.js';
import { addStudy } from './commands/study.js';
import { addVerify } from './commands/verify.js';

const USER_MISTAKE = 2;
const { version } = createRequire(import.meta.url)('soilgreen/package.json') as { version: string };

const program = new Command('soilgreen')
  .description("Green's functions of layered soil, reduced models of them, and soil–structure interaction in 2D.")
  .version(version)
  .addHelpText(
    'after',
    '\nMODEL is a profile or a ROM file. A LIST is 2,5,10 or start:stop:step. Units are SI, with z down.',
  )
  .exitOverride();

for (const add of [
  addProfile,
  addGreen,
  addSpectrum,
  addBlocks,
  addImpedance,
  addStudy,
  addBuild,
  addInfo,
  addVerify,
  addMerge,
  addDemo,
]) {
  add(program);
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof SoilgreenError) console.error(`${error.name}: ${error.message}`);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : USER_MISTAKE;
}
