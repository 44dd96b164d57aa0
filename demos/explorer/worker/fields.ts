// The wavefield of a section, and that around a block.
import type { GreensProvider, Wave, WarningHandler } from 'soilgreen';
import { response, type Point, type Point3d } from 'soilgreen/bem';
import { inBody, liningOf, motionOf, nodeAt } from '../bodies.js';
import type { BlockField, Input, Motion, Node, Quadrant, SectionField, Solved } from '../protocol.js';
import { waveOf } from '../settings.js';
import { gridOf, quadrantOf } from './grid.js';
import { blockProblem, sectionProblem } from './problems.js';

/** For the field of a foundation, whose points cost more than its solution. */
const PICTURE_MESH = { order: 2 };
export const COARSE_MESH = { order: 2, refinement: 0.5 };
/** With fewer cells in a wavelength, a picture misleads. */
const FEWEST_CELLS = 4;

/** The motion of one point of a response whose components lie along `axes`; at rest if it is in no material. */
function motionAt(displacements: Float64Array, axes: number[], point: number): Motion {
  return motionOf((axis) => {
    const at = 2 * (point * axes.length + axes.indexOf(axis));
    return axes.includes(axis) ? [displacements[at] || 0, displacements[at + 1] || 0] : [0, 0];
  });
}

function warnOfSpacing(spacing: number, wavelength: number, onWarning: WarningHandler): void {
  const message = 'The waves are too short for the picture to resolve. Lower the offset and depth of the range.';
  if (FEWEST_CELLS * spacing >= wavelength) onWarning({ name: 'AccuracyWarning', message });
}

export async function sectionField(
  soil: GreensProvider,
  { settings, coarse }: Input<'field'>,
  onWarning: WarningHandler,
): Promise<Omit<SectionField, keyof Solved>> {
  const { view, frequency, depth } = settings;
  const wave = waveOf(settings) as Wave;
  const problem = sectionProblem(settings);
  const wavelength = soil.wavelength(frequency, 0, depth);
  const { x, z, spacing } = gridOf(settings, soil.coverage, wavelength, coarse);
  const grid = z.map((down) => x.map((across) => nodeAt(settings, across, down)));
  const rings = view === 'tunnel' ? liningOf(settings) : [];
  const points = [...grid, ...rings].flat().filter((point) => view !== 'strip' || !inBody(settings, ...point));
  const mesh = coarse ? COARSE_MESH : view === 'strip' ? PICTURE_MESH : undefined;
  const options = { wave, frequencies: [frequency], mesh, onWarning };
  const [{ displacements, foundations }] = await response(soil, { ...problem, points }, options);
  warnOfSpacing(spacing, wavelength, onWarning);
  const indices = new Map(points.map((point, i) => [point, i]));
  const axes = wave === 'sh' ? [1] : [0, 2];
  const nodesOf = (row: Point[]): Node[] =>
    row.map((point) => ({
      x: point[0],
      y: 0,
      z: point[1],
      motion: motionAt(displacements, axes, indices.get(point) ?? points.length),
    }));
  return { x, z, nodes: grid.map(nodesOf), lining: rings.map(nodesOf), motion: foundations[0]?.motion ?? [] };
}

/** One quadrant alone is solved for: the others are its mirror images. */
export async function blockField(
  soil: GreensProvider,
  { settings, coarse }: Input<'field'>,
  onWarning: WarningHandler,
): Promise<Omit<BlockField, keyof Solved>> {
  const { frequency, depth } = settings;
  const problem = blockProblem(settings);
  const wavelength = soil.wavelength(frequency, 0, depth);
  const { faces, spacing } = quadrantOf(settings, soil.coverage, wavelength, coarse);
  const points: Point3d[] = Object.values(faces).flat(2);
  const options = { frequencies: [frequency], mesh: coarse ? COARSE_MESH : PICTURE_MESH, onWarning };
  const [{ displacements, foundations }] = await response(soil, { ...problem, points }, options);
  warnOfSpacing(spacing, wavelength, onWarning);
  let next = 0;
  const nodeOf = ([x, y, z]: Point3d): Node => ({ x, y, z, motion: motionAt(displacements, [0, 1, 2], next++) });
  const solved = Object.entries(faces).map(([name, rows]) => [name, rows.map((row) => row.map(nodeOf))]);
  return { quadrant: Object.fromEntries(solved) as Quadrant<Node>, motion: foundations[0].motion };
}
