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

/** A coarser mesh, and on it the density that has the same polynomial moments along each element, a run of the old. */
export function lumped(
  mesh: Mesh,
  density: ComplexMatrix,
  longestOf: (element: Element) => number,
): { mesh: Mesh; density: ComplexMatrix; runs: Element[][] } {
  const runs = runsOf(mesh, longestOf);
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
  const perNode = density.data.length / mesh.weights.length;
  const projected = zeros((density.rows / mesh.weights.length) * weights.length, density.columns);
  runs.forEach((run, r) => {
    let before = 0;
    for (const element of run) {
      coarse.nodes.forEach((t, q) => {
        const own = lagrange(fine.nodes, t);
        const shared = lagrange(coarse.nodes, (2 * before + (1 + t) * lengthOf(element)) / lengthOf(elements[r]) - 1);
        shared.forEach((outer, j) => {
          const node = elements[r].firstNode + j;
          own.forEach((inner, i) => {
            const share = (outer * inner * coarse.weights[q] * lengthOf(element)) / (2 * weights[node]);
            const from = (element.firstNode + i) * perNode;
            for (let k = 0; k < perNode; k++) projected.data[node * perNode + k] += share * density.data[from + k];
          });
        });
      });
      before += lengthOf(element);
    }
  });
  return {
    mesh: { ...mesh, order, elements, weights, nodes: atNodes(pointAt), normals: atNodes(normalAt) },
    density: projected,
    runs,
  };
}
