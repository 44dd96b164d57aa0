// Elements in depth, sized from the tolerance and apart from the depths that are output.
import { norm } from '../../numerics/matrix.js';
import { lobattoNodes } from '../../numerics/panel-axis.js';
import { gradedPoints, SampleAxis, STENCIL, type Piece } from '../../numerics/sample-axis.js';
import { range } from '../../numerics/sequences.js';
import { bedrockDepth, layerIndex, type Layers } from '../../soil/layers.js';
import { ExactSpectrum } from '../../stiffness/exact-spectrum.js';
import { nodalLoads, ThinLayerSpectrum } from '../../stiffness/thin-layer-spectrum.js';
import { meshNodes, ThinLayers, type ThinLayerMesh } from '../../stiffness/thin-layers.js';
import { LimitError } from '../../support/errors.js';
import { limits } from '../../support/limits.js';
import { endsOf, loadIndices, type SlownessScope, type StoredSamples } from './model.js';

type Request = Pick<SlownessScope, 'wave' | 'loads' | 'grid'>;

const REFINEMENTS = 10;

/** At most `count` of the values, at an even stride from the first. */
export function thinned(values: readonly number[], count: number): number[] {
  const stride = Math.ceil(values.length / count);
  return values.filter((_, i) => i % stride === 0);
}

/** The phase kh at which a polynomial of this order follows exp(ikz) over h to within `tolerance`. */
function phaseWithin(order: number, tolerance: number): number {
  const factorial = range(order + 1).reduce((product, i) => product * (i + 1), 1);
  return 4 * ((factorial * tolerance) / 2) ** (1 / (order + 1));
}

/**
 * Breaks between `stops`. An element spans `phase` radians of the local shear wave. It shrinks toward the faces of its
 * layer, where slower waves die away, and toward `kinks`, where the largest wavenumber does.
 */
function gradedBreaks({ grid }: Request, layers: Layers, stops: number[], kinks: number[], phase: number): number[] {
  const omega = 2 * Math.PI * endsOf(grid.frequency)[1];
  const shortest = 1 / (omega * endsOf(grid.slowness)[1]);
  const slowest = Math.min(...layers.map(({ cs }) => cs));
  const breaks = [stops[0]];
  for (let i = 1; i < stops.length; i++) {
    const { top, bottom, cs } = layers[layerIndex(layers, stops[i - 1])];
    const near = [kinks.findLast((z) => z <= stops[i - 1]) ?? -Infinity, kinks.find((z) => z >= stops[i]) ?? Infinity];
    const gapAt = (z: number): number =>
      phase *
      Math.min(
        cs / omega,
        slowest / omega + Math.min(z - top, bottom - z) / 2,
        shortest + Math.min(z - near[0], near[1] - z) / 3,
      );
    const points = gradedPoints(stops[i - 1], stops[i], gapAt, limits.slownessElements - breaks.length);
    if (!points || breaks.length > limits.slownessElements) {
      throw new LimitError(
        `The site would take over ${limits.slownessElements} elements in depth. Lower the highest frequency, merge thin layers, or use fewer source depths.`,
      );
    }
    breaks.push(...points.slice(1));
  }
  return breaks;
}

const facesOf = (layers: Layers): number[] => [0, ...layers.map(({ bottom }) => bottom).filter(Number.isFinite)];

/** Ascending, without those that rounding alone sets apart from an earlier one in the list. */
function distinct(depths: readonly number[]): number[] {
  const kept: number[] = [];
  for (const z of depths) if (kept.every((other) => Math.abs(other - z) > 1e-11 * z)) kept.push(z);
  return kept.sort((a, b) => a - b);
}

/** A little below `depth`, so that stresses there have an element to take their slopes from. */
function justBelow({ grid }: Request, layers: Layers, depth: number): number {
  const { cs, bottom } = layers[layerIndex(layers, depth)];
  const length = Math.min(cs, 1 / endsOf(grid.slowness)[1]) / (2 * Math.PI * endsOf(grid.frequency)[1]);
  return Math.min(bottom, depth + length);
}

/** The elements from `first` to `last` as an axis. */
export function meshAxis(mesh: ThinLayerMesh, first = 0, last = mesh.breaks.length - 2): SampleAxis {
  const { order } = mesh;
  const pieces = range(last - first + 1).map((e): Piece => [e * order, (e + 1) * order]);
  return new SampleAxis(meshNodes(mesh).slice(first * order, (last + 1) * order + 1), pieces);
}

/** The largest relative error of a mesh against direct stiffness, at a few frequencies. */
function meshError(request: Request, sites: readonly Layers[], mesh: ThinLayerMesh): number {
  const { wave, grid } = request;
  const layout = { wave, depths: thinned(grid.depth, 128), sources: grid.source, loads: loadIndices(request) };
  const frequencies = new Set(
    [1, 0.8, 0.3, 0].map((at) => grid.frequency[Math.round(at * (grid.frequency.length - 1))]),
  );
  const axis = meshAxis(mesh);
  const errors = [...new Set([sites[0], sites[sites.length - 1]])].flatMap((layers) => {
    const model = new ThinLayers(wave, layers, mesh);
    const thin = new ThinLayerSpectrum(model, nodalLoads(model, layout.sources, layout.loads));
    const exact = new ExactSpectrum(layers, layout);
    return [...frequencies].map((frequency) => {
      const omega = 2 * Math.PI * frequency;
      let [missed, size] = [0, 0];
      for (const solver of [thin, exact]) solver.setState(layers, omega);
      for (const p of thinned(grid.slowness.toReversed(), 48)) {
        const [nodal, reference] = [new Float64Array(thin.length), new Float64Array(exact.length)];
        thin.add(omega * p, nodal, 0);
        exact.add(omega * p, reference, 0);
        const rows = model.nodes.length;
        const { data } = axis.interpolate({ rows, columns: nodal.length / (2 * rows), data: nodal }, layout.depths);
        missed += norm(data.map((value, i) => value - reference[i])) ** 2;
        size += norm(reference) ** 2;
      }
      return Math.sqrt(missed / size);
    });
  });
  return Math.max(...errors);
}

/** The first of ever finer meshes that is within `tolerance` of direct stiffness, or the last that still gained. */
export function chooseMesh(request: Request, sites: readonly Layers[], tolerance: number): ThinLayerMesh {
  const { grid } = request;
  const [layers] = sites;
  const order = tolerance < 2e-5 ? 7 : 5;
  const faces = facesOf(layers);
  const deepest = Math.max(endsOf(grid.depth)[1], endsOf(grid.source)[1]);
  const inHalfspace = bedrockDepth(layers) === Infinity && deepest >= endsOf(faces)[1] * (1 - 1e-11);
  const stops = distinct([...faces, ...grid.source, ...(inHalfspace ? [justBelow(request, layers, deepest)] : [])]);
  let best = { mesh: { breaks: stops, order }, error: Infinity };
  for (let step = 0, phase = 1.5 * phaseWithin(order, tolerance); step < REFINEMENTS; step++, phase *= 0.8) {
    const mesh = { breaks: gradedBreaks(request, layers, stops, [...grid.source], phase), order };
    const error = meshError(request, sites, mesh);
    if (!(error >= best.error)) best = { mesh, error };
    if (error <= tolerance) break;
  }
  return best.mesh;
}

/**
 * Panels over `values` for the reflected field, which is smooth within each layer and jumps between them. `slopes`
 * widens a lone depth into a panel.
 */
export function reflectedAxis(
  request: Request,
  layers: Layers,
  values: readonly number[],
  tolerance: number,
  slopes: boolean,
): StoredSamples {
  const [from, to] = endsOf(values);
  const phase = phaseWithin(STENCIL - 1, tolerance);
  const nodes: number[] = [];
  const pieces: Piece[] = [];
  for (const { top, bottom } of layers.slice(layerIndex(layers, from), layerIndex(layers, to) + 1)) {
    const start = Math.max(top, from);
    let end = Math.min(bottom, to);
    if (slopes && end - start <= 1e-6 * end) end = justBelow(request, layers, start);
    nodes.push(start);
    if (end - start <= 1e-11 * end) {
      pieces.push([nodes.length - 1, nodes.length - 1]);
      continue;
    }
    const breaks = gradedBreaks(request, layers, [start, end], [top, bottom], phase);
    for (let i = 1; i < breaks.length; i++) {
      pieces.push([nodes.length - 1, nodes.length + STENCIL - 2]);
      nodes.push(...lobattoNodes(breaks[i - 1], breaks[i], STENCIL - 1).slice(1));
    }
  }
  return { nodes, pieces };
}

/** The layer of each node: that of the top of its piece. */
export function nodeLayers(layers: Layers, { nodes, pieces }: StoredSamples): number[] {
  const indices: number[] = [];
  for (const [first, last] of pieces) for (let i = first; i <= last; i++) indices[i] = layerIndex(layers, nodes[first]);
  return indices;
}
