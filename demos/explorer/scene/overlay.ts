// What is written over the scene: the title, the layers' labels, the rulers and the legend. It is drawn on a canvas so
// that a downloaded picture has it too.
import { scaleLinear } from 'd3-scale';
import type { Point3d } from 'soilgreen/bem';
import { PRESSURE } from '../bodies.js';
import { digits, quantity, unitFor } from '../page/format.js';
import { FORCE, INCIDENT_AMPLITUDE, type Settings } from '../settings.js';
import { BACKGROUND, STRIPS } from './colours.js';
import { outlineOf, type Projection } from './handles.js';
import { AXES, type Scenery } from './scenery.js';

export interface View {
  readonly width: number;
  readonly height: number;
  readonly siteName: string;
  /** Those of the controls, which the field may not have caught up with. */
  readonly settings: Settings;
  /** Whether the cut faces the camera. */
  readonly fromFront: boolean;
  readonly project: Projection;
}

const [INK, MUTED, ACCENT] = ['#1c2630', '#566370', '#0b5f8a'];
const MARGIN = 16;

function excitationOf({ view, load, excitation, incident, angle }: Settings): string {
  if (view === 'barrier') return `${quantity(PRESSURE, 'Pa')} on a strip`;
  if (view === 'tunnel') return `${quantity(PRESSURE, 'Pa')} on the invert`;
  if (view === 'block')
    return load[0] === 'F' ? `${quantity(FORCE, 'N')} along ${load[1]}` : `${quantity(FORCE, 'N·m')} about ${load[1]}`;
  if (excitation === 'incident') return `${incident} wave of ${quantity(INCIDENT_AMPLITUDE, 'm')} at ${digits(angle)}°`;
  if (excitation === 'rocking') return `Moment of ${quantity(FORCE, 'N·m/m')}`;
  return `${excitation[0].toUpperCase()}${excitation.slice(1)} force of ${quantity(FORCE, 'N/m')}`;
}

function sizeOf(settings: Settings): string {
  const { view, width, length, embedment, fill, wallDepth, distance, radius, cover } = settings;
  if (view === 'tunnel') return `radius ${digits(radius)} m, under ${digits(cover)} m of soil`;
  if (view === 'barrier')
    return `${fill === 'open' ? 'trench' : `${fill} wall`} ${digits(wallDepth)} m deep, ${digits(distance)} m away`;
  const plan = view === 'block' ? `block of ${digits(width)} × ${digits(length)} m` : `${digits(width)} m wide`;
  return `${plan}, ${embedment > 0 ? `${digits(embedment)} m deep` : 'on the surface'}`;
}

export const captionOf = ({ field: { settings } }: Scenery): string =>
  `${excitationOf(settings)}, ${digits(settings.frequency, 4)} Hz · ${sizeOf(settings)}`;

export function layerName({ field: { profile } }: Scenery, index: number): string {
  if (index < profile.layers.length) return `Layer ${index + 1}`;
  return profile.base === 'rigid' ? 'Bedrock' : 'Halfspace';
}

export function drawOverlay(context: CanvasRenderingContext2D, scenery: Scenery, view: View): void {
  const { width, height, project } = view;
  const onPost = (z: number): [number, number] => project([...scenery.post, z]);
  const narrow = width < 560;
  const family = getComputedStyle(document.body).fontFamily;
  const setFont = (size: number, weight = 400): string => (context.font = `${weight} ${size - +narrow}px ${family}`);
  const write = (text: string, x: number, y: number, align: CanvasTextAlign, colour = MUTED): void => {
    Object.assign(context, { textAlign: align, textBaseline: 'middle', fillStyle: colour });
    // A halo keeps it legible where the block lies behind it.
    Object.assign(context, { strokeStyle: BACKGROUND, lineWidth: 3, lineJoin: 'round' });
    context.strokeText(text, x, y, width - 2 * MARGIN);
    context.fillText(text, x, y, width - 2 * MARGIN);
  };

  function drawRulers(): void {
    const { ends, depth, plinth } = scenery;
    const onFoot = (x: number): [number, number] => project([x, 0, depth + plinth]);
    const ticks = (from: number, to: number, a: number[], b: number[], apart: number): number[] =>
      scaleLinear([from, to], [0, 1]).ticks(Math.max(1, Math.min(8, Math.hypot(a[0] - b[0], a[1] - b[1]) / apart)));
    const tick = ([x, y]: [number, number], dx: number, dy: number, value: number): void => {
      context.fillStyle = MUTED;
      context.fillRect(x + Math.min(0, dx), y, Math.abs(dx) || 1, dy || 1);
      write(`${digits(value)} m`, x + 1.6 * dx, y + 2.6 * dy, dx ? 'right' : 'center');
    };
    for (const x of ticks(...ends, onFoot(ends[0]), onFoot(ends[1]), 70)) tick(onFoot(x), 0, 5, x);
    for (const z of ticks(0, depth, onPost(0), onPost(depth), 45)) tick(onPost(z), -5, 0, z);
    if (scenery.field.settings.view !== 'block') return;
    const beyond = 1.06 * scenery.reach;
    write('x', ...project([beyond, 0, depth + plinth]), 'center', INK);
    write('y', ...project([0.06 * scenery.reach, 0.9 * scenery.reach, depth + plinth]), 'center', INK);
  }

  /** Where the body is going, until the field has followed. */
  function drawOutline(): void {
    const [wanted, shown] = [view.settings, scenery.field.settings].map((one) => outlineOf(one, scenery.freeboard));
    if (view.settings.view !== scenery.field.settings.view || String(wanted) === String(shown)) return;
    context.beginPath();
    for (const loop of wanted) {
      loop.forEach((point: Point3d, k) => context[k ? 'lineTo' : 'moveTo'](...project(point)));
      context.closePath();
    }
    for (const [strokeStyle, lineWidth] of [
      ['#fff', 4],
      [ACCENT, 2],
    ])
      Object.assign(context, { strokeStyle, lineWidth, lineJoin: 'round' }).stroke();
  }

  function drawLayerLabels(): void {
    const { tops, depth, plinth, field } = scenery;
    const materials = [...field.profile.layers, field.profile.base];
    let last = -Infinity;
    materials.forEach((material, index) => {
      const bottom = Math.min(tops[index + 1] ?? Infinity, depth + plinth);
      const [x, y] = onPost((tops[index] + bottom) / 2);
      // Thin layers would pile their labels up; the pointer names them.
      if (tops[index] >= bottom || Math.abs(y - last) < 20) return;
      last = y;
      const speed = material === 'rigid' ? '' : `${narrow ? '' : 'Vs '}${digits(material.cs)} m/s`;
      // A small picture has little room beside the body.
      const text = narrow && speed ? speed : [layerName(scenery, index), speed].filter(Boolean).join(' · ');
      context.fillStyle = '#ffffffd8';
      context.beginPath();
      context.roundRect(x + 8, y - 9, context.measureText(text).width + 14, 18, 9);
      context.fill();
      write(text, x + 15, y + 0.5, 'left', INK);
    });
  }

  function drawLegend(): void {
    const signed = view.settings.colour === 'motion';
    const peak = signed ? scenery.peakAlong : scenery.peak;
    const { factor, unit } = unitFor(peak, 'm');
    const [left, top, length] = [MARGIN, height - 36, narrow ? 180 : 240];
    const [x, y] = scenery.field.settings.view === 'block' ? ['x', 'y'] : ['Horizontal', 'Antiplane'];
    const direction = { x, y, z: 'Downward' }[AXES[scenery.axis]];
    write(`${signed ? `${direction} displacement` : 'Displacement amplitude'}, ${unit}`, left, top - 11, 'left', INK);
    context.drawImage(STRIPS[view.settings.colour], left, top, length, 9);
    for (const share of [0, 0.25, 0.5, 0.75, 1]) {
      const root = signed ? 2 * share - 1 : share;
      const align = share === 0 ? 'left' : share === 1 ? 'right' : 'center';
      write(digits((root * Math.abs(root) * peak) / factor, 2), left + share * length, top + 20, align);
    }
    const times = scenery.exaggeration.toLocaleString('en', { maximumSignificantDigits: 1 });
    write(`Motion drawn ×${times}`, width - MARGIN, top + 20, 'right');
  }

  setFont(12);
  if (view.fromFront) {
    drawRulers();
    drawLayerLabels();
  }
  drawOutline();
  drawLegend();
  setFont(13 - +narrow);
  write(captionOf(scenery), MARGIN, 44, 'left');
  setFont(17, 600);
  const room = narrow ? 20 : 50;
  write(view.siteName.length > room ? `${view.siteName.slice(0, room)}…` : view.siteName, MARGIN, 23, 'left', INK);
}
