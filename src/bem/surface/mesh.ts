// Elements on a surface. Their nodes are their Gauss points, so fields may jump between elements.
import { gaussLegendre, gaussTapered, lagrange, type QuadratureRule } from '../../numerics/quadrature.js';
import { range } from '../../numerics/sequences.js';
import type { Confinement } from '../../soil/confinement.js';
import { limits, requireWithinLimit } from '../../support/limits.js';
import type { NodalMesh } from '../assembler.js';
import type { BlockProvider } from '../blocks.js';
import type { MeshOptions } from '../mesh.js';
import { frameAt, gridOn, normalAt, type Interval, type Patch } from './patch.js';
import { TOO_FINE, type Sheet, type Surface } from './surface.js';
import { boundsOf, cross, dot, length, type Bounds, type Point3d } from './vectors.js';

/**
 * An element along one coordinate of its patch, which is from + (to − from) wᵖ for 0 ≤ w ≤ 1. The power p is 2 if
 * tractions are singular at `from`. Displacements are polynomials in w, and tractions are polynomials over wᵖ⁻¹. So
 * they hold the square root of the distance from an edge and its inverse, besides constants.
 */
export interface Span {
  readonly range: Interval;
  readonly power: 1 | 2;
  /** Whether it ends in the tip of a triangle. */
  readonly tapers: boolean;
  /** Of nodes. */
  readonly count: number;
  /** At its longest, m. */
  readonly length: number;
}

export interface Element extends Bounds {
  readonly sheet: Sheet;
  readonly patch: Patch;
  /** Along ξ and η. Its nodes run along ξ first. */
  readonly spans: readonly [Span, Span];
  readonly firstNode: number;
  /** On the free surface, where the Green's tractions vanish. */
  readonly onSurface: boolean;
  /** The factor, from 1, by which confined soil at its body magnifies the errors of quadrature. */
  readonly magnification: number;
}

export interface SurfaceMesh extends NodalMesh {
  readonly elements: readonly Element[];
  /** The element of every node. */
  readonly owners: readonly Element[];
}

/** The degree along a side that runs from an edge to the middle of a compact body. */
export const DEFAULT_ORDER = 3;
/** Against a body's size: the length of such a side. */
const TYPICAL_SPAN = 0.35;
/** Against a body's size, over a confinement's strength: the least length that is followed at an edge above a thin gap. */
const FINEST_SPAN = 0.1;
/** A span gains a node for each doubling of that length, and loses this many for each halving. */
const SHORT_SPAN_SLOPE = 0.65;
/** Nodes along a shear wavelength. Polynomials of high degree need few, and constants more. */
const NODES_PER_WAVELENGTH = { high: 4.5, low: 8 };
/** Nodes that a span of high degree needs besides. */
const SPARE_NODES = 2;
/** Radians by which a span turns for each node. */
const ARC_PER_NODE = 0.4;
/** A patch that turns by more radians than this is too coarse for constant fields. */
const COARSE_TURN = 0.25;
/** So is any patch of a body with this few: 16 flat walls with one node across each err by 0.9% in torsion. */
const FEW_PATCHES = 60;
/** The largest Cp/Cs of confined soil that the quadrature follows. */
const STRONGEST = 25;
/** Along one side of an element. More would make the singular integrals dear. */
const MOST_NODES = 8;

/** Gauss points w in [0, 1] that suit a span, and their weights. */
export function gaussOn({ tapers }: Pick<Span, 'tapers'>, count: number): QuadratureRule {
  const { nodes, weights } = (tapers ? gaussTapered : gaussLegendre)(count);
  return { nodes: nodes.map((t) => (1 + t) / 2), weights: weights.map((weight) => weight / 2) };
}

export const coordinateAt = ({ range: [from, to], power }: Span, w: number): number =>
  from + (to - from) * (power === 2 ? w * w : w);

/** The size of that coordinate's derivative. */
export const stretchAt = ({ range: [from, to], power }: Span, w: number): number =>
  Math.abs(to - from) * (power === 2 ? 2 * w : 1);

/** A rule along a span: ∫ f Nⱼ dξ = Σ f(coordinates[q]) · shares[q · count + j]. */
export interface SpanRule {
  readonly coordinates: Float64Array;
  /** For the shape functions of the tractions. */
  readonly shares: Float64Array;
  /** For those of the displacements. Gauss's rule gives both the same integrals of a smooth f. */
  readonly motionShares: Float64Array;
}

const nodesOfSpans = new WeakMap<Span, Float64Array>();

/** The w of a span's nodes. */
export function nodesOn(span: Span): Float64Array {
  if (!nodesOfSpans.has(span)) nodesOfSpans.set(span, gaussOn(span, span.count).nodes);
  return nodesOfSpans.get(span)!;
}

export function spanRule(span: Span, points: ArrayLike<number>, weights: ArrayLike<number>): SpanRule {
  const { count } = span;
  const [nodes, values] = [nodesOn(span), new Float64Array(count)];
  const [coordinates, shares] = [new Float64Array(points.length), new Float64Array(points.length * count)];
  const motionShares = span.power === 2 ? new Float64Array(shares.length) : shares;
  for (let q = 0; q < points.length; q++) {
    coordinates[q] = coordinateAt(span, points[q]);
    lagrange(nodes, points[q], values);
    for (let j = 0; j < count; j++) {
      shares[q * count + j] = weights[q] * values[j] * stretchAt(span, nodes[j]);
      motionShares[q * count + j] = weights[q] * values[j] * stretchAt(span, points[q]);
    }
  }
  return { coordinates, shares, motionShares };
}

/** The length of a patch along one coordinate, and the angle by which that line or its normal turns. */
function measure(patch: Patch, axis: number): { size: number; turn: number } {
  const tangent = (along: number, across: number): Point3d =>
    axis === 0 ? frameAt(patch, along, across)[1] : frameAt(patch, across, along)[2];
  const [first, last] = [tangent(-1, 0), tangent(1, 0)];
  return {
    size: 2 * Math.max(length(tangent(0, -1)), length(tangent(0, 1))),
    turn: Math.atan2(length(cross(first, last)), dot(first, last)),
  };
}

/** The shortest wavelength that a patch feels: in its own layer, or through a crust that is thin against the waves beyond. */
export function wavelengthAt({ low, high }: Bounds, soil: BlockProvider, frequency: number): number {
  const middle = (low[2] + high[2]) / 2;
  return soil.ground.interfaces.reduce(
    (least, z) => {
      const beyond = z <= middle ? z * (1 - 1e-9) : z;
      return Math.min(
        least,
        Math.max(soil.wavelength(frequency, beyond, beyond), 8 * Math.max(z - high[2], low[2] - z)),
      );
    },
    soil.wavelength(frequency, middle, middle),
  );
}

/** The stiffer ground that a patch faces across the soil, if it is more level than upright. */
export function confinementAt(patch: Patch, soil: BlockProvider): readonly Confinement[] {
  const upward = normalAt(patch, 0, 0)[2];
  return Math.abs(upward) < 0.5 ? [] : soil.confinement(frameAt(patch, 0, 0)[0][2], upward < 0 ? 1 : -1);
}

/** Confined soil resists as a small difference of large terms. Fitted to discs over saturated clay on bedrock. */
const magnificationAt = ({ patches, size }: Sheet, soil: BlockProvider): number =>
  patches
    .flatMap((patch) => confinementAt(patch, soil))
    .reduce((most, { gap, strength }) => Math.max(most, Math.min(strength, (3 * size) / gap, STRONGEST) ** 2 / 4), 1);

function spansOf(
  patch: Patch,
  sheet: Sheet,
  { order, refinement }: Required<MeshOptions>,
  soil: BlockProvider,
  frequency: number,
): Span[][] {
  const bounds = boundsOf(gridOn(patch, 3));
  const wavelength = wavelengthAt(bounds, soil, frequency);
  // Over stiffer ground, tractions vary within about the gap from an edge.
  const gaps = confinementAt(patch, soil);
  const finest = Math.min(
    TYPICAL_SPAN * sheet.size,
    ...gaps
      .filter(({ strength }) => strength > 1.5)
      .map(({ gap, strength }) => Math.max(1.5 * gap, (FINEST_SPAN * sheet.size) / strength)),
  );
  const measures = [0, 1].map((axis) => measure(patch, axis));
  const isCoarse = sheet.patches.length <= FEW_PATCHES || measures.some(({ turn }) => turn > COARSE_TURN);
  return measures.map(({ size, turn }, axis) => {
    const [atStart, atEnd] = patch.singular.slice(2 * axis);
    const endsInTip = axis === 1 && patch.isTriangle;
    const ranges: Interval[] = atStart && atEnd ? [[-1, 0], [1, 0]] : atEnd ? [[1, -1]] : [[-1, 1]]; // prettier-ignore
    const [singular, long] = [atStart || atEnd, size / ranges.length];
    const waves = long / wavelength;
    const relative = long / (TYPICAL_SPAN * sheet.size);
    const wanted = Math.max(
      singular
        ? Math.max(2, order + 1 + Math.log2(long / finest) * (long < finest ? SHORT_SPAN_SLOPE : 1))
        : ((order + 1) / 2) * Math.min(relative, 1 + Math.log2(1 + relative) / 2) + 0.2,
      Math.min(SPARE_NODES + NODES_PER_WAVELENGTH.high * waves, 0.5 + NODES_PER_WAVELENGTH.low * waves),
      turn / ranges.length / ARC_PER_NODE,
    );
    const total = Math.max(singular || isCoarse ? 2 : 1, Math.round(refinement * Math.max(1, wanted)));
    const pieces = total <= MOST_NODES ? 1 : Math.ceil(total / (MOST_NODES - SPARE_NODES));
    requireWithinLimit('boundary elements', pieces, limits.surfaceUnknowns, TOO_FINE);
    // The piece at an edge is the shortest.
    const share = (k: number): number => (k / pieces) ** (singular ? 1.3 : 1);
    return ranges.flatMap(([from, to]) =>
      range(pieces).map((k): Span => ({
        range: [from + (to - from) * share(k), from + (to - from) * share(k + 1)],
        power: singular && k === 0 ? 2 : 1,
        tapers: endsInTip && k === pieces - 1,
        count: Math.ceil(total / pieces) + (pieces > 1 ? 1 : 0),
        length: long * (share(k + 1) - share(k)),
      })),
    );
  });
}

/** A mesh for frequencies up to `frequency`. */
export function surfaceMeshOf(
  surface: Surface,
  options: Required<MeshOptions>,
  soil: BlockProvider,
  frequency: number,
): SurfaceMesh {
  const divided = surface.sheets.flatMap((sheet) => {
    const magnification = magnificationAt(sheet, soil);
    return sheet.patches.map((patch) => ({
      sheet,
      patch,
      magnification,
      spans: spansOf(patch, sheet, options, soil, frequency),
    }));
  });
  const nodesIn = (spans: Span[]): number => spans.reduce((sum, { count }) => sum + count, 0);
  const total = divided.reduce((sum, { spans }) => sum + nodesIn(spans[0]) * nodesIn(spans[1]), 0);
  // Two planes of symmetry allow twice the limit; the model applies the limit itself once it knows the symmetry.
  if (3 * total > 2 * limits.surfaceUnknowns)
    requireWithinLimit('boundary unknowns', 3 * total, limits.surfaceUnknowns, TOO_FINE);
  const [nodes, normals, weights] = [new Float64Array(3 * total), new Float64Array(3 * total), new Float64Array(total)];
  const [elements, owners]: Element[][] = [[], []];
  for (const { sheet, patch, magnification, spans } of divided) {
    for (const across of spans[1]) {
      for (const along of spans[0]) {
        const bounds = boundsOf(gridOn(patch, 3, [along.range, across.range]));
        const element = {
          patch,
          spans: [along, across] as const,
          sheet,
          magnification,
          firstNode: owners.length,
          onSurface: bounds.high[2] === 0,
          ...bounds,
        };
        elements.push(element);
        const [first, second] = element.spans.map((span) => gaussOn(span, span.count));
        second.nodes.forEach((v, j) =>
          first.nodes.forEach((w, i) => {
            const [xi, eta, node] = [coordinateAt(along, w), coordinateAt(across, v), owners.push(element) - 1];
            const [point, a, b] = frameAt(patch, xi, eta);
            nodes.set(point, 3 * node);
            normals.set(normalAt(patch, xi, eta), 3 * node);
            weights[node] =
              first.weights[i] * second.weights[j] * stretchAt(along, w) * stretchAt(across, v) * length(cross(a, b));
          }),
        );
      }
    }
  }
  return { elements, owners, nodes, normals, weights };
}
