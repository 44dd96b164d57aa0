// The motion of a layered site, with nothing built on it, under an incident wave.
import { waveTypes, type Axis, type Wave } from '../green/waves.js';
import { divide, times, type Complex } from '../numerics/complex.js';
import { entry, zeros, type ComplexMatrix } from '../numerics/matrix.js';
import { bedrockDepth, layersOf, type Layers } from '../soil/layers.js';
import type { Profile } from '../soil/profile.js';
import { InputError, OutOfRangeError, show } from '../support/errors.js';
import { BodyWave, delay } from './body-wave.js';
import { controlAxisOf, isSurfaceWave, waveOfIncident, type CheckedWave, type SiteWave } from './incident-wave.js';
import { SurfaceWave } from './surface-wave.js';

export { checkIncident, waveOfIncident, type IncidentWave } from './incident-wave.js';

/** The free field of one wave on one site. It is exact, and holds from 0 Hz. */
export class FreeField {
  readonly wave: Wave;
  /** The direction of the control motion, and its place among the displacements. */
  readonly controlAxis: Axis;
  readonly controlRow: number;
  private readonly layers: Layers;
  private readonly site: SiteWave;

  constructor(
    profile: Profile,
    readonly incident: CheckedWave,
  ) {
    this.wave = waveOfIncident(incident);
    this.layers = layersOf(profile);
    this.site = new (isSurfaceWave(incident) ? SurfaceWave : BodyWave)(profile, incident);
    this.controlAxis = controlAxisOf(incident);
    this.controlRow = waveTypes[this.wave].loads.indexOf(this.controlAxis);
  }

  /** The horizontal slowness p, s/m. With damping it is complex: the wave fades as it travels. */
  slownessAt(frequency: number): Complex {
    return this.site.slownessAt(frequency);
  }

  /** The size of the wave over that of its control motion. */
  waveOverControl(frequency: number): number {
    return this.site.waveOverControl(frequency);
  }

  /** No wave takes longer to travel from the surface down to the base, or to `depth` if that is lower; s. */
  verticalTime(depth: number): number {
    const timeIn = ({ top, bottom, cs }: Layers[number]): number =>
      (Number.isFinite(bottom) ? bottom - top : Math.max(0, depth - top)) / cs;
    return this.layers.reduce((sum, layer) => sum + timeIn(layer), 0);
  }

  /** A column with a row for each point and each of the first `components` of `waveTypes[wave]`. */
  at(frequency: number, points: ArrayLike<number>, components = waveTypes[this.wave].components.length): ComplexMatrix {
    const omega = 2 * Math.PI * frequency;
    const [column, slowness] = [this.site.column(frequency), this.slownessAt(frequency)];
    const factor = divide([this.incident.amplitude, 0], column.control);
    const depths = new Map<number, ComplexMatrix>();
    const field = zeros((components * points.length) / 2, 1);
    const deepest = bedrockDepth(this.layers);
    for (let p = 0; 2 * p < points.length; p++) {
      const [x, z] = [points[2 * p], points[2 * p + 1]];
      if (z < 0 || z > deepest) {
        const message = `Point ${p + 1} is at z = ${show(z)} m, outside the soil, which reaches from 0 down to ${show(deepest)} m.`;
        throw new OutOfRangeError(message, 'depth', z, [0, deepest]);
      }
      if (!depths.has(z)) depths.set(z, column.at(z));
      const motion = times(factor, delay(omega, slowness, x - this.incident.origin));
      for (let c = 0; c < components; c++) {
        const value = times(entry(depths.get(z)!, c, 0), motion);
        field.data.set(
          c < waveTypes[this.wave].loads.length ? value : times(value, [0, -omega]),
          2 * (p * components + c),
        );
      }
    }
    if (field.data.every(Number.isFinite)) return field;
    throw new InputError(
      `At ${show(frequency)} Hz the free field overflows. Move the wave's origin nearer to the points, or lower the frequency.`,
    );
  }
}
