// From a user's options to all that a build fixes before its first solve.
import { layouts, type Wave } from '../../green/fields.js';
import { SampleAxis } from '../../numerics/sample-axis.js';
import { checkProfile, materialsOf, type Profile } from '../../soil/profile.js';
import { bedrockDepth, layersOf, type Layers } from '../../soil/layers.js';
import type { ThinLayerMesh } from '../../stiffness/thin-layers.js';
import {
  requireBetween,
  requireInteger,
  requireKeys,
  requireOneOf,
  requirePositive,
  requireRange,
} from '../../support/checks.js';
import { InputError, printWarning, show, type WarningHandler } from '../../support/errors.js';
import { limits, requireWithinLimit } from '../../support/limits.js';
import type { WorkOptions } from '../../support/work.js';
import { CONVENTIONS } from '../file/header.js';
import type { LameRanges } from '../rom.js';
import { chooseMesh, meshAxis, reflectedAxis } from './depth-axes.js';
import {
  endsOf,
  ENRICHMENTS,
  lameCorners,
  LEAST_SLOWNESS,
  shapeOf,
  siteAt,
  type Enrichment,
  type SlownessScope,
} from './model.js';
import { LEAST_DAMPING, pointAxes, resonators, samplesOf, travelTime } from './point-axes.js';
import { checkGrid, type Load } from './query.js';

export interface SlownessBuildOptions extends WorkOptions {
  /** Default `psv`. */
  readonly wave?: Wave;
  /** Hz, above 0. */
  readonly frequencies: ArrayLike<number>;
  /** s/m, above 0. */
  readonly slownesses: ArrayLike<number>;
  /** Of the receivers, m. */
  readonly depths: ArrayLike<number>;
  /** m. Default `[0]`. */
  readonly sourceDepths?: ArrayLike<number>;
  /** One load alone. Default: all. */
  readonly load?: Load;
  /**
   * The relative Frobenius error over the grid, with each frequency scaled to unit norm. From 1e-6 to 0.1; default 1e-3,
   * or none if there is a `maxRank`.
   */
  readonly tolerance?: number;
  /** The most modes on any axis. If it keeps the model from the tolerance, the build warns and still returns it. */
  readonly maxRank?: number;
  /** Makes μ, λ or both of one layer further axes. */
  readonly lame?: LameRanges;
  /** Default `error`. */
  readonly enrichment?: Enrichment;
  /** Holds the given frequencies, slownesses and source depths and nothing between them, and so no wavefields. */
  readonly gridOnly?: boolean;
  /** The same seed gives the same file. Default 1. */
  readonly seed?: number;
  /** Default: print to the console. */
  readonly onWarning?: WarningHandler;
}

/** How to solve at a point: by thin layers, whose nodes from `firstNode` on are the depth axis, or else exactly. */
export interface Discretisation {
  readonly scope: SlownessScope;
  readonly thinLayers?: { readonly mesh: ThinLayerMesh; readonly firstNode: number };
}

/** A checked request. */
export interface Settings {
  readonly request: Omit<SlownessScope, 'part' | 'axes'>;
  readonly enrichment: Enrichment;
  readonly tolerance?: number;
  readonly maxRank?: number;
  readonly gridOnly: boolean;
  readonly seed: number;
}

export interface Plan extends Settings, Discretisation {
  /** The error to stop at. */
  readonly aim: number;
}

/** The shares of the aim that the mesh, and interpolation at the sharpest peak, may miss. */
const MESH_SHARE = 0.15;
const INTERPOLATION_SHARE = 1;

const sitesOf = (request: Settings['request']): Layers[] =>
  lameCorners(request.lame).map((corner) => layersOf(siteAt(request, corner)));

function checkLame(profile: Profile, given: LameRanges | undefined): LameRanges | null {
  if (!given) return null;
  requireKeys('lame', given, ['layer', 'mu', 'lambda']);
  const layer = requireInteger('lame.layer', given.layer, 1, materialsOf(profile).length);
  const [mu, lambda] = (['mu', 'lambda'] as const).map((key) => given[key] && requireRange(`lame.${key}`, given[key]));
  if (!mu && !lambda) throw new InputError('lame names a layer but no range. Give mu, lambda or both.');
  if (mu) requirePositive('lame.mu', mu[0]);
  return { layer, ...(mu && { mu }), ...(lambda && { lambda }) };
}

function checkRequest(site: Profile, options: SlownessBuildOptions): Settings['request'] {
  const profile = checkProfile(site);
  const layers = layersOf(profile);
  const { wave, frequencies, slownesses, depths, sources, loads } = checkGrid(
    layers,
    options,
    options.sourceDepths ?? [0],
  );
  const ascending = (name: string, values: readonly number[]): number[] => {
    const sorted = values.toSorted((a, b) => a - b).filter((v, i, all) => i === 0 || v - all[i - 1] > 1e-9 * v);
    requireWithinLimit(name, sorted.length, limits.slownessNodes / 2, 'Use fewer: the ROM interpolates between them.');
    return sorted;
  };
  const grid = {
    frequency: ascending('frequencies', frequencies),
    slowness: ascending('slownesses', slownesses),
    depth: ascending('depths', depths),
    source: ascending('source depths', sources),
  };
  if (grid.slowness[0] < LEAST_SLOWNESS) {
    throw new InputError(
      `A ROM samples slowness logarithmically, so it cannot start at ${show(grid.slowness[0])} s/m. Start above 0, such as at 0.01/cs.`,
    );
  }
  if (Math.max(grid.depth[0], grid.source[0]) >= bedrockDepth(layers) * (1 - 1e-9)) {
    throw new InputError('All receivers or all sources lie on the rigid bedrock, so nothing moves. Put some above it.');
  }
  const names = loads.map((load) => layouts[wave].loads[load] as Load);
  return { wave, profile, conventions: CONVENTIONS, loads: names, grid, lame: checkLame(profile, options.lame) };
}

export function checkSettings(site: Profile, options: SlownessBuildOptions): Settings {
  const request = checkRequest(site, options);
  const { grid, lame, profile } = request;
  const enrichment = requireOneOf('enrichment', options.enrichment ?? 'error', ENRICHMENTS);
  const seed = requireInteger('seed', options.seed ?? 1, 0, 2 ** 31 - 1);
  const maxRank =
    options.maxRank === undefined ? undefined : requireInteger('maxRank', options.maxRank, 1, limits.slownessRank);
  const tolerance =
    maxRank && options.tolerance === undefined
      ? undefined
      : requireBetween('tolerance', options.tolerance ?? 1e-3, 1e-6, 0.1);
  if (enrichment !== 'error' && lame && lame.layer > profile.layers.length) {
    throw new InputError(
      `The halfspace's constants do not separate in its stiffness, which enrichment "${enrichment}" needs. Use enrichment by error.`,
    );
  }
  const [soft] = sitesOf(request);
  requireWithinLimit(
    'shear wavelengths down the site',
    Math.round(endsOf(grid.frequency)[1] * travelTime(soft, Math.max(endsOf(grid.depth)[1], endsOf(grid.source)[1]))),
    limits.slownessWavelengths,
    'Lower the highest frequency, or take the exact spectrum of the profile.',
  );
  const undamped = resonators(soft).every(({ damping }) => damping < LEAST_DAMPING);
  if (undamped && !options.gridOnly) {
    (options.onWarning ?? printWarning)({
      name: 'AccuracyWarning',
      message: `With damping below ${LEAST_DAMPING} the spectrum's peaks are too sharp to interpolate. The ROM holds the given frequencies, slownesses and source depths only, and gives no wavefields.`,
    });
  }
  return { request, enrichment, tolerance, maxRank, gridOnly: undamped || Boolean(options.gridOnly), seed };
}

/** The axes and the mesh for an error of `aim`. `throughGrid` makes every value asked for a node. */
export function planBuild(settings: Settings, aim: number, throughGrid: boolean): Plan {
  const { request, enrichment, gridOnly } = settings;
  const { grid } = request;
  const sites = sitesOf(request);
  const [soft] = sites;
  const sharp = soft.some(({ damping }) => damping < LEAST_DAMPING);
  const nodes = gridOnly ? 'grid only' : throughGrid || sharp ? 'through grid' : 'fewest';
  const points = pointAxes(request, sites, INTERPOLATION_SHARE * aim, nodes);
  const checked = (plan: Plan): Plan => {
    const [rows, columns] = shapeOf(plan.scope).slice(-2);
    const remedy = 'Narrow the range of depths or of source depths, or lower the highest frequency.';
    requireWithinLimit('unknowns over depth and source depth', rows * columns, limits.slownessField, remedy);
    return plan;
  };
  // The kink along z = zs is not of low rank, nor can it be interpolated. It is the direct wave's, which has a closed form.
  if (grid.source.length > 1 && enrichment === 'error' && !gridOnly) {
    const depth = reflectedAxis(request, soft, grid.depth, aim, true);
    const source = reflectedAxis(request, soft, grid.source, aim, false);
    return checked({ ...settings, aim, scope: { ...request, part: 'reflected', axes: { ...points, depth, source } } });
  }
  const mesh = chooseMesh(request, sites, MESH_SHARE * aim);
  // The residual needs every unknown; solved slices need only the elements that hold receivers.
  const elementAt = (z: number): number => mesh.breaks.slice(0, -1).findLastIndex((top) => top <= z * (1 + 1e-11));
  const [first, last] = (enrichment === 'error' ? endsOf(grid.depth) : endsOf(mesh.breaks)).map(elementAt);
  const [depth, source] = [meshAxis(mesh, first, last), SampleAxis.discrete(grid.source)].map(samplesOf);
  const scope = { ...request, part: 'total', axes: { ...points, depth, source } } as const;
  return checked({ ...settings, aim, scope, thinLayers: { mesh, firstNode: first * mesh.order } });
}
