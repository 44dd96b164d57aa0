// The inertia of a rigid foundation and of a shear building on it, per metre of length.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Point } from '../bem/segment.js';
import { requirePoint } from '../bem/shapes.js';
import type { RigidMotion, WaveType } from '../green/waves.js';
import { add, divide, scale, subtract, times, type Complex } from '../numerics/complex.js';
import { matrixOf, toRows, type ComplexMatrix } from '../numerics/matrix.js';
import { LEAST_DAMPING } from '../soil/medium.js';
import { requireBetween, requireInteger, requireKeys, requireOneOf, requirePositive } from '../support/checks.js';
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

/** A fixed-base mode, of unit modal mass. */
interface Mode {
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

function checkBuilding(owner: string, building: Building): void {
  requireKeys(`${owner}: building`, building, ['storeys', 'damping', 'dampingModel', 'base']);
  requireInteger(`${owner}: the number of storeys`, building.storeys?.length, 1, MOST_STOREYS);
  requireBetween(`${owner}: the building's damping ratio`, building.damping, 0, 0.5);
  requireOneOf(`${owner}: dampingModel`, building.dampingModel ?? 'viscous', ['viscous', 'hysteretic']);
  Array.from(building.storeys).forEach((storey, i) => {
    const name = `${owner}, storey ${i + 1}`;
    requireKeys(name, storey, ['height', 'mass', 'stiffness', 'inertia']);
    for (const key of ['height', 'mass', 'stiffness'] as const) requirePositive(`${name}: ${key}`, storey[key]);
    requireBetween(`${name}: inertia`, storey.inertia ?? 0, 0, Infinity);
  });
}

/** K φ = ω² M φ of the storeys, by ascending ω. `sways` are each floor's sway under the foundation's unit motions. */
function modesOf(storeys: readonly Storey[], sways: number[][]): Mode[] {
  const roots = storeys.map(({ mass }) => Math.sqrt(mass));
  const spring = (i: number): number => storeys[i]?.stiffness ?? 0;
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
      return { omega: Math.sqrt(value), shape, participation };
    })
    .sort((a, b) => a.omega - b.omega);
}

/** The harmonic response of a building, each list from the ground up. */
export interface BuildingResponse {
  /** The total sway of each floor, m. */
  readonly floors: Complex[];
  /** The shear deformation of each storey, without the foundation's rocking, m. */
  readonly drifts: Complex[];
  /** The force in the lowest storey's spring and damper, N/m. */
  readonly baseShear: Complex;
}

/** All that moves with one foundation, over its rigid motions about `reference`. */
export class Structure {
  readonly motions: readonly RigidMotion[];
  readonly size: number;
  readonly building: Building | undefined;
  /** The mass matrix if all were rigid. */
  readonly rigidMass: number[][];
  readonly modes: Mode[] = [];
  private readonly sways: number[][] = [];

  constructor(
    owner: string,
    given: Superstructure,
    waveType: WaveType,
    reference: Point,
    { left, right, top, bottom }: { left: number; right: number; top: number; bottom: number },
  ) {
    const motions = (this.motions = waveType.rigidMotions);
    this.size = motions.length;
    this.rigidMass = motions.map(() => motions.map(() => 0));
    /** Returns the sway of the point, along the first direction, under each unit motion. */
    const addMass = (mass: number, inertia: number, point: Point): number[] => {
      const moves = toRows(rigidBodyModes(waveType, point, reference)).map((row) => row.map(([re]) => re));
      this.rigidMass.forEach((row, i) => {
        for (const move of moves) move.forEach((value, j) => (row[j] += mass * move[i] * value));
        if (motions[i].kind === 'rotation') row[i] += inertia;
      });
      return moves[0];
    };
    const middle = (left + right) / 2;
    addMass(
      requireBetween(`${owner}: mass`, given.mass ?? 0, 0, Infinity),
      requireBetween(`${owner}: inertia`, given.inertia ?? 0, 0, Infinity),
      requirePoint(`${owner}: centreOfMass`, given.centreOfMass ?? [middle, (top + bottom) / 2]),
    );
    this.building = given.building;
    if (this.building === undefined) return;
    checkBuilding(owner, this.building);
    const [x, ground] = requirePoint(`${owner}: the building's base`, this.building.base ?? [middle, top]);
    let z = ground;
    this.sways = this.building.storeys.map(({ mass, inertia = 0, height }) =>
      addMass(mass, inertia, [x, (z -= height)]),
    );
    this.modes = modesOf(this.building.storeys, this.sways);
  }

  /** A mode's stiffness at ω, damping included. */
  modalStiffness({ omega: natural }: Mode, omega: number): Complex {
    const { damping, dampingModel } = this.building!;
    const rate = dampingModel === 'hysteretic' ? natural * Math.sign(omega) : omega;
    return [natural ** 2, 2 * Math.max(damping, LEAST_DAMPING) * natural * rate];
  }

  /** 1 / (modal stiffness − ω²) of each mode. */
  private receptances(omega: number): Complex[] {
    return this.modes.map((mode) => divide([1, 0], subtract(this.modalStiffness(mode, omega), [omega ** 2, 0])));
  }

  /** M(ω): the foundation's motion U takes the force −ω² M U. */
  dynamicMass(omega: number): ComplexMatrix {
    const receptances = this.receptances(omega);
    return matrixOf(this.size, this.size, (i, j) => {
      const weights = this.modes.map(({ participation }) => omega ** 2 * participation[i] * participation[j]);
      return add([this.rigidMass[i][j], 0], dot(weights, receptances));
    });
  }

  /** The building's response to the foundation's motion. Drifts and the base shear are over ω², and so hold at 0 Hz. */
  respond(omega: number, motion: readonly Complex[]): BuildingResponse {
    const modal = this.receptances(omega).map((h, n) => times(h, dot(this.modes[n].participation, motion)));
    const bends = this.sways.map((_, i) =>
      dot(
        this.modes.map(({ shape }) => shape[i]),
        modal,
      ),
    );
    const floors = this.sways.map((sway, i) => add(dot(sway, motion), scale(bends[i], omega ** 2)));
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
