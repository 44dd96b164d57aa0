// The problem as it was understood, to scale: layers, bodies, loads, the incident wave and the points.
import { boundsOf, pointAt, type Point, type Segment } from '../../../src/bem/segment.js';
import type { Shape } from '../../../src/bem/shapes.js';
import { waveTypes } from '../../../src/green/waves.js';
import { linspace } from '../../../src/numerics/sequences.js';
import { layersOf } from '../../../src/soil/layers.js';
import { isSurfaceWave } from '../../../src/ssi/incident-wave.js';
import type { Amplitude, Foundation } from '../../../src/ssi/problem.js';
import { show } from '../../../src/support/errors.js';
import { isPlaneModel, type PlaneModel, type StudyModel } from '../../study/model.js';
import { drawAxes, figure, fitted, scaleOf, text, type LegendEntry, type Panel } from '../plots/figure.js';
import { regionsToDraw } from './regions.js';
import { caseName } from './shown.js';

const HEIGHT = 380;
/** Pixels: the margin around the problem, the room for the layers' captions, and an arrow. */
const [BORDER, CAPTIONS, ARROW] = [44, 190, 30];
/** More points than this are drawn as specks, and at most so many of those. */
const [BOLD_POINTS, MOST_POINTS] = [100, 4000];
const STYLES = {
  'rigid foundation': 'fill="#8d949c" stroke="#222" stroke-width="2"',
  void: 'fill="#fff" stroke="none"',
  'free boundary': 'fill="none" stroke="#222" stroke-width="1.2"',
  'loaded boundary': 'fill="none" stroke="#d62728" stroke-width="3"',
  'finite element interface': 'fill="none" stroke="#9467bd" stroke-width="2.5"',
  'outline that the solver refuses': 'fill="none" stroke="#222" stroke-dasharray="4 2"',
  building: 'fill="none" stroke="#444" stroke-width="2"',
  cut: 'fill="none" stroke="#e377c2" stroke-width="2.5"',
};
const SOLID_COLOURS = ['#9ecae1', '#a1d99b', '#bcbddc', '#fdae6b', '#c7c7c7'];
const HALO = 'stroke="#fff" stroke-width="3" stroke-opacity="0.7" paint-order="stroke"';

interface Outline {
  readonly kind: string;
  readonly style: string;
  readonly lines: Point[][];
  readonly name?: string;
}

const lineOf = (segment: Segment): Point[] => linspace(-1, 1, segment.sweep ? 25 : 2).map((t) => pointAt(segment, t));
const linesOf = (shape: Shape | readonly Shape[]): Point[][] =>
  [shape].flat().flatMap(({ segments }) => segments.map(lineOf));
const extentOf = (points: Point[]): ReturnType<typeof boundsOf> =>
  boundsOf(points.map((start) => ({ start, end: start })));
const outline = (kind: keyof typeof STYLES, lines: Point[][], name?: string): Outline => ({
  kind,
  style: STYLES[kind],
  lines,
  name,
});
/** With the sign of its larger part. */
const sizeOf = (value: Amplitude = 0): number =>
  typeof value === 'number'
    ? value
    : Math.hypot(...value) * Math.sign(value[Math.abs(value[0]) >= Math.abs(value[1]) ? 0 : 1]);

/** A stick with a bar for each floor. */
function buildingOf({ building, shape }: Foundation): Outline[] {
  if (!building) return [];
  const { left, right, top } = extentOf(linesOf(shape).flat());
  const [x, base] = building.base ?? [(left + right) / 2, top];
  let z = base;
  const floors = building.storeys.map(({ height }): Point[] => [[x - (right - left) / 3, (z -= height)], [x + (right - left) / 3, z]]); // prettier-ignore
  return [outline('building', [[[x, base], [x, z]], ...floors])]; // prettier-ignore
}

function outlinesOf(model: PlaneModel): Outline[] {
  const { problem, edges } = model;
  const { foundations = [], boundaries = [], cuts = [] } = problem;
  const { excavations, rigid, solids, isRefused } = regionsToDraw(model);
  const loopsOf = (loops: Segment[][]): Point[][] => loops.map((loop) => loop.flatMap(lineOf));
  const elements = edges?.elements ?? edges?.nodes.slice(1).map((_, i) => [i, i + 1]) ?? [];
  return [
    outline('void', loopsOf(excavations)),
    outline(
      'outline that the solver refuses',
      isRefused ? (problem.solids ?? []).flatMap(({ shape }) => linesOf(shape)) : [],
    ),
    ...solids.map(({ name, material, loops }, i) => ({
      kind: `${name}, cs ${show(material.cs, 4)} m/s`,
      style: `fill="${SOLID_COLOURS[i % SOLID_COLOURS.length]}" stroke="#345"`,
      lines: loopsOf(loops),
    })),
    ...foundations.flatMap((one, i) => [
      outline(
        'rigid foundation',
        [...loopsOf(rigid[i]), ...linesOf(one.shape)],
        one.name ?? [one.shape].flat()[0].name,
      ),
      ...buildingOf(one),
    ]),
    ...boundaries.map(({ shape, ...loads }) => {
      const isLoaded = Object.keys(loads).length > 0;
      const { name } = [shape].flat()[0];
      return outline(
        isLoaded ? 'loaded boundary' : 'free boundary',
        linesOf(shape),
        /^boundary\b/.test(name) ? '' : name,
      );
    }),
    outline(
      'finite element interface',
      elements.map(([start, end, middle = start]) =>
        [start, middle, end].flatMap((n) => (edges!.nodes[n] ? [edges!.nodes[n]] : [])),
      ),
    ),
    ...cuts.map(({ from, to, name }) => outline('cut', [[from, to]], name)),
  ].filter(({ lines }) => lines.length > 0);
}

/** It ends at (x, y). A force along y, out of the page, is a ringed dot. */
function arrow(x: number, y: number, [dx, dy]: readonly number[], colour: string): string {
  const at = `transform="translate(${x.toFixed(1)},${y.toFixed(1)}) rotate(${((180 / Math.PI) * Math.atan2(dy, dx)).toFixed(1)})"`;
  const shape = dx || dy ? `<path d="M${-ARROW},0H-6M-1,0l-7,-3v6z"/>` : '<circle r="6" fill="none"/><circle r="1"/>';
  return `<g ${at} stroke="${colour}" fill="${colour}" stroke-width="2">${shape}</g>`;
}

function forcesOf({ problem, wave }: PlaneModel): { point: Point; direction: number[] }[] {
  const { loads } = waveTypes[wave];
  const given = [
    ...(problem.loads ?? []),
    ...(problem.foundations ?? []).map(({ reference = [0, 0] as const, force = [] }) => ({ point: reference, force })),
  ];
  return given
    .filter(({ force }) => force.some((value) => sizeOf(value) !== 0))
    .map(({ point, force }) => ({
      point,
      direction: (['x', 'z'] as const).map((axis) => sizeOf(force[loads.indexOf(axis)])),
    }));
}

export function sectionPanels(model: StudyModel): Panel[] {
  if (!isPlaneModel(model)) return [];
  const { problem, soils } = model;
  const [outlines, forces, { incident, points }] = [outlinesOf(model), forcesOf(model), problem];
  // Of lower, best and upper, the best.
  const soil = soils[(soils.length - 1) >> 1];
  const layers = layersOf(soil.soil.profile!);
  const own = extentOf([
    [incident?.origin ?? points[0]?.[0] ?? outlines[0]?.lines[0][0]?.[0] ?? 0, 0],
    ...outlines.flatMap(({ lines }) => lines.flat()),
    ...forces.map(({ point }) => point),
    ...points,
  ]);
  const base = Number.isFinite(layers.at(-1)!.bottom) ? layers.at(-1)!.bottom : layers.at(-1)!.top;
  const size = Math.max(own.right - own.left, own.bottom - own.top) || base || 10;
  // A deep site is cut off, so that the bodies stay large enough to see.
  const bottom = Math.max(own.bottom, Math.min(base, own.bottom + size));
  const speck = (x: number, y: number): string =>
    `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="${points.length > BOLD_POINTS ? 0.9 : 3}" fill="#1f77b4"/>`;
  const legend: LegendEntry[] = [...new Map(outlines.map(({ kind, style }) => [kind, style])).entries()].flatMap(
    ([label, style]) =>
      label === 'void'
        ? []
        : { label, sample: `<path d="${style.includes('fill="none"') ? 'M0,0H24' : 'M4,-5H24V5H4Z'}" ${style}/>` },
  );
  if (forces.length > 0)
    legend.push({
      label: 'force',
      sample: arrow(24, 0, forces[0].direction.some(Boolean) ? [1, 0] : [0, 0], '#d62728'),
    });
  if (points.length > 0)
    legend.push({ label: points.length > 1 ? `${points.length} points` : 'point', sample: speck(18, 0) });
  const notes = [
    soils.length > 1 && `layers of ${caseName(soil)}, one of ${soils.length} soils`,
    bottom < base && `the layers go on down to ${show(base, 4)} m`,
    points.length > MOST_POINTS && `the first ${MOST_POINTS} points`,
  ].filter(Boolean);

  function draw(width: number, height: number): string {
    const room = [width - 2 * BORDER - CAPTIONS, height - 2 * BORDER];
    const perMetre = Math.min(
      room[0] / Math.max(own.right - own.left, size / 4),
      room[1] / Math.max(bottom - own.top, size / 4),
    );
    const [left, top] = [(own.left + own.right) / 2 - (width - CAPTIONS) / 2 / perMetre, own.top - BORDER / perMetre];
    const x = scaleOf([left, left + width / perMetre], [0, width]);
    const z = scaleOf([top, top + height / perMetre], [0, height]);
    const speeds = scaleOf(
      layers.map(({ cs }) => cs),
      [88, 68],
    );
    let lastCaption = -Infinity;
    const band = (from: number, to: number, fill: string, caption: string): string => {
      const [upper, lower] = [z(from), Math.min(height, (to - top) * perMetre)];
      if (!(upper < height)) return '';
      const at = upper + Math.min(16, (lower - upper) / 2 + 4);
      const hasRoom = at > lastCaption + 12 && at < height;
      if (hasRoom) lastCaption = at;
      return `<rect y="${upper.toFixed(1)}" width="${width}" height="${(lower - upper).toFixed(1)}" fill="${fill}" stroke="#a08a68" stroke-width="0.6"/>${hasRoom ? `\0${text(width - 6, at, caption, 'text-anchor="end" font-size="11"')}` : ''}`;
    };
    const bands = [
      ...layers.map(({ top, bottom, cs, density }) =>
        band(top, bottom, `hsl(38,42%,${speeds(cs).toFixed(0)}%)`, `cs ${show(cs, 4)} m/s, ${show(density, 4)} kg/m³`),
      ),
      band(layers.at(-1)!.bottom, Infinity, '#aaa', 'rigid bedrock'),
    ].map((one) => one.split('\0'));
    const pathOf = (lines: Point[][]): string =>
      lines
        .map((line) => `M${line.map((point) => `${x(point[0]).toFixed(1)},${z(point[1]).toFixed(1)}`).join('L')}`)
        .join('');
    const names = outlines.flatMap(({ name, lines }) => {
      const { left, right, bottom } = extentOf(lines.flat());
      return name ? text(x((left + right) / 2), z(bottom) + 15, fitted(name, 200), `text-anchor="middle" ${HALO}`) : [];
    });
    const wave = (): string => {
      const angle = ((incident!.angle ?? (isSurfaceWave(incident!) ? 90 : 0)) * Math.PI) / 180;
      const [at, level] = isSurfaceWave(incident!)
        ? [angle > 0 ? 40 : width - CAPTIONS, z(0) + 24]
        : [40, height - ARROW - 8];
      const caption = `${incident!.type} wave${isSurfaceWave(incident!) ? `, mode ${incident!.mode ?? 0}` : ` at ${show(incident!.angle ?? 0)}°`}`;
      return (
        arrow(at, level, [Math.sin(angle), -Math.cos(angle)], '#2a7f2a') +
        text(at - ARROW, level + (isSurfaceWave(incident!) ? 18 : -8), caption, 'fill="#1d5c1d"')
      );
    };
    return [
      ...bands.map(([rectangle]) => rectangle),
      ...bands.map(([, caption]) => caption ?? ''),
      ...outlines.map(({ lines, style }) => `<path d="${pathOf(lines)}" fill-rule="evenodd" ${style}/>`),
      ...points.slice(0, MOST_POINTS).map((point) => speck(x(point[0]), z(point[1]))),
      ...forces.map(({ point, direction }) => arrow(x(point[0]), z(point[1]), direction, '#d62728')),
      ...names,
      incident ? wave() : '',
      drawAxes(x, z, { x: 'x [m]', y: 'z [m]' }, width, height, false),
    ].join('');
  }
  return [{ title: 'Section', note: notes.join('; ') || undefined, rowHeight: HEIGHT, legend, draw }];
}

export const sectionFigure = (model: StudyModel): string =>
  figure(model.study.title ?? 'Study', sectionPanels(model), 2);
