// The layers of a provider that has no profile, as far as its own answers show them.
import { norm } from '../numerics/matrix.js';
import type { LayerOutline } from '../soil/confinement.js';
import { nearestFrequency } from './check-provider.js';
import type { GreensProvider } from './provider.js';
import { waveTypes } from './waves.js';

/** Against the covered thickness of a layer: so near a load, its images add a millionth to Kelvin's field. */
const NEAR = 1e-6;
/** On rigid bedrock, displacements are less than this share of those a little above it. */
const AT_REST = 1e-4;

/** What a provider cannot tell is taken at its worst, which only makes a mesh finer. */
function orInfinity(value: () => number): number {
  try {
    return value() || Infinity;
  } catch {
    return Infinity;
  }
}

/** Cp/Cs between two depths. Level with a vertical line load, Kelvin's shear stress is (Cs/Cp)² / (2π r). */
function velocityRatio(provider: GreensProvider, top: number, bottom: number): number {
  const { coverage } = provider;
  // Without motion in the plane, no volume changes.
  if (!coverage.waves.includes('psv')) return 1;
  const [from, to] = [Math.max(top, coverage.depth[0]), Math.min(bottom, coverage.depth[1], top + 1)];
  if (!(to > from)) return Infinity;
  const [z, r] = [(from + to) / 2, NEAR * (to - from)];
  const { components, loads } = waveTypes.psv;
  const at = 2 * (components.indexOf('szx') * loads.length + loads.indexOf('z'));
  return orInfinity(() => {
    const values = provider
      .at('psv', nearestFrequency(coverage, 1))
      .matrix(Float64Array.of(0, z), Float64Array.of(r, z), { part: 'singular' });
    return 1 / Math.sqrt(2 * Math.PI * r * norm(values, at, at + 2));
  });
}

/** Whether the coverage ends on an interface that does not move. */
function endsOnBedrock(provider: GreensProvider): boolean {
  const { depth, interfaces, waves, maxOffset, tolerance } = provider.coverage;
  if (interfaces.length < 2 || depth[1] !== interfaces.at(-1)) return false;
  const { pairLength, displacementLength } = waveTypes[waves[0]];
  const gap = Math.min((depth[1] - Math.max(depth[0], interfaces.at(-2)!)) / 2, maxOffset);
  const share = orInfinity(() => {
    const [source, receivers] = [
      Float64Array.of(0, depth[1] - gap),
      Float64Array.of(gap, depth[1], gap, depth[1] - gap),
    ];
    const values = provider
      .at(waves[0], nearestFrequency(provider.coverage, 1))
      .matrix(source, receivers, { part: 'total' });
    return (
      Number.MIN_VALUE + norm(values, 0, displacementLength) / norm(values, pairLength, pairLength + displacementLength)
    );
  });
  return share < Math.max(AT_REST, 10 * tolerance);
}

export function apparentLayers(provider: GreensProvider): LayerOutline[] {
  const { interfaces } = provider.coverage;
  const tops = endsOnBedrock(provider) ? interfaces.slice(0, -1) : interfaces;
  const layers = tops.map((top, i) => {
    const bottom = interfaces[i + 1] ?? Infinity;
    const inside = Math.min((top + bottom) / 2, top + 1);
    return {
      top,
      bottom,
      cs: orInfinity(() => provider.wavelength(1, inside, inside)),
      ratio: velocityRatio(provider, top, bottom),
    };
  });
  // One wavelength for all depths says nothing of the contrasts.
  return layers.every(({ cs }) => cs === layers[0].cs) ? layers.map((layer) => ({ ...layer, cs: undefined })) : layers;
}
