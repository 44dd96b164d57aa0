// The page's settings, what follows from them, and their form in the URL.
import type { Wave } from 'soilgreen';
import type { Box } from './protocol.js';

const CHOICES = {
  excitation: ['vertical', 'horizontal', 'rocking', 'antiplane', 'incident'],
  incident: ['SV', 'P', 'SH'],
  provider: ['rom', 'direct'],
  backend: ['cpu', 'auto', 'webgl2', 'webgpu'],
  colour: ['motion', 'amplitude'],
} as const;

const NUMBERS = {
  /** Of the foundation, m. */
  width: 6,
  embedment: 2,
  /** Hz. */
  frequency: 7,
  /** Of incidence, degrees. */
  angle: 0,
  /** The box: Hz, Hz, m, m. */
  lowest: 0.5,
  highest: 10,
  offset: 24,
  depth: 13,
  tolerance: 0.003,
};

export type Settings = Readonly<
  { site: string } & typeof NUMBERS & { [Key in keyof typeof CHOICES]: (typeof CHOICES)[Key][number] }
>;

export const DEFAULTS: Settings = {
  site: 'groene-hart',
  excitation: 'vertical',
  incident: 'SV',
  provider: 'rom',
  backend: 'cpu',
  colour: 'motion',
  ...NUMBERS,
};

/** N/m, or N·m/m for rocking. */
export const FORCE = 1e5;
/** Of the outcrop or the bedrock, m. */
export const INCIDENT_AMPLITUDE = 1e-3;

export type Mode = Exclude<Settings['excitation'], 'incident'>;

/** The rigid-body motion that the excitation mostly drives. */
export function modeOf({ excitation, incident }: Settings): Mode {
  return excitation === 'incident'
    ? ({ SV: 'horizontal', P: 'vertical', SH: 'antiplane' } as const)[incident]
    : excitation;
}

/** Each mode's row in the impedance, the name and unit of its entry, and the axis along which it moves the soil. */
export const MODES = {
  horizontal: { row: 0, entry: 'xx', unit: 'N/m²', axis: 'x' },
  vertical: { row: 1, entry: 'zz', unit: 'N/m²', axis: 'z' },
  rocking: { row: 2, entry: 'θθ', unit: 'N', axis: 'z' },
  antiplane: { row: 0, entry: 'yy', unit: 'N/m²', axis: 'y' },
} as const;

export const waveOf = (settings: Settings): Wave => (modeOf(settings) === 'antiplane' ? 'sh' : 'psv');

/** With its walls and base. */
export const inFoundation = ({ width, embedment }: Settings, x: number, z: number): boolean =>
  Math.abs(x) <= width / 2 && z <= embedment;

export function boxOf({ lowest, highest, offset, depth, tolerance }: Settings): Box {
  return { frequency: [lowest, highest], maxOffset: offset, maxDepth: depth, tolerance };
}

export function settingsOf({ frequency, maxOffset, maxDepth, tolerance }: Box): Partial<Settings> {
  return { lowest: frequency[0], highest: frequency[1], offset: maxOffset, depth: maxDepth, tolerance };
}

export function rangeFault({ lowest, highest, offset, depth }: Settings): string | undefined {
  if (!(lowest >= 0 && highest >= lowest && highest > 0))
    return `The range cannot run from ${lowest} to ${highest} Hz. Give positive frequencies, the lower first.`;
  if (!(offset > 0 && depth >= 0))
    return `The range cannot be ${offset} m across and ${depth} m deep. Give positive lengths.`;
  return undefined;
}

/** The settings whose sliders span part of the box. */
export function rangesOf(settings: Settings): Record<'width' | 'embedment' | 'frequency', [number, number]> {
  const { lowest, highest, offset, depth } = settings;
  const round = (value: number): number => Number(value.toPrecision(2));
  return {
    width: [round(offset / 48), round(offset / 2)],
    embedment: [0, round(depth / 2)],
    frequency: [lowest || highest / 100, highest],
  };
}

/** The valid settings among named texts. */
export function parseSettings(texts: Iterable<[string, string]>): Partial<Settings> {
  const found: Record<string, string | number> = {};
  for (const [key, text] of texts) {
    if (Object.hasOwn(NUMBERS, key) && text.trim() && Number.isFinite(Number(text))) found[key] = Number(text);
    const choices: readonly string[] = Object.hasOwn(CHOICES, key) ? CHOICES[key as keyof typeof CHOICES] : [];
    if (key === 'site' || choices.includes(text)) found[key] = text;
  }
  return found;
}
