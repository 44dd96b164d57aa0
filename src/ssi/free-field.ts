// The motion of a layered site, with nothing built on it, under a plane wave from below.
import { layouts, type Wave } from '../green/fields.js';
import { add, divide, exp, modulus, scale, sqrt, subtract, times, type Complex } from '../numerics/complex.js';
import {
  entry,
  identity,
  joinColumns,
  matrixOf,
  multiply,
  plus,
  scaled,
  selectRows,
  zeros,
  type ComplexMatrix,
} from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { solve } from '../numerics/solve.js';
import { dampingRatios, type Material, type Profile } from '../soil/profile.js';
import { bedrockDepth, strataOf, stratumIndex, type Strata } from '../soil/strata.js';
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

export const waveOfIncident = ({ type }: IncidentWave): Wave => (type === 'SH' ? 'sh' : 'psv');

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
  /** A column for each wave: the displacements, then the stresses over −iω, in the order of `layouts`. */
  readonly down: ComplexMatrix;
  readonly up: ComplexMatrix;
}

function moduliOf(material: Material): { mu: Complex; constrained: Complex; shear: Complex; pressure: Complex } {
  const { cs, cp, density } = material;
  const ratios = dampingRatios(material);
  const mu = scale([1, 2 * ratios.shear], density * cs * cs);
  const constrained = scale([1, 2 * ratios.dilatational], density * cp * cp);
  const slowness = (of: Complex): Complex => sqrt(divide([density, 0], of));
  return { mu, constrained, shear: slowness(mu), pressure: slowness(constrained) };
}

/** A wave that runs level has no up and down, so q is kept at `least` of the slowness or more. */
function planeWaves(wave: Wave, material: Material, p: Complex, least: number): PlaneWaves {
  const { mu, constrained, shear, pressure } = moduliOf(material);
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

/** A stratum's downgoing amplitudes at its top, and its upgoing ones at its bottom (the halfspace's at its top). */
interface Amplitudes {
  readonly down: ComplexMatrix;
  readonly up: ComplexMatrix;
}

/** The free field of one wave on one site. It is exact, and holds from 0 Hz. */
export class FreeField {
  readonly wave: Wave;
  /** The horizontal slowness p, s/m. With damping it is complex: the wave fades as it travels. */
  readonly slowness: Complex;
  private readonly strata: Strata;
  private readonly waves: PlaneWaves[];
  /** The rows of the displacements, and of the tractions on a level plane. */
  private readonly rows: { motion: number[]; traction: number[] };

  constructor(
    private readonly profile: Profile,
    readonly incident: Required<IncidentWave>,
  ) {
    const { layers, base } = profile;
    this.wave = waveOfIncident(incident);
    this.strata = strataOf(profile);
    const sine = Math.sin((incident.angle * Math.PI) / 180);
    this.slowness =
      base === 'rigid' ? [0, 0] : scale(moduliOf(base)[incident.type === 'P' ? 'pressure' : 'shear'], sine);
    this.waves = layers.map((layer) => planeWaves(this.wave, layer, this.slowness, 1e-6));
    if (base !== 'rigid') this.waves.push(planeWaves(this.wave, base, this.slowness, 1e-12));
    this.rows = this.wave === 'sh' ? { motion: [0], traction: [2] } : { motion: [0, 1], traction: [3, 4] };
  }

  /** The downgoing waves by which a free surface answers unit upgoing ones. */
  private surfaceReflection({ down, up }: PlaneWaves): ComplexMatrix {
    return scaled(solve(selectRows(down, this.rows.traction), selectRows(up, this.rows.traction)), -1);
  }

  /** Carries the reflection matrix down from the surface, then the amplitudes back up. */
  private amplitudes(omega: number): Amplitudes[] {
    const { waves, rows, strata } = this;
    const n = rows.motion.length;
    const continuous = [...rows.motion, ...rows.traction];
    const unit = (index: number): ComplexMatrix => matrixOf(n, 1, (i) => [i === index ? 1 : 0, 0]);
    const pressure = this.incident.type === 'P';
    let reflection = this.surfaceReflection(waves[0]);
    const steps = this.profile.layers.map((_, j) => {
      const crossing = travel(waves[j], omega, strata[j].bottom - strata[j].top);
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
    const j = stratumIndex(this.strata, z);
    const [{ top, bottom }, waves, { up, down }] = [this.strata[j], this.waves[j], amplitudes[j]];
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

  private controlMotion(amplitudes: Amplitudes[], omega: number): Complex {
    const { control, type, angle } = this.incident;
    if (control === 'incident' || (control !== 'surface' && this.profile.base === 'rigid')) return [1, 0];
    const last = this.waves.length - 1;
    const base = this.waves[last];
    const motion =
      control === 'outcrop'
        ? multiply(plus(base.up, multiply(base.down, this.surfaceReflection(base))), amplitudes[last].up)
        : this.atDepth(amplitudes, omega, control === 'surface' ? 0 : this.strata[last].top);
    const value = entry(motion, type === 'P' ? 1 : 0, 0);
    if (
      modulus(value) >
      1e-9 * (angle === 0 ? 0 : Math.max(...this.rows.motion.map((i) => modulus(entry(motion, i, 0))), 1e-3))
    )
      return value;
    throw new InputError(
      `At ${show(omega / (2 * Math.PI))} Hz, ${type} waves at ${show(angle)}° leave the ${control} control point at rest along ${{ P: 'z', SV: 'x', SH: 'y' }[type]}, so it cannot set their amplitude. Use the control "incident".`,
    );
  }

  /** A column with a row for each point and each of the first `components` of `layouts[wave]`. */
  at(frequency: number, points: ArrayLike<number>, components = layouts[this.wave].components.length): ComplexMatrix {
    const omega = 2 * Math.PI * frequency;
    const amplitudes = this.amplitudes(omega);
    const factor = divide([this.incident.amplitude, 0], this.controlMotion(amplitudes, omega));
    const depths = new Map<number, ComplexMatrix>();
    const field = zeros((components * points.length) / 2, 1);
    const deepest = bedrockDepth(this.strata);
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
