// One made-up record, written in the layouts of the strong-motion databases.

/** cm/s², 0.02 s apart, with a mean of 0. */
export const GAL = [
  0, 0.3, 2.1, -5.4, 17.3, -45.2, 120.7, -189.9, 101.4, 30.6, -62.5, 44.8, -21.3, 9.9, -4.2, 2.5, -1.6, 0.9, -0.5, 0.2,
  -0.1, 0, 0,
];

const lines = (...parts) => `${parts.flat().join('\n')}\n`;
export const fixed = (width, decimals) => (value) => value.toFixed(decimals).padStart(width);

export function wrap(values, count, write, gap = '') {
  return Array.from({ length: Math.ceil(values.length / count) }, (_, at) =>
    values
      .slice(at * count, (at + 1) * count)
      .map((value) => write(value))
      .join(gap),
  );
}

const filled = (length, blank, known) => Array.from({ length }, (_, at) => known[at + 1] ?? blank);
const scaled = (factor) => GAL.map((value) => value * factor);

export const esm = lines(
  ['EVENT_NAME: TRIAL', 'EVENT_TIME_HHMMSS: 010203', 'VS30_M/S: 400', 'SAMPLING_INTERVAL_S: 0.020000', 'NDATA: 23'],
  ['DURATION_S: 0.46', 'UNITS: cm/s^2', 'PGA_CM/S^2: -189.900000', 'DATA_TYPE: ACCELERATION', 'USER5: '],
  GAL.map(fixed(0, 6)),
);

export const knet = lines(
  [
    'Origin Time       2001/02/03 04:05:00',
    'Lat.              35.0',
    'Sampling Freq(Hz) 50Hz',
    'Duration Time(s)  0.46',
  ],
  ['Dir.              N-S', 'Scale Factor      4000(gal)/8000000', 'Max. Acc. (gal)   189.900', 'Memo.'],
  wrap(
    scaled(2000).map((count) => count - 700),
    8,
    fixed(8, 0),
    ' ',
  ),
);

export const smc = lines(
  ['2 CORRECTED ACCELEROGRAM', '*', 'TRIAL', '     2001   2   3    0405 Nowhere', ...Array(7).fill('*')],
  wrap(filled(48, -32768, { 16: 2, 17: 23 }), 8, fixed(10, 0)),
  wrap(filled(50, 1.7e38, { 2: 50 }), 5, (value) => value.toExponential(7).toUpperCase().padStart(15)),
  ['| Made up', '| 1 2 3'],
  wrap(GAL, 8, (value) => value.toExponential(4).toUpperCase().padStart(10)),
);

/** `channels` are factors on the record. */
export const csmip = (...channels) =>
  channels
    .map((factor, at) =>
      lines(
        [
          `Corrected accelerogram   00000-T0000-01034.01       Chan  ${at + 1}:  ${90 * at} Deg     from`,
          `Chan  ${at + 1}:  ${90 * at} Deg`,
        ],
        [`Peak acceleration =  ${fixed(8, 3)(-189.9 * factor)}    cm/sec/sec  at     .140   sec.`],
        wrap(filled(100, 0, { 1: 1 }), 16, fixed(5, 0)),
        wrap(filled(100, -999, {}), 8, fixed(10, 5)),
        '    23 points of accel data equally spaced at  .020 sec, in cm/sec2. (8f10.6)',
        wrap(scaled(factor), 8, (value) => value.toFixed(6).slice(0, 10).padStart(10)),
        '    23 points of veloc data equally spaced at  .020 sec, in cm/sec.  (8f10.7)',
        wrap(scaled(0.01), 8, fixed(10, 7)),
        `/&  ----------  End of data for channel  ${at + 1}  ----------`,
      ),
    )
    .join('');

export const cosmos = (reals) =>
  lines(
    ['Corrected acceleration    (Format v01.20 with 13 text lines)', ...Array(12).fill('Made up')],
    ' 100 Integer-header values follow on  10 lines, Format= (10I8)',
    wrap(filled(100, -999, {}), 10, fixed(8, 0)),
    ' 100 Real-header values follow on  20 lines, Format= (5F15.6)',
    wrap(filled(100, -999, reals), 5, fixed(15, 6)),
    ['   1 Comment line(s) follow, each starting with a "|":', '| Made up'],
    '      23 acceleration pts, approx    0 secs, units=cm/sec2(04),Format=(8F10.5)',
    wrap(GAL, 8, fixed(10, 5)),
    'End-of-data for Chan  1 acceleration',
  );

export const geonet = (...channels) =>
  channels
    .map((factor, at) =>
      lines(
        ['Corrected accelerogram 20010203_040500_AAAA_20 GNS Science', ...Array(8).fill('Made up')],
        [
          'Number of points    23    Duration   0.44 sec',
          'Instrument corrected data at 0.020 sec intervals',
          'No filter',
        ],
        [
          `Component N${at}0E`,
          `Acceleration:  peak  ${-1899 * factor} mm/s/s at   0.14 sec`,
          'Velocity:',
          'Displacement:',
        ],
        wrap(filled(40, 0, { 34: 23, 35: 23, 36: 23 }), 10, fixed(8, 0)),
        wrap(filled(60, 0, { 25: 0.005, 26: 0.02 }), 10, fixed(8, 4)),
        [10 * factor, 0.1, 0.01].flatMap((each) => wrap(scaled(each), 10, fixed(8, 1))),
      ),
    )
    .join('');
