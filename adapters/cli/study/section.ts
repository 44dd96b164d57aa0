// The problem as it was understood, to scale: layers, bodies, loads, the incident wave and the points.
import type { Point } from '../../../src/bem/segment.js';
import { waveTypes, type Axis } from '../../../src/green/waves.js';
import { layersOf } from '../../../src/soil/layers.js';
import { isSurfaceWave } from '../../../src/ssi/incident-wave.js';
import { show } from '../../../src/support/errors.js';
import type { StudyModel } from '../../study/model.js';
import { drawAxes, figure, fitted, scaleOf, text, type LegendEntry, type Panel } from '../plots/figure.js';
import { drawingOf, extentOf } from './outlines.js';
import { caseName } from './shown.js';

const HEIGHT = 380;
/** Pixels: the margin around the problem, the room for the layers' captions, and an arrow. */
const [BORDER, CAPTIONS, ARROW] = [44, 190, 30];
/** More points than this are drawn as specks, and at most so many of those. */
const [BOLD_POINTS, MOST_POINTS] = [100, 4000];
const HALO = 'stroke="#fff" stroke-width="3" stroke-opacity="0.7" paint-order="stroke"';

/** It ends at (x, y). A force across the page, or a moment alone, is a ringed dot. */
function arrow(x: number, y: number, [dx, dy]: readonly number[], colour: string): string {
  const at = `transform="translate(${x.toFixed(1)},${y.toFixed(1)}) rotate(${((180 / Math.PI) * Math.atan2(dy, dx)).toFixed(1)})"`;
  const shape = dx || dy ? `<path d="M${-ARROW},0H-6M-1,0l-7,-3v6z"/>` : '<circle r="6" fill="none"/><circle r="1"/>';
  return `<g ${at} stroke="${colour}" fill="${colour}" stroke-width="2">${shape}</g>`;
}

/** A section, or with `down` as y a plan. */
function viewOf(model: StudyModel, title: string, down: Axis): Panel {
  const {
    soils,
    problem: { incident },
  } = model;
  const { outlines, forces, points } = drawingOf(model, down);
  const isPlan = down === 'y';
  // Of lower, best and upper, the best.
  const soil = soils[(soils.length - 1) >> 1];
  const layers = layersOf(soil.soil.profile!);
  const own = extentOf([
    [incident?.origin ?? points[0]?.[0] ?? outlines[0]?.lines[0][0]?.[0] ?? 0, 0],
    ...outlines.flatMap(({ lines }) => lines.flat()),
    ...forces.map(({ point }) => point),
    ...points,
  ]);
  const last = layers.at(-1)!;
  const base = isPlan ? 0 : Number.isFinite(last.bottom) ? last.bottom : last.top;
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
      sample: forces[0].direction.some(Boolean) ? arrow(24, 0, [1, 0], '#d62728') : arrow(16, 0, [0, 0], '#d62728'),
    });
  if (points.length > 0)
    legend.push({ label: points.length > 1 ? `${points.length} points` : 'point', sample: speck(18, 0) });
  const notes = [
    !isPlan && soils.length > 1 && `layers of ${caseName(soil)}, one of ${soils.length} soils`,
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
    const band = (from: number, to: number, fill: string, caption: string): { area: string; caption: string } => {
      const [upper, lower] = [z(from), Math.min(height, (to - top) * perMetre)];
      if (!(upper < height)) return { area: '', caption: '' };
      const at = upper + Math.min(16, (lower - upper) / 2 + 4);
      const hasRoom = at > lastCaption + 12 && at < height;
      if (hasRoom) lastCaption = at;
      return {
        area: `<rect y="${upper.toFixed(1)}" width="${width}" height="${(lower - upper).toFixed(1)}" fill="${fill}" stroke="#a08a68" stroke-width="0.6"/>`,
        caption: hasRoom ? text(width - 6, at, caption, 'text-anchor="end" font-size="11"') : '',
      };
    };
    const bands = [
      ...layers.map(({ top, bottom, cs, density }) =>
        band(top, bottom, `hsl(38,42%,${speeds(cs).toFixed(0)}%)`, `cs ${show(cs, 4)} m/s, ${show(density, 4)} kg/m³`),
      ),
      band(layers.at(-1)!.bottom, Infinity, '#aaa', 'rigid bedrock'),
    ];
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
      const azimuth = incident!.azimuth ? `, azimuth ${show(incident!.azimuth)}°` : '';
      const caption = `${incident!.type} wave${isSurfaceWave(incident!) ? `, mode ${incident!.mode ?? 0}` : ` at ${show(incident!.angle ?? 0)}°`}${azimuth}`;
      return (
        arrow(at, level, [Math.sin(angle), -Math.cos(angle)], '#2a7f2a') +
        text(at - ARROW, level + (isSurfaceWave(incident!) ? 18 : -8), caption, 'fill="#1d5c1d"')
      );
    };
    return [
      ...(isPlan
        ? [`<rect width="${width}" height="${height}" fill="hsl(38,42%,88%)"/>`]
        : [...bands.map(({ area }) => area), ...bands.map(({ caption }) => caption)]),
      ...outlines.flatMap(({ lines, style, overlaps }) =>
        (overlaps ? lines.map((line) => [line]) : [lines]).map(
          (part) => `<path d="${pathOf(part)}" fill-rule="evenodd" ${style}/>`,
        ),
      ),
      ...points.slice(0, MOST_POINTS).map((point) => speck(x(point[0]), z(point[1]))),
      ...forces.map(({ point, direction }) => arrow(x(point[0]), z(point[1]), direction, '#d62728')),
      ...names,
      incident && !isPlan ? wave() : '',
      drawAxes(x, z, { x: 'x [m]', y: `${down} [m]` }, width, height, false),
    ].join('');
  }
  return { title, note: notes.join('; ') || undefined, rowHeight: HEIGHT, legend, draw };
}

export const sectionPanels = (model: StudyModel): Panel[] =>
  waveTypes[model.wave].coordinates.includes('y')
    ? [viewOf(model, 'Elevation, seen along y', 'z'), viewOf(model, 'Plan, seen from above', 'y')]
    : [viewOf(model, 'Section', 'z')];

export const sectionFigure = (model: StudyModel): string =>
  figure(model.study.title ?? 'Study', sectionPanels(model), 2);
