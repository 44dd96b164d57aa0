import { Lane } from '../lane.js';
import { byId, element } from '../page/dom.js';

const run = byId<HTMLButtonElement>('run');
const lane = new Lane('benchmark');

function finish(text: string): void {
  byId('status').textContent = text;
  run.disabled = false;
}

run.onclick = () => {
  run.disabled = true;
  byId('rows').replaceChildren();
  byId('status').textContent = 'Building the ROM, then timing it…';
  lane.replace(Number(byId<HTMLSelectElement>('size').value), {
    onFault: ({ message }) => finish(message),
    onOutput(row) {
      if (typeof row === 'string') return finish(row);
      const cells = row.map((text, i) => element('td', { colSpan: i === row.length - 1 ? 5 - i : 1 }, text));
      byId('rows').append(element('tr', {}, ...cells));
    },
  });
};
