// The full-order solves of a build, weighted so that the Frobenius norm is the error that the tolerance bounds.
import { layouts } from '../../green/fields.js';
import { norm, stackRows, zeros, type ComplexMatrix } from '../../numerics/matrix.js';
import { drawIndices, type Random } from '../../numerics/random.js';
import { chunks, range } from '../../numerics/sequences.js';
import { layersOf, type Layers } from '../../soil/layers.js';
import { ExactSpectrum } from '../../stiffness/exact-spectrum.js';
import { nodalLoads, ThinLayerSpectrum } from '../../stiffness/thin-layer-spectrum.js';
import { ThinLayers, type ThinLayerMesh } from '../../stiffness/thin-layers.js';
import { InputError, show } from '../../support/errors.js';
import { runTasks, type Checkpoint, type Task, type WorkOptions } from '../../support/work.js';
import type { Point, Solve } from '../../tucker/cross.js';
import type { SolvableTensor } from '../../tucker/field-sampler.js';
import { rowWeights } from '../../tucker/weights.js';
import { nodeLayers, thinned } from './depth-axes.js';
import { AXES, loadIndices, openAxis, shapeOf, siteAt, type SlownessScope } from './model.js';
import type { Discretisation } from './plan.js';

const SIZE_SAMPLES = 24;
/** The size of a result that is worth sending to another thread for. */
const TASK_DOUBLES = 100_000;

export function thinLayersOf({ wave, profile, lame }: SlownessScope, mesh: ThinLayerMesh): ThinLayers {
  return new ThinLayers(wave, layersOf(profile), mesh, lame ? lame.layer - 1 : undefined);
}

/** The layers at nodes of the Lamé axes, made once each. */
function layersByNode(scope: SlownessScope): (mu: number, lambda: number) => Layers {
  const { mu, lambda } = scope.axes;
  const known: Layers[] = [];
  return (i, j) =>
    (known[i * lambda.nodes.length + j] ??= layersOf(siteAt(scope, { mu: mu.nodes[i], lambda: lambda.nodes[j] })));
}

/** `nodes` are the wanted ones of the depth and source axes; thin layers give all. */
type Sampling = Discretisation & { readonly nodes: readonly (readonly number[])[] };

/** Solves at points given as flat indices μ, λ, frequency, slowness, μ, …. */
function solverOf({ scope, thinLayers, nodes }: Sampling): (indices: Int32Array) => ComplexMatrix {
  const { wave, profile, part, axes } = scope;
  const [layers, loads, layersAt] = [layersOf(profile), loadIndices(scope), layersByNode(scope)];
  let solver: ThinLayerSpectrum | ExactSpectrum;
  if (thinLayers) {
    const [model, first] = [thinLayersOf(scope, thinLayers.mesh), thinLayers.firstNode];
    const last = first + axes.depth.nodes.length - 1;
    solver = new ThinLayerSpectrum(model, nodalLoads(model, axes.source.nodes, loads), first, last);
  } else {
    const [[depths, depthLayers], [sources, sourceLayers]] = [axes.depth, axes.source].map((axis, i) =>
      [axis.nodes, nodeLayers(layers, axis)].map((all) => nodes[i].map((node) => all[node])),
    );
    solver = new ExactSpectrum(layers, { wave, depths, sources, loads, part, depthLayers, sourceLayers });
  }
  return (indices) => {
    const fields = zeros(indices.length / 4, solver.length / 2);
    for (let i = 0; i < indices.length; i += 4) {
      const omega = 2 * Math.PI * axes.frequency.nodes[indices[i + 2]];
      if (indices[i] !== indices[i - 4] || indices[i + 1] !== indices[i - 3] || indices[i + 2] !== indices[i - 2]) {
        solver.setState(layersAt(indices[i], indices[i + 1]), omega);
      }
      solver.add(omega * axes.slowness.nodes[indices[i + 3]], fields.data, (i / 4) * solver.length);
    }
    return fields;
  };
}

export const slownessSolveTask: Task<Sampling & { indices: Int32Array }, ComplexMatrix> = {
  name: 'slowness-solve',
  run: async (input) => solverOf(input)(input.indices),
};

/** What each node of each axis counts for. The share `between` is spread evenly; the rest falls to the grid asked for. */
export function sharesOf(scope: SlownessScope, between: number): Float64Array[] {
  return AXES.map((name) => {
    const axis = openAxis(scope, name);
    const asked = axis.sharesOf(name === 'mu' || name === 'lambda' ? axis.nodes : scope.grid[name]);
    return asked.map((share) => (1 - between) * share + between / asked.length);
  });
}

/** The root mean square of the whole spectrum at each frequency node, from a sample of exact solves. */
export function frequencySizes(scope: SlownessScope, random: Random): number[] {
  const { wave, grid, axes } = scope;
  const [depths, sources] = [thinned(grid.depth, 24), thinned(grid.source, 3)];
  const layersAt = layersByNode(scope);
  const exact = new ExactSpectrum(layersAt(0, 0), { wave, depths, sources, loads: loadIndices(scope) });
  const evenly = grid.slowness.map(() => 1 / grid.slowness.length);
  const values = new Float64Array(exact.length);
  const anyNode = (name: 'mu' | 'lambda'): number => Math.floor(random() * axes[name].nodes.length);
  return axes.frequency.nodes.map((frequency) => {
    const omega = 2 * Math.PI * frequency;
    let sum = 0;
    drawIndices(evenly, SIZE_SAMPLES, random).forEach((node, i) => {
      if (i === 0 || scope.lame) exact.setState(layersAt(anyNode('mu'), anyNode('lambda')), omega);
      exact.add(omega * grid.slowness[node], values.fill(0), 0);
      sum += norm(values) ** 2;
    });
    const size = Math.sqrt(sum / (SIZE_SAMPLES * depths.length * sources.length));
    if (size > 1e-30) return size;
    throw new InputError(
      `At ${show(frequency)} Hz no wave of these slownesses reaches the receivers. Add smaller slownesses, or depths nearer the source.`,
    );
  });
}

/** The square root of each row's share, given the shares of the depth nodes and the source nodes. */
export function fieldWeights(scope: SlownessScope, shares: readonly Float64Array[]): Float64Array[] {
  return [layouts[scope.wave].loads, scope.loads].map((rows, i) =>
    rowWeights(
      shares[i].map(Math.sqrt),
      rows.map(() => 1),
    ),
  );
}

function flat(points: readonly Point[]): Int32Array {
  const indices = new Int32Array(4 * points.length);
  for (let i = 0; i < indices.length; i++) indices[i] = points[i >> 2][i & 3];
  return indices;
}

function weigh(fields: Float64Array, weights: Float64Array, scales: readonly number[]): void {
  for (let point = 0, at = 0; point < scales.length; point++) {
    for (let i = 0; i < weights.length; i++) fields[at++] *= scales[point] * weights[i];
  }
}

export function solvableTensor(
  { scope, thinLayers }: Discretisation,
  shares: readonly Float64Array[],
  sizes: readonly number[],
  { pool, signal }: WorkOptions,
  checkpoint: Checkpoint,
): SolvableTensor {
  const groupSizes = [layouts[scope.wave].loads.length, scope.loads.length];
  const solveOn = (nodes: Sampling['nodes']): Solve => {
    const sampling = { scope, thinLayers, nodes };
    const [rows, columns] = fieldWeights(
      scope,
      nodes.map((some, i) => Float64Array.from(some, (node) => shares[4 + i][node])),
    );
    const weights = new Float64Array(2 * rows.length * columns.length).map(
      (_, i) => rows[Math.floor(i / (2 * columns.length))] * columns[(i >> 1) % columns.length],
    );
    const solveHere = solverOf(sampling);
    return async (points) => {
      await checkpoint();
      const tasks = Math.min(pool?.threads ?? 1, Math.floor((points.length * weights.length) / TASK_DOUBLES));
      const inputs =
        tasks < 2
          ? []
          : chunks(points, Math.ceil(points.length / tasks)).map((some) => ({ ...sampling, indices: flat(some) }));
      const fields =
        tasks < 2 ? solveHere(flat(points)) : stackRows(await runTasks(slownessSolveTask, inputs, { pool, signal }));
      weigh(
        fields.data,
        weights,
        points.map((point) => 1 / sizes[point[2]]),
      );
      return fields;
    };
  };
  return {
    shares: shares.slice(0, 4),
    fieldShape: shapeOf(scope).slice(-2),
    solve: solveOn(shares.slice(4).map(({ length }) => range(length))),
    ...(!thinLayers && { parts: { groupSizes, solveOn } }),
  };
}
