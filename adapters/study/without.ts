// The problem against which an insertion loss is measured.
import { boundsOf, monotoneParts } from '../../src/bem/segment.js';
import type { Shape } from '../../src/bem/shapes.js';
import { describe, InputError } from '../../src/support/errors.js';
import type { StudyProblem } from './inputs.js';

type Owner = { readonly shape: Shape | readonly Shape[]; readonly name?: string };
/** The keys of a problem whose entries have shapes. */
const KINDS = ['foundations', 'boundaries', 'solids'];
const LOADS = ['force', 'pressure', 'traction', 'displacement'];

const isLoaded = (owner: object): boolean =>
  Object.entries(owner).some(([key, value]) => LOADS.includes(key) && [value].flat(2).some(Boolean));

/** Takes out each foundation, boundary and solid that has one of the names, or whose shapes all have. */
export function withoutParts<P extends StudyProblem>(problem: P, names: readonly string[]): P {
  const lists = Object.entries(problem).filter(([kind, list]) => KINDS.includes(kind) && list) as [string, Owner[]][];
  const shapeNames = ({ shape }: Owner): string[] => [shape].flat().map(({ name }) => name);
  const known = new Set(
    lists.flatMap(([, list]) => list.flatMap((owner) => [owner.name ?? [], shapeNames(owner)].flat())),
  );
  const stray = names.find((name) => !known.has(name));
  if (stray !== undefined)
    throw new InputError(
      `The insertion loss is of ${describe(stray)}, but no part has that name. ${known.size > 0 ? `The study has ${[...known].map(describe).join(', ')}.` : 'Add a foundation, boundary or solid with it.'}`,
    );
  const remainder = (owner: Owner): Owner[] => {
    const shape = names.includes(owner.name!) ? [] : [owner.shape].flat().filter(({ name }) => !names.includes(name));
    if (shape.length < shapeNames(owner).length && isLoaded(owner))
      throw new InputError(
        `The insertion loss takes out ${describe(owner.name ?? shapeNames(owner).find((name) => names.includes(name)))}, which carries a load, so the two studies would not have the same source. Name parts that carry none.`,
      );
    return shape.length > 0 ? [{ ...owner, shape }] : [];
  };
  const rest: P = { ...problem, ...Object.fromEntries(lists.map(([kind, list]) => [kind, list.flatMap(remainder)])) };
  // A cut may lie in a part that goes, and so may a point above the ground.
  const standsAbove = rest.solids?.some(
    ({ shape, material }) =>
      material !== 'void' &&
      boundsOf([shape].flat().flatMap(({ segments }) => segments.flatMap(monotoneParts))).top < 0,
  );
  return {
    ...rest,
    cuts: undefined,
    points: (rest.points as (readonly number[])[]).filter((point) => standsAbove || point.at(-1)! >= 0),
  };
}
