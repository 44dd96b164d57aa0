// A ROM's modes as a Chebyshev series on each panel. The place within a panel is found in float64, so float32 loses
// nothing on long offsets, on narrow panels or far from the origin.
import { matrixOf, multiply, stackRows } from '../../src/numerics/matrix.js';
import type { PanelAxis } from '../../src/numerics/panel-axis.js';
import { range } from '../../src/numerics/sequences.js';
import type { AxisModes } from '../../src/rom/space/contraction.js';

/** `[panel][degree][row of a node][mode][re, im]`, from the values at ascending Lobatto nodes. */
export function chebyshevCoefficients({ axis, modes }: AxisModes): Float64Array {
  const { order, breaks, nodes } = axis;
  if (order === 0) return modes.data;
  const halved = (i: number): number => (i === 0 || i === order ? 0.5 : 1);
  const analysis = matrixOf(order + 1, order + 1, (k, j) => [
    (2 / order) * halved(k) * halved(j) * Math.cos((Math.PI * k * (order - j)) / order),
    0,
  ]);
  const columns = modes.data.length / (2 * nodes.length);
  const panels = range(breaks.length - 1).map((panel) =>
    multiply(analysis, {
      rows: order + 1,
      columns,
      data: modes.data.subarray(2 * columns * panel * order, 2 * columns * ((panel + 1) * order + 1)),
    }),
  );
  return stackRows(panels).data;
}

/** For each value, its panel and its place t from −1 to 1 there. */
export function placesOn({ breaks }: PanelAxis, values: ArrayLike<number>): Float32Array {
  const places = new Float32Array(2 * values.length);
  for (let i = 0; i < values.length; i++) {
    let panel = 0;
    while (panel + 2 < breaks.length && values[i] >= breaks[panel + 1]) panel++;
    const width = breaks[panel + 1] - breaks[panel];
    places[2 * i] = panel;
    places[2 * i + 1] = width > 0 ? (2 * (values[i] - breaks[panel])) / width - 1 : 0;
  }
  return places;
}
