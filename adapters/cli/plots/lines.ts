import { interpolateTurbo, schemeCategory10 } from 'd3-scale-chromatic';
import { area, line } from 'd3-shape';
import { range } from '../../../src/numerics/sequences.js';
import { drawAxes, scaleOf, type AxisOptions, type Panel } from './figure.js';

export interface Series {
  /** Empty for one that the legend leaves out. */
  readonly label: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** Shades the range from here up to `y`. */
  readonly lower?: ArrayLike<number>;
  /** Default `line`. `reference` is a thin black dashed line, to lie over another series. */
  readonly style?: 'line' | 'thin' | 'dots' | 'reference';
  /** Default: by its place in the list. */
  readonly colour?: string;
}

/** Fewer points than this are marked, so that a short list does not pass for a curve. */
const MARKED_POINTS = 25;

/** A few colours that differ, or many in their order. */
export const colourOf = (index: number, count: number): string =>
  count <= schemeCategory10.length ? schemeCategory10[index] : interpolateTurbo(0.05 + (0.9 * index) / (count - 1));

export function linePanel(title: string, xAxis: AxisOptions, yAxis: AxisOptions, series: readonly Series[]): Panel {
  const colour = (i: number): string =>
    series[i].colour ?? (series[i].style === 'reference' ? '#000' : colourOf(i, series.length));
  const stroke = (i: number): string =>
    `fill="none" stroke="${colour(i)}" ${{ reference: 'stroke-dasharray="3 4"', thin: '', dots: '', line: 'stroke-width="2"' }[series[i].style ?? 'line']}`;
  const shade = (i: number, path: string): string =>
    `<path d="${path}" fill="${colour(i)}" fill-opacity="0.25" stroke="${colour(i)}" stroke-width="0.6"/>`;
  const dot = (i: number, x: number, y: number): string =>
    `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="2.2" fill="${colour(i)}"/>`;
  const sample = ({ style, lower }: Series, i: number): string =>
    lower ? shade(i, 'M0,-5H24V5H0Z') : style === 'dots' ? dot(i, 18, 0) : `<path d="M0,0H24" ${stroke(i)}/>`;
  return {
    title,
    legend: series.flatMap((one, i) => (one.label ? { label: one.label, sample: sample(one, i) } : [])),
    draw(width, height) {
      const x = scaleOf(
        series.flatMap((one) => Array.from(one.x)),
        [0, width],
        xAxis.log,
      );
      const y = scaleOf(
        series.flatMap((one) => [...Array.from(one.y), ...Array.from(one.lower ?? [])]),
        [height, 0],
        yAxis.log,
      ).nice();
      const curves = series.map((one, i) => {
        // A missing value leaves a gap.
        const points = range(one.x.length)
          .map((j) => [x(one.x[j]), y(one.y[j]), y((one.lower ?? one.y)[j])])
          .filter(([at]) => Number.isFinite(at))
          .sort((a, b) => a[0] - b[0]);
        const isKnown = (point?: number[]): boolean => !!point?.every(Number.isFinite);
        if (one.lower) return shade(i, area<number[]>().y0((p) => p[2]).defined(isKnown).digits(1)(points) ?? ''); // prettier-ignore
        const marksAll = one.style === 'dots' || (points.length < MARKED_POINTS && one.style !== 'reference');
        const marked = points.filter(
          (p, j) => isKnown(p) && (marksAll || ![j - 1, j + 1].some((n) => isKnown(points[n]))),
        );
        const path = one.style === 'dots' ? '' : line<number[]>().defined(isKnown).digits(1)(points);
        return (path ? `<path d="${path}" ${stroke(i)}/>` : '') + marked.map(([px, py]) => dot(i, px, py)).join('');
      });
      return drawAxes(x, y, { x: xAxis.label, y: yAxis.label }, width, height, true) + curves.join('');
    },
  };
}
