import { expect, test } from 'vitest';
import { directStiffness, fullSpace } from 'soilgreen';
import { arc, interfaceStiffness, stripFoundation } from 'soilgreen/bem';
import { blockProvider } from '#adapters/bem/blocks.js';
import { BlockSystem } from '#src/bem/block-system.js';
import { BoundaryModel } from '#src/bem/boundary-model.js';
import { outlineOf } from '#src/bem/outline.js';
import { identity, matrixOf, plus, toRows, zeros } from '#src/numerics/matrix.js';
import { seededRandom } from '#src/numerics/random.js';
import { reactionSolver } from '#src/ssi/impedance.js';
import { rigidBodyModes } from '#src/ssi/rigid-body.js';
import { besselJ, hankel, minus, over, product, series, within, worstError } from '../helpers/closed-forms.js';
import { relativeError } from '../helpers/errors.js';
import { layerOnHalfspace } from '../helpers/sites.js';

function modelOf(provider, wave, shape) {
  const blocks = blockProvider(provider, wave);
  return new BoundaryModel(blocks, outlineOf([shape], blocks.ground));
}

test('two welded regions: a line load in the middle of a stiff circular inclusion, in SH', () => {
  const [radius, frequency, density] = [1, 7, 2000];
  const [soil, solid] = [100, 300].map((cs) => {
    const model = modelOf(fullSpace({ cs, cp: 2 * cs, density, damping: 0 }), 'sh', arc({ centre: [0, 0], radius }));
    return { mu: density * cs * cs, ka: (2 * Math.PI * frequency * radius) / cs, ...model.operators(frequency) };
  });
  const n = soil.singleLayer.columns;
  const direct = (order) => product([0, -1 / (4 * solid.mu)], hankel(order, solid.ka));
  const incident = matrixOf(n, 1, () => direct(0));
  // The inclusion's normal is the soil's turned round, and the two free terms add up to 1.
  const inside = { ...solid, doubleLayer: plus(identity(n), solid.doubleLayer, -1), incident };
  const unknowns = series(
    n,
    (dof) =>
    [['u', 1], ['t', -1]].map(([field, sign]) => [1, sign].map((weight, region) => ({ region, field, dof, weight }))), // prettier-ignore
  ).flat();
  const [outer, inner] = new BlockSystem(unknowns, 2).solve(
    [soil, inside].map((region) => ({ ...region, u: zeros(n, 1) })),
  );

  // Inside u = the direct wave + A J₀, outside u = B H₀; u and μ ∂u/∂r match.
  const stiffness = product(soil.mu * soil.ka, over(hankel(1, soil.ka), hankel(0, soil.ka)));
  const ratio = besselJ(1, solid.ka) / besselJ(0, solid.ka);
  const u = over(
    product(solid.mu * solid.ka, minus(direct(1), product(ratio, direct(0)))),
    minus(stiffness, solid.mu * solid.ka * ratio),
  );
  within(
    'inclusion, displacement',
    worstError(
      toRows(inner.u).flat(),
      series(n, () => u),
    ),
    1.5e-5,
  );
  within(
    'inclusion, traction',
    worstError(
      toRows(outer.t).flat(),
      series(n, () => product(stiffness, u, 1 / radius)),
    ),
    5e-4,
  );
});

test.each([
  ['psv', 'displacement'],
  ['psv', 'smooth'],
  ['sh', 'traction'],
])('the halved equations give the whole ones for any %s loading, with %s on the base', (wave, condition) => {
  const model = modelOf(directStiffness(layerOnHalfspace), wave, stripFoundation({ halfWidth: 2, embedment: 1 }));
  const [whole, halved] = [false, true].map((useSymmetry) => {
    const random = seededRandom(5);
    const conditionsOn = ({ nodes, weights }) => {
      const column = (scale) =>
        matrixOf(model.soil.dofs * weights.length, 1, () => [scale * random(), scale * random()]);
      return {
        modes: rigidBodyModes(model.soil.waveType, nodes, [0.7, 0.2]),
        conditions: series(weights.length, (node) => (nodes[2 * node + 1] === 1 ? condition : 'displacement')),
        given: { u: column(1), t: column(1e8) },
      };
    };
    const reaction = reactionSolver(model, { conditionsOn, useSymmetry })(3, () => {});
    return { ...reaction, scattered: reaction.scattered() };
  });
  expect(halved.rows.sources.length).toBeLessThan(0.6 * whole.rows.sources.length);
  for (const key of ['impedance', 'driving', 'scattered'])
    expect(relativeError(halved[key].data, whole[key].data)).toBeLessThan(1e-8);
});

test('rigid-body modes are U + rotation × position in three dimensions too', () => {
  const axes = ['x', 'y', 'z'];
  const rigidMotions = ['translation', 'rotation'].flatMap((kind) => axes.map((axis) => ({ kind, axis })));
  const modes = rigidBodyModes({ coordinates: axes, loads: axes, rigidMotions }, [3, 5, 8], [1, 2, 3]);
  expect(toRows(modes).map((row) => row.map(([re]) => re))).toEqual([
    [1, 0, 0, 0, 5, -3],
    [0, 1, 0, -5, 0, 2],
    [0, 0, 1, 3, -2, 0],
  ]);
});

test('a node of an interface that touches no soil has zero rows', async () => {
  const edges = { nodes: [[0, 0], [1, 0], [1, -3]], elements: [[0, 1]] }; // prettier-ignore
  const [{ stiffness }] = await interfaceStiffness(directStiffness(layerOnHalfspace), edges, { frequencies: [3] });
  expect(toRows(stiffness).map((row) => row.flat().some((value) => value !== 0))).toEqual([
    true,
    true,
    true,
    true,
    false,
    false,
  ]);
});
