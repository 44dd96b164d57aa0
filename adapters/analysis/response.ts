import type { MeshOptions } from '../../src/bem/mesh.js';
import type { GreensProvider } from '../../src/green/provider.js';
import { waveTypes, type AnyWave, type Wave } from '../../src/green/waves.js';
import { warnOfIncidentWave } from '../../src/ssi/incident-warnings.js';
import { pointsIn } from '../../src/ssi/problem.js';
import type { AnyProblem } from '../../src/ssi/problem-3d.js';
import { respond, type Response } from '../../src/ssi/response.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import { checkAnalysis, interactionOf, type Meshing } from './setup.js';
import { sweep, type Analysis, type SweepOptions } from '../../src/sweep/sweep.js';

export interface ResponseOptions<W extends AnyWave = Wave> extends SweepOptions<W> {
  /** Whether to give the stresses at the points too, in 2D. */
  readonly stresses?: boolean;
  /** Default: order 3 and refinement 1.3, or for stresses order 4 and refinement 1.5; in 3D, order 3 and refinement 1. */
  readonly mesh?: MeshOptions;
}

export const responseAnalysis: Analysis<{ problem: AnyProblem } & Meshing, Response, AnyWave> = {
  name: 'response',
  prepare(soil, wave, { problem, mesh, stresses = false }, frequencies, warn) {
    const site = interactionOf(soil, wave, problem, { mesh, stresses }, frequencies[0], warn);
    warnOfIncidentWave(
      site.freeField,
      { frequencies },
      site.places.map(([x]) => x),
      warn,
    );
    return (frequency, warn) => respond(site, frequency, stresses, warn);
  },
};

/**
 * The steady state of foundations, buildings and cavities under forces, pressures and incident waves, at each
 * frequency: impedances, motions, and the soil's field at `problem.points`.
 */
export async function response(
  soil: GreensProvider,
  problem: AnyProblem,
  options: ResponseOptions<AnyWave>,
): Promise<Response[]> {
  const wave = checkAnalysis('response', soil, options, ['frequencies', 'stresses'], problem);
  const { stresses = false, mesh, frequencies } = options;
  const values = pointsIn(waveTypes[wave] ?? waveTypes.psv, problem?.points).length * (frequencies?.length ?? 0);
  requireWithinLimit('points × frequencies', values, limits.fieldValues, 'Use fewer of either, or several calls.');
  return sweep(responseAnalysis, soil, { problem, mesh, stresses }, { ...options, wave });
}
