// Walls that face each other across a narrow gap. The soil between them is squeezed out sideways, the more so the less
// it can change its volume, and the mesh's error grows with (size / gap) · (Cp/Cs)².
import { describe, show, type WarningHandler } from '../../support/errors.js';
import type { BlockProvider } from '../blocks.js';
import { normalAt, pointAt } from './patch.js';
import type { Surface } from './surface.js';
import { isInside, moved, showPoint } from './vectors.js';

/** That product at which two boxes err by about 1%. It grows as the fourth power of the refinement. */
const RESOLVED = 2500;
/** Against a body's size: a wider gap squeezes nothing. */
const WIDEST = 1 / 8;
/** A wall is looked for at these shares of the narrowest resolved gap. */
const STEPS = [1 / 16, 1 / 4, 1];
/** Where to look from a patch, along each side; from its middle alone on a body of more than `FEW_PATCHES`. */
const PLACES = [-0.7, 0, 0.7];
const FEW_PATCHES = 60;

export function warnOfNarrowGaps(
  { sheets }: Surface,
  soil: BlockProvider,
  refinement: number,
  warn: WarningHandler,
): void {
  const embedded = sheets.filter(({ high }) => high[2] > 0);
  for (const sheet of embedded) {
    const places = sheet.patches.length > FEW_PATCHES ? [0] : PLACES;
    const facing = sheet.patches.flatMap((patch) =>
      places.flatMap((xi) => places.map((eta) => [pointAt(patch, xi, eta), normalAt(patch, xi, eta)])),
    );
    for (const step of STEPS) {
      for (const [point, normal] of facing) {
        const gap =
          step * sheet.size * Math.min(WIDEST, soil.velocityRatio(point[2]) ** 2 / (RESOLVED * refinement ** 4));
        const beyond = moved(point, normal, -gap);
        const other = embedded.find((one) => isInside(one, beyond, 0) && one.encloses(beyond));
        if (!other) continue;
        return warn({
          name: 'AccuracyWarning',
          message: `At ${showPoint(point)}, less than ${show(gap, 2)} m of soil lies between ${describe(sheet.name)} and ${other === sheet ? 'another of its walls' : describe(other.name)}. The mesh does not resolve that, and the stiffness across the gap may err by several percent or more. Raise the mesh refinement until this warning goes, or widen the gap.`,
        });
      }
    }
  }
}
