// Boundaries close to much stiffer ground. Saturated soil in between must flow sideways; its stiffness is then a small
// difference of large terms, which takes a finer mesh and magnifies any error of the blocks.
import type { Confinement } from '../soil/confinement.js';
import { show, type WarningHandler } from '../support/errors.js';
import { cornersOf } from './corners.js';
import type { BlockProvider } from './blocks.js';
import type { Outline } from './outline.js';
import { showPoint } from './pieces.js';
import { boundsOf, normalAt, pointAt, type Segment } from './segment.js';

/** Confinement below the first strength needs no care; from the second on, nodes are a third of the gap apart. */
const STRENGTHS = [2.2, 4];
/** A larger estimated error of an impedance is reported. */
const WARNING_ERROR = 0.004;
/** A tip on an interface between velocities this unlike errs by more than that. */
const TIP_CONTRAST = 4;
/** The error of the blocks grows by this times the strength squared. Fitted to ROMs of a stratum on bedrock. */
const MAGNIFICATION = 0.12;

function confinementOf(piece: Segment, soil: BlockProvider): Confinement[] {
  const [[, z], [, normalZ]] = [pointAt(piece, 0), normalAt(piece, 0)];
  return soil.confinement(z, normalZ < 0 ? 1 : -1).filter(({ strength }) => strength > STRENGTHS[0]);
}

/** The nodes that a piece needs to follow confined soil. */
export function confinedNodes(piece: Segment, soil: BlockProvider): number {
  const densities = confinementOf(piece, soil).map(
    ({ gap, strength }) => (3 * Math.min(1, strength / STRENGTHS[1]) ** 2) / gap,
  );
  return Math.abs(piece.end[0] - piece.start[0]) * Math.max(0, ...densities);
}

/** Warns if the confinement under parts of a boundary, each of some `width` in m, may magnify the soil model's error too far. */
export function warnOfMagnifiedError(
  confined: readonly (Confinement & { readonly width: number })[],
  soil: BlockProvider,
  warn: WarningHandler,
): void {
  const gain = confined
    .filter(({ strength }) => strength > STRENGTHS[0])
    .reduce(
      (most, { gap, strength, width }) =>
        Math.max(most, MAGNIFICATION * Math.min(strength ** 2, (width / gap) ** 2 / 3)),
      0,
    );
  if (gain * soil.tolerance <= WARNING_ERROR) return;
  warn({
    name: 'AccuracyWarning',
    message:
      `Nearly incompressible soil is confined between the boundary and stiffer ground, which may magnify the soil model's ` +
      `error to ${show(100 * gain * soil.tolerance, 1)}%. Use direct stiffness, or a ROM of tolerance ` +
      `${(10 ** Math.floor(Math.log10(WARNING_ERROR / gain / 2))).toExponential(0)}.`,
  });
}

function warnOfConfinement({ curves }: Outline, soil: BlockProvider, warn: WarningHandler): void {
  // Motion across the plane changes no volume.
  if (!soil.waveType.loads.includes('z')) return;
  const confined = curves.flatMap(({ pieces }) => {
    const { left, right } = boundsOf(pieces);
    return pieces
      .filter(({ start, end }) => start[0] !== end[0])
      .flatMap((piece) => confinementOf(piece, soil).map((one) => ({ ...one, width: right - left })));
  });
  warnOfMagnifiedError(confined, soil, warn);
}

function warnOfTips(outline: Outline, soil: BlockProvider, warn: WarningHandler): void {
  for (const { point } of cornersOf(outline).filter(({ isTip }) => isTip)) {
    const [above, below] = [1 - 1e-9, 1 + 1e-9].map((side) => soil.wavelength(1, side * point[1], side * point[1]));
    if (Math.max(above / below, below / above) < TIP_CONTRAST) continue;
    warn({
      name: 'AccuracyWarning',
      message: `The tip at ${showPoint(point)} just touches very different ground, where results may err by a few percent and hang on millimetres. Give it its real width, or its real clearance.`,
    });
  }
}

export function warnOfStiffGround(outline: Outline, soil: BlockProvider, warn: WarningHandler): void {
  warnOfConfinement(outline, soil, warn);
  warnOfTips(outline, soil, warn);
}
