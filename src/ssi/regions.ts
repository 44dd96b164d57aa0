// A problem's geometry as it is understood.
import { layoutOf } from '../bem/layout.js';
import { outlineOf } from '../bem/outline.js';
import type { Ground } from '../bem/pieces.js';
import type { Segment } from '../bem/segment.js';
import type { Mark } from '../bem/sides.js';
import type { Wave } from '../green/waves.js';
import type { Material } from '../soil/profile.js';
import { ownerOf, partsOf, type Part, type Problem } from './problem.js';
import { solidsOf } from './solids.js';

export const marksOf = (parts: readonly Part[], { foundations, boundaries }: Problem): Mark[] =>
  parts.map(({ shape, ...part }) => {
    const nameOf = (given: { shape: unknown; name?: string }): string =>
      given.name ?? ([given.shape].flat()[0] as Mark['shape']).name;
    return 'foundation' in part
      ? {
          shape,
          owner: ownerOf('Foundation', part.foundation, nameOf(foundations![part.foundation])),
          body: part.foundation,
        }
      : { shape, owner: ownerOf('Boundary', part.boundary, nameOf(boundaries![part.boundary])) };
  });

/** Closed loops, to be filled by the even-odd rule. */
export interface Section {
  /** Around all below the surface that is not soil. */
  readonly excavations: Segment[][];
  /** What is left of each elastic solid. */
  readonly solids: { readonly name: string; readonly material: Material; readonly loops: Segment[][] }[];
}

export function regionsOf(problem: Problem, wave: Wave, ground: Ground): Section {
  const [solids, marks] = [solidsOf(problem.solids), marksOf(partsOf(problem, wave), problem)];
  if (solids.length + marks.length === 0) return { excavations: [], solids: [] };
  const plain = ({ pieces }: { pieces: readonly Segment[] }): Segment[] =>
    pieces.map(({ start, end, sweep }) => ({ start, end, sweep }));
  if (solids.length === 0) {
    const { curves } = outlineOf(
      marks.map(({ shape }) => shape),
      ground,
    );
    const excavations = curves
      .filter(({ kind }) => kind !== 'surface')
      .map(({ kind, pieces }) => [
        ...plain({ pieces }),
        ...(kind === 'loop' ? [] : [{ start: pieces.at(-1)!.end, end: pieces[0].start }]),
      ]);
    return { excavations, solids: [] };
  }
  const layout = layoutOf({ solids, marks }, ground, () => {});
  return {
    excavations: layout.excavations.map(plain),
    solids: solids.flatMap(({ name, material }, i) => {
      const loops = layout.solids
        .filter(({ solid }) => solid === i)
        .flatMap(({ outline }) => outline.curves.map(plain));
      return material && loops.length > 0 ? [{ name, material, loops }] : [];
    }),
  };
}
