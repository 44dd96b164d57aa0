// A plane P, SV or SH wave that rises through a layered site.
import { waveTypes, type Wave } from '../green/waves.js';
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
  type ComplexMatrix,
} from '../numerics/matrix.js';
import { range } from '../numerics/sequences.js';
import { solve } from '../numerics/solve.js';
import { layerIndex, layersOf, type Layers } from '../soil/layers.js';
import { wavenumbers, type Medium } from '../soil/medium.js';
import type { Profile } from '../soil/profile.js';
import { InputError, show } from '../support/errors.js';
import { controlAxisOf, waveOfIncident, type CheckedWave, type Column, type SiteWave } from './incident-wave.js';

/** The least vertical slowness, against the whole. In a layer a smaller one would drown the field in rounding. */
const LEAST_STEEPNESS = { layer: 1e-6, halfspace: 1e-12 };
/** A smaller control motion of an oblique wave, against that of its point, is rounding. */
const AT_REST = 1e-9;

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
  const { dilates } = waveTypes[wave];
  const slownesses = dilates ? [pressure, shear] : [shear];
  const vertical = slownesses.map((s) => {
    const q = sqrt(times(subtract(s, p), add(s, p)));
    // The root that travels down or, past the critical angle, decays downward.
    return modulus(q) < least * modulus(s) ? scale(s, least) : scale(q, q[0] > q[1] ? 1 : -1);
  });
  const fields = (j: number, q: Complex): Complex[] => {
    if (!dilates) return [[1, 0], times(mu, p), times(mu, q)];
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
export const delay = (omega: number, slowness: Complex, length: number): Complex =>
  exp(times([0, -omega * length], slowness));

function travel({ vertical }: PlaneWaves, omega: number, length: number): ComplexMatrix {
  return matrixOf(vertical.length, vertical.length, (i, j) => (i === j ? delay(omega, vertical[i], length) : [0, 0]));
}

/** A layer's downgoing amplitudes at its top, and its upgoing ones at its bottom (the halfspace's at its top). */
interface Amplitudes {
  readonly down: ComplexMatrix;
  readonly up: ComplexMatrix;
}

export class BodyWave implements SiteWave {
  /** With damping it is complex: the wave fades as it travels. */
  private readonly slowness: Complex;
  private readonly controlRow: number;
  private readonly layers: Layers;
  private readonly waves: PlaneWaves[];
  /** The rows of the displacements, and of the tractions on a level plane. */
  private readonly rows: { motion: number[]; traction: number[] };

  constructor(
    private readonly profile: Profile,
    private readonly incident: CheckedWave,
  ) {
    const wave = waveOfIncident(incident);
    this.layers = layersOf(profile);
    const sine = Math.sin((incident.angle * Math.PI) / 180);
    this.slowness = scale(slownessesOf(this.layers.at(-1)!)[incident.type === 'P' ? 'pressure' : 'shear'], sine);
    this.waves = this.layers.map((layer) =>
      planeWaves(wave, layer, this.slowness, LEAST_STEEPNESS[Number.isFinite(layer.bottom) ? 'layer' : 'halfspace']),
    );
    const { loads, traction } = waveTypes[wave];
    this.rows = { motion: range(loads.length), traction: traction.map((row) => row.at(-1)!).sort() };
    this.controlRow = loads.indexOf(controlAxisOf(incident));
  }

  slownessAt(): Complex {
    return this.slowness;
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
      `At ${show(omega / (2 * Math.PI))} Hz, ${type} waves at ${show(angle)}° leave the ${control} control point at rest along ${controlAxisOf(this.incident)}, so it cannot set their amplitude. Use the control "incident".`,
    );
  }

  column(frequency: number): Column {
    const omega = 2 * Math.PI * frequency;
    const amplitudes = this.amplitudes(omega);
    return { control: this.controlMotion(amplitudes, omega), at: (z) => this.atDepth(amplitudes, omega, z) };
  }
}
