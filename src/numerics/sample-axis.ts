import { interpolateRows } from './axis.js';
import type { ComplexMatrix } from './matrix.js';
import { lagrange } from './quadrature.js';

/** Nodes in one interpolating polynomial. */
export const STENCIL = 8;
/** A value counts as a node when arithmetic has carried it this far from it, relatively. */
const ROUNDING = 1e-11;

/** The first and last node of a stretch on which functions are smooth. */
export type Piece = readonly [first: number, last: number];

/** The slopes of the Lagrange polynomials of `nodes`, at t. */
export function lagrangeSlopes(nodes: ArrayLike<number>, t: number): Float64Array {
  const slopes = new Float64Array(nodes.length);
  for (let j = 0; j < nodes.length; j++) {
    let value = 1;
    for (let m = 0; m < nodes.length; m++) {
      if (m === j) continue;
      const over = 1 / (nodes[j] - nodes[m]);
      slopes[j] = (slopes[j] * (t - nodes[m]) + value) * over;
      value *= (t - nodes[m]) * over;
    }
  }
  return slopes;
}

/** The last index up to `high` whose key is at most `value`, or `low`. */
function lastAtMost(key: (index: number) => number, low: number, high: number, value: number): number {
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (key(middle) <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * A coordinate sampled at ascending nodes, in pieces. Within a piece, functions are the polynomial through the nearest
 * STENCIL nodes. Pieces may share a node (a kink), repeat one (a jump), or leave a gap that the axis does not cover.
 */
export class SampleAxis {
  private readonly abscissas: Float64Array;

  /** A logarithmic axis interpolates in the logarithm of the coordinate. */
  constructor(
    readonly nodes: readonly number[],
    readonly pieces: readonly Piece[] = [[0, nodes.length - 1]],
    private readonly logarithmic = false,
  ) {
    this.abscissas = Float64Array.from(nodes, (node) => (logarithmic ? Math.log(node) : node));
  }

  /** An axis that holds its nodes and nothing between them. */
  static discrete(nodes: readonly number[]): SampleAxis {
    return new SampleAxis(
      nodes,
      nodes.map((_, i) => [i, i]),
    );
  }

  /** Where two pieces meet, the later one. */
  private pieceOf(value: number): Piece {
    const { nodes, pieces } = this;
    return pieces[lastAtMost((i) => nodes[pieces[i][0]], 0, pieces.length - 1, value + ROUNDING * Math.abs(value))];
  }

  covers(value: number): boolean {
    const [first, last] = this.pieceOf(value);
    const slack = ROUNDING * Math.abs(value);
    return value >= this.nodes[first] - slack && value <= this.nodes[last] + slack;
  }

  /** The last node at or before a value that the axis covers. */
  nodeBefore(value: number): number {
    return lastAtMost((i) => this.nodes[i], ...this.pieceOf(value), value);
  }

  /** The rows of `values` at the given coordinates, or their derivatives. Each node owns equally many rows. */
  interpolate(values: ComplexMatrix, coordinates: readonly number[], derivative = false): ComplexMatrix {
    return interpolateRows(values, this.nodes.length, coordinates, (value) => {
      const [low, high] = this.pieceOf(value);
      const first = Math.max(low, Math.min(this.nodeBefore(value) - STENCIL / 2 + 1, high - STENCIL + 1));
      const stencil = this.abscissas.subarray(first, Math.min(first + STENCIL, high + 1));
      const t = this.logarithmic ? Math.log(value) : value;
      if (!derivative) return { first, weights: lagrange(stencil, t) };
      return { first, weights: lagrangeSlopes(stencil, t).map((slope) => (this.logarithmic ? slope / value : slope)) };
    });
  }

  /** How much of the given coordinates falls to each node, each being shared by its two neighbours; they sum to 1. */
  sharesOf(coordinates: readonly number[]): Float64Array {
    const shares = new Float64Array(this.nodes.length);
    for (const value of coordinates) {
      const node = this.nodeBefore(value);
      const inside = node < this.pieceOf(value)[1];
      const next = inside ? Math.max(0, value - this.nodes[node]) / (this.nodes[node + 1] - this.nodes[node]) : 0;
      shares[node] += (1 - next) / coordinates.length;
      if (inside) shares[node + 1] += next / coordinates.length;
    }
    return shares;
  }
}

/**
 * Points from `from` to `to`, ends included, whose gaps stay within `gapAt` and follow it evenly. Stops at once, and
 * returns nothing, when there would be more than `most`.
 */
export function gradedPoints(
  from: number,
  to: number,
  gapAt: (x: number) => number,
  most: number,
): number[] | undefined {
  const SUBSTEPS = 8;
  const marks = [from];
  for (let x = from; ; marks.push(x)) {
    const step = gapAt(x) / SUBSTEPS;
    if (x + step >= to) {
      const total = marks.length - 1 + (to - x) / step;
      const count = Math.max(1, Math.ceil(total / SUBSTEPS));
      marks.push(x + step);
      const inner = Array.from({ length: count - 1 }, (_, i) => {
        const place = ((i + 1) * total) / count;
        const mark = Math.floor(place);
        return marks[mark] + (place - mark) * (marks[mark + 1] - marks[mark]);
      });
      return [from, ...inner, to];
    }
    if (marks.length > SUBSTEPS * most) return undefined;
    x += step;
  }
}
