import { expect, test } from 'vitest';
import { filonTables, PANEL_NODES, panelNodes } from '#src/numerics/filon.js';
import { hankelTables, hankelWeights } from '#src/numerics/hankel.js';
import { gaussLegendre } from '#src/numerics/quadrature.js';
import { workspace } from '#src/numerics/workspace.js';
import { series } from '../helpers/closed-forms.js';

/** Bessel's integral, on which the midpoint rule is exact once it resolves the waves. */
function besselJ(n, x) {
  const count = Math.ceil(x) + 40;
  const angles = series(count, (i) => (Math.PI * (i + 0.5)) / count);
  return angles.reduce((sum, angle) => sum + Math.cos(n * angle - x * Math.sin(angle)), 0) / count;
}

function simdWeights(centre, halfWidth, r) {
  const space = workspace();
  return space.scoped(() => {
    const inputs = [[centre, halfWidth], filonTables(), hankelTables()].map((values) => space.upload(values));
    const out = space.allocate(4 * PANEL_NODES);
    space.routines.hankelWeights(1, ...inputs, r, out, PANEL_NODES);
    return space.heap.slice(out, out + 4 * PANEL_NODES);
  });
}

test.each([
  ['on the axis', 1, 1, 0],
  ['by the series', 1, 1, 1.4],
  ['across its end', 1, 1, 5.9],
  ['by the near envelopes', 10, 1, 1.1],
  ['by Filon weights', 8, 1, 6.1],
  ['by the far envelopes', 10, 1, 40],
])('Hankel weights integrate a polynomial %s', (_, centre, halfWidth, r) => {
  const g = (t) => 1 + t / 3 - t ** 2 / 9;
  const plain = new Float64Array(4 * PANEL_NODES);
  hankelWeights(centre, halfWidth, r, plain, 0, PANEL_NODES);
  const { nodes, weights } = gaussLegendre(60);
  for (let n = 0; n < 4; n++) {
    const term = (t, k = centre + halfWidth * t) => g(t) * k * besselJ(n, k * r) * halfWidth;
    const expected = nodes.reduce((sum, t, j) => sum + weights[j] * term(t), 0);
    for (const all of [plain, simdWeights(centre, halfWidth, r)]) {
      const value = panelNodes.reduce((sum, t, j) => sum + all[n * PANEL_NODES + j] * g(t), 0);
      expect(Math.abs(value - expected), `order ${n}`).toBeLessThan(1e-11);
    }
  }
});
