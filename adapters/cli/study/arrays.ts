// A study's results as arrays, for .npz and .mat files.
import { waveTypes } from '../../../src/green/waves.js';
import { range } from '../../../src/numerics/sequences.js';
import type { NamedArray } from '../../formats/index.js';
import { entriesOf, type StudyCase, type AnyStudyResult } from '../../study/result.js';
import { realArray } from '../output.js';
import { exportedHistories } from './tables.js';

/** Every array has the cases as its first axis if the soil varies. Histories are padded with zeros to one length. */
export function arraysOf(result: AnyStudyResult): Record<string, NamedArray> {
  const { cases, frequencies, points, wave } = result;
  const varied = cases[0].mu !== undefined || cases[0].name !== undefined;
  const arrays: Record<string, NamedArray> = {};
  const add = (
    name: string,
    shape: number[],
    partsOf: (one: StudyCase) => ArrayLike<number>[] | undefined,
    complex = true,
  ): void => {
    const parts = cases.flatMap((one) => partsOf(one) ?? []);
    const whole = varied ? [cases.length, ...shape] : shape;
    const data = new Float64Array(whole.reduce((a, b) => a * b, complex ? 2 : 1));
    if (parts.length === 0 || data.length === 0) return;
    parts.forEach((part, i) => data.set(part, (i * data.length) / parts.length));
    arrays[name] = { shape: whole, data, complex };
  };
  const { loads, components } = waveTypes[wave];
  const [count, motions, rows] = [
    frequencies.length,
    cases[0].responses?.[0].impedance.length ?? 0,
    loads.length * points.length,
  ];
  add('stiffness', [count, rows, rows], (one) => one.interface?.map(({ stiffness }) => stiffness.data));
  add('load', [count, rows], (one) => one.interface?.map(({ load }) => load.data));
  add('impedance', [count, motions, motions], (one) => one.responses?.map(({ impedance }) => impedance.flat(2)));
  for (const key of ['motion', 'inputMotion'] as const)
    add(key, [count, motions], (one) =>
      one.responses?.map(({ foundations }) => foundations.flatMap((own) => own[key].flat())),
    );
  const storeys =
    cases[0].responses?.[0].foundations.flatMap(({ building, buildingAlongY }) =>
      [building, buildingAlongY].flatMap((sway) => sway?.floors ?? []),
    ).length ?? 0;
  for (const key of ['floors', 'drifts'] as const)
    add(key, [count, storeys], (one) =>
      one.responses?.map(({ foundations }) =>
        foundations.flatMap(({ building, buildingAlongY }) =>
          [building, buildingAlongY].flatMap((sway) => sway?.[key].flat() ?? []),
        ),
      ),
    );
  add('displacements', [count, points.length, loads.length], (one) =>
    one.responses?.map(({ displacements }) => displacements),
  );
  add('stresses', [count, points.length, components.length - loads.length], (one) =>
    one.responses?.flatMap(({ stresses }) => (stresses ? [stresses] : [])),
  );
  add('cuts', [count, cases[0].responses?.[0].cuts?.length ?? 0, 3], (one) =>
    one.responses?.map(({ cuts = [] }) =>
      cuts.flatMap(({ normal, shear, moment }) => [...normal, ...shear, ...moment]),
    ),
  );
  add('freeField', [count, loads.length], (one) => one.freeField?.map((at) => at.flat()));
  const steps = Math.max(...cases.map((one) => exportedHistories(result, one)[0]?.values.length ?? 0));
  add(
    'histories',
    [exportedHistories(result, cases[0]).length, steps],
    (one) => exportedHistories(result, one).map(({ values }) => values),
    false,
  );
  for (const [key, { axis, curves }] of entriesOf(cases[0].results)) {
    const shape = [curves.length, axis?.values.length ?? 1];
    add(key, shape, (one) => one.results![key]!.curves.map(({ values }) => values), false);
    if (axis) arrays[`${key}Axis`] = realArray(axis.values);
    const envelope = result.envelope?.[key]?.curves;
    if (!envelope) continue;
    arrays[`${key}Lower`] = realArray(
      envelope.flatMap(({ lower }) => lower),
      shape,
    );
    arrays[`${key}Upper`] = realArray(
      envelope.flatMap(({ upper }) => upper),
      shape,
    );
  }
  return {
    ...arrays,
    ...(steps > 0 && { times: realArray(range(steps).map((i) => i * cases[0].history!.timeStep)) }),
    ...(cases[0].mu !== undefined && { mu: realArray(cases.map(({ mu }) => mu!)) }),
    frequencies: realArray(frequencies),
    points: realArray(points.flat(), [points.length, waveTypes[wave].coordinates.length]),
  };
}
