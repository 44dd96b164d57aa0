/** Nodes, ascending, and weights on [−1, 1]. */
export interface QuadratureRule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** P₀(t) … P_{count−1}(t). */
export function legendre(count: number, t: number): Float64Array {
  const p = new Float64Array(count).fill(1);
  if (count > 1) p[1] = t;
  for (let m = 2; m < count; m++) p[m] = ((2 * m - 1) * t * p[m - 1] - (m - 1) * p[m - 2]) / m;
  return p;
}

const gaussRules = new Map<number, QuadratureRule>();

export function gaussLegendre(count: number): QuadratureRule {
  let rule = gaussRules.get(count);
  if (rule) return rule;
  rule = { nodes: new Float64Array(count), weights: new Float64Array(count) };
  for (let i = 0; i < count / 2; i++) {
    let t = 2 * i + 1 === count ? 0 : Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 0;
    for (let step = 0; step < 8; step++) {
      const p = legendre(count + 1, t);
      slope = (count * (t * p[count] - p[count - 1])) / (t * t - 1);
      t -= p[count] / slope;
    }
    rule.nodes[i] = -t;
    rule.nodes[count - 1 - i] = t;
    rule.weights[i] = rule.weights[count - 1 - i] = 2 / ((1 - t * t) * slope * slope);
  }
  gaussRules.set(count, rule);
  return rule;
}

const taperedRules = new Map<number, QuadratureRule>();

/** Gauss's rule for a function that vanishes at 1, as the width of a triangle does: Radau's rule less its node there. */
export function gaussTapered(count: number): QuadratureRule {
  if (taperedRules.has(count)) return taperedRules.get(count)!;
  const n = count + 1;
  const nodes = Float64Array.from({ length: count }, (_, i) => {
    // The roots of Pₙ − Pₙ₋₁, whose derivative is n (Pₙ + Pₙ₋₁) / (1 + t).
    let t = Math.cos((Math.PI * (count - i + 0.25)) / n);
    for (let step = 0; step < 8; step++) {
      const p = legendre(n + 1, t);
      t -= ((p[n] - p[n - 1]) * (1 + t)) / (n * (p[n] + p[n - 1]));
    }
    return t;
  });
  taperedRules.set(count, { nodes, weights: nodes.map((t) => (1 + t) / (n * legendre(n, t)[n - 1]) ** 2) });
  return taperedRules.get(count)!;
}

/** The Lagrange polynomials of a few `nodes`, at t. */
export function lagrange(nodes: ArrayLike<number>, t: number, out = new Float64Array(nodes.length)): Float64Array {
  for (let j = 0; j < nodes.length; j++) {
    let value = 1;
    for (let m = 0; m < nodes.length; m++) if (m !== j) value *= (t - nodes[m]) / (nodes[j] - nodes[m]);
    out[j] = value;
  }
  return out;
}
