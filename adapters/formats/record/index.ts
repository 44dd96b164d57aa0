import { FileError, show } from '../../../src/support/errors.js';
import { limits } from '../../../src/support/limits.js';
import { onlyTable } from '../series.js';
import { openFile } from '../table.js';
import type { FileData } from '../text.js';
import { checkPeak, settleStep, settleUnit } from './agreement.js';
import { type Channel, findFormat, type RecordFormat } from './databases.js';
import { type Accelerogram, type AccelerogramOptions, assume, checkOptions } from './options.js';
import { noteOf, readTable, splitRecord } from './table.js';
import { mayBeWrapped, readWrapped } from './wrapped.js';

/** The channels of a file. A fault in it names the format, and the way round it. */
function readChannels(format: RecordFormat, lines: readonly string[]): Channel[] | undefined {
  try {
    const channels = format.read(lines);
    const odd = channels?.find(({ timeStep }) => !(timeStep > 0 && timeStep < Infinity));
    if (odd) throw new FileError(`Its time step must be above 0, not ${show(odd.timeStep)}.`);
    return channels;
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    const remedy = /Use the|[Ff]etch/.test(error.message)
      ? ''
      : ' Fetch it again, or convert it to two columns, time and acceleration.';
    throw new FileError(`The file is in the ${format.name} format. ${error.message}${remedy}`);
  }
}

function fromChannels(
  { name }: RecordFormat,
  channels: readonly Channel[],
  options: AccelerogramOptions,
): Accelerogram {
  const unused = (['sheet', 'decimal'] as const).find((option) => options[option] !== undefined);
  if (unused) throw new FileError(`The option "${unused}" does not apply to the ${name} format. Drop it.`);
  const { column = channels.length === 1 ? 1 : undefined } = options;
  if (column === undefined || column > channels.length) {
    const list = channels.map(
      (channel, index) => `${index + 1}: ${channel.name?.trim().replace(/\s+/g, ' ') ?? 'unnamed'}`,
    );
    throw new FileError(
      channels.length === 1
        ? `The option "column" is ${column}, but this ${name} record has one channel. Drop it.`
        : `This ${name} record has ${channels.length} channels (${list.join('; ')}). Choose one with the option "column", from 1 to ${channels.length}.`,
    );
  }
  const { timeStep, values, units, peak, doubt } = channels[column - 1];
  if (doubt) assume(options, doubt);
  const { factor } = settleUnit(units, values, peak, options);
  const acceleration = Float64Array.from(values, (value) => value * factor);
  checkPeak(acceleration, peak, options);
  return { timeStep: settleStep(timeStep, options), acceleration };
}

function fromText(text: string, options: AccelerogramOptions): Accelerogram {
  if (/^\s*[[{]/.test(text) && /[\]}]$/.test(text.trimEnd()))
    throw new FileError(
      'The file is JSON, which is not read as a record. Save it as two columns, time and acceleration.',
    );
  const lines = text.split('\n');
  const format = findFormat(text);
  const channels = format && readChannels(format, lines);
  if (channels) return fromChannels(format, channels, options);
  if (options.sheet !== undefined) throw new FileError('The option "sheet" is given, but the file is not a workbook.');
  const isTried = options.wrapped ?? (options.column === undefined && mayBeWrapped(lines));
  const wrapped = isTried
    ? readWrapped(
        lines.map((line, index) => ({ line: index + 1, text: line })),
        options,
      )
    : undefined;
  return wrapped ?? readTable(splitRecord(text, options), options);
}

/**
 * Reads a record of ground acceleration, told apart by content: a table (text or .xlsx), wrapped samples, or a file of
 * PEER, ESM, ITACA, K-NET, KiK-net, USGS SMC, CSMIP, COSMOS, GeoNet, DEEPSOIL or eqsig.
 */
export function readAccelerogram(data: FileData, options: AccelerogramOptions = {}): Accelerogram {
  checkOptions(options);
  const content = openFile(data, limits.seriesFileValues);
  let record: Accelerogram;
  if (typeof content === 'string') record = fromText(content, options);
  else {
    const table = onlyTable(content, options);
    record = options.wrapped ? readWrapped(table.rows.map(noteOf), options)! : readTable(table, options);
  }
  const count = record.acceleration.length;
  if (count < 2) throw new FileError(`An accelerogram needs at least 2 samples, not ${count}.`);
  return record;
}
