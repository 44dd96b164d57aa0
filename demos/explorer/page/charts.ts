// Charts over frequency, which share the pointer and a marker at the current frequency, and one along the surface.
import { interpolateYlGnBu } from 'd3-scale-chromatic';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import type { Dispersion, Sweep, Velocities, Vibration } from '../protocol.js';
import { modeOf, MODES, rangesOf, waveOf, type Settings } from '../settings.js';
import { byId, element } from './dom.js';
import { digits, duration, insertionLoss, levelOf, unitFor } from './format.js';

const COLOURS = { rom: '#0b5f8a', direct: '#eea55a', text: '#566370', grid: '#e9edf0' };
const AXIS: uPlot.Axis = {
  stroke: COLOURS.text,
  font: `11px ${getComputedStyle(document.body).fontFamily}`,
  grid: { stroke: COLOURS.grid, width: 1 },
  ticks: { show: false },
  gap: 4,
  values: (_, ticks) => ticks.map((tick) => (tick === null ? '' : digits(tick, 4))),
};
const NOTHING: uPlot.AlignedData = [[], [], []];

const gapIfNone = (value: number): number | null => (Number.isFinite(value) ? value : null);

/** The levels without the barrier, and with it. */
const levelsOf = ({ velocity, bare }: Velocities = { velocity: [] }): (number | null)[][] =>
  [bare ?? velocity.map(() => NaN), velocity].map((curve) => curve.map((value) => gapIfNone(levelOf(value))));

function imageOf({ frequencies, velocities, levels }: Dispersion): HTMLCanvasElement {
  const canvas = element('canvas', { width: frequencies.length, height: velocities.length });
  const context = canvas.getContext('2d')!;
  const image = context.createImageData(canvas.width, canvas.height);
  const shades = Array.from({ length: 256 }, (_, i) => [
    ...interpolateYlGnBu(i / 255)
      .match(/\d+/g)!
      .map(Number),
    255,
  ]);
  levels.forEach((level, i) => {
    const pixel = (canvas.height - 1 - (i % canvas.height)) * canvas.width + Math.floor(i / canvas.height);
    image.data.set(shades[Math.round(255 * level) || 0], 4 * pixel);
  });
  context.putImageData(image, 0, 0);
  return canvas;
}

export class Charts {
  private readonly plots: Record<
    'stiffness' | 'damping' | 'dispersion' | 'error' | 'loss' | 'level' | 'surface',
    uPlot
  >;
  private sweep?: Sweep;
  private image?: { canvas: HTMLCanvasElement; data: Dispersion };
  private drawn = '';

  constructor(
    private settings: Settings,
    private readonly change: (settings: Partial<Settings>) => void,
  ) {
    const line = (stroke: string): uPlot.Series => ({ stroke, pxAlign: false, points: { size: 4, fill: stroke } });
    const curves = [
      { ...line(COLOURS.direct), width: 4 },
      { ...line(COLOURS.rom), width: 1.5 },
    ];
    const levels = curves.map((curve) => ({ ...curve, width: 2, points: { show: false } }));
    this.plots = {
      loss: this.plot('loss', [{}, { ...levels[1], fill: '#0b5f8a18' }]),
      level: this.plot('level', levels),
      surface: this.plot('surface', levels),
      stiffness: this.plot('stiffness', curves),
      damping: this.plot('damping', curves),
      dispersion: this.plot('dispersion', [{}, {}], {
        range: () => [this.image?.data.velocities[0] ?? 0, this.image?.data.velocities.at(-1) ?? 1],
      }),
      error: this.plot('error', [{}, { ...line(COLOURS.rom), width: 1.5, fill: '#0b5f8a18' }], {
        range: (_, __, max) => [0, 1.15 * (max || 1)],
      }),
    };
  }

  private plot(id: string, series: uPlot.Series[], y: uPlot.Scale = {}): uPlot {
    const host = byId(`${id}-plot`);
    const size = (): { width: number; height: number } => ({ width: host.clientWidth, height: host.clientHeight });
    const [key, unit] = id === 'surface' ? (['receiver', 'm'] as const) : (['frequency', 'Hz'] as const);
    const range = (): [number, number] => {
      const [low, high] = rangesOf(this.settings).frequency;
      return high > low ? [low, high] : [0.9 * low, 1.1 * low];
    };
    const marker = element('div', { className: 'marker' });
    const hover = element('div', { className: 'hover' });
    const options: uPlot.Options = {
      // A chart of another view has no size yet.
      width: host.clientWidth || 200,
      height: host.clientHeight || 130,
      padding: [6, 18, 0, 0],
      pxAlign: false,
      legend: { show: false },
      cursor: { y: false, sync: { key }, drag: { x: false, y: false } },
      scales: { x: { time: false, ...(key === 'frequency' && { range }) }, y },
      axes: [
        { ...AXIS, size: 22, space: 40, values: (_, ticks) => ticks.map((tick) => `${digits(tick, 4)} ${unit}`) },
        { ...AXIS, size: 44, space: 26 },
      ],
      series: [{}, ...series],
      hooks: {
        draw: [(plot) => id === 'dispersion' && this.drawImage(plot), () => this.placeMarkers()],
        setCursor: [
          ({ cursor: { idx }, data }) => {
            const value = idx == null ? undefined : (data[2][idx] ?? data[1][idx]);
            hover.textContent = value == null ? '' : `${digits(value)} at ${digits(data[0][idx!])} ${unit}`;
          },
        ],
      },
    };
    const plot = new uPlot(options, NOTHING, host);
    plot.over.append(marker, hover);
    plot.over.onpointerdown = plot.over.onpointermove = ({ buttons, clientX }) => {
      if (buttons !== 1) return;
      const [low, high] = rangesOf(this.settings)[key];
      const picked = Number(plot.posToVal(clientX - plot.over.getBoundingClientRect().left, 'x').toPrecision(3));
      if (Number.isFinite(picked)) this.change({ [key]: Math.min(high, Math.max(low, picked)) });
    };
    new ResizeObserver(() => host.clientWidth > 0 && plot.setSize(size())).observe(host);
    return plot;
  }

  private drawImage({ ctx, bbox }: uPlot): void {
    if (this.image) ctx.drawImage(this.image.canvas, bbox.left, bbox.top, bbox.width, bbox.height);
  }

  private placeMarkers(): void {
    for (const plot of Object.values(this.plots ?? {})) {
      const { min = NaN, max = NaN } = plot.scales.x;
      const share = (this.settings[plot === this.plots.surface ? 'receiver' : 'frequency'] - min) / (max - min);
      const marker = plot.over.querySelector<HTMLElement>('.marker')!;
      marker.hidden = !(share >= 0 && share <= 1);
      marker.style.left = `${100 * share}%`;
    }
  }

  showSettings(settings: Settings): void {
    if (settings.view !== this.settings.view) {
      this.showSweep();
      this.showSurface();
    }
    this.settings = settings;
    if (this.drawn !== modeOf(settings)) this.showSweep(this.sweep);
    this.placeMarkers();
  }

  showSweep(given?: Sweep): void {
    this.sweep = given;
    this.drawn = modeOf(this.settings);
    const sweep = given?.wave === waveOf(this.settings) ? given : undefined;
    const { row, entry, unit: base } = MODES[modeOf(this.settings)];
    const { frequencies = [], rom, direct, errors, receiver } = sweep ?? {};
    const blank = frequencies.map(() => null);
    const losses = receiver?.bare?.map((bare, f) => gapIfNone(insertionLoss(receiver.velocity[f], bare)));
    this.plots.loss.setData([frequencies, blank, losses ?? blank]);
    this.plots.level.setData([receiver ? frequencies : [], ...levelsOf(receiver)]);
    const largest = Math.max(0, ...((rom ?? direct)?.K.map((K) => Math.hypot(...K[row][row])) ?? []));
    const { factor, unit } = unitFor(largest / 10, base);
    for (const [part, id] of (['stiffness', 'damping'] as const).entries()) {
      const curves = [direct, rom].map((run) => run?.K.map((K) => K[row][row][part] / factor) ?? blank);
      this.plots[id].setData([frequencies, ...curves]);
      byId(`${id}-unit`).replaceChildren(part ? 'Im K' : 'Re K', element('sub', {}, entry), `, ${unit}`);
    }
    this.plots.error.setData([frequencies, blank, errors?.map((error) => 100 * error) ?? blank]);
    const times = [rom && `ROM ${duration(rom.ran.seconds)}`, direct && `direct ${duration(direct.ran.seconds)}`];
    const worst = errors
      ? `≤ ${digits(100 * Math.max(...errors), 2)}%`
      : sweep?.comparable === false && 'No ROM for this range';
    byId('comparison').textContent = [worst, ...times].filter(Boolean).join(' · ');
    byId('comparison').title = `Each time is for ${frequencies.length} frequencies.`;
  }

  showSurface(vibration?: Vibration): void {
    this.plots.surface.setData([vibration?.x ?? [], ...levelsOf(vibration?.surface)]);
  }

  showDispersion(data?: Dispersion): void {
    this.image = data && { data, canvas: imageOf(data) };
    const frequencies = data?.frequencies ?? [];
    // The values serve the pointer alone: the velocity of the strongest wave.
    const strongest = frequencies.map((_, f) => {
      const { velocities, levels } = data!;
      return velocities[levels.indexOf(1, f * velocities.length) % velocities.length] ?? null;
    });
    this.plots.dispersion.setData([frequencies, strongest, strongest]);
    byId('dispersion-note').textContent =
      `${waveOf(this.settings) === 'sh' ? 'Love' : 'Rayleigh'} waves; darker is stronger`;
  }
}
