import { waveTypes, type AnyWave } from '../../src/green/waves.js';
import type { Rom, RomInfo } from '../../src/rom/rom.js';
import type { OffsetRanges } from '../../src/rom/slowness/offsets.js';
import { TuckerSlownessRom, type SlownessRomInfo } from '../../src/rom/slowness/slowness-rom.js';
import { dampingRatios, type Material, type Profile } from '../../src/soil/profile.js';
import { InputError, show } from '../../src/support/errors.js';
import { formatFacts, formatTable, type Report, type Table } from './output.js';

export function profileTable({ layers, base }: Profile): Table {
  const row = (name: string | number, thickness: string | number, material: Material): (string | number)[] => {
    const { shear, dilatational } = dampingRatios(material);
    return [name, thickness, material.cs, material.cp, material.density, shear, dilatational];
  };
  return {
    header: ['layer', 'thickness [m]', 'cs [m/s]', 'cp [m/s]', 'density [kg/m³]', 'dampingS', 'dampingP'],
    rows: [
      ...layers.map((layer, i) => row(i + 1, layer.thickness, layer)),
      base === 'rigid' ? ['rigid', '', '', '', '', '', ''] : row('halfspace', '', base),
    ],
  };
}

const span = ([min, max]: readonly [number, number], unit: string): string =>
  `${min < max ? `${show(min, 6)} to ` : ''}${show(max, 6)} ${unit}`;

function slownessExtent(info: SlownessRomInfo, frequency: number, offsets: OffsetRanges): [string, string][] {
  const sources = info.sourceDepths;
  const resolved = (kind: keyof OffsetRanges): string =>
    `${offsets[kind] ? `offsets ${span(offsets[kind], 'm')}, within ${info.fieldTolerance[kind]},` : 'no offset'} at ${show(frequency, 6)} Hz`;
  return [
    ['Slowness', span(info.slowness, 's/m')],
    ['Depth', span(info.depth, 'm')],
    ['Source', `load ${info.loads.join(' and ')} at ${span([sources[0], sources[sources.length - 1]], 'm')}`],
    ['Displacements', resolved('displacement')],
    ['Stresses', resolved('stress')],
    ['Enrichment', info.enrichment],
    ['Between the grid', `${info.errorBetween.toExponential(1)} error`],
  ];
}

function factsOf(info: RomInfo<AnyWave>, extent?: [string, string][]): [string, string][] {
  const varied = (['mu', 'lambda'] as const).flatMap((key): [string, string][] => {
    const range = info.lame?.[key];
    return range ? [[`${key} of layer ${info.lame!.layer}`, span([range[0] / 1e6, range[1] / 1e6], 'MPa')]] : [];
  });
  return [
    ['Model', `${info.domain} domain, ${waveTypes[info.wave].label}, format version ${info.formatVersion}`],
    ['Frequency', span(info.frequency, 'Hz')],
    ...(extent ?? [
      ['Offset', `up to ${show(info.maxOffset, 6)} m`],
      ['Depth', `down to ${show(info.maxDepth, 6)} m`],
    ]),
    ...varied,
    ['Ranks', info.ranks.map((rank, axis) => `${rank} (${info.axes[axis]})`).join(', ')],
    ['Error', `${info.error.toExponential(1)} measured, ${info.tolerance.toExponential(1)} tolerance`],
    ['Size', `${show(info.bytes / 1e6, 3)} MB`],
  ];
}

/** What `info`, `build` and `merge` print. A slowness ROM states its offsets at `frequency`, by default its highest. */
export function romReport(rom: Rom<AnyWave>, seconds?: number, frequency?: number): Report {
  const { info } = rom;
  const slowness = rom instanceof TuckerSlownessRom ? rom.atSoftest() : undefined;
  if (!slowness && frequency !== undefined)
    throw new InputError('A space-domain ROM covers the same offsets at every frequency. Leave --frequency out.');
  const stated = frequency ?? info.frequency[1];
  const offsets = slowness?.offsets(stated);
  const facts = factsOf(info, slowness && slownessExtent(slowness.info, stated, offsets!));
  if (seconds !== undefined) facts.push(['Built in', `${seconds.toFixed(1)} s`]);
  return {
    json: () => ({ ...info, offsets: offsets && { frequency: stated, ...offsets }, seconds }),
    table: () => ({ header: ['property', 'value'], rows: facts }),
    plot: async () => (await import('./plots/index.js')).romFigure(rom, frequency),
    text: () => `${formatFacts(facts)}\n\n${formatTable(profileTable(info.profile))}`,
  };
}
