// The frame of every SVG figure: a title, a grid of panels with axes, and a legend.
import { scaleLinear, scaleLog, type ScaleContinuousNumeric } from 'd3-scale';

export type Scale = ScaleContinuousNumeric<number, number>;

export interface AxisOptions {
  readonly label: string;
  readonly log?: boolean;
}

/** Draws into a box of the given size whose top left corner is the origin. */
export interface Panel {
  readonly title: string;
  draw(width: number, height: number): string;
  readonly legend?: readonly { readonly label: string; readonly sample: string }[];
}

const PANEL = { width: 430, height: 270 };
const MARGIN = { left: 68, right: 18, top: 28, bottom: 46 };
const LEGEND_ROW = 20;

/** Text stays text, whatever it holds. */
export function text(x: number, y: number, content: string, attributes = ''): string {
  const escaped = content
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${escaped}</text>`;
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

export function tickLabel(value: number): string {
  const size = Math.abs(value);
  return (
    size === 0 || (size >= 1e-3 && size < 1e5)
      ? String(Number(value.toPrecision(6)))
      : Number(value.toPrecision(6)).toExponential().replace('e+', 'e')
  ).replace(/^-/, '−');
}

export function ticksOf(scale: Scale): number[] {
  const format = scale.tickFormat(5);
  return scale.ticks(5).filter((value) => format(value) !== '');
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
  return [
    ...ticksOf(x).map(
      (value) =>
        rule(`M${x(value).toFixed(1)},0V${height}`) +
        text(x(value), height + 16, tickLabel(value), 'text-anchor="middle"'),
    ),
    ...ticksOf(y).map(
      (value) =>
        rule(`M0,${y(value).toFixed(1)}H${width}`) + text(-6, y(value) + 4, tickLabel(value), 'text-anchor="end"'),
    ),
    `<rect width="${width}" height="${height}" fill="none" stroke="#777"/>`,
    text(width / 2, height + 34, labels.x, 'text-anchor="middle"'),
    text(-height / 2, -54, labels.y, 'text-anchor="middle" transform="rotate(-90)"'),
  ].join('');
}

/** A whole SVG file, with the panels in rows of `columns`. */
export function figure(title: string, panels: readonly Panel[], columns = Math.min(2, panels.length)): string {
  const width = Math.max(columns * PANEL.width, 8.2 * title.length + 20);
  const entries = [
    ...new Map(panels.flatMap((panel) => panel.legend ?? []).map((item) => [item.label, item])).values(),
  ];
  let [left, top] = [MARGIN.left, 46];
  const legend = entries.map(({ label, sample }) => {
    const length = 50 + 6.6 * label.length;
    if (left > MARGIN.left && left + length > width) [left, top] = [MARGIN.left, top + LEGEND_ROW];
    left += length;
    return `<g transform="translate(${left - length},${top})">${sample}${text(30, 4, label)}</g>`;
  });
  top += entries.length > 0 ? 10 : -12;
  const inner = [width / columns - MARGIN.left - MARGIN.right, PANEL.height - MARGIN.top - MARGIN.bottom] as const;
  const drawn = panels.map((panel, i) => {
    const origin = [
      ((i % columns) * width) / columns + MARGIN.left,
      top + Math.floor(i / columns) * PANEL.height + MARGIN.top,
    ];
    return `<g transform="translate(${origin})">${text(0, -8, panel.title, 'font-weight="bold"')}${panel.draw(...inner)}</g>`;
  });
  const height = top + Math.ceil(panels.length / columns) * PANEL.height;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<rect width="100%" height="100%" fill="#fff"/>${text(width / 2, 22, title, 'text-anchor="middle" font-size="15"')}`,
    ...legend,
    ...drawn,
    '</svg>\n',
  ].join('\n');
}
