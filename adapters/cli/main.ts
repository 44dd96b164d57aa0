#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { SoilgreenError } from '../../src/support/errors.js';
import { print } from './destinations.js';

const USER_MISTAKE = 2;
const { version } = createRequire(import.meta.url)('../../../package.json') as { version: string };

/** Each is loaded only when it is named or listed. */
const COMMANDS: Readonly<Record<string, () => Promise<(program: Command) => void>>> = {
  profile: async () => (await import('./commands/profile.js')).addProfile,
  green: async () => (await import('./commands/green.js')).addGreen,
  spectrum: async () => (await import('./commands/spectrum.js')).addSpectrum,
  blocks: async () => (await import('./commands/blocks.js')).addBlocks,
  impedance: async () => (await import('./commands/impedance.js')).addImpedance,
  study: async () => (await import('./commands/study.js')).addStudy,
  serve: async () => (await import('./commands/serve.js')).addServe,
  build: async () => (await import('./commands/build.js')).addBuild,
  info: async () => (await import('./commands/info.js')).addInfo,
  verify: async () => (await import('./commands/verify.js')).addVerify,
  merge: async () => (await import('./commands/merge.js')).addMerge,
  demo: async () => (await import('./commands/demo.js')).addDemo,
};

const program = new Command('soilgreen')
  .description(
    "Green's functions of layered soil, reduced models of them, and soil–structure interaction, in 2D and 3D.",
  )
  .version(version)
  .addHelpText(
    'after',
    '\nMODEL is a profile or a ROM file. A LIST is 2,5,10 or start:stop:step. Units are SI, with z down.' +
      '\n2D results are per metre of an endless strip or line. For a block or a point load, take 3D.',
  )
  .configureOutput({ writeOut: print })
  .exitOverride();

try {
  const named = process.argv[2];
  const needed = Object.hasOwn(COMMANDS, named)
    ? [named]
    : ['--version', '-V'].includes(named)
      ? []
      : Object.keys(COMMANDS);
  for (const name of needed) (await COMMANDS[name]())(program);
  await program.parseAsync();
} catch (error) {
  if (error instanceof SoilgreenError) console.error(`${error.name}: ${error.message}`);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : USER_MISTAKE;
}
