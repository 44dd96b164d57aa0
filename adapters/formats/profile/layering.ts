// Thicknesses from thicknesses or depths, and what lies below the last layer.
import { FileError, show } from '../../../src/support/errors.js';
import { GEOMETRY, type Quantity } from './columns.js';
import type { Entry } from './entries.js';
import type { Reading } from './options.js';
import { BEDROCK, HALFSPACE } from './rows.js';

export interface Layering {
  readonly layers: readonly { entry: Entry; thickness: number }[];
  readonly base: Entry | 'rigid';
}

const has = (entries: readonly Entry[], quantity: Quantity): boolean =>
  entries.some(({ values }) => values[quantity] !== undefined);
const materialOf = ({ values }: Entry): [string, number][] =>
  Object.entries(values).filter(([key]) => !GEOMETRY.includes(key as Quantity));
const difference = (bottom: number, top: number): number => Number((bottom - top).toPrecision(12));
/** Logs round depths and thicknesses apart, to a tenth of a metre or a foot. */
export const agree = (a: number, b: number): boolean => Math.abs(a - b) <= 0.101 + 0.005 * Math.abs(b);

const hasMaterial = (entry: Entry): boolean => materialOf(entry).some(([, value]) => value !== 0);

/** A spare row of a template, in which formulas give zeros or repeat the depth above. */
function isUnusedRow(entry: Entry, above: Entry): boolean {
  const addsNothing = (key: Quantity): boolean =>
    !entry.values[key] || (key !== 'thickness' && entry.values[key] === above.values[key]);
  return !hasMaterial(entry) && GEOMETRY.every(addsNothing);
}

/** Reports depths that are neither the tops, the bottoms nor the middles of the layers that the thicknesses give. */
export function checkDepths(entries: readonly Entry[], key: 'depth' | 'top' | 'bottom', { assume }: Reading): void {
  const shares = { depth: [0, 1, 0.5], top: [0], bottom: [1] }[key];
  const misfits = shares.map((share) => {
    let top = 0;
    for (const [at, { values }] of entries.entries()) {
      const { [key]: depth, thickness = NaN } = values;
      const expected = share === 0 ? top : top + share * (thickness || NaN);
      if (Number.isFinite(depth) && Number.isFinite(expected) && !agree(depth!, expected))
        return { at, depth: depth!, expected };
      top += thickness;
    }
    return undefined;
  });
  if (misfits.includes(undefined)) return;
  const { at, depth, expected } = misfits.reduce((best, each) => (each!.at > best!.at ? each : best))!;
  assume(
    `${entries[at].where}: the depth is ${show(depth)} m, but the thicknesses give ${show(expected)} m. ` +
      'The thicknesses are used; correct whichever is wrong.',
  );
}

/** Rows with a bare "depth" as rows with a top or a bottom. */
function settleDepths(entries: readonly Entry[], reading: Reading): readonly Entry[] {
  const depths = entries.map(({ values }) => values.depth);
  const as = (key: 'top' | 'bottom'): Entry[] =>
    entries.map((entry, at) => ({ ...entry, values: { ...entry.values, [key]: depths[at] } }));
  if (!has(entries, 'depth')) return entries;
  if (has(entries, 'thickness')) {
    const upward = entries.find((_, at) => depths[at]! > 0 && depths[at]! < depths[at - 1]!);
    if (upward)
      throw new FileError(`${upward.where}: the depth decreases. List the layers of one site from the surface down.`);
    checkDepths(entries, 'depth', reading);
    return entries;
  }
  if (has(entries, 'top') !== has(entries, 'bottom')) return as(has(entries, 'top') ? 'bottom' : 'top');
  if (has(entries, 'top')) return entries;
  const isStepped =
    entries.length > 2 &&
    entries.every((entry, at) =>
      at % 2 ? `${materialOf(entry)}` === `${materialOf(entries[at - 1])}` : depths[at] === (at ? depths[at - 1] : 0),
    );
  if (isStepped) {
    return as('top').flatMap((entry, at) =>
      at % 2 ? [] : [{ ...entry, values: { ...entry.values, bottom: depths[at + 1] } }],
    );
  }
  const key = depths[0] === 0 ? 'top' : 'bottom';
  reading.assume(
    `The depths start at ${show(depths[0] ?? NaN)} m, so each is read as the ${key} of its layer. To be explicit, name the column ${key}, in the header or in --columns.`,
  );
  return as(key);
}

/** The thickness of each row; undefined where the row has no bottom. */
function thicknesses(entries: readonly Entry[], { assume }: Reading): (number | undefined)[] {
  let reached = 0;
  return entries.map(({ where, values }, at) => {
    const top = values.top === undefined || values.top === Infinity ? reached : values.top;
    if (!agree(top, reached) || (values.thickness === undefined && at === 0 && top !== 0)) {
      throw new FileError(
        `${where}: the layer starts at ${show(top)} m, but ${at ? `the one above ends at ${show(reached)} m` : 'the first must start at 0'}. ` +
          'Give depths below the surface, from the top down, without gaps or overlaps.',
      );
    }
    const isLast = at === entries.length - 1;
    const bottom = values.bottom ?? entries[at + 1]?.values.top;
    if (isLast && (bottom === Infinity || bottom === 0 || (bottom === top && !values.thickness))) return undefined;
    const start = values.thickness === undefined ? reached : top;
    if (start !== top && Math.abs(start - top) > 1e-9)
      assume(`${where}: the layer is taken to start at ${show(start)} m, where the one above ends.`);
    const fromDepths = bottom === undefined ? undefined : difference(bottom, start);
    const thickness = values.thickness ?? fromDepths;
    if (thickness === undefined || thickness === Infinity || (thickness === 0 && isLast)) {
      if (isLast) return undefined;
      throw new FileError(`${where} has no thickness, yet more rows follow. Only the last row can be the halfspace.`);
    }
    if (fromDepths !== undefined && !agree(fromDepths, thickness)) {
      throw new FileError(
        `${where}: the thickness is ${show(thickness)} m, but the depths give ${show(fromDepths)} m. ` +
          'Correct one, or skip its column with --columns.',
      );
    }
    if (thickness <= 0) {
      throw new FileError(
        `${where}: the thickness comes to ${show(thickness)} m, but must be above 0. ` +
          'List the layers of one site from the surface down; only the last row can be the halfspace.',
      );
    }
    reached = bottom ?? top + thickness;
    return thickness;
  });
}

/** Applies --base to a file whose own base is clear, and reports a change. */
export function applyBase({ layers, base }: Layering, { options, assume }: Reading): Layering {
  if (options.base === 'rigid' && base !== 'rigid') {
    assume(`--base rigid replaces the halfspace of the file (${base.where.toLowerCase()}) with rigid bedrock.`);
    return { layers, base: 'rigid' };
  }
  if (options.base !== 'halfspace' || base !== 'rigid' || layers.length === 0) return { layers, base };
  assume('--base halfspace replaces the rigid bedrock of the file: the last layer continues downwards without end.');
  return { layers: layers.slice(0, -1), base: layers.at(-1)!.entry };
}

/** The base of a file that ends with a layer of finite thickness. */
function openBase(layers: Layering['layers'], { options, needs }: Reading): Layering {
  const last = layers.at(-1);
  if (!last) throw new FileError('The file holds no layers and no halfspace.');
  if (options.base === 'halfspace') return { layers: layers.slice(0, -1), base: last.entry };
  if (!options.base) {
    needs.push(
      `The base is unclear: the last layer (${last.entry.where.toLowerCase()}) is ${show(last.thickness, 6)} m thick and no halfspace follows. ` +
        'Give --base halfspace to continue it downwards, or --base rigid to put it on rigid bedrock.',
    );
  }
  return { layers, base: 'rigid' };
}

/** `endsInHalfspace` is for formats whose last row is the halfspace whatever its thickness. */
export function findLayering(all: readonly Entry[], endsInHalfspace: boolean, reading: Reading): Layering {
  const names = ({ words }: Entry, pattern: RegExp): boolean => words.some((text) => pattern.test(text));
  // Rows such as "Bedrock" with no numbers: a subheading, unless it is the last.
  const rows = all.filter((entry, at) => Object.keys(entry.values).length > 0 || at === all.length - 1);
  const namesBase = (entry: Entry): boolean => names(entry, BEDROCK) || names(entry, HALFSPACE);
  while (rows.length > 1 && isUnusedRow(rows.at(-1)!, rows.at(-2)!) && !namesBase(rows.at(-1)!)) rows.pop();
  const closing = rows.at(-1);
  if (!closing) return openBase([], reading);
  const settled = settleDepths(rows, reading);
  const sizes = thicknesses(settled, reading);
  const layers = settled.slice(0, -1).map((entry, at) => ({ entry, thickness: sizes[at]! }));
  const [last, lastSize] = [settled.at(-1)!, sizes.at(-1)];
  // A last row without a material only marks where the layers end.
  const isClosed = !hasMaterial(last) && (namesBase(last) || (last.values.top !== undefined && lastSize === undefined));
  if (isClosed)
    return names(closing, /rigid/i) ? applyBase({ layers, base: 'rigid' }, reading) : openBase(layers, reading);
  const heading = all.at(-2);
  const isNamed = names(last, HALFSPACE) || (heading && !rows.includes(heading) && names(heading, HALFSPACE));
  if (lastSize !== undefined && !endsInHalfspace && !isNamed)
    return openBase([...layers, { entry: last, thickness: lastSize }], reading);
  if (names(last, /(?<!non-?)rigid/i) && !reading.options.base) {
    reading.needs.push(
      `The base is unclear: ${last.where.toLowerCase()} is called rigid but has a material. Give --base rigid or --base halfspace.`,
    );
  }
  return applyBase({ layers, base: last }, reading);
}
