import type { Resolution } from '../../src/bem/gaps.js';
import type { MeshOptions } from '../../src/bem/mesh.js';
import type { SweptProvider } from '../../src/green/abilities.js';
import { quickFaults, requireProvider } from '../../src/green/check-provider.js';
import { fullSpace } from '../../src/green/full-space.js';
import { recipeOf } from '../../src/green/travel.js';
import { requireCoveredWave } from '../../src/green/queries.js';
import { isPlane, type AnyWave, type Wave } from '../../src/green/waves.js';
import {
  coveredWaves,
  type AnyWaveProvider,
  type GreensKernel,
  type GreensProvider,
} from '../../src/green/provider.js';
import type { Soil } from '../../src/ssi/solids.js';
import { Interaction, type AnyInteraction } from '../../src/ssi/interaction.js';
import type { Problem } from '../../src/ssi/problem.js';
import { isSpatial, type AnyProblem, type Problem3d } from '../../src/ssi/problem-3d.js';
import { SurfaceInteraction } from '../../src/ssi/surface-interaction.js';
import { waveOfIncident } from '../../src/ssi/free-field.js';
import { InputError, printWarning, type WarningHandler } from '../../src/support/errors.js';
import { checkOptionNames, WORK_KEYS } from '../../src/support/options.js';
import { defaultWave, runOnDevice, type SweepOptions } from '../../src/sweep/sweep.js';
import { blockProvider } from '../bem/blocks.js';

/** The faults found in each provider of a user's own, by wave type. */
const checked = new WeakMap<GreensProvider, Partial<Record<AnyWave, string[]>>>();

/** Checks what all analyses take: the soil, and the names of their options, of which `own` are not common to all. */
export function checkAnalysis<Options extends Partial<SweepOptions<AnyWave>> & { readonly mesh?: MeshOptions }>(
  name: string,
  soil: GreensProvider,
  options: Options,
  own: readonly (keyof Options)[],
  problem: AnyProblem = {},
): AnyWave {
  requireProvider(soil);
  checkOptionNames(name, options, [...own, 'wave', 'mesh', 'onWarning', ...WORK_KEYS]);
  checkOptionNames('mesh', options.mesh ?? {}, ['order', 'refinement'], options.onWarning);
  const wave = waveOf(soil, problem, options);
  if (!isPlane(wave)) requireCoveredWave(soil.coverage, wave);
  if (runOnDevice in soil || recipeOf(soil) || !coveredWaves(soil.coverage).includes(wave)) return wave;
  const faults = checked.get(soil) ?? {};
  checked.set(soil, faults);
  faults[wave] ??= quickFaults(soil, wave, options.frequencies ? Array.from(options.frequencies) : undefined);
  for (const fault of faults[wave])
    (options.onWarning ?? printWarning)({
      name: 'AccuracyWarning',
      message: `${fault} Results may err as much. Mend it, and run checkProvider.`,
    });
  return wave;
}

/** For an analysis that has no 3D form. */
export function requirePlane(name: string, wave: AnyWave): Wave {
  if (isPlane(wave)) return wave;
  throw new InputError(`${name} is 2D only. Use the wave type psv or sh, and a soil model that holds it.`);
}

/** Hz. A full space has no statics; at this frequency a solid's inertia is lost in rounding. */
const NEARLY_STATIC = 1e-6;

/** A provider for the assembler and for field points, which share the work of the latest frequency. */
function sharedSoil(given: SweptProvider, wave: AnyWave): AnyInteraction['soil'] {
  let latest: { frequency: number; kernel: GreensKernel<AnyWave> } | undefined;
  const at = (asked: AnyWave, frequency: number): GreensKernel<AnyWave> => {
    if (asked !== wave) return given.at(asked, frequency);
    if (latest?.frequency !== frequency) latest = { frequency, kernel: given.at(wave, frequency) };
    return latest.kernel;
  };
  const provider: SweptProvider = {
    coverage: given.coverage,
    profile: given.profile,
    swept: given.swept,
    wavelength: (frequency, top, bottom) => given.wavelength(frequency, top, bottom),
    at: at as AnyWaveProvider['at'],
  };
  return { provider, blocks: blockProvider(provider, wave) };
}

export function soilOf(given: GreensProvider, wave: Wave): Soil {
  const filledWith: Soil['filledWith'] = (material) => {
    const space = fullSpace(material);
    return soilOf({ ...space, at: (asked, frequency) => space.at(asked, frequency || NEARLY_STATIC) }, wave);
  };
  return { wave, ...sharedSoil(given, wave), filledWith };
}

/** The wave type asked for, or else `3d` for a 3D problem, or else that of the incident wave, or else the model's own. */
export function waveOf(soil: GreensProvider, problem: AnyProblem, options: { readonly wave?: AnyWave }): AnyWave {
  if (options.wave ?? isSpatial(problem)) return options.wave ?? '3d';
  const own: AnyWave = defaultWave(soil);
  // A 2D shape on a 3D model is refused as the wrong model, and not as the wrong shape.
  const { foundations, solids, boundaries } = (problem ?? {}) as Problem;
  if (!isPlane(own)) return [foundations, solids, boundaries].some((parts) => parts?.length) ? 'psv' : own;
  return problem?.incident ? waveOfIncident(problem.incident) : own;
}

/**
 * Local fields converge more slowly than the impedance, an integral, and stresses more slowly still. A
 * solid's members bend, which takes quartic elements rather than short ones.
 */
export const studyMesh = (given: MeshOptions | undefined, problem: Problem, stresses = false): Resolution => ({
  order: given?.order ?? (stresses || problem?.solids?.length ? 4 : 3),
  refinement: given?.refinement ?? (stresses ? 1.5 : problem?.solids?.length ? 1.1 : 1.3),
  oversampling: stresses ? 10 : problem?.points?.length ? 2 : 1,
  stresses,
});

/** What makes a problem's mesh. It survives structured cloning. */
export interface Meshing {
  readonly mesh?: MeshOptions;
  readonly stresses?: boolean;
}

/** A problem in its soil. Refuses at once one that is too large at `highest` Hz. */
export function interactionOf(
  soil: GreensProvider,
  wave: AnyWave,
  problem: AnyProblem,
  { mesh, stresses }: Meshing,
  highest: number,
  warn: WarningHandler,
): AnyInteraction {
  requireCoveredWave(soil.coverage, wave);
  if (isPlane(wave))
    return new Interaction(
      soilOf(soil, wave),
      problem as Problem,
      studyMesh(mesh, problem as Problem, stresses),
      highest,
      warn,
    );
  if (stresses) throw new InputError('Stresses at points are 2D only. Leave them out, or solve a section.');
  return new SurfaceInteraction(sharedSoil(soil, wave), problem as Problem3d, mesh, highest, warn);
}
