import { readFileSync } from 'node:fs';
import { strToU8, zipSync } from 'fflate';
import { expect } from 'vitest';

export const fixture = (name) => readFileSync(new URL(`../fixtures/formats/${name}`, import.meta.url));

/** A matcher for `value` in which every number may differ by a relative `tolerance`. */
export function near(value, tolerance = 1e-12) {
  if (typeof value === 'number') return expect.closeTo(value, -Math.log10(2 * tolerance * (Math.abs(value) || 1)));
  if (typeof value !== 'object') return value;
  if (Array.isArray(value)) return value.map((each) => near(each, tolerance));
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, near(each, tolerance)]));
}

/** Uniform numbers in [0, 1) from the Park–Miller generator. */
export function uniform(seed) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}

/** A bare .xlsx file of `{ name: rows }`. A row may be given as its XML, and `edit` may change that of every part. */
export function workbook(sheets, level = 1, edit = (xml) => xml) {
  const cell = (value) =>
    typeof value === 'number'
      ? `<x:c><x:v>${value}</x:v></x:c>`
      : `<x:c t="inlineStr"><x:is><x:t>${value}</x:t></x:is></x:c>`;
  const row = (cells) => `<x:row>${typeof cells === 'string' ? cells : cells.map(cell).join('')}</x:row>`;
  const names = Object.keys(sheets);
  const each = (write) => names.map(write).join('');
  const files = {
    'xl/workbook.xml': `<workbook><sheets>${each((name, at) => `<sheet name="${name}" r:id="s${at}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, at) => `<Relationship Id="s${at}" Target="/xl/worksheets/s${at}.xml"/>`)}</Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="16"/></cellXfs></styleSheet>',
  };
  names.forEach((name, at) => {
    files[`xl/worksheets/s${at}.xml`] =
      `<x:worksheet><x:sheetData>${sheets[name].map(row).join('')}</x:sheetData></x:worksheet>`;
  });
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, xml]) => [name, strToU8(edit(xml))])), { level });
}
