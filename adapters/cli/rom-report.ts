import type { RomInfo } from '../../src/rom/rom.js';
import { dampingRatios, type Material, type Profile } from '../../src/soil/profile.js';
import { show } from '../../src/support/errors.js';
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

function factsOf(info: RomInfo): [string, string][] {
  const span = ([min, max]: readonly [number, number], unit: string): string =>
    `${show(min, 6)} to ${show(max, 6)} ${unit}`;
  const varied = (['mu', 'lambda'] as const).flatMap((key): [string, string][] => {
    const range = info.lame?.[key];
    return range ? [[`${key} of layer ${info.lame!.layer}`, span([range[0] / 1e6, range[1] / 1e6], 'MPa')]] : [];
  });
  return [
    ['Model', `${info.domain} domain, ${info.wave === 'psv' ? 'P-SV' : 'SH'}, format version ${info.formatVersion}`],
    ['Frequency', span(info.frequency, 'Hz')],
    ['Offset', `up to ${show(info.maxOffset, 6)} m`],
    ['Depth', `down to ${show(info.maxDepth, 6)} m`],
    ...varied,
    ['Ranks', info.ranks.map((rank, axis) => `${rank} (${info.axes[axis]})`).join(', ')],
    ['Error', `${info.error.toExponential(1)} measured, ${info.tolerance.toExponential(1)} tolerance`],
    ['Size', `${show(info.bytes / 1e6, 3)} MB`],
  ];
}

/** What `info`, `build` and `merge` print. */
export function romReport(info: RomInfo, seconds?: number): Report {
  const facts = factsOf(info);
  if (seconds !== undefined) facts.push(['Built in', `${seconds.toFixed(1)} s`]);
  return {
    json: () => ({ ...info, seconds }),
    table: () => ({ header: ['property', 'value'], rows: facts }),
    text: () => `${formatFacts(facts)}\n\n${formatTable(profileTable(info.profile))}`,
  };
}
