// Files that the user drops or picks, and the options for what a profile file leaves open.
import type { ProfileOptions } from 'soilgreen';
import { byId } from './dom.js';

export function readingOptions(): ProfileOptions {
  const given = [...document.querySelectorAll<HTMLInputElement>('[data-option]')].filter(({ value }) => value !== '');
  return Object.fromEntries(
    given.map(({ dataset, type, value }) => [dataset.option, type === 'number' ? Number(value) : value]),
  );
}

/** Calls `open` with each file, and again with the last whenever a reading option changes. */
export function listenForFiles(open: (file: File) => void): void {
  let last: File | undefined;
  const take = (file?: File): void => void (file && open((last = file)));
  const picker = byId<HTMLInputElement>('file');
  byId('open').onclick = () => picker.click();
  picker.onchange = () => {
    take(picker.files?.[0]);
    picker.value = '';
  };
  byId('reading').onchange = () => take(last);
  const highlight = (on: boolean): boolean => document.body.classList.toggle('dropping', on);
  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    highlight(true);
  };
  document.ondragleave = ({ relatedTarget }) => void (relatedTarget || highlight(false));
  document.ondrop = (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    highlight(false);
    take(event.dataTransfer.files[0]);
  };
}
