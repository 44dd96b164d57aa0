// Soil that boundaries enclose. Its field is found from their displacements, which at the pocket's own eigenfrequencies
// leave a standing wave undetermined. Only damping rules that out.
import type { Outline } from '../bem/outline.js';
import { showPoint } from '../bem/pieces.js';
import { boundsOf, parameterAtDepth, pointAt, type Point } from '../bem/segment.js';
import type { GreensKernel } from '../green/provider.js';
import { show, type WarningHandler } from '../support/errors.js';

/** A resonance magnifies the mesh's error by 1/damping. With this much, that stays well under a percent. */
const LEAST_DAMPING = 3e-4;
/** The offset of the pair that shows the damping, m. */
const PROBE_OFFSET = 1e-3;

/** Whether a point has a boundary on both sides, and under it another or the bedrock that a boundary reaches. */
function pocketTest({ curves, ground }: Outline): (point: Point) => boolean {
  const boxes = curves.flatMap(({ pieces }) => pieces.map((piece) => ({ piece, ...boundsOf([piece]) })));
  const reachesBedrock = boxes.some(({ bottom }) => bottom === ground.bedrock);
  return ([x, z]) => {
    const crossings = boxes
      .filter(({ top, bottom }) => top <= z && z <= bottom && top < bottom)
      .map(({ piece }) => pointAt(piece, parameterAtDepth(piece, z))[0]);
    return (
      crossings.some((at) => at < x) &&
      crossings.some((at) => at > x) &&
      (reachesBedrock || boxes.some(({ left, right, bottom }) => left <= x && x <= right && bottom > z))
    );
  };
}

/** Any provider shows its damping β in the phase of its static displacement, which goes as 1/(1 + 2iβ). */
function dampingAt(kernel: GreensKernel, [x, z]: Point): number {
  const [re, im] = kernel.matrix([x, z], [x + PROBE_OFFSET, z], { part: 'singular' });
  return Math.abs(im / re) / 2;
}

/** `points` lie in the soil. */
export function warnOfPockets(
  outline: Outline,
  kernel: () => GreensKernel,
  points: readonly Point[],
  warn: WarningHandler,
): void {
  const enclosed = points.filter(pocketTest(outline));
  const own = enclosed.length > 0 && kernel();
  const point = own && enclosed.find((one) => dampingAt(own, one) < LEAST_DAMPING);
  if (!point) return;
  warn({
    name: 'AccuracyWarning',
    message: `The point ${showPoint(point)} lies in soil that boundaries enclose, with a damping of only ${show(dampingAt(own, point), 2)}. At that pocket's eigenfrequencies its values may be far off. Give the soil a damping of ${LEAST_DAMPING} or more, or draw the pocket as a solid.`,
  });
}
