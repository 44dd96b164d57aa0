// Stiff bodies that meet in a point, with far softer ground or nothing on both sides. The force that passes such a
// point hangs on its real width, so no mesh converges on it.
import type { WarningHandler } from '../support/errors.js';
import { turned } from './layout.js';
import { headingOf } from './loops.js';
import { showPoint } from './pieces.js';
import { angleBetween, lengthOf, piecesAtEnds } from './segment.js';
import type { SidedEdge } from './sides.js';

/** Between shear moduli this unlike, stresses at the point grow as r^(−0.77). */
const CONTRAST = 30;

/** `modulusAhead` is the shear modulus on the side of a face to which its normal points. */
export function warnOfPointContacts(
  faces: readonly SidedEdge[],
  modulusAhead: (face: SidedEdge) => number,
  warn: WarningHandler,
): void {
  for (const [point, met] of piecesAtEnds(faces)) {
    if (met.length < 4) continue;
    const shortest = Math.min(...met.map(lengthOf));
    const angleOf = (face: SidedEdge): number => angleBetween([1, 0], headingOf(face, shortest));
    const sectors = met
      .map((face) => (face.start === point ? face : turned(face)))
      .sort((a, b) => angleOf(a) - angleOf(b))
      .map(modulusAhead);
    const alternates = (stiff: number): boolean => {
      const kinds = sectors.filter((mu) => mu >= stiff || mu < stiff / CONTRAST).map((mu) => mu >= stiff);
      return kinds.filter((kind, i) => kind !== kinds.at(i - 1)).length >= 4;
    };
    if (!sectors.some(alternates)) continue;
    warn({
      name: 'AccuracyWarning',
      message: `Two bodies touch in a single point at ${showPoint(point)}, between far softer ground or empty space. Results may err by a few percent and hang on millimetres. Give the contact its real width, or its real clearance.`,
    });
  }
}
