// The field in a solid, from the values on its faces: u(y) = ∫ U t ds − ∫ T u ds + that of the loads in it.
import { add, divide, scale, subtract, times, type Complex } from '../numerics/complex.js';
import {
  entry,
  matrixOf,
  multiply,
  plus,
  scaled,
  selectRows,
  stackRows,
  zeros,
  type ComplexMatrix,
} from '../numerics/matrix.js';
import { gaussLegendre, lagrange } from '../numerics/quadrature.js';
import { range } from '../numerics/sequences.js';
import type { Medium } from '../soil/medium.js';
import type { BoundaryValues } from './block-system.js';
import type { BlockSource } from './blocks.js';
import { singularRule } from './element-rules.js';
import { gapsOf } from './gaps.js';
import type { Element, Mesh } from './mesh.js';
import { addIntegrals, zeroOperators } from './operators.js';
import { encloses, type Outline } from './outline.js';
import { distanceTo, lengthOf, nearestParameter, normalAt, pointAt, tangentAt, type Point } from './segment.js';
import { rigidFit, SOLID_EXPONENT, type SolidModel } from './solid-model.js';

/**
 * Within this share of an element's length, or of a thinner member's thickness, the jumps between elements show. Values
 * there lead linearly to the face's own.
 */
const SKIN = 0.03;
/** The step of central differences: over the distance to the faces, and in an element's parameter. */
const STEP = 1e-3;

/** Whether a point lies in a solid, or within `margin` of it. */
export const liesIn = ({ curves }: Outline, point: Point, margin: number): boolean => {
  const pieces = curves.flatMap((curve) => curve.pieces);
  return encloses({ pieces }, point) || pieces.some((piece) => distanceTo(piece, point) <= margin);
};

const combined = (terms: readonly (readonly [ComplexMatrix, number])[]): ComplexMatrix =>
  terms.reduce((sum, [values, weight]) => plus(sum, values, weight), scaled(terms[0][0], 0));

/** The state of one solid at one frequency. A field has a row for each component and a column for each case. */
export class SolidField {
  private readonly mesh: Mesh;
  private readonly blocks: BlockSource;
  private readonly dofs: number;
  /** The displacements less their rigid part, which strains nothing and would drown the rest. */
  private readonly strained: ComplexMatrix;
  private readonly rigid: ComplexMatrix;

  /** `loaded` gives the first `components` fields of the loads in the solid, at a point in a full space. */
  constructor(
    private readonly model: SolidModel,
    private readonly medium: Medium,
    frequency: number,
    private readonly values: BoundaryValues,
    private readonly loaded?: (point: Point, components: number) => ComplexMatrix,
  ) {
    [this.mesh, this.blocks, this.dofs] = [model.mesh(frequency), model.soil.at(frequency), model.soil.dofs];
    const { modes, fit } = rigidFit(this.mesh, model.modesOf);
    this.rigid = multiply(fit, values.u);
    this.strained = plus(values.u, multiply(modes, this.rigid), -1);
  }

  /** The first `components` fields at a point in or on the solid. */
  at(point: Point, components: number): ComplexMatrix {
    const gaps = this.mesh.elements.map((element) => distanceTo(element, point));
    const gap = gaps.reduce((a, b) => Math.min(a, b));
    const nearest = this.mesh.elements.filter((element, i) => gaps[i] <= gap + 1e-6 * lengthOf(element));
    let depth = SKIN * Math.min(...nearest.map(lengthOf));
    const faces = this.mesh.outline.curves.flatMap(({ pieces }) => pieces);
    if (gap < depth) depth = Math.min(depth, SKIN * gapsOf(nearest[0], faces, -Infinity).soil);
    if (gap >= depth) return this.inside(point, gap, components);
    const onFace = combined(nearest.map((element) => [this.onFace(element, point, components), 1 / nearest.length]));
    const t = nearestParameter(nearest[0], point);
    const [[x, z], [nx, nz]] = [pointAt(nearest[0], t), normalAt(nearest[0], t)];
    // A corner has no room for the whole skin.
    for (; depth > gap && gap > STEP * depth; depth /= 2) {
      const deeper: Point = [x - depth * nx, z - depth * nz];
      const isClear = this.mesh.elements.every((element) => distanceTo(element, deeper) > 0.9 * depth);
      if (!isClear || !liesIn(this.mesh.outline, deeper, 0)) continue;
      return combined([
        [onFace, 1 - gap / depth],
        [this.inside(deeper, depth, components), gap / depth],
      ]);
    }
    return depth <= gap && liesIn(this.mesh.outline, point, 0) ? this.inside(point, gap, components) : onFace;
  }

  /** Stresses come from differences over the position of the source, on one quadrature. */
  private inside(point: Point, gap: number, components: number): ComplexMatrix {
    const { mesh, dofs, values } = this;
    const step = STEP * gap;
    const shifts = components > dofs ? [0, 0, step, 0, -step, 0, 0, step, 0, -step] : [0, 0];
    const rule = singularRule(mesh, point, -1, SOLID_EXPONENT);
    // Offsets from the point keep their digits far from the origin.
    const receivers = Float64Array.from(rule.points, (value, i) => value - point[i % 2]);
    const [sources, normals] = [Float64Array.from(shifts), new Float64Array(rule.normals)];
    const [singular, regular] = (['singular', 'remainder'] as const).map((part) => {
      const sum = zeroOperators((dofs * shifts.length) / 2, values.u.rows);
      addIntegrals(sum, 0, this.blocks(part, sources, receivers, normals), rule);
      const u = part === 'singular' ? this.strained : values.u;
      return plus(multiply(sum.singleLayer, values.t), multiply(sum.doubleLayer, u), -1);
    });
    const moved = plus(singular, regular);
    const atShift = (i: number): ComplexMatrix =>
      selectRows(
        moved,
        range(dofs).map((d) => i * dofs + d),
      );
    const slope = (i: number): ComplexMatrix => scaled(plus(atShift(i), atShift(i + 1), -1), 0.5 / step);
    const u = plus(atShift(0), multiply(this.model.modesOf(point, [mesh.nodes[0], mesh.nodes[1]]), this.rigid));
    const field = components > dofs ? stackRows([u, this.stresses(slope(1), slope(3))]) : u;
    return this.loaded ? plus(field, this.loaded(point, components)) : field;
  }

  /** Hooke's law, for ∂u/∂x and ∂u/∂z. */
  private stresses(alongX: ComplexMatrix, alongZ: ComplexMatrix): ComplexMatrix {
    const { shearModulus: mu, constrainedModulus: constrained } = this.medium;
    const [lambda, none] = [subtract(constrained, scale(mu, 2)), [0, 0] as Complex];

    const moduli =
      this.dofs === 1
        ? [
            [mu, none],
            [none, mu],
          ]
        : [
            [constrained, none, none, lambda],
            [lambda, none, none, constrained],
            [none, mu, mu, none],
          ];
    return multiply(
      matrixOf(moduli.length, 2 * this.dofs, (i, j) => moduli[i][j]),
      stackRows([alongX, alongZ]),
    );
  }

  /** On a face, the stresses follow from its traction and from the strain along it. */
  private onFace(element: Element, point: Point, components: number): ComplexMatrix {
    const { dofs, values } = this;
    const t = nearestParameter(element, point);
    const sampled = (nodal: ComplexMatrix, at: number): ComplexMatrix =>
      combined(
        Array.from(lagrange(gaussLegendre(this.mesh.order + 1).nodes, at), (weight, j) => [
          selectRows(
            nodal,
            range(dofs).map((d) => (element.firstNode + j) * dofs + d),
          ),
          weight,
        ]),
      );
    const u = sampled(values.u, t);
    if (components === dofs) return u;
    const traction = sampled(values.t, t);
    const slope = scaled(
      plus(sampled(this.strained, t + STEP), sampled(this.strained, t - STEP), -1),
      1 / (STEP * lengthOf(element)),
    );
    const [s, n] = [tangentAt(element, t), normalAt(element, t)];
    const { shearModulus: mu, constrainedModulus: constrained } = this.medium;
    const stresses = zeros(components - dofs, u.columns);
    for (const c of range(u.columns)) {
      const along = (of: ComplexMatrix, [x, z]: Point): Complex =>
        add(scale(entry(of, 0, c), x), scale(entry(of, 1, c), z));
      let found: Complex[];
      if (dofs === 1) {
        found = [0, 1].map((i) => add(scale(entry(traction, 0, c), n[i]), scale(times(mu, entry(slope, 0, c)), s[i])));
      } else {
        // σss = (λ σnn + 4μ(λ + μ) εss) / (λ + 2μ).
        const [nn, sn] = [along(traction, n), along(traction, s)];
        const stretch = times(scale(times(mu, subtract(constrained, mu)), 4), along(slope, s));
        const ss = divide(add(times(subtract(constrained, scale(mu, 2)), nn), stretch), constrained);

        found = [
          [0, 0],
          [1, 1],
          [1, 0],
        ].map(([i, j]) =>
          add(add(scale(nn, n[i] * n[j]), scale(ss, s[i] * s[j])), scale(sn, s[i] * n[j] + n[i] * s[j])),
        );
      }
      found.forEach((value, i) => stresses.data.set(value, 2 * (i * u.columns + c)));
    }
    return stackRows([u, stresses]);
  }
}
