// The sites on offer, and their ROM files.
import type { AnyWave, Profile } from 'soilgreen';
import groeneHart from '../sites/groene-hart.json';
import layer from '../sites/layer-on-halfspace.json';
import stratum from '../sites/stratum.json';
import presets from './presets.json';
import type { Box, RomFile } from './protocol.js';

export interface SiteRom {
  readonly box: Box;
  readonly file: RomFile;
}

export interface Site {
  readonly name: string;
  readonly profile: Profile;
  /** The range to show first. */
  readonly box: Box;
  readonly roms: Partial<Record<AnyWave, SiteRom>>;
  /** The page builds a preset's ROM for `box` when it is first wanted. */
  readonly preset?: true;
}

let files = 0;

export function romInMemory(blob: Blob, box: Box, lame?: RomFile['lame']): SiteRom {
  return { box, file: { key: String(++files), blob, lame } };
}

export async function fetchBlob(path: string): Promise<Blob> {
  const answer = await fetch(path).catch(() => undefined);
  if (!answer?.ok) throw new Error(`${path} could not be loaded. Check that the server runs, and reload.`);
  return answer.blob();
}

export function presetSites(): Map<string, Site> {
  const profiles = { stratum, layer, 'groene-hart': groeneHart } as Record<string, Profile>;
  return new Map(
    Object.entries(presets).map(([id, { name, box }]) => [
      id,
      { name, profile: profiles[id], box: box as unknown as Box, roms: {}, preset: true },
    ]),
  );
}

/** The depth of the top of each layer, and last of the base, m. */
export function topsOf({ layers }: Profile): number[] {
  const tops = [0];
  for (const { thickness } of layers) tops.push(tops[tops.length - 1] + thickness);
  return tops;
}

export const bedrockOf = (profile: Profile): number => (profile.base === 'rigid' ? topsOf(profile).at(-1)! : Infinity);

/** A first range for a user's profile: about four of its top wavelengths across. */
export function boxFor(profile: Profile): Box {
  const top = profile.layers[0] ?? profile.base;
  const highest = Number((top.cs / 6).toPrecision(1));
  return {
    frequency: [highest / 20, highest],
    maxOffset: 24,
    maxDepth: Math.min(12, bedrockOf(profile)),
    tolerance: 0.003,
  };
}
