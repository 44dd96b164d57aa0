import type { Ran } from '../protocol.js';

const PREFIXES = ['f', 'p', 'n', 'µ', 'm', '', 'k', 'M', 'G', 'T'];

export const digits = (value: number, count = 3): string => String(Number(value.toPrecision(count))).replace(/^-/, '−');

/** The SI multiple of `unit` in which values up to `size` read best. */
export function unitFor(size: number, unit: string): { factor: number; unit: string } {
  const power = size > 0 ? Math.min(4, Math.max(-5, Math.floor(Math.log10(size) / 3))) : 0;
  return { factor: 1000 ** power, unit: PREFIXES[power + 5] + unit };
}

export function quantity(value: number, base: string, count = 3): string {
  const { factor, unit } = unitFor(Math.abs(value), base);
  return `${digits(value / factor, count)} ${unit}`;
}

/** Of a velocity in m/s, in dB re 1 nm/s. */
export const levelOf = (velocity: number): number => 20 * Math.log10(velocity / 1e-9);

/** dB, positive where the barrier helps. */
export const insertionLoss = (velocity: number, bare: number): number => 20 * Math.log10(bare / velocity);

export const duration = (seconds: number): string =>
  seconds < 1 ? `${digits(1000 * seconds, 2)} ms` : `${digits(seconds, 2)} s`;

const BACKENDS: Record<string, string> = {
  simd: 'SIMD',
  plain: 'plain JavaScript',
  webgl2: 'gpu.js WebGL2',
  webgpu: 'gpu.js WebGPU',
};

export const ranOn = ({ provider, backends }: Ran): string =>
  `${provider === 'rom' ? 'ROM' : 'Direct stiffness'} on ${backends.map((name) => BACKENDS[name]).join(' and ')}`;
