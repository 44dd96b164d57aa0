export const byId = <Kind extends HTMLElement = HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;

/** Strings among `children` become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Whether a part of the page shows the current settings' result, waits for it, or has none. */
export function setState(id: string, state: 'ready' | 'busy' | 'failed'): void {
  byId(id).dataset.state = state;
  byId(id).ariaBusy = String(state === 'busy');
}

export function download(name: string, blob: Blob): void {
  const href = URL.createObjectURL(blob);
  element('a', { href, download: name.replace(/[^\p{L}\p{N}.]+/gu, '-').toLowerCase() }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
