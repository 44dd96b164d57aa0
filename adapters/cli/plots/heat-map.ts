import { interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import { encode } from 'fast-png';
import { range } from '../../../src/numerics/sequences.js';
import { drawAxes, scaleOf, text, tickLabels, ticksOf, type AxisOptions, type Panel, type Scale } from './figure.js';

export interface GridAxis extends AxisOptions {
  readonly values: ArrayLike<number>;
  /** For a vertical axis that grows downward, as depth does. */
  readonly down?: boolean;
}

export interface ColourOptions {
  /** `signed` is blue to red about 0; the others are viridis: from 0, over up to four decades, or over the values' `range`. */
  readonly scale: 'signed' | 'magnitude' | 'log' | 'range';
  /** The value at the top of the colour scale; by default the largest. */
  readonly max?: number;
}

const BAR_SPACE = 66;

function channels(colour: string): number[] {
  return colour.startsWith('#')
    ? [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16))
    : colour.match(/\d+/g)!.map(Number);
}

function image(
  x: number,
  width: number,
  height: number,
  colourAt: (column: number, row: number) => readonly number[],
): string {
  const data = Uint8Array.from(range(height).flatMap((row) => range(width).flatMap((column) => colourAt(column, row))));
  const png = Buffer.from(encode({ width, height, data, channels: 3 })).toString('base64');
  return `<image x="${x}" width="${width}" height="${height}" href="data:image/png;base64,${png}"/>`;
}

/** For each pixel, the index of the nearest value. */
function nearestIndices(values: ArrayLike<number>, scale: Scale, pixels: number): number[] {
  const places = Array.from(values, (value) => scale(value));
  return range(pixels).map((pixel) =>
    places.reduce(
      (best, place, i) => (Math.abs(place - pixel - 0.5) < Math.abs(places[best] - pixel - 0.5) ? i : best),
      0,
    ),
  );
}

/** `value(i, j)` belongs to xAxis.values[i] and yAxis.values[j]. The title should give its unit. */
export function heatMapPanel(
  title: string,
  xAxis: GridAxis,
  yAxis: GridAxis,
  value: (i: number, j: number) => number,
  colours: ColourOptions,
): Panel {
  return {
    title,
    draw(outerWidth, height) {
      const width = Math.round(outerWidth - BAR_SPACE);
      const x = scaleOf(Array.from(xAxis.values), [0, width], xAxis.log);
      const y = scaleOf(Array.from(yAxis.values), yAxis.down ? [0, height] : [height, 0], yAxis.log);
      const [columns, rows] = [nearestIndices(xAxis.values, x, width), nearestIndices(yAxis.values, y, height)];
      const shown = rows.map((j) => columns.map((i) => value(i, j)));
      const max = colours.max ?? shown.flat().reduce((most, one) => Math.max(most, Math.abs(one) || 0), 0);
      const least = shown.flat().reduce((low, one) => (one < low ? one : low), Infinity);
      const level = scaleOf(
        colours.scale === 'range'
          ? shown.flat()
          : [{ signed: -max, magnitude: 0, log: Math.max(least, max / 1e4) }[colours.scale], max],
        [0, 255],
        colours.scale === 'log',
      ).clamp(true);
      const palette = range(256).map((i) =>
        channels(colours.scale === 'signed' ? interpolateRdBu(1 - i / 255) : interpolateViridis(i / 255)),
      );
      return [
        image(0, width, height, (column, row) => palette[Math.round(level(shown[row][column]))] ?? [255, 255, 255]),
        drawAxes(x, y, { x: xAxis.label, y: yAxis.label }, width, height, false),
        image(width + 8, 10, height, (_, row) => palette[Math.round(255 * (1 - row / (height - 1)))]),
        ...ticksOf(level).map((tick, i, all) =>
          text(width + 22, height * (1 - level(tick) / 255) + 4, tickLabels(all)[i]),
        ),
      ].join('');
    },
  };
}
