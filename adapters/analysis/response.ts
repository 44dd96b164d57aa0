import type { Resolution } from '../../src/bem/gaps.js';
import type { MeshOptions } from '../../src/bem/mesh.js';
import type { GreensProvider } from '../../src/green/provider.js';
import { Interaction } from '../../src/ssi/interaction.js';
import { pointsOf, type Problem } from '../../src/ssi/problem.js';
import { respond, type Response } from '../../src/ssi/response.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import { checkAnalysis, soilOf, studyMesh, waveOf } from './setup.js';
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
  /** The highest frequency of the whole sweep, Hz. */
  readonly highest: number;
}

export const responseAnalysis: Analysis<Input, Response> = {
  name: 'response',
  prepare(soil, wave, { problem, mesh, stresses, highest }) {
    const site = new Interaction(soilOf(soil, wave), problem, mesh, highest);
    return (frequency, warn) => {
      site.notes.forEach((note) => warn(note));
      return respond(site, frequency, stresses, warn);
    };
  },
};

/**
 * The steady state of foundations, buildings and cavities under forces, pressures and incident waves, at each
 * frequency: impedances, motions, and the soil's field at `problem.points`.
 */
export async function response(soil: GreensProvider, problem: Problem, options: ResponseOptions): Promise<Response[]> {
  checkAnalysis('response', soil, options, ['frequencies', 'stresses']);
  const { stresses = false, mesh, frequencies } = options;
  const values = pointsOf(problem?.points).length * (frequencies?.length ?? 0);
  requireWithinLimit('points × frequencies', values, limits.fieldValues, 'Use fewer of either, or several calls.');
  const highest = Array.from(frequencies ?? []).reduce((a, b) => Math.max(a, b), 0);
  return sweep(
    responseAnalysis,
    soil,
    { problem, mesh: studyMesh(mesh, problem, stresses), stresses, highest },
    { ...options, wave: waveOf(soil, problem, options) },
  );
}
