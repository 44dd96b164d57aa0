import { describe, expect, test } from 'vitest';
import { Basis } from '#src/numerics/basis.js';
import { hermitianEigen } from '#src/numerics/eigen.js';
import { add, divide, exp, modulus, polar, scale, subtract, times } from '#src/numerics/complex.js';
import { CylinderWave } from '#src/numerics/cylinder-wave.js';
import { filonWeights, PANEL_NODES, panelNodes } from '#src/numerics/filon.js';
import { chooseByLeverage } from '#src/numerics/leverage.js';
import {
  adjoint,
  entry,
  identity,
  matrixOf,
  multiply,
  norm,
  plus,
  scaleRows,
  selectRows,
} from '#src/numerics/matrix.js';
import { adaptiveAxis, chebyshevTails } from '#src/numerics/panel-axis.js';
import { gaussLegendre } from '#src/numerics/quadrature.js';
import { seededRandom } from '#src/numerics/random.js';
import { linspace, range } from '#src/numerics/sequences.js';
import { pseudoInverse, solve } from '#src/numerics/solve.js';
import { modeProducts } from '#src/numerics/tensor.js';
import { greedyTucker } from '#src/tucker/greedy.js';
import { fibres } from '#src/numerics/tensor.js';
import { ranksWithin, sortModes, truncate } from '#src/tucker/hosvd.js';
import { restoreArray, storeRounded } from '#src/rom/file/stored.js';
import { joinCarriages, toTrain } from '#src/tucker/train.js';
import { tuckerGrid } from '#src/tucker/tucker.js';
import { relativeError } from '../helpers/errors.js';

const random = seededRandom(5);
const randomMatrix = (rows, columns) => matrixOf(rows, columns, () => [random() - 0.5, random() - 0.5]);
const total = (terms) => terms.reduce(add, [0, 0]);

describe('linear algebra', () => {
  test.each([
    [1, 9, 4],
    [3, 1, 2],
    [70, 140, 11],
  ])('multiplies %i × %i × %i as the definition does', (m, k, n) => {
    const [a, b] = [randomMatrix(m, k), randomMatrix(k, n)];
    const expected = matrixOf(m, n, (i, j) => total(range(k).map((t) => times(entry(a, i, t), entry(b, t, j)))));
    expect(relativeError(multiply(a, b).data, expected.data)).toBeLessThan(1e-14);
  });

  test.each([
    [1, 1],
    [13, 13],
    [50, 50],
    [14, 13],
    [60, 37],
  ])('solves %i × %i, leaving a residual normal to the columns', (m, n) => {
    const [a, b] = [randomMatrix(m, n), randomMatrix(m, 3)];
    const residual = plus(multiply(a, solve(a, b)), b, -1);
    expect(norm(multiply(adjoint(a), residual).data)).toBeLessThan(1e-11);
  });

  test('diagonalises a Hermitian matrix with repeated eigenvalues', () => {
    const tall = randomMatrix(12, 5);
    const gram = multiply(tall, adjoint(tall));
    const { values, vectors } = hermitianEigen(gram);
    expect(relativeError(multiply(adjoint(vectors), vectors).data, identity(12).data)).toBeLessThan(1e-12);
    expect(relativeError(multiply(vectors, scaleRows(adjoint(vectors), values)).data, gram.data)).toBeLessThan(1e-12);
    expect(values).toEqual(values.toSorted((a, b) => b - a));
  });

  test('a basis absorbs just the rank of its fibres, and leverage picks rows that recover it', () => {
    const rows = multiply(randomMatrix(40, 6), randomMatrix(6, 90));
    const basis = new Basis(90);
    expect(basis.absorb(rows, 1e-9)).toBe(6);
    expect(norm(basis.residual(rows).data)).toBeLessThan(1e-9);
    const chosen = chooseByLeverage(basis.matrix());
    expect(chosen.length).toBeLessThanOrEqual(12);
    const gains = multiply(basis.matrix(), pseudoInverse(selectRows(basis.matrix(), chosen)));
    for (const row of range(90)) expect(norm(selectRows(gains, [row]).data)).toBeLessThan(1 + 1e-6);
  });
});

describe('quadrature and interpolation', () => {
  test.each([1, 2, 7, 20])('%i Gauss points are exact to their degree', (count) => {
    const { nodes, weights } = gaussLegendre(count);
    expect(nodes.reduce((sum, t, i) => sum + weights[i] * t ** (2 * count - 2), 0)).toBeCloseTo(
      2 / (2 * count - 1),
      13,
    );
  });

  test.each([0, 0.3, 3.9, 4.1, 50, 1e4])('Filon weights give ∫ exp(−k) exp(ikx) dk at x = %d', (x) => {
    const weights = new Float64Array(2 * PANEL_NODES);
    filonWeights(1.5, 0.5, x, weights, 0, PANEL_NODES);
    const sum = total(
      [...panelNodes].map((t, j) => scale([weights[j], weights[PANEL_NODES + j]], Math.exp(-1.5 - 0.5 * t))),
    );
    const exact = divide(subtract(exp([-2, 2 * x]), exp([-1, x])), [-1, x]);
    expect(modulus(subtract(sum, exact))).toBeLessThan(1e-13);
  });

  test('an adaptive axis follows a sharp resonance', async () => {
    const values = (nodes) => matrixOf(nodes.length, 1, (i) => divide([0.01, 0], [nodes[i] - 1.3, 0.01]));
    const axis = await adaptiveAxis([0, 4], 8, async (nodes) =>
      chebyshevTails(values(nodes))[0] > 1e-6 ? nodes[4] : undefined,
    );
    const fresh = linspace(0, 4, 1001);
    expect(relativeError(axis.interpolate(values(axis.nodes), fresh).data, values(fresh).data)).toBeLessThan(1e-5);
    expect(axis.nodes.length).toBeLessThan(300);
  });

  // −(i/4) H₀⁽²⁾(z) = (1/2π) ∫₀^∞ exp(−iz cosh t) dt, along a path on which the integrand decays.
  test.each([1e-3, 0.8, 5, 11.9, 12.1, 17, 31, 90])('the cylinder wave matches its integral at |kr| = %d', (r) => {
    const k = polar(1, -0.05);
    const step = 5e-4;
    const [g, h] = [0, 1].map((power) =>
      total(
        range(30_000).map((i) => {
          const s = (i + 0.5) * step;
          const turn = -Math.tanh(s);
          const phase = times([0, -r], times(k, [Math.cosh(s) * Math.cos(turn), Math.sinh(s) * Math.sin(turn)]));
          return scale(times(times(exp(phase), power ? phase : [1, 0]), [1, turn * turn - 1]), step / (2 * Math.PI));
        }),
      ),
    );
    const wave = new CylinderWave(k);
    wave.evaluate(r, Math.log(r));
    const [gRe, gIm, , , hRe, hIm] = wave.excess;
    const limit = scale(add(wave.logOffset, [Math.log(r), 0]), -1 / (2 * Math.PI));
    expect(relativeError(add([gRe, gIm], limit), g)).toBeLessThan(2e-9);
    expect(relativeError([hRe - 1 / (2 * Math.PI), hIm], h)).toBeLessThan(2e-9);
  });
});

test('the greedy loop reaches its tolerance, and truncation loses no more than it is allowed', async () => {
  const shape = [20, 18, 16];
  const data = Float64Array.from(
    range(20).flatMap((i) => range(18).flatMap((j) => range(16).flatMap((k) => divide([1, 0], [1 + i + 2 * j, k])))),
  );
  const tensor = { shape, data };
  const error = (model) => relativeError(tuckerGrid(model).data, data);
  const { model, history } = await greedyTucker(
    {
      shape,
      enrich: async (bases) => bases.forEach((basis, axis) => basis.absorb(fibres(tensor, axis), 0, 1)),
      project: async (factors) => modeProducts(tensor, factors.map(adjoint)),
      measure: async (current) => error(current),
    },
    { tolerance: 1e-7 },
  );
  expect(history.at(-1).error).toBeLessThan(1e-7);
  expect(history.at(-2).error).toBeGreaterThan(1e-7);
  const sorted = sortModes(model);
  const ranks = ranksWithin(sorted, 1e-3 * norm(data));
  expect(Math.max(...ranks)).toBeLessThan(Math.min(...model.core.shape));
  expect(error(truncate(sorted, ranks))).toBeLessThan(1e-3);
});

test.each([6, 14])('a train of %i modes an axis, once rounded, loses what it may and little less', (size) => {
  const shape = [size, size, size, size];
  // A smooth wave over a grid, whose ranks fall quickly.
  const data = Float64Array.from({ length: 2 * size ** 4 }, (_, at) => {
    const [a, b, c, d] = range(4).map((axis) => (Math.floor((at >> 1) / size ** axis) % size) / size);
    return polar(1 / (0.5 + a + c * d), 5 * a * b + 3 * b * c + d)[at & 1];
  });
  const loss = 1e-4 * Math.sqrt(data.reduce((sum, value) => sum + value ** 2, 0));
  const factors = shape.map(() => matrixOf(size, size, (i, j) => [Number(i === j), 0]));
  const train = toTrain({ core: { shape, data }, factors }, loss, seededRandom(1));
  const [left, right] = [
    storeRounded(train.left, [train.resolution.left]),
    storeRounded(train.right, train.resolution.right),
  ];
  const whole = tuckerGrid({ core: joinCarriages(restoreArray(left), restoreArray(right)), factors: train.factors });
  const lost = Math.sqrt(whole.data.reduce((sum, value, i) => sum + (value - data[i]) ** 2, 0));
  expect(lost / loss).toSatisfy((share) => share > 0.2 && share < 1.1);
  expect(left.data.byteLength + right.data.byteLength).toBeLessThan(
    2.6 * (train.left.data.length + train.right.data.length),
  );
});
