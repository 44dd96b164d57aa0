import { describe, expect, test } from 'vitest';
import { bandRms, responseSpectrum, thirdOctaveBands } from 'soilgreen/bem';
import { formatTable } from '#adapters/cli/output.js';
import { readForceHistory } from '#adapters/formats/force-history.js';
import { bandAverage, frequenciesIn, sampledBands } from '#src/report/bands.js';
import { series } from '../helpers/closed-forms.js';

const rough = (count) => series(count, (i) => Math.sin(i * i * 0.37) * Math.sin((Math.PI * i) / count) ** 2);

describe('bands', () => {
  test('have the nominal centres, and meet', () => {
    const bands = thirdOctaveBands(0.8, 80);
    expect(bands.map(({ centre }) => centre).join(' ')).toBe(
      '0.8 1 1.25 1.6 2 2.5 3.15 4 5 6.3 8 10 12.5 16 20 25 31.5 40 50 63 80',
    );
    expect(bands.slice(1).map(({ lower }) => lower)).toEqual(bands.slice(0, -1).map(({ upper }) => upper));
    expect(bands[11].upper).toBeCloseTo(11.22, 2);
  });

  test("add up to a history's mean square", () => {
    const values = rough(777);
    const inner = thirdOctaveBands(1, 80);
    const bands = [{ lower: 0, upper: inner[0].lower }, ...inner, { lower: inner.at(-1).upper, upper: 100 }];
    const squares = (list) => list.reduce((sum, value) => sum + value ** 2, 0);
    expect(squares(bandRms(values, { timeStep: 0.005, bands }))).toBeCloseTo(squares(values) / 777, 12);
  });

  test('hold a tone in its own band, and an impulse by their widths', () => {
    const bands = thirdOctaveBands(10, 16);
    const tone = series(
      4000,
      (i) => 3 * Math.sin(2 * Math.PI * 12.5 * i * 0.005) * Math.sin((Math.PI * i) / 4000) ** 2,
    );
    const found = bandRms(tone, { timeStep: 0.005, bands });
    [0, 3 * Math.sqrt(3 / 16), 0].forEach((exact, i) => expect(found[i]).toBeCloseTo(exact, 3));
    bandRms([0, 200, 0], { timeStep: 0.005, bands, averagingTime: 2 }).forEach((rms, i) =>
      expect(rms ** 2).toBeCloseTo(bands[i].upper - bands[i].lower, 9),
    );
    expect(() => bandRms(tone, { timeStep: 0.05, bands })).toThrow(/holds nothing above 10 Hz/);
  });

  test('average a steady state over frequencies in any order and spacing', () => {
    const [band] = thirdOctaveBands(20, 20);
    const exact = Math.sqrt((band.upper ** 3 - band.lower ** 3) / 3 / (band.upper - band.lower));
    for (const frequencies of [frequenciesIn(band, 9).reverse(), series(60, (i) => 17.8 + 4.58 * (i / 59) ** 2)])
      expect(bandAverage(sampledBands(frequencies)[0], frequencies) / exact).toBeCloseTo(1, 3);
  });
});

describe('a response spectrum', () => {
  const periods = [0.013, 0.1, 0.37, 2];
  const spectrum = (acceleration, options) =>
    responseSpectrum({ timeStep: 0.01, acceleration }, { periods, ...options });

  test.each([0, 0.05, 0.3])('of a step overshoots by exp(−πζ / √(1 − ζ²)): ζ = %d', (damping) => {
    for (const peak of spectrum(
      series(400, () => 1),
      { damping },
    ).pseudoAcceleration)
      expect(peak / (1 + Math.exp((-Math.PI * damping) / Math.sqrt(1 - damping ** 2)))).toBeCloseTo(1, 2.7);
  });

  test('of an impulse has its peak after the record ends', () => {
    const [exact] = [0.05].map((z) => 0.01 * Math.exp((-z * Math.acos(z)) / Math.sqrt(1 - z * z)));
    expect(spectrum([0, 1, 0], { periods: [5] }).pseudoVelocity[0] / exact).toBeCloseTo(1, 4);
  });

  test('of a rough record is that of central differences in tiny steps', () => {
    const record = rough(200);
    spectrum(record).displacement.forEach((found, p) => {
      const [omega, h] = [(2 * Math.PI) / periods[p], 1e-5];
      let [before, u, peak] = [0, 0, 0];
      for (let n = 0; n < 4e5; n++) {
        const [i, share] = [Math.floor(n / 1000), (n % 1000) / 1000];
        const ground = i < 199 ? record[i] * (1 - share) + record[i + 1] * share : 0;
        [before, u] = [
          u,
          (2 * u - (1 - 0.05 * omega * h) * before - h * h * (ground + omega ** 2 * u)) / (1 + 0.05 * omega * h),
        ];
        peak = Math.max(peak, Math.abs(u));
      }
      expect(Math.abs(found / peak - 1)).toBeLessThan(2e-3);
    });
  });

  test('refuses a damping in percent, and a gap in the record', () => {
    expect(() => spectrum([0, 1], { damping: 5 })).toThrow(/0.05 for 5%/);
    expect(() => spectrum([0, NaN])).toThrow(/sample 2 is NaN/);
  });
});

describe('a file of forces', () => {
  const read = (text, options) => readForceHistory(text, { onWarning() {}, ...options });

  test.each([
    ['time (ms),force (kN)\n0,0\n2,1.5\n4,0\n'],
    ['F [N];t [s]\n0;0\n1500;0,002\n0;0,004\n'],
    ['# Hammer, in kN\n0 0\n0.002 1.5\n0.004 0\n'],
    ['time_ms,force_kN\n0,0\n2,1.5\n4,0\n'],
    ['Time msec,Force (K N)\n0,0\n2,1.5\n4,0\n'],
    ['time in milliseconds,ForcekN\n0,0\n2,1.5\n4,0\n'],
    ['TIME MS,PRESSURE KPA\n0,0\n2,1.5\n4,0\n'],
    ['t,force in kilonewtons\n0,0\n0.002,1.5\n0.004,0\n'],
    ['t,moment kNm\n0,0\n0.002,1.5\n0.004,0\n'],
    ['t,line load (N/mm)\n0,0\n0.002,1.5\n0.004,0\n'],
    ['t,pressure (N/mm²)\n0,0\n0.002,0.0015\n0.004,0\n'],
    ['# dt = 2 ms\n0 0\n0.002 1500\n0.004 0\n'],
    ['# dt = 2 ms\n0 0\n2 1500\n4 0\n'],
    ['# Design run on a pan, sent to us; operator N/A\n0 0\n0.002 1500\n0.004 0\n'],
    ['0\n1500\n0\n', { timeStep: 0.002 }],
    ['0 9 0\n0.002 9 1500\n0.004 9 0\n', { column: 3 }],
  ])('is read in N and s: %j', (text, options) => {
    expect(read(text, options)).toEqual({ timeStep: 0.002, values: Float64Array.of(0, 1500, 0) });
  });

  test.each([
    ['t (s),force (kip)\n0,0\n0.01,1\n0.02,0\n', /"kip"/],
    ['0 0\n2 1\n4 0\n', /no unit and rise by 2/],
    ['0 0\n0.01 1\n0.05 0\n0.06 0\n', /do not rise evenly/],
    ['0\n1\n0\n', /"timeStep"/],
    ['0 1 0\n0.01 1 2\n0.02 1 0\n', /column 2 or 3/],
  ])('is refused: %j', (text, message) => expect(() => read(text)).toThrow(message));
});

test("a table's column keeps one number format", () => {
  const rows = [
    [1, 0.5, 12.345678, 'a'],
    [31.5, 1.2e-7, 0.1234567, NaN],
    [1.25, 0, 100, 'b'],
  ];
  expect(
    formatTable({ header: ['f', 'u', 'v', 'w'], rows })
      .split('\n')
      .slice(1)
      .map((line) => line.trim().split(/ +/)),
  ).toEqual([
    ['1.00', '5.0000e-1', '12.34568', 'a'],
    ['31.50', '1.2000e-7', '0.12346', '-'],
    ['1.25', '0.0000e+0', '100.00000', 'b'],
  ]);
});

test.each([
  ['t,FORCE KIPS', /unit "KIPS"/],
  ['t,force tons', /unit "tons"/],
  ['t,p hPa', /unit "hPa"/],
  ['t,load (kN/ft)', /unit "kN\/ft"/],
  ['t,force (10^3 N)', /factor "10\^3"/],
  ['t,force (x1000 N)', /factor "x1000"/],
  ['SPT N = 12, forces in kN\nt,force', /several units/],
  ['frequency (Hz),force', /holds frequencies/],
  ['time (min),force', /unit "min"/],
])('a file of forces under %j is refused', (header, message) =>
  expect(() => readForceHistory(`${header}\n0,0\n0.002,1.5\n0.004,0\n`)).toThrow(message),
);
