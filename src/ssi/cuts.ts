// Section forces: the stresses of solids, integrated along straight cuts.
import { arrange } from '../bem/arrangement.js';
import type { Layout } from '../bem/layout.js';
import { showPoint } from '../bem/pieces.js';
import {
  distance,
  distanceTo,
  lengthOf,
  nearestParameter,
  normalAt,
  pointAt,
  tangentAt,
  type Point,
  type Segment,
} from '../bem/segment.js';
import { requirePoint } from '../bem/shapes.js';
import { liesIn } from '../bem/solid-field.js';
import type { WaveType } from '../green/waves.js';
import type { Complex } from '../numerics/complex.js';
import { matrixOf, multiply, plus, zeros, type ComplexMatrix } from '../numerics/matrix.js';
import { gaussLegendre } from '../numerics/quadrature.js';
import { range } from '../numerics/sequences.js';
import { requireKeys } from '../support/checks.js';
import { GeometryError, InputError } from '../support/errors.js';
import { listOf, ownerOf, type Cut } from './problem.js';

/** With s along the cut from the middle of what it crosses, and n = (sz, −sx) its normal. */
export interface SectionForces {
  readonly name: string;
  /** ∫ σnn ds, N/m: positive in tension. Zero in SH. */
  readonly normal: Complex;
  /** ∫ σsn ds, or in SH ∫ σyn ds; N/m. */
  readonly shear: Complex;
  /** ∫ σnn s ds, N·m/m: positive if it stretches the side of `to`. Zero in SH. */
  readonly moment: Complex;
}

export interface CheckedCut {
  readonly name: string;
  readonly line: Segment;
  /** Where it runs through a part of a solid, as the line's parameters. */
  readonly spans: readonly { readonly region: number; readonly from: number; readonly to: number }[];
}

/** Gauss points on a panel. */
const POINTS = 6;
/** A panel is at most this many lengths of the elements beside it, or distances from them. */
const PANEL = 3;
const DEEPEST_SPLIT = 6;

export function cutsOf(given: readonly Cut[] | undefined, layout: Layout | undefined): CheckedCut[] {
  return listOf('cuts', given).map((cut, i) => {
    requireKeys(`Cut ${i + 1}`, cut, ['from', 'to', 'name']);
    const owner = ownerOf('Cut', i, cut.name);
    const line = { start: requirePoint(`${owner}: from`, cut.from), end: requirePoint(`${owner}: to`, cut.to) };
    if (lengthOf(line) === 0) throw new InputError(`${owner} has zero length. Draw it across a member.`);
    const { faces = [], solids = [], tolerance = 0 } = layout ?? {};
    const edges = [{ ...line, shape: 0, label: owner, tags: [0] }, ...faces.map((face) => ({ ...face, tags: [] }))];
    const spans = arrange(edges, { snap: (point) => point, tolerance })
      .filter((edge) => edge.tags.length > 0 && lengthOf(edge) > 10 * tolerance)
      .map((edge) => ({
        region: solids.findLastIndex(({ outline }) => liesIn(outline, pointAt(edge, 0), tolerance)),
        from: nearestParameter(line, edge.start),
        to: nearestParameter(line, edge.end),
      }))
      .filter(({ region }) => region >= 0);
    if (spans.length > 0) return { name: cut.name ?? `cut ${i + 1}`, line, spans };
    throw new GeometryError(
      `${owner}, from ${showPoint(line.start)} to ${showPoint(line.end)}, crosses no elastic solid. Draw it across a lining, wall or slab.`,
    );
  });
}

/** Normal force, shear force and moment as rows. `fieldAt` gives all components in a region, with a column a case. */
export function sectionForces(
  { line, spans }: CheckedCut,
  { components, loads, traction }: WaveType,
  elementsOf: (region: number) => readonly Segment[],
  fieldAt: (region: number, point: Point) => ComplexMatrix,
): ComplexMatrix {
  const [s, n, half] = [tangentAt(line, 0), normalAt(line, 0), lengthOf(line) / 2];
  const middle = (spans[0].from + spans.at(-1)!.to) / 2;
  /** The share of a component in the traction along a direction. */
  const share = (component: number, direction: readonly number[]): number =>
    traction.reduce((sum, row, i) => sum + (row.includes(component) ? direction[i] * n[row.indexOf(component)] : 0), 0);
  const directions = loads.length === 1 ? [[0], [1], [0]] : [n, s, n];
  const { nodes, weights } = gaussLegendre(POINTS);
  const panel = (region: number, from: number, to: number, depth: number): ComplexMatrix[] => {
    const centre = pointAt(line, (from + to) / 2);
    const length = distance(pointAt(line, from), pointAt(line, to));
    const isCoarse = (element: Segment): boolean =>
      length > PANEL * Math.max(lengthOf(element), distanceTo(element, centre) - length / 2);
    if (depth < DEEPEST_SPLIT && elementsOf(region).some(isCoarse))
      return [...panel(region, from, (from + to) / 2, depth + 1), ...panel(region, (from + to) / 2, to, depth + 1)];
    return range(POINTS).map((q) => {
      const t = (from + to + (to - from) * nodes[q]) / 2;
      const factors = [1, 1, half * (t - middle)].map((arm) => (arm * weights[q] * length) / 2);
      const resultants = matrixOf(3, components.length, (i, c) => [factors[i] * share(c, directions[i]), 0]);
      return multiply(resultants, fieldAt(region, pointAt(line, t)));
    });
  };
  const terms = spans.flatMap(({ region, from, to }) => panel(region, from, to, 0));
  return terms.reduce((sum, term) => plus(sum, term), zeros(3, terms[0].columns));
}
