import type { Resolution } from '../../src/bem/gaps.js';
import type { GreensProvider } from '../../src/green/provider.js';
import { waveTypes } from '../../src/green/waves.js';
import { joinColumns, type ComplexMatrix } from '../../src/numerics/matrix.js';
import { groupBy, range } from '../../src/numerics/sequences.js';
import { FlexibleModel, nodalColumn, type FlexibleInterface, type SolvedInterface } from '../../src/ssi/flexible.js';
import { pointsOf, type Problem } from '../../src/ssi/problem.js';
import type { Response } from '../../src/ssi/response.js';
import { describe, InputError } from '../../src/support/errors.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import { sweep, type Analysis } from '../../src/sweep/sweep.js';
import type { ResponseOptions } from './response.js';
import { checkAnalysis, requirePlane, soilOf, studyMesh } from './setup.js';

interface Input {
  readonly edges: FlexibleInterface;
  readonly points: Problem['points'];
  /** By frequency, with a column for each time that it is listed. */
  readonly displacements: Map<number, ComplexMatrix>;
  readonly mesh: Resolution;
  readonly stresses: boolean;
}

export const interfaceResponseAnalysis: Analysis<Input, Response[]> = {
  name: 'interface response',
  prepare(soil, wave, { edges, points, displacements, mesh, stresses }, frequencies, warn) {
    const model = new FlexibleModel(soilOf(soil, wave), edges, mesh, frequencies, warn, points);
    return (frequency, warn) => model.respond(frequency, displacements.get(frequency)!, stresses, warn);
  },
};

/** The field at `points` around a finite element model, from the displacements that it found for its interface. */
export async function interfaceResponse(
  soil: GreensProvider,
  solved: SolvedInterface,
  options: ResponseOptions,
): Promise<Response[]> {
  const wave = requirePlane(
    'interfaceResponse',
    checkAnalysis('interfaceResponse', soil, options, ['frequencies', 'stresses'], solved),
  );
  const { displacements: given, points, ...edges } = solved ?? {};
  const { stresses = false } = options;
  const frequencies = Array.from(options.frequencies ?? []);
  if (!Array.isArray(given) || given.length !== frequencies.length) {
    throw new InputError(
      `displacements must be a list with one entry for each of the ${frequencies.length} frequencies, not ${Array.isArray(given) ? `a list of ${given.length}` : describe(given)}.`,
    );
  }
  const [pointCount, nodeCount] = [pointsOf(points).length, pointsOf(edges.nodes).length];
  if (pointCount === 0) throw new InputError('There is nothing to report. Give points in the soil.');
  const values = pointCount * frequencies.length;
  requireWithinLimit('points × frequencies', values, limits.fieldValues, 'Use fewer of either, or several calls.');
  const listed = groupBy(range(frequencies.length), (i) => frequencies[i]);
  const columnOf = (i: number): ComplexMatrix =>
    nodalColumn(`The displacements at frequency ${i + 1}`, given[i], nodeCount, waveTypes[wave].loads);
  const displacements = new Map([...listed].map(([frequency, all]) => [frequency, joinColumns(all.map(columnOf))]));
  const input = {
    edges,
    points,
    displacements,
    stresses,
    mesh: studyMesh(options.mesh, { points, solids: edges.solids }, stresses),
  };
  const found = await sweep(interfaceResponseAnalysis, soil, input, { ...options, wave });
  return found.map((responses, i) => responses[listed.get(frequencies[i])!.indexOf(i)]);
}
