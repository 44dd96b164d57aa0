import { describe, expect, test } from 'vitest';
import { directStiffness, InputError, LimitError, OutOfRangeError, spectrum } from 'soilgreen';
import * as complex from '#src/numerics/complex.js';
import { gaussLegendre } from '#src/numerics/quadrature.js';
import { relativeError } from '../helpers/errors.js';
import { stratum } from '../helpers/sites.js';
import { layered } from '../helpers/slowness.js';

describe('the exact spectrum', () => {
  test('of a stratum in SH is sinh ν(h − z) cosh νzs / (μν cosh νh)', () => {
    const [frequency, source, depths] = [4, 3, [20, 3, 7.5, 12]];
    const slownesses = [0, 0.004, 0.0099, 0.03];
    const mu = complex.scale([1, 0.04], 1.8e7);
    const expected = slownesses.flatMap((p) => {
      const nu = complex.scale(complex.sqrt(complex.subtract([p * p, 0], complex.divide([1800, 0], mu))), 8 * Math.PI);
      const both = (h, sign) =>
        complex.add(complex.exp(complex.scale(nu, h)), complex.scale(complex.exp(complex.scale(nu, -h)), sign));
      const below = complex.times(complex.scale(complex.times(mu, nu), 2), both(20, 1));
      return depths.flatMap((z) => complex.divide(complex.times(both(20 - z, -1), both(source, 1)), below));
    });
    const values = spectrum(stratum, { wave: 'sh', frequencies: [frequency], slownesses, depths, sourceDepth: source });
    expect(relativeError(values, expected)).toBeLessThan(1e-12);
  });

  test.each([0, 4, 11])('transforms to the P-SV field of a source at %d m, signs included', (sourceDepth) => {
    const [frequency, x, depths] = [6, 2.5, [1.5, 6, 7, 8, 14]];
    const omega = 2 * Math.PI * frequency;
    const { nodes, weights } = gaussLegendre(8);
    const width = 0.005;
    const wavenumbers = Array.from({ length: 8 * 2600 }, (_, i) => width * ((i >> 3) + (1 + nodes[i & 7]) / 2));
    const slownesses = wavenumbers.map((k) => k / omega);
    const values = spectrum(layered, { frequencies: [frequency], slownesses, depths, sourceDepth });
    const kernel = directStiffness(layered).at('psv', frequency);
    depths.forEach((z, d) => {
      const field = [0, 1, 2, 3].flatMap((entry) =>
        wavenumbers.reduce(
          (sum, k, i) => {
            const at = 2 * (4 * (i * depths.length + d) + entry);
            const phase = entry % 3 === 0 ? [Math.cos(k * x), 0] : [0, -Math.sin(k * x)];
            const term = complex.times([values[at], values[at + 1]], phase);
            return complex.add(sum, complex.scale(term, (weights[i & 7] * width) / (2 * Math.PI)));
          },
          [0, 0],
        ),
      );
      expect(relativeError(field, kernel.pair(0, sourceDepth, x, z).subarray(0, 8))).toBeLessThan(1e-5);
    });
  });

  test('gives one load as a part of both, and depths in any order as each alone', () => {
    const query = { frequencies: [7], slownesses: [0.006], sourceDepth: 2 };
    const depths = [9, 0, 1, 2, 3, 4, 3, 30];
    const alone = depths.flatMap((z) => [...spectrum(layered, { ...query, depths: [z] })].filter((_, i) => i & 2));
    expect(relativeError(spectrum(layered, { ...query, depths, load: 'z' }), alone)).toBeLessThan(1e-13);
  });

  test('refuses what has no answer', () => {
    const query = { frequencies: [1], slownesses: [0.01], depths: [0] };
    const asking = (change) => () => spectrum(stratum, { ...query, ...change });
    expect(asking({ frequencies: [0] })).toThrow(/undefined at 0 Hz/);
    expect(asking({ depths: [21] })).toThrow(OutOfRangeError);
    expect(asking({ sourceDepth: -1 })).toThrow(/above the ground/);
    expect(asking({ slownesses: [NaN] })).toThrow(InputError);
    expect(asking({ depths: [] })).toThrow(/empty/);
    expect(asking({ load: 'y' })).toThrow(/one of x, z/);
    expect(asking({ frequencies: new Array(1e4).fill(1), slownesses: new Array(1e4).fill(1) })).toThrow(LimitError);
  });
});
