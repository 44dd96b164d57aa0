// A study's solution as named series, over frequency and over time.
import { waveTypes, type RigidMotion } from '../../src/green/waves.js';
import type { Complex } from '../../src/numerics/complex.js';
import type { Label } from '../../src/report/curves.js';
import { motionKinds, type Motion } from '../../src/report/motion.js';
import type { Response } from '../../src/ssi/response.js';
import type { MotionHistories, TimeHistory } from '../../src/ssi/time-history.js';
import { show } from '../../src/support/errors.js';
import type { StudyAxes, StudyCase } from './result.js';

export interface Spectrum extends Label {
  /** Whether it is a total displacement or rotation, which has a velocity and an acceleration. */
  readonly isMotion?: boolean;
  /** By the index of the frequency. */
  values(frequency: number): Complex;
}

export interface History extends Label {
  readonly motion?: Motion;
  readonly values: Float64Array;
}

export const [FREE_FIELD, INPUT] = ['free field', 'input'];

const pointName = (point: readonly number[]): string => `(${point.map((value) => show(value, 7)).join(', ')})`;
const unitOf = ({ kind }: RigidMotion): string => (kind === 'rotation' ? 'rad' : 'm');
const complexAt = (data: Float64Array, index: number): Complex => [data[2 * index], data[2 * index + 1]];

/** Whether bodies and loads are endless along y, so that forces are per metre. */
export const isPerMetre = ({ wave }: Pick<StudyAxes, 'wave'>): boolean => !waveTypes[wave].coordinates.includes('y');

/** N times a power of m, per metre of length where that applies. */
const forceUnit = (axes: StudyAxes, power: number): string =>
  ['N/m²', 'N/m', 'N', 'N·m'][power + (isPerMetre(axes) ? 1 : 2)];

type SwayKey = 'building' | 'buildingAlongY';

/** The directions in which a foundation's building sways. They are named if there are two. */
function swaysOf({ building, buildingAlongY }: Partial<Record<SwayKey, object>>): { key: SwayKey; along: string }[] {
  if (!buildingAlongY) return building ? [{ key: 'building', along: '' }] : [];
  return [
    { key: 'building', along: ' x' },
    { key: 'buildingAlongY', along: ' y' },
  ];
}

function foundationSpectra(axes: StudyAxes, { responses = [], freeField }: StudyCase): Spectrum[] {
  const { rigidMotions: motions, components } = waveTypes[axes.wave];
  const moves = (n: number): boolean => responses.some((one) => one.foundations[n].motion.flat().some((v) => v !== 0));
  const own = (responses[0]?.foundations ?? []).flatMap(({ name: item, ...built }, n, all) => {
    const of = (quantity: string, unit: string, chief: boolean, value: (one: Response) => Complex): Spectrum =>
      ({ item, quantity, unit, chief, values: (f) => value(responses[f]) }); // prettier-ignore
    const driven = moves(n);
    const impedances = motions.flatMap((row, i) =>
      all.flatMap((other, m) =>
        motions.map((column, j) =>
          of(
            `K ${row.name} ${m === n ? '' : `${other.name} `}${column.name}`,
            forceUnit(axes, [row, column].filter(({ kind }) => kind === 'rotation').length - 1),
            !driven && m === n && i === j,
            (one) => one.impedance[n * motions.length + i][m * motions.length + j],
          ),
        ),
      ),
    );
    const totals = [
      ...motions.map((m, i) => of(m.name, unitOf(m), driven, (one) => one.foundations[n].motion[i])),
      ...motions.map((m, i) => of(`${INPUT} ${m.name}`, unitOf(m), false, (one) => one.foundations[n].inputMotion[i])),
    ];
    const sways = swaysOf(built).flatMap(({ key, along }) => {
      const [{ floors }, sway] = [built[key]!, (one: Response) => one.foundations[n][key]!];
      return [
        ...floors.map((_, s) => ({
          ...of(`floor ${s + 1}${along}`, 'm', driven && s === floors.length - 1, (one) => sway(one).floors[s]),
          isMotion: true,
        })),
        ...floors.map((_, s) => of(`drift ${s + 1}${along}`, 'm', false, (one) => sway(one).drifts[s])),
        of(`base shear${along}`, forceUnit(axes, 0), driven, (one) => sway(one).baseShear),
      ];
    });
    return [...totals.map((spectrum) => ({ ...spectrum, isMotion: true })), ...sways, ...impedances];
  });
  const free = (freeField?.[0] ?? []).map((_, c): Spectrum => {
    const values = (f: number): Complex => freeField![f][c];
    return { item: FREE_FIELD, quantity: components[c], unit: 'm', chief: false, isMotion: true, values };
  });
  return [...own, ...free];
}

/** For each point, its displacements and any stresses. */
function pointSpectra({ wave, points }: StudyAxes, { responses }: StudyCase): Spectrum[] {
  if (!responses) return [];
  const { components, loads } = waveTypes[wave];
  const names = responses[0].stresses ? components : components.slice(0, loads.length);
  return points.flatMap((place, point) =>
    names.map((quantity, c) => {
      const isMotion = c < loads.length;
      const at = isMotion ? point * loads.length + c : point * (components.length - loads.length) + c - loads.length;
      const values = (f: number): Complex => complexAt(responses[f][isMotion ? 'displacements' : 'stresses']!, at);
      return { item: pointName(place), quantity, unit: isMotion ? 'm' : 'Pa', chief: true, point, isMotion, values };
    }),
  );
}

/** The section forces of each cut. */
const sectionForces = (axes: StudyAxes): { key: 'normal' | 'shear' | 'moment'; quantity: string; unit: string }[] => [
  { key: 'normal', quantity: 'normal force', unit: forceUnit(axes, 0) },
  { key: 'shear', quantity: 'shear force', unit: forceUnit(axes, 0) },
  { key: 'moment', quantity: 'bending moment', unit: 'N·m/m' },
];

function cutSpectra(axes: StudyAxes, { responses = [] }: StudyCase): Spectrum[] {
  return (responses[0]?.cuts ?? []).flatMap(({ name: item }, n) =>
    sectionForces(axes).map(({ key, ...label }) => ({
      item,
      ...label,
      chief: responses.some(({ cuts }) => cuts![n][key].some(Boolean)),
      values: (f: number) => responses[f].cuts![n][key],
    })),
  );
}

/** For each row of the interface's matrix, its entries and then its load. */
export function interfaceSpectra(axes: StudyAxes, { interface: solved }: StudyCase): Spectrum[] {
  if (!solved) return [];
  const rows = axes.points.flatMap((_, node) => waveTypes[axes.wave].loads.map((axis) => `node ${node} ${axis}`));
  const at = (key: 'stiffness' | 'load', index: number) => (f: number) => complexAt(solved[f][key].data, index);
  return rows.flatMap((item, i) => [
    ...rows.map((column, j) => ({
      item,
      quantity: `K ${column}`,
      unit: forceUnit(axes, -1),
      chief: i === j,
      values: at('stiffness', i * rows.length + j),
    })),
    { item, quantity: 'load', unit: forceUnit(axes, 0), chief: false, values: at('load', i) },
  ]);
}

export const spectraOf = (axes: StudyAxes, one: StudyCase): Spectrum[] => [
  ...foundationSpectra(axes, one),
  ...cutSpectra(axes, one),
  ...pointSpectra(axes, one),
  ...interfaceSpectra(axes, one),
];

/** The label of a displacement or rotation, for its velocity or acceleration. */
export const labelFor = <L extends Label>(label: L, motion: Motion): L => ({
  ...label,
  quantity: `${label.quantity} ${motion}`,
  unit: label.unit + motionKinds[motion].perTime,
});

/** Foundations with their buildings, then points, the input and the free field. Drifts and shears go with accelerations. */
export function motionHistoriesOf(
  axes: StudyAxes,
  history: TimeHistory,
  motion: Motion,
  of: MotionHistories,
): History[] {
  const { rigidMotions, components } = waveTypes[axes.wave];
  const total = (item: string, quantity: string, values: Float64Array, more?: Partial<History>): History =>
    labelFor({ item, quantity, unit: 'm', chief: true, motion, values, ...more }, motion);
  const own = history.foundations.flatMap(({ name: item, ...forces }, n): History[] => [
    ...rigidMotions.map((m, i) => total(item, m.name, of.foundations[n].motion[i], { unit: unitOf(m) })),
    ...swaysOf(forces).flatMap(({ key, along }) => {
      const { drifts, baseShear } = forces[key]!;
      const floors = of.foundations[n][key === 'building' ? 'floors' : 'floorsAlongY']!;
      const others = [
        ...drifts.map((values, s) => ({ item, quantity: `drift ${s + 1}${along}`, unit: 'm', chief: !s, values })),
        { item, quantity: `base shear${along}`, unit: forceUnit(axes, 0), chief: true, values: baseShear },
      ];
      return [
        ...floors.map((values, s) => total(item, `floor ${s + 1}${along}`, values, { chief: s === floors.length - 1 })),
        ...(motion === 'acceleration' ? others : []),
      ];
    }),
  ]);
  const ground = of.points.flatMap((directions, point) =>
    directions.map((values, c) => total(pointName(axes.points[point]), components[c], values, { point })),
  );
  const references = [
    ...(of.input ? [total(INPUT, 'control', of.input)] : []),
    ...(of.freeField ?? []).map((values, c) => total(FREE_FIELD, components[c], values)),
  ];
  return [...own, ...ground, ...references];
}

/** Accelerations, the cuts' forces, then any other motion. The input and the free field come `withReferences`. */
export function historiesOf(axes: StudyAxes, { history }: StudyCase, withReferences = true): History[] {
  if (!history) return [];
  const listOf = (motion: Motion, of?: MotionHistories): History[] =>
    of
      ? motionHistoriesOf(
          axes,
          history,
          motion,
          withReferences ? of : { foundations: of.foundations, points: of.points },
        )
      : [];
  const foundations = history.foundations.map(({ acceleration, building, buildingAlongY }) => ({
    motion: acceleration,
    floors: building?.floors ?? [],
    floorsAlongY: buildingAlongY?.floors,
  }));
  const factor = history.loadFactor && { item: INPUT, quantity: 'load factor', unit: '-', chief: true };
  return [
    ...listOf('acceleration', { ...history, foundations }),
    ...(history.cuts ?? []).flatMap((cut) =>
      sectionForces(axes).map(({ key, ...label }) => ({
        item: cut.name,
        ...label,
        chief: cut[key].some(Boolean),
        values: cut[key],
      })),
    ),
    ...listOf('velocity', history.velocity),
    ...listOf('displacement', history.displacement),
    ...(factor && withReferences ? [{ ...factor, values: history.loadFactor! }] : []),
  ];
}
