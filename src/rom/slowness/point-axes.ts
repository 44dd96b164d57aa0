// Nodes in μ, λ, frequency and slowness: as many as interpolation needs, however many values were asked for. The
// spectrum's poles lie about β, the damping ratio, off each logarithmic axis, so that sets the gaps.
import { gradedPoints, SampleAxis, STENCIL } from '../../numerics/sample-axis.js';
import { linspace, range } from '../../numerics/sequences.js';
import { leastDamping, type Layers } from '../../soil/layers.js';
import { LimitError } from '../../support/errors.js';
import { limits } from '../../support/limits.js';
import type { LameRanges } from '../rom.js';
import { endsOf, type SlownessScope, type StoredSamples } from './model.js';

/** Below this damping ratio the peaks are too sharp to interpolate. */
export const LEAST_DAMPING = 0.002;
const LAME_SAMPLES = 21;
/** Far from every pole, as a distance on a logarithmic axis. */
const FAR = 0.5;
/** A pole that lies along the axis counts as this much nearer, since stencils reach toward it. */
const ALONG = 0.35;

export const samplesOf = ({ nodes, pieces }: SampleAxis): StoredSamples => ({ nodes, pieces });

export function resolvedDamping(layers: Layers): number {
  return Math.max(LEAST_DAMPING, leastDamping(layers));
}

/** The layers, or the halfspace if there are none: what damps the resonances. */
export const resonators = (layers: Layers): Layers =>
  layers.filter(({ bottom }) => bottom < Infinity || layers.length === 1);

/** The time that a shear wave takes from the surface to the base, or to `deepest` if that is lower; s. */
export function travelTime(layers: Layers, deepest: number): number {
  return layers.reduce(
    (time, { top, bottom, cs }) => time + Math.max(0, (bottom < Infinity ? bottom : deepest) - top) / cs,
    0,
  );
}

/** How many gaps must fit between the axis and a pole for interpolation to be within `tolerance` at its peak. */
function gapsToPole(tolerance: number): number {
  const error = (gaps: number): number =>
    range(STENCIL / 2).reduce((product, j) => product / (1 + (gaps / (j + 0.5)) ** 2), 1);
  let gaps = 1;
  while (error(gaps) > tolerance) gaps += 0.1;
  return gaps;
}

function refined(name: string, values: readonly number[], gapAt: (value: number) => number): StoredSamples {
  const nodes = [values[0]];
  for (let i = 1; i < values.length; i++) {
    const points = gradedPoints(values[i - 1], values[i], gapAt, limits.slownessNodes - nodes.length);
    if (!points) {
      throw new LimitError(
        `Interpolating in ${name} would take over ${limits.slownessNodes} nodes. Narrow its range, loosen the tolerance, or keep to the given values (gridOnly, --grid-only).`,
      );
    }
    nodes.push(...points.slice(1));
  }
  if (nodes.length > 1) {
    // One-sided stencils are poorer, so the outer gaps are halved.
    for (const i of new Set([nodes.length - 1, 1])) nodes.splice(i, 0, (nodes[i - 1] + nodes[i]) / 2);
  }
  return samplesOf(new SampleAxis(nodes));
}

function lameAxis(name: 'mu' | 'lambda', lame: LameRanges | null, gapAt: (value: number) => number): StoredSamples {
  const [min, max] = lame?.[name] ?? [0, 0];
  return refined(name, linspace(min, max, min < max ? LAME_SAMPLES : 1), gapAt);
}

/** `sites` are the layers at the corners of the Lamé ranges, softest first. */
export function pointAxes(
  { grid, lame }: Pick<SlownessScope, 'grid' | 'lame'>,
  sites: readonly Layers[],
  tolerance: number,
  nodes: 'fewest' | 'through grid' | 'grid only',
): Pick<SlownessScope['axes'], 'mu' | 'lambda' | 'frequency' | 'slowness'> {
  const [soft] = sites;
  const gaps = gapsToPole(tolerance);
  const [damping, layerDamping] = [resolvedDamping(soft), resolvedDamping(resonators(soft))];
  const slowest = Math.min(...soft.map(({ cs }) => cs));
  const fastest = Math.max(...sites.flat().map((s) => Math.sqrt(s.constrainedModulus[0] / s.density)));
  const time = travelTime(soft, Math.max(endsOf(grid.depth)[1], endsOf(grid.source)[1]));
  // Mass on a soft spring resonates well below the quarter wavelength; Dunkerley's sum bounds that from below.
  let [mass, compliance] = [0, 0];
  for (const { top, bottom, density, shearModulus } of soft.filter((layer) => layer.bottom < Infinity)) {
    compliance += ((mass + (density * (bottom - top)) / 2) * (bottom - top)) / shearModulus[0];
    mass += density * (bottom - top);
  }
  const firstResonance = 1 / (2 * Math.PI * Math.sqrt(compliance));
  const frequencyPole = (f: number): number =>
    Math.min(FAR, 0.3 / (f * time), Math.hypot(layerDamping, ALONG * Math.max(0, Math.log(firstResonance / f))));
  // Surface waves are a little slower than shear waves; near p = 0 the poles swing away from the axis.
  const slownessPole = (p: number): number =>
    Math.min(
      FAR,
      Math.hypot(damping / Math.min(1, 1.2 * p * fastest) ** 2, ALONG * Math.max(0, Math.log((p * slowest) / 1.15))),
    );
  const leastMu = lame ? soft[lame.layer - 1].shearModulus[0] : 0;
  const axis = (name: 'frequency' | 'slowness', pole: (value: number) => number): StoredSamples =>
    nodes === 'grid only'
      ? samplesOf(SampleAxis.discrete(grid[name]))
      : refined(
          name,
          nodes === 'fewest' ? [...new Set(endsOf(grid[name]))] : grid[name],
          (value) => (value * pole(value)) / gaps,
        );
  return {
    mu: lameAxis('mu', lame, (mu) => (2 * damping * mu) / gaps),
    lambda: lameAxis('lambda', lame, (lambda) => (2 * damping * (lambda + 2 * leastMu)) / gaps),
    frequency: axis('frequency', frequencyPole),
    slowness: axis('slowness', slownessPole),
  };
}
