// The operators of the boundary integral equation of one region. For a load at y, with n out of the region and t = σ·n:
//   c u(y) + ∫ T u ds − ∫ U t ds = the incident displacement at y,
// where c is 1 in the region, 0 outside it, and the free term on its boundary. Nothing here depends on the dimension.
import { zeros, type ComplexMatrix } from '../numerics/matrix.js';
import type { WaveType } from '../green/waves.js';
import type { BlockSource, KernelBlocks } from './blocks.js';

/** Row `source · dofs + load`, column `node · dofs + direction`. */
export interface Operators {
  /** ∫ U N ds, which acts on the nodal tractions. */
  readonly singleLayer: ComplexMatrix;
  /** c + ∫ T N ds, which acts on the nodal displacements. */
  readonly doubleLayer: ComplexMatrix;
}

/** Points on a mesh, and what each adds to a run of nodes: ∫ f Nⱼ ds = Σ f(point) · its share for node j. */
export interface Quadrature {
  readonly points: ArrayLike<number>;
  readonly normals: ArrayLike<number>;
  /** For each point, the run of nodes that it serves. */
  readonly firstNodes: readonly number[];
  readonly nodeCounts: readonly number[];
  /** For each point and each node of its run, the weight times the shape function. */
  readonly shares: readonly number[];
  /** False on the free surface, where the Green's tractions vanish. */
  readonly hasTraction: readonly boolean[];
}

/** Pairs in one request for blocks, which bounds working memory. */
const PAIRS_AT_ONCE = 200_000;

export const zeroOperators = (rows: number, columns: number): Operators => ({
  singleLayer: zeros(rows, columns),
  doubleLayer: zeros(rows, columns),
});

/** Above this many nodal values, a region's singular part is integrated at each frequency: a copy would take 0.5 GB. */
export const MOST_KEPT_COLUMNS = 4000;

/** Adds one point's `run` doubles of every row, times a weight, to one node's. */
function addColumns(
  sum: ComplexMatrix,
  to: number,
  values: ComplexMatrix,
  from: number,
  end: number,
  run: number,
  weight: number,
): void {
  const target = sum.data;
  const source = values.data;
  const targetStep = 2 * sum.columns;
  const step = 2 * values.columns;
  // Written out for each number of directions, since a loop this short costs more than its body.
  for (; from < end; from += step, to += targetStep) {
    target[to] += weight * source[from];
    target[to + 1] += weight * source[from + 1];
    if (run < 4) continue;
    target[to + 2] += weight * source[from + 2];
    target[to + 3] += weight * source[from + 3];
    if (run < 6) continue;
    target[to + 4] += weight * source[from + 4];
    target[to + 5] += weight * source[from + 5];
  }
}

/** Rows in one pass over a quadrature; that many stay in the cache. */
const ROWS_AT_ONCE = 24;

/** Integrates blocks at a quadrature's points against the shape functions, and adds them to `sum` from `firstRow` on. */
export function addIntegrals(sum: Operators, firstRow: number, { U, T }: KernelBlocks, quadrature: Quadrature): void {
  const { firstNodes, nodeCounts, hasTraction, shares } = quadrature;
  const run = ((2 * U.columns) / firstNodes.length) | 0;
  for (let row = 0; row < U.rows; row += ROWS_AT_ONCE) {
    const start = 2 * (firstRow + row) * sum.singleLayer.columns;
    const end = 2 * Math.min(U.rows, row + ROWS_AT_ONCE) * U.columns;
    for (let q = 0, share = 0, from = 2 * row * U.columns; q < firstNodes.length; q++, from += run) {
      for (let j = 0, to = start + run * firstNodes[q]; j < nodeCounts[q]; j++, to += run, share++) {
        addColumns(sum.singleLayer, to, U, from, end, run, shares[share]);
        if (hasTraction[q]) addColumns(sum.doubleLayer, to, T, from, end, run, shares[share]);
      }
    }
  }
}

/**
 * Adds the operators of the regular part for loads at `sources` to `sum`. All frequencies that share a mesh pass the
 * very same `sources` and `quadrature`.
 */
export function addRegularPart(
  sum: Operators,
  blocks: BlockSource,
  { coordinates, loads }: WaveType,
  sources: Float64Array,
  quadrature: Quadrature,
): void {
  const [points, normals] = [new Float64Array(quadrature.points), new Float64Array(quadrature.normals)];
  const [dimension, step] = [coordinates.length, Math.ceil(PAIRS_AT_ONCE / quadrature.firstNodes.length)];
  for (let first = 0; dimension * first < sources.length; first += step) {
    const batch = sources.subarray(dimension * first, dimension * (first + step));
    addIntegrals(sum, first * loads.length, blocks('remainder', batch, points, normals), quadrature);
  }
}
