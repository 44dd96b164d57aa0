// What a drawing of a problem shows, in metres on its plane.
import { boundsOf, pointAt, type Point, type Segment } from '../../../src/bem/segment.js';
import type { Shape } from '../../../src/bem/shapes.js';
import type { Shape3d } from '../../../src/bem/surface/shapes.js';
import { waveTypes, type Axis } from '../../../src/green/waves.js';
import { linspace } from '../../../src/numerics/sequences.js';
import type { Foundation3d } from '../../../src/ssi/problem-3d.js';
import type { Amplitude, Foundation } from '../../../src/ssi/problem.js';
import { show } from '../../../src/support/errors.js';
import { isPlaneModel, type PlaneModel, type StudyModel } from '../../study/model.js';
import { regionsToDraw } from './regions.js';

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

interface Outline {
  readonly kind: string;
  readonly style: string;
  readonly lines: Point[][];
  readonly name?: string;
  /** Whether its lines cover each other, where otherwise one inside another makes a hole. */
  readonly overlaps?: boolean;
}

const lineOf = (segment: Segment): Point[] => linspace(-1, 1, segment.sweep ? 25 : 2).map((t) => pointAt(segment, t));
const linesOf = (shape: Shape | readonly Shape[]): Point[][] =>
  [shape].flat().flatMap(({ segments }) => segments.map(lineOf));
export const extentOf = (points: Point[]): ReturnType<typeof boundsOf> =>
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
function buildingOf({ building }: Foundation | Foundation3d, lines: Point[][]): Outline[] {
  if (!building) return [];
  const { left, right, top } = extentOf(lines.flat());
  const [x, base] = building.base ? [building.base[0], building.base.at(-1)!] : [(left + right) / 2, top];
  let z = base;
  const floors = building.storeys.map(({ height }): Point[] => [[x - (right - left) / 3, (z -= height)], [x + (right - left) / 3, z]]); // prettier-ignore
  return [outline('building', [[[x, base], [x, z]], ...floors])]; // prettier-ignore
}

function planeOutlines(model: PlaneModel): Outline[] {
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
      ...buildingOf(one, linesOf(one.shape)),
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

/** The edges of the facets, and of a cylinder its rim or, from the side, its walls. */
function edgesOf({ facets, cylinder }: Shape3d, down: Axis): (readonly number[])[][] {
  const edges = facets.map(({ corners }) => [...corners, corners[0]]);
  if (!cylinder) return edges;
  const {
    centre: [x, y],
    radius,
    embedment,
  } = cylinder;
  const rim = linspace(0, 2 * Math.PI, 49).map((angle) => [
    x + radius * Math.cos(angle),
    y + radius * Math.sin(angle),
    embedment,
  ]);
  const [left, right] = [x - radius, x + radius];
  return [...edges, down === 'y' ? rim : [[left, y, 0], [left, y, embedment], [right, y, embedment], [right, y, 0]]]; // prettier-ignore
}

export interface Drawing {
  readonly outlines: Outline[];
  readonly forces: { readonly point: Point; readonly direction: number[] }[];
  readonly points: Point[];
}

/** On the plane of x and `down`. A 3D problem is projected onto it. */
export function drawingOf(model: StudyModel, down: Axis): Drawing {
  const { coordinates, loads } = waveTypes[model.wave];
  const { foundations = [], loads: applied = [], points } = model.problem;
  const project = (point: readonly number[]): Point => [point[0], point[coordinates.indexOf(down)]];
  const projected = (one: Foundation3d): Outline[] => {
    const shapes = [one.shape].flat();
    const lines = shapes.flatMap((shape) => edgesOf(shape, down)).map((edge) => edge.map(project));
    const body = { ...outline('rigid foundation', lines, one.name ?? shapes[0].name), overlaps: true };
    return [body, ...(down === 'z' ? buildingOf(one, lines) : [])];
  };
  const given = [
    ...applied,
    ...foundations.map(({ reference = [0, 0, 0], force = [] }) => ({ point: reference, force })),
  ];
  return {
    outlines: isPlaneModel(model) ? planeOutlines(model) : (foundations as Foundation3d[]).flatMap(projected),
    forces: given
      .filter(({ force }) => force.some((value) => sizeOf(value) !== 0))
      .map(({ point, force }) => ({
        point: project(point),
        direction: (['x', down] as const).map((axis) => sizeOf(force[loads.indexOf(axis)])),
      })),
    points: Array.from<readonly number[], Point>(points, project),
  };
}
