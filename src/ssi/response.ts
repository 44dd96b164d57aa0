import { scale, type Complex } from '../numerics/complex.js';
import { entry, identity, matrixOf, plus, stackRows, toRows, type ComplexMatrix } from '../numerics/matrix.js';
import type { WarningHandler } from '../support/errors.js';
import { motionUnder } from './bodies.js';
import type { SectionForces } from './cuts.js';
import type { AnyInteraction } from './interaction.js';
import type { BuildingResponse } from './structure.js';

/** Motions are over (Ux, Uz, θ) about the foundation's reference point, Uy alone, or in 3D (Ux, Uy, Uz, rx, ry, rz); m and rad. */
export interface FoundationResponse {
  readonly name: string;
  readonly motion: Complex[];
  /** Its motion if all foundations were massless and bore no force: the foundation input motion. */
  readonly inputMotion: Complex[];
  /** In 3D, along x. */
  readonly building?: BuildingResponse;
  readonly buildingAlongY?: BuildingResponse;
}

/** The steady state at one frequency. */
export interface Response {
  /** Hz. */
  readonly frequency: number;
  /** Of all foundations together: `[i][j]`, with foundation n's motions from 3n (n in SH, 6n in 3D). */
  readonly impedance: Complex[][];
  readonly foundations: FoundationResponse[];
  /** Whether each point lies in the soil or a solid. The values of the others are NaN. */
  readonly inSoil: boolean[];
  /** `[point][ux, uz][re, im]`, flat; uy alone, or in 3D ux, uy, uz; m. */
  readonly displacements: Float64Array;
  /** If asked for: `[point][sxx, szz, szx][re, im]`, flat, or sxy, szy; Pa. */
  readonly stresses?: Float64Array;
  /** If the problem has cuts. */
  readonly cuts?: SectionForces[];
}

/** The components `from` to `to` of a field at the points in the soil, spread over all points. */
function spread(field: ComplexMatrix, inSoil: boolean[], components: number, from: number, to: number): Float64Array {
  const values = new Float64Array(2 * (to - from) * inSoil.length).fill(NaN);
  let at = 0;
  inSoil.forEach((inside, p) => {
    if (!inside) return;
    values.set(field.data.subarray(2 * (at + from), 2 * (at + to)), 2 * (to - from) * p);
    at += components;
  });
  return values;
}

/** A response's values at its points, from one column of their `components` fields. */
export function pointValues(
  field: ComplexMatrix,
  inSoil: boolean[],
  dofs: number,
  components: number,
): Pick<Response, 'inSoil' | 'displacements' | 'stresses'> {
  return {
    inSoil,
    displacements: spread(field, inSoil, components, 0, dofs),
    ...(components > dofs && { stresses: spread(field, inSoil, components, dofs, components) }),
  };
}

export function respond(site: AnyInteraction, frequency: number, stresses: boolean, warn: WarningHandler): Response {
  const { bodies, inSoil } = site;
  const omega = 2 * Math.PI * frequency;
  const reaction = site.react(frequency, warn);
  const { impedance, driving } = reaction;
  const applied = bodies.flatMap(({ force }) => force);
  const forces = matrixOf(applied.length, 1, (i) => applied[i]);
  const inputMotion = motionUnder(bodies, impedance, 0, driving);
  const motion = motionUnder(bodies, impedance, omega, plus(driving, forces));
  const layout = site.soil.blocks.waveType;
  const [dofs, components] = [layout.loads.length, layout[stresses ? 'components' : 'loads'].length];
  const cases = stackRows([motion, identity(1)]);
  const [field, sections] = [reaction.field(cases, components), reaction.sections(cases)];
  const cuts = site.cuts.map(({ name }, i): SectionForces => {
    const [normal, shear, moment] = [0, 1, 2].map((row) => entry(sections, 3 * i + row, 0));
    return { name, normal, shear, moment };
  });
  const foundations = bodies.map(({ name, rows, structure }): FoundationResponse => {
    const [own, input] = [motion, inputMotion].map((all) => rows.map((row) => entry(all, row, 0)));
    const [building, buildingAlongY] = structure.directions.map((_, direction): BuildingResponse => {
      const { floors, drifts, baseShear } = structure.respond(omega, own, direction);
      return {
        floors,
        drifts: drifts.map((drift) => scale(drift, omega ** 2)),
        baseShear: scale(baseShear, omega ** 2),
      };
    });
    return {
      name,
      motion: own,
      inputMotion: input,
      ...(building && { building }),
      ...(buildingAlongY && { buildingAlongY }),
    };
  });
  return {
    frequency,
    impedance: toRows(impedance),
    foundations,
    ...pointValues(field, inSoil, dofs, components),
    ...(cuts.length > 0 && { cuts }),
  };
}
