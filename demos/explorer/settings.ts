// The page's settings, what follows from them, and their form in the URL.
import type { AnyWave } from 'soilgreen';
import type { Box } from './protocol.js';

const CHOICES = {
  view: ['strip', 'block', 'barrier', 'tunnel'],
  /** On the block. */
  load: ['Fx', 'Fy', 'Fz', 'Mx', 'My', 'Mz'],
  /** Of the barrier. */
  fill: ['concrete', 'foam', 'open'],
  excitation: ['vertical', 'horizontal', 'rocking', 'antiplane', 'incident'],
  incident: ['SV', 'P', 'SH'],
  provider: ['rom', 'direct'],
  backend: ['cpu', 'auto', 'webgl2', 'webgpu'],
  colour: ['motion', 'amplitude'],
} as const;

const NUMBERS = {
  /** Of the foundation, m. */
  width: 6,
  length: 4,
  embedment: 2,
  /** Of the barrier, m. The distance is from the middle of the load to its near face. */
  distance: 5,
  wallDepth: 8,
  thickness: 0.6,
  /** Of the tunnel, m: the x of its axis, the soil over its crown, and its inner radius. */
  position: 0,
  cover: 4,
  radius: 2.5,
  /** The x of a point of the surface, m. */
  receiver: 10,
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
  view: 'strip',
  load: 'Fz',
  fill: 'concrete',
  excitation: 'vertical',
  incident: 'SV',
  provider: 'rom',
  backend: 'cpu',
  colour: 'motion',
  ...NUMBERS,
};

/** N, or N·m for a moment; on a strip, per metre. */
export const FORCE = 1e5;
/** Of the outcrop or the bedrock, m. */
export const INCIDENT_AMPLITUDE = 1e-3;

export type Mode = Exclude<Settings['excitation'], 'incident'> | Settings['load'];

/** The settings that shape each view's body, and place its receiver. */
export const BODY_SETTINGS = {
  strip: ['width', 'embedment'],
  block: ['width', 'length', 'embedment'],
  barrier: ['distance', 'wallDepth', 'thickness', 'fill', 'receiver'],
  tunnel: ['position', 'cover', 'radius', 'receiver'],
} as const;

export type Slider = Exclude<(typeof BODY_SETTINGS)[Settings['view']][number], 'fill'> | 'frequency';

export const hasFoundation = ({ view }: Settings): boolean => view === 'strip' || view === 'block';

/** The rigid-body motion that the excitation mostly drives. */
export function modeOf({ view, load, excitation, incident }: Settings): Mode {
  if (view !== 'strip') return view === 'block' ? load : 'vertical';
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
  Fx: { row: 0, entry: 'xx', unit: 'N/m', axis: 'x' },
  Fy: { row: 1, entry: 'yy', unit: 'N/m', axis: 'y' },
  Fz: { row: 2, entry: 'zz', unit: 'N/m', axis: 'z' },
  Mx: { row: 3, entry: 'rx', unit: 'N·m', axis: 'z' },
  My: { row: 4, entry: 'ry', unit: 'N·m', axis: 'z' },
  Mz: { row: 5, entry: 'rz', unit: 'N·m', axis: 'y' },
} as const;

export function waveOf(settings: Settings): AnyWave {
  if (settings.view === 'block') return '3d';
  return modeOf(settings) === 'antiplane' ? 'sh' : 'psv';
}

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
export function rangesOf(settings: Settings): Record<Slider, [number, number]> {
  const { lowest, highest, offset, depth } = settings;
  const round = (value: number): number => Number(value.toPrecision(2));
  return {
    width: [round(offset / 48), round(offset / 2)],
    length: [round(offset / 48), round(offset / 2)],
    embedment: [0, round(depth / 2)],
    distance: [1, Math.max(1, round(offset / 2))],
    wallDepth: [0.5, Math.max(0.5, round(0.85 * depth))],
    thickness: [0.2, 2],
    position: [-round(offset / 4), round(offset / 4)],
    cover: [0.5, Math.max(0.5, round(0.42 * depth))],
    radius: [1, Math.max(1, round(depth / 5))],
    receiver: settings.view === 'tunnel' ? [-round(offset / 2), round(offset / 2)] : [1, round(0.75 * offset)],
    frequency: [lowest || highest / 100, highest],
  };
}

/** The step of a slider that ends at `max`. */
export const stepOf = (max: number): number => 10 ** Math.floor(Math.log10((max || 1) / 50));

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
