import { layouts, type FieldError, type Wave } from '../../green/fields.js';
import type { Coverage, GreensKernel, Points } from '../../green/provider.js';
import { checkWaveAndFrequency } from '../../green/queries.js';
import { seededRandom } from '../../numerics/random.js';
import type { Lame } from '../../soil/lame.js';
import type { Profile } from '../../soil/profile.js';
import { slowestVelocity, layersOf, type Layers } from '../../soil/layers.js';
import { siteCoverage } from '../../stiffness/direct-kernel.js';
import { requireInteger } from '../../support/checks.js';
import { InputError, printWarning, show, type WarningHandler } from '../../support/errors.js';
import { checkOptionNames } from '../../support/options.js';
import { warnOfWorst, worstMissOf } from '../reported-values.js';
import { checkpointOf } from '../../support/work.js';
import { SLOWNESS_FORMAT } from '../file/header.js';
import { checkLameValues, nominalLame } from '../lame-ranges.js';
import type { Rom, RomInfo, Verification, VerifyOptions } from '../rom.js';
import { interpolates, isOnGrid, requireCovered, requireReliable } from './coverage.js';
import { SlownessKernel } from './kernel.js';
import { measureSpectrum } from './measure.js';
import { AXES, endsOf, siteAt, type Enrichment, type SlownessModel } from './model.js';
import { OffsetModes } from './offset-modes.js';
import { fieldToleranceOf, resolvedOffsets, type OffsetRanges } from './offsets.js';
import { allocateSpectrum, checkGrid, type Load, type SpectrumQuery } from './query.js';
import { OpenTensor, ReducedSpectrum } from './reduced-spectrum.js';
import { Wavefield } from './wavefield.js';

export interface SlownessRomInfo extends RomInfo {
  readonly domain: 'slowness';
  /** s/m. */
  readonly slowness: readonly [number, number];
  /** Of the receivers, m. */
  readonly depth: readonly [number, number];
  /** m. */
  readonly sourceDepths: readonly number[];
  readonly loads: readonly Load[];
  readonly enrichment: Enrichment;
  /** `error` holds on the grid that was asked for; this is the error between its values. */
  readonly errorBetween: number;
  /** The error of wavefields, relative to their root mean square over depth at the same offset. */
  readonly fieldTolerance: FieldError;
  /** The build's own estimate of its error as the largest rank grew, before truncation. */
  readonly history: readonly { readonly rank: number; readonly error: number }[];
}

/** A reduced model over slowness, depth, frequency and source depth. `spectrum` evaluates it. */
export interface SlownessRom extends Rom {
  readonly info: SlownessRomInfo;
  withLame(values: Partial<Lame>): SlownessRom;
  /** The horizontal distances from a source at which it gives displacements, and stresses, at a frequency in Hz. */
  offsets(frequency: number): OffsetRanges;
  /** Displacements alone, under `info.loads`: `[source][receiver][component][load][re, im]`. */
  wavefield(
    frequency: number,
    sources: Points,
    receivers: Points,
    /** With `onWarning`, each value is checked against direct stiffness, which takes as long as that. */
    options?: { readonly onWarning?: WarningHandler },
  ): Float64Array;
}

const AXIS_LABELS = { source: 'source depth' } as Record<string, string>;

function infoOf(model: SlownessModel, bytes: number): SlownessRomInfo {
  const { domain, wave, profile, grid, lame, loads, enrichment, tolerance, error, errorBetween, history } = model;
  const axes = AXES.filter((name) => (name === 'mu' || name === 'lambda' ? lame?.[name] : true));
  return structuredClone({
    formatVersion: SLOWNESS_FORMAT,
    domain,
    wave,
    profile,
    frequency: endsOf(grid.frequency),
    slowness: endsOf(grid.slowness),
    depth: endsOf(grid.depth),
    sourceDepths: grid.source,
    loads,
    maxOffset: model.maxOffset,
    maxDepth: endsOf(grid.depth)[1],
    ...(lame && { lame }),
    enrichment,
    tolerance,
    error,
    errorBetween,
    fieldTolerance: fieldToleranceOf(error),
    ranks: axes.map((name) => model.tensor.factors[AXES.indexOf(name)].shape[1]),
    axes: axes.map((name) => AXIS_LABELS[name] ?? name),
    history,
    bytes,
  } satisfies SlownessRomInfo);
}

export class TuckerSlownessRom implements SlownessRom {
  readonly profile: Profile;
  readonly info: SlownessRomInfo;
  readonly coverage: Coverage;
  private readonly layers: Layers;
  private reducedHere?: ReducedSpectrum;

  /** `lame` defaults to the profile's own constants. `shared` is unpacked when first needed, once for all of them. */
  constructor(
    readonly model: SlownessModel,
    private readonly file: Uint8Array,
    readonly lame: Partial<Lame> = {},
    private readonly shared: { tensor?: OpenTensor; offsetModes?: OffsetModes } = {},
  ) {
    this.info = infoOf(model, file.length);
    this.profile = lame.mu === undefined && lame.lambda === undefined ? this.info.profile : siteAt(model, lame);
    this.layers = layersOf(this.profile);
    const depths = [...this.info.depth, ...endsOf(model.grid.source)];
    this.coverage = {
      ...siteCoverage(this.layers, this.info.fieldTolerance.stress),
      waves: [model.wave],
      pointLoads: false,
      frequency: this.info.frequency,
      depth: [Math.min(...depths), Math.max(...depths)],
      maxOffset: model.maxOffset,
    };
  }

  private get tensor(): OpenTensor {
    return (this.shared.tensor ??= new OpenTensor(this.model));
  }

  private get reduced(): ReducedSpectrum {
    if (this.reducedHere) return this.reducedHere;
    const { lame, profile } = this.model;
    const valueOf = (key: keyof Lame): number | undefined =>
      lame?.[key] && (this.lame[key] ?? nominalLame(profile, lame)[key]);
    const [mu, lambda] = [valueOf('mu'), valueOf('lambda')];
    checkLameValues(lame, { mu, lambda });
    return (this.reducedHere = new ReducedSpectrum(this.tensor, { mu: mu ?? 0, lambda: lambda ?? 0 }));
  }

  wavelength(frequency: number, top?: number, bottom?: number): number {
    return slowestVelocity(this.layers, top, bottom) / frequency;
  }

  spectrum(query: SpectrumQuery): Float64Array {
    const { model, tensor } = this;
    const load = query.load ?? (model.loads.length === 1 ? model.loads[0] : undefined);
    checkWaveAndFrequency(this.coverage, false, query.wave ?? model.wave, model.grid.frequency[0]);
    const grid = checkGrid(this.layers, { ...query, wave: model.wave, load }, [query.sourceDepth ?? 0]);
    if (load && !model.loads.includes(load)) {
      throw new InputError(`This ROM holds the ${model.loads[0]} load alone, not ${load}. Build one for that load.`);
    }
    const asked = { frequency: grid.frequencies, slowness: grid.slownesses, depth: grid.depths, source: grid.sources };
    requireCovered(tensor, asked);
    if (!interpolates(model) && !isOnGrid(model, asked)) {
      (query.onWarning ?? printWarning)({
        name: 'AccuracyWarning',
        message: `Between the values of its grid this ROM errs by ${show(model.errorBetween, 2)}, against ${show(model.error, 2)} on them. Keep to the grid, or build with a higher rank.`,
      });
    }
    const values = allocateSpectrum(grid);
    this.reduced.writeGrid(grid, values);
    return values;
  }

  kernel(wave: Wave, frequency: number): SlownessKernel {
    const { model, tensor, coverage } = this;
    checkWaveAndFrequency(coverage, true, wave, frequency);
    if (!model.noise) {
      throw new InputError(
        'This ROM holds separate slownesses, so it gives spectra but no fields in space. Build it over a range of slownesses, with damping and without gridOnly, or build a space-domain ROM.',
      );
    }
    requireCovered(tensor, { frequency: [frequency] });
    requireReliable(model, { frequency: [frequency] });
    const field = new Wavefield(this.reduced, (this.shared.offsetModes ??= new OffsetModes(tensor)), frequency);
    return new SlownessKernel(model, field, resolvedOffsets(field, model.noise, model.error), coverage);
  }

  at(wave: Wave, frequency: number): GreensKernel {
    const kernel = this.kernel(wave, frequency);
    if (this.model.loads.length === layouts[wave].loads.length) return kernel;
    throw new InputError(
      `This ROM holds the ${this.model.loads[0]} load alone, and a kernel has both. Use its wavefield(), or build it without a load; boundary elements need a space-domain ROM.`,
    );
  }

  offsets(frequency: number): OffsetRanges {
    if (this.model.noise) return this.kernel(this.model.wave, frequency).offsets;
    checkWaveAndFrequency(this.coverage, true, this.model.wave, frequency);
    return { displacement: null, stress: null };
  }

  wavefield(
    frequency: number,
    sources: Points,
    receivers: Points,
    options: { readonly onWarning?: WarningHandler } = {},
  ): Float64Array {
    checkOptionNames('wavefield', options, ['onWarning']);
    const kernel = this.kernel(this.model.wave, frequency);
    if (options.onWarning) {
      const miss = worstMissOf(this, kernel, sources, receivers, kernel.held(sources, receivers, false));
      warnOfWorst(miss ? [miss] : [], options.onWarning);
    }
    return kernel.displacements(sources, receivers);
  }

  toBytes(): Uint8Array {
    return this.file.slice();
  }

  withLame(values: Partial<Lame>): TuckerSlownessRom {
    checkLameValues(this.model.lame, values);
    const lame = { mu: values.mu ?? this.lame.mu, lambda: values.lambda ?? this.lame.lambda };
    return new TuckerSlownessRom(this.model, this.file, lame, this.shared);
  }

  /** At the low ends of its Lamé ranges, in which the profile's own constants need not lie. */
  atSoftest(): TuckerSlownessRom {
    return this.withLame({ mu: this.model.lame?.mu?.[0], lambda: this.model.lame?.lambda?.[0] });
  }

  async verify({ seed = 2, ...options }: VerifyOptions = {}): Promise<Verification> {
    // Apart from the stream that a build of the same seed measured with.
    const random = seededRandom(~requireInteger('seed', seed, 0, 2 ** 31 - 1));
    const checkpoint = checkpointOf(options);
    const kinds = interpolates(this.model) ? [false, true] : [false];
    let [error, samples] = [0, [] as NonNullable<Verification['samples']>];
    for (const [i, between] of kinds.entries()) {
      const found = await measureSpectrum(this.tensor, between, random, (done = 0) =>
        checkpoint((i + done) / kinds.length),
      );
      [error, samples] = [Math.max(error, found.error), [...samples, ...found.samples]];
    }
    const { frequency } = samples.reduce((worst, sample) => (sample.error > worst.error ? sample : worst));
    return {
      error,
      frequency,
      tolerance: this.model.tolerance,
      samples: samples.toSorted((a, b) => a.frequency - b.frequency),
    };
  }
}

export function isSlownessRom(model: unknown): model is SlownessRom {
  return model instanceof TuckerSlownessRom;
}
