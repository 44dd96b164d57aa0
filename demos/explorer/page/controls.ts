// The form: every control with a `name` stands for the setting of that name.
import { parseSettings, rangesOf, stepOf, type Settings } from '../settings.js';
import type { Site } from '../sites.js';
import { byId, element } from './dom.js';

type Control = HTMLInputElement | HTMLSelectElement;
const controls = (): Control[] => [...document.querySelectorAll<Control>('input[name], select[name]')];

export function listenToControls(change: (settings: Partial<Settings>) => void, restore: () => void): void {
  for (const control of controls()) {
    // A typed number counts once it is complete.
    control.addEventListener(control.type === 'range' ? 'input' : 'change', () => {
      const settings = parseSettings([[control.name, control.value]]);
      if (control.name in settings) change(settings);
      else restore();
    });
  }
}

export function showControls(settings: Settings, sites: ReadonlyMap<string, Site>): void {
  const list = byId<HTMLSelectElement>('site');
  const options = [...sites].map(([value, { name }]) => element('option', { value }, name));
  if (options.map(({ text }) => text).join() !== [...list.options].map(({ text }) => text).join())
    list.replaceChildren(...options);
  for (const [name, [min, max]] of Object.entries(rangesOf(settings)))
    Object.assign(byId(`${name}-slider`), { min, max, step: stepOf(max) });
  for (const part of document.querySelectorAll<HTMLElement>('[data-views]'))
    part.hidden = !part.dataset.views!.split(' ').includes(settings.view);
  // The numbers of another view mean nothing in this one.
  if (document.body.dataset.view !== settings.view)
    for (const id of ['motion', 'impedance']) byId(id).replaceChildren();
  document.body.dataset.view = settings.view;
  for (const control of controls()) {
    const value = String(settings[control.name as keyof Settings]);
    if (control instanceof HTMLInputElement && control.type === 'radio') control.checked = control.value === value;
    else if (control.value !== value) control.value = value;
  }
  const rigid = sites.get(settings.site)?.profile.base === 'rigid';
  byId('incidence').hidden = settings.view !== 'strip' || settings.excitation !== 'incident';
  byId<HTMLFieldSetElement>('angle').disabled = rigid;
  byId<HTMLSelectElement>('backend').disabled = settings.provider !== 'rom';
}
