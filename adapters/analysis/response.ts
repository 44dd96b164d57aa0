import type { Resolution } from '../../src/bem/gaps.js';
import type { MeshOptions } from '../../src/bem/mesh.js';
import type { GreensProvider } from '../../src/green/provider.js';
import { warnOfIncidentWave } from '../../src/ssi/incident-warnings.js';
import { Interaction } from '../../src/ssi/interaction.js';
import { pointsOf, type Problem } from '../../src/ssi/problem.js';
import { respond, type Response } from '../../src/ssi/response.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import { checkAnalysis, soilOf, studyMesh } from './setup.js';
import { sweep, type Analysis, type SweepOptions } from '../../src/sweep/sweep.js';

export interface ResponseOptions extends SweepOptions {
  /** Whether to give the stresses at the points too. */
  readonly stresses?: boolean;
  /** Default: order 3 and refinement 1.3, or for stresses order 4 and refinement 1.5. */
  readonly mesh?: MeshOptions;
}

interface Input {
  readonly problem: Problem;
  readonly mesh: Resolution;
  readonly stresses: boolean;
}

export const responseAnalysis: Analysis<Input, Response> = {
  name: 'response',
  prepare(soil, wave, { problem, mesh, stresses }, frequencies, warn) {
    const site = new Interaction(soilOf(soil, wave), problem, mesh, frequencies[0], warn);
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
export async function response(soil: GreensProvider, problem: Problem, options: ResponseOptions): Promise<Response[]> {
  const wave = checkAnalysis('response', soil, options, ['frequencies', 'stresses'], problem);
  const { stresses = false, mesh, frequencies } = options;
  const values = pointsOf(problem?.points).length * (frequencies?.length ?? 0);
  requireWithinLimit('points × frequencies', values, limits.fieldValues, 'Use fewer of either, or several calls.');
  return sweep(
    responseAnalysis,
    soil,
    { problem, mesh: studyMesh(mesh, problem, stresses), stresses },
    { ...options, wave },
  );
}
