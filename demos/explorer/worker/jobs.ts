// All that the page computes, through the public API.
import { buildRom, loadRom, readProfile, spectrum, type Complex, type WarningHandler } from 'soilgreen';
import { impedance, response, stripFoundation, type Point, type Problem, type Shape } from 'soilgreen/bem';
import type { Input, JobName, Output, Sweep } from '../protocol.js';
import {
  FORCE,
  INCIDENT_AMPLITUDE,
  inFoundation,
  modeOf,
  MODES,
  rangesOf,
  waveOf,
  type Settings,
} from '../settings.js';
import { benchmark } from './benchmark.js';
import { evenly, gridOf } from './grid.js';
import { romOf, withSoil } from './soil.js';

export interface Context<Value> {
  readonly signal: AbortSignal;
  readonly onProgress: (fraction: number) => void;
  readonly onPartial: (value: Value) => void;
  readonly onWarning: WarningHandler;
}

const SWEEP_FREQUENCIES = 77;
const IMAGE_SIZE = 160;
const LARGEST_FILE = 512 * 2 ** 20;

const shapeOf = ({ width, embedment }: Settings): Shape => stripFoundation({ halfWidth: width / 2, embedment });

function problemOf(settings: Settings): Problem {
  const shape = shapeOf(settings);
  if (settings.excitation === 'incident') {
    const { incident: type, angle } = settings;
    return { foundations: [{ shape }], incident: { type, angle, amplitude: INCIDENT_AMPLITUDE, control: 'outcrop' } };
  }
  const force = waveOf(settings) === 'sh' ? [0] : [0, 0, 0];
  return { foundations: [{ shape, force: force.with(MODES[modeOf(settings)].row, FORCE) }] };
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
  async numbers(study, { onWarning }) {
    const { settings } = study;
    const [[K], ran] = await withSoil(study, settings.provider, onWarning, (soil) =>
      impedance(soil, shapeOf(settings), { wave: waveOf(settings), frequencies: [settings.frequency], onWarning }),
    );
    return { settings, K, ran };
  },

  async field(study, { onWarning }) {
    const { settings, profile } = study;
    const wave = waveOf(settings);
    const [field, ran] = await withSoil(study, settings.provider, onWarning, async (soil) => {
      const problem = problemOf(settings);
      const { x, z, resolved } = gridOf(
        settings,
        soil.coverage,
        soil.wavelength(settings.frequency, 0, settings.depth),
      );
      const nodes = z.flatMap((depth) => x.map((across): Point => [across, depth]));
      const inSoil = [...nodes.keys()].filter((node) => !inFoundation(settings, ...nodes[node]));
      const points = inSoil.map((node) => nodes[node]);
      const options = { wave, frequencies: [settings.frequency], mesh: { order: 2 }, onWarning };
      const [{ displacements, foundations }] = await response(soil, { ...problem, points }, options);
      if (!resolved) {
        const message = 'The waves are too short for the picture to resolve. Lower the offset and depth of the range.';
        onWarning({ name: 'AccuracyWarning', message });
      }
      const axes = wave === 'sh' ? [1] : [0, 2];
      const u = new Float64Array(6 * nodes.length);
      for (let i = 0; 2 * i < displacements.length; i++)
        u.set(
          displacements.subarray(2 * i, 2 * i + 2),
          6 * inSoil[Math.floor(i / axes.length)] + 2 * axes[i % axes.length],
        );
      return { x, z, u, motion: foundations[0].motion };
    });
    return { settings, profile, ...field, ran };
  },

  /** The chosen provider first, then the other on the same frequencies. */
  async sweep(study, { signal, onWarning, onProgress, onPartial }) {
    const { settings } = study;
    const wave = waveOf(settings);
    const info = study.rom && (await romOf(study)).info;
    let [low, high] = rangesOf(settings).frequency;
    const fits = info && settings.width <= info.maxOffset && settings.embedment <= info.maxDepth;
    if (info && settings.provider === 'rom')
      [low, high] = [low, high].map((end) => Math.min(Math.max(end, info.frequency[0]), info.frequency[1]));
    const comparable = !!fits && low >= info.frequency[0] && high <= info.frequency[1];
    const providers = new Set([settings.provider, ...(comparable ? (['rom', 'direct'] as const) : [])]);
    const frequencies = evenly(low, high, SWEEP_FREQUENCIES);
    let sweep: Sweep = { wave, frequencies, comparable };
    for (const [index, provider] of [...providers].entries()) {
      if (index > 0) onPartial(sweep);
      const [K, ran] = await withSoil(study, provider, onWarning, (soil) =>
        impedance(soil, shapeOf(settings), {
          ...{ wave, frequencies, signal, onWarning },
          onProgress: (fraction) => onProgress((index + fraction) / providers.size),
        }),
      );
      sweep = { ...sweep, [provider]: { K, ran } };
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
