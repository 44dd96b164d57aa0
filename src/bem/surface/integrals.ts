// The operators on a surface mesh, for sources on it and near it.
import { zeros, type ComplexMatrix } from '../../numerics/matrix.js';
import type { BlockSource } from '../blocks.js';
import { zeroOperators, type Operators, type Quadrature } from '../operators.js';
import { ownRule, placeOf, ruleFrom, type ElementRule } from './element-rules.js';
import type { SurfaceMesh } from './mesh.js';
import { addMissedMoments, addMissedRotation, missesRotation } from './rotation.js';
import type { Sheet } from './surface.js';
import type { Point3d } from './vectors.js';

/** Against a node's distance from its element's sides: how far above an interface its equation is written. */
const LIFT = 0.05;

function joined(rules: readonly ElementRule[], key: 'points' | 'normals'): Float64Array {
  const all = new Float64Array(rules.reduce((sum, rule) => sum + rule[key].length, 0));
  rules.reduce((at, rule) => (all.set(rule[key], at), at + rule[key].length), 0);
  return all;
}

/** The same rules, with the share of every point in every node written out. */
export function quadratureOf(rules: readonly ElementRule[]): Quadrature {
  const [firstNodes, nodeCounts, shares, hasTraction]: [number[], number[], number[], boolean[]] = [[], [], [], []];
  for (const { element, spans, areas } of rules) {
    const [m, n, width] = [element.spans[0].count, element.spans[1].count, spans[0].coordinates.length];
    areas.forEach((area, q) => {
      firstNodes.push(element.firstNode);
      nodeCounts.push(m * n);
      hasTraction.push(!element.onSurface);
      for (let j = 0; j < n; j++)
        for (let i = 0; i < m; i++)
          shares.push(area * spans[0].shares[(q % width) * m + i] * spans[1].shares[Math.floor(q / width) * n + j]);
    });
  }
  return {
    points: joined(rules, 'points'),
    normals: joined(rules, 'normals'),
    firstNodes,
    nodeCounts,
    shares,
    hasTraction,
  };
}

/** The sums along one line of points, for each node along it. */
const lineSums = new Float64Array(6 * 64);

/** Adds the integrals of one row of a block over one element, first along ξ and then along η. */
function addRow(
  sum: Float64Array,
  to: number,
  values: Float64Array,
  from: number,
  { element, spans, areas }: ElementRule,
  kind: 'shares' | 'motionShares',
): void {
  const m = element.spans[0].count;
  const n = element.spans[1].count;
  const width = spans[0].coordinates.length;
  const along = spans[0][kind];
  const across = spans[1][kind];
  for (let line = 0, q = 0; q < areas.length; line++, q += width) {
    for (let i = 0; i < m; i++) {
      let [a, b, c, d, e, f] = [0, 0, 0, 0, 0, 0];
      for (let k = 0, at = from + 6 * q; k < width; k++, at += 6) {
        const weight = along[k * m + i] * areas[q + k];
        a += weight * values[at];
        b += weight * values[at + 1];
        c += weight * values[at + 2];
        d += weight * values[at + 3];
        e += weight * values[at + 4];
        f += weight * values[at + 5];
      }
      lineSums[6 * i] = a;
      lineSums[6 * i + 1] = b;
      lineSums[6 * i + 2] = c;
      lineSums[6 * i + 3] = d;
      lineSums[6 * i + 4] = e;
      lineSums[6 * i + 5] = f;
    }
    for (let j = 0, at = to; j < n; j++) {
      const weight = across[line * n + j];
      for (let k = 0; k < 6 * m; k++) sum[at++] += weight * lineSums[k];
    }
  }
}

/** Adds the integrals of the singular part by some rules to the three rows of one source. */
function addSource(
  sum: Operators,
  row: number,
  mesh: SurfaceMesh,
  blocks: BlockSource,
  source: Point3d,
  rules: readonly ElementRule[],
): void {
  const { U, T } = blocks('singular', Float64Array.from(source), joined(rules, 'points'), joined(rules, 'normals'));
  const missed = new Map<Sheet, ComplexMatrix>();
  let first = 0;
  for (const rule of rules) {
    for (let load = 0; load < 3; load++) {
      const to = 2 * ((row + load) * sum.singleLayer.columns + 3 * rule.element.firstNode);
      const from = 2 * (load * U.columns + 3 * first);
      addRow(sum.singleLayer.data, to, U.data, from, rule, 'shares');
      if (!rule.element.onSurface) addRow(sum.doubleLayer.data, to, T.data, from, rule, 'motionShares');
    }
    if (missesRotation(rule.element)) {
      const { sheet } = rule.element;
      addMissedMoments(missed.get(sheet) ?? missed.set(sheet, zeros(3, 3)).get(sheet)!, mesh, rule, T, first);
    }
    first += rule.areas.length;
  }
  for (const [sheet, moments] of missed) addMissedRotation(sum.doubleLayer, row, mesh, sheet, moments);
}

/**
 * Where the equations of some nodes are written. That of a node on an interface is written just above it, since the
 * tractions there have a free term and a principal value that depend on both materials. A ROM may end on an interface.
 */
export function sourcesOf(mesh: SurfaceMesh, nodes: readonly number[], interfaces: readonly number[]): Float64Array {
  const sources = Float64Array.from(nodes.flatMap((node) => [...mesh.nodes.subarray(3 * node, 3 * node + 3)]));
  const onInterface = (node: number): boolean => {
    const { low, high, onSurface } = mesh.owners[node];
    return !onSurface && low[2] === high[2] && interfaces.includes(low[2]);
  };
  // One lift for all leaves few distinct depths.
  const lift = mesh.owners.reduce(
    (least, element, node) => (onInterface(node) ? Math.min(least, LIFT * placeOf(element, node).clearance) : least),
    Infinity,
  );
  nodes.forEach((node, s) => (sources[3 * s + 2] -= onInterface(node) ? lift : 0));
  return sources;
}

/**
 * ∫ U N dS and ∫ T N dS of the singular part for loads at `sources`. Source i belongs to the mesh's node nodes[i], and
 * then takes its free term, or lies off the surface if `nodes` has no such entry.
 */
export function integrateSingular(
  mesh: SurfaceMesh,
  blocks: BlockSource,
  sources: Float64Array,
  nodes: readonly number[] = [],
  interfaces: readonly number[] = [],
): Operators {
  const sum = zeroOperators(sources.length, mesh.nodes.length);
  for (let s = 0; 3 * s < sources.length; s++) {
    const source: Point3d = [sources[3 * s], sources[3 * s + 1], sources[3 * s + 2]];
    const node = nodes[s];
    const own = source[2] === mesh.nodes[3 * node + 2] ? mesh.owners[node] : undefined;
    // A source on the ground surface is its own image.
    const imageGap = Math.min(...interfaces.map((z) => 2 * Math.abs(z - source[2]) || Infinity));
    const rules = mesh.elements.map((element) =>
      element === own ? ownRule(element, node, imageGap) : ruleFrom(element, source),
    );
    addSource(sum, 3 * s, mesh, blocks, source, rules);
    if (node === undefined) continue;
    // A lifted source lies in the soil, or in the excavation.
    const freeTerm = own ? (own.onSurface ? 1 : 0.5) : Number(mesh.normals[3 * node + 2] > 0);
    for (let d = 0; d < 3; d++)
      sum.doubleLayer.data[2 * ((3 * s + d) * sum.doubleLayer.columns + 3 * node + d)] += freeTerm;
  }
  return sum;
}
