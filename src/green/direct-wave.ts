import type { Complex } from '../numerics/complex.js';
import type { Medium } from '../soil/medium.js';
import { LineWave } from './line-wave.js';
import type { Part } from './provider.js';
import { StokesWave } from './stokes-wave.js';
import type { AnyWave } from './waves.js';

/**
 * The full-space solution, in three terms: Kelvin's static solution (the singular part), a dynamic excess that is
 * bounded at the source (the remainder), and a `constant` displacement along the load, which `add` leaves out. It is
 * given as the radial fields of its wave type, in the plane y = 0.
 */
export interface DirectWave {
  readonly constant: Complex;
  /** Adds a part of the field at (dx, dz) from the source to out[at…]. */
  add(part: Part, dx: number, dz: number, out: Float64Array, at: number): void;
  addConstant(out: Float64Array, at: number): void;
}

export const directWaves: Readonly<Record<AnyWave, (medium: Medium, omega: number) => DirectWave>> = {
  psv: (medium, omega) => new LineWave(medium, omega, true),
  sh: (medium, omega) => new LineWave(medium, omega, false),
  '3d': (medium, omega) => new StokesWave(medium, omega),
};
