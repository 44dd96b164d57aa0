// The numbers under the scene.
import type { Complex } from 'soilgreen';
import type { Field, Numbers } from '../protocol.js';
import { modeOf, MODES } from '../settings.js';
import { byId, element } from './dom.js';
import { digits, duration, quantity, ranOn, unitFor } from './format.js';

const symbol = (letter: string, index: string): (string | Node)[] => [letter, element('sub', {}, index)];

function tile(title: (string | Node)[], value: Node | string, detail: string, active = false): HTMLElement {
  const parts = [element('dt', {}, ...title), element('dd', {}, value), element('dd', { className: 'detail' }, detail)];
  return element('div', { className: active ? 'active' : '' }, ...parts);
}

export function showNumbers({ settings, K, ran }: Numbers): void {
  const entries =
    K.length === 1
      ? ([['Antiplane', 0, 0, MODES.antiplane]] as const)
      : ([
          ['Vertical', 1, 1, MODES.vertical],
          ['Horizontal', 0, 0, MODES.horizontal],
          ['Rocking', 2, 2, MODES.rocking],
          ['Coupling', 0, 2, { entry: 'xθ', unit: 'N/m' }],
        ] as const);
  byId('impedance').replaceChildren(
    ...entries.map(([name, i, j, mode]) => {
      const [re, im] = K[i][j];
      const { factor, unit } = unitFor(Math.hypot(re, im) / 3, mode.unit);
      const part = (value: number): string => (value / factor).toFixed(Math.hypot(re, im) < 100 * factor ? 2 : 1);
      const text = `${part(re).replace('-', '−')} ${im < 0 ? '−' : '+'} ${part(Math.abs(im))} i`;
      const data = element('data', { id: `K${i}${j}`, value: JSON.stringify(K[i][j]) }, text);
      const detail = `${unit} at ${digits(settings.frequency, 4)} Hz`;
      return tile([`${name} `, ...symbol('K', mode.entry)], data, detail, mode === MODES[modeOf(settings)]);
    }),
  );
  byId('ran').textContent = `${ranOn(ran)}, ${duration(ran.seconds)}`;
  byId('reason').textContent = settings.backend === 'auto' ? (ran.reason ?? '') : '';
}

export const degrees = ([re, im]: Complex): string =>
  `${Math.round((Math.atan2(im, re) * 180) / Math.PI)}°`.replace('-', '−');

export function showMotion({ settings, motion, ran }: Field): void {
  const mode = modeOf(settings);
  const value = motion[MODES[mode].row];
  const title = ['Foundation ', ...(mode === 'rocking' ? ['θ'] : symbol('U', MODES[mode].axis))];
  const size = quantity(Math.hypot(...value), mode === 'rocking' ? 'rad' : 'm');
  const data = element('data', { id: 'U', value: JSON.stringify(value) }, size);
  byId('motion').replaceChildren(tile(title, data, `phase ${degrees(value)}`, true));
  byId('field-ran').textContent = `${ranOn(ran)}, ${duration(ran.seconds)}`;
}
