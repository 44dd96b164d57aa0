import { LimitError, RomFileError } from '../../support/errors.js';

/** Refuses a file of more than `maxBytes`. */
export function requireAtMost(bytes: number, maxBytes: number, where: string): void {
  if (bytes > maxBytes)
    throw new LimitError(
      `${where} has ${bytes} bytes or more, over the limit of ${maxBytes}. Check that it is the right file, or raise maxBytes.`,
    );
}

/** The body at a URL. The download stops as soon as it is known to exceed `maxBytes`. */
export async function fetchBytes(url: string | URL, maxBytes: number, signal?: AbortSignal): Promise<Uint8Array> {
  // Credentials and signed queries stay out of messages.
  const where = String(url)
    .replace(/\/\/[^/@]*@/, '//')
    .replace(/[?#].*/, '');
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  try {
    const response = await fetch(url, { signal });
    reader = response.body?.getReader();
    if (!response.ok)
      throw new RomFileError(
        `${where} answered HTTP ${response.status} ${response.statusText}, not a ROM file. Check the URL and your access to it.`,
      );
    requireAtMost(Number(response.headers.get('content-length')), maxBytes, where);
    const parts: Uint8Array[] = [];
    let length = 0;
    for (let part = await reader?.read(); part && !part.done; part = await reader?.read()) {
      requireAtMost((length += part.value.length), maxBytes, where);
      parts.push(part.value);
    }
    const bytes = new Uint8Array(length);
    parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0);
    return bytes;
  } catch (error) {
    await reader?.cancel().catch(() => undefined);
    signal?.throwIfAborted();
    if (!(error instanceof TypeError)) throw error;
    const cause = error.cause instanceof Error ? error.cause.message : error.message.replace(String(url), where);
    throw new RomFileError(
      `The ROM file at ${where} could not be fetched (${cause}). Check the URL and the connection.`,
      { cause: error },
    );
  }
}
