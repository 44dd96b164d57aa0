// The rigid foundations of a problem, and their equations of motion on the soil's impedance.
import { boundsOf, monotoneParts } from '../bem/segment.js';
import type { Shape } from '../bem/shapes.js';
import { showPoint } from '../bem/surface/vectors.js';
import type { WaveType } from '../green/waves.js';
import { modulus, type Complex } from '../numerics/complex.js';
import { entry, matrixOf, plus, scaled, scaleRows, norm, zeros, type ComplexMatrix } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { solve } from '../numerics/solve.js';
import { requireCoordinates } from '../support/checks.js';
import { describe, InputError, show, type WarningHandler } from '../support/errors.js';
import { vectorOf, type Foundation } from './problem.js';
import type { Foundation3d } from './problem-3d.js';
import { Structure, topOf, type Box } from './structure.js';

/** In sizes of the foundation. The rocking stiffness about a farther point drowns the foundation's own in rounding. */
const FARTHEST_REFERENCE = 1000;
/** Against a foundation's stiffness in translation: above rounding, and below any error of the mesh. */
const WEAK_SPRING = 1e-10;
/** If the weak springs carry more of the load than this, the soil does not hold the foundation. */
const LOOSE_SHARE = 0.01;

/** In weak springs. A smooth foundation's free motion has no stiffness of its own against which to measure asymmetry. */
const ASYMMETRY_FLOOR = 1e6;

export interface Body {
  readonly name: string;
  readonly reference: readonly number[];
  /** Its diagonal, m. */
  readonly extent: number;
  readonly force: Complex[];
  readonly structure: Structure;
  /** Its rows among the motions of all foundations. */
  readonly rows: number[];
}

const distance = (a: readonly number[], b: readonly number[]): number =>
  Math.hypot(...a.map((value, i) => value - b[i]));

/** The box around the shapes of a section. */
export function boxOf(shapes: readonly Pick<Shape, 'segments'>[]): Box {
  const { left, right, top, bottom } = boundsOf(shapes.flatMap(({ segments }) => segments.flatMap(monotoneParts)));
  return { low: [left, top], high: [right, bottom] };
}

/** The point to which the motion of a body within `box` refers: the given one, or else the origin. */
export function referenceOf(
  owner: string,
  given: readonly number[] | undefined,
  box: Box,
  { coordinates, rigidMotions }: WaveType,
  warn: WarningHandler,
): number[] {
  const [{ low, high }, origin] = [box, coordinates.map(() => 0)];
  const reference = requireCoordinates<number[]>(`The reference of ${owner}`, given ?? origin, coordinates);
  if (!rigidMotions.some(({ kind }) => kind === 'rotation')) return reference;
  if (!given && coordinates.some((axis, i) => axis !== 'z' && (low[i] > 0 || high[i] < 0))) {
    warn({
      name: 'AssumptionWarning',
      message: `No reference point is given for ${owner}, so its motion and forces refer to ${showPoint(origin)}, which lies beside it. For its own middle, give the reference ${showPoint(topOf(box))}.`,
    });
  }
  const arm = distance(reference, low);
  if (arm > FARTHEST_REFERENCE * distance(low, high))
    throw new InputError(`The reference point of ${owner} lies ${show(arm, 4)} m from it. Give a reference near it.`);
  return reference;
}

/** A foundation whose shapes have been checked, and lie within `box`. */
export function bodyOf(
  given: Foundation | Foundation3d,
  index: number,
  waveType: WaveType,
  box: Box,
  warn: WarningHandler,
): Body {
  const owner = `Foundation ${index + 1}`;
  const name = given.name ?? [given.shape].flat()[0].name;
  const reference = referenceOf(`foundation ${index + 1} (${describe(name)})`, given.reference, box, waveType, warn);
  const motions = waveType.rigidMotions;
  return {
    name,
    reference,
    extent: distance(box.low, box.high),
    force: vectorOf(
      `${owner}: force`,
      given.force,
      motions.map(({ name }) => name.replace('U', '')),
    ),
    structure: new Structure(owner, given, waveType, reference, box),
    rows: motions.map((_, i) => index * motions.length + i),
  };
}

/** For each motion of all foundations, the length that makes a displacement of it: 1, or a size for a rotation. */
export const leversOf = (bodies: readonly Body[]): number[] =>
  bodies.flatMap(({ structure, extent }) => structure.motions.map(({ kind }) => (kind === 'rotation' ? extent : 1)));

/**
 * A smooth foundation may slide or turn freely. Springs far too weak to matter otherwise hold it at rest in such a
 * motion, and leave its stiffness invertible.
 */
export function weakSprings(bodies: readonly Body[], impedance: ComplexMatrix): number[] {
  const levers = leversOf(bodies);
  return bodies.flatMap(({ rows, structure }) => {
    const translations = rows.filter((_, i) => structure.motions[i].kind === 'translation');
    const stiffness = Math.max(...translations.map((i) => modulus(entry(impedance, i, i))));
    return rows.map((i) => WEAK_SPRING * stiffness * levers[i] ** 2);
  });
}

export const diagonalOf = (values: readonly number[]): ComplexMatrix =>
  matrixOf(values.length, values.length, (i, j) => [i === j ? values[i] : 0, 0]);

/** A stiffness against which to measure an impedance's asymmetry. */
export const asymmetryFloor = (bodies: readonly Body[], impedance: ComplexMatrix): ComplexMatrix =>
  scaled(diagonalOf(weakSprings(bodies, impedance)), ASYMMETRY_FLOOR);

/** The motion under `forces`: (K − ω² M(ω)) U = forces. With ω = 0 the foundations are massless. */
export function motionUnder(
  bodies: readonly Body[],
  impedance: ComplexMatrix,
  omega: number,
  forces: ComplexMatrix,
): ComplexMatrix {
  if (bodies.length === 0) return zeros(0, 1);
  const springs = weakSprings(bodies, impedance);
  const stiffness = plus(impedance, diagonalOf(springs));
  for (const { structure, rows } of omega > 0 ? bodies : []) {
    const mass = structure.dynamicMass(omega);
    rows.forEach((row, i) => {
      for (const j of range(2 * rows.length))
        stiffness.data[2 * (row * stiffness.columns + rows[0]) + j] -= omega ** 2 * mass.data[2 * i * rows.length + j];
    });
  }
  const motion = solve(stiffness, forces);
  const perLever = leversOf(bodies).map((lever) => 1 / lever);
  const carried = scaleRows(scaleRows(motion, springs), perLever).data;
  const load = norm(scaleRows(forces, perLever).data);
  const loose = bodies.find(({ rows }) => norm(carried, 2 * rows[0], 2 * (rows[0] + rows.length)) > LOOSE_SHARE * load);
  if (!loose) return motion;
  throw new InputError(
    `Nothing resists the load on ${describe(loose.name)}: its smooth contact lets it slide or turn freely. Weld it, give it mass, or change the force.`,
  );
}
