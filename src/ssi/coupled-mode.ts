// The fundamental sway mode of a building on its soil, whose impedance is taken at the mode's own frequency.
import { divide, modulus, scale, subtract, type Complex } from '../numerics/complex.js';
import {
  entry,
  identity,
  matrixOf,
  multiply,
  norm,
  plus,
  scaled,
  selectColumns,
  selectRows,
  transpose,
  type ComplexMatrix,
} from '../numerics/matrix.js';
import { solve } from '../numerics/solve.js';
import { describe, OutOfRangeError, show, ToleranceError, type WarningHandler } from '../support/errors.js';
import { diagonalOf, weakSprings, type Body } from './bodies.js';
import type { AnyInteraction } from './interaction.js';
import type { Structure } from './structure.js';

export interface CoupledMode {
  /** Of the foundation. */
  readonly name: string;
  /** In 3D, the axis along which it sways. */
  readonly along?: 'x' | 'y';
  /** s. */
  readonly fixedBasePeriod: number;
  /** s. */
  readonly period: number;
  /** The ratio that the building's damping, the soil's and radiation make together. */
  readonly damping: number;
}

/** Relative, and well below the error of the mesh. */
const PERIOD_TOLERANCE = 1e-5;
/** Of the search, which halves or doubles the frequency until it has bracketed the root. */
const MOST_STEPS = 60;

const unit = (vector: ComplexMatrix): ComplexMatrix => scaled(vector, 1 / norm(vector.data));

/** λ of K φ = λ M φ, over the foundation's motions and the fixed-base modes, for the lowest mode that sways in a direction. */
function swayEigenvalue(structure: Structure, direction: number, impedance: ComplexMatrix, omega: number): Complex {
  const { size, modes, rigidMass } = structure;
  const order = size + modes.length;
  const stiffness = matrixOf(order, order, (i, j) =>
    i < size && j < size ? entry(impedance, i, j) : i === j ? structure.modalStiffness(modes[i - size], omega) : [0, 0],
  );
  const mass = matrixOf(order, order, (i, j) => {
    const [low, high] = [Math.min(i, j), Math.max(i, j)];
    return [high < size ? rigidMass[i][j] : low < size ? modes[high - size].participation[low] : Number(i === j), 0];
  });
  // Without the inertia of heave the lowest mode sways. Rayleigh's iteration then puts that inertia back.
  const h = structure.motions.findIndex(({ name }) => name === 'Uz');
  const swayMass =
    h < 0 ? mass : plus(mass, multiply(selectColumns(mass, [h]), selectRows(mass, [h])), -1 / rigidMass[h][h]);
  // So it does with the inertia across the plane of sway, in 3D.
  const along = structure.directions[direction];
  const inPlane = diagonalOf([
    ...structure.motions.map(({ kind, axis }) =>
      Number(kind === 'translation' ? axis === along || axis === 'z' : axis !== along && axis !== 'z'),
    ),
    ...modes.map((mode) => Number(mode.direction === direction)),
  ]);
  const step = solve(stiffness, multiply(inPlane, multiply(swayMass, inPlane)));
  let shape = selectColumns(identity(order), [size + modes.findIndex((mode) => mode.direction === direction)]);
  for (let i = 0; i < 100; i++) shape = unit(multiply(step, shape));
  const energy = (of: ComplexMatrix): Complex => entry(multiply(transpose(shape), multiply(of, shape)), 0, 0);
  let value = divide(energy(stiffness), energy(mass));
  for (let i = 0, change = 1; i < 20 && change > 1e-10; i++) {
    const shift = matrixOf(order, order, (r, c) => scale(value, (1 + 1e-9) * entry(mass, r, c)[0]));
    shape = unit(solve(plus(stiffness, shift, -1), multiply(mass, shape)));
    const next = divide(energy(stiffness), energy(mass));
    change = modulus(subtract(next, value)) / modulus(next);
    value = next;
  }
  return value;
}

/** The impedance of one foundation, with the others massless and free, and the weak springs times `springs`. */
function ownImpedance(
  { bodies }: AnyInteraction,
  { rows }: Body,
  impedance: ComplexMatrix,
  springs: number,
): ComplexMatrix {
  const held = plus(impedance, diagonalOf(weakSprings(bodies, impedance)), springs);
  return solve(selectRows(solve(held, selectColumns(identity(held.rows), rows)), rows), identity(rows.length));
}

/** Solves λ(ω) = ω²(1 + 2iζ) for ω and ζ, by bracketing from the fixed-base frequency and false position. */
export async function coupledMode(
  site: AnyInteraction,
  body: Body,
  direction: number,
  warn: WarningHandler,
  checkpoint: () => Promise<void>,
): Promise<CoupledMode> {
  const { modes, directions } = body.structure;
  const fixed = modes.find((mode) => mode.direction === direction)!.omega / (2 * Math.PI);
  const label = { name: body.name, ...(directions.length > 1 && { along: directions[direction] as 'x' | 'y' }) };
  const covered = site.soil.provider.coverage.frequency;
  const trial = async (wanted: number): Promise<{ frequency: number; excess: number; damping: number }> => {
    await checkpoint();
    const frequency = Math.min(covered[1], Math.max(covered[0], wanted));
    const omega = 2 * Math.PI * frequency;
    const { impedance } = site.react(frequency, warn);
    const [value, held] = [1, 2].map((springs) =>
      swayEigenvalue(body.structure, direction, ownImpedance(site, body, impedance, springs), omega),
    );
    const doubt = modulus(subtract(held, value)) / modulus(held);
    if (!(doubt < 0.01)) {
      const message = `${describe(body.name)} has no coupled period: its smooth contact lets it slide or turn freely. Weld it, or read the peak of its transfer function.`;
      throw new ToleranceError(message, doubt, PERIOD_TOLERANCE);
    }
    const [re, im] = value;
    // The natural frequency that this impedance gives, less the one at which it was taken.
    return { frequency, excess: Math.sqrt(Math.max(0, re)) / (2 * Math.PI) - frequency, damping: im / (2 * re) };
  };
  // The start is low, so that a stiff building asks for no fine mesh and the lowest root is met first.
  let latest = await trial(Math.min(fixed, site.soil.provider.wavelength(1) / (20 * body.extent)));
  let other: typeof latest | undefined;
  for (let step = 0; step < MOST_STEPS; step++) {
    const { frequency, excess, damping } = latest;
    const width = other ? Math.abs(other.frequency - frequency) : Infinity;
    if (Math.min(Math.abs(excess), width) < PERIOD_TOLERANCE * frequency)
      return { ...label, fixedBasePeriod: 1 / fixed, period: 1 / frequency, damping };
    const wanted = other
      ? frequency + (excess * (other.frequency - frequency)) / (excess - other.excess)
      : Math.min(2 * frequency, Math.max(frequency / 2, frequency + 1.2 * excess));
    const next = await trial(wanted);
    if (next.frequency === frequency) {
      throw new OutOfRangeError(
        `The coupled frequency of ${describe(body.name)}, near ${show(frequency + excess, 3)} Hz, is outside the model's range, ${show(covered[0])} to ${show(covered[1])} Hz. Use a model that covers it.`,
        'frequency',
        frequency + excess,
        covered,
      );
    }
    if (next.excess * excess < 0) other = latest;
    else if (other) other = { ...other, excess: other.excess / 2 };
    latest = next;
    if (latest.frequency < 1e-4 * Math.min(fixed, 1)) break;
  }
  throw new ToleranceError(
    `No coupled period was found for ${describe(body.name)}: the search ended at ${show(latest.frequency, 3)} Hz. Read the peak of its transfer function.`,
    Math.abs(latest.excess) / latest.frequency,
    PERIOD_TOLERANCE,
  );
}
