import { isRecord } from './checks.js';
import { describe, InputError, onceEach, printWarning, type WarningHandler } from './errors.js';

/** The keys of `WorkOptions`. */
export const WORK_KEYS = ['signal', 'onProgress', 'pool'] as const;

/** A call in a loop must not flood the console. */
const printOnce = onceEach(printWarning);

/**
 * Warns of options other than `known`, since a misspelt one would silently do nothing. They are no error, because
 * TypeScript lets a caller pass one wide object to several functions.
 */
export function checkOptionNames<Options extends object>(
  owner: string,
  options: Options,
  known: readonly (keyof Options)[],
  onWarning?: WarningHandler,
): void {
  if (!isRecord(options))
    throw new InputError(`The options of ${owner} must be an object of ${known.join(', ')}, not ${describe(options)}.`);
  for (const key in options) {
    if (known.includes(key as keyof Options) || options[key] === undefined) continue;
    const handler = onWarning ?? options.onWarning;
    (typeof handler === 'function' ? handler : printOnce)({
      name: 'AssumptionWarning',
      message: `${owner} has no option ${describe(key)}, and ignores it. It takes ${known.join(', ')}.`,
    });
  }
}
