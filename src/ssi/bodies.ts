// The rigid foundations of a problem, and their equations of motion on the soil's impedance.
import { showPoint } from '../bem/pieces.js';
import { boundsOf, distance, monotoneParts, type Point } from '../bem/segment.js';
import { requirePoint } from '../bem/shapes.js';
import { waveTypes, type Wave } from '../green/waves.js';
import { modulus, type Complex } from '../numerics/complex.js';
import { entry, matrixOf, plus, scaleRows, norm, zeros, type ComplexMatrix } from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { solve } from '../numerics/solve.js';
import { describe, InputError, show, type WarningHandler } from '../support/errors.js';
import { shapesOf, vectorOf, type Foundation } from './problem.js';
import { Structure } from './structure.js';

/** In sizes of the foundation. The rocking stiffness about a farther point drowns the foundation's own in rounding. */
const FARTHEST_REFERENCE = 1000;
/** Against a foundation's stiffness in translation: above rounding, and below any error of the mesh. */
const WEAK_SPRING = 1e-10;
/** If the weak springs carry more of the load than this, the soil does not hold the foundation. */
const LOOSE_SHARE = 0.01;

export interface Body {
  readonly name: string;
  readonly reference: Point;
  /** Its diagonal, m. */
  readonly extent: number;
  readonly force: Complex[];
  readonly structure: Structure;
  /** Its rows among the motions of all foundations. */
  readonly rows: number[];
}

/** The point to which the motion of a body within `bounds` refers: the given one, or else the origin. */
export function referenceOf(
  owner: string,
  given: Point | undefined,
  { left, right, top, bottom }: ReturnType<typeof boundsOf>,
  wave: Wave,
  warn: WarningHandler,
): Point {
  const reference = requirePoint(`The reference of ${owner}`, given ?? [0, 0]);
  if (!waveTypes[wave].rigidMotions.some(({ kind }) => kind === 'rotation')) return reference;
  if (!given && (left > 0 || right < 0)) {
    warn({
      name: 'AssumptionWarning',
      message: `No reference point is given for ${owner}, so its motion and forces refer to (0, 0), which lies beside it. For its own middle, give the reference ${showPoint([(left + right) / 2, top])}.`,
    });
  }
  const arm = distance(reference, [left, top]);
  if (arm > FARTHEST_REFERENCE * distance([left, top], [right, bottom]))
    throw new InputError(`The reference point of ${owner} lies ${show(arm, 4)} m from it. Give a reference near it.`);
  return reference;
}

export function bodyOf(given: Foundation, index: number, wave: Wave, warn: WarningHandler): Body {
  const owner = `Foundation ${index + 1}`;
  const shapes = shapesOf(owner, given);
  const name = given.name ?? shapes[0].name;
  const bounds = boundsOf(shapes.flatMap(({ segments }) => segments.flatMap(monotoneParts)));
  const reference = referenceOf(`foundation ${index + 1} (${describe(name)})`, given.reference, bounds, wave, warn);
  const motions = waveTypes[wave].rigidMotions;
  const extent = distance([bounds.left, bounds.top], [bounds.right, bounds.bottom]);
  return {
    name,
    reference,
    extent,
    force: vectorOf(
      `${owner}: force`,
      given.force,
      motions.map(({ name }) => name.replace('U', '')),
    ),
    structure: new Structure(owner, given, waveTypes[wave], reference, bounds),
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
