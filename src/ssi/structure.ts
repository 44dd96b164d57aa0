// The inertia of a rigid foundation and of a shear building on it. In 2D all is per metre of length.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Point } from '../bem/segment.js';
import type { Point3d } from '../bem/surface/vectors.js';
import type { Axis, RigidMotion, WaveType } from '../green/waves.js';
import { add, divide, scale, subtract, times, type Complex } from '../numerics/complex.js';
import { matrixOf, toRows, type ComplexMatrix } from '../numerics/matrix.js';
import { LEAST_DAMPING } from '../soil/medium.js';
import {
  requireBetween,
  requireCoordinates,
  requireInteger,
  requireKeys,
  requireOneOf,
  requirePositive,
} from '../support/checks.js';
import { describe, InputError } from '../support/errors.js';
import { rigidBodyModes } from './rigid-body.js';

export interface Storey {
  /** From the floor below to its own, m. */
  readonly height: number;
  /** Of its floor, kg/m. */
  readonly mass: number;
  /** In shear, N/m per m. */
  readonly stiffness: number;
  /** Of its floor about its own centre, kg·m²/m. Default 0. */
  readonly inertia?: number;
}

/** Floors that sway on shear springs, and follow the foundation in heave and rocking. */
export interface Building {
  /** From the ground up. */
  readonly storeys: readonly Storey[];
  /** The damping ratio of every fixed-base mode. */
  readonly damping: number;
  /** Default `viscous`. */
  readonly dampingModel?: 'viscous' | 'hysteretic';
  /** Where it stands. Default: the middle of the foundation's top. */
  readonly base?: Point;
}

export interface Superstructure {
  /** Of the foundation, kg/m. Default 0. */
  readonly mass?: number;
  /** About its centre of mass, kg·m²/m. Default 0. */
  readonly inertia?: number;
  /** Default: the middle of its width and of its depth. */
  readonly centreOfMass?: Point;
  readonly building?: Building;
}

/** About axes along x, y and z, kg·m². */
export type Inertia3d = readonly [x: number, y: number, z: number];

export interface Storey3d {
  /** From the floor below to its own, m. */
  readonly height: number;
  /** Of its floor, kg. */
  readonly mass: number;
  /** In shear, N/m: one for both directions, or `[along x, along y]`. */
  readonly stiffness: number | readonly [x: number, y: number];
  /** Of its floor about its own centre. Default 0. */
  readonly inertia?: Inertia3d;
}

/** Floors that sway along x and y on shear springs, and follow the foundation in heave, rocking and torsion. */
export interface Building3d extends Omit<Building, 'storeys' | 'base'> {
  /** From the ground up. */
  readonly storeys: readonly Storey3d[];
  /** Where it stands. Default: the middle of the foundation's top. */
  readonly base?: Point3d;
}

export interface Superstructure3d {
  /** Of the foundation, kg. Default 0. */
  readonly mass?: number;
  /** About its centre of mass. Default 0. */
  readonly inertia?: Inertia3d;
  /** Default: the middle of the box around its part in the soil. */
  readonly centreOfMass?: Point3d;
  readonly building?: Building3d;
}

/** The least and the greatest coordinates of a body. */
export interface Box {
  readonly low: readonly number[];
  readonly high: readonly number[];
}

const middleOf = ({ low, high }: Box): number[] => low.map((value, i) => (value + high[i]) / 2);
export const topOf = (box: Box): number[] => middleOf(box).with(-1, box.low.at(-1)!);

/** A fixed-base mode, of unit modal mass. */
interface Mode {
  /** Its place among the directions of sway. */
  readonly direction: number;
  /** rad/s. */
  readonly omega: number;
  readonly shape: number[];
  /** Σ mass · shape · the floor's sway, under each unit motion of the foundation. */
  readonly participation: number[];
}

/** Twice the tallest building; the modes take a dense eigenvalue problem. */
const MOST_STOREYS = 300;

const dot = (weights: readonly number[], values: readonly Complex[]): Complex =>
  weights.reduce<Complex>((sum, weight, i) => add(sum, scale(values[i], weight)), [0, 0]);

/** One moment of inertia for each rotation; a section takes a plain number. */
function inertiasOf(name: string, given: unknown, { coordinates }: WaveType): Record<Axis, number> {
  const checked = (value: unknown, axis = ''): number => requireBetween(name + axis, value, 0, Infinity);
  if (!coordinates.includes('y')) return { x: 0, y: checked(given ?? 0), z: 0 };
  const list = given ?? [0, 0, 0];
  if (!Array.isArray(list) || list.length !== 3)
    throw new InputError(`${name} must be a list [Ixx, Iyy, Izz] in 3D, not ${describe(given)}.`);
  return { x: checked(list[0], ' about x'), y: checked(list[1], ' about y'), z: checked(list[2], ' about z') };
}

/** A storey's stiffness along each of so many directions. */
function springsOf(name: string, given: unknown, directions: number): number[] {
  const list =
    directions > 1 && Array.isArray(given) && given.length === directions ? given : Array(directions).fill(given);
  return list.map((value) => requirePositive(name, value));
}

function checkBuilding(owner: string, building: Building | Building3d): void {
  requireKeys(`${owner}: building`, building, ['storeys', 'damping', 'dampingModel', 'base']);
  requireInteger(`${owner}: the number of storeys`, building.storeys?.length, 1, MOST_STOREYS);
  requireBetween(`${owner}: the building's damping ratio`, building.damping, 0, 0.5);
  requireOneOf(`${owner}: dampingModel`, building.dampingModel ?? 'viscous', ['viscous', 'hysteretic']);
  Array.from<Storey | Storey3d>(building.storeys).forEach((storey, i) => {
    const name = `${owner}, storey ${i + 1}`;
    requireKeys(name, storey, ['height', 'mass', 'stiffness', 'inertia']);
    for (const key of ['height', 'mass'] as const) requirePositive(`${name}: ${key}`, storey[key]);
  });
}

/** K φ = ω² M φ of the storeys, by ascending ω. `sways` are each floor's sway under the foundation's unit motions. */
function modesOf(
  storeys: readonly { mass: number }[],
  springs: number[],
  sways: number[][],
  direction: number,
): Mode[] {
  const roots = storeys.map(({ mass }) => Math.sqrt(mass));
  const spring = (i: number): number => springs[i] ?? 0;
  const stiffness = (i: number, j: number): number =>
    i === j ? spring(i) + spring(i + 1) : Math.abs(i - j) === 1 ? -spring(Math.max(i, j)) : 0;
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    new Matrix(roots.map((a, i) => roots.map((b, j) => stiffness(i, j) / (a * b)))),
    { assumeSymmetric: true },
  );
  return realEigenvalues
    .map((value, n) => {
      const shape = roots.map((root, i) => eigenvectorMatrix.get(i, n) / root);
      const participation = sways[0].map((_, d) =>
        storeys.reduce((sum, { mass }, i) => sum + mass * shape[i] * sways[i][d], 0),
      );
      return { direction, omega: Math.sqrt(value), shape, participation };
    })
    .sort((a, b) => a.omega - b.omega);
}

/** The harmonic response of a building, each list from the ground up. */
export interface BuildingResponse {
  /** The total sway of each floor, m. */
  readonly floors: Complex[];
  /** The shear deformation of each storey, without the foundation's rocking, m. */
  readonly drifts: Complex[];
  /** The force in the lowest storey's spring and damper: N/m, or N in 3D. */
  readonly baseShear: Complex;
}

/** All that moves with one foundation, over its rigid motions about `reference`. */
export class Structure {
  readonly motions: readonly RigidMotion[];
  readonly size: number;
  readonly building: Building | Building3d | undefined;
  /** The mass matrix if all were rigid. */
  readonly rigidMass: number[][];
  /** The axes along which its building sways; none without one. */
  readonly directions: readonly Axis[] = [];
  /** By direction, and then by ascending frequency. */
  readonly modes: Mode[] = [];
  /** For each direction and floor, its sway under each unit motion. */
  private readonly sways: number[][][] = [];

  constructor(
    owner: string,
    given: Superstructure | Superstructure3d,
    waveType: WaveType,
    reference: readonly number[],
    box: Box,
  ) {
    const motions = (this.motions = waveType.rigidMotions);
    this.size = motions.length;
    this.rigidMass = motions.map(() => motions.map(() => 0));
    const pointOf = (name: string, value: unknown): number[] =>
      requireCoordinates<number[]>(`${owner}: ${name}`, value, waveType.coordinates);
    /** Returns the displacements of the point under each unit motion. */
    const addMass = (mass: number, inertias: Record<Axis, number>, point: readonly number[]): number[][] => {
      const moves = toRows(rigidBodyModes(waveType, point, reference)).map((row) => row.map(([re]) => re));
      this.rigidMass.forEach((row, i) => {
        for (const move of moves) move.forEach((value, j) => (row[j] += mass * move[i] * value));
        if (motions[i].kind === 'rotation') row[i] += inertias[motions[i].axis];
      });
      return moves;
    };
    addMass(
      requireBetween(`${owner}: mass`, given.mass ?? 0, 0, Infinity),
      inertiasOf(`${owner}: inertia`, given.inertia, waveType),
      pointOf('centreOfMass', given.centreOfMass ?? middleOf(box)),
    );
    this.building = given.building;
    if (this.building === undefined) return;
    checkBuilding(owner, this.building);
    const { storeys } = this.building;
    const base = pointOf("the building's base", this.building.base ?? topOf(box));
    let z = base.at(-1)!;
    const floors = storeys.map(({ mass, inertia, height }, i) =>
      addMass(mass, inertiasOf(`${owner}, storey ${i + 1}: inertia`, inertia, waveType), base.with(-1, (z -= height))),
    );
    this.directions = waveType.loads.filter((axis) => axis !== 'z');
    const springs = storeys.map(({ stiffness }, i) =>
      springsOf(`${owner}, storey ${i + 1}: stiffness`, stiffness, this.directions.length),
    );
    this.sways = this.directions.map((_, d) => floors.map((moves) => moves[d]));
    this.modes = this.sways.flatMap((sways, d) =>
      modesOf(
        storeys,
        springs.map((own) => own[d]),
        sways,
        d,
      ),
    );
  }

  get storeys(): number {
    return this.building?.storeys.length ?? 0;
  }

  /** A mode's stiffness at ω, damping included. */
  modalStiffness({ omega: natural }: Mode, omega: number): Complex {
    const { damping, dampingModel } = this.building!;
    const rate = dampingModel === 'hysteretic' ? natural * Math.sign(omega) : omega;
    return [natural ** 2, 2 * Math.max(damping, LEAST_DAMPING) * natural * rate];
  }

  /** 1 / (modal stiffness − ω²) of each mode. */
  private receptances(omega: number, modes = this.modes): Complex[] {
    return modes.map((mode) => divide([1, 0], subtract(this.modalStiffness(mode, omega), [omega ** 2, 0])));
  }

  /** M(ω): the foundation's motion U takes the force −ω² M U. */
  dynamicMass(omega: number): ComplexMatrix {
    const receptances = this.receptances(omega);
    return matrixOf(this.size, this.size, (i, j) => {
      const weights = this.modes.map(({ participation }) => omega ** 2 * participation[i] * participation[j]);
      return add([this.rigidMass[i][j], 0], dot(weights, receptances));
    });
  }

  /** The building's response along one of `directions`. Drifts and the base shear are over ω², and so hold at 0 Hz. */
  respond(omega: number, motion: readonly Complex[], direction = 0): BuildingResponse {
    const modes = this.modes.filter((mode) => mode.direction === direction);
    const modal = this.receptances(omega, modes).map((h, n) => times(h, dot(modes[n].participation, motion)));
    const bends = this.sways[direction].map((_, i) =>
      dot(
        modes.map(({ shape }) => shape[i]),
        modal,
      ),
    );
    const floors = this.sways[direction].map((sway, i) => add(dot(sway, motion), scale(bends[i], omega ** 2)));
    return {
      floors,
      drifts: bends.map((bend, i) => subtract(bend, bends[i - 1] ?? [0, 0])),
      baseShear: dot(
        this.building!.storeys.map(({ mass }) => mass),
        floors,
      ),
    };
  }
}
