import { checkProfile, type Profile } from '../../soil/profile.js';
import { strataOf } from '../../soil/strata.js';
import { ExactSpectrum } from '../../stiffness/exact-spectrum.js';
import { allocateSpectrum, checkGrid, type SpectrumQuery } from './query.js';

/**
 * The displacements ũ(p, z, ω) of a unit line load at x = 0, in m² per N/m, with u(x) = 1/(2π) ∫ ũ exp(−ikx) dk and
 * k = pω. They are laid out as `[frequency][slowness][depth][component][load][re, im]`.
 */
export function spectrum(model: Profile, query: SpectrumQuery): Float64Array {
  const strata = strataOf(checkProfile(model));
  const grid = checkGrid(strata, query, [query.sourceDepth ?? 0]);
  const values = allocateSpectrum(grid);
  new ExactSpectrum(strata, grid).addGrid(strata, grid.frequencies, grid.slownesses, values);
  return values;
}
