// Knobs in the scene that drag a body or resize it, by mouse, finger or arrow keys.
import type { Point3d } from 'soilgreen/bem';
import { liningOf, rectangle, tunnelOf, wallOf } from '../bodies.js';
import { byId, element } from '../page/dom.js';
import { rangesOf, stepOf, type Settings, type Slider } from '../settings.js';

/** The pixel of a point. */
export type Projection = (point: Point3d) => [number, number];

interface Handle {
  readonly label: string;
  readonly sign: string;
  /** The one or two settings that it moves. */
  readonly keys: readonly Slider[];
  /** Whether it stands off its point, in the direction in which it grows the body, so as not to hide that. */
  readonly standsOff?: true;
  at(settings: Settings): Point3d;
}

const WIDTH: Handle = {
  label: 'Drag the width',
  sign: '↔',
  keys: ['width'],
  standsOff: true,
  at: (s) => [s.width / 2, 0, 0],
};
const RECEIVER: Handle = { label: 'Drag the receiver', sign: 'R', keys: ['receiver'], at: (s) => [s.receiver, 0, 0] };
const EMBEDMENT = { label: 'Drag the embedment', sign: '↕', keys: ['embedment'], standsOff: true } as const;

const HANDLES: Record<Settings['view'], Handle[]> = {
  strip: [WIDTH, { ...EMBEDMENT, at: (s) => [0, 0, s.embedment] }],
  block: [
    WIDTH,
    { label: 'Drag the length', sign: '↔', keys: ['length'], standsOff: true, at: (s) => [0, s.length / 2, 0] },
    { ...EMBEDMENT, at: (s) => [s.width / 2, s.length / 2, s.embedment] },
  ],
  barrier: [
    {
      label: 'Drag the barrier',
      sign: '+',
      keys: ['distance', 'wallDepth'],
      at: (s) => [s.distance + s.thickness / 2, 0, s.wallDepth],
    },
    RECEIVER,
  ],
  tunnel: [
    {
      label: 'Drag the tunnel',
      sign: '+',
      keys: ['position', 'cover'],
      at: (s) => [s.position, 0, tunnelOf(s).centre[1]],
    },
    {
      label: 'Drag the radius',
      sign: '↕',
      keys: ['radius'],
      standsOff: true,
      at: (s) => [s.position, 0, s.cover + 2 * tunnelOf(s).outer],
    },
    RECEIVER,
  ],
};

/** Closed loops around the view's body. A foundation rises by `freeboard`. */
export function outlineOf(settings: Settings, freeboard: number): Point3d[][] {
  const { view, width, length, embedment } = settings;
  const face = rectangle(-width / 2, width / 2, -freeboard, embedment);
  if (view !== 'block') {
    const loops = { strip: [face], barrier: [wallOf(settings)], tunnel: liningOf(settings) }[view];
    return loops.map((loop) => loop.map(([x, z]) => [x, 0, z]));
  }
  const [front, back] = [length / 2, -length / 2].map((y) => face.map(([x, z]): Point3d => [x, y, z]));
  return [front, back, ...front.map((corner, k) => [corner, back[k]])];
}

/** Keeps a handle calm when its direction points at the camera, px²/m². */
const END_ON = 0.25;
/** What an arrow key moves a handle by, px. */
const KEY_STEP = 8;
/** px. */
const STAND_OFF = 14;
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-KEY_STEP, 0],
  ArrowRight: [KEY_STEP, 0],
  ArrowUp: [0, -KEY_STEP],
  ArrowDown: [0, KEY_STEP],
};

/** How far a handle moves on the screen for each metre of a setting, px. */
function slopeOf({ at }: Handle, key: Slider, settings: Settings, project: Projection): number[] {
  const origin = project(at(settings));
  return project(at({ ...settings, [key]: settings[key] + 1 })).map((pixel, i) => pixel - origin[i]);
}

/** The settings that bring a handle nearest to a shift on the screen, by least squares. */
function dragged(handle: Handle, from: Settings, project: Projection, shift: number[]): Partial<Settings> {
  const { keys } = handle;
  const [a, b = [0, 0]] = keys.map((key) => slopeOf(handle, key, from, project));
  const dot = (u: number[], v: number[]): number => u[0] * v[0] + u[1] * v[1];
  const [aa, ab, bb] = [dot(a, a) + END_ON, dot(a, b), dot(b, b) + END_ON];
  const moves = [bb * dot(a, shift) - ab * dot(b, shift), aa * dot(b, shift) - ab * dot(a, shift)];
  return Object.fromEntries(
    keys.map((key, k) => {
      const [min, max] = rangesOf(from)[key];
      const step = stepOf(max);
      const value = Math.round((from[key] + moves[k] / (aa * bb - ab * ab)) / step) * step;
      return [key, Math.min(max, Math.max(min, Number(value.toPrecision(6))))];
    }),
  );
}

export class Handles {
  private readonly host = byId('handles');
  private shown: Handle[] = [];
  private state!: { settings: Settings; project: Projection };

  constructor(private readonly change: (settings: Partial<Settings>) => void) {}

  /** With no projection, there is nothing to drag. */
  show(settings: Settings, project: Projection | undefined): void {
    this.host.hidden = !project;
    if (!project) return;
    this.state = { settings, project };
    const handles = HANDLES[settings.view];
    if (handles !== this.shown) this.host.replaceChildren(...(this.shown = handles).map((handle) => this.knob(handle)));
    handles.forEach((handle, index) => {
      const slope = slopeOf(handle, handle.keys[0], settings, project);
      const off = handle.standsOff ? STAND_OFF / (Math.hypot(...slope) || 1) : 0;
      const [x, y] = project(handle.at(settings)).map((pixel, i) => pixel + off * slope[i]);
      (this.host.children[index] as HTMLElement).style.translate = `${x}px ${y}px`;
    });
  }

  private knob(handle: Handle): HTMLElement {
    const knob = element('button', { ariaLabel: handle.label, title: handle.label }, element('span', {}, handle.sign));
    const move = (from: Settings, shift: number[]): void => {
      const changes = dragged(handle, from, this.state.project, shift);
      if (handle.keys.some((key) => changes[key] !== this.state.settings[key])) this.change(changes);
    };
    knob.onpointerdown = (down) => {
      const from = this.state.settings;
      knob.setPointerCapture(down.pointerId);
      knob.onpointermove = ({ clientX, clientY }) => move(from, [clientX - down.clientX, clientY - down.clientY]);
    };
    knob.onpointerup = knob.onpointercancel = () => (knob.onpointermove = null);
    knob.onkeydown = (event) => {
      if (!Object.hasOwn(ARROWS, event.key)) return;
      event.preventDefault();
      move(this.state.settings, ARROWS[event.key]);
    };
    return knob;
  }
}
