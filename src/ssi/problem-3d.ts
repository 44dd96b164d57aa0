// A three-dimensional problem as a user describes it, and what tells it from a section.
import { isShape3d, type Shape3d } from '../bem/surface/shapes.js';
import type { Point3d } from '../bem/surface/vectors.js';
import { requireKeys } from '../support/checks.js';
import { InputError } from '../support/errors.js';
import type { IncidentWave } from './free-field.js';
import {
  contactsOf,
  FOUNDATION_KEYS,
  listOf,
  PROBLEM_KEYS,
  type Amplitude,
  type Contact,
  type Foundation,
  type Problem,
} from './problem.js';
import type { Superstructure3d } from './structure.js';

/** A rigid body in contact with the soil. */
export interface Foundation3d extends Superstructure3d, Pick<Foundation, 'name' | 'contact'> {
  readonly shape: Shape3d | readonly Shape3d[];
  /** The point to which its motion and forces refer. Default `[0, 0, 0]`. */
  readonly reference?: Point3d;
  /** `[Fx, Fy, Fz, Mx, My, Mz]` in N and N·m. */
  readonly force?: readonly Amplitude[];
}

/** A point load on or in the soil. */
export interface PointLoad {
  readonly point: Point3d;
  /** `[Fx, Fy, Fz]`, N. */
  readonly force: readonly Amplitude[];
}

/** All forces and waves act together, at the frequency of the analysis. */
export interface Problem3d {
  readonly foundations?: readonly Foundation3d[];
  readonly incident?: IncidentWave;
  readonly loads?: readonly PointLoad[];
  /** Where to report the soil's motion: a list of `[x, y, z]`, or flat as x₀, y₀, z₀, x₁, …. */
  readonly points?: readonly Point3d[] | ArrayLike<number>;
}

export type AnyProblem = Problem | Problem3d;

export interface SurfacePart {
  readonly shape: Shape3d;
  readonly foundation: number;
  readonly contact: Contact;
}

/** Whether a problem is three-dimensional: by its first foundation, or else by its first load or point. */
export function isSpatial(problem: Partial<AnyProblem> | undefined): boolean {
  const [foundation, load] = [problem?.foundations?.[0], problem?.loads?.[0]];
  if (foundation) return isShape3d([foundation.shape].flat()[0]);
  const point = load ? load.point : problem?.points?.[0];
  return (Array.isArray(point) && point.length === 3) || problem?.incident?.azimuth !== undefined;
}

const PLANE_ONLY = {
  solids: 'Elastic solids and voids are 2D only',
  cuts: 'Cuts through elastic solids are 2D only',
  boundaries: 'Boundaries (cavities, trenches and loaded strips) are 2D only',
} as const;

/** Every shape of a problem, checked, with its contact. */
export function surfacePartsOf(problem: Problem3d): SurfacePart[] {
  requireKeys('The problem', problem, PROBLEM_KEYS);
  for (const [key, refusal] of Object.entries(PLANE_ONLY)) {
    if (listOf<unknown>(key, (problem as Problem)[key as keyof typeof PLANE_ONLY]).length > 0)
      throw new InputError(
        `${refusal}, but this problem is 3D. Remove its ${key}, or solve a section with the wave type psv or sh.`,
      );
  }
  return listOf('foundations', problem.foundations).flatMap((given, foundation) => {
    const owner = `Foundation ${foundation + 1}`;
    requireKeys(owner, given, FOUNDATION_KEYS);
    const shapes = [given.shape].flat();
    if (shapes.length === 0 || !shapes.every(isShape3d)) {
      const isPlane = shapes.some((shape) => Object.hasOwn(shape ?? {}, 'segments'));
      throw new InputError(
        `${owner} ${isPlane ? 'has a 2D shape, where a 3D one is expected' : 'needs a 3D shape, or a list of them'}: a box, a cylinder, a prism or a surface mesh.${isPlane ? ' A strip, polygon or arc takes the wave type psv or sh.' : ''}`,
      );
    }
    return contactsOf(owner, given, shapes).map((contact, i) => ({ shape: shapes[i], foundation, contact }));
  });
}
