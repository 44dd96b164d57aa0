// Where the wavefield is computed.
import type { Coverage } from 'soilgreen';
import type { Point3d } from 'soilgreen/bem';
import { TRACK_HALF_WIDTH, tunnelOf } from '../bodies.js';
import type { Quadrant } from '../protocol.js';
import type { Settings } from '../settings.js';

const CELLS_PER_WAVELENGTH = 9;
/** The fewest and the most. A point around a block costs several of a section. */
const CELLS_ACROSS = { section: [52, 140], block: [44, 80] };
/** A coarse picture has cells this many times as long. */
const COARSENING = 2.2;
/** Of a quadrant around the block. */
const SECTORS = 16;
/** The share of the barrier's section that lies on the far side of the load. */
const BEHIND_LOAD = 0.2;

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

function spacingOf(size: number, [fewest, most]: number[], wavelength: number, coarse: boolean): number {
  return Math.max(size / most, Math.min(size / fewest, wavelength / CELLS_PER_WAVELENGTH)) * (coarse ? COARSENING : 1);
}

/** The depth of a picture of `depth` that must hold a body down to `deepest`. */
const bottomOf = (depth: number, deepest: number, coverage: Coverage): number =>
  Math.max(deepest, Math.min(Math.max(depth, 1.1 * deepest), coverage.depth[1]));

function interfacesAbove(bottom: number, coverage: Coverage): number[] {
  const interfaces = coverage.interfaces.filter((z) => z < bottom);
  return interfaces.length < CELLS_ACROSS.section[0] ? interfaces : [];
}

/** The lines that a section's grid must have: `x` from its left end to its right, and the depth of its body. */
export function edgesOf(settings: Settings, { maxOffset }: Coverage): { x: number[]; deepest: number } {
  const { view, width, embedment, offset, distance, thickness, wallDepth } = settings;
  const span = Math.min(1.5 * offset, maxOffset);
  if (view === 'barrier') {
    const body = [-TRACK_HALF_WIDTH, TRACK_HALF_WIDTH, distance, distance + thickness];
    const ends = [-BEHIND_LOAD * span, (1 - BEHIND_LOAD) * span];
    return { x: [Math.min(ends[0], ...body), ...body, Math.max(ends[1], ...body)], deepest: wallDepth };
  }
  if (view === 'tunnel') {
    const { centre, outer } = tunnelOf(settings);
    const reach = Math.max(span / 2, Math.abs(centre[0]) + 1.1 * outer);
    return { x: [-reach, reach], deepest: centre[1] + outer };
  }
  const half = width / 2;
  const reach = Math.max(half, Math.min(Math.max(0.75 * offset, 1.5 * half), maxOffset - half));
  return { x: [-reach, -half, half, reach], deepest: embedment };
}

/** The settings' box around the body, cut to what the soil model covers. */
export function gridOf(
  settings: Settings,
  coverage: Coverage,
  wavelength: number,
  coarse: boolean,
): { x: number[]; z: number[]; spacing: number } {
  const { x, deepest } = edgesOf(settings, coverage);
  const bottom = bottomOf(settings.depth, deepest, coverage);
  const spacing = spacingOf(Math.max(x.at(-1)! - x[0], 2 * bottom), CELLS_ACROSS.section, wavelength, coarse);
  const z = [0, ...(settings.view === 'tunnel' ? [] : [deepest]), bottom, ...interfacesAbove(bottom, coverage)];
  return { x: linesThrough(x, spacing), z: linesThrough(z, spacing), spacing };
}

/**
 * The faces of a quarter of a cylinder of soil around the block. The ground's grid runs along rays from the block's edge
 * to the rim, since the waves vary quickly along those and slowly across them.
 */
export function quadrantOf(
  { width, length, embedment, offset, depth }: Settings,
  coverage: Coverage,
  wavelength: number,
  coarse: boolean,
): { faces: Quadrant<Point3d>; spacing: number } {
  const [a, b] = [width / 2, length / 2];
  const corner = Math.hypot(a, b);
  // Rounding must not carry the rim past a ROM's range.
  const covered = 0.999 * coverage.maxOffset - corner;
  const reach = Math.max(1.02 * corner, Math.min(Math.max(0.75 * offset, 1.5 * corner), covered));
  const bottom = bottomOf(0.75 * depth, embedment, coverage);
  const spacing = spacingOf(2 * Math.max(reach, bottom), CELLS_ACROSS.block, wavelength, coarse);
  const depths = linesThrough([0, embedment, bottom, ...interfacesAbove(bottom, coverage)], spacing);
  const sectors = coarse ? SECTORS / 2 : SECTORS;
  const diagonal = Math.atan2(b, a);
  const rings = 1 + Math.ceil((reach - Math.min(a, b)) / spacing);
  const rays = linesThrough([0, diagonal, Math.PI / 2], Math.PI / 2 / sectors).map((angle) => {
    const [cos, sin] = [angle === Math.PI / 2 ? 0 : Math.cos(angle), Math.sin(angle)];
    return evenly(Math.min(a / cos, b / sin), reach, rings).map((r): Point3d => [r * cos, r * sin, 0]);
  });
  const below = (line: Point3d[]): Point3d[][] => depths.map((z) => line.map(([x, y]) => [x, y, z]));
  const cut = (ray: Point3d[]): Point3d[][] => {
    const [x, y] = ray[0];
    const shares = linesThrough([0, 1], spacing / Math.hypot(x, y)).slice(0, -1);
    return below([...shares.map((share): Point3d => [share * x, share * y, 0]), ...ray]);
  };
  const rim = below(rays.map((ray) => ray.at(-1)!));
  return { faces: { ground: rays, rim, alongX: cut(rays[0]), alongY: cut(rays.at(-1)!) }, spacing };
}
