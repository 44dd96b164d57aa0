// Fewer, longer elements for a layer whose kernel is smooth: grading toward corners serves the density, not the kernel.
import { zeros, type ComplexMatrix } from '../numerics/matrix.js';
import { gaussLegendre, lagrange } from '../numerics/quadrature.js';
import type { Element, Mesh } from './mesh.js';
import { angleBetween, distance, lengthOf, normalAt, pointAt, tangentAt } from './segment.js';

/** Of the long elements: six Gauss points follow the kernel over a quarter of a wavelength. */
const ORDER = 5;

/** Runs of elements along one line or arc within one layer, none longer than `longestOf` its first element. */
function runsOf({ elements, outline }: Mesh, longestOf: (element: Element) => number): Element[][] {
  const curvature = (element: Element): number => (element.sweep ?? 0) / lengthOf(element);
  const runs: Element[][] = [];
  let [length, turn] = [0, 0];
  for (const element of elements) {
    const run = runs.at(-1);
    const last = run?.at(-1);
    [length, turn] = [length + lengthOf(element), turn + Math.abs(element.sweep ?? 0)];
    const continues =
      last &&
      distance(last.end, element.start) < 1e-6 * lengthOf(element) &&
      Math.abs(angleBetween(tangentAt(last, 1), tangentAt(element, -1))) < 1e-6 &&
      Math.abs(curvature(last) - curvature(element)) * length < 1e-6 &&
      ((last.start[1] === element.end[1] && !element.sweep) || !outline.ground.interfaces.includes(element.start[1]));
    if (continues && turn < 1 && length <= longestOf(run![0])) {
      run!.push(element);
    } else {
      runs.push([element]);
      [length, turn] = [lengthOf(element), Math.abs(element.sweep ?? 0)];
    }
  }
  return runs;
}

/** A coarser mesh, each of whose elements is a run of the old. */
export interface Lumping {
  readonly mesh: Mesh;
  readonly runs: Element[][];
  /** The density on it that has the same polynomial moments along each element. */
  project(density: ComplexMatrix): ComplexMatrix;
}

/** What an old node's density adds to a new node's. */
interface Share {
  readonly from: number;
  readonly to: number;
  readonly share: number;
}

function lumpingOfRuns(mesh: Mesh, runs: Element[][]): Lumping {
  const order = Math.max(ORDER, mesh.order);
  const [fine, coarse] = [gaussLegendre(mesh.order + 1), gaussLegendre(order + 1)];
  const elements = runs.map((run, r) => ({
    ...run[0],
    end: run[run.length - 1].end,
    sweep: run.reduce((sum, { sweep = 0 }) => sum + sweep, 0),
    confined: run.some(({ confined }) => confined),
    firstNode: r * (order + 1),
  }));
  const atNodes = (value: (element: Element, t: number, j: number) => readonly number[]): Float64Array =>
    Float64Array.from(elements.flatMap((element) => [...coarse.nodes].flatMap((t, j) => value(element, t, j))));
  const weights = atNodes((element, _, j) => [(coarse.weights[j] * lengthOf(element)) / 2]);
  const own = Array.from(coarse.nodes, (t) => lagrange(fine.nodes, t));
  const shares: Share[] = [];
  runs.forEach((run, r) => {
    let before = 0;
    for (const element of run) {
      const length = lengthOf(element);
      const shared = Array.from(coarse.nodes, (t) =>
        lagrange(coarse.nodes, (2 * before + (1 + t) * length) / lengthOf(elements[r]) - 1),
      );
      for (let j = 0, to = elements[r].firstNode; j <= order; j++, to++) {
        for (let i = 0; i <= mesh.order; i++) {
          const integral = coarse.weights.reduce((sum, weight, q) => sum + weight * shared[q][j] * own[q][i], 0);
          shares.push({ from: element.firstNode + i, to, share: (integral * length) / (2 * weights[to]) });
        }
      }
      before += length;
    }
  });
  return {
    mesh: { ...mesh, order, elements, weights, nodes: atNodes(pointAt), normals: atNodes(normalAt) },
    runs,
    project({ rows, columns, data }) {
      const perNode = data.length / mesh.weights.length;
      const projected = zeros((rows / mesh.weights.length) * weights.length, columns);
      for (const { from, to, share } of shares)
        for (let k = 0; k < perNode; k++) projected.data[to * perNode + k] += share * data[from * perNode + k];
      return projected;
    },
  };
}

/** The latest of each mesh. Neighbouring frequencies mostly have the same runs. */
const latest = new WeakMap<Mesh, Lumping>();

export function lumpingOf(mesh: Mesh, longestOf: (element: Element) => number): Lumping {
  const [runs, known] = [runsOf(mesh, longestOf), latest.get(mesh)];
  if (!known || known.runs.length !== runs.length || known.runs.some(([first], r) => first !== runs[r][0]))
    latest.set(mesh, lumpingOfRuns(mesh, runs));
  return latest.get(mesh)!;
}
