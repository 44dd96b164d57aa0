// Errors and notes, each shown once however many jobs report it.
import { byId, element } from './dom.js';

export interface Message {
  readonly text: string;
  readonly kind: 'error' | 'note';
  readonly action?: { readonly label: string; run(): void };
}

const MOST_PER_SOURCE = 2;
const bySource = new Map<string, Message[]>();
let shown = '';

function render(): void {
  const messages = [...new Map([...bySource.values()].flat().map((message) => [message.text, message])).values()];
  // Drawing the same again would take the keyboard's focus, and repeat it to a screen reader.
  if (shown === JSON.stringify(messages)) return;
  shown = JSON.stringify(messages);
  const dismiss = (text: string): void => {
    for (const [source, list] of bySource)
      bySource.set(
        source,
        list.filter((other) => other.text !== text),
      );
    render();
  };
  byId('messages').replaceChildren(
    ...messages.map(({ text, kind, action }) =>
      element(
        'div',
        { className: kind, role: kind === 'error' ? 'alert' : 'status' },
        element('p', {}, text),
        action ? element('button', { onclick: action.run }, action.label) : '',
        element('button', { className: 'icon', ariaLabel: 'Dismiss', onclick: () => dismiss(text) }, '×'),
      ),
    ),
  );
}

/** Replaces what `source` has said. */
export function say(source: string, ...messages: Message[]): void {
  const rest = messages.length - MOST_PER_SOURCE;
  const more = rest > 1 ? [note(`There are ${rest} more notes of this kind.`)] : messages.slice(MOST_PER_SOURCE);
  bySource.set(source, [...messages.slice(0, MOST_PER_SOURCE), ...more]);
  render();
}

export const note = (text: string): Message => ({ text, kind: 'note' });
export const failure = (text: string, action?: Message['action']): Message => ({ text, kind: 'error', action });
