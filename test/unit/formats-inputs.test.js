// Made-up records and profiles in layouts that people use, each with its right reading in cases.json.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readAccelerogram, readProfile } from 'soilgreen';
import { near } from '../helpers/formats.js';

const input = (name) => readFileSync(new URL(`../fixtures/inputs/${name}`, import.meta.url));

/** The cause to be named, for each file that has no safe reading. */
const CAUSES = {
  'row-counter-no-step.csv': /row counter.*"timeStep"/,
  'esm-other-step.asc': /time step of 0.02 s, but the option "timeStep" says 0.01/,
  'esm-cut-short.asc': /NDATA = 40 values, but 30 follow/,
  'esm-not-acceleration.asc': /record of velocity/,
  'unit-in-comment.dat': /in cm\/s², but the option "units" says g/,
  'depth-against-thickness.csv': /Line 3: the depth is 10 m, but the thicknesses give 4.6 m/,
  'formula-not-calculated.xlsx': /row 2, column 5 is a formula whose stored result is 0/,
  'date-for-thickness.xlsx': /row 2.*holds a date/,
  'hidden-row.xlsx': /row 3 is hidden/,
};

test.each(JSON.parse(input('cases.json')))('$file', ({ file, kind, options, right, otherwise }) => {
  const warnings = [];
  const read = () => {
    const all = { ...options, onWarning: ({ message }) => warnings.push(message) };
    if (kind === 'profile') return readProfile(input(file), all);
    const { timeStep, acceleration } = readAccelerogram(input(file), all);
    return { timeStep, count: acceleration.length, peak: Math.max(...acceleration.map(Math.abs)) };
  };
  if (right) expect(read()).toEqual(near(right, 1e-7));
  else if (otherwise === 'refused') expect(read).toThrow(CAUSES[file]);
  else {
    read();
    expect(warnings).toEqual([expect.stringMatching(CAUSES[file])]);
  }
});
