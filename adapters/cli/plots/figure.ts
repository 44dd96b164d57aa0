// The frame of every SVG figure: a title, a grid of panels with axes, and a legend.
import { scaleLinear, scaleLog, type ScaleContinuousNumeric } from 'd3-scale';
import { range } from '../../../src/numerics/sequences.js';

export type Scale = ScaleContinuousNumeric<number, number>;

export interface AxisOptions {
  readonly label: string;
  readonly log?: boolean;
}

/** Draws into a box of the given size whose top left corner is the origin. */
export interface Panel {
  readonly title: string;
  draw(width: number, height: number): string;
  readonly legend?: readonly LegendEntry[];
  /** A line under the title, such as what the panel leaves out. */
  readonly note?: string;
  /** If given, the panel takes a whole row, this many pixels high. */
  readonly rowHeight?: number;
}

export interface LegendEntry {
  readonly label: string;
  /** SVG, 24 pixels wide from the origin. */
  readonly sample: string;
}

const PANEL = { width: 430, height: 270 };
const MARGIN = { left: 68, right: 18, top: 28, bottom: 46 };
const LEGEND_ROW = 17;
const NOTE_ROW = 14;
/** Pixels, on average, at the figure's font size. */
export const LETTER_WIDTH = 6.6;

/** Text stays text, whatever it holds. */
export function text(x: number, y: number, content: string, attributes = ''): string {
  const escaped = content
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${escaped}</text>`;
}

/** Cut short in the middle, so that it fits `width` pixels. */
export function fitted(content: string, width: number): string {
  const [letters, room] = [[...content], Math.floor(width / LETTER_WIDTH)];
  if (letters.length <= room) return content;
  return `${letters.slice(0, room >> 1).join('')}…${letters.slice(1 - (room >> 1)).join('')}`;
}

/** A scale from the extent of `values` onto `pixels`. */
export function scaleOf(values: Iterable<number>, pixels: [number, number], log = false): Scale {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values)
    if (Number.isFinite(value) && (!log || value > 0)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  if (low > high) [low, high] = [1, 1];
  if (high - low <= 1e-12 * Math.abs(high))
    [low, high] = log ? [low / 2, high * 2] : [low - (Math.abs(low) / 10 || 1), high + (Math.abs(high) / 10 || 1)];
  return (log ? scaleLog() : scaleLinear()).domain([low, high]).range(pixels);
}

function tickLabel(value: number): string {
  const size = Math.abs(value);
  return (
    size === 0 || (size >= 1e-3 && size < 1e5)
      ? String(Number(value.toPrecision(6)))
      : Number(value.toPrecision(6)).toExponential().replace('e+', 'e')
  ).replace(/^-/, '−');
}

export function ticksOf(scale: Scale): number[] {
  const [low, high] = scale.domain();
  if (!('base' in scale) || high < 6 * low) return scaleLinear().domain([low, high]).ticks(5);
  const leads = high > 500 * low ? [1] : [1, 2, 5];
  const first = Math.floor(Math.log10(low));
  const all = range(Math.ceil(Math.log10(high)) - first + 1)
    .flatMap((i) => leads.map((lead) => Number(`${lead}e${first + i}`)))
    .filter((value) => value >= low && value <= high);
  const step = Math.ceil(all.length / 10);
  return all.filter((_, i) => i % step === 0);
}

/** The labels of an axis, all in one format. */
export function tickLabels(ticks: number[]): string[] {
  const plain = ticks.map(tickLabel);
  if (!plain.some((label) => label.includes('e'))) return plain;
  return ticks.map((value) =>
    value === 0 ? '0' : Number(value.toPrecision(6)).toExponential().replace('e+', 'e').replace(/^-/, '−'),
  );
}

export function drawAxes(
  x: Scale,
  y: Scale,
  labels: { x: string; y: string },
  width: number,
  height: number,
  grid: boolean,
): string {
  const rule = (path: string): string => (grid ? `<path d="${path}" stroke="#e4e4e4"/>` : '');
  const [xLabels, yLabels] = [x, y].map((scale) => tickLabels(ticksOf(scale)));
  return [
    ...ticksOf(x).map(
      (value, i) =>
        rule(`M${x(value).toFixed(1)},0V${height}`) + text(x(value), height + 16, xLabels[i], 'text-anchor="middle"'),
    ),
    ...ticksOf(y).map(
      (value, i) =>
        rule(`M0,${y(value).toFixed(1)}H${width}`) + text(-6, y(value) + 4, yLabels[i], 'text-anchor="end"'),
    ),
    `<rect width="${width}" height="${height}" fill="none" stroke="#777"/>`,
    text(width / 2, height + 34, labels.x, 'text-anchor="middle"'),
    text(-height / 2, -54, fitted(labels.y, height + 40), 'text-anchor="middle" transform="rotate(-90)"'),
  ].join('');
}

/** Entries in rows, from the origin down. */
function legendOf(entries: readonly LegendEntry[], width: number): { svg: string; height: number } {
  let [left, top] = [0, 0];
  const drawn = entries.map(({ label: whole, sample }) => {
    const label = fitted(whole, width - 30);
    const length = 42 + LETTER_WIDTH * label.length;
    if (left > 0 && left + length > width + 12) [left, top] = [0, top + LEGEND_ROW];
    left += length;
    return `<g transform="translate(${(left - length).toFixed(1)},${top})">${sample}${text(28, 4, label)}</g>`;
  });
  return { svg: drawn.join(''), height: entries.length > 0 ? top + LEGEND_ROW : 0 };
}

/** A whole SVG file, with the panels in rows of `columns`. They share a legend if they have the same. */
export function figure(
  title: string,
  panels: readonly Panel[],
  columns = Math.min(2, panels.length),
  notes: readonly string[] = [],
): string {
  const width = Math.max(columns * PANEL.width, Math.min(2 * PANEL.width, 8.2 * title.length + 20));
  const legends = new Set(panels.flatMap(({ legend }) => (legend?.length ? JSON.stringify(legend) : [])));
  const isShared = legends.size === 1 && !panels.some(({ rowHeight }) => rowHeight);
  const at = (x: number, y: number, svg: string): string => `<g transform="translate(${x},${y})">${svg}</g>`;
  const shared = legendOf(isShared ? JSON.parse([...legends][0]) : [], width - MARGIN.left);
  const rows: Panel[][] = [];
  for (const panel of panels) {
    const last = rows.at(-1);
    if (last && last.length < columns && !last[0].rowHeight && !panel.rowHeight) last.push(panel);
    else rows.push([panel]);
  }
  let top = 34 + shared.height;
  const drawn = rows.flatMap((row) => {
    const outer = { width: row[0].rowHeight ? width : width / columns, height: row[0].rowHeight ?? PANEL.height };
    const inner = [outer.width - MARGIN.left - MARGIN.right, outer.height - MARGIN.top - MARGIN.bottom] as const;
    const own = row.map(({ legend = [] }) => legendOf(isShared ? [] : legend, inner[0]));
    const lift = row.some(({ note }) => note) ? NOTE_ROW : 0;
    const origin = top + MARGIN.top + lift;
    top += outer.height + lift + Math.max(...own.map(({ height }) => height));
    return row.map((panel, i) =>
      at(
        i * outer.width + MARGIN.left,
        origin,
        text(-50, -10 - lift, fitted(panel.title, (inner[0] + 60) / 1.1), 'font-weight="bold"') +
          (panel.note ? text(-50, -9, panel.note, 'fill="#666" font-size="11"') : '') +
          panel.draw(...inner) +
          at(0, inner[1] + MARGIN.bottom + 4, own[i].svg),
      ),
    );
  });
  const footer = notes.map((note) => text(18, (top += LEGEND_ROW), note, 'fill="#666"'));
  const height = top + 8;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    // A long title is set smaller.
    text(
      width / 2,
      22,
      title,
      `text-anchor="middle" font-size="${Math.min(15, (1.8 * width) / title.length).toFixed(1)}"`,
    ),
    at(MARGIN.left, 46, shared.svg),
    ...drawn,
    ...footer,
    '</svg>\n',
  ].join('\n');
}
