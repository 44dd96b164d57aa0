/**
 * Writes to out[at…] the order + 1 interpolation weights of `value` on Chebyshev–Lobatto panels that share their end
 * nodes (Berrut and Trefethen 2004), and returns the node of the first weight.
 */
export function writePanelWeights(
  nodes: Float64Array,
  order: number,
  value: number,
  out: Float64Array,
  at: number,
): number {
  let panel = 0;
  for (let high = order === 0 ? 0 : (nodes.length - 1) / order - 1; panel < high;) {
    const middle = (panel + high + 1) >> 1;
    if (value < nodes[middle * order]) high = middle - 1;
    else panel = middle;
  }
  const first = panel * order;
  let sum = 0;
  for (let j = 0, sign = 1; j <= order; j++, sign = -sign) {
    // On a node, the tiny gap makes its weight 1 to rounding.
    const gap = value - nodes[first + j];
    sum += out[at + j] = (j === 0 || j === order ? 0.5 * sign : sign) / (Math.abs(gap) > 1e-200 ? gap : 1e-200);
  }
  const over = 1 / sum;
  for (let j = 0; j <= order; j++) out[at + j] *= over;
  return first;
}
