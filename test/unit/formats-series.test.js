import { describe, expect, test } from 'vitest';
import { readAccelerogram, readPoints } from '#adapters/formats/index.js';
import { near, workbook } from '../helpers/formats.js';

describe('point lists', () => {
  test.each([
    '-1.5,0\n2,3.25',
    '  -1.5   0\n\n  2\t3.25  # deep',
    '−1,5;0\r\n2;3,25',
    '-1,5 0\n2 3,25',
    'Receivers of line 2, 2021\n\nX (m),Z (m)\n-1.5,0\n2,3.25\nSurveyed in 2021',
    'Receivers of line 2 (east)\n-1.5 0\n2 3.25',
    'id,Depth [cm],y,x_mm\n1,0,7,-1500\n2,325,7,2000',
    'x,z\n-,-\n-1.5,0\n2,3.25',
    '# z x\n0 -1.5\n3.25 2',
    'North -1.5 0\nSouth 2 3.25',
    '2\n-1.5 0\n2 3.25',
    '[[-1.5, 0], {"x": 2, "z": 3.25}]',
    Buffer.from('\ufeffx\tz\n-1.5\t0\n2\t3.25', 'utf16le'),
    workbook({
      Points: [
        ['x', 'z'],
        [-1.5, 0],
        [2, 3.25],
      ],
    }),
  ])('layout %#', (data) => expect([...readPoints(data)]).toEqual([-1.5, 0, 2, 3.25]));

  test.each([
    [/"y" cannot be used/, 'x,y\n1,2'],
    [/"id" numbers the points/, 'id,z\n1,2\n2,4'],
    [/has 3/, '1 2 3\n4 5 6'],
    [/Line 1, column 2: "abc"/, '1,abc\n2,3'],
    [/Line 1, column 1: "abc"/, 'abc,1\n2,3'],
    [/Line 2, column 1: "abc"/, '2,3\nabc,1'],
    [/Line 2, column 2: the value is missing/, '1,2\n3\n4,5'],
    [/Line 3, column "x": "NaN"/, 'x,z\n1,2\nNaN,NaN\n4,5'],
    [/Line 2 has 4 values under 2/, 'x,z\n1,5,2,5'],
    [/Line 3, column 1: .5;6. is not/, '1,2\n3,4\n5;6\n7,8\n9,10\n11,12'],
    [/note in the file says "in ft"/, '# in ft\n1,2'],
    [/Only one of the columns/, 'x (ft),z\n1,2'],
    [/"decimal"/, '1,250\t2\n3\t4'],
    [/no rows of numbers/, 'x,z\n'],
    [/Point 2/, '[[1, 2], [1, "2"]]'],
  ])('refuses with %s', (message, data) => expect(() => readPoints(data)).toThrow(message));

  test('a note that might be a point is reported', () => {
    const warnings = [];
    expect([...readPoints('Line 2\n1 3', { onWarning: ({ message }) => warnings.push(message) })]).toEqual([1, 3]);
    expect(warnings).toEqual(['Line 1 ("Line 2") is read as a note, not as data.']);
  });

  test('a unit in a cell overrules that of the header, with a warning', () => {
    const warnings = [];
    expect(readPoints('x (m),z (m)\n10 ft,1', { onWarning: ({ message }) => warnings.push(message) })[0]).toBe(3.048);
    expect(warnings).toEqual([expect.stringMatching(/Line 2.*read in ft/)]);
  });

  test('the decimal mark can be given', () => {
    expect(readPoints('1,250\t2', { decimal: 'comma' })[0]).toBe(1.25);
    expect(readPoints('1,250\t2', { decimal: 'point' })[0]).toBe(1250);
  });
});

describe('accelerograms', () => {
  const G = 9.80665;
  const IN_G = [0, 0.1, -0.25, -0.05];
  const rows = (delimiter, scale = 1, step = 0.02) =>
    IN_G.map((value, at) => [at * step, value * scale].join(delimiter)).join('\n');
  const peer = (line, title = 'ACCELERATION TIME SERIES IN UNITS OF G') =>
    `PEER RECORD\nInvented, 1/2/2000, Station, 90\n${title}\n${line}\n  .0000000E+00  .1000000E+00-.2500000E+00\n -.5000000D-01\n`;
  const NEW = peer('NPTS=    4, DT=   .0200 SEC');

  test.each([
    [NEW],
    [peer('    4    0.0200    NPTS, DT', 'ACCELERATION TIME HISTORY IN UNITS OF G. FILTER POINTS: HP=0.1 Hz')],
    [`Time (s),Acceleration (g)\n${rows(',')}`],
    [`Record 12\n\nt;acc\nms;cm/s²\n${rows(';', 100 * G, 20).replaceAll('.', ',')}`],
    [`Time (s),Acceleration (g)\ns,g\n${rows(',')}`],
    [`# Units: m/s^2\n${rows(' ', G)}`],
    [`Time[sec] Accel[gal]\n${rows('\t', 100 * G)}`],
    [rows(' ', G / 0.3048), { units: 'ft/s2' }],
    [IN_G.join('\n'), { units: 'g', timeStep: 0.02 }],

    [`time,vel (cm/s),acc_g\n${rows(',9,')}`],
    [`time,NS (g),EW (g)\n${rows(',9,')}`, { column: 3 }],
  ])('layout %#', (data, options) => {
    const { timeStep, acceleration } = readAccelerogram(data, options);
    expect([timeStep, ...acceleration]).toEqual(near([0.02, ...IN_G.map((value) => value * G)]));
  });

  test('rounded times are even', () => {
    const text = Array.from({ length: 257 }, (_, at) => `${(at / 256).toFixed(3)} 1`).join('\n');
    expect(readAccelerogram(text, { units: 'g' }).timeStep).toBe(1 / 256);
  });

  test('uneven times are interpolated on request, with a warning', () => {
    const warnings = [];
    const options = { units: 'm/s2', timeStep: 0.1, onWarning: ({ message }) => warnings.push(message) };
    expect([...readAccelerogram('0 0\n0.1 1\n0.4 -2', options).acceleration]).toEqual(near([0, 1, 0, -1, -2]));
    expect(warnings).toEqual([expect.stringMatching(/interpolated/)]);
  });

  test.each([
    [/option "units"/, rows(' ')],
    [/is in g, but the option "units" says cm/, NEW, { units: 'gal' }],
    [/"volts", which is not one of/, `t,acc (volts)\n${rows(',')}`],
    [/uneven.*line 4.*"timeStep"/, '0 0\n0.01 1\n0.02 1\n0.04 0\n0.05 0', { units: 'g' }],
    [/Line 3: the time 0.01 s does not follow/, '0 0\n0.01 1\n0.01 1', { units: 'g' }],
    [/time step of 0.02 s, but/, NEW, { timeStep: 0.01 }],
    [/no column of times/, '1\n2', { units: 'g' }],
    [/option "column"/, rows(',9,'), { units: 'g' }],
    [/No column of accelerations/, `time,velocity\n${rows(',')}`, { units: 'g' }],
    [/NPTS = 5 values, but 4/, NEW.replace(' 4,', ' 5,')],
    [/record of velocity/, peer('NPTS= 4, DT= .02', 'VELOCITY TIME SERIES IN UNITS OF CM/S')],
    [/at least 2 samples/, '0 1', { units: 'g' }],
  ])('refuses with %s', (message, data, options) => expect(() => readAccelerogram(data, options)).toThrow(message));
});

test('a column of levels that is read as depths gets a warning', () => {
  const warnings = [];
  readPoints('x,level\n1,2', { onWarning: ({ message }) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringMatching(/"level" is read as the depth/)]);
});
