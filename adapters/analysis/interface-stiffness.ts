import type { MeshOptions } from '../../src/bem/mesh.js';
import type { GreensProvider } from '../../src/green/provider.js';
import { FlexibleModel, type FlexibleInterface, type InterfaceStiffness } from '../../src/ssi/flexible.js';
import { limits, requireWithinLimit } from '../../src/support/limits.js';
import { checkAnalysis, requirePlane, soilOf, studyMesh } from './setup.js';
import { sweep, type Analysis, type SweepOptions } from '../../src/sweep/sweep.js';

export interface InterfaceOptions extends SweepOptions {
  readonly mesh?: MeshOptions;
}

export const interfaceAnalysis: Analysis<{ edges: FlexibleInterface; mesh: MeshOptions }, InterfaceStiffness> = {
  name: 'interface',
  prepare(soil, wave, { edges, mesh }, frequencies, warn) {
    const model = new FlexibleModel(soilOf(soil, wave), edges, { ...mesh, oversampling: 1 }, frequencies, warn);
    return (frequency, warn) => model.at(frequency, warn);
  },
};

/** The soil's dynamic stiffness matrix on the nodes of a finite element model, and an incident wave's load on them. */
export async function interfaceStiffness(
  soil: GreensProvider,
  edges: FlexibleInterface,
  options: InterfaceOptions,
): Promise<InterfaceStiffness[]> {
  const wave = requirePlane(
    'interfaceStiffness',
    checkAnalysis('interfaceStiffness', soil, options, ['frequencies'], edges),
  );
  const entries = (2 * (edges?.nodes?.length ?? 0)) ** 2 * (options.frequencies?.length ?? 0);
  requireWithinLimit('matrix entries over all frequencies', entries, 2 * limits.fieldValues, 'Use several calls.');
  const mesh = edges?.solids?.length
    ? studyMesh(options.mesh, { solids: edges.solids })
    : { order: options.mesh?.order ?? 2, refinement: options.mesh?.refinement ?? 1 };
  return sweep(interfaceAnalysis, soil, { edges, mesh }, { ...options, wave });
}
