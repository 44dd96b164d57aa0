// All that the page computes, through the public API.
import { buildRom, loadRom, readProfile, spectrum } from 'soilgreen';
import type { Complex, GreensProvider, WarningHandler, Wave } from 'soilgreen';
import { impedance, type ImpedanceOptions } from 'soilgreen/bem';
import type { Input, JobName, Output, Solved, Study, Sweep } from '../protocol.js';
import { hasFoundation, rangesOf, waveOf, type Settings } from '../settings.js';
import { benchmark } from './benchmark.js';
import { blockField, COARSE_MESH, sectionField } from './fields.js';
import { evenly } from './grid.js';
import { blockOf, stripOf } from './problems.js';
import { romOf, withSoil } from './soil.js';
import { receiverVelocities, surfaceVibration } from './vibration.js';

export interface Context<Value> {
  readonly signal: AbortSignal;
  readonly onProgress: (fraction: number) => void;
  readonly onPartial: (value: Value) => void;
  readonly onWarning: WarningHandler;
  /** Whether a newer job waits for this one to end. */
  readonly isSuperseded: () => Promise<boolean>;
}

/** Fewer where each costs more. */
const SWEEP_FREQUENCIES = { strip: 77, block: 20, barrier: 39, tunnel: 39 };
/** Of the curves that are shown while a slow sweep is under way. */
const COARSE_FREQUENCIES = 7;
const IMAGE_SIZE = 160;
const LARGEST_FILE = 512 * 2 ** 20;

const ignore = (): undefined => undefined;
/** For a first answer. Its warnings and faults are left to the fine one. */
const COARSE = { mesh: COARSE_MESH, onWarning: ignore };

function impedanceOf(
  soil: GreensProvider,
  settings: Settings,
  options: Omit<ImpedanceOptions, 'wave'>,
): Promise<Complex[][][]> {
  if (settings.view === 'block') return impedance(soil, blockOf(settings), options);
  return impedance(soil, stripOf(settings), { ...options, wave: waveOf(settings) as Wave });
}

/** The result of `work` on the study's own soil, with what it answers. */
async function solved<Result>(
  study: Study,
  onWarning: WarningHandler,
  work: (soil: GreensProvider) => Promise<Result>,
): Promise<Result & Solved> {
  const { settings, profile } = study;
  const [result, ran] = await withSoil(study, settings.provider, onWarning, work);
  return { ...result, settings, profile, ran };
}

/** The largest |ΔKij| / √(|Kii| |Kjj|). */
function difference(K: Complex[][], exact: Complex[][]): number {
  const roots = exact.map((row, i) => Math.sqrt(Math.hypot(...row[i])));
  const gap = (i: number, j: number): number => Math.hypot(K[i][j][0] - exact[i][j][0], K[i][j][1] - exact[i][j][1]);
  return Math.max(...roots.flatMap((a, i) => roots.map((b, j) => gap(i, j) / (a * b))));
}

export const jobs: {
  [Name in JobName]: (input: Input<Name>, context: Context<Output<Name>>) => Promise<Output<Name>>;
} = {
  async numbers(study, { onWarning, onPartial, isSuperseded }) {
    const { settings } = study;
    const on = (given: Pick<ImpedanceOptions, 'mesh' | 'onWarning'>): Promise<Output<'numbers'>> => {
      const options = { frequencies: [settings.frequency], ...given };
      return hasFoundation(settings)
        ? solved(study, onWarning, async (soil) => ({ K: (await impedanceOf(soil, settings, options))[0] }))
        : solved(study, onWarning, (soil) => surfaceVibration(soil, settings, options));
    };
    if (settings.view !== 'strip') {
      const coarse = await on(COARSE).catch(ignore);
      if (coarse) onPartial(coarse);
      // A drag may have moved on, and then nobody waits for the fine answer.
      if (coarse && (await isSuperseded())) return coarse;
    }
    return on({ onWarning });
  },

  field: (study, { onWarning }) =>
    study.settings.view === 'block'
      ? solved(study, onWarning, (soil) => blockField(soil, study, onWarning))
      : solved(study, onWarning, (soil) => sectionField(soil, study, onWarning)),

  /** The chosen provider first, then the other on the same frequencies. */
  async sweep(study, { signal, onWarning, onProgress, onPartial }) {
    const { settings } = study;
    const wave = waveOf(settings);
    const info = study.rom && (await romOf(study)).info;
    let [low, high] = rangesOf(settings).frequency;
    const span = Math.hypot(settings.width, settings.view === 'block' ? settings.length : 0);
    const fits = hasFoundation(settings) && info && span <= info.maxOffset && settings.embedment <= info.maxDepth;
    if (info && settings.provider === 'rom')
      [low, high] = [low, high].map((end) => Math.min(Math.max(end, info.frequency[0]), info.frequency[1]));
    const comparable = !!fits && low >= info.frequency[0] && high <= info.frequency[1];
    const providers = new Set([settings.provider, ...(comparable ? (['rom', 'direct'] as const) : [])]);
    const frequencies = evenly(low, high, SWEEP_FREQUENCIES[settings.view]);
    let sweep: Sweep = { wave, frequencies, comparable };
    const run = async (
      provider: Settings['provider'],
      options: Omit<ImpedanceOptions, 'wave'>,
    ): Promise<Partial<Sweep>> => {
      if (!hasFoundation(settings)) {
        const [receiver] = await withSoil(study, provider, onWarning, (soil) =>
          receiverVelocities(soil, settings, options),
        );
        return { receiver };
      }
      const [K, ran] = await withSoil(study, provider, onWarning, (soil) => impedanceOf(soil, settings, options));
      return { [provider]: { K, ran } };
    };
    if (settings.view !== 'strip') {
      const few = evenly(low, high, COARSE_FREQUENCIES);
      const coarse = await run(settings.provider, { frequencies: few, signal, ...COARSE }).catch(ignore);
      if (coarse) onPartial({ ...sweep, frequencies: few, ...coarse });
    }
    for (const [index, provider] of [...providers].entries()) {
      if (index > 0) onPartial(sweep);
      const onShare = (fraction: number): void => onProgress((index + fraction) / providers.size);
      sweep = { ...sweep, ...(await run(provider, { frequencies, signal, onWarning, onProgress: onShare })) };
    }
    const { rom, direct } = sweep;
    return { ...sweep, errors: direct && rom?.K.map((K, f) => difference(K, direct.K[f])) };
  },

  async dispersion({ profile, wave, box }, { onWarning }) {
    const speeds = [...profile.layers, profile.base].flatMap((material) => (material === 'rigid' ? [] : material.cs));
    const fastest = Math.max(...speeds) * (profile.base === 'rigid' ? 3 : 1.15);
    const velocities = evenly(0.6 * Math.min(...speeds), fastest, IMAGE_SIZE);
    const frequencies = evenly(box.frequency[0] || box.frequency[1] / 100, box.frequency[1], IMAGE_SIZE);
    const slownesses = velocities.map((velocity) => 1 / velocity);
    const [load, components] = wave === 'sh' ? (['y', 1] as const) : (['z', 2] as const);
    const values = spectrum(profile, { wave, frequencies, slownesses, depths: [0], load, onWarning });
    const levels = new Float64Array(frequencies.length * velocities.length).map((_, i) =>
      Math.hypot(...values.subarray(2 * components * (i + 1) - 2, 2 * components * (i + 1))),
    );
    for (let first = 0; first < levels.length; first += velocities.length) {
      const column = levels.subarray(first, first + velocities.length);
      const peak = Math.max(...column);
      column.set(column.map((level) => level / peak));
    }
    return { frequencies, velocities, levels };
  },

  async open({ file, options, lame }, { onWarning }) {
    if (file.size > LARGEST_FILE)
      throw new Error('It is larger than any profile or ROM. Check that it is the right file.');
    const bytes = new Uint8Array(await file.arrayBuffer());
    // A damaged ROM should be refused as a ROM, not as a strange profile.
    if (!/soilgreen-rom|sha256/.test(new TextDecoder().decode(bytes.subarray(0, 64))) && !/\.rom$/i.test(file.name))
      return { profile: readProfile(bytes, { ...options, onWarning }) };
    const rom = await loadRom(bytes);
    return { profile: (lame ? rom.withLame(lame) : rom).profile, info: rom.info };
  },

  async build({ profile, wave, box }, { signal, onProgress }) {
    const started = performance.now();
    const rom = await buildRom(profile, { wave, ...box, signal, onProgress });
    const blob = new Blob([rom.toBytes() as Uint8Array<ArrayBuffer>]);
    return { blob, info: rom.info, seconds: (performance.now() - started) / 1000 };
  },

  benchmark: (count, { onPartial }) => benchmark(count, onPartial),
};
