// One Rayleigh or Love mode of a site, as an incident wave.
import { LRUCache } from 'lru-cache';
import { waveTypes } from '../green/waves.js';
import { modulus, scale, times, type Complex } from '../numerics/complex.js';
import { matrixOf } from '../numerics/matrix.js';
import { layersOf, slowestVelocity } from '../soil/layers.js';
import type { Profile } from '../soil/profile.js';
import { InputError, show } from '../support/errors.js';
import { controlAxisOf, waveOfIncident, type CheckedWave, type Column, type SiteWave } from './incident-wave.js';
import { SiteModes } from './site-modes.js';

/** 0 Hz is the limit of a wave so long that it turns by this many radians over the depth of the layers. */
const STATIC_PHASE = 1e-4;
/** A smaller control motion, against the mode's largest, is rounding. */
const AT_REST = 1e-9;
/** A time history asks for the same few thousand frequencies several times. */
const KEPT_MODES = 8192;

interface Mode extends Column {
  readonly slowness: Complex;
  readonly largest: number;
}

export class SurfaceWave implements SiteWave {
  private readonly modes = new LRUCache<number, Mode>({ max: KEPT_MODES, memoMethod: (f) => this.solve(f) });

  constructor(
    private readonly profile: Profile,
    private readonly incident: CheckedWave,
  ) {}

  private solve(frequency: number): Mode {
    const { type, angle, mode = 0 } = this.incident;
    const layers = layersOf(this.profile);
    const omega = 2 * Math.PI * frequency || (STATIC_PHASE * slowestVelocity(layers)) / (layers.at(-1)!.top || 1000);
    const site = new SiteModes(this.profile, type === 'Rayleigh', omega);
    const roots = site.losslessRoots(mode + 2);
    if (roots.length <= mode)
      throw new InputError(
        `At ${show(frequency, 6)} Hz the site has ${roots.length === 0 ? `no ${type} wave` : `${type} modes up to ${roots.length - 1}, and no mode ${mode}`}. A mode travels only above its cut-off frequency, and only while it is slower than shear waves in the halfspace; a time history needs it from 0 Hz. See the site's dispersion curves.`,
      );
    const root = site.dampedRoot(roots, mode);
    const [k, { at, largest }] = [site.wavenumber(root, 1), site.shape(root)];
    // The wave fades the way that its energy travels, which on bedrock may be against its crests.
    const sense = Math.sign(angle) * (this.profile.base === 'rigid' && k[1] > 0 ? -1 : 1);
    const { components, loads } = waveTypes[waveOfIncident(this.incident)];
    const column: Column['at'] = (z) => {
      const values = at(z);
      return matrixOf(components.length, 1, (c) => {
        // The mirror x → −x negates a component once for each index x.
        const value = scale(values[c], sense ** (components[c].split('x').length - 1));
        return c < loads.length ? value : times(value, [0, 1 / omega]);
      });
    };
    const row = loads.indexOf(controlAxisOf(this.incident));
    const [re, im] = column(0).data.subarray(2 * row);
    return { slowness: scale(k, sense / omega), largest, control: [re, im], at: column };
  }

  slownessAt(frequency: number): Complex {
    return this.modes.memo(frequency).slowness;
  }

  waveOverControl(frequency: number): number {
    const { largest, control } = this.modes.memo(frequency);
    return largest / modulus(control);
  }

  column(frequency: number): Column {
    if (this.waveOverControl(frequency) * AT_REST < 1) return this.modes.memo(frequency);
    const { type, mode = 0 } = this.incident;
    throw new InputError(
      `At ${show(frequency, 6)} Hz, ${type} mode ${mode} leaves the surface at rest along ${controlAxisOf(this.incident)}, as one does that is trapped in a buried soft layer, so the surface cannot set its amplitude. Use another mode or direction.`,
    );
  }
}
