// The numbers under the scene.
import type { Complex } from 'soilgreen';
import type { Field, Impedance, Ran, Vibration } from '../protocol.js';
import { modeOf, MODES, waveOf, type Settings } from '../settings.js';
import { byId, element } from './dom.js';
import { digits, duration, insertionLoss, levelOf, quantity, ranOn, unitFor } from './format.js';

const symbol = (letter: string, index: string): (string | Node)[] => [letter, element('sub', {}, index)];

function tile(title: (string | Node)[], value: Node | string, detail: string, active = false): HTMLElement {
  const parts = [element('dt', {}, ...title), element('dd', {}, value), element('dd', { className: 'detail' }, detail)];
  return element('div', { className: active ? 'active' : '' }, ...parts);
}

const ENTRIES = {
  sh: [['Antiplane', 0, 0, MODES.antiplane]],
  psv: [
    ['Vertical', 1, 1, MODES.vertical],
    ['Horizontal', 0, 0, MODES.horizontal],
    ['Rocking', 2, 2, MODES.rocking],
    ['Coupling', 0, 2, { entry: 'xθ', unit: 'N/m' }],
  ],
  '3d': [
    ['Horizontal', 0, 0, MODES.Fx],
    ['Horizontal', 1, 1, MODES.Fy],
    ['Vertical', 2, 2, MODES.Fz],
    ['Rocking', 3, 3, MODES.Mx],
    ['Rocking', 4, 4, MODES.My],
    ['Torsion', 5, 5, MODES.Mz],
  ],
} as const;

function showRan({ backend }: Settings, ran: Ran): void {
  byId('ran').textContent = `${ranOn(ran)}, ${duration(ran.seconds)}`;
  byId('reason').textContent = backend === 'auto' ? (ran.reason ?? '') : '';
}

export function showImpedance({ settings, K, ran }: Impedance): void {
  byId('impedance').replaceChildren(
    ...ENTRIES[waveOf(settings)].map(([name, i, j, mode]) => {
      const [re, im] = K[i][j];
      const { factor, unit } = unitFor(Math.hypot(re, im) / 3, mode.unit);
      const part = (value: number): string =>
        (value / factor).toFixed(Math.hypot(re, im) < 100 * factor ? 2 : Math.hypot(re, im) < 1000 * factor ? 1 : 0);
      const text = `${part(re).replace('-', '−')} ${im < 0 ? '−' : '+'} ${part(Math.abs(im))} i`;
      const data = element('data', { id: `K${i}${j}`, value: JSON.stringify(K[i][j]) }, text);
      const detail = settings.view === 'block' ? unit : `${unit} at ${digits(settings.frequency, 4)} Hz`;
      return tile([`${name} `, ...symbol('K', mode.entry)], data, detail, mode === MODES[modeOf(settings)]);
    }),
  );
  showRan(settings, ran);
}

const decibels = (value: number): string => `${value.toFixed(1).replace('-', '−')} dB`;

/** A tile of a real value. There is none at a point in an open trench. */
function figure(id: string, title: string, value: number, text: string, detail: string, active = false): HTMLElement {
  const shown = Number.isNaN(value) ? '–' : element('data', { id, value: String(value) }, text);
  return tile([title], shown, Number.isNaN(value) ? 'no ground there' : detail, active);
}

const velocityTile = (id: string, title: string, velocity: number, active = false): HTMLElement =>
  figure(id, title, velocity, quantity(velocity, 'm/s'), `vertical, ${decibels(levelOf(velocity))} re 1 nm/s`, active);

function barrierTiles({ settings, x, surface, receiver }: Vibration): HTMLElement[] {
  const from = settings.distance + settings.thickness;
  const behind = (values: number[]): number => Math.hypot(...values.filter((_, i) => x[i] > from));
  const loss = insertionLoss(receiver.velocity, receiver.bare!);
  const overall = insertionLoss(behind(surface.velocity), behind(surface.bare!));
  const stretch = `RMS from ${digits(from)} to ${digits(x.at(-1)!)} m`;
  return [
    figure('loss', 'Insertion loss', loss, decibels(loss), `at the receiver, x = ${digits(settings.receiver)} m`, true),
    figure('overall-loss', 'Loss behind the barrier', overall, decibels(overall), stretch),
    velocityTile('velocity', 'Receiver, with the barrier', receiver.velocity),
    velocityTile('bare', 'Receiver, without', receiver.bare!),
  ];
}

function tunnelTiles({ settings, surface, receiver, tunnel }: Vibration): HTMLElement[] {
  const { above, moment } = tunnel!;
  return [
    velocityTile('above', 'Surface above the tunnel', above, true),
    velocityTile('velocity', `Receiver, x = ${digits(settings.receiver)} m`, receiver.velocity),
    velocityTile('largest', 'Largest on the surface', Math.max(above, receiver.velocity, ...surface.velocity)),
    figure('moment', 'Bending moment', moment, quantity(moment, 'N·m/m'), 'in the invert'),
  ];
}

export function showVibration(vibration: Vibration): void {
  byId('impedance').replaceChildren(...(vibration.tunnel ? tunnelTiles : barrierTiles)(vibration));
  showRan(vibration.settings, vibration.ran);
}

export const degrees = ([re, im]: Complex): string =>
  `${Math.round((Math.atan2(im, re) * 180) / Math.PI)}°`.replace('-', '−');

export function showMotion({ settings, motion, ran }: Field): void {
  byId('field-ran').textContent = `${ranOn(ran)}, ${duration(ran.seconds)}`;
  if (motion.length === 0) return;
  const mode = modeOf(settings);
  const { row, axis, entry } = MODES[mode];
  const value = motion[row];
  const rotation = mode === 'rocking' ? ['θ'] : row >= 3 && symbol('r', entry[1]);
  const title = ['Foundation ', ...(rotation || symbol('U', axis))];
  const size = quantity(Math.hypot(...value), rotation ? 'rad' : 'm');
  const data = element('data', { id: 'U', value: JSON.stringify(value) }, size);
  byId('motion').replaceChildren(tile(title, data, `phase ${degrees(value)}`, true));
}
