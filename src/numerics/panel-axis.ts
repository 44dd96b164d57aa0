import { interpolateRows } from './axis.js';
import { writePanelWeights } from './barycentric.js';
import { multiply, matrixOf, type ComplexMatrix } from './matrix.js';

/** The order + 1 Chebyshev–Lobatto points of an interval, ascending, with exact ends and middle. */
export function lobattoNodes(from: number, to: number, order: number): number[] {
  return Array.from({ length: order + 1 }, (_, j) =>
    j === 0
      ? from
      : j === order
        ? to
        : (from + to) / 2 + ((to - from) / 2) * Math.sin((Math.PI * (2 * j - order)) / (2 * order)),
  );
}

/**
 * A coordinate on which functions are continuous piecewise polynomials: panel p spans breaks[p] to breaks[p + 1] and
 * holds the nodes p·order to (p + 1)·order. An axis of order 0 is a single point.
 */
export class PanelAxis {
  readonly nodes: Float64Array;

  constructor(
    readonly breaks: readonly number[],
    readonly order: number,
  ) {
    this.nodes = new Float64Array((breaks.length - 1) * order + 1);
    for (let p = 0; p + 1 < breaks.length; p++)
      this.nodes.set(lobattoNodes(breaks[p], breaks[p + 1], order), p * order);
  }

  static point(value: number): PanelAxis {
    return new PanelAxis([value, value], 0);
  }

  /** Writes the order + 1 interpolation weights of `value` to out[at…], and returns the node of the first. */
  writeWeights(value: number, out: Float64Array, at: number): number {
    return writePanelWeights(this.nodes, this.order, value, out, at);
  }

  /** The rows of `values` at the given coordinates. Each node owns `values.rows / nodes.length` consecutive rows. */
  interpolate(values: ComplexMatrix, coordinates: ArrayLike<number>): ComplexMatrix {
    const weights = new Float64Array(this.order + 1);
    return interpolateRows(values, this.nodes.length, coordinates, (value) => ({
      first: this.writeWeights(value, weights, 0),
      weights,
    }));
  }

  /** The share of the axis that each node stands for; they sum to 1. */
  shares(): Float64Array {
    const { nodes } = this;
    const last = nodes.length - 1;
    if (last === 0) return Float64Array.of(1);
    return nodes.map(
      (_, i) => (nodes[Math.min(last, i + 1)] - nodes[Math.max(0, i - 1)]) / (2 * (nodes[last] - nodes[0])),
    );
  }

  /** The node nearest to a fraction of the way along the axis. */
  nodeNear(fraction: number): number {
    const { nodes } = this;
    const value = nodes[0] + fraction * (nodes[nodes.length - 1] - nodes[0]);
    return nodes.reduce((best, node, i) => (Math.abs(node - value) < Math.abs(nodes[best] - value) ? i : best), 0);
  }
}

/** For values at the Lobatto nodes of one panel, a row each: the last `count` Chebyshev coefficients, last first. */
export function lastCoefficients(values: ComplexMatrix, count: number): ComplexMatrix {
  const order = values.rows - 1;
  const analysis = matrixOf(count, order + 1, (i, j) => [
    (Math.cos((Math.PI * (order - i) * j) / order) * (j === 0 || j === order ? 0.5 : 1) * (i === 0 ? 1 : 2)) / order,
    0,
  ]);
  return multiply(analysis, values);
}

/** The last coefficient may vanish by symmetry; the one before it is larger by the rate of decay. */
const tailOf = (lastSquare: number, squareBefore: number): number => Math.sqrt(lastSquare + 0.1 * squareBefore);

/** For values at the Lobatto nodes of one panel, a row each: how far each column is from a lower-order polynomial. */
export function chebyshevTails(values: ComplexMatrix): Float64Array {
  const { data } = lastCoefficients(values, 2);
  const next = 2 * values.columns;
  return Float64Array.from({ length: values.columns }, (_, c) =>
    tailOf(data[2 * c] ** 2 + data[2 * c + 1] ** 2, data[next + 2 * c] ** 2 + data[next + 2 * c + 1] ** 2),
  );
}

/**
 * The interpolation error that the squares of the last four coefficients predict, last first. A weak, sharp peak
 * between two nodes shows only in coefficients that stop decaying, and errs by several times the tail.
 */
export function predictedError([last, second, third, fourth]: readonly number[]): number {
  const stall = Math.max((4 * last) / second, (9 * (last + second)) / (third + fourth)) || 1;
  return tailOf(last, second) * Math.min(6, Math.max(1, stall));
}

/** Splits the panels between `breaks` until `splitAt`, given a panel's nodes, returns no further break. */
export async function adaptiveAxis(
  breaks: readonly number[],
  order: number,
  splitAt: (nodes: number[]) => Promise<number | undefined>,
): Promise<PanelAxis> {
  const accepted = [breaks[0]];
  const pending = breaks.slice(1).reverse();
  while (pending.length > 0) {
    const split = await splitAt(lobattoNodes(accepted[accepted.length - 1], pending[pending.length - 1], order));
    if (split === undefined) accepted.push(pending.pop()!);
    else pending.push(split);
  }
  return new PanelAxis(accepted, order);
}

/** A panel is aimed at this share of the error allowed, so that few are tried in vain. */
const AIMED_ERROR = 0.35;
/** The least and the greatest ratio of one try's width to the last. */
const STEP_RATIOS = [0.3, 2.5];

/**
 * Lays panels from one end to the other, each as wide as the last one's error suggests. `errorOf` a panel's nodes is 1
 * where it just holds. Where samples are dear this wastes fewer than splitting does.
 */
export async function marchingAxis(
  [from, to]: readonly number[],
  firstWidth: number,
  order: number,
  errorOf: (nodes: number[]) => Promise<number>,
): Promise<PanelAxis> {
  const breaks = [from];
  for (let start = from, width = firstWidth; start < to;) {
    // The last panels share what is left evenly.
    const left = Math.ceil((to - start) / width - 0.1);
    const end = left <= 1 ? to : start + (left <= 3 ? (to - start) / left : width);
    const error = await errorOf(lobattoNodes(start, end, order));
    const ratio = Math.min(STEP_RATIOS[1], Math.max(STEP_RATIOS[0], (AIMED_ERROR / error) ** (1 / order) || 0));
    width = (end - start) * (error <= 1 ? ratio : Math.min(ratio, 0.75));
    if (error <= 1) breaks.push((start = end));
  }
  return new PanelAxis(breaks, order);
}
