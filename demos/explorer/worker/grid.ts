// Where the wavefield is computed.
import type { Coverage } from 'soilgreen';
import type { Settings } from '../settings.js';

const CELLS_PER_WAVELENGTH = 9;
const CELLS_ACROSS = [52, 140];

export function evenly(first: number, last: number, count: number): number[] {
  if (count < 2 || first === last) return [last];
  return Array.from({ length: count }, (_, i) => (i === count - 1 ? last : first + ((last - first) * i) / (count - 1)));
}

/** Lines through all of `edges`, at most `spacing` apart. */
function linesThrough(edges: number[], spacing: number): number[] {
  const sorted = [...new Set(edges)].sort((a, b) => a - b);
  const spans = sorted.slice(1).map((to, i) => evenly(sorted[i], to, 1 + Math.ceil((to - sorted[i]) / spacing)));
  return [sorted[0], ...spans.flatMap((lines) => lines.slice(1))];
}

/** The settings' box around the foundation, cut to what the soil model covers. */
export function gridOf(
  { width, embedment, offset, depth }: Settings,
  coverage: Coverage,
  wavelength: number,
): { x: number[]; z: number[]; resolved: boolean } {
  const half = width / 2;
  const reach = Math.max(half, Math.min(Math.max(0.75 * offset, 1.5 * half), coverage.maxOffset - half));
  const bottom = Math.max(embedment, Math.min(Math.max(depth, 1.3 * embedment), coverage.depth[1]));
  const size = Math.max(2 * reach, 2 * bottom);
  const spacing = Math.max(size / CELLS_ACROSS[1], Math.min(size / CELLS_ACROSS[0], wavelength / CELLS_PER_WAVELENGTH));
  const interfaces = coverage.interfaces.filter((z) => z < bottom);
  return {
    x: linesThrough([-reach, -half, half, reach], spacing),
    z: linesThrough([0, embedment, bottom, ...(interfaces.length < CELLS_ACROSS[0] ? interfaces : [])], spacing),
    resolved: spacing < wavelength / 4,
  };
}
