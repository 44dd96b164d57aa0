// The motion of a layered site, with nothing built on it, under a plane wave from below.
import { waveTypes, type Axis, type Wave } from '../green/waves.js';
import { add, divide, exp, modulus, scale, sqrt, subtract, times, type Complex } from '../numerics/complex.js';
import {
  entry,
  identity,
  joinColumns,
  matrixOf,
  multiply,
  norm,
  plus,
  scaled,
  selectRows,
  zeros,
  type ComplexMatrix,
} from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { solve } from '../numerics/solve.js';
import { wavenumbers, type Medium } from '../soil/medium.js';
import type { Profile } from '../soil/profile.js';
import { bedrockDepth, layersOf, layerIndex, type Layers } from '../soil/layers.js';
import { requireBetween, requireFinite, requireKeys, requireOneOf } from '../support/checks.js';
import { InputError, OutOfRangeError, show } from '../support/errors.js';

const CONTROLS = ['incident', 'outcrop', 'within', 'surface'] as const;

/** A plane wave that rises through the halfspace, or a motion of rigid bedrock. */
export interface IncidentWave {
  /** At an angle a, SV moves the soil along (x, z) = (cos a, sin a), P along (−sin a, cos a), and SH along y. */
  readonly type: 'SH' | 'SV' | 'P';
  /** Degrees from the vertical, positive for a wave that travels toward +x. Default 0, the only one on rigid bedrock. */
  readonly angle?: number;
  /** Of the control motion, m. Default 1. */
  readonly amplitude?: number;
  /**
   * The motion that has this amplitude: the `incident` wave alone at the top of the halfspace (the default), an
   * `outcrop` of the halfspace, its top `within` the site, or the site's `surface`. The last three are measured along y
   * for SH, x for SV and z for P. On rigid bedrock the first three are all the bedrock's motion.
   */
  readonly control?: (typeof CONTROLS)[number];
  /** The x of the control motion, m. Default 0. */
  readonly origin?: number;
}

/** Each body wave's wave type, its speed, and the direction in which its control motion is measured. */
const BODY_WAVES = {
  SH: { wave: 'sh', slowness: 'shear', axis: 'y' },
  SV: { wave: 'psv', slowness: 'shear', axis: 'x' },
  P: { wave: 'psv', slowness: 'pressure', axis: 'z' },
} as const;

/** The least vertical slowness, against the whole. In a layer a smaller one would drown the field in rounding. */
const LEAST_STEEPNESS = { layer: 1e-6, halfspace: 1e-12 };
/** A smaller control motion of an oblique wave, against that of its point, is rounding. */
const AT_REST = 1e-9;

export const waveOfIncident = ({ type }: IncidentWave): Wave => BODY_WAVES[type]?.wave ?? 'psv';

export function checkIncident(given: IncidentWave, profile: Profile | undefined): Required<IncidentWave> {
  requireKeys('The incident wave', given, ['type', 'angle', 'amplitude', 'control', 'origin']);
  const wave = {
    type: requireOneOf('The type of the incident wave', given.type, ['SH', 'SV', 'P']),
    angle: requireBetween('The angle of incidence, in degrees,', given.angle ?? 0, -90, 90),
    amplitude: requireFinite('The amplitude of the incident wave', given.amplitude ?? 1),
    control: requireOneOf('The control motion', given.control ?? 'incident', CONTROLS),
    origin: requireFinite('The origin of the incident wave', given.origin ?? 0),
  };
  if (!profile) throw new InputError('An incident wave needs a layered site, but this soil model has no profile.');
  if (profile.base === 'rigid' && wave.angle !== 0) {
    throw new InputError(
      `Rigid bedrock moves as a whole, so no wave leaves it at ${show(wave.angle)}°. Use the angle 0, or a halfspace as the base.`,
    );
  }
  return wave;
}

/** The waves exp(−iω(px ± qz)) of one material: P then SV, or SH alone. */
interface PlaneWaves {
  /** The vertical slowness q of each, s/m. */
  readonly vertical: Complex[];
  /** A column for each wave: the displacements, then the stresses over −iω, in the order of the wave type's components. */
  readonly down: ComplexMatrix;
  readonly up: ComplexMatrix;
}

/** The slownesses of S and P waves, s/m. */
function slownessesOf(medium: Medium): { shear: Complex; pressure: Complex } {
  const { ks, kp } = wavenumbers(medium, 1);
  return { shear: ks, pressure: kp };
}

/** A wave that runs level has no up and down, so q is kept at `least` of the slowness or more. */
function planeWaves(wave: Wave, medium: Medium, p: Complex, least: number): PlaneWaves {
  const { shearModulus: mu, constrainedModulus: constrained } = medium;
  const { shear, pressure } = slownessesOf(medium);
  const lambda = subtract(constrained, scale(mu, 2));
  const slownesses = wave === 'sh' ? [shear] : [pressure, shear];
  const vertical = slownesses.map((s) => {
    const q = sqrt(times(subtract(s, p), add(s, p)));
    // The root that travels down or, past the critical angle, decays downward.
    return modulus(q) < least * modulus(s) ? scale(s, least) : scale(q, q[0] > q[1] ? 1 : -1);
  });
  const fields = (j: number, q: Complex): Complex[] => {
    if (wave === 'sh') return [[1, 0], times(mu, p), times(mu, q)];
    const [ux, uz] = (j === 0 ? [scale(p, -1), scale(q, -1)] : [scale(q, -1), p]).map((v) => divide(v, slownesses[j]));
    const [xx, zz] = [times(p, ux), times(q, uz)];
    const normal = (along: Complex, across: Complex): Complex => add(times(constrained, along), times(lambda, across));
    return [ux, uz, normal(xx, zz), normal(zz, xx), times(mu, add(times(q, ux), times(p, uz)))];
  };
  const [down, up] = [1, -1].map((sense) => {
    const columns = vertical.map((q, j) => fields(j, scale(q, sense)));
    return matrixOf(columns[0].length, columns.length, (i, j) => columns[j][i]);
  });
  return { vertical, down, up };
}

/** exp(−iω · slowness · length). */
const delay = (omega: number, slowness: Complex, length: number): Complex => exp(times([0, -omega * length], slowness));

function travel({ vertical }: PlaneWaves, omega: number, length: number): ComplexMatrix {
  return matrixOf(vertical.length, vertical.length, (i, j) => (i === j ? delay(omega, vertical[i], length) : [0, 0]));
}

/** A layer's downgoing amplitudes at its top, and its upgoing ones at its bottom (the halfspace's at its top). */
interface Amplitudes {
  readonly down: ComplexMatrix;
  readonly up: ComplexMatrix;
}

/** The free field of one wave on one site. It is exact, and holds from 0 Hz. */
export class FreeField {
  readonly wave: Wave;
  /** The horizontal slowness p, s/m. With damping it is complex: the wave fades as it travels. */
  readonly slowness: Complex;
  /** The direction of the control motion, and its place among the displacements. */
  readonly controlAxis: Axis;
  readonly controlRow: number;
  private readonly layers: Layers;
  private readonly waves: PlaneWaves[];
  /** The rows of the displacements, and of the tractions on a level plane. */
  private readonly rows: { motion: number[]; traction: number[] };

  constructor(
    private readonly profile: Profile,
    readonly incident: Required<IncidentWave>,
  ) {
    this.wave = waveOfIncident(incident);
    this.layers = layersOf(profile);
    const sine = Math.sin((incident.angle * Math.PI) / 180);
    const { slowness, axis } = BODY_WAVES[incident.type];
    this.slowness = scale(slownessesOf(this.layers.at(-1)!)[slowness], sine);
    this.waves = this.layers.map((layer) =>
      planeWaves(
        this.wave,
        layer,
        this.slowness,
        LEAST_STEEPNESS[Number.isFinite(layer.bottom) ? 'layer' : 'halfspace'],
      ),
    );
    const { loads, traction } = waveTypes[this.wave];
    this.rows = { motion: range(loads.length), traction: traction.map((row) => row.at(-1)!).sort() };
    [this.controlAxis, this.controlRow] = [axis, loads.indexOf(axis)];
  }

  /** No wave takes longer to travel from the surface down to the base, or to `depth` if that is lower; s. */
  verticalTime(depth: number): number {
    const timeIn = ({ top, bottom, cs }: Layers[number]): number =>
      (Number.isFinite(bottom) ? bottom - top : Math.max(0, depth - top)) / cs;
    return this.layers.reduce((sum, layer) => sum + timeIn(layer), 0);
  }

  /** The downgoing waves by which a free surface answers unit upgoing ones. */
  private surfaceReflection({ down, up }: PlaneWaves): ComplexMatrix {
    return scaled(solve(selectRows(down, this.rows.traction), selectRows(up, this.rows.traction)), -1);
  }

  /** Carries the reflection matrix down from the surface, then the amplitudes back up. */
  private amplitudes(omega: number): Amplitudes[] {
    const { waves, rows, layers } = this;
    const n = rows.motion.length;
    const continuous = [...rows.motion, ...rows.traction];
    const unit = (index: number): ComplexMatrix => matrixOf(n, 1, (i) => [i === index ? 1 : 0, 0]);
    const pressure = this.incident.type === 'P';
    let reflection = this.surfaceReflection(waves[0]);
    const steps = this.profile.layers.map((_, j) => {
      const crossing = travel(waves[j], omega, layers[j].bottom - layers[j].top);
      const downOfUp = multiply(reflection, crossing);
      const atBottom = plus(waves[j].up, multiply(waves[j].down, multiply(crossing, downOfUp)));
      const below = waves[j + 1];
      if (!below) return { crossing, downOfUp, transmission: solve(selectRows(atBottom, rows.motion), identity(n)) };
      const both = solve(
        selectRows(joinColumns([atBottom, scaled(below.down, -1)]), continuous),
        selectRows(below.up, continuous),
      );
      reflection = selectRows(both, range(2 * n).slice(n));
      return { crossing, downOfUp, transmission: selectRows(both, range(n)) };
    });
    const rigid = this.profile.base === 'rigid';
    // Bedrock's motion is over (x, z), and a halfspace's waves over (P, SV).
    let rising = unit(n === 2 && pressure === rigid ? 1 : 0);
    const found: Amplitudes[] = rigid ? [] : [{ up: rising, down: multiply(reflection, rising) }];
    for (const { crossing, downOfUp, transmission } of steps.reverse()) {
      const up = multiply(transmission, rising);
      found.push({ up, down: multiply(downOfUp, up) });
      rising = multiply(crossing, up);
    }
    return found.reverse();
  }

  private atDepth(amplitudes: Amplitudes[], omega: number, z: number): ComplexMatrix {
    const j = layerIndex(this.layers, z);
    const [{ top, bottom }, waves, { up, down }] = [this.layers[j], this.waves[j], amplitudes[j]];
    const leg = (fields: ComplexMatrix, start: ComplexMatrix, length: number): ComplexMatrix =>
      multiply(
        fields,
        matrixOf(start.rows, 1, (i) => {
          const value = entry(start, i, 0);
          return modulus(value) === 0 ? value : times(value, delay(omega, waves.vertical[i], length));
        }),
      );
    return plus(leg(waves.down, down, z - top), leg(waves.up, up, (Number.isFinite(bottom) ? bottom : top) - z));
  }

  /** The displacement of the control point, or nothing if the control motion is the unit wave or bedrock motion itself. */
  private controlPointMotion(amplitudes: Amplitudes[], omega: number): ComplexMatrix | undefined {
    const { control } = this.incident;
    if (control === 'incident' || (control !== 'surface' && this.profile.base === 'rigid')) return undefined;
    const last = this.waves.length - 1;
    const base = this.waves[last];
    const fields =
      control === 'outcrop'
        ? multiply(plus(base.up, multiply(base.down, this.surfaceReflection(base))), amplitudes[last].up)
        : this.atDepth(amplitudes, omega, control === 'surface' ? 0 : this.layers[last].top);
    return selectRows(fields, this.rows.motion);
  }

  /**
   * The size of the wave over that of its control motion. The size is the largest of the incident wave, the whole motion
   * of the control point and, over a borehole, the wave that rises to the surface, which doubles it.
   */
  waveOverControl(frequency: number): number {
    const omega = 2 * Math.PI * frequency;
    const amplitudes = this.amplitudes(omega);
    const motion = this.controlPointMotion(amplitudes, omega);
    if (!motion) return 1;
    const rising =
      this.incident.control === 'within' ? norm(this.atDepth(amplitudes, omega, 0).data, 0, 2 * motion.rows) / 2 : 0;
    return Math.max(1, norm(motion.data), rising) / modulus(entry(motion, this.controlRow, 0));
  }

  private controlMotion(amplitudes: Amplitudes[], omega: number): Complex {
    const { control, type, angle } = this.incident;
    const motion = this.controlPointMotion(amplitudes, omega);
    if (!motion) return [1, 0];
    const value = entry(motion, this.controlRow, 0);
    if (modulus(value) > (angle === 0 ? 0 : AT_REST * Math.max(norm(motion.data), 1e-3))) return value;
    throw new InputError(
      `At ${show(omega / (2 * Math.PI))} Hz, ${type} waves at ${show(angle)}° leave the ${control} control point at rest along ${this.controlAxis}, so it cannot set their amplitude. Use the control "incident".`,
    );
  }

  /** A column with a row for each point and each of the first `components` of `waveTypes[wave]`. */
  at(frequency: number, points: ArrayLike<number>, components = waveTypes[this.wave].components.length): ComplexMatrix {
    const omega = 2 * Math.PI * frequency;
    const amplitudes = this.amplitudes(omega);
    const factor = divide([this.incident.amplitude, 0], this.controlMotion(amplitudes, omega));
    const depths = new Map<number, ComplexMatrix>();
    const field = zeros((components * points.length) / 2, 1);
    const deepest = bedrockDepth(this.layers);
    for (let p = 0; 2 * p < points.length; p++) {
      const [x, z] = [points[2 * p], points[2 * p + 1]];
      if (z < 0 || z > deepest) {
        const message = `Point ${p + 1} is at z = ${show(z)} m, outside the soil, which reaches from 0 down to ${show(deepest)} m.`;
        throw new OutOfRangeError(message, 'depth', z, [0, deepest]);
      }
      if (!depths.has(z)) depths.set(z, this.atDepth(amplitudes, omega, z));
      const motion = times(factor, delay(omega, this.slowness, x - this.incident.origin));
      for (let c = 0; c < components; c++) {
        const value = times(entry(depths.get(z)!, c, 0), motion);
        field.data.set(c < this.rows.motion.length ? value : times(value, [0, -omega]), 2 * (p * components + c));
      }
    }
    if (field.data.every(Number.isFinite)) return field;
    throw new InputError(
      `At ${show(frequency)} Hz the free field overflows. Move the wave's origin nearer to the points, or lower the frequency.`,
    );
  }
}
