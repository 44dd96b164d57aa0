import { describe, expect, test } from 'vitest';
import { readAccelerogram } from '#adapters/formats/index.js';
import { near, uniform, workbook } from '../helpers/formats.js';
import { cosmos, csmip, esm, fixed, GAL, geonet, knet, smc, wrap } from '../helpers/records.js';

const RECORD = near([0.02, ...GAL.map((value) => value / 100)], 1e-7);
const rows = (write) => GAL.map((value, at) => write(value, at, (0.02 * at).toFixed(2))).join('\n');
const ONE = rows((value) => value.toFixed(1));
const TWO = rows((value, _, time) => `${time} ${value.toFixed(1)}`);
const CSV = TWO.replaceAll(' ', ',');
const MILLIS = rows((value, at) => `${20 * at},${value}`);
const WRAPPED = wrap(GAL, 5, fixed(8, 1)).join('\n');
const commas = (text) => text.replaceAll('.', ',');
const cut = (text, count) => text.trimEnd().split('\n').slice(0, -count).join('\n');
const [gal, step] = [{ units: 'gal' }, { timeStep: 0.02 }];
const both = { ...gal, ...step };
const wrapped = { ...both, wrapped: true };

function read(data, options) {
  const warnings = [];
  const { timeStep, acceleration } = readAccelerogram(data, {
    ...options,
    onWarning: ({ message }) => warnings.push(message),
  });
  return { record: [timeStep, ...acceleration], warnings: warnings.join('\n') };
}

describe('the same record, with nothing to assume', () => {
  test.each([
    ['ESM', esm],
    ['ESM with times', esm.replace(/(?<=USER5: \n)[^]*/, TWO)],
    ['ESM in comments', esm.replace(/^(?=[A-Z])/gm, '# ')],
    ['K-NET', knet],
    ['K-NET with CRLF', Buffer.from(knet.replaceAll('\n', '\r\n'))],
    ['SMC', smc],
    ['CSMIP', csmip(1)],
    ['CSMIP, second channel', csmip(2, 1, 3), { column: 2 }],
    [
      'CSMIP in capitals',
      csmip(1)
        .toUpperCase()
        .replace(/, IN CM.SEC2.*/, '.  (UNITS: CM/SEC/SEC)'),
    ],
    ['COSMOS', cosmos({ 34: 0.02 })],
    ['COSMOS, decimated', cosmos({ 34: 0.005, 62: 20 })],
    ['GeoNet, third component', geonet(2, 3, 1), { column: 3 }],
    ['DEEPSOIL', `23\t0.02\n${TWO.replaceAll(' ', '\t')}`, gal],
    ['DEEPSOIL above commas', `23 0.02\n${CSV}`, gal],
    ['eqsig', `RSN 6 180\n23 0.0200\n${ONE}`, gal],
    ['step, then count', `0.02,23\n${ONE}`, gal],
    ['a PEER line above a table', `NPTS= 23, DT= .02 SEC\n${TWO}`, gal],
    ['a count above a label', `23\nacc (gal)\n${ONE}`, step],
    ['a count below a label', `acc (gal)\n23\n${ONE}`, step],
    ['a count above two columns', `23\n${TWO}`, gal],
    ['keys', `dt = 0.02 s\nnpts = 23\nunits = cm/s2\n${ONE}`],
    ['keys in CSV', `Sampling rate (Hz),50\nNumber of samples,23\nUnit,gal\n${ONE}`],
    ['keys in a workbook', workbook({ A: [['Time step (ms)', 20], ['Acc (gal)'], ...GAL.map((value) => [value])] })],
    ['a step in ms', `# Time step: 20 ms\n${ONE}`, gal],
    ['a step with a decimal comma', commas(`dt = 0.02\n${ONE}`), gal],
    ['sentences', `Ground acceleration in cm/s2\n23 points at equal spacing of 0.02 sec\n${ONE}`],
    ['a title like a header', `Acceleration time history\n${TWO}`, gal],
    [
      'keys above components',
      `SAMPLING RATE= 50Hz\nUNIT = gal(cm/s/s)\nINITIAL TIME = 2001 02 03 04 05\nNS, EW\n${rows((value) => `1.5,${value}`)}`,
      { column: 2 },
    ],
    ['a list of facts', `Trial, 23 samples, 50 sps, 2001-02-03, CM/S**2\n${WRAPPED}`],
    ['a step as a fraction', `dt = 1/50 s\nNumber of time steps: 23\n${ONE}`, gal],
    ['the unit of another value', `RMS acceleration (g): 0.05\n${TWO}`, gal],
    ['eqsig with a number for a title', `1940\n23 0.02\n${ONE}`, gal],
    ['count, step and duration', `23 0.02 0.44\n${ONE}`, gal],
    ['an earlier rate', `# Original sampling rate: 200 Hz\n# dt: 0.02\n${TWO}`, gal],
    ['an earlier unit', `# Converted from g to cm/s2, and scaled to 0.19 g\n${TWO}`],
    ['a site velocity', `# Shear wave velocity (m/s): 300\n# Peak velocity (cm/s): 3\n${TWO}`, gal],
    ['a peak in g', `PGA = 0.194 g\n${TWO}`, gal],
    ['a unit with a factor', `Units: 0.01 m/s2\n${TWO}`],
    ['a label with a factor', `t,E-W [10^-2 m/s2]\n${CSV}`],
    ['units in the cells', rows((value, _, time) => `${time} s,${value} gal`)],
    ['a counter from 1', `No,acc (gal)\n${rows((value, at) => `${at + 1},${value}`)}`, step],
    ['a counter and times', rows((value, at, time) => `${at} ${time} ${value}`), gal],
    ['a counter under a stated step', `# fs = 50 Hz\n${rows((value, at) => `${at} ${value}`)}`, gal],
    ['milliseconds in a label', `millis,acc (gal)\n${MILLIS}`],
    ['milliseconds in a note', `# time in ms\n${MILLIS}`, gal],
    ['microseconds', `time (µs),acc (gal)\n${rows((value, at) => `${2e4 * at},${value}`)}`],
    [
      'clock times',
      `time,acc (gal)\n${rows((value, at) => `${new Date(1e12 + 19800 + 20 * at).toISOString()},${value}`)}`,
    ],
    ['times last', rows((value, _, time) => `${value} ${time}`), gal],
    ['components without times', rows((value) => `${-value} ${value} 0`), { ...both, column: 2 }],
    ['a component beside velocity', `t (s),E-W (gal),velocity (cm/s)\n${CSV.replace(/$/gm, ',1')}`],
    ['one column with decimal commas', commas(ONE), both],
    ['the same below a label', `acc (gal)\n${commas(ONE)}`, step],
    ['wrapped', WRAPPED, wrapped],
    ['wrapped below a title', `1940 record, north\nUnits: gal\n${WRAPPED}\nEnd of data`, { ...step, wrapped: true }],
    ['wrapped below count and step', `23 0.02\n${WRAPPED}`, gal],
    ['wrapped and filled with zeros', `Number of points: 23\n${WRAPPED}     0.0     0.0`, both],
    ['wrapped with commas between', wrap(GAL, 5, String, ', ').join(',\n'), wrapped],
    ['wrapped with decimal commas', commas(WRAPPED), wrapped],
    ['wrapped on one line', GAL.join(' '), wrapped],
    ['wrapped in a workbook', workbook({ A: [GAL.slice(0, 12), GAL.slice(12)] }), wrapped],
    ['touching exponents', wrap(GAL, 5, (value) => value.toExponential(3).padStart(9)).join('\n'), wrapped],
    [
      'touching digits',
      wrap(GAL, 5, (value) =>
        value
          .toFixed(4)
          .padStart(8, value < 0 ? ' ' : '0')
          .slice(0, 8),
      ).join('\n'),
      wrapped,
    ],
  ])('%s', (_, data, options) => expect(read(data, options)).toEqual({ record: RECORD, warnings: '' }));
});

test.each([
  [/read in ms, which fits the step/, MILLIS, both],
  [/read in cm\/s², the only unit that gives the stated peak/, `Peak acceleration (g): 0.194\n${TWO}`],
  [/peak of 0.5 g, but the samples reach 1.899/, `PGA: 0.5 g\n${TWO}`, gal],
  [/peak of 95.0 cm\/s²/, knet.replace('189.900', '95.0')],
  [/duration of 1 s at 50 Hz, or 50 samples, but 23 follow/, knet.replace('0.46', '1')],
  [/Line 2 is read as the time step/, `23\n0.02\n${ONE}`, gal],
  [/Line 1 .* factor .* not applied/, `Scale factor: 2.5\n${TWO}`, gal],
  [/Line 1 .* not applied/, `Units: furlongs\n${TWO}`, gal],
  [/duration of 30 s, but the samples last 0.46/, `Duration: 30 s\n${ONE}`, both],
  [/announces 1560 samples, but the file has 23/, `A record of 1560 points\n${TWO}`, gal],
  [
    /row 2 is hidden/,
    workbook({ A: GAL.map((value) => [value]) }, 1, (xml) => xml.replace(/(?<=<\/x:row><x:row)/, ' hidden="1"')),
    both,
  ],
])('the same record, with the warning %s', (warning, data, options) =>
  expect(read(data, options)).toEqual({ record: RECORD, warnings: expect.stringMatching(warning) }),
);

test('a count fits a long record with comments among its samples', () => {
  const samples = Array.from({ length: 900 }, (_, at) => Math.sin(at).toFixed(3));
  const { record, warnings } = read(['900', ...samples.toSpliced(450, 0, '# halfway')].join('\n'), both);
  expect([record.length - 1, warnings]).toEqual([900, '']);
});

test('samples that look like something else are reported', () => {
  expect(read(`${ONE}\n-999`, both).warnings).toMatch(/999, which may mark a gap/);
  expect(read(TWO, { ...both, column: 1 }).warnings).toMatch(/only ever rise/);
});

test('a peak beyond any earthquake is reported', () =>
  expect(read(TWO, { units: 'g' }).warnings).toMatch(/190 g.*unit/));

test.each([
  [/K-NET.*23 samples, but 16 follow/, cut(knet, 1)],
  [/K-NET.*scale factor.*convert it/, knet.replace('/8000000', '')],
  [/SMC.*23 values, but 16/, cut(smc, 1)],
  [/SMC.*record of velocity/, smc.replace('2 CORRECTED ACCELEROGRAM', '3 VELOCITY')],
  [/SMC.*unevenly spaced/, smc.replace(' 5.0000000E+1', '1.7000000E+38')],
  [/CSMIP record has 2 channels \(1: Chan 1: 0 Deg; 2: Chan 2: 90 Deg\).*"column"/, csmip(1, 2)],
  [/CSMIP.*23 values, but 16/, cut(csmip(1), 6)],
  [/CSMIP.*V2 file/, 'Uncorrected Accelerogram Data    Processed: 02/03/01\n1 2 3'],
  [/COSMOS.*"counts"/, cosmos({ 34: 0.02 }).replace('cm/sec2', 'counts')],
  [/COSMOS.*no time step/, cosmos({})],
  [/COSMOS.*record of velocity/, cosmos({}).replaceAll('acceleration', 'velocity')],
  [/GeoNet record has 3 channels/, geonet(1, 2, 3)],
  [/GeoNet.*23 values, but 20/, cut(geonet(1), 7)],
  [/ESM.*response spectrum/, esm.replace('ACCELERATION', 'ACCELERATION RESPONSE SPECTRUM')],
  [/in cm\/s², but the option "units" says g/, knet, { units: 'g' }],
  [/ESM.*Line 34: "EVENT_NAME:" is not a number/, esm + esm],
  [/PEER.*values in cm\/s/, `IN UNITS OF CM/S\nNPTS= 23, DT= .02\n${WRAPPED}`, gal],
  [/has one channel/, esm, { column: 2 }],
  [/announces 23 samples, but the file has 20/, cut(`23 0.02\n${TWO}`, 3), gal],
  [/announces 23 samples, but the file has 20/, cut(`Title\n23 0.02\n${ONE}`, 3), gal],
  [/announces 30 samples, but the file has 23/, `30\n${TWO}`, gal],
  [/announces 30 samples, but the file has 23/, `# NPTS: 30\n${TWO}`, gal],
  [/announces 30 samples, but the file has 23/, `30 0.02\n${WRAPPED}`, wrapped],
  [/30, which looks like a count of samples, but 23 follow/, `30\n${ONE}`, both],
  [/time step of 0.01 s, but the samples are 0.02 s apart/, `23 0.01\n${TWO}`, gal],
  [/time step of 0.01 s, but the samples are 0.02 s apart/, `# 100 samples per second\n${TWO}`, gal],
  [/time step of 0.005 s, but the option/, `# SampleRate(Hz): 200\n${ONE}`, both],
  [/0.01 s, and line 2 one of 0.02 s/, `dt: 0.01\nfs: 50\n${ONE}`, gal],
  [/rise by 20.*milliseconds/, `time,acc\n${MILLIS}`, gal],
  [/row counter/, `sample,acc\n${rows((value, at) => `${at},${value}`)}`, gal],
  [/row number 6 does not follow 4/, `index,acc\n${rows((value, at) => `${at + (at > 4)},${value}`)}`, both],
  [/says g, but the column is in cm\/s²/, `Units: g\ntime,acc (gal)\n${CSV}`],
  [/scaled unit "g x 100"/, `Units: g x 100\n${TWO}`],
  [/scaled unit/, `time,acc (g) x 1000\n${CSV}`],
  [/"μg", which is not one of/, `time,acc (µg)\n${CSV}`],
  [/holds velocity, not acceleration/, `Velocity time history\n${TWO}`, gal],
  [/holds values in counts/, `# Units: counts\n${TWO}`, gal],
  [/holds values in cm\/s/, `# Unit: cm/s\n${TWO}`, gal],
  [/that column holds velocity/, `time,acc,vel\n${CSV.replace(/$/gm, ',1')}`, { ...gal, column: 3 }],
  [/"counts", which is not one of/, `time,E-W (counts)\n${CSV}`, gal],
  [/"min", which is not one of/, `time_min,acc\n${CSV}`, gal],
  [/announces 1200 samples/, `Number of samples: 1,200\n${ONE}`, both],
  [/is JSON/, JSON.stringify(GAL), both],
  [/spectrum/, `Period (s),Sa (g)\n${CSV}`],
  [/"column".*"wrapped"/, WRAPPED, both],
  [/Number 1 of each line rises/, TWO, wrapped],
  [/Line 2 has 4 numbers, but line 1 has 5/, WRAPPED.replace('120.7', ''), wrapped],
  [/Line 2: "NaN" is not a number/, WRAPPED.replace('120.7', 'NaN'), wrapped],
  [/Line 1: "O.3" is not a number/, WRAPPED.replace('0.3', 'O.3'), wrapped],
  [/no time step/, WRAPPED, { ...gal, wrapped: true }],
  [/wrapped must be true or false/, WRAPPED, { wrapped: 'yes' }],
])('refuses with %s', (message, data, options) => expect(() => read(data, options)).toThrow(message));

describe('a count or a step at an end of one column', () => {
  const whole = [8, -14, 31, 19, -40, 22, 5, -9, 3, 12, -6, 1];
  const column = (values) => values.join('\n');

  test.each([
    [/Line 1 .* 15 may be a count/, column([15, ...whole])],
    [/Line 13 .* 15 may be a count/, column([...whole, 15])],
    [/Line 24 .* 500 may be a count/, `${ONE}\n500`],
    [/Line 1 .* 0.01 looks like a time step/, column([0.01, ...whole.map((value) => (value / 1000).toFixed(4))])],
    [/Line 1 .* 0.005 looks like a time step/, column([0.005, '1.2e-5', '1.5e-5', '-2.1e-5', '0.4e-5', '3.0e-2'])],
  ])('warns with %s', (message, data) => expect(read(data, both).warnings).toMatch(message));

  test('a right count below the samples is no sample', () => {
    const { record, warnings } = read(`${ONE}\n23\n`, both);
    expect(record).toEqual(RECORD);
    expect(warnings).toMatch(/Line 24 is read as the count of the 23 samples above it/);
  });

  test.each([column(whole), column(['0.01', '0.03', '-0.02', '0.05', '0.11', '-0.07'])])(
    'plain samples pass in silence: %j',
    (data) => expect(read(data, both).warnings).toBe(''),
  );
});

test('a record that lost a line of samples is never read in silence', () => {
  for (const text of [esm, knet, smc, csmip(1), cosmos({ 34: 0.02 }), `23 0.02\nUnits: gal\n${WRAPPED}`])
    expect(() => read(text.replace(/.*(120\.7|1\.2070|240700).*\n/, ''), { wrapped: true })).toThrow(/announces/);
});

test('a damaged record is read or refused by name, and never crashes the reader', () => {
  const random = uniform(5);
  const samples = [
    esm,
    knet,
    smc,
    csmip(1),
    cosmos({ 34: 0.02 }),
    geonet(1),
    `dt = 0.02\nUnits: g/10\n23\n${WRAPPED}`,
    `23 0.02\n${TWO}`,
  ];
  const errors = new Set();
  for (let trial = 0; trial < 480; trial++) {
    const bytes = Buffer.from(samples[trial % samples.length]);
    for (let hits = 0; hits < 3; hits++)
      bytes[Math.floor(random() * bytes.length)] = '\n\t ,;"#-.0e(%'.charCodeAt(13 * random());
    try {
      const { record } = read(bytes.subarray(0, random() < 0.3 ? random() * bytes.length : undefined));
      if (!record.every(Number.isFinite)) errors.add(`${bytes}`);
    } catch (error) {
      errors.add(error.name === 'FileError' ? error.name : error.stack);
    }
  }
  expect([...errors]).toEqual(['FileError']);
});
