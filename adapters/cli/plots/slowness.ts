// Pictures of the slowness domain: dispersion images, wavefields, and error against rank.
import { waveTypes } from '../../../src/green/waves.js';
import { layouts } from '../../../src/green/fields.js';
import { linspace, logspace, range } from '../../../src/numerics/sequences.js';
import { TuckerSlownessRom } from '../../../src/rom/slowness/slowness-rom.js';
import { spectrum } from '../../../src/rom/slowness/spectrum.js';
import type { AnyWave } from '../../../src/green/waves.js';
import type { Rom } from '../../../src/rom/rom.js';
import { InputError, show } from '../../../src/support/errors.js';
import { figure, type Panel } from './figure.js';
import { heatMapPanel } from './heat-map.js';
import { linePanel } from './lines.js';

export interface SpectrumValues {
  readonly frequencies: readonly number[];
  readonly slownesses: readonly number[];
  readonly depths: readonly number[];
  readonly components: readonly string[];
  readonly loads: readonly string[];
  /** `[frequency][slowness][depth][component][load][re, im]`. */
  readonly values: Float64Array;
}

/** Fewer values than this on an axis are drawn as curves. */
const IMAGE_FROM = 8;
const PIXELS = { across: 280, down: 196 };
const MAPPED_WAVELENGTHS = 6;

/** One displacement under one load at the first depth: an image over frequency and slowness, or curves. */
function dispersionPanel(result: SpectrumValues, component: number, load: number): Panel {
  const { frequencies, slownesses, depths, components, loads, values } = result;
  const amplitude = (f: number, p: number): number => {
    const at =
      2 * (((f * slownesses.length + p) * depths.length * components.length + component) * loads.length + load);
    return Math.hypot(values[at], values[at + 1]);
  };
  const name = `|${components[component]}| under load ${loads[load]} at z = ${show(depths[0], 4)} m`;
  const across = { label: 'frequency [Hz]', values: frequencies };
  const up = { label: 'slowness [s/m]', values: slownesses, log: slownesses.every((p) => p > 0) };
  if (Math.min(frequencies.length, slownesses.length) >= IMAGE_FROM) {
    return heatMapPanel(`${name} [m³/N]`, across, up, amplitude, { scale: 'log' });
  }
  const alongSlowness = slownesses.length > frequencies.length;
  const curves = alongSlowness
    ? frequencies.map((value, f) => ({
        label: `${show(value)} Hz`,
        x: slownesses,
        y: slownesses.map((_, p) => amplitude(f, p)),
      }))
    : slownesses.map((value, p) => ({
        label: `${show(value, 4)} s/m`,
        x: frequencies,
        y: frequencies.map((_, f) => amplitude(f, p)),
      }));
  return linePanel(name, alongSlowness ? up : across, { label: 'amplitude [m³/N]', log: true }, curves);
}

export function spectrumFigure(result: SpectrumValues): string {
  const { components, loads } = result;
  const panels = range(components.length).flatMap((c) => range(loads.length).map((l) => dispersionPanel(result, c, l)));
  return figure('Displacement spectrum', panels);
}

function historyPanel({ info }: TuckerSlownessRom): Panel {
  return linePanel('Error against rank', { label: 'largest rank' }, { label: 'relative error', log: true }, [
    { label: 'during enrichment', x: info.history.map(({ rank }) => rank), y: info.history.map(({ error }) => error) },
    { label: 'after truncation', style: 'dots', x: [Math.max(...info.ranks)], y: [info.error] },
  ]);
}

/** The real part of each displacement under the last load, from the first source; none if no offset is resolved. */
export function wavefieldPanels(rom: TuckerSlownessRom, frequency: number): Panel[] {
  const { wave, depth, loads, sourceDepths } = rom.info;
  const resolved = rom.offsets(frequency).displacement;
  if (!resolved) return [];
  const reach = resolved[0] + MAPPED_WAVELENGTHS * rom.wavelength(frequency);
  const xs = linspace(resolved[0], Math.min(resolved[1], reach), PIXELS.across);
  const zs = linspace(...depth, depth[0] < depth[1] ? PIXELS.down : 1);
  const values = rom.wavefield(
    frequency,
    [0, sourceDepths[0]],
    xs.flatMap((x) => zs.flatMap((z) => [x, z])),
  );
  const count = layouts[wave].loads.length;
  return range(count).map((component) => {
    const value = (i: number, j: number): number =>
      values[2 * (((i * zs.length + j) * count + component + 1) * loads.length - 1)];
    const title = `Re ${layouts[wave].components[component]} under load ${loads.at(-1)} at ${show(frequency, 4)} Hz [m²/N]`;
    const across = { label: 'offset [m]', values: xs };
    return zs.length > 1
      ? heatMapPanel(title, across, { label: 'depth [m]', values: zs, down: true }, value, { scale: 'signed' })
      : linePanel(title, across, { label: 'displacement' }, [
          { label: 'wavefield', x: xs, y: xs.map((_, i) => value(i, 0)) },
        ]);
  });
}

/** The dispersion image of a ROM under its last load, over all that it holds. */
export function romDispersionPanel(rom: TuckerSlownessRom): Panel {
  const { info, model } = rom;
  const whole = model.noise !== null;
  const query = {
    frequencies:
      whole && model.grid.frequency.length > 1 ? linspace(...info.frequency, PIXELS.across) : model.grid.frequency,
    slownesses: whole ? logspace(...info.slowness, 2 * PIXELS.down) : model.grid.slowness,
    depths: [info.depth[0]],
  };
  // The build has already said so if the ROM is poor between its values.
  const values = spectrum(rom, { ...query, sourceDepth: info.sourceDepths[0], onWarning: () => undefined });
  const components = layouts[info.wave].components.slice(0, layouts[info.wave].loads.length);
  return dispersionPanel(
    { ...query, components, loads: info.loads, values },
    components.length - 1,
    info.loads.length - 1,
  );
}

/** What `build --plot` and `info --plot` draw. The wavefield is at `frequency`, by default the highest. */
export function romFigure(given: Rom<AnyWave>, frequency = given.info.frequency[1]): string {
  if (!(given instanceof TuckerSlownessRom)) {
    throw new InputError('--plot draws a slowness ROM. For a space-domain ROM, use "soilgreen verify --plot".');
  }
  const { wave, lame } = given.info;
  const rom = given.atSoftest();
  const title = `Slowness ROM, ${waveTypes[wave].label}${lame ? `, with layer ${lame.layer} at its softest` : ''}`;
  return figure(title, [historyPanel(rom), romDispersionPanel(rom), ...wavefieldPanels(rom, frequency)]);
}
