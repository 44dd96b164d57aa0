import { ImageSet } from '../green/layered-kernel.js';
import type { AnyWaveProvider, Coverage, GreensKernel } from '../green/provider.js';
import { checkWaveAndFrequency } from '../green/queries.js';
import { travel, type Recipe } from '../green/travel.js';
import type { AnyWave } from '../green/waves.js';
import { checkProfile, warnOfOddUnits, type Profile } from '../soil/profile.js';
import { slowestVelocity, layersOf, type Layers } from '../soil/layers.js';
import { requireBetween } from '../support/checks.js';
import { printWarning, type WarningHandler } from '../support/errors.js';
import { checkOptionNames } from '../support/options.js';
import { siteCoverage } from './direct-kernel.js';
import { RefiningKernel } from './refining-kernel.js';

export interface DirectStiffnessOptions {
  /** The relative error aimed at for each pair, from 1e-9 to 1e-3. Default 1e-6. */
  readonly tolerance?: number;
  /** Default: print to the console. */
  readonly onWarning?: WarningHandler;
}

export class DirectStiffness implements AnyWaveProvider {
  readonly profile: Profile;
  readonly coverage: Coverage;
  private readonly layers: Layers;
  private readonly images: { [W in AnyWave]?: ImageSet<W> } = {};
  private readonly onWarning: WarningHandler;

  constructor(profile: Profile, { tolerance = 1e-6, onWarning = printWarning }: DirectStiffnessOptions) {
    this.profile = checkProfile(profile);
    this.layers = layersOf(this.profile);
    this.coverage = siteCoverage(this.layers, requireBetween('tolerance', tolerance, 1e-9, 1e-3));
    this.onWarning = onWarning;
  }

  [travel](): Recipe {
    return { kind: 'direct stiffness', profile: this.profile, tolerance: this.coverage.tolerance };
  }

  wavelength(frequency: number, top?: number, bottom?: number): number {
    return slowestVelocity(this.layers, top, bottom) / frequency;
  }

  at<W extends AnyWave>(wave: W, frequency: number): GreensKernel<W> {
    checkWaveAndFrequency(this.coverage, this.profile.base === 'rigid', wave, frequency);
    const images: { [V in W]?: ImageSet<V> } = this.images;
    return new RefiningKernel(
      (images[wave] ??= new ImageSet(wave, this.layers)),
      frequency,
      this.coverage,
      this.onWarning,
    );
  }
}

/** The Green's functions of a layered site by the direct stiffness method and wavenumber integration. */
export function directStiffness(profile: Profile, options: DirectStiffnessOptions = {}): AnyWaveProvider {
  checkOptionNames('directStiffness', options, ['tolerance', 'onWarning']);
  const soil = new DirectStiffness(profile, options);
  warnOfOddUnits(soil.profile, options.onWarning ?? printWarning);
  return soil;
}
