// Holds the layers that were read against what else their file states.
import { show } from '../../../src/support/errors.js';
import { placeOf } from '../table.js';
import { findUnit } from '../units.js';
import { agree, type Layering } from './layering.js';
import type { Model } from './models.js';
import type { Reading } from './options.js';

/** No soil, slower than this in m/s, lies in a layer thicker than this in m. */
const [FASTEST_SOIL, THICKEST_SOIL] = [1000, 3000];
const TOTAL =
  /^(?:total thickness|depth (?:to|of) (?:the )?(?:bed ?rock|half.?space))(?: \((\w+)\))?[ :=]+(\d+(?:[.,]\d+)?) ?(\w*)$/i;

/** Reports a count of layers above the table, bare or in words, that fits its `rows` neither with the base nor without. */
export function checkLayerCount({ table, rows: [first] }: Model, rows: number, { assume }: Reading): void {
  for (const row of table.rows.filter(({ line }) => line < first?.line)) {
    const text = row.cells.join(' ').trim();
    const worded =
      /(?:\b(?:number|no\.?|num) (?:of )?layers|\bn_?lay\w*|^layers)[ :=]+(\d+)\b|(?<![\w.])(\d+)[ -]layers\b/i.exec(
        text,
      );
    const count = Number(worded?.[1] ?? worded?.[2] ?? (row.comment ? undefined : /^\d{1,3}$/.exec(text)?.[0]));
    if (count > 0 && count !== rows && count !== rows - 1)
      assume(
        `${placeOf(table, row)} announces ${count} layers, but the table has ${rows} rows. Check that it is whole.`,
      );
  }
}

/** Reports a note such as "Depth to bedrock: 30 m" that fits no interface. */
export function checkTotalThickness({ table }: Model, { layers }: Layering, { assume }: Reading): void {
  let depth = 0;
  const interfaces = layers.map(({ thickness }) => (depth += thickness));
  for (const row of table.rows) {
    const [, before, number, after] = TOTAL.exec(row.cells.join(' ').trim()) ?? [];
    const stated = number && Number(number.replace(',', '.')) * (findUnit('length', before ?? after)?.factor ?? NaN);
    if (stated && !interfaces.some((each) => agree(each, stated)))
      assume(
        `${placeOf(table, row)} puts the bottom of the soil at ${show(stated)} m, but the layers reach ${show(depth)} m. Check that the table is whole.`,
      );
  }
}

/** Reports a gap in the numbers of the layers. */
export function checkLayerNumbers({ table, labels, rows }: Model, { assume }: Reading): void {
  const column = labels.findIndex((label) => /^(layer[ _]*(no|nr|number|#)?|no|nr)\.?$/i.test(label));
  const numbered = rows.filter(({ cells }) => /^\d+$/.test(`${cells[column]}`));
  const numbers = numbered.map(({ cells }) => Number(cells[column]));
  const gap = numbers.findIndex((number, at) => number > numbers[at - 1] + 1);
  if (gap > 0 && rows.indexOf(numbered[gap]) - rows.indexOf(numbered[gap - 1]) === 1)
    assume(
      `${placeOf(table, numbered[gap])}: layer ${numbers[gap]} follows layer ${numbers[gap - 1]}. Check that no row is missing.`,
    );
}

export function checkThickLayers({ layers }: Layering, { assume }: Reading): void {
  const odd = layers.find(({ thickness, entry }) => thickness > THICKEST_SOIL && entry.values.vs! < FASTEST_SOIL);
  if (odd)
    assume(
      `${odd.entry.where} is ${show(odd.thickness)} m of soil. Check its unit, and that it is not a date turned into a number.`,
    );
}
