// A study's results as named series, over frequency and over time, for tables and plots.
import { layouts } from '../../../src/green/fields.js';
import type { Complex } from '../../../src/numerics/complex.js';
import type { Response } from '../../../src/ssi/response.js';
import { show } from '../../../src/support/errors.js';
import type { StudyCase, StudyResult } from '../../study/run.js';

export interface Quantity<Values> {
  /** A foundation, a point or the free field. */
  readonly item: string;
  readonly name: string;
  readonly unit: string;
  /** Whether a summary shows it. */
  readonly chief: boolean;
  readonly values: Values;
}

/** A value at each of the study's frequencies. */
export type Spectrum = Quantity<(frequency: number) => Complex>;

const motionsOf = ({ wave }: StudyResult): string[] => (wave === 'sh' ? ['Uy'] : ['Ux', 'Uz', 'θ']);
const pointName = ([x, z]: readonly number[]): string => `(${show(x, 7)}, ${show(z, 7)})`;
export const titleOf = ({ item, name }: Quantity<unknown>): string => `${item} ${name}`;

export function foundationSpectra(result: StudyResult, { responses = [], freeField }: StudyCase): Spectrum[] {
  const motions = motionsOf(result);
  const moves = (n: number): boolean => responses.some((one) => one.foundations[n].motion.flat().some((v) => v !== 0));
  const own = (responses[0]?.foundations ?? []).flatMap(({ name: item, building }, n, all) => {
    const of = (name: string, unit: string, chief: boolean, value: (one: Response) => Complex): Spectrum =>
      ({ item, name, unit, chief, values: (f) => value(responses[f]) }); // prettier-ignore
    const [driven, units] = [moves(n), ['m', 'm', 'rad']];
    const impedances = motions.flatMap((row, i) =>
      all.flatMap((other, m) =>
        motions.map((column, j) => {
          const name = `K ${row} ${m === n ? '' : `${other.name} `}${column}`;
          const unit = ['N/m²', 'N/m', 'N'][Number(i === 2) + Number(j === 2)];
          return of(
            name,
            unit,
            !driven && m === n && i === j,
            (one) => one.impedance[n * motions.length + i][m * motions.length + j],
          );
        }),
      ),
    );
    const storeys = building?.floors ?? [];
    return [
      ...motions.map((name, i) => of(name, units[i], driven, (one) => one.foundations[n].motion[i])),
      ...motions.map((name, i) => of(`input ${name}`, units[i], false, (one) => one.foundations[n].inputMotion[i])),
      ...storeys.map((_, s) =>
        of(`floor ${s + 1}`, 'm', driven && s === storeys.length - 1, (one) => one.foundations[n].building!.floors[s]),
      ),
      ...storeys.map((_, s) => of(`drift ${s + 1}`, 'm', false, (one) => one.foundations[n].building!.drifts[s])),
      ...(building ? [of('base shear', 'N/m', driven, (one) => one.foundations[n].building!.baseShear)] : []),
      ...impedances,
    ];
  });
  const free = (freeField?.[0] ?? []).map((_, c): Spectrum => {
    return {
      item: 'free field',
      name: layouts[result.wave].components[c],
      unit: 'm',
      chief: false,
      values: (f) => freeField![f][c],
    };
  });
  return [...own, ...free];
}

/** For each point, its displacements and any stresses. */
export function pointSpectra({ wave, points }: StudyResult, { responses }: StudyCase): Spectrum[][] {
  if (!responses) return [];
  const { components, loads } = layouts[wave];
  const names = responses[0].stresses ? components : components.slice(0, loads.length);
  return points.map((point, p) =>
    names.map((name, c) => {
      const stress = c >= loads.length;
      const at = 2 * (stress ? p * (components.length - loads.length) + c - loads.length : p * loads.length + c);
      const values = (f: number): Complex => {
        const field = responses[f][stress ? 'stresses' : 'displacements']!;
        return [field[at], field[at + 1]];
      };
      return { item: pointName(point), name, unit: stress ? 'Pa' : 'm', chief: true, values };
    }),
  );
}

/** For each row of the interface's matrix, its entries and then its load. */
export function interfaceSpectra({ wave, points }: StudyResult, { interface: solved }: StudyCase): Spectrum[] {
  if (!solved) return [];
  const rows = points.flatMap((_, node) => layouts[wave].loads.map((direction) => `node ${node} ${direction}`));
  const at = (key: 'stiffness' | 'load', index: number) => (f: number): Complex =>
    [solved[f][key].data[2 * index], solved[f][key].data[2 * index + 1]]; // prettier-ignore
  return rows.flatMap((item, i) => [
    ...rows.map((column, j) => ({
      item,
      name: `K ${column}`,
      unit: 'N/m²',
      chief: i === j,
      values: at('stiffness', i * rows.length + j),
    })),
    { item, name: 'load', unit: 'N/m', chief: false, values: at('load', i) },
  ]);
}

export function histories(result: StudyResult, { history }: StudyCase): Quantity<Float64Array>[] {
  if (!history) return [];
  const own = history.foundations.flatMap(({ name: item, acceleration, building }) => [
    ...acceleration.map((values, i) => ({
      item,
      name: `${motionsOf(result)[i]} acceleration`,
      unit: i === 2 ? 'rad/s²' : 'm/s²',
      chief: true,
      values,
    })),
    ...(building?.floors ?? []).map((values, s, all) => ({
      item,
      name: `floor ${s + 1} acceleration`,
      unit: 'm/s²',
      chief: s === all.length - 1,
      values,
    })),
    ...(building?.drifts ?? []).map((values, s) => ({
      item,
      name: `drift ${s + 1}`,
      unit: 'm',
      chief: s === 0,
      values,
    })),
    ...(building ? [{ item, name: 'base shear', unit: 'N/m', chief: true, values: building.baseShear }] : []),
  ]);
  const ground = history.points.flatMap((directions, p) =>
    directions.map((values, c) => ({
      item: pointName(result.points[p]),
      name: `${layouts[result.wave].components[c]} acceleration`,
      unit: 'm/s²',
      chief: true,
      values,
    })),
  );
  return [...own, ...ground];
}

export const peakOf = (values: ArrayLike<number>): number =>
  Array.from(values).reduce((peak, v) => Math.max(peak, Math.abs(v)), 0);

/** Leaves out what symmetry has made zero but for rounding, against the largest of the same unit. */
export function withoutZeros<Q extends Quantity<unknown>>(quantities: Q[], sizeOf: (quantity: Q) => number): Q[] {
  const sizes = quantities.map(sizeOf);
  const largest = new Map<string, number>();
  const unitOf = ({ unit }: Q): string => unit.replace('rad', 'm');
  quantities.forEach((one, i) => largest.set(unitOf(one), Math.max(largest.get(unitOf(one)) ?? 0, sizes[i] || 0)));
  return quantities.filter((one, i) => !(sizes[i] < 1e-5 * largest.get(unitOf(one))!));
}
