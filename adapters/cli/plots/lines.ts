import { schemeCategory10 } from 'd3-scale-chromatic';
import { line } from 'd3-shape';
import { drawAxes, scaleOf, type AxisOptions, type Panel } from './figure.js';

export interface Series {
  readonly label: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** Default `line`. `reference` is a thin black dashed line, to lie over another series. */
  readonly style?: 'line' | 'dots' | 'reference';
}

/** Fewer points than this are marked, so that a short list does not pass for a curve. */
const MARKED_POINTS = 25;

export function linePanel(title: string, xAxis: AxisOptions, yAxis: AxisOptions, series: readonly Series[]): Panel {
  const colour = (i: number): string => (series[i].style === 'reference' ? '#000' : schemeCategory10[i % 10]);
  const stroke = (i: number): string =>
    `fill="none" stroke="${colour(i)}" ${series[i].style === 'reference' ? 'stroke-dasharray="3 4"' : 'stroke-width="2"'}`;
  const dot = (i: number, x: number, y: number): string =>
    `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="2.5" fill="${colour(i)}"/>`;
  return {
    title,
    legend: series.map(({ label, style }, i) => ({
      label,
      sample: style === 'dots' ? dot(i, 18, 0) : `<path d="M0,0H24" ${stroke(i)}/>`,
    })),
    draw(width, height) {
      const x = scaleOf(
        series.flatMap((one) => Array.from(one.x)),
        [0, width],
        xAxis.log,
      );
      const y = scaleOf(
        series.flatMap((one) => Array.from(one.y)),
        [height, 0],
        yAxis.log,
      ).nice();
      const curves = series.map((one, i) => {
        const points = Array.from(one.x, (value, j): [number, number] => [x(value), y(one.y[j])])
          .filter((point) => point.every(Number.isFinite))
          .sort((a, b) => a[0] - b[0]);
        const marked = one.style === 'dots' || (points.length < MARKED_POINTS && one.style !== 'reference');
        const path = one.style === 'dots' ? '' : `<path d="${line().digits(1)(points) ?? ''}" ${stroke(i)}/>`;
        return path + (marked ? points.map((point) => dot(i, ...point)).join('') : '');
      });
      return drawAxes(x, y, { x: xAxis.label, y: yAxis.label }, width, height, true) + curves.join('');
    },
  };
}
