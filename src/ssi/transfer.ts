// Transfer functions from the control motion or the loads, at any frequency, from the soil's reaction at a few.
import { divide, scale, type Complex } from '../numerics/complex.js';
import {
  entry,
  identity,
  joinColumns,
  matrixOf,
  multiply,
  plus,
  scaled,
  stackRows,
  zeros,
  type ComplexMatrix,
} from '../numerics/matrix.js';
import { lagrange } from '../numerics/quadrature.js';
import { range } from '../numerics/sequences.js';
import { derivative, motionKinds, type Motion } from '../report/motion.js';
import type { WarningHandler } from '../support/errors.js';
import { leversOf, motionUnder } from './bodies.js';
import type { AnyInteraction } from './interaction.js';

/** All that the soil contributes at one frequency. Motions are per unit `carrier`, which leaves them smooth. */
export interface Sample {
  readonly frequency: number;
  readonly impedance: ComplexMatrix;
  /** That of massless foundations, under all that drives them. */
  readonly inputMotion: ComplexMatrix;
  /** The points' displacements under each unit motion of the foundations and, last, around massless ones. */
  readonly field: ComplexMatrix;
  /** The cuts' forces in the same columns. A wave's, the last, is per unit velocity, which stays finite toward 0 Hz. */
  readonly sections: ComplexMatrix;
}

const MATRICES = ['impedance', 'inputMotion', 'field', 'sections'] as const;
const scalar = (value: Complex): ComplexMatrix => matrixOf(1, 1, () => value);

/** The exact surface motion, which holds the site's resonances and delay. That of an oblique P-SV wave may vanish. */
function carrier({ freeField }: AnyInteraction, frequency: number): Complex {
  if (!freeField) return [1, 0];
  const { type, angle, origin } = freeField.incident;
  if (angle !== 0 && (type !== 'SH' || Math.abs(angle) === 90)) return [1, 0];
  return entry(freeField.at(frequency, [origin, 0]), freeField.controlRow, 0);
}

/** Under a wave, a column per unit displacement over iω; under loads, as it is. */
const perVelocity = ({ freeField }: AnyInteraction, column: ComplexMatrix, frequency: number): ComplexMatrix =>
  freeField ? multiply(column, scalar([0, frequency && -1 / (2 * Math.PI * frequency)])) : column;

export function sampleAt(site: AnyInteraction, frequency: number, warn: WarningHandler): Sample {
  const { impedance, driving, field, sections } = site.react(frequency, warn);
  const factor = scalar(divide([1, 0], carrier(site, frequency)));
  const applied = site.bodies.flatMap(({ force }) => force);
  const forces = plus(
    driving,
    matrixOf(applied.length, 1, (i) => applied[i]),
  );
  const inputMotion = multiply(motionUnder(site.bodies, impedance, 0, forces), factor);
  const count = impedance.rows;
  const [unit, driven] = [stackRows([identity(count), zeros(1, count)]), stackRows([inputMotion, factor])];
  return {
    frequency,
    impedance,
    inputMotion,
    field: field(joinColumns([unit, driven]), site.soil.blocks.dofs),
    sections:
      site.cuts.length > 0 ? sections(joinColumns([unit, perVelocity(site, driven, frequency)])) : zeros(0, count + 1),
  };
}

/**
 * At 0 Hz everything moves with the free field. The impedance, which then bears no force, is the lowest sample's. So
 * is all that loads do, since a halfspace has no static answer to a line load.
 */
export function sampleAtRest(site: AnyInteraction, lowest: Sample): Sample {
  const { bodies, freeField } = site;
  if (!freeField) return { ...lowest, frequency: 0 };
  const dofs = site.soil.blocks.dofs;
  const ground = multiply(site.groundMotion(0), scalar(divide([1, 0], carrier(site, 0))));
  const along = bodies.flatMap(({ rows }) => rows.map((_, i): Complex => (i < dofs ? entry(ground, i, 0) : [0, 0])));
  const { impedance, field, sections } = lowest;
  const driving = multiply(
    impedance,
    matrixOf(along.length, 1, (i) => along[i]),
  );
  return {
    frequency: 0,
    impedance,
    sections,
    inputMotion: motionUnder(bodies, impedance, 0, driving),
    field: matrixOf(field.rows, field.columns, (i, j) =>
      j < along.length ? entry(field, i, j) : entry(ground, i % dofs, 0),
    ),
  };
}

/** By the cubic through the nearest samples, which ascend from 0 Hz; linear up to the lowest computed one. */
export function interpolated(samples: readonly Sample[], frequency: number): Sample {
  const above = samples.findIndex((sample) => sample.frequency >= frequency);
  const first = Math.max(1, Math.min((above < 0 ? samples.length : above) - 2, samples.length - 4));
  const near = above === 0 || above === 1 ? samples.slice(0, 2) : samples.slice(first, first + 4);
  const weights = lagrange(
    near.map((sample) => sample.frequency),
    frequency,
  );
  const [impedance, inputMotion, field, sections] = MATRICES.map((key) =>
    near.reduce((sum, sample, i) => plus(sum, sample[key], weights[i]), scaled(near[0][key], 0)),
  );
  return { frequency, impedance, inputMotion, field, sections };
}

/** One output. Its size times `weight` compares with that of others of its kind. */
export interface Channel {
  readonly kind: Motion | 'drift' | 'shear' | 'section';
  readonly weight: number;
}

/** The outputs of a time history, and the column of their transfer functions at a sample. */
export interface Outputs {
  readonly channels: readonly Channel[];
  at(sample: Sample): ComplexMatrix;
}

/** The foundations' motions; each building's floors, drifts and base shear, by direction; the points; the cuts. */
function channelsOf({ bodies, points, cuts, soil }: AnyInteraction): Channel[] {
  const plain = (kind: Channel['kind'], count: number): Channel[] => range(count).map(() => ({ kind, weight: 1 }));
  return [
    ...leversOf(bodies).map((weight): Channel => ({ kind: 'acceleration', weight })),
    ...bodies.flatMap(({ structure: { directions, storeys } }) =>
      directions.flatMap(() => [...plain('acceleration', storeys), ...plain('drift', storeys), ...plain('shear', 1)]),
    ),
    ...plain('acceleration', points.length * soil.blocks.dofs),
    ...plain('section', 3 * cuts.length),
  ];
}

/** Motions per unit displacement of the control motion or unit load; drifts and shears per −ω² times that. */
function transferOf(
  site: AnyInteraction,
  { frequency, impedance, inputMotion, field, sections }: Sample,
): ComplexMatrix {
  const omega = 2 * Math.PI * frequency;
  const motion = motionUnder(site.bodies, impedance, omega, multiply(impedance, inputMotion));
  const buildings = site.bodies.flatMap(({ structure, rows }) =>
    structure.directions.flatMap((_, direction) => {
      const { floors, drifts, baseShear } = structure.respond(
        omega,
        rows.map((row) => entry(motion, row, 0)),
        direction,
      );
      return [...floors, ...[...drifts, baseShear].map((value) => scale(value, -1))];
    }),
  );
  const inertial = plus(motion, inputMotion, -1);
  const ground = multiply(field, stackRows([inertial, identity(1)]));
  const cuts = multiply(sections, stackRows([perVelocity(site, inertial, frequency), identity(1)]));
  return multiply(
    stackRows([motion, matrixOf(buildings.length, 1, (i) => buildings[i]), ground, cuts]),
    scalar(carrier(site, frequency)),
  );
}

/**
 * Per unit acceleration of the control motion, where the cuts give the rates of their forces; or per unit factor on the loads. Under loads, the velocities or
 * displacements that `motion` asks for follow, in the order of the accelerations.
 */
export function outputsOf(site: AnyInteraction, motion: Motion): Outputs {
  const own = channelsOf(site);
  if (site.freeField) return { channels: own, at: (sample) => transferOf(site, sample) };
  const more = motion === 'acceleration' ? [] : range(own.length).filter((c) => own[c].kind === 'acceleration');
  return {
    channels: [...own, ...more.map((c) => ({ ...own[c], kind: motion }))],
    at(sample) {
      const column = transferOf(site, sample);
      return matrixOf(own.length + more.length, 1, (c) =>
        c < own.length
          ? derivative(entry(column, c, 0), sample.frequency, own[c].kind === 'section' ? 0 : 2)
          : derivative(entry(column, more[c - own.length], 0), sample.frequency, motionKinds[motion].order),
      );
    },
  };
}
