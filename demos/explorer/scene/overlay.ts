// What is written over the scene: the title, the layers' labels, the rulers and the legend. It is drawn on a canvas so
// that a downloaded picture has it too.
import { scaleLinear } from 'd3-scale';
import { digits, quantity, unitFor } from '../page/format.js';
import { FORCE, INCIDENT_AMPLITUDE, type Settings } from '../settings.js';
import { BACKGROUND, STRIPS } from './colours.js';
import { AXES, type Section } from './section.js';

export interface View {
  readonly width: number;
  readonly height: number;
  readonly siteName: string;
  readonly colour: Settings['colour'];
  /** Whether the cut faces the camera. */
  readonly fromFront: boolean;
  /** The pixel of a point of the cut. */
  project(x: number, z: number): [number, number];
}

const [INK, MUTED] = ['#1c2630', '#566370'];
const MARGIN = 16;

function excitationOf({ excitation, incident, angle }: Settings): string {
  if (excitation === 'incident') return `${incident} wave of ${quantity(INCIDENT_AMPLITUDE, 'm')} at ${digits(angle)}°`;
  if (excitation === 'rocking') return `Moment of ${quantity(FORCE, 'N·m/m')}`;
  return `${excitation[0].toUpperCase()}${excitation.slice(1)} force of ${quantity(FORCE, 'N/m')}`;
}

export function captionOf({ field: { settings } }: Section): string {
  const size = `${digits(settings.width)} m wide, ${settings.embedment > 0 ? `${digits(settings.embedment)} m deep` : 'on the surface'}`;
  return `${excitationOf(settings)}, ${digits(settings.frequency, 4)} Hz · ${size}`;
}

export function layerName({ field: { profile } }: Section, index: number): string {
  if (index < profile.layers.length) return `Layer ${index + 1}`;
  return profile.base === 'rigid' ? 'Bedrock' : 'Halfspace';
}

export function drawOverlay(context: CanvasRenderingContext2D, section: Section, view: View): void {
  const { width, height, project } = view;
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
    const { reach, depth, plinth } = section;
    const ticks = (from: number, to: number, a: number[], b: number[], apart: number): number[] =>
      scaleLinear([from, to], [0, 1]).ticks(Math.max(1, Math.min(8, Math.hypot(a[0] - b[0], a[1] - b[1]) / apart)));
    const tick = ([x, y]: [number, number], dx: number, dy: number, value: number): void => {
      context.fillStyle = MUTED;
      context.fillRect(x + Math.min(0, dx), y, Math.abs(dx) || 1, dy || 1);
      write(`${digits(value)} m`, x + 1.6 * dx, y + 2.6 * dy, dx ? 'right' : 'center');
    };
    for (const x of ticks(-reach, reach, project(-reach, depth), project(reach, depth), 70))
      tick(project(x, depth + plinth), 0, 5, x);
    for (const z of ticks(0, depth, project(-reach, 0), project(-reach, depth), 45)) tick(project(-reach, z), -5, 0, z);
  }

  function drawLayerLabels(): void {
    const { tops, depth, plinth, reach, field } = section;
    const materials = [...field.profile.layers, field.profile.base];
    let last = -Infinity;
    materials.forEach((material, index) => {
      const bottom = Math.min(tops[index + 1] ?? Infinity, depth + plinth);
      const [x, y] = project(-reach, (tops[index] + bottom) / 2);
      // Thin layers would pile their labels up; the pointer names them.
      if (tops[index] >= bottom || Math.abs(y - last) < 20) return;
      last = y;
      const speed = material === 'rigid' ? '' : ` · ${narrow ? '' : 'Vs '}${digits(material.cs)} m/s`;
      const text = layerName(section, index) + speed;
      context.fillStyle = '#ffffffd8';
      context.beginPath();
      context.roundRect(x + 8, y - 9, context.measureText(text).width + 14, 18, 9);
      context.fill();
      write(text, x + 15, y + 0.5, 'left', INK);
    });
  }

  function drawLegend(): void {
    const signed = view.colour === 'motion';
    const peak = signed ? section.peakAlong : section.peak;
    const { factor, unit } = unitFor(peak, 'm');
    const [left, top, length] = [MARGIN, height - 36, narrow ? 180 : 240];
    const direction = { x: 'Horizontal', y: 'Antiplane', z: 'Downward' }[AXES[section.axis]];
    write(`${signed ? `${direction} displacement` : 'Displacement amplitude'}, ${unit}`, left, top - 11, 'left', INK);
    context.drawImage(STRIPS[view.colour], left, top, length, 9);
    for (const share of [0, 0.25, 0.5, 0.75, 1]) {
      const root = signed ? 2 * share - 1 : share;
      const align = share === 0 ? 'left' : share === 1 ? 'right' : 'center';
      write(digits((root * Math.abs(root) * peak) / factor, 2), left + share * length, top + 20, align);
    }
    const times = section.exaggeration.toLocaleString('en', { maximumSignificantDigits: 1 });
    write(`Motion drawn ×${times}`, width - MARGIN, top + 20, 'right');
  }

  setFont(12);
  if (view.fromFront) {
    drawRulers();
    drawLayerLabels();
  }
  drawLegend();
  setFont(13 - +narrow);
  write(captionOf(section), MARGIN, 44, 'left');
  setFont(17, 600);
  const room = narrow ? 20 : 50;
  write(view.siteName.length > room ? `${view.siteName.slice(0, room)}…` : view.siteName, MARGIN, 23, 'left', INK);
}
