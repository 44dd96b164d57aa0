import { encloses, type Curve } from './outline.js';
import { boundsOf, distanceTo, type Point } from './segment.js';

/** Below this many wavelengths across, a region is far under its first eigenfrequency, which lies above 0.4. */
const SMALL = 0.2;
/** Points tried in a curve's bounding box, enough to hit a region that fills a hundredth of it. */
const CANDIDATES = 4000;
/** The steps of the R₂ sequence, which spreads points evenly and on no line of symmetry. */
const STEPS = [0.7548776662466927, 0.5698402909980532];

/**
 * Points inside what a curve encloses, where the boundary integrals must cancel (CHIEF, Schenck 1968). Those equations
 * make the solution unique at the region's own eigenfrequencies. `wavelength` is the shortest shear wavelength in it.
 */
export function interiorPoints(curve: Curve, wavelength: number): Point[] {
  const size = Math.sqrt(curve.area) / wavelength;
  if (!(size > SMALL)) return [];
  const { left, right, top, bottom } = boundsOf(curve.pieces);
  const wanted = Math.ceil(2 + 3 * size + (right - left + bottom - top) / wavelength);
  const inside: { point: Point; clearance: number }[] = [];
  for (let i = 1; i <= CANDIDATES && inside.length < 2 * wanted; i++) {
    const point: Point = [
      left + (right - left) * ((0.5 + i * STEPS[0]) % 1),
      top + (bottom - top) * ((0.5 + i * STEPS[1]) % 1),
    ];
    if (encloses(curve, point))
      inside.push({ point, clearance: Math.min(...curve.pieces.map((piece) => distanceTo(piece, point))) });
  }
  return inside
    .sort((a, b) => b.clearance - a.clearance)
    .slice(0, wanted)
    .map(({ point }) => point);
}
