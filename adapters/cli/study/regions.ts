// The areas that a section drawing fills.
import { distanceTo, lengthOf, monotoneParts, pointAt, type Segment } from '../../../src/bem/segment.js';
import { regionsOf, type Section } from '../../../src/ssi/regions.js';
import { GeometryError } from '../../../src/support/errors.js';
import { blockProvider } from '../../bem/blocks.js';
import type { PlaneModel } from '../../study/model.js';

export interface Regions extends Section {
  /** For each foundation, the excavations that it fills. */
  readonly rigid: Segment[][][];
  /** If the solver refuses the geometry, nothing is filled. */
  readonly isRefused?: boolean;
}

export function regionsToDraw({ problem, wave, soils }: PlaneModel): Regions {
  const { foundations = [] } = problem;
  try {
    const section = regionsOf(problem, wave, blockProvider(soils[0].soil, wave).ground);
    const rigid = foundations.map(({ shape }) => {
      const own = [shape].flat().flatMap(({ segments }) => segments.flatMap(monotoneParts));
      const isOwn = (piece: Segment): boolean =>
        own.some((one) => distanceTo(one, pointAt(piece, 0)) < 1e-3 * lengthOf(piece));
      const isOnSurface = ({ start, end, sweep }: Segment): boolean => start[1] === 0 && end[1] === 0 && !sweep;
      return section.excavations.filter((loop) => loop.every((piece) => isOwn(piece) || isOnSurface(piece)));
    });
    return { ...section, rigid };
  } catch (error) {
    if (!(error instanceof GeometryError)) throw error;
    return { excavations: [], solids: [], rigid: foundations.map(() => []), isRefused: true };
  }
}
