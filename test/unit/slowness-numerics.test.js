import { describe, expect, test } from 'vitest';
import { spectrum } from 'soilgreen';
import { FftLog } from '#src/numerics/fftlog.js';
import { matrixOf } from '#src/numerics/matrix.js';
import { seededRandom } from '#src/numerics/random.js';
import { gradedPoints, SampleAxis } from '#src/numerics/sample-axis.js';
import { linspace, logspace, range } from '#src/numerics/sequences.js';
import { Skyline } from '#src/numerics/skyline.js';
import { solve } from '#src/numerics/solve.js';
import { withLame } from '#src/soil/lame.js';
import { layersOf } from '#src/soil/layers.js';
import { thinLayerOperator } from '#src/stiffness/thin-layer-operator.js';
import { nodalLoads, ThinLayerSpectrum } from '#src/stiffness/thin-layer-spectrum.js';
import { ThinLayers } from '#src/stiffness/thin-layers.js';
import { canonicalToTucker } from '#src/tucker/canonical.js';
import { properGeneralisedDecomposition } from '#src/tucker/residual.js';
import { tuckerGrid } from '#src/tucker/tucker.js';
import { relativeError } from '../helpers/errors.js';
import { groeneHart, stratum } from '../helpers/sites.js';
import { layered } from '../helpers/slowness.js';

test('FFTLog gives the cosine and sine transforms of exp(−ap)', () => {
  const [size, step, first] = [1024, 0.05, 1e-14];
  const points = range(size).map((j) => first * Math.exp(j * step));
  const values = Float64Array.from(points.flatMap((p) => [Math.exp(-2 * p), -3 * Math.exp(-0.5 * p)]));
  const [cosine, sine] = new FftLog(size, step, first, 1e-11).transform(values, ['cosine', 'sine']);
  for (const j of [440, 490, 510, 560]) {
    const xi = 1e-11 * Math.exp(j * step);
    const over = [1 / (4 + xi * xi), -3 / (0.25 + xi * xi)];
    expect(relativeError(cosine.subarray(2 * j, 2 * j + 2), [2 * over[0], 0.5 * over[1]])).toBeLessThan(1e-6);
    expect(relativeError(sine.subarray(2 * j, 2 * j + 2), [xi * over[0], xi * over[1]])).toBeLessThan(1e-6);
  }
});

test('a skyline solves and multiplies as its dense twin', () => {
  const random = seededRandom(3);
  const first = Int32Array.of(0, 0, 0, 2, 2, 1, 6, 5);
  const skyline = new Skyline(first);
  const band = Float64Array.from({ length: skyline.length }, random);
  const dense = matrixOf(8, 8, (i, j) => {
    const [row, column] = [Math.max(i, j), Math.min(i, j)];
    return column < first[row] ? [0, 0] : band.slice(skyline.at(row, column));
  });
  const b = Float64Array.from({ length: 16 }, random);
  const [factored, x] = [band.slice(), b.slice()];
  skyline.factor(factored);
  skyline.substitute(factored, x);
  expect(relativeError(x, solve(dense, { rows: 8, columns: 1, data: b }).data)).toBeLessThan(1e-11);
  expect(relativeError(skyline.multiply(band, x), b)).toBeLessThan(1e-11);
});

describe('a sample axis', () => {
  test('interpolates values and slopes in the logarithm', () => {
    const nodes = logspace(1, 100, 60);
    const axis = new SampleAxis(nodes, undefined, true);
    const values = matrixOf(60, 1, (i) => [Math.sqrt(nodes[i]), 1 / nodes[i]]);
    const at = [1, 1.02, 7.7, 99, 100];
    expect(
      relativeError(
        axis.interpolate(values, at).data,
        at.flatMap((x) => [Math.sqrt(x), 1 / x]),
      ),
    ).toBeLessThan(1e-10);
    const slopes = at.flatMap((x) => [0.5 / Math.sqrt(x), -1 / x ** 2]);
    expect(relativeError(axis.interpolate(values, at, true).data, slopes)).toBeLessThan(1e-8);
  });

  test('takes the later side of a jump, and does not cover a gap', () => {
    const axis = new SampleAxis(
      [0, 1, 1, 2, 5],
      [
        [0, 1],
        [2, 3],
        [4, 4],
      ],
    );
    const values = matrixOf(5, 1, (i) => [[0, 10, 20, 40, 7][i], 0]);
    expect([...axis.interpolate(values, [0.5, 1, 1.5, 5]).data]).toEqual([5, 0, 20, 0, 30, 0, 7, 0]);
    expect([-0.1, 2, 3, 5, 5.1].map((x) => axis.covers(x))).toEqual([false, true, false, true, false]);
  });

  test('is graded as asked, or not at all if that takes too many points', () => {
    const points = gradedPoints(1, 1000, (x) => 0.1 * x, 100);
    for (const i of range(points.length - 1)) expect(Math.log(points[i + 1] / points[i])).toBeCloseTo(0.099, 2);
    expect(gradedPoints(1, 1000, (x) => 0.1 * x, 50)).toBeUndefined();
  });
});

/** The error of thin layers at their element ends, with `count` elements in each layer. */
function thinLayerError(profile, wave, order, count, frequency, slowness) {
  const strata = layersOf(profile);
  const layers = strata.filter(({ bottom }) => bottom < Infinity);
  const breaks = [0, ...layers.flatMap(({ top, bottom }) => linspace(top, bottom, count + 1).slice(1))];
  const model = new ThinLayers(wave, strata, { breaks, order });
  const sourceDepth = breaks[count >> 1];
  const solver = new ThinLayerSpectrum(model, nodalLoads(model, [sourceDepth], wave === 'sh' ? [0] : [0, 1]));
  const values = new Float64Array(solver.length);
  solver.setState(strata, 2 * Math.PI * frequency);
  solver.add(2 * Math.PI * frequency * slowness, values, 0);
  const atBreaks = values.filter((_, i) => Math.floor((i * model.nodes.length) / values.length) % order === 0);
  const query = { wave, frequencies: [frequency], slownesses: [slowness], depths: breaks, sourceDepth };
  return relativeError(atBreaks, spectrum(profile, query));
}

describe('thin layers', () => {
  test.each([
    ['sh', 1],
    ['psv', 1],
    ['psv', 2],
    ['psv', 3],
  ])('converge in %s at twice their order %d, on a halfspace and on bedrock', (wave, order) => {
    for (const profile of [layered, stratum]) {
      const [coarse, fine] = (order < 3 ? [16, 32] : [8, 16]).map((count) =>
        thinLayerError(profile, wave, order, count, order < 3 ? 4 : 12, 0.006),
      );
      expect(Math.log2(coarse / fine)).toBeCloseTo(2 * order, 0);
    }
  });

  test('do not lock in saturated soil', () => {
    // Fully integrated, these linear elements are out by several percent.
    expect(thinLayerError(groeneHart, 'psv', 1, 74, 5, 0.018)).toBeLessThan(2e-3);
  });

  test('as a sum of Kronecker products are the operator of each point, Lamé constants included', () => {
    const model = new ThinLayers('psv', layersOf(layered), { breaks: [0, 2, 4, 7, 10], order: 7 }, 1);
    const points = { mu: [2e7, 3e7], lambda: [5e8, 9e8], omega: [10, 30], slowness: [0.002, 0.007] };
    const { skyline, terms } = thinLayerOperator(model, points);
    const at = [1, 0, 1, 1];
    const matrix = new Float64Array(skyline.length);
    for (const { band, diagonals } of terms) {
      const [re, im] = diagonals.reduce(
        ([a, b], d, axis) => [
          a * d[2 * at[axis]] - b * d[2 * at[axis] + 1],
          a * d[2 * at[axis] + 1] + b * d[2 * at[axis]],
        ],
        [1, 0],
      );
      for (let i = 0; i < band.length; i++) matrix[i] += re * band[i] + (i % 2 ? im : -im) * band[i ^ 1];
    }
    const u = new Float64Array(2 * skyline.size).fill(1, 2, 3);
    skyline.factor(matrix);
    skyline.substitute(matrix, u);
    const query = { frequencies: [30 / (2 * Math.PI)], slownesses: [0.007], depths: [0], load: 'z' };
    const exact = spectrum(withLame(layered, 2, { mu: 3e7, lambda: 5e8 }), query);
    expect(relativeError([-u[1], u[0], u[2], u[3]], exact)).toBeLessThan(1e-9);
  });
});

test('PGD converges on a definite system with a known solution', async () => {
  // (diag(a) ⊗ I + I ⊗ diag(b)) u = 1 has u = 1/(a + b).
  const [a, b] = [linspace(1, 3, 9), linspace(1, 4, 7)];
  const complex = (values) => Float64Array.from(values.flatMap((value) => [value, 0.2 * value]));
  const ones = (count) => matrixOf(count, 1, () => [1, 0]);
  const terms = [
    { diagonals: [complex(a)], band: ones(7).data },
    { diagonals: [ones(9).data], band: complex(b) },
  ];
  const operator = { skyline: new Skyline(Int32Array.from(range(7))), terms };
  const system = { operator, load: { factors: [ones(9), ones(7), ones(1)] }, rowScales: ones(7).data };
  const exact = a.flatMap((x) => b.flatMap((y) => [1 / (1.04 * (x + y)), -0.2 / (1.04 * (x + y))]));
  const measure = async (model) => relativeError(tuckerGrid(model).data, exact);
  const limits = { tolerance: 1e-7, maxRank: 20 };
  const { model } = await properGeneralisedDecomposition(system, measure, limits, seededRandom(1), async () => {});
  expect(model.factors[0].columns).toBeLessThan(12);
  expect(await measure(canonicalToTucker(model))).toBeLessThan(1e-7);
});
