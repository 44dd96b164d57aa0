import type { AnyWave, Wave } from '../../green/fields.js';
import { ImageSet } from '../../green/layered-kernel.js';
import type { Coverage, FrequencyBasis } from '../../green/provider.js';
import { checkWaveAndFrequency } from '../../green/queries.js';
import { travel, type Recipe } from '../../green/travel.js';
import { isPlane } from '../../green/waves.js';
import type { Lame } from '../../soil/lame.js';
import type { Profile } from '../../soil/profile.js';
import { slowestVelocity, layersOf } from '../../soil/layers.js';
import { siteCoverage } from '../../stiffness/direct-kernel.js';
import { requireInteger } from '../../support/checks.js';
import { describe, InputError } from '../../support/errors.js';
import { runTasks } from '../../support/work.js';
import { checkLameValues, nominalLame } from '../lame-ranges.js';
import type { Rom, RomInfo, Verification, VerifyOptions } from '../rom.js';
import { BandKernel } from './band-kernel.js';
import { frequencyBasisOf } from './frequency-basis.js';
import { OpenBand } from './open-band.js';
import { firstOf, lastOf, profileAt, type SpaceModel } from './model.js';
import { measureTask, worstOf } from './verify.js';

const AXES = ['frequency', 'offset', 'source depth', 'depth'];

function infoOf(model: SpaceModel, bytes: number, formatVersion: number): RomInfo<AnyWave> {
  const { domain, wave, profile, maxOffset, maxDepth, lame, tolerance, bands } = model;
  const blocks = bands.flatMap((band) => band.blocks);
  return structuredClone({
    formatVersion,
    domain,
    wave,
    profile,
    frequency: [firstOf(bands[0].frequency), lastOf(bands[bands.length - 1].frequency)],
    maxOffset,
    maxDepth,
    ...(lame && { lame }),
    tolerance,
    error: Math.max(...bands.map((band) => band.error)),
    ranks: AXES.map((_, axis) => blocks.reduce((rank, { factors }) => Math.max(rank, factors[axis].shape[1]), 0)),
    axes: AXES,
    bytes,
  } satisfies RomInfo<AnyWave>);
}

/** A ROM over offset, source depth, receiver depth and frequency: closed forms plus Tucker tensors. */
export class SpaceRom implements Rom<AnyWave> {
  readonly profile: Profile;
  readonly info: RomInfo<AnyWave>;
  readonly coverage: Coverage;
  private readonly images: ImageSet<AnyWave>;
  private readonly bands: OpenBand[] = [];

  /** `mu` is the value on the model's μ axis; by default the profile's own. */
  constructor(
    readonly model: SpaceModel,
    readonly file: Uint8Array,
    formatVersion: number,
    readonly mu?: number,
  ) {
    this.info = infoOf(model, file.length, formatVersion);
    this.profile = mu === undefined ? this.info.profile : profileAt(model, mu);
    this.images = new ImageSet(model.wave, layersOf(this.profile), model.imageDepth);
    this.coverage = {
      ...siteCoverage(this.images.layers, model.tolerance),
      waves: [model.wave as Wave],
      pointLoads: !isPlane(model.wave),
      frequency: this.info.frequency,
      depth: [0, model.maxDepth],
      maxOffset: model.maxOffset,
    };
  }

  [travel](): Recipe {
    return { kind: 'rom', file: this.file, mu: this.mu };
  }

  wavelength(frequency: number, top?: number, bottom?: number): number {
    return slowestVelocity(this.images.layers, top, bottom) / frequency;
  }

  /** The band that answers for a frequency. */
  private band(wave: AnyWave, frequency: number): OpenBand {
    const { bands, lame, profile } = this.model;
    checkWaveAndFrequency(this.coverage, profile.base === 'rigid', wave, frequency);
    const mu = this.mu ?? (lame ? nominalLame(profile, lame).mu : 0);
    if (lame) checkLameValues(lame, { mu });
    const index = Math.max(
      0,
      bands.findLastIndex((band) => firstOf(band.frequency) <= frequency),
    );
    return (this.bands[index] ??= new OpenBand(bands[index], mu));
  }

  at<W extends AnyWave>(wave: W, frequency: number): BandKernel<W> {
    return new BandKernel(this.images as ImageSet<W>, frequency, this.coverage, this.band(wave, frequency));
  }

  frequencyBasis(wave: AnyWave, frequencies: ArrayLike<number>): FrequencyBasis {
    if (typeof frequencies !== 'object' || !(frequencies?.length > 0))
      throw new InputError(`frequencies must be a list of one or more values in Hz, not ${describe(frequencies)}.`);
    return frequencyBasisOf(Array.from(frequencies), (frequency) => this.band(wave, frequency), this.model.tolerance);
  }

  toBytes(): Uint8Array {
    return this.file.slice();
  }

  withLame(values: Partial<Lame>): Rom<AnyWave> {
    checkLameValues(this.model.lame, values);
    return new SpaceRom(this.model, this.file, this.info.formatVersion, values.mu ?? this.mu);
  }

  async verify({ seed = 2, ...options }: VerifyOptions = {}): Promise<Verification> {
    const { bands, ...box } = this.model;
    requireInteger('seed', seed, 0, 2 ** 31 - 1);
    const requests = bands.map((band, i) => ({ box, band, seed: seed + 611953 * (i + 1), purpose: 'verify' as const }));
    const measured = (await runTasks(measureTask, requests, options)).flat().sort((a, b) => a.frequency - b.frequency);
    const samples = measured.map(({ frequency, error }) => ({ frequency, error }));
    const pairs = measured.flatMap(({ worstPair }) => worstPair ?? []);
    return {
      ...worstOf(samples),
      tolerance: box.tolerance,
      ...(pairs.length > 0 && { worstPair: worstOf(pairs) }),
      samples,
    };
  }
}
