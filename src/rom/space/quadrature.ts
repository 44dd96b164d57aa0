// How finely a band's wavenumber integrals are taken. Their error is absolute, and to the fit it is noise.
import { leastDamping } from '../../soil/layers.js';
import { ToleranceError } from '../../support/errors.js';
import { softestLayers, type Box } from './model.js';
import { Sampler, type State } from './sampler.js';
import type { Scales } from './scales.js';
import { sampleError, SHARP_WIDTH } from './state-axes.js';
import { StateSamples } from './state-samples.js';

// Shares of the tolerance: that of the first rule tried, which mostly errs by far less, and the noise that may remain.
export const QUADRATURE_SHARE = 0.6;
const NOISE_SHARE = 0.1;
/** Each try is this much finer, and the noise is measured against a rule that is finer still. */
const FINER = 0.2;
const REFERENCE = 0.01;
const FINEST = 1e-10;

/** The loosest tolerance at which the sample points of some states, the highest first, have little noise. */
function quietQuadrature(box: Box, tolerance: number, scales: Scales, states: readonly State[]): number {
  const samplesAt = (quadrature: number): StateSamples =>
    new StateSamples(new Sampler(box, quadrature, false), scales, states[0].frequency);
  let quadrature = QUADRATURE_SHARE * tolerance * Math.min(...scales.decay);
  for (; quadrature > FINEST; quadrature *= FINER) {
    const [tried, exact] = [samplesAt(quadrature), samplesAt(REFERENCE * quadrature)];
    if (states.every((state) => sampleError(tried, tried.at(state), exact.at(state)) <= NOISE_SHARE * tolerance)) break;
  }
  return Math.max(FINEST, quadrature);
}

/** The result of `work` with quiet integrals. Noise at other states can pass for a resonance, which a second try rules out. */
export async function withQuadrature<Result>(
  box: Box,
  tolerance: number,
  scales: Scales,
  states: readonly State[],
  work: (quadrature: number) => Promise<Result>,
): Promise<Result> {
  const quadrature = quietQuadrature(box, tolerance, scales, states);
  try {
    return await work(quadrature);
  } catch (error) {
    if (!(error instanceof ToleranceError) || leastDamping(softestLayers(box)) < SHARP_WIDTH) throw error;
    return work(Math.max(FINEST, REFERENCE * quadrature));
  }
}
