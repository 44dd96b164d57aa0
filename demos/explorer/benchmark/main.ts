import { byId, element } from '../page/dom.js';
import type { Report } from './worker.js';

const run = byId<HTMLButtonElement>('run');

run.onclick = () => {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  const finish = (text: string): void => {
    byId('status').textContent = text;
    run.disabled = false;
    worker.terminate();
  };
  run.disabled = true;
  byId('rows').replaceChildren();
  byId('status').textContent = 'Building the ROM, then timing it…';
  worker.onerror = () => finish('The worker has stopped. Check that the server runs, and reload.');
  worker.onmessage = ({ data }: MessageEvent<Report>) => {
    if (typeof data === 'string') return finish(data);
    const cells = data.map((text, i) => element('td', { colSpan: i === data.length - 1 ? 5 - i : 1 }, text));
    byId('rows').append(element('tr', {}, ...cells));
  };
  worker.postMessage(Number(byId<HTMLSelectElement>('size').value));
};
