// An incident wave as a user describes it, and what the free field needs of each kind.
import type { Axis, Wave } from '../green/waves.js';
import type { Complex } from '../numerics/complex.js';
import type { ComplexMatrix } from '../numerics/matrix.js';
import type { Profile } from '../soil/profile.js';
import { requireBetween, requireFinite, requireInteger, requireKeys, requireOneOf } from '../support/checks.js';
import { InputError, show } from '../support/errors.js';

const CONTROLS = ['incident', 'outcrop', 'within', 'surface'] as const;
/** Each kind's wave type, and the direction in which its control motion is measured. */
const KINDS = {
  SH: { wave: 'sh', axis: 'y' },
  SV: { wave: 'psv', axis: 'x' },
  P: { wave: 'psv', axis: 'z' },
  Rayleigh: { wave: 'psv', axis: 'z' },
  Love: { wave: 'sh', axis: 'y' },
} as const;
export const SURFACE_WAVES = ['Rayleigh', 'Love'] as const;
export const MOST_MODES = 1000;

/** A plane wave that rises through the halfspace, a motion of rigid bedrock, or a surface wave that runs along x. */
export interface IncidentWave {
  /** At an angle a, SV moves the soil along (x, z) = (cos a, sin a), P along (−sin a, cos a), and SH along y. */
  readonly type: keyof typeof KINDS;
  /**
   * Degrees from the vertical, positive for a wave that travels toward +x. Default 0, the only one on rigid bedrock.
   * A surface wave has 90, its default, or −90.
   */
  readonly angle?: number;
  /** In 3D: degrees from x toward y by which the whole wave is turned, with its motion and its origin. Default 0. */
  readonly azimuth?: number;
  /** Of the control motion, m. Default 1. */
  readonly amplitude?: number;
  /**
   * The motion that has this amplitude: the `incident` wave alone at the top of the halfspace (the default), an
   * `outcrop` of the halfspace, its top `within` the site, or the site's `surface`. The last three are measured along y
   * for SH, x for SV and z for P. On rigid bedrock the first three are all the bedrock's motion. A surface wave has
   * `surface` alone.
   */
  readonly control?: (typeof CONTROLS)[number];
  /** The x of the control motion, m. Default 0. */
  readonly origin?: number;
  /** Of a surface wave, from 0 for the slowest, the fundamental. Default 0. */
  readonly mode?: number;
  /** Of a Rayleigh wave's control motion. Default `z`. */
  readonly direction?: 'x' | 'z';
}

export type CheckedWave = IncidentWave & Required<Omit<IncidentWave, 'mode' | 'direction'>>;

/** The field down the site at the wave's origin, at one frequency and to any scale. */
export interface Column {
  /** Its control motion. */
  readonly control: Complex;
  /** The displacements, then the stresses over −iω. */
  at(z: number): ComplexMatrix;
}

export interface SiteWave {
  slownessAt(frequency: number): Complex;
  waveOverControl(frequency: number): number;
  column(frequency: number): Column;
}

export const waveOfIncident = ({ type }: IncidentWave): Wave => KINDS[type]?.wave ?? 'psv';
export const controlAxisOf = ({ type, direction }: IncidentWave): Axis => direction ?? KINDS[type].axis;
export const isSurfaceWave = ({ type }: IncidentWave): boolean => SURFACE_WAVES.some((one) => one === type);

function checkSurfaceWave({ type, angle, control, mode = 0, direction }: CheckedWave): void {
  requireInteger('The mode of the incident wave', mode, 0, MOST_MODES);
  if (direction !== undefined) requireOneOf('The direction of the control motion', direction, ['x', 'z']);
  if (Math.abs(angle) !== 90)
    throw new InputError(
      `A ${type} wave runs along the surface, not at ${show(angle)}°. Give the angle 90 (toward +x) or -90, or leave it out.`,
    );
  if (control !== 'surface')
    throw new InputError(`A ${type} wave has its amplitude at the surface. Leave out the control "${control}".`);
}

export function checkIncident(given: IncidentWave, profile: Profile | undefined, mayTurn = false): CheckedWave {
  requireKeys('The incident wave', given, [
    'type',
    'angle',
    'azimuth',
    'amplitude',
    'control',
    'origin',
    'mode',
    'direction',
  ]);
  const isSurface = isSurfaceWave(given);
  const wave = {
    ...given,
    type: requireOneOf('The type of the incident wave', given.type, Object.keys(KINDS) as IncidentWave['type'][]),
    angle: requireBetween('The angle of incidence, in degrees,', given.angle ?? (isSurface ? 90 : 0), -90, 90),
    azimuth: requireBetween('The azimuth of the incident wave, in degrees,', given.azimuth ?? 0, -360, 360),
    amplitude: requireFinite('The amplitude of the incident wave', given.amplitude ?? 1),
    control: requireOneOf('The control motion', given.control ?? (isSurface ? 'surface' : 'incident'), CONTROLS),
    origin: requireFinite('The origin of the incident wave', given.origin ?? 0),
  };
  if (!profile) throw new InputError('An incident wave needs a layered site, but this soil model has no profile.');
  if (wave.azimuth !== 0 && !mayTurn)
    throw new InputError(
      'A wave with an azimuth leaves the section. Give 3D foundations and points, or leave the azimuth out.',
    );
  if (wave.direction !== undefined && wave.type !== 'Rayleigh')
    throw new InputError(`Only a Rayleigh wave takes a direction. Leave it out for ${wave.type} waves.`);
  if (isSurface) checkSurfaceWave(wave);
  else if (wave.mode !== undefined)
    throw new InputError(`Only Rayleigh and Love waves have modes. Leave the mode out for ${wave.type} waves.`);
  else if (profile.base === 'rigid' && wave.angle !== 0) {
    throw new InputError(
      `Rigid bedrock moves as a whole, so no wave leaves it at ${show(wave.angle)}°. Use the angle 0, or a halfspace as the base.`,
    );
  }
  return wave;
}
