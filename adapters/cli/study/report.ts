import { toRows } from '../../../src/numerics/matrix.js';
import type { StudyModel } from '../../study/model.js';
import { isPerMetre } from '../../study/quantities.js';
import type { AnyStudyResult } from '../../study/result.js';
import { nestComplex, PER_METRE, type Report } from '../output.js';
import { arraysOf } from './arrays.js';
import { csvTable, requirePrintable } from './tables.js';
import { textOf } from './text.js';

/** Typed arrays as lists; NaN becomes null. The histories of the input and the free field come with `results`. */
function jsonOf(result: AnyStudyResult): object {
  requirePrintable(result);
  const count = result.points.length;
  const nested = (flat: Float64Array): unknown =>
    count === 0 ? [] : nestComplex(flat, [count, flat.length / (2 * count)]);
  const cases = result.cases.map(({ responses, interface: solved, history, ...rest }) => ({
    ...rest,
    responses: responses?.map((one) => ({
      ...one,
      displacements: nested(one.displacements),
      stresses: one.stresses && nested(one.stresses),
    })),
    interface: solved?.map(({ frequency, stiffness, load }) => ({
      frequency,
      stiffness: toRows(stiffness),
      load: toRows(load).flat(),
    })),
    history:
      history &&
      JSON.parse(
        JSON.stringify(rest.results ? history : { ...history, input: undefined, freeField: undefined }, (_, value) =>
          value instanceof Float64Array ? [...value] : value,
        ),
      ),
  }));
  return { ...result, cases };
}

export function reportOf(result: AnyStudyResult, model: StudyModel): Report {
  return {
    json: () => jsonOf(result),
    table: () => csvTable(result),
    text: () => textOf(result),
    arrays: () => arraysOf(result),
    note: isPerMetre(result) ? PER_METRE : undefined,
    plot: async () => (await import('./plot.js')).plotOf(result, model),
  };
}
