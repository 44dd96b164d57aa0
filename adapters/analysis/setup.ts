import type { Resolution } from '../../src/bem/gaps.js';
import type { MeshOptions } from '../../src/bem/mesh.js';
import { quickFaults, requireProvider } from '../../src/green/check-provider.js';
import { fullSpace } from '../../src/green/full-space.js';
import { recipeOf } from '../../src/green/travel.js';
import type { Wave } from '../../src/green/waves.js';
import type { GreensKernel, GreensProvider } from '../../src/green/provider.js';
import type { Soil } from '../../src/ssi/solids.js';
import type { Problem } from '../../src/ssi/problem.js';
import { waveOfIncident } from '../../src/ssi/free-field.js';
import { printWarning } from '../../src/support/errors.js';
import { checkOptionNames, WORK_KEYS } from '../../src/support/options.js';
import { defaultWave, runOnDevice, type SweepOptions } from '../../src/sweep/sweep.js';
import { blockProvider } from '../bem/blocks.js';

/** The faults found in each provider of a user's own, by wave type. */
const checked = new WeakMap<GreensProvider, Partial<Record<Wave, string[]>>>();

/** Checks what all analyses take: the soil, and the names of their options, of which `own` are not common to all. */
export function checkAnalysis<Options extends Partial<SweepOptions> & { readonly mesh?: MeshOptions }>(
  name: string,
  soil: GreensProvider,
  options: Options,
  own: readonly (keyof Options)[],
  problem: Pick<Problem, 'incident'> = {},
): Wave {
  requireProvider(soil);
  checkOptionNames(name, options, [...own, 'wave', 'mesh', 'onWarning', ...WORK_KEYS]);
  checkOptionNames('mesh', options.mesh ?? {}, ['order', 'refinement'], options.onWarning);
  const wave = waveOf(soil, problem, options);
  if (runOnDevice in soil || recipeOf(soil) || !soil.coverage.waves.includes(wave)) return wave;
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

/** Hz. A full space has no statics; at this frequency a solid's inertia is lost in rounding. */
const NEARLY_STATIC = 1e-6;

/** A provider for the assembler and for field points, which share the work of the latest frequency. */
export function soilOf(given: GreensProvider, wave: Wave): Soil {
  let latest: { frequency: number; kernel: GreensKernel } | undefined;
  const provider: GreensProvider = {
    coverage: given.coverage,
    profile: given.profile,
    wavelength: (frequency, top, bottom) => given.wavelength(frequency, top, bottom),
    at(asked, frequency) {
      if (asked !== wave) return given.at(asked, frequency);
      if (latest?.frequency !== frequency) latest = { frequency, kernel: given.at(wave, frequency) };
      return latest.kernel;
    },
  };
  const filledWith: Soil['filledWith'] = (material) => {
    const space = fullSpace(material);
    return soilOf({ ...space, at: (asked, frequency) => space.at(asked, frequency || NEARLY_STATIC) }, wave);
  };
  return { wave, provider, blocks: blockProvider(provider, wave), filledWith };
}

/** The wave type asked for, or else that of the incident wave, or else the model's own. */
export const waveOf = (
  soil: GreensProvider,
  problem: Pick<Problem, 'incident'>,
  options: { readonly wave?: Wave },
): Wave => options.wave ?? (problem?.incident ? waveOfIncident(problem.incident) : defaultWave(soil));

/**
 * Local fields converge more slowly than the impedance, an integral, and stresses more slowly still. A
 * solid's members bend, which takes quartic elements rather than short ones.
 */
export const studyMesh = (given: MeshOptions | undefined, problem: Problem, stresses = false): Resolution => ({
  order: given?.order ?? (stresses || problem?.solids?.length ? 4 : 3),
  refinement: given?.refinement ?? (stresses ? 1.5 : problem?.solids?.length ? 1.1 : 1.3),
  oversampling: stresses ? 10 : problem?.points?.length ? 2 : 1,
});
