// What `build --domain slowness` adds to the build command.
import { Option, type Command } from 'commander';
import { ENRICHMENTS } from '../../../src/rom/slowness/model.js';
import type { SlownessBuildOptions } from '../../../src/rom/slowness/plan.js';
import { collectList, depthsOption, loadOption, parseNumber, parseRange, slownessOption } from '../arguments.js';

export interface SlownessFlags extends Pick<SlownessBuildOptions, 'load' | 'maxRank' | 'enrichment' | 'gridOnly'> {
  slowness: number[];
  depth: number[];
  sourceDepth?: number[];
  lambda?: [number, number];
}

export function addSlownessOptions(command: Command): Option[] {
  const options = [
    slownessOption(),
    depthsOption(),
    new Option('--source-depth <list>', 'in m (default: 0)').argParser(collectList),
    loadOption(),
    new Option('--max-rank <count>', 'the most modes on any axis').argParser(parseNumber),
    new Option('--lambda <min:max>', "make a layer's λ, in Pa, a further axis").argParser(parseRange),
    new Option('--enrichment <kind>', 'how modes are found (default: error)').choices(ENRICHMENTS),
    new Option('--grid-only', 'hold nothing between the listed values, and no wavefields'),
    new Option('--plot <file.svg>', 'draw error against rank, a dispersion image and a wavefield'),
  ];
  for (const option of options) command.addOption(option.helpGroup('Slowness domain:'));
  return options;
}

export function slownessOptions(flags: SlownessFlags, frequencies: number[]): SlownessBuildOptions {
  const { slowness: slownesses, depth: depths, sourceDepth: sourceDepths, load, maxRank, enrichment, gridOnly } = flags;
  return { frequencies, slownesses, depths, sourceDepths, load, maxRank, enrichment, gridOnly };
}
