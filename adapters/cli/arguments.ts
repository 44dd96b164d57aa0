// Parsers of option values, and the options that several commands share.
import { InvalidArgumentError, Option } from 'commander';
import { WAVES, type AnyWave } from '../../src/green/waves.js';
import { logspace, range } from '../../src/numerics/sequences.js';
import { limits } from '../../src/support/limits.js';

export function parseNumber(text: string): number {
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError(`"${text}" is not a finite number written with a decimal point.`);
}

/** `count` numbers between separators; `form` shows the user how. */
function parseTuple(text: string, separator: string, count: number, form: string): number[] {
  const parts = text.split(separator);
  if (parts.length !== count) throw new InvalidArgumentError(`Write it as ${form}.`);
  return parts.map(parseNumber);
}

export const parseRange = (text: string): [number, number] => parseTuple(text, ':', 2, 'MIN:MAX') as [number, number];
export const parsePoint = (text: string): [number, number] => parseTuple(text, ',', 2, 'x,z') as [number, number];

/** A point of 2D or of 3D. Which is due is known once the model is read. */
export const parseAnyPoint = (text: string): number[] =>
  parseTuple(text, ',', text.split(',').length === 3 ? 3 : 2, 'x,z, or in 3D as x,y,z');
export const collectPoints = (text: string, earlier: number[][] = []): number[][] => [...earlier, parseAnyPoint(text)];

/** `2,5,10` or `start:stop:step` with both ends, or a mixture. */
export function parseList(text: string): number[] {
  return text.split(',').flatMap((item) => {
    if (!item.includes(':')) return [parseNumber(item)];
    const [start, stop, step] = parseTuple(item, ':', 3, '2,5,10 or start:stop:step');
    if (!(step > 0 && stop >= start))
      throw new InvalidArgumentError('The step must be above 0, and stop no less than start.');
    const count = Math.floor((stop - start) / step + 1e-9) + 1;
    if (count === 1 && stop > start)
      throw new InvalidArgumentError('The step is longer than the range. The third number is a step, not a count.');
    if (count > limits.listLength)
      throw new InvalidArgumentError(
        `That is ${count} values, over the limit of ${limits.listLength}. Use a larger step.`,
      );
    return range(count).map((i) => Math.min(stop, Number((start + i * step).toPrecision(13))));
  });
}

/** A list option given twice has the values of both. */
export const collectList = (text: string, earlier: number[] = []): number[] => [...earlier, ...parseList(text)];

export const waveOption = (fallback = "a ROM's own, or else psv", waves: readonly AnyWave[] = WAVES): Option =>
  new Option(
    '--wave <type>',
    `in-plane or antiplane motion${waves.includes('3d') ? ' in 2D, or point loads' : ''}; by default ${fallback}`,
  ).choices(waves);
export const toleranceOption = (): Option =>
  new Option('--tolerance <error>', 'of direct stiffness, relative, from 1e-9 to 1e-3 (default: 1e-6)').argParser(
    parseNumber,
  );
export const frequenciesOption = (): Option =>
  new Option('--frequency <list>', 'in Hz').argParser(collectList).makeOptionMandatory();
export const threadsOption = (): Option =>
  new Option('--threads <count>', 'worker threads (default: up to 4, for long work)').argParser(parseNumber);

/** `MIN:MAX:COUNT`, spaced logarithmically, or values between commas. */
function parseSlownesses(text: string): number[] {
  if (!text.includes(':')) return parseList(text);
  const [min, max, count] = parseTuple(text, ':', 3, 'MIN:MAX:COUNT');
  if (!(min > 0 && max >= min))
    throw new InvalidArgumentError(
      'Slowness is sampled logarithmically: MIN must be above 0, and MAX no less than MIN.',
    );
  if (!Number.isInteger(count) || count < (min < max ? 2 : 1) || count > limits.listLength)
    throw new InvalidArgumentError(
      `COUNT must be a whole number from 2 (1 if MIN is MAX) to the limit of ${limits.listLength}.`,
    );
  return logspace(min, max, count);
}

export const slownessOption = (): Option =>
  new Option('--slowness <min:max:count>', 'in s/m, spaced logarithmically').argParser(parseSlownesses);
export const depthsOption = (): Option => new Option('--depth <list>', 'of the receivers, in m').argParser(collectList);
export const loadOption = (): Option =>
  new Option('--load <direction>', 'one load alone: x or z in P-SV (default: all)').choices(['x', 'y', 'z']);
